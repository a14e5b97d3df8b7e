"""The numbers of the first five lessons. Where there is a slider, they come for each of its stops."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

import core
from core.portfolio.covariance import PairWorking, pair_working
from core.statistics.distribution import distribution
from core.statistics.figures import Working, growth, working
from core.teaching import lessons
from data import InputError

from ..study.lessons import SLIDERS, Cells, Lessons
from ..study.samples import sample_history
from .lab import Lab, readable, remembered

A, B, WEIGHT = "Portfolio A", "Portfolio B", "Weight"
STAKE = 10_000
TRUE_SIGMA = 10.0  # in percent, of the bell curve that samples are drawn from
PERIOD_SIGMAS = {12: 0.04, 252: 0.01}
PAIR_MEANS, PAIR_SIGMAS = (0.04, 0.08), (0.1, 0.2)  # bonds, then stocks
ALIKE_SIGMA = 0.3
_SAMPLES_APART, _MOST_LENGTHS = 40, 64  # enough points for a smooth line


def typed_years(typed: Lessons) -> pd.DataFrame:
    """A row per year. A blank weight counts 1."""

    def column(cells: Cells, blank: float = math.nan) -> list[float]:
        return [blank if cell is None else cell for cell in (*cells, *[None] * typed.years)[: typed.years]]

    columns = {A: column(typed.a), B: column(typed.b), WEIGHT: column(typed.counts, 1.0)}
    return pd.DataFrame(columns, pd.RangeIndex(1, typed.years + 1, name="Year"), dtype=float)


@dataclass(frozen=True)
class Rides:
    steps: dict[str, Working]
    figures: pd.DataFrame  # core.summary, and the weighted σ
    values: pd.DataFrame  # what the stake becomes, from year 0


@remembered
def rides(lab: Lab, typed: Lessons) -> Rides:
    years = typed_years(typed)
    returns, weights = years[[A, B]], years[WEIGHT]
    if returns.count().min() < 2:
        raise InputError(f"Type at least 2 returns for {returns.count().idxmin()}.")
    steps = {name: working(column, 1) for name, column in returns.items()}
    weighted = [
        core.weighted_sigma(column, weights) if weights[column.notna()].any() else math.nan
        for _, column in returns.items()
    ]
    values = pd.DataFrame({name: growth(column, STAKE) for name, column in returns.items()})
    values.loc[0] = STAKE
    return Rides(steps, core.summary(returns, 1).assign(weighted=weighted), values.sort_index())


@readable()
def correlation(years: pd.DataFrame) -> PairWorking:
    return pair_working(years[[A, B]].dropna())


def variance_estimates(draw: int) -> dict[float, pd.DataFrame]:
    every = slice(_SAMPLES_APART - 1, None, _SAMPLES_APART)
    return {n: lessons.variance_estimates(int(n), TRUE_SIGMA, draw).iloc[every] for n in SLIDERS["size"].stops}


def sigma_over_time(periods: int) -> dict[float, pd.DataFrame]:
    kept = np.unique(np.geomspace(1, periods, _MOST_LENGTHS).round().astype(int))
    sigma = PERIOD_SIGMAS[periods]
    return {echo: lessons.sigma_over_time(sigma, periods, echo).loc[kept] for echo in SLIDERS["echo"].stops}


def pair_curves() -> dict[float, pd.DataFrame]:
    return {rho: lessons.two_asset_curve(PAIR_MEANS, PAIR_SIGMAS, rho) for rho in SLIDERS["rho"].stops}


def diversification() -> dict[float, tuple[pd.Series, float]]:
    return {rho: lessons.diversification(ALIKE_SIGMA, rho) for rho in SLIDERS["shared"].stops}


@dataclass(frozen=True)
class Tails:
    days: pd.DataFrame  # real, then bell
    far: pd.Series  # those beyond the limit
    count: int
    sigma: float
    seen: float
    expected: float


@cache
def tails(sigmas: int) -> Tails:
    real = sample_history("us-stocks").returns["S&P 500"]
    found, days = distribution(real), lessons.beside_bell_curve(real, seed=0)
    far = pd.concat([lessons.beyond(column.dropna(), sigmas) for _, column in days.items()])
    return Tails(days, far, len(real), found.sigma, *found.beyond.loc[sigmas])
