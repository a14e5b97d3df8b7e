"""A list of studies, with one open. Each has its own way back, and only the firm's details pass between them."""

import secrets
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from data.errors import check_clients
from data.notes import Notes, distinct

from . import undo
from .desk import Desk
from .files import for_another_client, has_work
from .model import Study
from .parts import changed, value_at

UNNAMED = "Portfolio"
_OF_THE_FIRM = ("report.firm", "report.logo", "report.disclosure", "models")
_MOST_REMOVED = 20


@dataclass(frozen=True, eq=False)
class Client:
    desk: Desk
    label: str = ""  # such as its file's name. It serves until the study has a name
    key: str = field(default_factory=lambda: secrets.token_hex(4))
    past: tuple[undo.Step, ...] = ()
    future: tuple[undo.Step, ...] = ()
    results: dict[Any, Any] = field(default_factory=dict, init=False)  # for the list. Any change starts with none

    @property
    def name(self) -> str:
        return " ".join(self.desk.study.report.client.split()) or self.label or UNNAMED

    @property
    def is_blank(self) -> bool:
        """Nothing was brought, and nothing is left to undo or redo that was."""
        studies = (self.desk.study, *(step.before.study for step in (*self.past, *self.future)))
        return not (self.label or any(map(has_work, studies)))

    def changed(self, desk: Desk) -> "Client":
        if not any(undo.differences(self.desk.study, desk.study)):
            return replace(self, desk=desk)
        return replace(self, desk=desk, past=undo.with_step(self.past, self.desk, desk.study), future=())

    def undone(self) -> "Client":
        desk = undo.undone(self.past[-1], self.desk.study)
        return replace(
            self,
            desk=desk,
            past=self.past[:-1],
            future=(*self.future, undo.Step(self.desk, desk.study, self.past[-1].followers)),
        )

    def redone(self) -> "Client":
        desk = undo.undone(self.future[-1], self.desk.study)
        return replace(
            self,
            desk=desk,
            future=self.future[:-1],
            past=(*self.past, undo.Step(self.desk, desk.study, self.future[-1].followers)),
        )


@dataclass(frozen=True)
class Damaged:
    """A study that could not be opened. It keeps a row, so that nobody goes missing unseen."""

    label: str
    reason: str


@dataclass(frozen=True, eq=False)
class Clients:
    members: tuple[Client, ...]
    open_key: str
    removed: tuple[Client, ...] = ()
    damaged: tuple[Damaged, ...] = ()

    @classmethod
    def of(cls, desk: Desk) -> "Clients":
        client = Client(desk)
        return cls((client,), client.key)

    @property
    def open(self) -> Client:
        return next(one for one in self.members if one.key == self.open_key)

    @property
    def is_list(self) -> bool:
        return len(self.members) + len(self.damaged) + len(self.removed) > 1

    def names(self) -> dict[str, str]:
        """By key. Namesakes are numbered."""
        names = distinct((one.name for one in self.members), Notes())
        return dict(zip((one.key for one in self.members), names, strict=True))

    def having(self, *new: Client) -> "Clients":
        """With these in place of the members of their keys."""
        by_key = {one.key: one for one in new}
        return replace(self, members=tuple(by_key.get(one.key, one) for one in self.members))

    def changing(self, desk: Desk) -> "Clients":
        """The open study. A change to the firm's details also reaches the studies that had the same ones."""
        client = self.open.changed(desk)
        followers = self._following(desk.study, None)
        if followers:
            step = replace(client.past[-1], followers=tuple(one.key for one in followers))
            client = replace(client, past=(*client.past[:-1], step))
        return self.having(client, *followers)

    def undoing(self) -> "Clients":
        client = self.open.undone()
        return self.having(client, *self._following(client.desk.study, self.open.past[-1].followers))

    def redoing(self) -> "Clients":
        client = self.open.redone()
        return self.having(client, *self._following(client.desk.study, self.open.future[-1].followers))

    def _following(self, after: Study, among: tuple[str, ...] | None) -> list[Client]:
        before = self.open.desk.study
        paths = [path for path in _OF_THE_FIRM if value_at(before, path) != value_at(after, path)]
        others = (one for one in self.members if one.key != self.open_key and (among is None or one.key in among))
        return list(filter(None, (_followed(one, before, after, paths) for one in others if paths)))

    def joined(self, new: Iterable[Client], damaged: Iterable[Damaged] = ()) -> "Clients":
        """The first of them is opened. A study with nothing in it makes way."""
        arrived, unread = tuple(new), tuple(damaged)
        members = (*(one for one in self.members if not (arrived and one.is_blank)), *arrived)
        check_clients(len(members))
        labels = {one.label for one in arrived} | {one.label for one in unread}
        earlier = tuple(one for one in self.damaged if one.label not in labels)
        open_key = arrived[0].key if arrived else self.open_key
        return replace(self, members=members, open_key=open_key, damaged=earlier + unread)

    def opening(self, key: str) -> "Clients":
        return replace(self, open_key=key) if any(one.key == key for one in self.members) else self

    def without(self, key: str) -> "Clients":
        gone = [one for one in self.members if one.key == key]
        members = [one for one in self.members if one.key != key] or [Client(for_another_client(self.open.desk.study))]
        open_key = members[0].key if key == self.open_key else self.open_key
        return Clients(tuple(members), open_key, (*self.removed, *gone)[-_MOST_REMOVED:], self.damaged)

    def with_last_removed(self) -> "Clients":
        return replace(self.joined(self.removed[-1:]), removed=self.removed[:-1])

    def size(self) -> int:
        """Roughly, in bytes, with the ways back."""
        everyone = (*self.members, *self.removed)
        desks = [desk for one in everyone for desk in (one.desk, *(step.before for step in (*one.past, *one.future)))]
        return sum(desk.size() for desk in {desk.study.history: desk for desk in desks}.values())


def _followed(client: Client, before: Study, after: Study, paths: list[str]) -> Client | None:
    study = client.desk.study
    for path in paths:
        study = (
            changed(study, path, value_at(after, path)) if value_at(study, path) == value_at(before, path) else study
        )
    moved = replace(client, desk=client.desk.having(study))
    moved.results.update(client.results)  # they move no figure
    return None if study is client.desk.study else moved
