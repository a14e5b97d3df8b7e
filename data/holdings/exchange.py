"""Exchange rates from outside the file: those that the caller supplies, else the ECB's."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from math import inf

import pandas as pd

from ..errors import InputError
from ..market import Rate as Quoted
from ..reference import exchange_rates

# What one unit of each currency is worth in the holdings' currency; or a function from a base
# and a quote to daily rates, in units of the quote for one of the base.
Rates = Mapping[str, float | Quoted] | Callable[[str, str], pd.Series]

_STALE_DAYS = 45


@dataclass(frozen=True)
class Rate:
    base: str
    quote: str
    value: float
    source: str  # as in "converted at ..."
    is_stale: bool = False

    def __str__(self) -> str:
        return f"1 {self.base} = {self.value:.6g} {self.quote} ({self.source})"


def outside_rate(base: str, quote: str, day: date | None, rates: Rates | None) -> Rate | None:
    """The rate on that day, or the latest where the day is unknown."""
    if isinstance(rates, Mapping) and base in rates:
        return _given(base, quote, rates[base])
    for fetch, whose in ((rates, "the market's"), (exchange_rates, "the ECB's")):
        series = fetch(base, quote).dropna() if callable(fetch) else ()
        if isinstance(series, pd.Series) and len(series):
            days = pd.DatetimeIndex(series.index).date
            row = max(int((days <= day).sum()) - 1, 0) if day else -1
            is_stale = bool(day and abs((day - days[row]).days) > _STALE_DAYS)
            return Rate(base, quote, float(series.iloc[row]), f"{whose} rate of {days[row]}", is_stale)
    return None


def _given(base: str, quote: str, rate: float | Quoted) -> Rate:
    if not isinstance(rate, int | float):
        return Rate(base, quote, rate.value, f"{rate.source}, {rate.date}")
    if not 0 < rate < inf:
        raise InputError(f"The rate for {base} must be a number above zero, not {rate!r}.")
    return Rate(base, quote, float(rate), "the rate given")
