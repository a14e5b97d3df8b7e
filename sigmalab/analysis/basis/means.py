"""The average a year that the outlook assumes for each series: next year's, or the long run's that it fades to."""

from collections.abc import Mapping

import pandas as pd

from core.estimation.expected_returns import Exposure, most_for_a_company, unrelated_mean
from core.statistics import annual_sigma

from ..lab import Lab, remembered
from . import market, window
from .model import Basis, Names
from .outlooks import months_ahead, outlook_of
from .records import names_of, own_record
from .views import view_of

_COMPANY_LIKE_SIGMA = 0.15  # a year, for a series that no market explains


@remembered
def exposures(lab: Lab, held: Names) -> dict[str, Exposure]:
    """Of each of a mix's series, over its estimated years too. One that collapsed has none left."""
    months, facts, exposed = months_ahead(lab, held), window.facts(lab), {}
    for name, returns in months.whole.returns.items():
        estimate = months.estimates.get(name)
        if estimate is None and name in facts:
            exposed[name] = facts[name].exposure
        elif not (estimate and estimate.has_collapsed):
            exposed[name] = market.of(lab).long_run.exposure(returns, months.real.returns[name])
    return {name: exposure for name, exposure in exposed.items() if exposure}


def usual_means(lab: Lab, held: pd.Series, *, faded: bool = False) -> pd.Series:
    """For the series of these weights, before anything that the user typed. `faded` is without today's yields."""
    behind = outlook_of(lab, held)
    if lab.study.assumptions.means == "history" or behind.grounds == "undated":
        return _past_means(own_record(lab, held))
    exposed = exposures(lab, names_of(held)) if behind.is_tied else {}
    return _assumed(lab, behind, exposed, faded=faded)


def usual_means_beside(lab: Lab, assets: Basis, first: Basis) -> pd.Series:
    """For assets that no mix holds, from their real returns. `first` is the first mix's outlook."""
    if lab.study.assumptions.means == "history" or first.grounds == "undated":
        return _past_means(assets)
    exposed = {name: facts.exposure for name, facts in window.facts(lab).items() if facts.exposure and first.is_tied}
    return _assumed(lab, assets, exposed, faded=False)


def _past_means(basis: Basis) -> pd.Series:
    return pd.Series(basis.returns.to_numpy().mean(axis=0) * basis.pace, basis.returns.columns)


def _assumed(lab: Lab, basis: Basis, exposed: Mapping[str, Exposure], *, faded: bool) -> pd.Series:
    view = market.of(lab) if market.has_calendar(lab) else view_of(lab.study.market, "USD", 12)
    means = view.usual_means if faded else view.todays_means
    cash, classes = window.having_role(lab, "cash", basis.returns), window.having_role(lab, "class", basis.returns)
    earned = market.cash(lab, basis.dates, basis.periods_per_year, basis.pace).mean() * basis.pace if cash else 0.0

    def usual(name: str, past: float) -> float:
        returns = basis.returns[name]
        if name in cash:  # any spread on a loan stays
            return float(past - earned + means.cash) if market.uses_bills(lab) else past
        if name in basis.estimates and basis.estimates[name].has_collapsed:
            return min(past, 0.0)
        if name in exposed:
            return exposed[name].mean(means) if name in classes else view.long_run.holding_mean(exposed[name], means)
        own = unrelated_mean(returns, basis.rows_a_year)
        is_company = annual_sigma(returns.std(), basis.pace) >= _COMPANY_LIKE_SIGMA
        return min(own, most_for_a_company(means)) if is_company else own

    return pd.Series({name: usual(name, past) for name, past in _past_means(basis).items()})


def with_typed(lab: Lab, usual: pd.Series) -> pd.Series:
    typed = lab.study.assumptions.expected_means
    return pd.Series([typed.get(name, mean) for name, mean in usual.items()], usual.index, dtype=float)
