"""Warn when daily data lacks many single days, none of them a long gap."""

import numpy as np
import pandas as pd

from core.calendars import as_days, shared_calendars
from core.checks import Array

from ..history import History
from ..notes import Notes
from ..wording import listed

_MANY = 0.12  # of the weekdays; the markets with the most holidays close on 8%
_MANY_OF_SEVEN = 0.03
_FEWEST = 10
_LONG_GAP = 10  # days; these get a warning of their own


def check_missing_days(history: History, notes: Notes) -> None:
    index = history.returns.index
    if history.periods_per_year < 252 or not isinstance(index, pd.DatetimeIndex):
        return
    days = as_days(index)
    for rows, columns in shared_calendars(history.returns.to_numpy()):
        if share := _missing_share(days[rows], seven_days=history.periods_per_year == 365):
            effect = (
                "have no price. The next return spans them, so no move is lost."
                if history.kind == "prices"
                else "have no return. What happened on them is unknown."
            )
            sentence = f"{listed(history.returns.columns[columns])}: about {share:.0%} of the trading days {effect}"
            notes.warn(sentence, "series with missing days")


def _missing_share(days: Array, seven_days: bool) -> float:
    """0 unless more days are missing than holidays explain."""
    gaps = np.diff(days).astype(int)
    spans = gaps if seven_days else np.maximum(np.busday_count(days[:-1], days[1:]), 1)
    spans = spans[gaps <= _LONG_GAP]
    missing = int(spans.sum()) - len(spans)
    if missing < _FEWEST or missing < (_MANY_OF_SEVEN if seven_days else _MANY) * spans.sum():
        return 0.0
    trading_days = spans.sum() * (1 if seven_days else 252 / 261)
    return float(1 - len(spans) / trading_days)
