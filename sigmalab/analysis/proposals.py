"""What else could be held? Suggested mixes and the frontier."""

from dataclasses import dataclass

import pandas as pd

import core
from core.portfolio import optimise
from core.portfolio.covariance import ledoit_wolf, sigmas_of, with_sigmas
from data import CASH, InputError

from . import outlook, record
from .lab import Lab, readable, remembered

_BY_RISK_ALONE = {"equal": optimise.equal_weight, "calmest": optimise.minimum_sigma, "parity": optimise.equal_risk}


@dataclass(frozen=True)
class Expected:
    """Per year: the outlook's means and the record's covariance, except where the user has typed their own."""

    assets: list[str]
    means: pd.Series
    covariance: pd.DataFrame
    shrinkage: float


@remembered
def past(lab: Lab) -> pd.DataFrame:
    """Each asset's mean and σ a year on the mixes' dates, and the mean that is assumed unless one is typed."""
    periods = record.pace(lab)
    means = record.shared(lab).mean() * periods
    usual = outlook.usual_means(lab, outlook.past(lab)).reindex(means.index).fillna(means)
    return pd.DataFrame({"mean": means, "usual": usual, "sigma": sigmas_of(record.covariance(lab) * periods)})


@remembered
def candidates(lab: Lab) -> list[str]:
    """What may be chosen, cash apart."""
    assets = [asset for asset in record.choices(lab, record.shared(lab)) if asset != CASH]
    if not assets:
        raise InputError("No asset has returns on all of these dates, so there is nothing to choose from.")
    return assets


def is_crowded(lab: Lab) -> bool:
    """With no more periods than assets, some blend looks riskless by luck alone."""
    return len(record.dates(lab)) <= len(candidates(lab))


@remembered
def expected(lab: Lab) -> Expected:
    assets, typed = candidates(lab), lab.study.assumptions
    covariance, shrinkage = ledoit_wolf(record.shared(lab)) if is_crowded(lab) else (record.covariance(lab), 0.0)
    covariance = covariance * record.pace(lab)
    if own := {asset: sigma for asset, sigma in typed.expected_sigmas.items() if asset in assets}:
        covariance = with_sigmas(covariance, own)
    return Expected(assets, outlook.with_typed(lab, past(lab)["usual"]), covariance, shrinkage)


@readable()
def suggestion(lab: Lab, key: str) -> pd.Series:
    """`key` is equal, calmest, parity, sharpe or same return."""
    given, cap = expected(lab), lab.study.assumptions.cap
    risky = given.covariance.loc[given.assets, given.assets]
    if key in _BY_RISK_ALONE:
        return _BY_RISK_ALONE[key](risky, cap)
    if key == "sharpe":
        return optimise.highest_sharpe(given.means[given.assets], risky, given.means[CASH], cap)
    current = record.shares(lab)[lab.study.first]
    means = given.means[[*given.assets, CASH] if CASH in current else given.assets]
    target = given.means[current.index] @ current
    return optimise.least_risk_for(target, means, given.covariance, dict.fromkeys(given.assets, cap))


@remembered
def frontier(lab: Lab) -> core.Frontier:
    given = expected(lab)
    return core.efficient_frontier(given.means[given.assets], given.covariance, cap=lab.study.assumptions.cap)


def points(lab: Lab) -> pd.DataFrame:
    """The mixes and leading assets, on the same footing as the frontier."""
    given = expected(lab)
    mixes = {
        mix: (core.portfolio_sigma(held, given.covariance), given.means[held.index] @ held)
        for mix, held in record.shares(lab).items()
    }
    sigmas = sigmas_of(given.covariance)
    assets = {asset: (sigmas[asset], given.means[asset]) for asset in record.leading(lab, given.assets)}
    spots = pd.DataFrame(mixes | assets, ["sigma", "mean"]).T
    return spots.assign(estimated=record.partly_estimated(lab, spots.index))
