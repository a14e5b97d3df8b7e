"""Leave out what is no part of a history: open, high and low, padding, running totals, stubs and empty series."""

from dataclasses import replace

import numpy as np

from core.calendars import is_weekend
from core.checks import Array

from ..history import Kind
from ..notes import Notes, when
from ..wording import listed
from .frequency_changes import find_changes
from .series_values import Panel

_BAR_COLUMNS = 4
_MOST_COLUMNS = 12
_FEWEST_BARS = 8
_WIDEST_BAR = 1.2  # the usual high over the low
_CLEARLY_NEARER = 0.7
_LEAST_SHARE_EACH_WAY = 0.15  # of the days, for rises and for falls

_SHORT_PERIOD = 0.65
_FEWEST_AFTER_CLOSING = 2  # a lone zero is more likely a typo
_FEWEST_ZERO_RETURNS = 5
# Cash does earn exactly nothing for years. What often loses and seldom stands still does not.
_OFTEN_LOSES = 0.1
_SELDOM_STILL = 0.1

_HALF_A_YEAR = 125  # weekdays; no exchange stays open for so many in a row
_MOST_HOLIDAYS = 0.08  # of the weekdays, about 21 a year; a price that stands still more often is only calm
_LONGEST_HOLIDAY = 4  # weekdays; a longer run is left for the warning about stale prices
_FEWEST_RETURNS = 5
_SAME_RETURNS = 0.05  # of their σ, for rounding


def find_close(panel: Panel, name: str, notes: Notes) -> Panel:
    """Only the close, if their order of size shows the first four columns to be one asset's bars."""
    if not _BAR_COLUMNS <= len(panel.series) <= _MOST_COLUMNS or panel.days is None:
        return panel
    bars = panel.values[:, :_BAR_COLUMNS]
    column = _close_column(bars[~np.isnan(bars).any(axis=1)])
    if column is None:
        return panel
    close = panel.keep([column])
    (series,) = close.series
    notes.warn(
        f"The columns look like one asset's open, high, low and close, so only {series.name} was read, as the close."
    )
    return replace(close, series=[replace(series, name=name or series.name)])


def _close_column(bars: Array) -> int | None:
    if len(bars) < _FEWEST_BARS or bars.min() <= 0:
        return None
    highest, lowest = bars.max(axis=1), bars.min(axis=1)
    if np.median(highest / lowest) > _WIDEST_BAR:
        return None
    high = np.flatnonzero((bars == highest[:, None]).all(axis=0))
    low = np.flatnonzero((bars == lowest[:, None]).all(axis=0))
    if len(high) != 1 or len(low) != 1:
        return None
    first, second = (column for column in range(_BAR_COLUMNS) if column not in (high[0], low[0]))
    # Each open lies near the previous close, and the two keep changing places.
    if_first_opens = np.abs(bars[1:, first] - bars[:-1, second]).mean()
    if_second_opens = np.abs(bars[1:, second] - bars[:-1, first]).mean()
    nearer, farther = sorted([if_first_opens, if_second_opens])
    first_is_higher = np.mean(bars[:, first] > bars[:, second])
    take_turns = _LEAST_SHARE_EACH_WAY < first_is_higher < 1 - _LEAST_SHARE_EACH_WAY
    if nearer > _CLEARLY_NEARER * farther or not take_turns:
        return None
    return second if if_first_opens < if_second_opens else first


