"""Studies kept in the server's memory, so that a reload or a night's sleep does not lose them.

An address carries a tab's ticket, and its browser holds a secret in a cookie. Only both together give a study
back, so a copied address gives nobody else an upload. Nothing here touches the disk.
"""

import re
import secrets
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..study.clients import Clients

KEPT_SECONDS = 12 * 3600
MOST_STUDIES, MOST_BYTES = 300, 700_000_000
COOKIE = "sigmalab"
_MOST_COPIES = 4  # each reload or duplicated tab makes one


@dataclass(frozen=True)
class Ticket:
    family: str  # shared by a tab's reloads and duplicates
    copy: str
    secret: str

    @classmethod
    def new(cls, cookies: Mapping[str, str]) -> "Ticket":
        """A browser keeps one secret for all its tabs."""
        offered = str(cookies.get(COOKIE, ""))
        secret = offered if re.fullmatch("[0-9a-f]{32}", offered) else secrets.token_hex(16)
        return cls(secrets.token_hex(6), secrets.token_hex(3), secret)

    @property
    def public(self) -> str:
        return f"{self.family}-{self.copy}"

    def for_a_copy(self) -> "Ticket":
        """Two tabs on one address must not write over each other."""
        return replace(self, copy=secrets.token_hex(3))


@dataclass(frozen=True)
class Kept:
    ticket: Ticket
    clients: Clients
    view: Mapping[str, Any]
    size: int
    touched: float
    left: Callable[[], object]  # called when a reload takes over from the session that kept it


class Shelf:
    def __init__(self, clock: Callable[[], float] = time.time) -> None:
        self._kept: dict[str, Kept] = {}  # the least recently touched first
        self._lock, self._clock = threading.Lock(), clock

    def keep(
        self, ticket: Ticket, clients: Clients, view: Mapping[str, Any], left: Callable[[], object] = lambda: None
    ) -> None:
        with self._lock:
            before = self._kept.pop(ticket.public, None)
            size = before.size if before and before.clients is clients else clients.size()
            self._kept[ticket.public] = Kept(ticket, clients, view, size, self._clock(), left)
            for key in self._family(ticket)[:-_MOST_COPIES]:
                del self._kept[key]
            self._make_room()

    def take(self, public: str, cookies: Mapping[str, str]) -> Kept | None:
        with self._lock:
            self._make_room()
            kept = self._kept.get(public)
        if kept is None:
            return None
        offered = str(cookies.get(COOKIE, "")).encode()
        return kept if secrets.compare_digest(offered, kept.ticket.secret.encode()) else None

    def forget(self, ticket: Ticket) -> None:
        with self._lock:
            for key in self._family(ticket):
                del self._kept[key]

    def _family(self, ticket: Ticket) -> list[str]:
        return [key for key, kept in self._kept.items() if kept.ticket.family == ticket.family]

    def _make_room(self) -> None:
        for key, kept in list(self._kept.items()):
            # Copies share their data, so it counts once. The newest is in use, and dropping it would free nothing.
            sizes = list({one.ticket.family: one.size for one in self._kept.values()}.values())
            is_full = len(self._kept) > MOST_STUDIES or (sum(sizes) > MOST_BYTES and len(sizes) > 1)
            if not is_full and self._clock() - kept.touched < KEPT_SECONDS:
                return
            del self._kept[key]


SHELF = Shelf()
