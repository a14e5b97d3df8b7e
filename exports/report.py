"""The client report: what it says, section by section."""

from collections.abc import Callable, Iterator
from datetime import date

import pandas as pd

from core.charts import grids, lines, spread
from core.charts.base import CURRENT, PROPOSED
from study import cautions, projection, replays, sentences, volatility, what_ifs, words
from study.analysis import Analysis
from study.measures import MEASURES
from study.model import SECTIONS

from .typeset import Block, cards, chart, compile_pdf, prose, table

TITLE = "Portfolio risk report"


def build_report(analysis: Analysis, today: date) -> bytes:
    report = analysis.study.report
    blocks = [*_first_page(analysis), prose("break")]
    for key in report.sections:
        blocks.append(prose("section", SECTIONS[key]))
        try:
            blocks.extend(_SECTIONS[key](analysis))
        except ValueError as reason:
            blocks.append(prose("paragraph", str(reason)))
    blocks.extend(_closing(analysis))
    day = f"{today.day} {today:%B %Y}"
    return compile_pdf(
        {
            "title": TITLE,
            "subtitle": f"Prepared for {report.client}, {day}" if report.client else day,
            "firm": report.firm,
            "footer": " · ".join(filter(None, [report.firm or TITLE, report.client])),
            "paper": "a4" if report.paper == "A4" else "us-letter",
            "blocks": blocks,
        }
    )


def _first_page(analysis: Analysis) -> Iterator[Block]:
    yield prose("lead", sentences.year_range(analysis))
    if PROPOSED in analysis.mixes:
        yield prose("paragraph", sentences.differences(analysis))
    yield cards(analysis.headline_figures())
    yield prose(
        "small",
        "σ (sigma) is how far a typical year lands from the average: the smaller it is, the steadier the ride.",
        "The deepest fall is the largest drop from a peak.",
        cautions.basis(analysis),
    )
    yield prose("heading", f"Where {analysis.money(analysis.study.value)} may stand a year on, in 19 years of 20")
    ranges = spread.year_ranges(analysis.mix_figures, analysis.look.colours(analysis.mixes), analysis.study.value)
    yield chart(ranges, analysis.look)
    yield prose("heading", "What is held")
    for mix, weights in analysis.weights.items():
        yield prose("paragraph", f"{mix}: {sentences.holdings(weights)}.")
    if standing := cautions.stand_ins(analysis):
        yield prose("small", standing)
    if analysis.study.limit:
        yield prose("heading", "Against the risk limit")
        yield prose("paragraph", sentences.verdict(analysis, analysis.study.limit))
    if analysis.study.report.note.strip():
        yield prose("note", analysis.study.report.note.strip())
    if count := len(cautions.warnings(analysis)):
        yield prose("small", f"Please read the {words.count(count, 'warning')} at the end of this report.")


def _comparison(analysis: Analysis) -> Iterator[Block]:
    yield prose("text", sentences.certainty(analysis, CURRENT), sentences.beyond_noise(analysis))
    yield table(analysis.comparison.rename(lambda key: MEASURES[key].label), "")
    yield prose("small", sentences.drift(analysis), "A bad year:", MEASURES["bad_year"].help)
    yield prose("heading", f"Growth of {analysis.money(analysis.study.value)}, and the falls on the way")
    colours = analysis.look.colours(analysis.mixes)
    yield chart(lines.lines(analysis.growth(analysis.mixes), colours, "Value", "money"), analysis.look, 250)
    falls = lines.lines(analysis.drawdowns(analysis.mixes), colours, "Below the peak")
    yield chart(falls, analysis.look, 190)


def _sources(analysis: Analysis) -> Iterator[Block]:
    yield prose("text", *(sentences.risk_source(analysis, mix) for mix in analysis.mixes))
    shares, sources = analysis.money_and_risk(CURRENT), analysis.sources(CURRENT)
    bars = grids.money_and_risk(shares, CURRENT)
    yield chart(bars, analysis.look, 70 + 30 * len(shares))
    yield prose(
        "small", "The Current mix.", sentences.few_of(len(shares), len(sources.table), "those with the most risk")
    )
    yield prose(
        "text",
        f"If its holdings all moved as one, Current's σ would be {words.percent(sources.average_sigma)} a year.",
        "From the weights (w) and the way the holdings move together (Σ), it is:",
    )
    yield {
        "kind": "formula",
        "variance": MEASURES["variance"].text(sources.variance),
        "sigma": words.percent(sources.sigma),
    }
    columns = {
        f"{mix} {title}": analysis.sources(mix).table[key].map(MEASURES[key].text)
        for mix in analysis.mixes
        for key, title in (("weight", "money"), ("risk_share", "risk"))
    }
    yield table(pd.DataFrame(columns).loc[analysis.held].fillna(""), "Holding")


