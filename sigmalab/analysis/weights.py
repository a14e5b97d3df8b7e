"""What each mix holds, by the series behind its holdings."""

import numpy as np
import pandas as pd

from data import CASH, InputError
from data.wording import listed

from ..study.holdings import waiting
from ..study.mixes import by_series
from ..study.model import LEAST_TOTAL
from . import markets
from .lab import Lab, remembered

_NEAR_ENOUGH = 5e-5  # a total this close to 1 prints as 100%


@remembered
def holdable(lab: Lab) -> list[str]:
    """What a mix may hold: the chosen assets, cash, and with dated data the reference's classes."""
    return list(dict.fromkeys([*lab.study.assets, CASH, *markets.class_names(lab)]))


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
def _shares_of(lab: Lab, mix: str) -> pd.Series | None:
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
    if unlinked := waiting(lab.study, first):
        raise InputError(
            f"There is no history yet for {listed(unlinked, 4)}: {sum(unlinked.values()):.0%} of the money. "
            "In the holdings panel of the Start page, correct the ticker, pick a stand-in or leave it out."
        )
    found = {mix: weights for mix in lab.study.mix_names if (weights := _shares_of(lab, mix)) is not None}
    if first not in found:
        raise InputError(f"The {first} mix holds nothing among the chosen assets. Give it weights on the Mix page.")
    return found


@remembered
def held(lab: Lab) -> list[str]:
    """What any mix holds: the largest first, and what only the benchmark holds last."""
    mixes, own = {mix: weights.abs().to_dict() for mix, weights in shares(lab).items()}, lab.study.own_names
    assets = [asset for asset in holdable(lab) if any(asset in weights for weights in mixes.values())]
    return sorted(assets, key=lambda asset: -max(mixes[mix].get(asset, 0.0) for mix in own if mix in mixes))
