"""The mixes through history."""

import math
from collections.abc import Iterable

import pandas as pd

from data.wording import listed

from ..analysis import Lab, backtest, basis, record
from ..analysis.basis import Names
from . import basis as say_basis
from . import formats
from .figures import spoken_of
from .formats import percent
from .measures import MEASURES, Measure
from .phrases import money, span, worth

MOST_FALLS = 5
HINDSIGHT = "These are today's holdings, which were picked knowing how they did. They may not do as well again."
RELATIVE = {
    "beta": Measure("Beta", "number", "How far it moved for each 1% that the benchmark moved."),
    "tracking_error": Measure(
        "Tracking error", "percent", "How far a typical year lay from the benchmark's.", digits=1
    ),
    "up_capture": Measure("Up capture", "percent", "How much of the benchmark's rises it had.", digits=0),
    "down_capture": Measure("Down capture", "percent", "How much of the benchmark's falls it had.", digits=0),
}
FALLS = {"depth": Measure("Fall", "percent", "From the peak to the lowest point.", digits=1)}


def answer(lab: Lab, real: bool) -> str:
    """A mix that has other dates is set beside the first on the dates that both have."""
    first, ends = lab.study.first, backtest.outcome(lab, real)["end"]

    def became(among: Names, mixes: Iterable[str]) -> str:
        parts = listed(f"{money(lab, backtest.grown(lab, mix, real, among).iloc[-1])} in {mix}" for mix in mixes)
        dates = span(record.of(lab, first, among))
        return f"From {dates}, {worth(lab)} would have become {parts}{', after inflation' if real else ''}."

    sentences = [became(basis.compared(lab), ends[spoken_of(lab)].dropna().index)]
    for pair in [(first, mix) for mix in spoken_of(lab) if math.isnan(ends[mix])]:
        if pair[1] not in record.unlike_first(lab, pair):
            sentences.append(became(pair, pair))
    return " ".join(sentences)


def outcome(lab: Lab, real: bool) -> pd.DataFrame:
    """As printed: a row per figure and a column per mix."""
    table = backtest.outcome(lab, real)
    measures = {key: MEASURES[key] for key in ("cagr", "max_drawdown")}
    measures |= RELATIVE if lab.study.benchmark in table.index else {}
    rows = {"Ending value": [money(lab, end) for end in table["end"]]}
    rows |= {measure.label: list(map(measure.text, table[key])) for key, measure in measures.items()}
    return pd.DataFrame(rows, table.index).T.rename(columns=say_basis.qualified(lab, basis.compared(lab)))


def against(lab: Lab) -> str:
    if lab.study.benchmark not in record.mixes(lab):
        return "Choose a benchmark under Edit mixes to see beta, tracking error and capture."
    meanings = " ".join(f"{one.label}: {one.help[0].lower()}{one.help[1:]}" for one in RELATIVE.values())
    return f"The benchmark is {lab.study.benchmark}. {meanings}"


def calendar_years(lab: Lab, real: bool) -> pd.DataFrame:
    """The latest first. A part of a year says so."""
    table = backtest.calendar_table(lab, real)
    labels, (starts_late, is_unfinished) = (
        list(map(str, table.index)),
        backtest.partial_years(record.of(lab, lab.study.first)),
    )
    if starts_late:
        labels[0] += ", in part"
    if is_unfinished and not (starts_late and len(labels) == 1):
        labels[-1] += " so far" if lab.study.end is None else ", in part"
    return table.set_axis(labels).iloc[::-1]


def falls(lab: Lab, mix: str, real: bool) -> pd.DataFrame:
    table, periods = backtest.falls(lab, mix, real).head(MOST_FALLS), record.of(lab, mix).periods_per_year
    dates = [formats.span(first, last, periods) for first, last in zip(table["first"], table["trough"], strict=True)]
    waits = ["Not yet" if math.isnan(wait) else formats.duration(wait, periods) for wait in table["recovery"]]
    return table[["depth", "lost"]].assign(**{"Time to recover": waits}).set_axis(dates)


def falls_key(lab: Lab) -> str:
    return (
        f"Money is what the fall took from {worth(lab)} invested at the start. Recovery counts from the lowest point."
    )


def rolling(lab: Lab, real: bool) -> pd.DataFrame:
    """As printed: a row per length and extreme, and a column per mix."""
    names = {"min": "worst", "median": "middle", "max": "best"}
    rows = {
        f"{formats.count(years, 'year')}, {name}": table[key].map(lambda value: percent(value, 1))
        for years, table in backtest.rolling(lab, real).items()
        for key, name in names.items()
    }
    return pd.DataFrame(rows).T
