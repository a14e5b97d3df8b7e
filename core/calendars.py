"""Dated rows as stretches of time: how often they come, how long they are, and how they add up to longer ones.

Dates are NumPy days here, which are many times quicker than pandas' periods.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from .checks import Array, Floats, Mask

DAYS_IN_YEAR = 365.25
LONGEST_HOLIDAY = 7  # in trading days
LONGEST_CLOSURE_DAYS = 12
LONG_WEEKEND_DAYS = 4
_FEWEST_OPEN = 0.92  # of the weekdays: Shanghai, which closes most, opens on 93%
_USUAL_GAP_DAYS = {52: (5, 9), 12: (26, 35), 4: (85, 97), 1: (355, 375)}
_SATURDAY = 5
_NEAR_RUIN = -0.9999  # a total loss has no logarithm


def is_dated(table: pd.DataFrame | pd.Series) -> bool:
    return isinstance(table.index, pd.DatetimeIndex)


def as_days(dates: Any) -> Array:
    local = dates.tz_localize(None) if isinstance(dates, pd.DatetimeIndex) and dates.tz else dates
    return np.asarray(local).astype("datetime64[D]")


def as_index(days: Array) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(days.astype("datetime64[us]"), name="Date")


def counted_index(labels: Any, periods_per_year: int) -> pd.Index:
    return pd.Index(np.asarray(labels, dtype=np.int64), name="Year" if periods_per_year == 1 else "Period")


def weekdays(days: Array) -> Array:
    """Monday is 0."""
    return (days.astype(np.int64) + 3) % 7


def is_weekend(days: Array) -> Array:
    return weekdays(days) >= _SATURDAY


def infer_frequency(days: Array) -> tuple[int, bool]:
    """Periods a year for two or more sorted, distinct dates, and whether their spacing settles it."""
    gaps = np.diff(days).astype(np.int64)
    typical = np.sort(gaps)[(len(gaps) - 1) // 2]
    if typical <= LONG_WEEKEND_DAYS:
        # A Sunday-to-Thursday market has weekend dates too, but only on one of the two days.
        seven_day = min(np.mean(weekdays(days) == day) for day in (5, 6)) > 0.07
        return (365 if seven_day else 252), bool(np.mean(gaps == 1) >= 0.5 and np.mean(gaps <= 5) >= 0.75)
    for frequency, (low, high) in _USUAL_GAP_DAYS.items():
        if low <= typical <= high:
            return frequency, bool(np.mean((gaps >= low) & (gaps <= high)) >= 0.75)
    return max(1, round(DAYS_IN_YEAR / gaps.mean())), False


def frequency_of(index: pd.Index) -> int:
    """The nearest of days (252), weeks, months, quarters and years. Undated rows count as months."""
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 2:
        return 12
    inferred, _ = infer_frequency(as_days(index))
    return min((252, *_USUAL_GAP_DAYS), key=lambda periods: abs(math.log(periods / inferred)))


def longest_usual_gap(periods_per_year: int) -> float:
    """Days between neighbouring dates beyond which something is missing."""
    return {365: 1.0, 252: 10.0}.get(periods_per_year, 1.5 * DAYS_IN_YEAR / periods_per_year)


def period_ends(days: Array, periods_per_year: int) -> Array:
    """The last day of the period that holds each date. Weeks end on Friday; a weekend belongs to Monday."""
    if periods_per_year == 365:
        return days
    if periods_per_year in (252, 52):
        return np.busday_offset(days, 0, roll="forward", weekmask="1111100" if periods_per_year == 252 else "Fri")
    length = 12 // periods_per_year
    months = days.astype("datetime64[M]").astype(np.int64)
    return as_days(((months // length + 1) * length).astype("datetime64[M]")) - 1


def step(days: Array, periods_per_year: int, direction: int) -> Array:
    """A date one period later (direction 1) or earlier (-1)."""
    if periods_per_year == 252:
        return np.busday_offset(days, direction, "backward" if direction > 0 else "forward", busdaycal=_trading_days())
    if 12 % periods_per_year == 0:
        months = days.astype("datetime64[M]") + direction * (12 // periods_per_year)
        return period_ends(as_days(months), 12)
    return days + direction * max(1, round(DAYS_IN_YEAR / periods_per_year))


@cache
def _trading_days() -> np.busdaycalendar:
    """Weekdays without the common holidays that can open or close a week or a month."""
    years = np.arange("1900", "2100", dtype="datetime64[Y]")

    def first_of(month: int) -> Array:
        return as_days(years.astype("datetime64[M]") + month - 1)

    easter = as_days([pd.Timestamp(year) + pd.offsets.Easter() for year in years])
    new_year = first_of(1) + (weekdays(first_of(1)) == 6)
    memorial_day = np.busday_offset(first_of(6), -1, roll="forward", weekmask="Mon")
    labor_day = np.busday_offset(first_of(9), 0, roll="forward", weekmask="Mon")
    holidays = [new_year, easter - 2, memorial_day, first_of(7) + 3, labor_day, first_of(12) + 24]
    return np.busdaycalendar(holidays=np.concatenate(holidays))


def edges(index: pd.DatetimeIndex, periods_per_year: int) -> tuple[Array, Array]:
    """The day on whose close each row opens if it is one period long, and the day on which it closes."""
    days = as_days(index)
    if periods_per_year in (12, 4, 1):
        # By calendar period, since files label a month by its first day as often as by its last.
        closes = period_ends(days, periods_per_year)
        return step(closes, periods_per_year, -1), closes
    return days - max(365 // periods_per_year, 1), days


def pace(index: pd.Index, periods_per_year: int) -> float:
    """Returns a year, where each runs from the date before: `periods_per_year`, unless dates are missing.

    The first is taken to be as long as the second. Market holidays are not missing dates.
    """
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 3:
        return periods_per_year
    _, days = edges(index, periods_per_year)
    gaps = np.diff(days).astype(np.int64)
    if periods_per_year == 252:
        is_mostly_open = len(gaps) + LONGEST_HOLIDAY >= _FEWEST_OPEN * np.busday_count(days[0], days[-1])
        is_complete = is_mostly_open and gaps.max() <= LONGEST_CLOSURE_DAYS
    else:
        is_complete = gaps.max() <= longest_usual_gap(periods_per_year)
    if is_complete:
        return periods_per_year
    per_year = len(days) * DAYS_IN_YEAR / (gaps.sum() + gaps[0])
    return min(float(f"{per_year:.4g}"), periods_per_year)  # rounded, as the working prints it


def spans(known: Array) -> tuple[Array, Array]:
    """Each column's first and last row that is True."""
    return known.argmax(axis=0), len(known) - 1 - known[::-1].argmax(axis=0)


