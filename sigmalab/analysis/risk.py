"""Where does a mix's risk come from, and what moves together?"""

from dataclasses import replace

import pandas as pd

from core.covariance import PairWorking, pair_working
from core.portfolio import RiskSources, risk_sources
from data import CASH, InputError

from . import markets, outlook, record
from .lab import Lab, readable, remembered


@remembered
def sources(lab: Lab, mix: str) -> RiskSources:
    """The mix's annual σ taken apart, the largest share of risk first."""
    found = risk_sources(record.shares_of(lab, mix), record.covariance(lab) * record.pace(lab))
    return replace(found, table=found.table.sort_values(["risk_share", "weight"], ascending=False))


def money_and_risk(lab: Lab, mix: str) -> pd.DataFrame:
    """Share of money against share of risk, for the holdings with the most risk."""
    return sources(lab, mix).table.head(record.MOST_CHARTED)[["weight", "risk_share"]]


@remembered
def _slopes(lab: Lab) -> pd.DataFrame:
    """A row per market, and a column per series of the outlook. Cash has no exposure."""
    found = pd.DataFrame({name: exposure.slopes for name, exposure in outlook.exposures(lab).items()})
    return found.reindex(
        markets.long_run(lab).markets.columns, columns=outlook.past(lab).returns.columns, fill_value=0.0
    )


@remembered
def by_market(lab: Lab, mix: str) -> pd.Series:
    """Each source's share of the mix's variance over the long run, the largest first."""
    behind, held = outlook.past(lab), record.shares_of(lab, mix)
    if behind.grounds in ("undated", "own history"):
        raise InputError("This data could not be tied to the markets, so its risk cannot be traced to them.")
    returns, slopes = outlook.beside_markets(lab), _slopes(lab)
    spread = held.reindex(returns.columns, fill_value=0.0).to_numpy()
    shares = markets.long_run(lab).sources(returns @ spread, slopes @ spread, markets.SOURCE_OF)
    if shares.hasnans:
        raise InputError(f"The {mix} mix has too little risk, or too few months, to trace it to markets.")
    return shares.sort_values(ascending=False)


def correlated_assets(lab: Lab) -> list[str]:
    assets = [asset for asset in record.choices(lab, record.covariance(lab)) if asset != CASH]
    if len(assets) < 2:
        raise InputError("A correlation needs two assets with returns on the same dates. Add one in the sidebar.")
    return assets


@readable()
def pair(lab: Lab, first: str, second: str) -> PairWorking:
    return pair_working(record.shared(lab)[[first, second]])
