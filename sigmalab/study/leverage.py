"""Holdings such as 3x SPY, whose returns are simulated from those of another."""

import re
from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from core.portfolio.leverage import levered
from data import Detail, History, InputError, Market, reference
from data.market.edition import BILLS
from data.reference.classes import CLASSES

SIMULATED = "Simulated"
MULTIPLE = re.compile(r"([-−]?\d+(?:\.\d+)?)\s?[x×]\s+(?=[^\W\d]|\d+\.[A-Za-z]|\^)", re.IGNORECASE)
_NAME, _LARGEST = re.compile(r"(-?\d+(?:\.\d+)?)x (.+)"), 5


def named(multiple: float, series: str) -> str:
    """A class goes by its fund, which has days."""
    if not 0 < abs(multiple) <= _LARGEST or multiple == 1:
        raise InputError(f"A multiple must lie between −{_LARGEST}x and {_LARGEST}x, and be neither 0 nor 1.")
    funds = list(CLASSES[series].funds) if series in CLASSES else [series]
    if len(funds) != 1 or parts_of(series) or series == "CASH":
        raise InputError(f"There can be no {multiple:g}x of {series}. Name one ticker, as in 3x SPY.")
    return f"{multiple:g}x {funds[0]}"


def parts_of(name: str) -> tuple[float, str] | None:
    """The multiple, and what it is of."""
    found = _NAME.fullmatch(name)
    return (float(found[1]), found[2]) if found else None


def simulated(history: History) -> list[str]:
    return [name for name, detail in history.details.items() if detail.kind == SIMULATED]


def with_simulated(history: History, symbols: Collection[str], market: Market) -> History:
    """With a series for each of these symbols that is a multiple of one of its daily series."""
    wanted = {name: parts for name in symbols if (parts := parts_of(name)) and name not in history.returns}
    wanted = {name: parts for name, parts in wanted.items() if parts[1] in history.returns}
    if not wanted or history.periods_per_year < 252 or not isinstance(history.returns.index, pd.DatetimeIndex):
        return history
    rates = _bill_rates(market)
    series = {name: levered(history.returns[of], multiple, rates) for name, (multiple, of) in wanted.items()}
    return replace(
        history,
        returns=history.returns.assign(**series),
        starts={
            **history.starts,
            **{name: history.starts[of] for name, (_, of) in wanted.items() if of in history.starts},
        },
        details={**history.details, **dict.fromkeys(wanted, Detail(kind=SIMULATED))},
    )


def _bill_rates(market: Market) -> pd.Series:
    yearly = reference.annual()["Treasury bills"]
    yearly = yearly.set_axis(yearly.index - pd.offsets.YearBegin())
    daily = market.yields[BILLS].dropna().clip(lower=0) if BILLS in market.yields else yearly[:0]
    return pd.concat([yearly[yearly.index < daily.index[0]], daily]) if len(daily) else yearly
