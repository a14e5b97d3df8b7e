"""The orders that lead from the mix held now to the proposal."""

from data import CASH

from ..analysis import Lab, trades
from . import formats
from .phrases import money


def action(holding: str, amount: float) -> str:
    more, less = ("Add", "Use") if holding == CASH else ("Buy", "Sell")
    return more if amount > 0 else less


def summary(lab: Lab) -> str:
    return (
        f"Going from {lab.study.first} to {lab.study.proposal} takes {formats.count(trades.orders(lab), 'trade')} "
        f"and moves {money(lab, trades.moved(lab))}. Taxes and trading costs are not included."
    )
