"""Where does a mix's risk come from, and what moves together?"""

from dataclasses import replace

import pandas as pd

from core.covariance import PairWorking, pair_working
from core.portfolio import RiskSources, risk_sources
from data import CASH, InputError

from . import record, weights
from .lab import Lab, readable, remembered


@remembered
def sources(lab: Lab, mix: str) -> RiskSources:
    """The mix's annual σ taken apart, the largest share of risk first."""
    found = risk_sources(weights.shares(lab)[mix], record.covariance(lab) * lab.study.frequency)
    return replace(found, table=found.table.sort_values(["risk_share", "weight"], ascending=False))


def money_and_risk(lab: Lab, mix: str) -> pd.DataFrame:
    """Share of money against share of risk, for the holdings with the most risk."""
    return sources(lab, mix).table.head(record.MOST_CHARTED)[["weight", "risk_share"]]


def correlated_assets(lab: Lab) -> list[str]:
    assets = [asset for asset in record.covariance(lab).index if asset != CASH]
    if len(assets) < 2:
        raise InputError("A correlation needs two assets with returns on the same dates. Add one in the sidebar.")
    return assets


@readable()
def pair(lab: Lab, first: str, second: str) -> PairWorking:
    return pair_working(record.shared(lab)[[first, second]])
