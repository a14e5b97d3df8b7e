"""What each mix holds, by the series behind its holdings."""

import numpy as np
import pandas as pd

from data import CASH, InputError
from data.wording import listed

from ...study.holdings import waiting
from ...study.mixes import by_series
from ...study.model import LEAST_TOTAL
from ..lab import Lab, remembered
from . import market

_NEAR_ENOUGH = 5e-5  # a total this close to 1 prints as 100%


@remembered
def holdable(lab: Lab) -> list[str]:
    """What a mix may hold: the chosen assets, cash, and with dated data the reference's classes."""
    return list(dict.fromkeys([*lab.study.assets, CASH, *market.class_names(lab)]))


def totals(lab: Lab) -> dict[str, float]:
    """Of each of the user's mixes, as typed."""
    return {mix.name: sum(mix.weights.values()) for mix in lab.study.mixes}


def is_whole(total: float) -> bool:
    return abs(total - 1) < _NEAR_ENOUGH


def is_usable(total: float) -> bool:
    return total >= LEAST_TOTAL


@remembered
def unchosen(lab: Lab, mix: str) -> list[str]:
    """What the mix holds of the series that were taken out of the sidebar's assets."""
    names = set(holdable(lab))
    return [series for series, weight in by_series(lab.study, mix).items() if weight and series not in names]


@remembered
def _usable_shares(lab: Lab, mix: str) -> pd.Series | None:
    table = by_series(lab.study, mix)
    names = [name for name in holdable(lab) if table.get(name)]
    weights = np.array([table[name] for name in names], dtype=float)
    is_partial_benchmark = mix not in lab.study.own_names and unchosen(lab, mix)
    if waiting(lab.study, mix) or is_partial_benchmark or not is_usable(weights.sum()):
        return None
    return pd.Series(weights / weights.sum(), names)


@remembered
def shares(lab: Lab) -> dict[str, pd.Series]:
    """The series that each usable mix holds, as shares of its total. The benchmark is among the mixes."""
    first = lab.study.first
    unlinked = waiting(lab.study, first)
    if unlinked:
        raise InputError(
            f"There is no history yet for {listed(unlinked, 4)}: {sum(unlinked.values()):.0%} of the money. "
            "In the holdings panel of the Start page, correct the ticker, pick a stand-in or leave it out."
        )
    every = {mix: _usable_shares(lab, mix) for mix in lab.study.mix_names}
    usable = {mix: weights for mix, weights in every.items() if weights is not None}
    if first not in usable:
        raise InputError(f"The {first} mix holds nothing among the chosen assets. Give it weights on the Mix page.")
    return usable


@remembered
def shares_of(lab: Lab, mix: str) -> pd.Series:
    """One mix's, so that what rests on it stands when another mix changes."""
    return shares(lab)[mix]