def alive(values: Floats) -> Mask:
    """The rows from each column's first value to its last."""
    known = ~np.isnan(values)
    return np.asarray(np.logical_or.accumulate(known) & np.logical_or.accumulate(known[::-1])[::-1])


def shared_calendars(values: Array) -> list[tuple[Array, list[int]]]:
    """The rows that have a value, and the columns that have just those. Most series share them."""
    blanks = np.isnan(values)
    if not blanks.any():
        return [(np.arange(len(values)), list(range(values.shape[1])))]
    columns: dict[bytes, list[int]] = {}
    for column, own in enumerate(blanks.T):
        columns.setdefault(own.tobytes(), []).append(column)
    return [(np.flatnonzero(~blanks[:, group[0]]), group) for group in columns.values()]


def log_growth(returns: Floats) -> Floats:
    return np.asarray(np.log1p(np.maximum(returns, _NEAR_RUIN)))


def compound(
    returns: pd.DataFrame, source: int, target: int, starts: Mapping[str, pd.Timestamp], *, blank_is_unknown: bool
) -> tuple[pd.DataFrame, dict[str, pd.Timestamp]]:
    """Returns per target period, with NaN for a period covered only in part, and the new starts."""
    dated = is_dated(returns)
    if returns.empty:
        return (returns if dated else returns.set_axis(counted_index(returns.index, target))), {}
    values = returns.to_numpy(dtype=float)
    known = ~np.isnan(values)
    first, last = spans(known)

    def period_of(labels: Array) -> Array:
        return period_ends(labels, target) if dated else (labels - 1) // (source // target) + 1

    if dated:
        labels = as_days(returns.index)
        assumed = step(labels[first], source, -1)
        before = as_days(
            [np.datetime64(starts.get(name, day), "D") for name, day in zip(returns, assumed, strict=True)]
        )
        after = step(labels[last], source, 1)
    else:
        labels = returns.index.to_numpy()
        before, after = labels[first] - 1, labels[last] + 1

    periods, opening_rows, position = np.unique(period_of(labels), return_index=True, return_inverse=True)
    with np.errstate(over="ignore", invalid="ignore"):
        result = np.multiply.reduceat(np.where(known, 1 + values, 1.0), opening_rows) - 1
    whole = np.logical_and if blank_is_unknown else np.logical_or
    covered = whole.reduceat(known, opening_rows) & np.isfinite(result)
    columns = np.arange(values.shape[1])
    covered[position[first], columns] &= period_of(before) < periods[position[first]]
    covered[position[last], columns] &= period_of(after) > periods[position[last]]
    if blank_is_unknown:
        gaps = np.flatnonzero(np.diff(labels).astype(np.int64) > (longest_usual_gap(source) if dated else 1))
        for edge, direction in ((labels[gaps], 1), (labels[gaps + 1], -1)):
            covered[np.isin(periods, period_of(step(edge, source, direction) if dated else edge + direction))] = False

    index = as_index(periods) if dated else counted_index(periods, target)
    frame = pd.DataFrame(np.where(covered, result, np.nan), index, returns.columns)[covered.any(axis=1)]
    if not dated:
        return frame, {}
    opened = period_ends(step(periods[covered.argmax(axis=0)], target, -1), target)
    if not blank_is_unknown:  # a first return that spans a missing price runs from further back
        opened = np.minimum(opened, period_ends(before, target))
    kept = zip(returns, as_index(opened), covered.any(axis=0), strict=True)
    return frame, {name: day for name, day, has_returns in kept if has_returns}


