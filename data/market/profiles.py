"""What a fund costs and holds, as Yahoo tells it."""

import json
import math
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from . import connection, price_cache
from .outcomes import Cause
from .yahoo import Batch, cause_of

FRESH_SECONDS = 30 * 86400
_MOST_COST = 0.1
_MOST_LEVERAGE = 10
_SLACK = 0.05  # by which a fund's parts may miss the whole
_KINDS = ("stock", "bond", "cash", "other", "preferred", "convertible")


@dataclass(frozen=True)
class Share:
    """One of a fund's largest holdings."""

    symbol: str
    name: str
    share: float  # a fraction of the fund


@dataclass(frozen=True)
class Profile:
    """What Yahoo does not say is None or empty."""

    cost: float | None = None  # the expense ratio, as a fraction a year
    stocks: float | None = None  # fractions of the fund; all four are None together, and otherwise total 1
    bonds: float | None = None
    cash: float | None = None
    other: float | None = None  # with preferred stock and convertibles, which are neither stocks nor bonds
    largest: tuple[Share, ...] = ()


def fetch_profiles(
    symbols: Iterable[str], *, refresh: bool = False, progress: Callable[[int, int], object] | None = None
) -> dict[str, Profile]:
    """Symbols are in Yahoo's spelling. One that could not be asked for has its saved copy, however old, or is absent.

    `progress(done, total)` is called on the calling thread. With `refresh`, no saved copy is used unless Yahoo fails.
    """
    folder, batch, done = price_cache.cache_folder().with_name("profiles"), Batch(), count(1)
    copies = {symbol: _load(folder, symbol) for symbol in symbols}

    def tell_progress() -> None:
        if progress:
            progress(next(done), len(copies))

    def download(symbol: str) -> Profile | None:
        modules = batch.stopped or _ask(symbol)
        batch.note(modules)
        if isinstance(modules, Cause):
            return None
        price_cache.keep(folder, symbol, json.dumps({"fetched": time.time(), "modules": modules}))
        return _profile(modules)

    wanted = []
    for symbol, (_, age) in copies.items():
        if refresh or not 0 <= age < FRESH_SECONDS:
            wanted.append(symbol)
        else:
            tell_progress()
    came = batch.run(download, wanted, tell_progress) if wanted else {}
    return {symbol: profile for symbol, (copy, _) in copies.items() if (profile := came.get(symbol) or copy)}


def _load(folder: Path, symbol: str) -> tuple[Profile | None, float]:
    """The saved copy and its age. Yahoo's own words are saved, so a copy is checked as a reply is."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        saved = json.loads(price_cache.path_of(folder, symbol).read_bytes())
        if isinstance(saved["modules"], dict):
            return _profile(saved["modules"]), time.time() - saved["fetched"]
    return None, math.inf


def _ask(symbol: str) -> dict[str, Any] | Cause:
    import yfinance

    try:
        # The public properties lose every part when one module is missing, and each then asks again.
        reply = yfinance.Ticker(symbol, session=connection.session()).funds_data._fetch()
        modules = reply["quoteSummary"]["result"][0]
        return {name: modules.get(name) for name in ("fundProfile", "topHoldings")}
    except Exception as error:  # yfinance lets out whatever its transport raises
        status = connection.last_status()
        # A 404 in other words is about the address, and must not pass for a month as a fund without a profile.
        if status == 404 and "quoteSummary" in getattr(getattr(error, "response", None), "text", "")[:20]:
            return {}
        # Without a crumb, every other symbol would be refused too.
        return Cause.LIMITED if status in (401, 403) else cause_of(error)


def _profile(modules: dict[str, Any]) -> Profile:
    cost = _number(_at(modules, "fundProfile", "feesExpensesInvestment", "annualReportExpenseRatio"))
    held = modules.get("topHoldings")
    rows = _at(held, "holdings")
    largest = tuple(
        Share(symbol, str(row.get("holdingName") or symbol), share)
        for row in (rows if isinstance(rows, list) else ())
        if isinstance(symbol := _at(row, "symbol"), str)
        and symbol
        and 0 < (share := _number(row.get("holdingPercent"))) <= 1 + _SLACK
    )
    known_cost = cost if 0 < cost <= _MOST_COST else None  # Yahoo's 0 means unknown
    parts = [_number(_at(held, f"{kind}Position") or 0) for kind in _KINDS]
    if not all(abs(part) <= _MOST_LEVERAGE for part in parts) or abs((total := math.fsum(parts)) - 1) > _SLACK:
        return Profile(known_cost, largest=largest)
    stocks, bonds, cash, *others = (part / total for part in parts)
    return Profile(known_cost, stocks, bonds, cash, sum(others), largest)


def _at(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _number(value: Any) -> float:
    """NaN for anything else. Yahoo sometimes wraps a number, beside its formatted text."""
    value = value.get("raw", 0) if isinstance(value, dict) else value
    return float(value) if type(value) in (int, float) else math.nan
