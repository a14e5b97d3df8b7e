"""The average a year that the outlook assumes for each series."""

from collections.abc import Mapping

import pandas as pd

from core.estimation.expected_returns import Exposure, unrelated_mean

from ..lab import Lab, remembered
from . import filling, market, window
from .model import Basis, Names
from .outlooks import outlook_of
from .records import names_of, own_record


@remembered
def exposures(lab: Lab, held: Names) -> dict[str, Exposure]:
    """Of each of a mix's series, over its estimated years too. One that collapsed has none left."""
    months, facts, exposed = filling.by_month(lab, held), window.facts(lab), {}
    for name, returns in months.whole.returns.items():
        estimate = months.estimates.get(name)
        if estimate is None and name in facts:
            exposed[name] = facts[name].exposure
        elif not (estimate and estimate.has_collapsed):
            exposed[name] = market.of(lab).long_run.exposure(returns, months.real.returns[name])
    return {name: exposure for name, exposure in exposed.items() if exposure}


def usual_means(lab: Lab, held: pd.Series) -> pd.Series:
    """For the series of these weights, before anything that the user typed."""
    behind = outlook_of(lab, held)
    if lab.study.assumptions.means == "history" or behind.grounds == "undated":
        return _past_means(own_record(lab, held))
    return _long_run_means(lab, behind, exposures(lab, names_of(held)) if behind.is_tied else {})


def usual_means_beside(lab: Lab, assets: Basis, first: Basis) -> pd.Series:
    """For assets that no mix holds, from their real returns. `first` is the first mix's outlook."""
    if lab.study.assumptions.means == "history" or first.grounds == "undated":
        return _past_means(assets)
    if not first.is_tied:
        return _long_run_means(lab, assets, {})
    exposed = {name: facts.exposure for name, facts in window.facts(lab).items() if facts.exposure}
    means = _long_run_means(lab, assets, exposed)
    means[window.having_role(lab, "cash", means.index)] = market.cash(lab, first.dates, first.pace).mean() * first.pace
    return means


def _past_means(basis: Basis) -> pd.Series:
    return pd.Series(basis.returns.to_numpy().mean(axis=0) * basis.pace, basis.returns.columns)


def _long_run_means(lab: Lab, basis: Basis, exposed: Mapping[str, Exposure]) -> pd.Series:
    cash = window.having_role(lab, "cash", basis.returns)

    def usual(name: str, past: float) -> float:
        if name in cash:
            return past
        if name in basis.estimates and basis.estimates[name].has_collapsed:
            return min(past, 0.0)
        return exposed[name].mean if name in exposed else unrelated_mean(basis.returns[name], basis.rows_a_year)

    return pd.Series({name: usual(name, past) for name, past in _past_means(basis).items()})


def with_typed(lab: Lab, usual: pd.Series) -> pd.Series:
    typed = lab.study.assumptions.expected_means
    return pd.Series([typed.get(name, mean) for name, mean in usual.items()], usual.index, dtype=float)