def compounded_onto(table: pd.DataFrame, index: pd.DatetimeIndex) -> pd.DataFrame:
    """`table` on another's rows, which are as long as its own or longer. A row that it covers in part is blank."""
    values, source, target = table.to_numpy(), frequency_of(table.index), frequency_of(index)
    own_opens, own_closes = edges(table.index, source)
    opens, closes = edges(index, target)
    if target > 12:  # a day after a weekend runs from Friday
        opens[1:] = closes[:-1]
    first, end = (np.searchsorted(own_closes, days, side="right") for days in (opens, closes))
    totals, missing = (
        np.vstack([np.zeros(values.shape[1]), steps.cumsum(axis=0)])
        for steps in (log_growth(np.nan_to_num(values)), ~alive(values))
    )
    slack = LONG_WEEKEND_DAYS if source > 12 >= target else 0
    covered = (opens >= own_opens[0] - slack) & (closes <= own_closes[-1] + slack) & (end > first)
    whole = covered[:, None] & (missing[end] == missing[first])
    return pd.DataFrame(np.where(whole, np.expm1(totals[end] - totals[first]), np.nan), index, table.columns)


@dataclass(frozen=True)
class Grouping:
    """Fine rows, such as days, gathered into calendar periods, such as months, for work on both at once."""

    ends: pd.DatetimeIndex  # each period's last day
    firsts: Array  # each period's first row
    sizes: Array
    whole: Mask  # the rows run from its start to its end, give or take a long weekend

    @classmethod
    def of(cls, index: pd.DatetimeIndex, source: int, target: int) -> "Grouping":
        """A week counts toward the period that holds its middle."""
        days = as_days(index) - (3 if source == 52 else 0)
        ends, firsts, sizes = np.unique(period_ends(days, target), return_index=True, return_counts=True)
        opens, closes = edges(index[[0, -1]], source)
        whole = np.ones(len(firsts), dtype=bool)
        whole[0] &= opens[0] < step(ends[:1], target, -1)[0] + LONG_WEEKEND_DAYS
        whole[-1] &= closes[-1] > ends[-1] - LONG_WEEKEND_DAYS
        return cls(as_index(ends), firsts, sizes, whole)

    def compound(self, values: Floats) -> Floats:
        """Blank for a period with any blank."""
        totals = np.expm1(np.add.reduceat(log_growth(values), self.firsts))
        totals[~self.whole] = np.nan
        return np.asarray(totals)

    def each_row(self, values: Array) -> Array:
        return np.repeat(values, self.sizes, axis=0)

    def matched(self, values: Floats, totals: Floats) -> Floats:
        """`values`, nudged evenly so that each period compounds to its total, where both are known."""
        short_by = np.nan_to_num(log_growth(totals) - log_growth(self.compound(values)))
        return np.asarray(np.expm1(log_growth(values) + self.each_row(short_by / self.sizes)))
