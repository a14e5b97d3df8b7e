"""Fetching the market, by the path that tickers take. It is kept whole in the user's cache, and never half updated."""

import json
import threading
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import lru_cache
from pathlib import Path

import pandas as pd

from ..notices import remedy_of
from ..reference.classes import FUNDS
from . import price_cache
from .currencies import checked_currency, daily_rates, pair
from .edition import BILLS, SHIPPED, TEN_YEARS, Market
from .fetching import Progress, fetch_tickers
from .outcomes import Cause
from .yahoo import Downloader

QUOTED_YIELDS = {"^IRX": BILLS, "^TNX": TEN_YEARS}
_FIRST_DAY = "1993-01-01"
_MOST_MISSING = len(FUNDS) // 3
_MOST_LAG = pd.Timedelta(days=7)
_LIKELY_YIELDS = (-0.02, 0.25)
_DIGITS = 7  # of a return, which halves a saved study
_ONE_AT_A_TIME = threading.Lock()  # the next visitor then finds it in the cache
_ATTEMPTS: Counter[Path] = Counter()
_UNSAVED: dict[Path, Market] = {}  # where the cache cannot be written


def fetch_market(*, refresh: bool = False, progress: Progress = None, currency: str = "USD") -> Market:
    """The market by the day. It asks Yahoo at most once a day, unless `refresh` is set.

    If Yahoo fails it gives the cached copy, or else the shipped edition: see `.is_fetched` and `.fetched`.
    `progress(done, total)` is called on the calling thread. `currency` also brings its daily rates to the dollar.
    """
    currency, attempts = checked_currency(currency), _ATTEMPTS[_path()]
    if refresh or cached_market().fetched != date.today():
        with _ONE_AT_A_TIME:
            # Visitors who waited for another's attempt share its outcome, rather than each wait for a silent Yahoo.
            if attempts == _ATTEMPTS[_path()]:
                _update(cached_market(), refresh, progress or (lambda done, total: None))
                _ATTEMPTS[_path()] += 1
    return cached_market() if currency == "USD" else _with_rates(cached_market(), currency, refresh)


def cached_market() -> Market:
    """The last that was fetched, or else the shipped edition. It never uses the network."""
    try:
        return _UNSAVED.get(_path()) or _read(_path(), _path().stat().st_mtime_ns)
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return SHIPPED


def _path() -> Path:
    return price_cache.cache_folder().with_name("market") / "market.json"


@lru_cache(maxsize=1)
def _read(path: Path, changed: int) -> Market:
    return Market.from_json(json.loads(path.read_bytes()))


def _save(market: Market) -> None:
    try:
        price_cache.write_whole(_path(), json.dumps(market.to_json(), separators=(",", ":")))
        _UNSAVED.pop(_path(), None)
        _read.cache_clear()  # a file's time may be too coarse to show the change
    except OSError:
        _UNSAVED[_path()] = market


def _update(cached: Market, refresh: bool, report: Callable[[int, int], object]) -> None:
    total = len(FUNDS) + len(QUOTED_YIELDS)
    fetched = fetch_tickers(FUNDS, start=_FIRST_DAY, refresh=refresh, progress=lambda done, _: report(done, total))
    causes = {**fetched.stale, **{fund: failure.cause for fund, failure in fetched.failures.items()}}
    is_usable = len(causes) <= _MOST_MISSING and not _is_cut_short(causes, cached)
    answers = Downloader(refresh=refresh).get(list(QUOTED_YIELDS)) if is_usable else {}
    report(total, total)
    causes |= {symbol: answer.cause for symbol, answer in answers.items() if answer.cause}
    if fetched.arrived is None or not is_usable or _is_cut_short(causes, cached):
        return
    funds = _to_one_day(fetched.arrived.returns.drop(columns=list(causes), errors="ignore")).round(_DIGITS)
    if funds.index[-1] < cached.last_date and cached.is_fetched:
        return
    yields = {QUOTED_YIELDS[symbol]: _on_days(one.quotes, funds.index) for symbol, one in answers.items() if one.quotes}
    current = pd.DataFrame({name: one for name, one in yields.items() if pd.notna(one.iloc[-1])}, funds.index)
    warnings = tuple(str(warning) for warning in fetched.arrived.warnings if remedy_of(warning))
    _save(Market(funds, current, fetched=date.today(), warnings=warnings).shared())


def _is_cut_short(causes: dict[str, Cause], cached: Market) -> bool:
    """Whether the fault is the connection's and not a fund's. One lost request still leaves more than ships."""
    counts = Counter(causes.values())
    return counts[Cause.LIMITED] > 0 or counts[Cause.OFFLINE] > (0 if cached.is_fetched else 1)


def _on_days(quotes: price_cache.Quotes, days: pd.Index) -> pd.Series:
    """A yield as a fraction. It is carried over bad figures, and over days on which only stocks trade."""
    yields = (quotes.bars["close"] / 100).round(_DIGITS)
    return yields[yields.between(*_LIKELY_YIELDS)].reindex(days, method="ffill", tolerance=_MOST_LAG)


def _with_rates(market: Market, currency: str, refresh: bool) -> Market:
    if market.fetched is None:
        return market
    symbol = pair("USD", currency)
    quotes = price_cache.load(price_cache.cache_folder(), symbol)
    if refresh or quotes is None or date.fromtimestamp(quotes.fetched) < market.fetched:
        quotes = Downloader(refresh=True).get([symbol])[symbol].quotes
    rates = daily_rates(quotes, "USD", currency).rates[: market.last_date]
    return replace(market, dollar=rates.to_frame(currency)).shared() if len(rates) else market


def _to_one_day(funds: pd.DataFrame) -> pd.DataFrame:
    """A fund whose prices stopped is left out, and one that is a day ahead waits for the others."""
    ends = funds.apply(pd.Series.last_valid_index)
    current = ends[ends >= ends.median() - _MOST_LAG]
    return funds.loc[: current.min(), current.index].dropna(how="all")