def _trades(analysis: Analysis) -> Iterator[Block]:
    trades = analysis.trades
    if trades.empty:
        raise ValueError("No change is proposed, so there is nothing to trade.")
    yield prose("text", sentences.trading(analysis), cautions.stand_ins(analysis))
    cells = {
        "Now": trades["current"].map(analysis.money),
        "Trade": [
            f"{sentences.action(name, amount)} {analysis.money(abs(amount))}"
            for name, amount in trades["trade"].items()
        ],
        "After": trades["proposed"].map(analysis.money),
    }
    yield table(pd.DataFrame(cells), "Holding")


def _scenarios(analysis: Analysis) -> Iterator[Block]:
    episodes, worth = list(replays.episodes(analysis).values()), analysis.money(analysis.study.value)
    if own := replays.own_episode(analysis):
        episodes.append(own)
    past = replays.episode_table(analysis, episodes)
    if not past.empty:
        yield prose("text", f"The gain or loss on {worth} if these stretches came again, and the time to make it back.")
        cells = past.rename(lambda name: name + (" *" if "Note" in past and past.at[name, "Note"] else ""))
        cells = cells.drop(columns="Note", errors="ignore")
        cells[analysis.mixes] = cells[analysis.mixes].map(lambda amount: analysis.money(amount, signed=True))
        dated = cells.pop("Dates")
        yield table(cells.rename(lambda name: f"{name}\n{dated[name]}"), "Stretch")
    for episode in episodes:
        if episode.problem:
            yield prose("small", f"Not replayed: {episode.stretch.name}.", episode.problem)
        elif episode.stretch.name in past.index and (remarks := replays.episode_notes(analysis, episode)):
            yield prose("small", f"* {episode.stretch.name}:", *remarks)
    yield prose("heading", "What if …?")
    if not analysis.study.scenarios:
        yield prose("paragraph", what_ifs.shocked(analysis))
        return
    rows = {}
    for scenario in analysis.study.scenarios:
        results = what_ifs.outcome(analysis, scenario)
        rows[f"{scenario.name} ({what_ifs.describe(analysis, scenario)})"] = {
            "Mix": "\n".join(results.index),
            "The sudden move": "\n".join(analysis.money(amount, signed=True) for amount in results["shock"]),
            MEASURES["sigma_annual"].label: "\n".join(map(words.percent, results["sigma_annual"])),
            MEASURES["bad_year"].label: "\n".join(map(analysis.money, results["bad_year"])),
        }
    yield table(pd.DataFrame.from_dict(rows, orient="index"), "Scenario")


def _projection(analysis: Analysis) -> Iterator[Block]:
    runs, plan = projection.futures(analysis), analysis.study.projection
    yield prose("text", projection.future(analysis, runs))
    percentiles, title = (
        {mix: run.percentiles for mix, run in runs.items()},
        f"Value in {projection.money_kind(analysis)}",
    )
    yield cards(projection.future_figures(analysis, runs))
    yield chart(spread.fan(percentiles, analysis.look.colours(runs), title, plan.goal), analysis.look, 270)
    goal = f"The goal is {analysis.money(plan.goal)}." if plan.goal else ""
    yield prose("small", projection.FAN, goal, projection.future_assumptions(analysis, runs))
    if short := projection.short_history(analysis, runs[CURRENT]):
        yield prose("note", short)


def _rolling(analysis: Analysis) -> Iterator[Block]:
    window = volatility.usual_window(analysis, volatility.windows(analysis, len(analysis.targets)))
    sigmas = volatility.rolling_sigmas(analysis, analysis.mixes, window)
    yield prose("text", sentences.latest_sigma(analysis, CURRENT, sigmas[CURRENT], window))
    yield chart(volatility.rolling_chart(analysis, sigmas), analysis.look, 240)
    yield prose("small", sentences.rolling_key(analysis, window))


def _closing(analysis: Analysis) -> Iterator[Block]:
    study = analysis.study
    yield prose("section", "Data, assumptions and warnings")
    yield prose("paragraph", f"Source: {study.source.label}.", study.source.credit, cautions.basis(analysis))
    assumptions = [
        f"Returns are {words.frequency(study.frequency)}. σ divides by n − 1, and is scaled to a year by "
        f"√{study.frequency}. Ranges for one year assume a bell curve of log returns; real crises can be worse.",
        f"The risk-free rate is {words.share(study.risk_free)} a year, which is also what cash earns.",
        f"Rebalancing: {study.rebalance}. The fee is {words.share(study.fee)} a year, and is taken from growth, "
        "falls and the projection. Taxes and trading costs are left out.",
        *(note for note in study.history.notes if note not in study.history.warnings),
    ]
    yield {"kind": "list", "items": assumptions}
    if warnings := cautions.warnings(analysis):
        yield prose("heading", "Warnings")
        yield {"kind": "list", "items": warnings}
    yield prose("note", cautions.NOT_ADVICE)


_SECTIONS: dict[str, Callable[[Analysis], Iterator[Block]]] = {
    "comparison": _comparison,
    "sources": _sources,
    "trades": _trades,
    "scenarios": _scenarios,
    "projection": _projection,
    "rolling": _rolling,
}
