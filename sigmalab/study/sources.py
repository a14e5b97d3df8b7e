"""A study carried over to other data, with no choice left pointing at data that has gone."""

from dataclasses import replace
from typing import Any

from data import CASH, History

from .holdings import as_stated, for_another_mix, linked
from .mixes import by_series
from .model import CURRENT, PROPOSED, Mix, Source, Study
from .parts import Table
from .samples import CAVEAT, SAMPLES, sample_history

FIRST_SHOCK = -0.3


def sample_source(key: str) -> Source:
    return Source(SAMPLES[key].title, f"{SAMPLES[key].credit} {CAVEAT}", sample=key)


def ticker_source(tickers: list[str], currency: str) -> Source:
    credit = f"Total-return prices from Yahoo Finance through yfinance, in {currency}."
    return Source("Tickers", credit, tickers=tuple(tickers), currency=currency)


def sample_study(key: str) -> Study:
    return with_history(None, sample_history(key), sample_source(key))


def with_history(study: Study | None, history: History, source: Source) -> Study:
    """The study on other data. Settings stay; mixes, dates and choices stay where they still apply."""
    history = without_names(history, (CURRENT, PROPOSED, *(study.mix_names if study else ())))
    names, sample = list(history.returns.columns), SAMPLES.get(source.sample)
    before = study or Study(history, source, (), history.periods_per_year)
    known = {*names, CASH}
    held = set(by_series(before, before.first))
    surviving = held & set(names)
    # A mix that lost a holding keeps the rest, and the pages then say that it no longer totals 100%.
    stays = bool(surviving) and not (sample and held - known) and not is_equal_split(before)

    if stays:
        unselected = set(before.history.returns.columns) - set(before.assets)
        symbols = known | {holding.symbol for holding in before.holdings}
        mixes = tuple(Mix(mix.name, _among(mix.weights, symbols)) for mix in before.mixes)
    elif sample:
        unselected, mixes = set(sample.unselected), sample.mixes
    else:
        unselected, mixes = set(), (Mix(CURRENT, dict.fromkeys(names, 1 / len(names))),)
    largest = max(_among(mixes[0].weights, known) or names, key=lambda name: mixes[0].weights.get(name, 0.0))
    shocks = _among(before.assumptions.what_if.shocks, known) or {largest: FIRST_SHOCK}
    assumptions = replace(before.assumptions, what_if=replace(before.assumptions.what_if, shocks=shocks))
    by_row: dict[str, Any] = {}
    if not (surviving and _same_rows(before.history, history)):
        by_row = {"start": None, "end": None, "frequency": history.periods_per_year, "observation_weights": {}}
        assumptions = replace(assumptions, own_start=None, own_end=None)
    after = replace(
        before if stays else for_another_mix(before),
        history=history,
        source=source,
        assets=tuple(name for name in names if name not in unselected),
        mixes=mixes,
        assumptions=assumptions,
        **by_row,
    )
    after = linked(after)
    is_as_it_was = stays and after.holdings == before.holdings
    return as_stated(after) if after.statement and not is_as_it_was else after


def _same_rows(one: History, other: History) -> bool:
    return one.periods_per_year == other.periods_per_year and one.returns.index.equals(other.returns.index)


def is_equal_split(study: Study) -> bool:
    """Whether the mixes are still the placeholder that new data starts with."""
    names = study.history.returns.columns
    return not study.statement and study.mixes == (Mix(CURRENT, dict.fromkeys(names, 1 / len(names))),)


def _among(table: Table, names: set[str]) -> dict[str, float]:
    return {name: value for name, value in table.items() if name in names}


def without_names(history: History, taken: tuple[str, ...]) -> History:
    """Mixes and series share tables and legends, so a series gives up a name that a mix has."""
    clashes = {name: f"{name} (asset)" for name in taken if name in history.returns.columns}
    return history.renamed(clashes) if clashes else history
