"""What else could be held? Suggested mixes and the frontier."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

import core
from core.checks import NOISE
from core.portfolio import optimise
from core.portfolio.covariance import ledoit_wolf, sigmas_of, with_sigmas
from data import CASH, InputError

from ..study import account
from ..study.holdings import too_calm
from ..study.sources import is_placeholder
from . import basis, figures, outlook, record, trades
from .basis import means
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
    """Each asset's mean and σ a year on the mixes' dates, and the mean that is assumed unless one is typed.

    For a holding, that is the one that it has in the first mix to hold it.
    """
    assets = record.assets(lab)
    usual = [means.usual_means(lab, record.shares(lab)[mix]) for mix in record.own_mixes(lab)]
    usual.append(means.usual_means_beside(lab, assets, basis.outlook(lab, lab.study.first)))
    table = pd.DataFrame({"mean": assets.returns.mean() * assets.pace})
    table["sigma"] = sigmas_of(record.covariance(lab) * assets.pace)
    return pd.concat(usual).groupby(level=0, sort=False).first().to_frame("usual").join(table)


def _symbols(lab: Lab) -> list[str]:
    """Those with a row in the first mix or the proposal."""
    mixes = filter(None, [lab.study.first, lab.study.proposal])
    return list(dict.fromkeys(symbol for mix in mixes for symbol in lab.study.weights(mix)))


def choosable(lab: Lab, names: Iterable[str]) -> list[str]:
    """Those of these series, cash apart, that are held, proposed, in a file of the user's, or a sample's own."""
    study = lab.study
    asked = {study.holding(symbol).series for symbol in _symbols(lab)}
    if not study.source.sample or is_placeholder(study, study.mixes[0]):
        asked |= set(study.assets).difference(study.history.details)
    return [name for name in names if name in asked and name not in (CASH, account.SERIES)]


def as_holdings(lab: Lab, weights: pd.Series) -> pd.Series:
    """Weights by series as weights by holding. A stand-in only lends its returns.

    A holding that its stand-in makes look too calm is never added to: the stand-in itself is bought instead.
    """
    study, now = lab.study, trades.held(lab, lab.study.first).clip(lower=0)
    shares: dict[str, float] = {}
    for series, weight in weights[weights != 0].items():
        behind = [symbol for symbol in _symbols(lab) if study.holding(symbol).series == series]
        flattered = now.filter([symbol for symbol in behind if too_calm(study.holding(symbol))])
        kept = flattered * min(weight / (now.filter(behind).sum() or 1.0), 1.0)
        fair = [symbol for symbol in behind if not too_calm(study.holding(symbol))] or [series]
        sizes = now.reindex(fair, fill_value=0.0) if now.filter(fair).sum() else pd.Series(1.0, fair[:1])
        shares |= {**kept, **(sizes / sizes.sum() * (weight - kept.sum()))}
    return pd.Series({symbol: share for symbol, share in shares.items() if abs(share) > NOISE})


@remembered
def candidates(lab: Lab) -> list[str]:
    """What may be chosen, cash apart."""
    assets = choosable(lab, record.assets(lab).returns.columns)
    if not assets:
        raise InputError("No asset has returns on all of these dates, so there is nothing to choose from.")
    return assets


def is_crowded(lab: Lab) -> bool:
    """With no more periods than assets, some blend looks riskless by luck alone."""
    return len(record.assets(lab).dates) <= len(candidates(lab))


@remembered
def expected(lab: Lab) -> Expected:
    assets, typed = candidates(lab), lab.study.assumptions
    covariance, shrinkage = (
        ledoit_wolf(record.assets(lab).returns) if is_crowded(lab) else (record.covariance(lab), 0.0)
    )
    covariance = basis.outlooks.unsmoothed_covariance(lab, record.assets(lab), covariance) * record.assets(lab).pace
    own = {asset: sigma for asset, sigma in typed.expected_sigmas.items() if asset in assets}
    if own:
        covariance = with_sigmas(covariance, own)
    return Expected(assets, means.with_typed(lab, past(lab)["usual"]), covariance, shrinkage)


@readable()
def suggestion(lab: Lab, key: str) -> pd.Series:
    """By holding. `key` is equal, calmest, parity, sharpe or same return."""
    return as_holdings(lab, _by_series(lab, key))


def _by_series(lab: Lab, key: str) -> pd.Series:
    given, cap = expected(lab), lab.study.assumptions.cap
    risky = given.covariance.loc[given.assets, given.assets]
    if key in _BY_RISK_ALONE:
        return _BY_RISK_ALONE[key](risky, cap)
    if key == "sharpe":
        return optimise.highest_sharpe(given.means[given.assets], risky, given.means[CASH], cap)
    current = record.shares(lab)[lab.study.first]
    choices = given.means[[*given.assets, CASH] if CASH in current else given.assets]
    target = given.means[current.index] @ current
    return optimise.least_risk_for(target, choices, given.covariance, dict.fromkeys(given.assets, cap))


@remembered
def frontier(lab: Lab) -> core.Frontier:
    given = expected(lab)
    return core.efficient_frontier(given.means[given.assets], given.covariance, cap=lab.study.assumptions.cap)


def points(lab: Lab) -> pd.DataFrame:
    """The comparable mixes and the leading assets, on the same footing as the frontier."""
    given, spots = expected(lab), figures.points(lab).copy()
    for name in spots.index:
        held = record.shares(lab).get(name, pd.Series({name: 1.0}))
        if held.index.isin(given.covariance.index).all():
            spots.loc[name, "sigma"] = core.portfolio_sigma(held, given.covariance)
            spots.loc[name, "mean"] = given.means[held.index] @ held
        else:  # a benchmark of classes that no mix holds
            spots.loc[name, "mean"] = outlook.expected_return(lab, name)
    return spots
