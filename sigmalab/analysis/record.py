"""What happened to the mixes: their returns, on the dates that all of them are measured on."""

import math
from collections.abc import Iterable

import pandas as pd

import core
from core.covariance import sample_covariance
from core.statistics import drawdown, growth
from data import InputError

from . import weights, window
from .lab import Lab, remembered

MOST_CHARTED = 12


@remembered
def shared(lab: Lab) -> pd.DataFrame:
    """What is held, and every other asset that has a return on all of those dates."""
    return window.universe(lab, weights.held(lab))


@remembered
def covariance(lab: Lab) -> pd.DataFrame:
    """Per period."""
    return sample_covariance(shared(lab))


@remembered
def _held_returns(lab: Lab) -> pd.DataFrame:
    """Apart from `shared`, so that a new rate for cash that nobody holds leaves the slow results standing."""
    return shared(lab)[weights.held(lab)]


@remembered
def targets(lab: Lab) -> pd.DataFrame:
    """Each mix's returns if always at its target weights. Their σ is √(wᵀΣw)."""
    return pd.DataFrame({mix: shared(lab)[held.index] @ held for mix, held in weights.shares(lab).items()})


@remembered
def histories(lab: Lab) -> pd.DataFrame:
    """Each mix's returns as lived: drifting between rebalancings, after the fee."""
    study, returns = lab.study, _held_returns(lab)
    return pd.DataFrame(
        {
            mix: core.portfolio_returns(returns, held, study.rebalance, fee=study.fee, periods_per_year=study.frequency)
            for mix, held in weights.shares(lab).items()
        }
    )


@remembered
def mixes(lab: Lab) -> list[str]:
    """The mixes that have figures, the one held now first; empty if that one has none."""
    try:
        return list(targets(lab))
    except InputError:
        return []


def proposal(lab: Lab) -> str | None:
    """The mix that trades lead to, if it has figures."""
    return lab.study.proposal if lab.study.proposal in mixes(lab) else None


@remembered
def series(lab: Lab, name: str) -> pd.Series:
    """The returns behind a mix's or an asset's σ."""
    return (targets if name in lab.study.mix_names else window.returns)(lab)[name].dropna()


def lived(lab: Lab, name: str) -> pd.Series:
    """The returns behind its growth and drawdown."""
    return (histories if name in mixes(lab) else window.returns)(lab)[name].dropna()


def leading(lab: Lab, among: Iterable[str], most: int = MOST_CHARTED) -> list[str]:
    """The few assets that matter: the largest holdings, then the rest in the data's order."""
    names = dict.fromkeys(among)
    held = [name for name in weights.held(lab) if name in names] if mixes(lab) else []
    return list(dict.fromkeys([*held, *names]))[:most]


def values(lab: Lab, names: list[str]) -> pd.DataFrame:
    """What the portfolio value would have grown to."""
    grown = pd.DataFrame({name: growth(lived(lab, name), lab.study.value) for name in names}).sort_index()
    started = window.from_start(lab, grown, lab.study.value)
    # An asset that starts later begins at its own first return.
    started.iloc[0] = started.iloc[0].where(grown.iloc[0].notna(), math.nan)
    return started


def drawdowns(lab: Lab, names: list[str]) -> pd.DataFrame:
    return pd.DataFrame({name: drawdown(lived(lab, name)) for name in names}).sort_index()
