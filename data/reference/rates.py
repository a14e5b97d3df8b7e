"""What US Treasury bills earned, and how US prices rose, over any dates."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from .markets import annual

MONTHS = 12
DAYS_IN_YEAR = 365.25


def bills() -> pd.Series:
    """Monthly returns from 1928, by month end: each year's return, spread evenly."""
    yearly = annual()["Treasury bills"]
    ends = pd.date_range(f"{yearly.index[0].year}-01-31", yearly.index[-1], freq="ME", name="Date")
    return pd.Series(np.repeat((1 + yearly.to_numpy()) ** (1 / MONTHS) - 1, MONTHS), ends, name="Treasury bills")


def inflation() -> pd.Series:
    """Monthly changes in consumer prices from February 1913, by month end, not seasonally adjusted.

    No index was published for October 2025: it and November share their change equally.
    """
    return np.expm1(_log_prices().diff().iloc[1:]).rename("Inflation")


def inflation_over(ends: pd.DatetimeIndex, start: pd.Timestamp | None = None) -> pd.Series:
    """How prices rose in each period up to one of `ends`, which are in order.

    The first period begins at `start`, or else is as long as the second. Beyond either end of
    the record, the pace of its nearest twelve months goes on.
    """
    changes = inflation()
    if start is None:
        start = _start_of(ends)
    steps = np.log1p(changes.to_numpy())
    known = _days(changes.index.insert(0, changes.index[0] - pd.offsets.MonthEnd()))
    asked = _days(ends.insert(0, start))
    level = np.interp(asked, known, np.concatenate([[0.0], steps.cumsum()]))
    level += np.minimum(asked - known[0], 0) * steps[:MONTHS].sum() / DAYS_IN_YEAR
    level += np.maximum(asked - known[-1], 0) * steps[-MONTHS:].sum() / DAYS_IN_YEAR
    return pd.Series(np.expm1(np.diff(level)), ends, name=changes.name)


def _start_of(ends: pd.DatetimeIndex) -> pd.Timestamp:
    if len(ends) < 2:
        raise ValueError("With fewer than two dates, give the start of the first period.")
    first, second = ends[:2]
    if first.is_month_end and second.is_month_end:
        return first - pd.offsets.MonthEnd((second.year - first.year) * MONTHS + second.month - first.month)
    return first - (second - first)


def _days(dates: pd.DatetimeIndex) -> np.ndarray:
    return np.asarray(dates.tz_localize(None).to_numpy().astype("datetime64[D]"), dtype=float)


@cache
def _log_prices() -> pd.Series:
    index = pd.read_csv(Path(__file__).with_name("us_cpi.csv"), index_col="Month", parse_dates=True)["CPI"]
    return np.log(index.resample("ME").last()).interpolate().rename_axis("Date")
