"""Plans lived through history itself: one path for every start that has enough history after it."""

import math
from dataclasses import dataclass
from numbers import Real

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from ..checks import Floats, Returns, Unanswerable, as_series, check_count, check_number
from ..statistics import annual_sigma, per_period
from .by_month import on_dates_of
from .draws import Draws, compound


@dataclass(frozen=True)
class _Stretches:
    """A row for each step of the plan and a column for each place in the history. The arrays are views."""

    growth: Floats
    rises: Floats
    whole: pd.Series  # by start: true where neither series has a blank


def _stretches(returns: Returns, inflation: Returns | float, periods_per_year: int, years: int) -> _Stretches:
    check_count(periods_per_year, "periods_per_year")
    check_count(years, "years")
    series, length = as_series(returns), years * periods_per_year
    if (series < -1).any():
        raise ValueError("returns holds a loss of more than 100%.")
    if isinstance(inflation, Real | float):
        check_number(float(inflation), "inflation", -0.5, 1)
        rises = pd.Series(per_period(float(inflation), periods_per_year), series.index)
    else:
        rises = on_dates_of(series, inflation, "inflation")
    if len(series) < length:
        return _Stretches(np.empty((length, 0)), np.empty((length, 0)), pd.Series(True, series.index[:0], bool))
    growth, prices = (sliding_window_view(1 + values.to_numpy(), length).T for values in (series, rises))
    blanks = np.append(0, np.cumsum((series.isna() | rises.isna()).to_numpy()))
    whole = blanks[length:] == blanks[:-length]
    return _Stretches(growth, prices, pd.Series(whole, series.index[: len(whole)]))


def lasting_withdrawals(
    returns: Returns, inflation: Returns | float, periods_per_year: int, *, years: int
) -> pd.Series:
    """For each start, the highest yearly withdrawal that lasted `years`, as a share of the starting value.

    It is taken at the start of each period and rises with the inflation so far. `inflation` is a figure for each
    period, or one rate a year. A start is labelled by its first return, and needs `years` without a blank.
    """
    stretches = _stretches(returns, inflation, periods_per_year, years)
    # The starting value must cover every withdrawal, each discounted by the real growth before it.
    discount, cost = np.ones(len(stretches.whole)), np.ones(len(stretches.whole))
    with np.errstate(divide="ignore", over="ignore"):
        for growth, rise in zip(stretches.growth[:-1], stretches.rises[:-1], strict=True):
            discount *= rise / growth
            cost += discount
    return pd.Series(periods_per_year / cost, stretches.whole.index)[stretches.whole.to_numpy()]


def past_draws(
    returns: Returns, inflation: Returns | float, periods_per_year: int, *, years: int, fee: float = 0.0
) -> tuple[pd.Index, Draws]:
    """The starts, and their histories in the shape of drawn futures, so that any timeline can be run through them."""
    check_number(fee, "fee", 0, 0.5)
    stretches = _stretches(returns, inflation, periods_per_year, years)
    whole = stretches.whole.to_numpy()
    if not whole.any():
        raise Unanswerable(f"The history holds no unbroken stretch of {years} years.")
    kept, paths = 1 + per_period(-fee, periods_per_year), int(whole.sum())
    factors = (growth[whole] * kept for growth in stretches.growth)
    held, paid, drawdowns = compound(factors, (years, periods_per_year, paths), pay_at_start=True)
    yearly = [rises[:, whole].prod(axis=0) for rises in np.split(stretches.rises, years)]
    history = as_series(returns).dropna()
    return stretches.whole.index[whole], Draws(
        held=held,
        paid=paid,
        drawdowns=drawdowns,
        mean=math.pow(1 + history.mean(), periods_per_year) - 1,
        sigma=float(annual_sigma(history.std(), periods_per_year)),
        history_years=len(history) / periods_per_year,
        prices=np.cumprod([np.ones(paths), *yearly], axis=0),
        wiped_out=bool((history == -1).any()),
    )
