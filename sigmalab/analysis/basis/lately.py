"""What a series really returned between two days, whatever the sidebar's dates are. Nothing here is estimated."""

import math
from datetime import date

import pandas as pd

from core import calendars
from data import CASH

from ..lab import Lab
from . import market

_SLACK = pd.Timedelta(days=calendars.LONGEST_HOLIDAY)


def change(lab: Lab, series: str, first: date, last: date) -> float:
    """From the close of the first day to that of the last. NaN unless its returns cover just those days."""
    opens, closes, history = pd.Timestamp(first), pd.Timestamp(last), lab.study.history
    if series == CASH:
        days = pd.date_range(opens, closes)[1:]
        return float((1 + market.cash(lab, days, 365)).prod() - 1)
    view = market.of(lab)
    tables = (history.returns, view.real_days, view.classes)
    returns = next((table[series] for table in tables if series in table and table[series].count()), None)
    if returns is None or not calendars.is_dated(returns):
        return math.nan
    known = returns.dropna().index
    before, within = known[known <= opens], returns[(returns.index > opens) & (returns.index <= closes)]
    if before.empty or not within.count() or opens - before[-1] > _SLACK or closes - within.last_valid_index() > _SLACK:
        return math.nan
    is_unknown = within.hasnans and history.kind == "returns" and series in history.returns
    return math.nan if is_unknown else float((1 + within).prod() - 1)
