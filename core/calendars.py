"""Dated rows as stretches of time: how long they are, and how finer ones add up to coarser ones."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .alignment import LONGEST_HOLIDAY
from .checks import Floats
from .evidence import log_growth

Mask = NDArray[np.bool_]
DAYS_IN_YEAR = 365.25
CALENDAR_PERIODS = {52: "W-FRI", 12: "M", 4: "Q", 1: "Y"}
FEWEST_OPEN = 0.92  # of the weekdays: Shanghai, which closes most, opens on 93%
LONGEST_CLOSURE_DAYS = 12
LONGEST_STEP_DAYS = {252: 4, 52: 10, 12: 45, 4: 135}


def is_dated(table: pd.DataFrame | pd.Series) -> bool:
    return isinstance(table.index, pd.DatetimeIndex)


def days_of(index: pd.DatetimeIndex) -> Floats:
    return np.asarray(index.tz_localize(None).to_numpy().astype("datetime64[D]"), dtype=float)


def frequency_of(index: pd.Index) -> int:
    """Periods a year by the usual step between dates. Undated rows count as months."""
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 2:
        return 12
    step = np.median(np.diff(days_of(index)))
    return next((periods for periods, longest in LONGEST_STEP_DAYS.items() if step <= longest), 1)


def periods_of(index: pd.DatetimeIndex, periods_per_year: int) -> pd.PeriodIndex:
    return index.tz_localize(None).to_period(CALENDAR_PERIODS[periods_per_year])


def edges(index: pd.DatetimeIndex, periods_per_year: int) -> tuple[Floats, Floats]:
    """The day on whose close each row opens, and the day on which it closes."""
    if periods_per_year <= 12:
        # By calendar period, since files label a month by its first day as often as by its last.
        periods = periods_of(index, periods_per_year)
        return days_of(periods.start_time) - 1, days_of(periods.end_time)
    closes = days_of(index)
    return np.append(closes[0] - DAYS_IN_YEAR // periods_per_year, closes[:-1]), closes


def pace(index: pd.Index, periods_per_year: int) -> float:
    """Returns a year, where each runs from the date before: `periods_per_year`, unless dates are missing.

    The first is taken to be as long as the second. Market holidays are not missing dates.
    """
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 3:
        return periods_per_year
    calendar = periods_per_year in (12, 4, 1)
    days = days_of(periods_of(index, periods_per_year).end_time if calendar else index)
    steps = np.diff(days)
    if periods_per_year == 252:
        weekdays = np.busday_count(*days[[0, -1]].astype(int).astype("datetime64[D]"))
        complete = len(steps) + LONGEST_HOLIDAY >= FEWEST_OPEN * weekdays and steps.max() <= LONGEST_CLOSURE_DAYS
    else:
        complete = steps.max() < 1.5 * DAYS_IN_YEAR / periods_per_year
    if complete:
        return periods_per_year
    found = len(days) * DAYS_IN_YEAR / (steps.sum() + steps[0])
    return min(float(f"{found:.4g}"), periods_per_year)  # rounded, as the working prints it


def alive(values: Floats) -> Mask:
    """The rows from each column's first value to its last."""
    known = ~np.isnan(values)
    return np.asarray(np.logical_or.accumulate(known) & np.logical_or.accumulate(known[::-1])[::-1])


def compounded_onto(table: pd.DataFrame, index: pd.DatetimeIndex) -> pd.DataFrame:
    """`table` on rows that are as long as its own or longer. A row that it covers only in part is blank."""
    values = table.to_numpy()
    own_opens, own_closes = edges(table.index, frequency_of(table.index))
    opens, closes = edges(index, frequency_of(index))
    first, end = (np.searchsorted(own_closes, days, side="right") for days in (opens, closes))
    totals, missing = (
        np.vstack([np.zeros(values.shape[1]), steps.cumsum(axis=0)])
        for steps in (log_growth(np.nan_to_num(values)), ~alive(values))
    )
    slack = 0 if frequency_of(table.index) <= 12 or frequency_of(index) > 12 else LONGEST_STEP_DAYS[252]
    covered = (opens >= own_opens[0] - slack) & (closes <= own_closes[-1] + slack) & (end > first)
    whole = covered[:, None] & (missing[end] == missing[first])
    return pd.DataFrame(np.where(whole, np.expm1(totals[end] - totals[first]), np.nan), index, table.columns)


@dataclass(frozen=True)
class Grouping:
    """Fine rows, such as days, gathered into calendar periods, such as months."""

    periods: pd.PeriodIndex
    firsts: NDArray[np.intp]  # each period's first row
    sizes: NDArray[np.intp]
    whole: Mask  # the rows run from its start to its end

    @classmethod
    def of(cls, index: pd.DatetimeIndex, periods_per_year: int) -> "Grouping":
        own = frequency_of(index)
        middles = index - pd.Timedelta(days=3 if own == 52 else 0)
        labels = periods_of(middles, periods_per_year)
        _, firsts, sizes = np.unique(labels.asi8, return_index=True, return_counts=True)
        periods, (opens, closes) = labels[firsts], edges(index, own)
        whole = np.ones(len(firsts), dtype=bool)
        whole[0] &= opens[0] < days_of(periods[:1].start_time)[0] + LONGEST_STEP_DAYS[252] - 1
        whole[-1] &= closes[-1] > days_of(periods[-1:].end_time)[0] - LONGEST_STEP_DAYS[252]
        return cls(periods, firsts, sizes, whole)

    def compound(self, values: Floats) -> Floats:
        """Blank for a period with any blank."""
        totals = np.expm1(np.add.reduceat(log_growth(values), self.firsts))
        totals[~self.whole] = np.nan
        return np.asarray(totals)

    def each_row(self, values: NDArray[Any]) -> NDArray[Any]:
        return np.repeat(values, self.sizes, axis=0)

    def matched(self, values: Floats, totals: Floats) -> Floats:
        """`values`, nudged evenly so that each period compounds to its total, where both are known."""
        short_by = np.nan_to_num(log_growth(totals) - log_growth(self.compound(values)))
        return np.asarray(np.expm1(log_growth(values) + self.each_row(short_by / self.sizes)))

    def pick(self, table: pd.DataFrame) -> pd.DataFrame:
        """The rows of a table that has one per period."""
        labelled = table.set_axis(table.index.tz_localize(None).to_period(self.periods.freq))
        return labelled[~labelled.index.duplicated()].reindex(self.periods)
