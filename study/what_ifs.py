"""Both mixes under the user's own shocks and rougher markets."""

import pandas as pd

import core
from core.covariance import stressed
from core.distribution import bad_year
from core.shocks import stress_grid
from core.statistics import annual_sigma

from . import words
from .analysis import Analysis
from .measures import MEASURES
from .model import Scenario
from .sentences import change


def moves(analysis: Analysis, scenario: Scenario) -> pd.Series:
    """Every asset's move. With no shock on any of them, nothing moves."""
    shocks = {asset: move for asset, move in scenario.shocks.items() if asset in analysis.covariance}
    return core.propagate_shock(shocks, analysis.covariance) if shocks else pd.Series(0.0, analysis.covariance.index)


def outcome(analysis: Analysis, scenario: Scenario) -> pd.DataFrame:
    """A row per mix: the shock's effect in money, and annual σ and the bad year in money under the stress."""
    moved, periods, value = moves(analysis, scenario), analysis.periods_per_year, analysis.study.value
    covariance = stressed(analysis.covariance, scenario.volatility, scenario.correlation)
    rows = {}
    for mix, weights in analysis.weights.items():
        sigma = core.portfolio_sigma(weights, covariance)
        rows[mix] = {
            "shock": value * (moved[weights.index] @ weights),
            "sigma_annual": annual_sigma(sigma, periods),
            "bad_year": words.rounded(value * bad_year(analysis.mix_figures.at[mix, "mean"], sigma, periods)),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def before_and_after(analysis: Analysis) -> pd.DataFrame:
    """σ and the bad year as they were and under the what-if's stress, as printed."""
    rows = {}
    for key, label in (("sigma_annual", "σ a year"), ("bad_year", "Bad year")):
        for moment, table in (
            ("as it was", analysis.mix_figures),
            ("rougher", outcome(analysis, analysis.study.what_if)),
        ):
            rows[f"{label}, {moment}"] = [MEASURES[key].text(value, analysis.look.symbol) for value in table[key]]
    return pd.DataFrame(rows, analysis.mixes).T


def describe(analysis: Analysis, scenario: Scenario) -> str:
    parts = [
        f"{asset} {words.percent(move, 0, signed=True)}" + ("" if asset in analysis.covariance else " (not applied)")
        for asset, move in scenario.shocks.items()
    ]
    if scenario.volatility != 1:
        parts.append(f"σ × {scenario.volatility:g}")
    if scenario.correlation:
        parts.append(f"correlations {words.share(scenario.correlation)} of the way to 1")
    return ", ".join(parts) or "No change"


def scenario_table(analysis: Analysis) -> pd.DataFrame:
    """A row per named scenario: Assumes, then "<mix> shock", "<mix> sigma_annual" and "<mix> bad_year"."""
    rows = {
        scenario.name: {"Assumes": describe(analysis, scenario)}
        | {f"{mix} {key}": value for (key, mix), value in outcome(analysis, scenario).unstack().items()}
        for scenario in analysis.study.scenarios
    }
    return pd.DataFrame.from_dict(rows, orient="index")


def stress_cells(analysis: Analysis, mix: str) -> pd.DataFrame:
    mean = analysis.mix_figures.at[mix, "mean"]
    grid = stress_grid(analysis.weights[mix], mean, analysis.covariance, analysis.periods_per_year)
    return grid.assign(loss=words.rounded(grid["bad_year"] * analysis.study.value))


def shocked(analysis: Analysis) -> str:
    scenario = analysis.study.what_if
    results = outcome(analysis, scenario)
    applied = any(asset in analysis.covariance for asset in scenario.shocks)
    key = "shock" if applied else "bad_year"
    parts = words.listed(f"a {change(analysis, amount)} in the {mix} mix" for mix, amount in results[key].items())
    lead = "the shock" if applied else "a bad year"
    return f"{describe(analysis, scenario)}: on {analysis.money(analysis.study.value)}, {lead} would bring {parts}."
