"""Where does a mix's risk come from, and what moves together?"""

from dataclasses import replace

import pandas as pd

from core.calendars import compounded_onto
from core.portfolio.covariance import PairWorking, pair_working
from core.portfolio.risk import RiskSources, risk_sources
from data import CASH, InputError

from . import basis, record
from .basis import market, means, weights
from .lab import Lab, readable, remembered


@remembered
def sources(lab: Lab, mix: str) -> RiskSources:
    """The mix's annual σ taken apart, the largest share of risk first."""
    found = risk_sources(weights.shares_of(lab, mix), record.mix_covariance(lab, mix) * record.of(lab, mix).pace)
    return replace(found, table=found.table.sort_values(["risk_share", "weight"], ascending=False))


def money_and_risk(lab: Lab, mix: str) -> pd.DataFrame:
    """Share of money against share of risk, for the holdings with the most risk."""
    return sources(lab, mix).table.head(record.MOST_CHARTED)[["weight", "risk_share"]]


@remembered
def by_market(lab: Lab, mix: str) -> pd.Series:
    """Each source's share of the mix's variance over the long run, the largest first."""
    held, behind = weights.shares_of(lab, mix), basis.outlook(lab, mix)
    if not behind.is_tied:
        raise InputError("This data could not be tied to the markets, so its risk cannot be traced to them.")
    long_run, exposures = market.of(lab).long_run, means.exposures(lab, tuple(sorted(held.index)))
    returns = compounded_onto(behind.returns, long_run.markets.index)[held.index] @ held
    exposed = [weight * exposures[name].slopes.to_numpy() for name, weight in held.items() if name in exposures]
    slopes = pd.Series(sum(exposed), long_run.markets.columns, dtype=float)  # cash has none
    shares = long_run.sources(returns, slopes, market.SOURCE_OF)
    if shares.hasnans:
        raise InputError(f"The {mix} mix has too little risk, or too few months, to trace it to markets.")
    return shares.sort_values(ascending=False)


def correlated_assets(lab: Lab) -> list[str]:
    assets = [asset for asset in record.covariance(lab) if asset != CASH]
    if len(assets) < 2:
        raise InputError("A correlation needs two assets with returns on the same dates. Add one in the sidebar.")
    return assets


@readable()
def pair(lab: Lab, first: str, second: str) -> PairWorking:
    return pair_working(record.assets(lab).returns[[first, second]])
