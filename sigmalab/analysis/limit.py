"""Can the risk be borne, and if not, what is the nearest mix that can?"""

from dataclasses import dataclass

import pandas as pd

import core
from core.portfolio.covariance import sample_covariance
from core.portfolio.limit import RiskLimit, nearest_within
from core.statistics import annual_sigma
from data import CASH

from . import figures, outlook, record, window
from .lab import Lab, remembered

_ROUNDING = 1e-9
ODDS = (5, 10, 20, 50)  # one year in so many


@dataclass(frozen=True)
class Offer:
    """The nearest mix to the first that is within the limit. `weights` is None if there is none."""

    weights: pd.Series | None
    needs_cash: bool = False
    moved: float = 0.0  # the share of the money that changes hands


def risks(lab: Lab, limit: RiskLimit) -> dict[str, tuple[float, bool]]:
    """Each mix's risk in the limit's terms, and whether it is inside."""
    table = figures.of_mixes(lab)
    found = table["sigma_annual"] if limit.kind == "sigma" else -table["bad_year"]
    return {str(mix): (risk, risk <= limit.amount + _ROUNDING) for mix, risk in found.items()}


def poor_years(lab: Lab) -> pd.DataFrame:
    """A column per mix: the return that one year in each of `ODDS` falls below."""
    levels = tuple(1 / years for years in ODDS)
    return pd.DataFrame({mix: outlook.year_outcomes(lab, mix, levels) for mix in record.mixes(lab)}).set_axis(ODDS)


@remembered
def nearest_offer(lab: Lab, limit: RiskLimit) -> Offer:
    """It is judged on the first mix's dates and by the figures that the verdict on it will use."""
    current, assumed = record.shares(lab)[lab.study.first], lab.study.assumptions
    shared = record.universe(lab, current.index, estimating=assumed.estimate)
    behind = outlook.past_of(lab, tuple(sorted(current.index)), estimating=assumed.estimate)
    expected = outlook.means_of(lab, behind)
    names = record.choices(lab, (name for name in shared if name in behind.returns))
    returns = (shared if limit.kind == "sigma" else behind.returns)[names]
    periods = window.pace(lab, shared.index) if limit.kind == "sigma" else behind.periods
    means = returns.mean() if behind.grounds == "undated" else expected[names] / periods
    covariance = sample_covariance(returns)

    def risk_of(held: pd.Series) -> float:
        if limit.kind == "sigma":
            return float(annual_sigma(core.portfolio_sigma(held, covariance), periods))
        return -outlook.bad_year_of(lab, outlook.blend(behind, expected, held), behind)

    caps = {asset: 1.0 if asset == CASH else assumed.cap for asset in names}
    risky = means.drop(CASH, errors="ignore")
    needs_cash_anyway = CASH in current or assumed.cap * len(risky) < 1
    for choices in [means] if needs_cash_anyway else [risky, means]:
        found = nearest_within(limit, current, choices, covariance, max(round(periods), 1), caps, risk_of)
        if found is not None:
            moved = found.sub(current, fill_value=0.0).abs().sum() / 2
            return Offer(found[found > 0], CASH not in current and CASH in choices, moved)
    return Offer(None)
