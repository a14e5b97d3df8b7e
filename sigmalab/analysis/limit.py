"""Can the risk be borne, and if not, what is the nearest mix that can?"""

from dataclasses import dataclass

import pandas as pd

from core.portfolio.covariance import sample_covariance
from core.portfolio.limit import RiskLimit, nearest_within
from core.statistics import annual_sigma
from data import CASH

from ..study.model import PROPOSED
from . import basis, figures, outlook, proposals, record
from .basis import means, window
from .lab import Lab, remembered

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Offer:
    """The nearest mix to the first that is within the limit. `weights`, by holding, is None if there is none."""

    weights: pd.Series | None
    needs_cash: bool = False
    moved: float = 0.0  # the share of the money that changes hands


def risk_of(lab: Lab, mix: str, limit: RiskLimit) -> tuple[float, bool]:
    """A mix's risk in the limit's terms, and whether it is inside."""
    risk = figures.sigma(lab, mix) if limit.kind == "sigma" else -outlook.bad_year(lab, mix)
    return risk, risk <= limit.amount + _ROUNDING


def risks(lab: Lab, limit: RiskLimit) -> dict[str, tuple[float, bool]]:
    return {mix: risk_of(lab, mix, limit) for mix in basis.with_records(lab)}


@remembered
def nearest_offer(lab: Lab, limit: RiskLimit) -> Offer:
    """Among the assets that have the first mix's dates. It is judged by the figures that it would have as a mix."""
    current, assumed = record.shares(lab)[lab.study.first], lab.study.assumptions
    assets = basis.records.assets_beside(lab, (lab.study.first,))
    all_of_them = pd.Series(1.0, [*proposals.choosable(lab, assets.returns.columns), CASH])
    fee = lab.study.fee_of(lab.study.proposal or PROPOSED)
    steering = assets if limit.kind == "sigma" else basis.outlook_of(lab, all_of_them)
    expected = means.with_typed(lab, means.usual_means(lab, all_of_them)) / steering.pace
    covariance = sample_covariance(steering.returns[all_of_them.index])

    def risk_at(proposed: pd.Series) -> float:
        held = proposed[proposed > 0]
        if limit.kind == "loss":
            return -outlook.bad_year_at(lab, basis.outlook_of(lab, held), held, fee)
        behind = basis.record_of(lab, held)
        return float(annual_sigma(behind.at_weights(held).std(), behind.pace))

    caps = {asset: 1.0 if asset == CASH else assumed.cap for asset in expected.index}
    if limit.kind == "sigma":  # more of a smoothed price would lower the σ that is seen, and not the risk
        caps |= {name: min(max(current.get(name, 0.0), 0.0), caps[name]) for name in window.smoothed(lab, caps)}
    risky = expected.drop(CASH)
    needs_cash_anyway = CASH in current or assumed.cap * len(risky) < 1
    for choices in [expected] if needs_cash_anyway else [risky, expected]:
        nearest = nearest_within(limit, current, choices, covariance, steering.rows_a_year, caps, risk_at)
        if nearest is not None:
            moved = nearest.sub(current, fill_value=0.0).abs().sum() / 2
            return Offer(proposals.as_holdings(lab, nearest), CASH not in current and CASH in choices, moved)
    return Offer(None)
