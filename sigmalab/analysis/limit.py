"""Can the risk be borne, and if not, what is the nearest mix that can?"""

from dataclasses import dataclass

import pandas as pd

from core.covariance import sample_covariance
from core.tolerance import RiskLimit, nearest_within
from data import CASH

from . import figures, weights, window
from .lab import Lab, remembered


@dataclass(frozen=True)
class Offer:
    """The nearest mix to the first that is within the limit. `weights` is None if there is none."""

    weights: pd.Series | None
    needs_cash: bool = False
    moved: float = 0.0  # the share of the money that changes hands


def risks(lab: Lab, limit: RiskLimit) -> dict[str, tuple[float, bool]]:
    """Each mix's risk in the limit's terms, and whether it is inside."""
    rows = figures.of_mixes(lab).iterrows()
    moments = {mix: (row["mean"], row["sigma"], lab.study.frequency) for mix, row in rows}
    return {mix: (limit.risk(*given), limit.allows(*given)) for mix, given in moments.items()}


@remembered
def nearest_offer(lab: Lab, limit: RiskLimit) -> Offer:
    """It uses the first mix's own dates and history's figures, which are what the verdict on it will use."""
    current, cap = weights.shares(lab)[lab.study.first], lab.study.assumptions.cap
    shared = window.universe(lab, list(current.index))
    means, covariance = shared.mean(), sample_covariance(shared)
    caps = {asset: 1.0 if asset == CASH else cap for asset in shared.columns}
    risky = means.drop(CASH, errors="ignore")
    needs_cash_anyway = CASH in current or cap * len(risky) < 1
    for choices in [means] if needs_cash_anyway else [risky, means]:
        found = nearest_within(limit, current, choices, covariance, lab.study.frequency, caps)
        if found is not None:
            moved = found.sub(current, fill_value=0.0).abs().sum() / 2
            return Offer(found[found > 0], CASH not in current and CASH in choices, moved)
    return Offer(None)
