"""Changes to a study's mixes."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain, count

import pandas as pd

from data import InputError

from .model import MOST_MIXES, PROPOSED, Mix, Study
from .parts import Table

_MOST_ROWS_KEPT = 20


def as_table(values: pd.Series | Table) -> dict[str, float]:
    """Plain floats by name, without zeros or blanks."""
    return {str(name): float(value) for name, value in values.items() if pd.notna(value) and value != 0}


def with_mix(study: Study, name: str, weights: pd.Series | Table) -> Study:
    """The mix of this name gets these weights. A new name adds a mix."""
    mixes = {mix.name: mix for mix in study.mixes} | {
        name: Mix(name, as_table(weights) if isinstance(weights, pd.Series) else weights)
    }
    return replace(study, mixes=tuple(mixes.values()))


def with_typed_weights(study: Study, name: str, cells: Mapping[str, float | None]) -> Study:
    """Edits in the table, where None is a cleared cell. A new name starts from a copy of the first mix.

    A holding keeps its row, and its place, until no mix has a weight for it.
    """
    before = study.weights(name if name in study.own_names else study.first)
    study = with_mix(study, name, {**before, **{symbol: weight or 0.0 for symbol, weight in cells.items()}})
    gone = {symbol for symbol in cells if not any(mix.weights.get(symbol) for mix in study.mixes)}
    mixes = [Mix(mix.name, {one: size for one, size in mix.weights.items() if one not in gone}) for mix in study.mixes]
    return replace(study, mixes=tuple(mixes))


def with_proposal(study: Study, weights: pd.Series | Table) -> Study:
    """In a short table the last proposal's holdings keep their rows, so that nothing moves under the pointer."""
    last = study.weights(PROPOSED) if PROPOSED in study.own_names else {}
    kept = dict.fromkeys(last if len(last) <= _MOST_ROWS_KEPT else (), 0.0)
    return with_mix(study, PROPOSED, kept | as_table(weights))


def without_mix(study: Study, name: str) -> Study:
    mixes = tuple(mix for mix in study.mixes if mix.name != name)
    if not mixes:
        raise InputError("A study needs one mix. Type other weights for it instead.")
    marked = "" if study.marked == name else study.marked
    return _typed_figures_moved(replace(study, mixes=mixes, marked=marked), name, None)


def renamed(study: Study, old: str, new: str) -> Study:
    new = " ".join(new.split())
    mixes = tuple(replace(mix, name=new) if mix.name == old else mix for mix in study.mixes)
    marked = new if study.marked == old else study.marked
    return _typed_figures_moved(replace(study, mixes=mixes, marked=marked), old, new)


def _typed_figures_moved(study: Study, old: str, new: str | None) -> Study:
    """A mean or σ typed for a mix follows its name, and goes when it does."""

    def moved(table: Table) -> Table:
        named = {new if name == old else name: value for name, value in table.items()}
        return {name: value for name, value in named.items() if name}

    plan = study.projection
    return replace(study, projection=replace(plan, means=moved(plan.means), sigmas=moved(plan.sigmas)))


def free_name(study: Study, wanted: str = "") -> str:
    """For one more mix: `wanted`, numbered if that is taken. With no wish, Proposed or else Mix 3."""
    if len(study.mixes) >= MOST_MIXES:
        raise InputError(f"A study holds up to {MOST_MIXES} mixes. Remove one first.")
    taken = {*study.own_names, *study.history.returns.columns}
    numbered = (f"{wanted or 'Mix'} {number}" for number in count(2 if wanted else len(study.mixes) + 1))
    return next(name for name in chain([wanted or PROPOSED], numbered) if name not in taken)


def copied(study: Study, name: str) -> Study:
    return with_mix(study, free_name(study, f"{name} copy" if study.proposal else ""), study.weights(name))


def kept_as_model(study: Study, name: str) -> Study:
    """By ticker or reference class, with nothing else of the client's. It replaces a model of that name."""
    weights: dict[str, float] = defaultdict(float)
    sources = {one.symbol: one.ticker or one.series or one.symbol for one in study.holdings}
    for symbol, weight in study.weights(name).items():
        weights[sources.get(symbol, symbol)] += weight
    models = {model.name: model for model in study.models} | {name: Mix(name, weights)}
    return replace(study, models=tuple(models.values()))


def without_model(study: Study, name: str) -> Study:
    return replace(study, models=tuple(model for model in study.models if model.name != name))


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
