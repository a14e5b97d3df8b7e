"""How is one series' σ worked out, and how far is it from a bell curve?"""

import math

import pandas as pd

import core
from core.statistics import distribution, figures
from data import InputError

from . import record
from .lab import Lab, readable, remembered

SIGNIFICANCE = 0.05


@readable()
def working(lab: Lab, name: str) -> figures.Working:
    behind = record.of(lab, name)
    return figures.working(record.series(lab, name), behind.periods_per_year, elapsed=behind.is_priced)


@remembered
def spread(lab: Lab, name: str, level: float) -> distribution.Distribution:
    return distribution.distribution(record.series(lab, name), level)


def may_be_normal(found: distribution.Distribution) -> bool | None:
    """None if there are too few returns to test."""
    return None if math.isnan(found.normal_p_value) else found.normal_p_value >= SIGNIFICANCE


def row_labels(index: pd.Index) -> list[str]:
    """The keys of `Study.observation_weights`."""
    return list(index.astype(str))


def observation_weights(lab: Lab, name: str, *, own: bool) -> pd.Series:
    """The weight of each return in the weighted σ: the user's own, or halving with age."""
    study, index = lab.study, record.series(lab, name).index
    if own:
        return pd.Series([study.observation_weights.get(label, 1.0) for label in row_labels(index)], index)
    return pd.Series(figures.recency_weights(len(index), study.half_life * record.of(lab, name).pace), index)


def weighted_sigma(lab: Lab, name: str, *, own: bool) -> float:
    """A year's."""
    counts = observation_weights(lab, name, own=own)
    if (counts > 0).sum() < 2:
        raise InputError("A weighted σ needs at least 2 returns with a weight above 0.")
    sigma = core.weighted_sigma(record.series(lab, name), counts)
    return float(figures.annual_sigma(sigma, record.of(lab, name).pace))
