"""Which month a monthly return belongs to.

A price from the first trading day of March closes February, though its date says March. Yet many files label March's
last price with its first day. So the dates give a first answer, and the market's own months overrule it if they can.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from core.calendars import as_days, as_index, edges, is_dated, is_weekend, period_ends

from . import reference
from .history import History

_FIRST_DAYS = 7
_MOST_ROWS = 0.9  # a file's last row is often the day on which it was made
_FEWEST_MONTHS = 12
_FIRM = 3.5  # standard errors, since the best of several correlations is taken
_CLEARLY_HIGHER = 0.2
_NEARLY_AS_HIGH = 0.6


def placed(history: History) -> History:
    """With prices from the start of a period dated at the end of the one before. Other data comes back as it is."""
    early = priced_early(history)
    if not early:
        return history

    def ends(dates: pd.Index, name: str) -> pd.DatetimeIndex:
        return as_index(period_ends(as_days(dates) - _FIRST_DAYS * (name in early), history.periods_per_year))

    columns = [column.set_axis(ends(column.index, name)) for name, column in history.returns.items()]
    table = pd.concat([column[~column.index.duplicated()] for column in columns], axis=1, sort=True)
    starts = {name: ends(pd.DatetimeIndex([day]), name)[0] for name, day in history.starts.items()}
    return replace(history, returns=table.dropna(how="all"), starts=starts)


def priced_early(history: History) -> list[str]:
    """The series whose prices are those of each period's first days."""
    if not _is_priced_by_period(history):
        return []
    days = as_days(history.returns.index)
    day_of_period = (days - edges(history.returns.index, history.periods_per_year)[0]).astype(int)
    if np.mean(day_of_period <= _FIRST_DAYS) < _MOST_ROWS:
        return []
    are_trading_days = np.mean(day_of_period == 1) < _MOST_ROWS and not is_weekend(days).any()

    def is_early(name: str) -> bool:
        before, same, _ = _likeness(history, name)
        return bool(before > same if abs(before - same) > _CLEARLY_HIGHER else are_trading_days)

    return [name for name in history.returns if is_early(name)]


def is_out_of_step(history: History, name: str) -> bool:
    """Whether its returns straddle the market's periods, as mid-month prices and monthly averages do."""
    if _is_priced_by_period(history):
        days = as_days(history.returns[name].dropna().index)
        opens, closes = edges(as_index(days), history.periods_per_year)
        if np.mean(np.minimum(days - opens, closes - days).astype(int) > _FIRST_DAYS) > _MOST_ROWS:
            return True
    before, same, after = _likeness(history, name)
    return max(before, after) > _NEARLY_AS_HIGH * same


def _is_priced_by_period(history: History) -> bool:
    return history.kind == "prices" and is_dated(history.returns) and history.periods_per_year in (12, 4, 1)


def _likeness(history: History, name: str) -> tuple[float, ...]:
    """Its best correlation with a market in the month before, the same month and the next. 0 if it may be chance."""
    returns = history.returns[name].dropna()
    if history.periods_per_year != 12 or not is_dated(returns) or returns.nunique() < _FEWEST_MONTHS:
        return 0.0, 0.0, 0.0
    markets = reference.monthly().drop(columns=["Cash", "Hedge funds"]).dropna(axis=1)
    rows = markets.index.get_indexer(as_index(period_ends(as_days(returns.index), 12)))
    inside = (rows > 0) & (rows < len(markets) - 1)
    if returns[inside].nunique() < _FEWEST_MONTHS:
        return 0.0, 0.0, 0.0
    best = (
        np.corrcoef(returns[inside], markets.to_numpy()[rows[inside] + lag], rowvar=False)[0, 1:].max()
        for lag in (-1, 0, 1)
    )
    least = np.tanh(_FIRM / np.sqrt(inside.sum() - 3))
    return tuple(float(correlation) if correlation > least else 0.0 for correlation in best)
