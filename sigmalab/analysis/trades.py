"""What would have to be bought and sold?"""

import pandas as pd

from core import portfolio
from data import CASH

from . import record, weights
from .lab import Lab, remembered


@remembered
def trades(lab: Lab) -> pd.DataFrame:
    """Money: current, proposed and trade. Empty until there is a proposal that differs."""
    shares, first = weights.shares(lab), lab.study.first
    return portfolio.trades(shares[first], shares[record.proposal(lab) or first], lab.study.value)


def orders(lab: Lab) -> int:
    return len(trades(lab).drop(CASH, errors="ignore"))


def moved(lab: Lab) -> float:
    """The money that changes hands."""
    return float(trades(lab)["trade"].clip(lower=0).sum())
