"""What if markets jump, or turn rougher? The mixes under the user's own scenarios."""

import pandas as pd

import core
from core.covariance import stressed
from core.distribution import bad_year
from core.shocks import stress_grid
from core.statistics import annual_sigma

from ..study.assumptions import Scenario
from . import figures, record, weights
from .lab import Lab, remembered


def applied_shocks(lab: Lab, scenario: Scenario) -> dict[str, float]:
    """Those on assets that have returns on the mixes' dates."""
    return {asset: move for asset, move in scenario.shocks.items() if asset in record.covariance(lab)}


def moves(lab: Lab, scenario: Scenario) -> pd.Series:
    """Every asset's move. With no shock on any of them, nothing moves."""
    shocks, covariance = applied_shocks(lab, scenario), record.covariance(lab)
    return core.propagate_shock(shocks, covariance) if shocks else pd.Series(0.0, covariance.index)


@remembered
def outcome(lab: Lab, scenario: Scenario) -> pd.DataFrame:
    """A row per mix: the shock's return, and sigma_annual and bad_year under the stress."""
    moved, periods = moves(lab, scenario), lab.study.frequency
    covariance = stressed(record.covariance(lab), scenario.volatility, scenario.correlation)
    rows = {}
    for mix, held in weights.shares(lab).items():
        sigma = core.portfolio_sigma(held, covariance)
        rows[mix] = {
            "shock": moved[held.index] @ held,
            "sigma_annual": annual_sigma(sigma, periods),
            "bad_year": bad_year(figures.of_mixes(lab).at[mix, "mean"], sigma, periods),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def stress_cells(lab: Lab, mix: str) -> pd.DataFrame:
    mean = figures.of_mixes(lab).at[mix, "mean"]
    return stress_grid(weights.shares(lab)[mix], mean, record.covariance(lab), lab.study.frequency)
