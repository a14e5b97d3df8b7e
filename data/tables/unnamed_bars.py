"""Tell open, high, low and close by their order of size, when the headings do not."""

from dataclasses import replace

import numpy as np

from core.checks import Array

from ..notes import Notes
from .series_values import Panel

_BAR_COLUMNS = 4
_MOST_COLUMNS = 12
_FEWEST_BARS = 8
_WIDEST_BAR = 1.2  # the usual high over the low
_CLEARLY_NEARER = 0.7
_LEAST_SHARE_EACH_WAY = 0.15  # of the days, for rises and for falls


def find_close(panel: Panel, name: str, notes: Notes) -> Panel:
    """Only the close, if the first four columns are one asset's bars."""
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
