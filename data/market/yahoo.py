"""Ask Yahoo Finance for several symbols at once, with a cause for each failure and a saved copy to fall back on."""

import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from core.calendars import as_days, as_index

from ..symbols import yahoo_spellings
from . import connection, price_cache
from .outcomes import Cause, Match, identifier_kind
from .price_cache import COLUMNS, Quotes

PATIENCE_SECONDS = 8.0
FRESH_SECONDS = 4 * 3600
_SUGGESTING_SECONDS = 3.0
_THREADS = 6
_HEADINGS = ["Adj Close", "Close", "Volume", "Dividends", "Capital Gains", "Stock Splits"]  # of COLUMNS
_ABOUT_THE_SYMBOL = (None, 200, 400, 404, 422)  # any other status is about Yahoo, whatever the body says
_LONGEST_WEEKEND = pd.Timedelta(days=5)
_STALE_CLOSES_SINCE = "2010-08-01"
_ENOUGH_PRICES = 20  # a listing with fewer is hardly traded
_MOST_MATCHES = 3

T = TypeVar("T")


@dataclass(frozen=True)
class Answer:
    quotes: Quotes | None = None
    cause: Cause | None = None  # beside quotes, why they are an old copy
    from_cache: bool = False
    suggestions: tuple[Match, ...] = ()


class Batch:
    """One fetch. Once Yahoo proves unreachable or keeps refusing, the remaining symbols are not to be asked for."""

    def __init__(self) -> None:
        self.watch = connection.Watch(PATIENCE_SECONDS)
        self.stopped: Cause | None = None
        self._unreached = 0

    def run(self, ask: Callable[[str], T], symbols: list[str], on_answer: Callable[[], object]) -> dict[str, T]:
        """Leaves out the symbols that were given up on in a silence."""
        threads = _THREADS if connection.prepare() else 1
        self.watch.last_sign_of_life = time.monotonic()

        def watched(symbol: str) -> T:
            self.watch.join()
            return ask(symbol)

        answers = {}
        pool = ThreadPoolExecutor(threads, thread_name_prefix="yahoo")
        try:
            pending = {pool.submit(watched, symbol): symbol for symbol in symbols}
            while pending:
                done = self._next_done(list(pending))
                if not done:
                    self.stopped = self.stopped or Cause.OFFLINE
                for future in done or list(pending):
                    symbol = pending.pop(future)
                    if done:
                        answers[symbol] = future.result()
                    on_answer()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
        return answers

    def note(self, outcome: object) -> None:
        """What came for one symbol, or the Cause of its failure."""
        if outcome is Cause.OFFLINE:
            self._unreached += 1
        else:
            self.watch.has_answered, self.watch.last_sign_of_life = True, time.monotonic()
        if outcome is Cause.LIMITED:
            self.stopped = Cause.LIMITED
        elif self._unreached >= _THREADS and not self.watch.has_answered:
            self.stopped = Cause.OFFLINE

    def _next_done(self, pending: list[Future[T]]) -> set[Future[T]]:
        """Empty once Yahoo has been silent for too long: dropped packets raise nothing for half a minute."""
        while True:
            left = 0 if self.stopped is Cause.OFFLINE else self.watch.patience_left()
            done, _ = wait(pending, left, FIRST_COMPLETED)
            if done or not left:
                return done


class Downloader:
    """The prices of one fetch."""

    def __init__(self, *, refresh: bool = False) -> None:
        """With `refresh`, a saved copy is used only if Yahoo fails."""
        self._folder = price_cache.cache_folder()
        self._fresh_seconds = 0 if refresh else FRESH_SECONDS
        self._batch = Batch()

    def get(self, symbols: list[str], on_answer: Callable[[], object] = lambda: None) -> dict[str, Answer]:
        """`on_answer` is called on this thread, once for each symbol."""
        copies = {symbol: price_cache.load(self._folder, symbol) for symbol in symbols}
        answers = {}
        for symbol, copy in copies.items():
            if copy and 0 <= time.time() - copy.fetched < self._fresh_seconds:
                answers[symbol] = Answer(copy, from_cache=True)
                on_answer()
        if wanted := [symbol for symbol in symbols if symbol not in answers]:
            came = self._batch.run(self._download, wanted, on_answer)
            answers |= dict.fromkeys(wanted, Answer(cause=self._batch.stopped)) | came
        return {
            symbol: Answer(copy, answers[symbol].cause, True) if copy and answers[symbol].cause else answers[symbol]
            for symbol, copy in copies.items()
        }

    def _download(self, symbol: str) -> Answer:
        outcome = self._look_up(symbol) if identifier_kind(symbol) else self._first_known(yahoo_spellings(symbol))
        self._batch.note(outcome)
        if isinstance(outcome, Quotes):
            price_cache.store(self._folder, symbol, outcome)
            return Answer(outcome)
        is_typo = outcome is Cause.UNKNOWN and not symbol.endswith("=X")
        suggestions = _search(symbol, _SUGGESTING_SECONDS) if is_typo else ()
        return Answer(cause=outcome, suggestions=() if isinstance(suggestions, Cause) else suggestions)

    def _first_known(self, symbols: list[str], enough: int = 0) -> Quotes | Cause:
        """The first with `enough` prices, or else the one with most."""
        short = []
        for symbol in symbols:
            outcome = self._batch.stopped or _ask(symbol, self._batch.watch.patience)
            if isinstance(outcome, Quotes) and len(outcome.bars) < enough:
                short.append(outcome)
            elif outcome is not Cause.UNKNOWN:
                return outcome
        return max(short, key=lambda quotes: len(quotes.bars)) if short else Cause.UNKNOWN

    def _look_up(self, code: str) -> Quotes | Cause:
        matches = self._batch.stopped or _search(code, self._batch.watch.patience)
        if isinstance(matches, Cause):
            outcome: Quotes | Cause = matches
        else:
            # A listing that is named after the code itself is on a small exchange, with few prices.
            symbols = sorted((match.symbol for match in matches), key=lambda symbol: symbol.startswith(code))
            outcome = self._first_known(symbols, _ENOUGH_PRICES)
        return Cause.UNMATCHED if outcome is Cause.UNKNOWN else outcome


