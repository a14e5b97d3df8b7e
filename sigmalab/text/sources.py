"""The account of the data: where it came from, how it was read, and what is doubtful in it."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from data import History, Preview, Remedy, TablePlace, apply_remedy, remedy_of
from data.wording import FREQUENCIES, frequency_name, listed

from ..analysis import Lab
from ..analysis.basis import window
from ..study.model import Study
from ..study.samples import DEFAULT
from ..study.sources import held_from_sample, is_sample
from . import formats
from .caution import Caution, Fix, UpdatePrices

_WEEKLY = 52
# For each argument of read_history that can be a guess: the topic, the question and its answers.
QUESTIONS: dict[str, tuple[str, str, dict[Any, str]]] = {
    "kind": ("whether it holds prices or returns", "The numbers are", {"prices": "Prices", "returns": "Returns"}),
    "percent": ("its units", "Units", {True: "Percent: 8 is 8%", False: "Fractions: 0.08 is 8%"}),
    "periods_per_year": (
        "its frequency",
        "Each row is",
        {periods: frequency_name(periods).capitalize() for periods in FREQUENCIES},
    ),
    "day_first": ("the order of day and month", "Dates have", {True: "The day first", False: "The month first"}),
}


def in_use(study: Study) -> str:
    """With whatever narrows it, since those settings are folded away."""
    count, rate = study.history.returns.shape[1], study.assumptions.risk_free
    narrowed = [
        f"{len(study.assets)} of {count} assets" * (len(study.assets) < count),
        f"from {formats.when(study.start, study.frequency)}" if study.start else "",
        f"to {formats.when(study.end, study.frequency)}" if study.end else "",
        frequency_name(study.frequency) * (study.frequency != study.history.periods_per_year),
        "" if rate is None else f"cash at {formats.share(rate)}",
    ]
    return f"{'Sample' if is_sample(study) else 'Data'}: {', '.join(filter(None, [study.source.label, *narrowed]))}."


def not_chosen(study: Study) -> str:
    unchosen = [name for name in study.history.returns.columns if name not in study.assets]
    return f"Not chosen: {listed(unchosen, 4)}." if unchosen else ""


def contents(label: str, read: History) -> str:
    dates = formats.span(read.returns.index[0], read.returns.index[-1], read.periods_per_year)
    return f"{label}: {read.returns.shape[1]} series of {frequency_name(read.periods_per_year)} {read.kind}, {dates}."


def coverage(lab: Lab) -> pd.DataFrame:
    table, periods = window.coverage(lab), lab.study.history.periods_per_year
    rows = zip(table["first"], table["last"], table["n"], strict=True)
    dates = [formats.span(first, last, periods) if count else formats.DASH for first, last, count in rows]
    return table.assign(Dates=dates)[["Dates", "n", "gaps"]]


def guessed(lab: Lab) -> str:
    topics = [topic for name, (topic, *_) in QUESTIONS.items() if name in lab.study.history.guesses]
    return f"The data did not settle {listed(topics)}, so that was guessed." if topics else ""


def outdated(lab: Lab) -> list[Caution]:
    """A sample's prices, once the study is more than the sample."""
    study = lab.study
    is_real = study.history.details or any(one.ticker for one in study.holdings)
    if not (is_real and (names := held_from_sample(study))):
        return []
    end = formats.when(study.history.returns[names[0]].last_valid_index(), study.history.periods_per_year)
    text = f"The figures for {listed(names)} use the sample's prices, which end on {end}. Newer ones need the internet."
    return [Caution(text, UpdatePrices())]


def unconverted(lab: Lab) -> list[Caution]:
    study, source = lab.study, lab.study.source
    returns = source.currency or ("USD" if source.sample and study.is_dated else "")
    stated = study.statement.currency if study.statement and study.statement.value else ""
    gaps = [
        f"the {what} are in {currency}"
        for what, currency in (("returns", returns), ("holdings file's values", stated))
        if currency not in ("", study.currency)
    ]
    if not gaps:
        return []
    can_convert = source.tickers or source.fetched or source.sample == DEFAULT or returns in ("", study.currency)
    fix = UpdatePrices(f"Convert to {study.currency}") if can_convert else None
    return [Caution(f"Amounts are labelled {study.currency}, but {listed(gaps)}.", fix)]


def _mended(study: Study, remedy: Remedy) -> Study:
    return replace(study, history=apply_remedy(study.history, remedy))


def _with_fix(sentence: str) -> Caution:
    if (remedy := remedy_of(sentence)) is None:
        return Caution(sentence)
    if remedy.action == "view weekly":
        return Caution(sentence, Fix("View the returns as weekly", partial(replace, frequency=_WEEKLY)))
    return Caution(sentence, Fix(remedy.label, partial(_mended, remedy=remedy)))


def data_warnings(lab: Lab) -> list[Caution]:
    """The reader's warnings, less those whose advice has been followed."""

    def is_followed(remedy: Remedy | None) -> bool:
        return remedy is not None and remedy.action == "view weekly" and lab.study.frequency <= _WEEKLY

    return [_with_fix(warning) for warning in lab.study.history.warnings if not is_followed(remedy_of(warning))]


def mends(lab: Lab) -> list[Caution]:
    """What was changed in the prices, each with its undo."""
    history = lab.study.history
    return [_with_fix(note) for note in history.notes if remedy_of(note) and note not in history.warnings]


def mends_made(count: int) -> str:
    return f"{formats.count(count, 'fault')} in the prices {'was' if count == 1 else 'were'} mended"


def table_label(place: TablePlace) -> str:
    parts = [place.sheet, place.title, f"rows {place.first_row} to {place.last_row}"]
    return ", ".join(dict.fromkeys(filter(None, parts)))


def column_labels(shown: Preview) -> list[str]:
    return [
        f"{number}: {heading}" if heading else f"Column {number}" for number, heading in enumerate(shown.headings, 1)
    ]
