"""The data as chosen: some assets, some dates, one frequency."""

import math
from collections.abc import Hashable, Iterable

import pandas as pd

from core.alignment import LONGEST_HOLIDAY, limiting_assets, shared_returns
from core.statistics import per_period
from data import CASH, History, InputError
from data.wording import listed, period_name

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
    known = chosen.notna()
    if known.sum().max() < 2:
        raise InputError(
            f"σ needs at least 2 whole {period}s, and these dates hold {known.sum().max()}. "
            "Widen the dates or choose a finer frequency in the sidebar."
        )
    return chosen if known.any(axis=1).all() else chosen[known.any(axis=1)]


def has_returns(lab: Lab) -> bool:
    try:
        return not returns(lab).empty
    except InputError:
        return False


@remembered
def with_cash(lab: Lab) -> pd.DataFrame:
    """The chosen assets and cash, which earns the risk-free rate unless the data has a series of that name."""
    chosen = returns(lab)
    if CASH in chosen:
        return chosen
    rate = per_period(lab.study.assumptions.risk_free, lab.study.frequency)
    return pd.concat([chosen, pd.Series(rate, chosen.index, name=CASH)], axis=1)


def share_dates(lab: Lab, assets: Iterable[str], held: list[str] | None = None) -> pd.DataFrame:
    """The assets on the dates they share. Only those `held`, if given, can cost the first of these dates."""
    names, every = list(assets), with_cash(lab)
    shared = shared_returns(every[names], longest_closure(lab))
    if len(shared) and _starts_unevenly(lab, held or names, shared.index[0]):
        shared = shared.iloc[1:]
    if len(shared) < 2:
        culprits = listed(limiting_assets(every[names]) or names, 4)
        raise InputError(
            f"These assets share fewer than 2 returns in the chosen dates, because of {culprits}. "
            "Widen the dates, or leave that out."
        )
    if CASH in names and CASH not in returns(lab):
        # Interest compounded over a dropped date would make cash seem to swing.
        shared[CASH] = every[CASH]
    return shared


def universe(lab: Lab, held: list[str]) -> pd.DataFrame:
    """`held` on the dates they share, with every other asset that has a return on all of those dates."""
    assets = with_cash(lab).columns
    known = with_cash(lab).notna().to_numpy()
    known = known[known[:, assets.get_indexer(held)].all(axis=1)]
    return share_dates(lab, assets[known.all(axis=0)] if len(known) >= 2 else held, held)


def _starts_unevenly(lab: Lab, assets: list[str], label: Hashable) -> bool:
    """Whether the returns on this row run from different dates, as they do after one market's holiday."""
    dated, chosen = _dated(lab), returns(lab)
    if not is_priced(lab) or lab.study.frequency != dated.periods_per_year:
        return False
    earlier = chosen.iloc[: chosen.index.get_loc(label)]
    starts = {earlier[asset].last_valid_index() or dated.starts.get(asset) for asset in assets if asset in earlier}
    return len(starts - {None}) > 1


def from_start(lab: Lab, values: pd.DataFrame, start_value: float) -> pd.DataFrame:
    """`values` with a row put in front for the moment before the first return."""
    index = returns(lab).index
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
