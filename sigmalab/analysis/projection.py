"""Where might the money end up? The mixes in simulated futures."""

from typing import Any

import pandas as pd

import core
from core.checks import NOISE
from core.covariance import stressed
from core.simulation import Markets, bad_years_by_model, draw_markets, end_value_shares, invest

from . import record, weights
from .lab import Lab, remembered

_FEWEST_YEARS = 10


@remembered
def _assumed(lab: Lab, mix: str) -> dict[str, Any]:
    plan, held, covariance = lab.study.projection, weights.shares(lab)[mix], record.covariance(lab)
    volatility = plan.volatility
    if plan.correlation and (usual := core.portfolio_sigma(held, covariance)) > NOISE:
        volatility *= core.portfolio_sigma(held, stressed(covariance, 1.0, plan.correlation)) / usual
    return {"mean": plan.means.get(mix), "sigma": plan.sigmas.get(mix), "volatility": volatility}


@remembered
def _markets(lab: Lab, mix: str) -> Markets:
    study = lab.study
    options = {name: getattr(study.projection, name) for name in ("years", "method", "paths", "seed", "uncertain_mean")}
    return draw_markets(record.series(lab, mix), study.frequency, fee=study.fee, **options, **_assumed(lab, mix))


@remembered
def _future(lab: Lab, mix: str) -> core.Simulation:
    plan = lab.study.projection
    money = lab.study.value, plan.cash_flow, plan.inflation, plan.goal
    return invest(_markets(lab, mix), *money, todays_money=plan.todays_money)


def futures(lab: Lab) -> dict[str, core.Simulation]:
    """The mixes have returns on the same dates and share a seed, so they ride the same draws."""
    return {mix: _future(lab, mix) for mix in record.targets(lab)}


def end_values(lab: Lab) -> pd.DataFrame:
    return end_value_shares({mix: run.final_values for mix, run in futures(lab).items()})


@remembered
def bad_years(lab: Lab, mix: str) -> pd.DataFrame:
    """A row per model. Columns 20 and 100: the return that 1 year in so many falls below."""
    return bad_years_by_model(record.series(lab, mix), lab.study.frequency, **_assumed(lab, mix))


def short_history(lab: Lab) -> float | None:
    """The years of history behind the futures, if they are too few for the horizon."""
    years = _future(lab, lab.study.first).history_years
    return years if years < max(lab.study.projection.years, _FEWEST_YEARS) else None
