"""yfinance's requests, watched: it tells neither the status of a reply nor that Yahoo is still answering."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

_COOKIE_SHARE = 0.375  # of the patience, which must leave time for the prices themselves
_SETTING_UP = threading.Lock()
_THREAD = threading.local()


class Watch:
    """What the threads of one fetch have seen of Yahoo."""

    def __init__(self, patience: float) -> None:
        self.patience = patience
        self.last_sign_of_life = time.monotonic()
        self.has_answered = False
        self._cookies_hang = False

    def join(self) -> None:
        """Watch this thread's requests from now on."""
        _THREAD.watch, _THREAD.status = self, None

    def send(self, request: Callable[..., Any], url: str, **options: Any) -> Any:
        is_for_data = "/finance/" in url
        if not is_for_data:
            # Prices come without a cookie too, but yfinance would wait for one before every request.
            if self._cookies_hang:
                raise TimeoutError("The cookie host is silent.")
            options["timeout"] = self.patience * _COOKIE_SHARE
        try:
            response = request(url=url, **options)
        except OSError as error:
            self._cookies_hang |= not is_for_data and "Timeout" in type(error).__name__
            raise
        self.last_sign_of_life = time.monotonic()
        self.has_answered |= is_for_data
        if "/chart/" in url or "/search" in url:
            _THREAD.status = response.status_code
        return response


def last_status() -> int | None:
    """Of this thread's latest request for prices or a search."""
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
