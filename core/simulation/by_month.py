"""A history, and the inflation of its dates, in the steps that a projection takes: months, or coarser."""

import numpy as np
import pandas as pd

from ..calendars import Grouping
from ..checks import NOISE, Floats, Returns, Unanswerable, as_series
from .return_models import monthly_steps

# With fewer than this share of a month's usual rows, rows are missing, and the next return spans them.
COMPLETE_SHARE = 0.9


def in_steps(returns: Returns, inflation: Returns | None, periods_per_year: int) -> tuple[Floats, Floats | None]:
    series = as_series(returns)
    history = series.dropna()
    if (history < -1).any():
        raise Unanswerable("returns holds a loss of more than 100%, so there is nothing left to project.")
    stepped = _stepped(history, periods_per_year)
    if len(stepped) < 2:
        raise Unanswerable(f"returns must cover at least 2 {'months' if periods_per_year >= 12 else 'periods'}.")
    if inflation is None:
        return stepped, None
    rises = on_dates_of(series, inflation, "past_inflation")[series.notna()]
    if rises.isna().any():
        raise ValueError(f"past_inflation has no figure for {rises.index[rises.isna()][0]}, which has a return.")
    return stepped, _stepped(rises, periods_per_year)


def on_dates_of(returns: pd.Series, inflation: Returns, name: str) -> pd.Series:
    """Inflation in each period of `returns`: matched by label if both have labels, and otherwise by place."""
    rises = as_series(inflation, name)
    if (rises <= -1).any():
        raise ValueError(f"{name} must be fractions above -1.")
    if any(isinstance(series.index, pd.RangeIndex) and series.index.start == 0 for series in (returns, rises)):
        if len(rises) != len(returns):
            raise ValueError(f"{name} has {len(rises):,} periods, but returns has {len(returns):,}.")
        return rises.set_axis(returns.index)
    if rises.index.has_duplicates or not returns.index.isin(rises.index).any():
        raise ValueError(f"{name} must have one figure for each date of returns.")
    return rises.reindex(returns.index)


def _stepped(series: pd.Series, periods_per_year: int) -> Floats:
    if periods_per_year <= 12:
        return np.asarray(series.to_numpy())
    if isinstance(series.index, pd.DatetimeIndex) and len(series) > periods_per_year:
        return _calendar_months(series, periods_per_year)
    return monthly_steps(series.to_numpy(), periods_per_year)


def _calendar_months(series: pd.Series, periods_per_year: int) -> Floats:
    """Whole calendar months, so that one more day of data does not move the edges of every step."""
    months = Grouping.of(series.index, periods_per_year, 12)
    logs = np.log(np.maximum(1 + series.to_numpy(), NOISE))
    sums, sizes = np.add.reduceat(logs, months.firsts)[months.whole], months.sizes[months.whole]
    usual = periods_per_year / 12
    if sizes.mean() >= COMPLETE_SHARE * usual:
        # A month of five weeks would otherwise gain more than a month of four, and look like risk.
        sums = sums - (sizes - usual) * sums.sum() / sizes.sum()
    return np.asarray(np.expm1(np.minimum(sums, 300.0)))
