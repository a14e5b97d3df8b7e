"""What the mixes hold, and whether their weights add up."""

from functools import partial

from data import CASH

from ..analysis import Lab, weights
from ..study.mixes import rescaled
from . import formats
from .caution import Caution, Fix
from .phrases import holdings, money


def make_up(lab: Lab, mix: str) -> str:
    return f"{mix} is {holdings(weights.shares(lab)[mix])}."


def totals(lab: Lab, *, in_money: bool) -> str:
    sums = (
        f"{mix} {money(lab, total * lab.study.value) if in_money else formats.share(total)}"
        for mix, total in weights.totals(lab).items()
    )
    return f"Totals: {', '.join(sums)}."


def uneven_totals(lab: Lab) -> list[Caution]:
    found = []
    for mix, total in weights.totals(lab).items():
        if weights.is_whole(total):
            continue
        text = f"The {mix} mix adds up to {formats.share(total)}, not 100%."
        if weights.is_usable(total):
            fix = Fix(f"Rescale {mix} to 100%", partial(rescaled, name=mix, total=total))
            found.append(Caution(f"{text} Its figures treat each weight as a share of that total.", fix))
        else:
            found.append(Caution(f"{text} It has no figures."))
    return found


def two_kinds_of_cash(lab: Lab) -> str:
    namesakes = [asset for asset in lab.study.assets if asset.upper() == CASH]
    if not namesakes or CASH in namesakes:
        return ""
    return f"{namesakes[0]} is a series in the data; {CASH} earns the sidebar's risk-free rate."
