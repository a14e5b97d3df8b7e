"""What if markets jump, or turn rougher? The mixes under the user's own scenarios."""

from itertools import product

import pandas as pd

import core
from core.checks import NOISE
from core.portfolio.covariance import sample_covariance, stressed
from core.statistics import annual_sigma
from data import CASH

from ..study.assumptions import Scenario
from . import markets, outlook, record
from .lab import Lab, remembered

# What a shock may name whatever the tickers are, and the reference's series for it.
MARKETS = {
    "Stocks (market)": "US stocks",
    "Treasuries (market)": "US Treasuries",
    "High-yield bonds (market)": "High-yield bonds",
    "Commodities (market)": "Commodities",
    "Gold (market)": "Precious metals",
}
_FEWEST_BESIDE_MARKETS = 20
_PULLS, _MULTIPLES = (0.0, 0.25, 0.5, 0.75, 1.0), (1.0, 1.5, 2.0, 2.5, 3.0)


@remembered
def _moving_together(lab: Lab) -> pd.DataFrame:
    """The covariance over the outlook's history, with the markets' if it can be laid beside them."""
    behind = outlook.past(lab)
    returns = behind.returns
    if behind.grounds in ("markets", "actual dates"):
        known = {name: markets.predictors(lab)[series] for name, series in MARKETS.items() if name not in returns}
        beside = pd.concat([pd.DataFrame(known), outlook.beside_markets(lab)], axis=1, sort=True).dropna()
        returns = beside if len(beside) >= _FEWEST_BESIDE_MARKETS else returns
    # Interest drifts over the years, but no sudden move changes what cash is worth.
    return sample_covariance(returns if CASH in lab.study.assets else returns.assign(**{CASH: 0.0}))


def movable(lab: Lab) -> list[str]:
    """What a shock may be put on: the markets, then the assets with the largest holdings first."""
    names = _moving_together(lab).index
    assets = record.choices(lab, names)
    return [
        *(name for name in MARKETS if name in names and name not in assets),
        *record.leading(lab, assets, len(assets)),
    ]


def applied_shocks(lab: Lab, scenario: Scenario) -> dict[str, float]:
    return {asset: move for asset, move in scenario.shocks.items() if asset in _moving_together(lab)}


def moves(lab: Lab, scenario: Scenario) -> pd.Series:
    """Every market's and asset's move. With no shock on any of them, nothing moves."""
    shocks, covariance = applied_shocks(lab, scenario), _moving_together(lab)
    return core.propagate_shock(shocks, covariance) if shocks else pd.Series(0.0, covariance.index)


def _sigma(lab: Lab, mix: str, volatility: float = 1.0, correlation: float = 0.0) -> float:
    held = record.shares(lab)[mix]
    return core.portfolio_sigma(
        held, stressed(record.covariance(lab).loc[held.index, held.index], volatility, correlation)
    )


def _bad_year(lab: Lab, mix: str, sigma: float, usual: float) -> float:
    """With the outlook's swings widened as σ is, from the `usual`."""
    returns = outlook.series(lab, mix)
    widened = returns.mean() + (returns - returns.mean()) * (sigma / usual if usual > NOISE else 1.0)
    return outlook.bad_year_of(lab, widened, outlook.past(lab))


@remembered
def outcome(lab: Lab, scenario: Scenario) -> pd.DataFrame:
    """A row per mix: the shock's return, and sigma_annual and bad_year under the stress."""
    moved, rows = moves(lab, scenario), {}
    for mix, held in record.shares(lab).items():
        sigma = _sigma(lab, mix, scenario.volatility, scenario.correlation)
        rows[mix] = {
            "shock": moved[held.index] @ held,
            "sigma_annual": annual_sigma(sigma, record.pace(lab)),
            "bad_year": _bad_year(lab, mix, sigma, _sigma(lab, mix)),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def calmed(lab: Lab, correlation: float) -> list[str]:
    """The mixes that higher correlations make calmer, since their short holdings then offset the long ones."""
    short = [mix for mix, held in record.shares(lab).items() if held.min() < 0]
    return [mix for mix in short if _sigma(lab, mix, 1.0, correlation) < _sigma(lab, mix) - NOISE]


@remembered
def stress_cells(lab: Lab, mix: str) -> pd.DataFrame:
    """σ a year and the bad year, over a grid of multiples of every σ and of pulls on the correlations."""
    usual, rows = _sigma(lab, mix), []
    for correlation, volatility in product(_PULLS, _MULTIPLES):
        sigma = volatility * _sigma(lab, mix, 1.0, correlation)
        yearly = annual_sigma(sigma, record.pace(lab))
        rows.append((volatility, correlation, sigma, yearly, _bad_year(lab, mix, sigma, usual)))
    return pd.DataFrame(rows, columns=["volatility", "correlation", "sigma", "sigma_annual", "bad_year"])