def without_padding(panel: Panel, kind: Kind, notes: Notes) -> Panel:
    """Zeros that stand for "no data", before a fund began or after it closed, become blanks."""
    is_zero = panel.values == 0
    if not is_zero.any():
        return panel
    values = panel.values.copy(order="K")
    labels = np.arange(1, len(values) + 1) if panel.days is None else panel.days
    for column in np.flatnonzero(is_zero.any(axis=0)):
        name, own = panel.series[column].name, values[:, column]
        zeros, others = np.flatnonzero(is_zero[:, column]), np.flatnonzero(np.abs(own) > 0)
        if not len(others):
            if kind == "prices" and not is_zero.all():
                own[zeros] = np.nan
            continue
        before, after = zeros[zeros < others[0]], zeros[zeros > others[-1]]
        if kind == "returns":
            if len(before) >= _FEWEST_ZERO_RETURNS and _is_lively(own[others[0] :]):
                own[before] = np.nan
                notes.warn(
                    f"{name} is exactly 0 from {when(labels[before[0]])} to {when(labels[before[-1]])}. "
                    "That was taken for the time before it began, and left out.",
                    "runs of zeros",
                )
            continue
        if len(before):
            own[before] = np.nan
            notes.say(f"{name} begins on {when(labels[others[0]])}. The zeros before that were left out.")
        if len(after) >= _FEWEST_AFTER_CLOSING:
            own[after] = np.nan
            notes.warn(
                f"{name} is 0 from {when(labels[after[0]])} on, which was taken to mean that it closed. "
                "If it became worthless, that loss is missing from the figures.",
                "runs of zeros",
            )
    return replace(panel, values=values)


def _is_lively(returns: Array) -> bool:
    returns = returns[~np.isnan(returns)]
    return bool(np.mean(returns < 0) > _OFTEN_LOSES and np.mean(returns == 0) < _SELDOM_STILL)


def without_holidays(panel: Panel, notes: Notes) -> Array:
    """The prices, blank on weekdays when none moved. Only if they fill every weekday, and so must fill holidays."""
    prices, days = panel.values, panel.days
    if days is None:
        return prices
    weekend = is_weekend(days)
    rows = np.flatnonzero(~weekend)
    if len(rows) < 2 or len(rows) != np.busday_count(days[0], days[-1] + 1):
        return prices
    moves = np.abs(np.diff(prices, axis=0, prepend=np.nan))
    rests = ~(moves[weekend] > 0).any(axis=0)  # as a coin does not
    if len(rows) < _HALF_A_YEAR and not (moves[weekend] == 0).any():
        return prices
    moves = moves[rows][:, rests]
    is_still = (moves == 0).any(axis=1) & ~(moves > 0).any(axis=1)
    runs = np.cumsum(~is_still)
    holidays = rows[is_still & (np.bincount(runs, is_still)[runs] <= _LONGEST_HOLIDAY)]
    if not 0 < len(holidays) <= max(1, _MOST_HOLIDAYS * len(rows)):
        return prices
    notes.say(f"Weekdays that only repeat the last price were taken for holidays, and left out: {len(holidays):,}.")
    prices = prices.copy(order="K")
    prices[np.ix_(holidays, rests)] = np.nan
    return prices


def without_running_totals(panel: Panel, returns: Array, notes: Notes) -> list[int]:
    """The columns that remain without those that only compound the returns in the column beside them."""

    def compounds(total: int, part: int) -> bool:
        growth, own = 1 + returns[:, total], returns[1:, part]
        misses = np.abs(growth[1:] / growth[:-1] - 1 - own)
        known = ~np.isnan(misses)
        return bool(known.sum() >= _FEWEST_RETURNS and misses[known].max() < _SAME_RETURNS * own[known].std())

    columns = range(len(panel.series))
    totals = [n for n in columns if any(compounds(n, part) for part in (n - 1, n + 1) if part in columns)]
    if totals:
        notes.say(f"Left out as the running total of another column: {listed(panel.series[n].name for n in totals)}.")
    return [column for column in columns if column not in totals]


def without_stub(panel: Panel, frequency: int, notes: Notes) -> Panel:
    """A weekly or monthly download often ends with the day on which it was made."""
    days = panel.days
    if days is None or frequency > 52 or len(days) < 5:
        return panel
    is_whole = (days[-1] - days[-2]).astype(int) > _SHORT_PERIOD * 365 / frequency
    if is_whole or find_changes(panel.values, days):
        return panel
    notes.warn(f"The last row, {days[-1]}, covers only part of a period and was left out.")
    return replace(panel, values=panel.values[:-1], rows=panel.rows[:-1], days=days[:-1])


def without_empty_series(panel: Panel, notes: Notes) -> Panel:
    empty = np.isnan(panel.values).all(axis=0)
    if empty.any():
        names = listed(panel.series[column].name for column in np.flatnonzero(empty))
        notes.warn(f"Left out for having no values: {names}.")
    return panel.keep(np.flatnonzero(~empty).tolist())
