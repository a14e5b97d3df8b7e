"""Ask Yahoo Finance for prices through yfinance: several symbols at once, with a cause for each failure."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum

import numpy as np
import pandas as pd

from ..periods import as_days, as_index
from ..symbols import yahoo_spellings
from . import price_cache
from .price_cache import Quotes

PATIENCE_SECONDS = 8.0
FRESH_SECONDS = 4 * 3600
_THREADS = 6
_SETTING_UP = threading.Lock()


class Cause(Enum):
    UNKNOWN = "Yahoo Finance has no prices under that symbol"
    LIMITED = "Yahoo Finance is limiting requests"
    OFFLINE = "Yahoo Finance could not be reached"
    GARBLED = "Yahoo Finance sent a reply that could not be read"


@dataclass(frozen=True)
class Answer:
    quotes: Quotes | None = None
    cause: Cause | None = None  # beside quotes, why they are an old copy
    from_cache: bool = False
    suggestions: tuple[str, ...] = ()


class Downloader:
    """One fetch. Once Yahoo proves unreachable or refuses, the remaining symbols are not asked for."""

    def __init__(self) -> None:
        self._folder = price_cache.cache_folder()
        self._stopped: Cause | None = None
        self._has_answered = False
        self._unreached = 0

    def get(self, symbols: list[str], on_answer: Callable[[], None]) -> dict[str, Answer]:
        """`on_answer` is called on this thread, once for each symbol."""
        copies = {symbol: price_cache.load(self._folder, symbol) for symbol in symbols}
        answers = {}
        for symbol, copy in copies.items():
            if copy and 0 <= time.time() - copy.fetched < FRESH_SECONDS:
                answers[symbol] = Answer(copy, from_cache=True)
                on_answer()
        if wanted := [symbol for symbol in symbols if symbol not in answers]:
            answers |= self._download_all(wanted, on_answer)
        return {
            symbol: Answer(copy, answers[symbol].cause, True) if copy and answers[symbol].cause else answers[symbol]
            for symbol, copy in copies.items()
        }

    def _download_all(self, symbols: list[str], on_answer: Callable[[], None]) -> dict[str, Answer]:
        import yfinance

        yfinance.config.debug.hide_exceptions = False
        yfinance.data.YfData.cache_get.cache_clear()  # or one bad reply would be remembered for ever
        # Threads that create yfinance's SQLite files at the same moment find them locked, and lose their symbols.
        with _SETTING_UP, suppress(Exception):
            yfinance.cache.get_tz_cache().lookup("")
            yfinance.cache.get_cookie_cache().lookup("")
        answers: dict[str, Answer] = {}
        pool = ThreadPoolExecutor(_THREADS, thread_name_prefix="yahoo")
        try:
            pending = {pool.submit(self._download, symbol): symbol for symbol in symbols}
            while pending:
                # Dropped packets raise nothing for half a minute, so silence counts as being offline.
                patience = PATIENCE_SECONDS * (2 if self._has_answered else 1)
                done, _ = wait(pending, 0 if self._stopped is Cause.OFFLINE else patience, FIRST_COMPLETED)
                if not done:
                    self._stopped = self._stopped or Cause.OFFLINE
                for future in done or list(pending):
                    answers[pending.pop(future)] = future.result() if done else Answer(cause=self._stopped)
                    on_answer()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
        return answers

    def _download(self, symbol: str) -> Answer:
        for spelling in yahoo_spellings(symbol):
            outcome = self._stopped or _ask(spelling)
            if outcome is not Cause.UNKNOWN:
                break
        self._has_answered |= outcome is not Cause.OFFLINE
        if isinstance(outcome, Quotes):
            price_cache.store(self._folder, symbol, outcome)
            return Answer(outcome)
        self._unreached += outcome is Cause.OFFLINE
        if outcome is Cause.LIMITED or (self._unreached >= _THREADS and not self._has_answered):
            self._stopped = outcome
        is_typo = outcome is Cause.UNKNOWN and not symbol.endswith("=X")
        return Answer(cause=outcome, suggestions=_suggest(symbol) if is_typo else ())


def _ask(symbol: str) -> Quotes | Cause:
    import yfinance
    from yfinance.exceptions import YFRateLimitError, YFTickerMissingError

    try:
        ticker = yfinance.Ticker(symbol)
        closes = ticker.history(period="max", auto_adjust=True, actions=False, timeout=PATIENCE_SECONDS)[
            "Close"
        ].dropna()
        if closes.empty:
            return Cause.UNKNOWN
        zone = closes.index.tz
        days = as_days(closes.index.tz_localize(None))
        finished = days < np.datetime64(pd.Timestamp.now(zone).date())  # today's bar may still be moving
        prices = pd.Series(closes.to_numpy(dtype=float), as_index(days))[finished].groupby(level=0).last()
        currency, instrument = (ticker.history_metadata.get(key) or "" for key in ("currency", "instrumentType"))
        return Quotes(symbol, prices, currency, str(zone), instrument, time.time()) if len(prices) else Cause.UNKNOWN
    except YFRateLimitError:
        return Cause.LIMITED
    except YFTickerMissingError:
        return Cause.UNKNOWN
    except Exception as error:  # yfinance lets out whatever its parser or transport raises
        # The fallback look-up for an unknown symbol is refused with an HTTPError, and an unknown ISIN is a ValueError.
        if type(error).__name__ == "HTTPError" or "ISIN" in str(error):
            return Cause.UNKNOWN
        return Cause.OFFLINE if isinstance(error, OSError) and not isinstance(error, ValueError) else Cause.GARBLED


def _suggest(symbol: str) -> tuple[str, ...]:
    import yfinance

    with suppress(Exception):  # suggestions are a courtesy
        hits = yfinance.Search(symbol, max_results=3, news_count=0, timeout=3).quotes
        named = ((hit["symbol"], hit.get("shortname")) for hit in hits if hit["symbol"] != symbol)
        return tuple(f"{found} ({name})" if name else found for found, name in named)[:3]
    return ()
