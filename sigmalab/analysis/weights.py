"""What each mix holds, by the series behind its holdings."""

import pandas as pd

from data import InputError
from data.wording import listed

from ..study.holdings import waiting
from ..study.mixes import by_series
from ..study.model import LEAST_TOTAL
from . import window
from .lab import Lab, remembered

_NEAR_ENOUGH = 5e-5  # a total this close to 1 prints as 100%


def holdable(lab: Lab) -> list[str]:
    return window.holdable(lab)


@remembered
def typed(lab: Lab) -> dict[str, pd.Series]:
    """Each mix's weights as typed, over the chosen assets and cash."""
    names = holdable(lab)
    tables = {mix: by_series(lab.study, mix) for mix in lab.study.mix_names}
    return {
        mix: pd.Series([table.get(name, 0.0) for name in names], names, dtype=float) for mix, table in tables.items()
    }


def totals(lab: Lab) -> dict[str, float]:
    return {mix: weights.sum() for mix, weights in typed(lab).items()}


def is_whole(total: float) -> bool:
    return abs(total - 1) < _NEAR_ENOUGH


def is_usable(total: float) -> bool:
    return total >= LEAST_TOTAL


@remembered
def shares(lab: Lab) -> dict[str, pd.Series]:
    """The series that each usable mix holds, as shares of its total."""
    if unlinked := waiting(lab.study):
        raise InputError(
            f"There is no history yet for {listed(unlinked, 4)}: {sum(unlinked.values()):.0%} of the money. "
            "In the holdings panel of the Start page, fetch their prices, pick stand-ins or leave them out."
        )
    usable = {mix: typed(lab)[mix] / total for mix, total in totals(lab).items() if is_usable(total)}
    if lab.study.first not in usable:
        raise InputError(
            f"The {lab.study.first} mix holds nothing among the chosen assets. Give it weights on the Mix page."
        )
    return {mix: weights[weights != 0] for mix, weights in usable.items()}


@remembered
def held(lab: Lab) -> list[str]:
    """What any mix holds, largest first."""
    mixes = [weights.abs().to_dict() for weights in shares(lab).values()]
    sizes = {asset: max(mix.get(asset, 0.0) for mix in mixes) for asset in holdable(lab)}
    return sorted((asset for asset in sizes if sizes[asset]), key=lambda asset: -sizes[asset])
