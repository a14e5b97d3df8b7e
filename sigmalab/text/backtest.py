"""The mixes through history."""

import math
from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from core.charts.base import PALETTE, Chart
from core.charts.lines import lines
from data import InputError
from data.wording import listed

from ..analysis import Lab, backtest, basis, beta, kinds, record
from ..analysis.basis import Names, market
from ..analysis.saving import of as of_saving
from ..analysis.saving import start_value
from . import basis as say_basis
from . import formats, saving
from .figures import spoken_of
from .formats import percent
from .measures import MEASURES, Measure
from .phrases import about, look, money, span

MOST_FALLS = 5
HINDSIGHT = "These are today's holdings, which were picked knowing how they did. They may not do as well again."
FALLS = {
    "depth": Measure("Fall", "percent", "From the peak to the lowest point.", digits=1),
    "lost": Measure("Money", "estimate"),
}


def answer(lab: Lab, real: bool) -> str:
    """A mix that has other dates is set beside the first on the dates that both have."""
    if not (start_value(lab) or lab.study.saving.monthly > 0):
        raise InputError("With nothing to start with and nothing paid in, there is nothing to grow. Type an amount.")
    first, ends = lab.study.first, backtest.outcome(lab, real)["end"]

    def became(among: Names, mixes: Iterable[str]) -> str:
        parts = listed(f"{about(lab, backtest.grown(lab, mix, real, among).iloc[-1])} in {mix}" for mix in mixes)
        dates = span(record.of(lab, first, among))
        return f"From {dates}, {saving.plan(lab)} would have become {parts}{', after inflation' if real else ''}."

    sentences = [became(basis.compared(lab), ends[spoken_of(lab)].dropna().index)]
    for pair in [(first, mix) for mix in spoken_of(lab) if math.isnan(ends[mix])]:
        if pair[1] not in record.unlike_first(lab, pair):
            sentences.append(became(pair, pair))
    return " ".join(sentences)


def without_luck(lab: Lab, real: bool) -> str:
    """The answer's figure for each mix with single companies, had they only matched the stock market."""
    among, sentences = basis.compared(lab), []
    for mix in spoken_of(lab):
        if (points := kinds.luck(lab, mix, among)) is None:
            continue
        behind, growth = record.of(lab, mix, among), 1 + backtest.growth_a_year(lab, mix, False, among)
        share = (1 - points / growth) ** (len(behind.dates) / behind.pace) if growth > max(points, 0) else math.nan
        end, names = backtest.grown(lab, mix, real, among).iloc[-1], listed(kinds.companies(lab, mix).values(), 3)
        if lab.study.saving.monthly:
            sentences.append(
                f"{formats.number(100 * abs(points), 1)} points a year of the return of {mix} were the luck of "
                f"{names}, which will not last."
            )
        elif math.isfinite(share):
            sentences.append(
                f"Had {names} only matched the stock market, {mix} would have become about {about(lab, share * end)}. "
                f"The difference, {formats.number(100 * abs(points), 1)} points a year, is luck that will not last."
            )
    return " ".join(sentences)


def chart(lab: Lab, values: pd.DataFrame, real: bool, *, log: bool = False) -> Chart:
    among = basis.compared(lab)
    colours, estimated = look(lab).colours(values), record.estimated(lab, values, among)
    if lab.study.saving.monthly > 0 and saving.PAID_IN not in values:
        values = values.assign(**{saving.PAID_IN: of_saving(lab, lab.study.first, real, among).net})
        colours += ((saving.PAID_IN, PALETTE[5]),)
    return lines(values, colours, "Value", "money", log=log, estimated=estimated)


def outcome(lab: Lab, real: bool) -> pd.DataFrame:
    """As printed: a row per figure and a column per mix."""
    table = backtest.outcome(lab, real)
    measures = {key: MEASURES[key] for key in ("cagr", "max_drawdown")}
    measures |= betas(lab)
    rows = {"Ending value": [about(lab, end) for end in table["end"]]}
    rows |= saving.rows(lab, real, table["end"].notna())
    if lab.study.saving.monthly:
        measures["cagr"] = replace(measures["cagr"], label="Time-weighted return a year")
    rows |= {measure.label: list(map(measure.text, table[key])) for key, measure in measures.items()}
    return pd.DataFrame(rows, table.index).T.rename(columns=say_basis.qualified(lab, basis.compared(lab)))


def betas(lab: Lab) -> dict[str, Measure]:
    """Each says what it is measured against."""
    against = {"beta": record.benchmark(lab), "beta_to_stocks": market.has_calendar(lab) and beta.stock_market(lab)}
    return {
        key: Measure(f"Beta to {name}", "number", f"How far it moved for each 1% that {name} moved.")
        for key, name in against.items()
        if name
    }


def beta_key(lab: Lab) -> str:
    return "A beta is how far a mix moved for each 1% that the other did." if betas(lab) else ""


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
    return (
        table[["depth", "lost"] if start_value(lab) else ["depth"]].assign(**{"Time to recover": waits}).set_axis(dates)
    )


def falls_key(lab: Lab) -> str:
    if not start_value(lab):
        return "Recovery counts from the lowest point."
    invested = f"{money(lab, start_value(lab))} invested at the start"
    alone = ", with no payments" * bool(lab.study.saving.monthly)
    return f"Money is what the fall took from {invested}{alone}. Recovery counts from the lowest point."


def rolling(lab: Lab, real: bool) -> pd.DataFrame:
    """As printed: a row per length and extreme, and a column per mix."""
    names = {"min": "worst", "median": "middle", "max": "best"}
    rows = {
        f"{formats.count(years, 'year')}, {name}": table[key].map(lambda value: percent(value, 1))
        for years, table in backtest.rolling(lab, real).items()
        for key, name in names.items()
    }
    return pd.DataFrame(rows).T
