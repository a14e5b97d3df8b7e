"""The data as chosen: some assets, some dates, one frequency."""

import math
from collections.abc import Hashable, Iterable

import numpy as np
import pandas as pd

from core import calendars
from core.calendars import LONGEST_HOLIDAY
from core.portfolio.alignment import limiting_assets, shared_returns
from data import CASH, History, InputError
from data.wording import listed, period_name

from . import markets
from .lab import Lab, remembered


def is_priced(lab: Lab) -> bool:
    return lab.study.history.kind == "prices"


def holiday(lab: Lab) -> int:
    """How many blanks in a row are a closed market, whatever the kind of data."""
    return LONGEST_HOLIDAY if lab.study.frequency >= 252 else 0


def longest_closure(lab: Lab) -> float:
    """How many blanks in a row the next return spans. Longer runs are returns that nobody knows."""
    return math.inf if is_priced(lab) else holiday(lab)


@remembered
def _dated(lab: Lab) -> History:
    return lab.study.history.between(lab.study.start, lab.study.end)


@remembered
def returns(lab: Lab) -> pd.DataFrame:
    """The chosen assets' own returns."""
    study, period = lab.study, period_name(lab.study.frequency)
    if not study.assets:
        raise InputError("No asset is chosen. Pick at least one under Assets in the sidebar.")
    chosen = _dated(lab).at_frequency(study.frequency).returns
    if list(study.assets) != list(chosen.columns):
        chosen = chosen[list(study.assets)]
    if not isinstance(chosen.index, pd.DatetimeIndex):
        chosen = chosen.rename_axis(period.capitalize())
    known = ~np.isnan(chosen.to_numpy())
    if (most := known.sum(axis=0).max()) < 2:
        raise InputError(
            f"σ needs at least 2 whole {period}s, and these dates hold {most}. "
            "Widen the dates or choose a finer frequency in the sidebar."
        )
    return chosen if known.any(axis=1).all() else chosen[known.any(axis=1)]


def has_returns(lab: Lab) -> bool:
    try:
        return not returns(lab).empty
    except InputError:
        return False


def pace(lab: Lab, index: pd.Index) -> float:
    """Returns a year on these dates: the frequency, unless prices are missing and each return spans the gap."""
    return calendars.pace(index, lab.study.frequency) if is_priced(lab) else lab.study.frequency


def whole_pace(lab: Lab, index: pd.Index) -> int:
    """How many of these returns in a row make a year."""
    return max(round(pace(lab, index)), 1)


def cash(lab: Lab, index: pd.Index) -> pd.Series:
    return markets.cash(lab, index, pace(lab, index))


def with_cash(lab: Lab, table: pd.DataFrame, periods: float | None = None) -> pd.DataFrame:
    """Cash earns the risk-free rate, unless the data has a series of that name."""
    if CASH in table:
        return table
    earned = markets.cash(lab, table.index, periods or pace(lab, table.index))
    values = np.vstack([table.to_numpy().T, earned.to_numpy()]).T
    return pd.DataFrame(values, table.index, [*table.columns.tolist(), CASH], copy=False)


def share_dates(lab: Lab, assets: Iterable[str]) -> pd.DataFrame:
    """The assets' real returns on the dates they share."""
    names = list(assets)
    return on_shared_dates(lab, returns(lab)[names], names)


def on_shared_dates(lab: Lab, table: pd.DataFrame, held: list[str]) -> pd.DataFrame:
    """Only those `held` can cost the first of these dates."""
    shared = shared_returns(table, longest_closure(lab))
    if len(shared) and _starts_unevenly(lab, held, shared.index[0]):
        shared = shared.iloc[1:]
    if len(shared) < 2:
        culprits = listed(limiting_assets(table) or list(table), 4)
        raise InputError(
            f"These assets share fewer than 2 returns in the chosen dates, because of {culprits}. "
            "Widen the dates, or leave that out."
        )
    return shared


def _starts_unevenly(lab: Lab, assets: list[str], label: Hashable) -> bool:
    """Whether the returns on this row run from different dates, as they do after one market's holiday."""
    dated, chosen = _dated(lab), returns(lab)
    if not is_priced(lab) or lab.study.frequency != dated.periods_per_year:
        return False
    known = ~np.isnan(chosen.to_numpy()[: chosen.index.get_loc(label) + 1])
    starts = set()
    for column in np.flatnonzero(known[-1] & chosen.columns.isin(assets)):
        earlier = np.flatnonzero(known[:-1, column])
        starts.add(chosen.index[earlier[-1]] if len(earlier) else dated.starts.get(chosen.columns[column]))
    return len(starts - {None}) > 1


def from_start(lab: Lab, values: pd.DataFrame, start_value: float, among: pd.Index | None = None) -> pd.DataFrame:
    """`values` with a row put in front for the moment before the first return, by the window's dates or `among`."""
    index = returns(lab).index if among is None else among
    at = index.get_loc(values.index[0])
    before = index[at - 1] if at else index[0] - (index[1] - index[0])
    return pd.concat([pd.DataFrame(start_value, [before], values.columns), values]).rename_axis(index.name)


@remembered
def coverage(lab: Lab) -> pd.DataFrame:
    """For each loaded series, whatever is chosen: its first and last return, their number n, and its gaps."""
    rows = {}
    for name, column in lab.study.history.returns.items():
        known = column.dropna().index
        first, last = (known[0], known[-1]) if len(known) else (None, None)
        gaps = len(column.loc[first:last]) - len(known) if len(known) else 0
        rows[name] = {"first": first, "last": last, "n": len(known), "gaps": gaps}
    return pd.DataFrame.from_dict(rows, orient="index")
