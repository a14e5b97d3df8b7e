"""Fetching the market, by the path that tickers take. It is kept whole in the user's cache, and never half updated."""

import json
import threading
from contextlib import suppress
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

_YIELDS = {"^IRX": BILLS, "^TNX": TEN_YEARS}
_FIRST_DAY = "1993-01-01"
_MOST_MISSING = len(FUNDS) // 3
_MOST_LAG = pd.Timedelta(days=7)
_LIKELY_YIELDS = (-0.02, 0.25)
_DIGITS = 7  # of a return, which halves a saved study
_ONE_AT_A_TIME = threading.Lock()  # the next visitor then finds it in the cache


def fetch_market(*, refresh: bool = False, progress: Progress = None, currency: str = "USD") -> Market:
    """The market by the day. It asks Yahoo at most once a day, unless `refresh` is set.

    If Yahoo fails it gives the cached copy, or else the shipped edition: see `.is_fetched` and `.fetched`.
    `progress(done, total)` is called on the calling thread. `currency` also brings its daily rates to the dollar.
    """
    currency = checked_currency(currency)
    with _ONE_AT_A_TIME:
        market = cached_market()
        if refresh or market.fetched != date.today():
            market = _downloaded(market, refresh, progress)
    if currency == "USD" or not market.is_fetched:
        return market
    quotes = Downloader(refresh=refresh).get([pair("USD", currency)])[pair("USD", currency)].quotes
    rates = daily_rates(quotes, "USD", currency).rates[: market.last_date]
    return replace(market, dollar=rates.to_frame(currency)).shared() if len(rates) else market


def cached_market() -> Market:
    """The last that was fetched, or else the shipped edition. It never uses the network."""
    try:
        return _read(_path(), _path().stat().st_mtime_ns)
    except (OSError, ValueError, KeyError, TypeError):
        return SHIPPED


def _path() -> Path:
    return price_cache.cache_folder().with_name("market") / "market.json"


@lru_cache(maxsize=1)
def _read(path: Path, changed: int) -> Market:
    return Market.from_json(json.loads(path.read_bytes()))


def _downloaded(cached: Market, refresh: bool, progress: Progress) -> Market:
    total = len(FUNDS) + len(_YIELDS)
    report = progress or (lambda done, total: None)
    fetched = fetch_tickers(FUNDS, start=_FIRST_DAY, refresh=refresh, progress=lambda done, _: report(done, total))
    causes = {**fetched.stale, **{fund: failure.cause for fund, failure in fetched.failures.items()}}
    if fetched.arrived is None or len(causes) > _MOST_MISSING:
        return cached
    answers = Downloader(refresh=refresh).get(list(_YIELDS))
    report(total, total)
    causes |= {symbol: answer.cause for symbol, answer in answers.items() if answer.cause}
    if cached.is_fetched and {Cause.OFFLINE, Cause.LIMITED}.intersection(causes.values()):
        return cached
    funds = _to_one_day(fetched.arrived.returns.drop(columns=list(causes), errors="ignore"))
    if funds.index[-1] < cached.last_date and cached.is_fetched:
        return cached
    yields = {_YIELDS[symbol]: answer.quotes.bars["close"] / 100 for symbol, answer in answers.items() if answer.quotes}
    table = pd.DataFrame(yields, dtype=float).reindex(funds.index).round(_DIGITS)
    table = table.where((table >= _LIKELY_YIELDS[0]) & (table <= _LIKELY_YIELDS[1]))
    is_current = table.loc[funds.index[-1] - _MOST_LAG :].notna().any()
    warnings = tuple(str(warning) for warning in fetched.arrived.warnings if remedy_of(warning))
    market = Market(funds.round(_DIGITS), table.loc[:, is_current], fetched=date.today(), warnings=warnings).shared()
    with suppress(OSError):
        price_cache.write_whole(_path(), json.dumps(market.to_json(), separators=(",", ":")))
    return market


def _to_one_day(funds: pd.DataFrame) -> pd.DataFrame:
    """A fund whose prices stopped is left out, and one that is a day ahead waits for the others."""
    ends = funds.apply(pd.Series.last_valid_index)
    current = ends[ends >= ends.median() - _MOST_LAG]
    return funds.loc[: current.min(), current.index].dropna(how="all")
