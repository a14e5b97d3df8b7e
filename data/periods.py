"""Calendars: how often dates come, and compounding from one frequency to a coarser one."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[Any]

_USUAL_GAP_DAYS = {52: (5, 9), 12: (26, 35), 4: (85, 97), 1: (355, 375)}
_SATURDAY = 5


def as_days(index: Any) -> Array:
    return np.asarray(index).astype("datetime64[D]")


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
    if typical <= 4:
        # A Sunday-to-Thursday market has weekend dates too, but only on one of the two days.
        seven_day = min(np.mean(weekdays(days) == day) for day in (5, 6)) > 0.07
        return (365 if seven_day else 252), bool(np.mean(gaps == 1) >= 0.5 and np.mean(gaps <= 5) >= 0.75)
    for frequency, (low, high) in _USUAL_GAP_DAYS.items():
        if low <= typical <= high:
            return frequency, bool(np.mean((gaps >= low) & (gaps <= high)) >= 0.75)
    return max(1, round(365.25 / gaps.mean())), False


def longest_usual_gap(periods_per_year: int) -> float:
    """Days between neighbouring dates beyond which something is missing."""
    return {365: 1.0, 252: 10.0}.get(periods_per_year, 1.5 * 365.25 / periods_per_year)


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
    return days + direction * max(1, round(365.25 / periods_per_year))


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


def spans(known: Array) -> tuple[Array, Array]:
    """Each column's first and last row that is True."""
    return known.argmax(axis=0), len(known) - 1 - known[::-1].argmax(axis=0)


def compound(
    returns: pd.DataFrame, source: int, target: int, starts: Mapping[str, pd.Timestamp], *, blank_is_unknown: bool
) -> tuple[pd.DataFrame, dict[str, pd.Timestamp]]:
    """Returns per target period, with NaN for a period covered only in part, and the new starts."""
    dated = isinstance(returns.index, pd.DatetimeIndex)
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


def shared_calendars(values: Array) -> list[tuple[Array, list[int]]]:
    """The rows that have a value, and the columns that have just those. Most series share them."""
    blanks = np.isnan(values)
    if not blanks.any():
        return [(np.arange(len(values)), list(range(values.shape[1])))]
    columns: dict[bytes, list[int]] = {}
    for column, own in enumerate(blanks.T):
        columns.setdefault(own.tobytes(), []).append(column)
    return [(np.flatnonzero(~blanks[:, group[0]]), group) for group in columns.values()]
