"""The classroom's calculator: two short lists of yearly returns, as the class typed them."""

import math
from dataclasses import dataclass

import pandas as pd

import core
from core.covariance import PairWorking, pair_working
from core.statistics import Working, growth, working

from .lab import readable

STAKE = 10_000


@dataclass(frozen=True)
class Rides:
    steps: dict[str, Working]
    figures: pd.DataFrame  # core.summary, and the weighted σ
    values: pd.DataFrame  # what the stake becomes, from year 0


@readable()
def rides(returns: pd.DataFrame, weights: pd.Series) -> Rides:
    steps = {name: working(column, 1) for name, column in returns.items()}
    weighted = [
        core.weighted_sigma(column, weights) if weights[column.notna()].any() else math.nan
        for _, column in returns.items()
    ]
    values = pd.DataFrame({name: growth(column, STAKE) for name, column in returns.items()})
    values.loc[0] = STAKE
    return Rides(steps, core.summary(returns, 1).assign(weighted=weighted), values.sort_index())


@readable()
def correlation(returns: pd.DataFrame) -> PairWorking:
    return pair_working(returns.dropna())
