"""Changes that touch several parts of a study at once, and leave no choice pointing at data that has gone."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from core.charts.base import MIX_COLOURS
from data import CASH, History, Holdings, match_symbol

from .model import RANGES, Positions, Scenario, Source, Study
from .samples import CAVEAT, SAMPLES, sample_history

FIRST_SHOCK = -0.3


def sample_source(key: str) -> Source:
    return Source(SAMPLES[key].title, f"{SAMPLES[key].credit} {CAVEAT}", sample=key)


def sample_study(key: str) -> Study:
    return with_history(None, sample_history(key), sample_source(key))


def with_history(study: Study | None, history: History, source: Source) -> Study:
    """The study on other data. Settings stay; mixes, dates and choices stay where they still apply."""
    history = _without_mix_names(history)
    names, sample = list(history.returns.columns), SAMPLES.get(source.sample)
    before = study or Study(history, source, (), history.periods_per_year, {})
    known = {*names, CASH}
    surviving = set(before.current) & set(names)
    # A mix that lost a holding keeps the rest, and the pages then say that it no longer totals 100%.
    stays = bool(surviving) and not (sample and set(before.current) - known) and not is_equal_split(before)

    if stays:
        unselected = set(before.history.returns.columns) - set(before.assets)
        current, proposed = (_among(weights, known) for weights in (before.current, before.proposed))
    elif sample:
        unselected, current, proposed = set(sample.unselected), sample.current, sample.proposed
    else:
        unselected, current, proposed = set(), dict.fromkeys(names, 1 / len(names)), {}
    shocks = _among(before.what_if.shocks, known) or {max(current, key=current.__getitem__): FIRST_SHOCK}
    same_rows = bool(surviving) and before.history.returns.index.equals(history.returns.index)
    by_row: dict[str, Any] = dict.fromkeys(("start", "end", "own_start", "own_end"))
    by_row |= {"frequency": history.periods_per_year, "observation_weights": {}}
    after = replace(
        before if stays else _for_another_mix(before),
        history=history,
        source=source,
        assets=tuple(name for name in names if name not in unselected),
        current=current,
        proposed=proposed,
        what_if=replace(before.what_if, shocks=shocks),
        **({} if same_rows and before.history.periods_per_year == history.periods_per_year else by_row),
    )
    if before.positions and not (stays and series_for(before) == series_for(after)):
        return with_positions(after, before.positions)
    return after


def is_equal_split(study: Study) -> bool:
    """Whether the mixes are still the placeholder that new data starts with."""
    names = study.history.returns.columns
    return not study.proposed and not study.positions and study.current == dict.fromkeys(names, 1 / len(names))


def _among(table: dict[str, float], names: set[str]) -> dict[str, float]:
    return {name: value for name, value in table.items() if name in names}


def _for_another_mix(study: Study) -> Study:
    """A proposal, and a mean or σ typed for a mix, do not carry over to a different one."""
    return replace(study, proposed={}, projection=replace(study.projection, means={}, sigmas={}))


def _without_mix_names(history: History) -> History:
    clashes = {name: f"{name} (asset)" for name in MIX_COLOURS if name in history.returns.columns}
    if not clashes:
        return history
    starts = {clashes.get(name, name): day for name, day in history.starts.items()}
    return replace(history, returns=history.returns.rename(columns=clashes), starts=starts)


def with_holdings(study: Study, holdings: Holdings) -> Study:
    positions = Positions(as_table(holdings.weights), holdings.value, tuple(holdings.notes))
    return with_positions(_for_another_mix(study), positions)


def series_for(study: Study) -> dict[str, str | None]:
    """The series that stands for each holding of the broker's file; None where there is none."""
    if study.positions is None:
        return {}
    names, chosen = [CASH, *study.history.returns.columns], study.positions.stand_ins
    return {
        symbol: match_symbol(symbol, names) or (chosen[symbol] if chosen.get(symbol) in names else None)
        for symbol in study.positions.weights
    }


def without_history(study: Study, *, left_out: bool) -> dict[str, float]:
    """The holdings that have no series and were left out, or that still wait for a decision."""
    positions = study.positions or Positions({})
    return {
        symbol: positions.weights[symbol]
        for symbol, series in series_for(study).items()
        if series is None and (symbol in positions.left_out) == left_out
    }


def with_positions(study: Study, positions: Positions) -> Study:
    """The holdings become the Current mix. Money that is left out leaves the portfolio value too."""
    study = replace(study, positions=positions)
    value = positions.value or study.value
    if without_history(study, left_out=False):
        return replace(study, value=value)
    series = pd.Series(series_for(study)).dropna()
    weights = pd.Series(positions.weights)[series.index].groupby(series, sort=False).sum()
    kept = weights.sum() / sum(positions.weights.values())
    if kept <= 0:
        return replace(study, current={})
    return replace(
        study,
        current=as_table(weights / kept),
        value=max(round(value * kept, 2), RANGES["value"][0]) if positions.value else value,
        assets=tuple(name for name in study.history.returns.columns if name in study.assets or name in weights),
    )


def as_table(values: pd.Series | Mapping[str, float]) -> dict[str, float]:
    """Plain floats by name, without zeros or blanks."""
    return {str(name): float(value) for name, value in values.items() if pd.notna(value) and value != 0}


def with_scenario(study: Study, name: str) -> Study:
    """Keeps the what-if under `name`, in place of any scenario so named."""
    name = name.strip() or next(
        title
        for number in range(1, len(study.scenarios) + 2)
        if (title := f"Scenario {number}") not in [kept.name for kept in study.scenarios]
    )
    scenarios: dict[str, Scenario] = {kept.name: kept for kept in study.scenarios}
    scenarios[name] = replace(study.what_if, name=name)
    # The name is cleared, or keeping the next what-if would overwrite this one.
    return replace(study, scenarios=tuple(scenarios.values()), what_if=replace(study.what_if, name=""))