def _ask(symbol: str, timeout: float) -> Quotes | Cause:
    """One question to Yahoo Finance, through yfinance."""
    import yfinance

    try:
        ticker = yfinance.Ticker(symbol, session=connection.session())
        table = ticker.history(period="max", auto_adjust=False, actions=True, timeout=timeout)
        quotes = None if table.empty else _quotes(symbol, table, ticker.history_metadata)
    except Exception as error:  # yfinance lets out whatever its parser or transport raises
        return cause_of(error)
    return quotes or cause_of(None)


def _search(text: str, timeout: float) -> tuple[Match, ...] | Cause:
    import yfinance

    try:
        hits = yfinance.Search(text, news_count=0, timeout=timeout, session=connection.session()).quotes
    except Exception as error:
        return cause_of(error)
    matches = [
        Match(str(hit["symbol"]), str(hit.get("longname") or hit.get("shortname") or ""))
        for hit in hits
        if hit["symbol"] != text and hit.get("quoteType") != "OPTION"
    ]
    return tuple(matches[:_MOST_MATCHES]) or cause_of(None)


def cause_of(error: Exception | None) -> Cause:
    kinds = {kind.__name__ for kind in type(error).__mro__}
    if "YFRateLimitError" in kinds or connection.last_status() == 429:
        return Cause.LIMITED
    # The fallback look-up for an unknown symbol is refused with an HTTPError.
    if error is None or kinds & {"YFTickerMissingError", "HTTPError"}:
        return Cause.UNKNOWN if connection.last_status() in _ABOUT_THE_SYMBOL else Cause.GARBLED
    return Cause.OFFLINE if isinstance(error, OSError) and not isinstance(error, ValueError) else Cause.GARBLED


def _quotes(symbol: str, table: pd.DataFrame, about: Any) -> Quotes | None:
    zone = table.index.tz
    table = table.set_axis(as_index(as_days(table.index.tz_localize(None)))).groupby(level=0).last()
    bars = table.reindex(columns=_HEADINGS).set_axis(COLUMNS, axis=1).astype(float)
    if symbol.endswith("=X"):
        bars["adjusted"] = bars["close"] = _closing_rates(table)
    is_finished = bars.index < pd.Timestamp.now(zone).tz_localize(None).normalize()  # today's bar may still move
    is_kept = is_finished & np.isfinite(bars["adjusted"])
    if not is_kept.any():
        return None
    splits = bars["split"][bars["split"] > 0]
    bars = bars[is_kept].fillna(0.0)
    # A split on a day that has no price, or none yet, still explains a jump beside it.
    bars.loc[bars.index[bars.index.get_indexer(splits.index, method="nearest")], "split"] = splits.to_numpy()
    currency, instrument = (str(about.get(key) or "") for key in ("currency", "instrumentType"))
    name = str(about.get("longName") or about.get("shortName") or "").strip()
    price = about.get("regularMarketPrice")
    price = float(price) if isinstance(price, int | float) else 0.0
    return Quotes(symbol, bars, currency, str(zone), instrument, name, price, time.time())


def _closing_rates(table: pd.DataFrame) -> pd.Series:
    """A currency pair's Close is the rate at the start of its day, so the day's last rate is the next day's Open."""
    table = table[table["Close"] > 0]
    closes, opens = table["Close"], table["Open"].where(table["Open"] > 0)
    opens = opens.fillna(closes[_STALE_CLOSES_SINCE:])
    is_followed = table.index.to_series().diff().shift(-1) <= _LONGEST_WEEKEND
    return opens.shift(-1).where(is_followed).fillna(closes)
