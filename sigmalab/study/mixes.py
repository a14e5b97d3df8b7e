"""Changes to a study's mixes."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain, count

import pandas as pd

from data import CASH, InputError

from .model import MOST_MIXES, PROPOSED, Mix, Study, with_costs
from .parts import Table

_MOST_ROWS_KEPT = 20
FULL = f"A study holds up to {MOST_MIXES} mixes. Remove one under Edit mixes, and try again."


def as_table(values: pd.Series | Table) -> dict[str, float]:
    """Plain floats by name, without zeros or blanks."""
    return {str(name): float(value) for name, value in values.items() if pd.notna(value) and value != 0}


def with_mix(study: Study, name: str, weights: pd.Series | Table) -> Study:
    """The mix of this name gets these weights. A new name adds a mix, and a new Proposed fills an empty proposal."""
    mixes, table = (
        {mix.name: mix for mix in study.mixes},
        as_table(weights) if isinstance(weights, pd.Series) else weights,
    )
    advised = name if name == PROPOSED and name not in mixes and not study.proposal else study.advised
    mixes[name] = replace(mixes.get(name, Mix(name)), weights=table)
    return replace(study, mixes=tuple(mixes.values()), advised=advised)


def pinned(study: Study) -> Study:
    """With the proposal said by name, so that no change to the other mixes can move it."""
    return replace(study, advised=study.proposal or "")


def with_typed_weights(study: Study, name: str, cells: Mapping[str, float | None]) -> Study:
    """Edits in the table, where None is a cleared cell. A new name starts from a copy of the first mix.

    A holding keeps its row, and its place, until no mix has a weight for it.
    """
    before = study.weights(name if name in study.own_names else study.first)
    study = with_mix(study, name, {**before, **{symbol: weight or 0.0 for symbol, weight in cells.items()}})
    gone = {symbol for symbol in cells if not any(mix.weights.get(symbol) for mix in study.mixes)}
    mixes = [
        replace(mix, weights={one: size for one, size in mix.weights.items() if one not in gone}) for mix in study.mixes
    ]
    return replace(study, mixes=tuple(mixes))


def with_proposal(
    study: Study, weights: pd.Series | Table, name: str = PROPOSED, *, suggested: bool = False, toward: str = ""
) -> Study:
    """The mix of this name gets these weights and is the proposal. In a full study it takes the last one's place."""
    before = study.proposal
    if name == study.first:
        name = free_name(study, name)
    if name not in study.own_names and len(study.mixes) >= MOST_MIXES:
        if before in (None, toward):
            raise InputError(FULL)
        study = renamed(study, str(before), name)
    elif before and before in study.costs.fees:
        study = with_costs(study, fees={name: study.costs.fees[before], **study.costs.fees})
    # In a short table the last proposal's holdings keep their rows, so that nothing moves under the pointer.
    last = study.weights(name) if name in study.own_names else {}
    kept = dict.fromkeys(last if len(last) <= _MOST_ROWS_KEPT else (), 0.0)
    mixes = {mix.name: mix for mix in study.mixes} | {name: Mix(name, kept | as_table(weights), suggested, toward)}
    return replace(study, mixes=tuple(mixes.values()), advised=name)


def without_mix(study: Study, name: str) -> Study:
    mixes = tuple(mix for mix in study.mixes if mix.name != name)
    if not mixes:
        raise InputError("A study needs one mix. Type other weights for it instead.")
    return _following(study, mixes, name, "")


def renamed(study: Study, old: str, new: str) -> Study:
    new = " ".join(new.split())
    return _following(study, tuple(replace(mix, name=new) if mix.name == old else mix for mix in study.mixes), old, new)


def _following(study: Study, mixes: tuple[Mix, ...], old: str, new: str) -> Study:
    """With these mixes. What was said of `old` follows its name, or goes when `new` is empty."""

    def named(name: str | None) -> str:
        return new if name == old else name or ""

    def moved(table: Table) -> Table:
        return {named(name): value for name, value in table.items() if named(name)}

    plan, advised = study.projection, named(study.proposal)
    glide = replace(plan.glide, first=named(plan.glide.first), last=named(plan.glide.last))
    return replace(
        study,
        mixes=tuple(replace(mix, toward=named(mix.toward)) for mix in mixes),
        advised="" if advised == mixes[0].name else advised,
        marked=named(study.marked),
        projection=replace(plan, means=moved(plan.means), sigmas=moved(plan.sigmas), glide=glide),
        costs=replace(study.costs, fees=moved(study.costs.fees)),
    )


def free_name(study: Study, wanted: str = "") -> str:
    """For one more mix: `wanted`, numbered if that is taken. With no wish, Proposed or else Mix 3."""
    if len(study.mixes) >= MOST_MIXES:
        raise InputError(FULL)
    taken = {*study.own_names, *study.history.returns.columns}
    numbered = (f"{wanted or 'Mix'} {number}" for number in count(2 if wanted else len(study.mixes) + 1))
    return next(name for name in chain([wanted or PROPOSED], numbered) if name not in taken)


def copied(study: Study, name: str) -> Study:
    return with_mix(pinned(study), free_name(study, f"{name} copy" if study.proposal else ""), study.weights(name))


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


def with_new_money(study: Study, amount: float) -> Study:
    """It waits in the first mix as cash, in place of what was paid in before, so that every figure counts it."""
    weights, added = study.weights(study.first), amount - study.costs.new_money
    total = sum(weights.values()) or 1.0
    amounts = {symbol: weight / total * study.value for symbol, weight in weights.items()}
    if added < 0:  # the cash may have been edited away since
        added = max(added, -max(amounts.get(CASH, 0.0), 0.0))
    amounts[CASH], value = round(amounts.get(CASH, 0.0) + added, 6), round(study.value + added, 2)
    shares = {symbol: held / value for symbol, held in amounts.items() if held or symbol != CASH}
    return with_costs(replace(with_mix(study, study.first, shares), value=value), new_money=amount)


def funded(study: Study, name: str, total: float) -> Study:
    """A mix that totals more than is held gets new money for the rest, and one that totals less keeps it as cash."""
    if total < 1:
        weights = study.weights(name)
        return with_mix(study, name, {**weights, CASH: weights.get(CASH, 0.0) + 1 - total})
    return rescaled(with_new_money(study, study.costs.new_money + round((total - 1) * study.value, 2)), name, total)
