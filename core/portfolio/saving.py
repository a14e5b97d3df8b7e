"""Money paid into, or taken from, an investment at the start of each month."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..checks import NOISE, Floats, Unanswerable

MONTHS = 12
_WIDEST_RATE = 20.0  # in logs, a year


@dataclass(frozen=True)
class Months:
    """A history cut at the start of every month."""

    growth: Floats  # what 1 became in each
    opens: Floats  # in years from the first's start; and then the last's end
    rows: NDArray[np.intp]  # the row of the history in which each starts

    @classmethod
    def of(cls, returns: pd.Series, periods_per_year: int, pace: float) -> "Months":
        """A period of several months is shared out evenly between them. `pace` is the rows in a year."""
        growth, places = 1 + returns.to_numpy(), np.arange(len(returns))
        if periods_per_year < MONTHS:
            each = max(round(MONTHS / periods_per_year), 1)
            return cls(
                np.repeat(growth ** (1 / each), each),
                np.arange(each * len(growth) + 1) / each / pace,
                np.repeat(places, each),
            )
        index = returns.index
        is_dated = isinstance(index, pd.DatetimeIndex) and periods_per_year > MONTHS
        months = index.year * MONTHS + index.month if is_dated else places * MONTHS // periods_per_year
        firsts = np.flatnonzero(np.diff(months, prepend=-1))
        return cls(np.multiply.reduceat(growth, firsts), np.append(firsts, len(growth)) / pace, firsts)


def balances(growth: Floats, start_value: float, payments: Floats) -> tuple[Floats, Floats]:
    """The value at each month's end, and what was really paid: no more comes out than is there.

    The first axis is the months, and any second one holds separate histories.
    """
    values, paid, value = np.empty(growth.shape), np.empty(growth.shape), np.full(growth.shape[1:], float(start_value))
    for month, (factor, payment) in enumerate(zip(growth, payments, strict=True)):
        paid[month] = np.maximum(payment, -value)
        values[month] = value = (value + paid[month]) * factor
    return values, paid


def money_weighted(amounts: Floats, times: Floats) -> float:
    """The rate a year at which these sums, paid in (+) and taken out (−) at these times in years, net to nothing.

    The final value counts as taken out. −1 if nothing came back, and NaN if no rate does it.
    """
    from scipy.optimize import brentq

    if not (amounts > 0).any() or np.ptp(times) < NOISE:
        return math.nan
    if not (amounts < 0).any():
        return -1.0

    def left(rate: float) -> float:
        exponents = rate * (times.max() - times)
        return float(amounts @ np.exp(exponents - exponents[amounts != 0].max()))

    # Of several roots, which sums that change sign can have, the nearest to 0 is the one that means something.
    for reach in np.geomspace(0.02, _WIDEST_RATE, 12):
        for end in (reach, -reach):
            if left(0.0) * left(end) <= 0:
                return math.expm1(brentq(left, *sorted((0.0, end)), xtol=1e-13))
    return math.nan


def every_start(values: Floats, length: int) -> Floats:
    """A column for each start that has so many months after it."""
    if not 0 < length <= len(values):
        raise Unanswerable(f"The history holds no run of {length} months.")
    return sliding_window_view(values, length).T


def at_once_and_spread(growth: Floats, cash: Floats) -> tuple[Floats, Floats]:
    """What 1 had become after a year, from each start: invested at once, or in twelve parts that wait in cash."""
    invested, waiting = every_start(growth, MONTHS), every_start(cash, MONTHS)
    grown_until = np.vstack([np.ones(invested.shape[1]), waiting[:-1].cumprod(axis=0)])
    return invested.prod(axis=0), balances(invested, 0.0, grown_until / MONTHS)[0][-1]
