"""yfinance's requests, paced and watched: it tells neither the status of a reply nor that Yahoo is still answering."""

import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

GAP_SECONDS = 0.05  # between any two requests of the process
WAITS: tuple[float, ...] = (1, 2, 4, 8)  # seconds, after each refusal of one request
MOST_WAITING_SECONDS = 60.0  # in one fetch
_GIVEN_UP_SECONDS = 120.0
_COOKIE_SHARE = 0.375  # of the patience, which must leave time for the prices themselves
_SETTING_UP = threading.Lock()
_THREAD = threading.local()


class Pace:
    """When the next request may go. Yahoo counts by address, so all fetches share one."""

    def __init__(self) -> None:
        self.resumes = 0.0  # when the wait after a refusal ends
        self.given_up_until = 0.0  # waiting did not help, so until then a refusal is final
        self._next_turn = 0.0
        self._lock = threading.Lock()

    def take_turn(self) -> float:
        """The seconds until it comes."""
        with self._lock:
            now = time.monotonic()
            turn = max(now, self._next_turn, self.resumes)
            self._next_turn = turn + GAP_SECONDS
            return turn - now

    def hold(self, seconds: float) -> float:
        """Holds every request back. Gives the seconds that this adds to a wait that has begun."""
        with self._lock:
            now = time.monotonic()
            before = max(now, self.resumes)
            self.resumes = max(before, now + seconds)
            return self.resumes - before


PACE = Pace()


class RefusedError(Exception):
    """Raised in place of a last 429, which yfinance would answer with more requests."""


class Watch:
    """What the threads of one fetch have seen of Yahoo."""

    def __init__(self, patience: float) -> None:
        self.patience = patience
        self.last_sign_of_life = time.monotonic()
        self.has_answered = False
        self._does_without_cookies = False
        self._waited = 0.0

    def join(self) -> None:
        """Watch this thread's requests from now on."""
        _THREAD.watch, _THREAD.status = self, None

    def patience_left(self) -> float:
        """In seconds. A wait after a refusal is no silence."""
        patience = self.patience * (2 if self.has_answered else 1)
        return max(0, max(self.last_sign_of_life, PACE.resumes) + patience - time.monotonic())

    def send(self, request: Callable[..., Any], url: str, **options: Any) -> Any:
        if "/finance/" not in url:
            return self._send_for_cookie(request, url, **options)
        for wait in (*WAITS, math.inf):
            response = self._send_in_turn(request, url, **options)
            self.has_answered = True
            if "/chart/" in url or "/search" in url or "/quoteSummary/" in url:
                _THREAD.status = response.status_code
                self._does_without_cookies &= response.status_code != 401
            if response.status_code != 429:
                PACE.given_up_until = 0.0
                return response
            asked = response.headers.get("Retry-After") or ""
            wait = max(wait, float(asked) if asked.isdecimal() else 0)
            if self._waited + wait > MOST_WAITING_SECONDS or time.monotonic() < PACE.given_up_until:
                break
            added = PACE.hold(wait)
            self._waited += added
        PACE.given_up_until, _THREAD.status = time.monotonic() + _GIVEN_UP_SECONDS, 429
        raise RefusedError

    def _send_for_cookie(self, request: Callable[..., Any], url: str, **options: Any) -> Any:
        """Prices come without a cookie and its crumb too, and after a timeout yfinance goes on without them.

        Left alone, it would wait for a silent host before every request, and keep a refusal's text as the crumb.
        """
        if not self._does_without_cookies:
            try:
                response = self._send_in_turn(request, url, **options | {"timeout": self.patience * _COOKIE_SHARE})
            except OSError as error:
                self._does_without_cookies |= "Timeout" in type(error).__name__
                raise
            if response.status_code != 429:
                return response
            self._does_without_cookies = True
        raise TimeoutError("No cookie is to be had.")

    def _send_in_turn(self, request: Callable[..., Any], url: str, **options: Any) -> Any:
        while wait := PACE.take_turn():
            # Standing in line is no silence either.
            self.last_sign_of_life = max(self.last_sign_of_life, min(self.last_sign_of_life, time.monotonic()) + wait)
            time.sleep(wait)
            if time.monotonic() >= PACE.resumes:  # or another request was refused meanwhile
                break
        response = request(url=url, **options)
        self.last_sign_of_life = max(self.last_sign_of_life, time.monotonic())
        return response


def last_status() -> int | None:
    """Of this thread's latest request for prices, a search or a profile."""
    return getattr(_THREAD, "status", None)


def prepare() -> bool:
    """Whether several threads may ask at once. Each step leans on a name that yfinance may drop, and none is vital."""
    import yfinance

    with suppress(Exception):
        yfinance.config.debug.hide_exceptions = False  # or every failure looks like an unknown symbol
    with suppress(Exception):
        yfinance.data.YfData.cache_get.cache_clear()  # or one bad reply would be remembered for ever
    # Threads that create yfinance's SQLite files at the same moment find them locked, and lose their symbols.
    with _SETTING_UP, suppress(Exception):
        session()
        yfinance.cache.get_tz_cache().lookup("")
        yfinance.cache.get_cookie_cache().lookup("")
        return True
    return False


@cache
def session() -> Any:
    """One for the process, as yfinance keeps its cookie there. None leaves yfinance to its own."""
    try:
        from curl_cffi.requests import Session
    except ImportError:
        return None

    class WatchedSession(Session[Any]):
        def request(self, method: Any, url: str, *arguments: Any, **options: Any) -> Any:
            watch: Watch | None = getattr(_THREAD, "watch", None)
            if watch is None or arguments:
                return super().request(method, url, *arguments, **options)
            return watch.send(super().request, url, method=method, **options)

    return WatchedSession(impersonate="chrome")
