"""Changes to a study's mixes."""

from collections import defaultdict
from dataclasses import replace

import pandas as pd

from .model import PROPOSED, Mix, Study
from .parts import Table


def as_table(values: pd.Series | Table) -> dict[str, float]:
    """Plain floats by name, without zeros or blanks."""
    return {str(name): float(value) for name, value in values.items() if pd.notna(value) and value != 0}


def with_mix(study: Study, name: str, weights: pd.Series | Table) -> Study:
    """The mix of this name gets these weights. A new name adds a mix."""
    mixes = {mix.name: mix for mix in study.mixes} | {name: Mix(name, as_table(weights))}
    return replace(study, mixes=tuple(mixes.values()))


def with_proposal(study: Study, weights: pd.Series | Table) -> Study:
    return with_mix(study, PROPOSED, weights)


def without_mix(study: Study, name: str) -> Study:
    return replace(study, mixes=tuple(mix for mix in study.mixes if mix.name != name))


def by_series(study: Study, name: str) -> dict[str, float]:
    """A mix's weights, added up by the series behind each holding. One that has no series is missing."""
    series = {holding.symbol: holding.series for holding in study.holdings}
    weights: dict[str, float] = defaultdict(float)
    for symbol, weight in study.weights(name).items():
        if found := series.get(symbol, symbol):
            weights[found] += weight
    return dict(weights)


def rescaled(study: Study, name: str, total: float) -> Study:
    """The mix with every weight divided by `total`."""
    return with_mix(study, name, {symbol: weight / total for symbol, weight in study.weights(name).items()})
