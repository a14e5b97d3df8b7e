"""The client report: what it says, section by section."""

from collections.abc import Callable, Iterator
from datetime import date

import pandas as pd

from core.charts import lines, spread
from data import InputError
from data.wording import frequency_name

from .. import text
from ..analysis import Lab, figures, record, replays, risk, trades, volatility, weights
from ..text import cautions, formats
from ..text.measures import MEASURES
from ..text.phrases import holdings, look, money, worth
from ..text.report import SECTION_TITLES, TITLE
from .typeset import Block, cards, chart, compile_pdf, prose, table


def build_report(lab: Lab, today: date) -> bytes:
    report = lab.study.report
    blocks = [*_first_page(lab), prose("break")]
    for key in report.sections:
        blocks.append(prose("section", SECTION_TITLES[key]))
        try:
            blocks.extend(_SECTIONS[key](lab))
        except InputError as reason:
            blocks.append(prose("paragraph", str(reason)))
    blocks.extend(_closing(lab))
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


def _first_page(lab: Lab) -> Iterator[Block]:
    study = lab.study
    yield prose("lead", text.figures.year_range(lab))
    if record.proposal(lab):
        yield prose("paragraph", text.figures.differences(lab))
    yield cards(text.figures.headline_figures(lab), look(lab))
    yield prose(
        "small",
        "σ (sigma) is how far a typical year lands from the average: the smaller it is, the steadier the ride.",
        "The deepest fall is the largest drop from a peak.",
        text.figures.basis(lab),
    )
    yield prose("heading", f"Where {worth(lab)} may stand a year on, in 19 years of 20")
    ranges = text.figures.in_money(lab, figures.of_mixes(lab))
    yield chart(spread.year_ranges(ranges, look(lab).colours(ranges.index), study.value), look(lab))
    yield prose("heading", "What is held")
    for mix, held in weights.shares(lab).items():
        yield prose("paragraph", f"{mix}: {holdings(held)}.")
    if standing := text.holdings.stand_ins(lab):
        yield prose("small", standing)
    if study.assumptions.limit:
        yield prose("heading", "Against the risk limit")
        yield prose("paragraph", text.limit.verdict(lab, study.assumptions.limit))
    if study.report.note.strip():
        yield prose("note", study.report.note.strip())
    if count := len(cautions.in_documents(lab)):
        yield prose("small", f"Please read the {formats.count(count, 'warning')} at the end of this report.")


def _comparison(lab: Lab) -> Iterator[Block]:
    mixes = record.mixes(lab)
    yield prose("text", text.figures.certainty(lab, lab.study.first), text.figures.beyond_noise(lab))
    yield table(text.figures.labelled(text.figures.comparison(lab)), "")
    yield prose("small", text.figures.drift(lab), "A bad year:", MEASURES["bad_year"].help)
    yield prose("heading", f"{text.figures.growth_title(lab)}, and the falls on the way")
    colours = look(lab).colours(mixes)
    yield chart(lines.lines(record.values(lab, mixes), colours, "Value", "money"), look(lab), 250)
    yield chart(lines.lines(record.drawdowns(lab, mixes), colours, "Below the peak"), look(lab), 190)


def _sources(lab: Lab) -> Iterator[Block]:
    first, mixes = lab.study.first, record.mixes(lab)
    sources = risk.sources(lab, first)
    yield prose("text", *(text.risk.main_source(lab, mix) for mix in mixes))
    yield chart(text.risk.chart(lab, first), look(lab), 70 + 30 * len(risk.money_and_risk(lab, first)))
    yield prose("small", f"The {first} mix.", text.risk.chart_note(lab, first))
    yield prose(
        "text",
        f"If its holdings all moved as one, {first}'s σ would be {formats.percent(sources.average_sigma)} a year.",
        "From the weights (w) and the way the holdings move together (Σ), it is:",
    )
    yield {
        "kind": "formula",
        "variance": MEASURES["variance"].text(sources.variance),
        "sigma": formats.percent(sources.sigma),
    }
    columns = {
        f"{mix} {title}": risk.sources(lab, mix).table[key].map(MEASURES[key].text)
        for mix in mixes
        for key, title in (("weight", "money"), ("risk_share", "risk"))
    }
    yield table(pd.DataFrame(columns).loc[weights.held(lab)].fillna(""), "Holding")


def _trades(lab: Lab) -> Iterator[Block]:
    orders = trades.trades(lab)
    if orders.empty:
        raise InputError("No change is proposed, so there is nothing to trade.")
    yield prose("text", text.trades.summary(lab), text.holdings.stand_ins(lab))
    cells = {
        "Now": [money(lab, amount) for amount in orders["current"]],
        "Trade": [
            f"{text.trades.action(name, amount)} {money(lab, abs(amount))}" for name, amount in orders["trade"].items()
        ],
        "After": [money(lab, amount) for amount in orders["proposed"]],
    }
    yield table(pd.DataFrame(cells, orders.index), "Holding")


def _scenarios(lab: Lab) -> Iterator[Block]:
    episodes, mixes = list(replays.episodes(lab).values()), record.mixes(lab)
    if own := replays.own_episode(lab):
        episodes.append(own)
    past = text.replays.table(lab, episodes)
    if not past.empty:
        lead = f"The gain or loss on {worth(lab)} if these stretches came again, and the time to make it back."
        yield prose("text", lead)
        cells = past.rename(lambda name: name + (" *" if "Note" in past and past.at[name, "Note"] else ""))
        cells = cells.drop(columns="Note", errors="ignore")
        cells[mixes] = cells[mixes].map(lambda amount: money(lab, amount, signed=True))
        dated = cells.pop("Dates")
        yield table(cells.rename(lambda name: f"{name}\n{dated[name]}"), "Stretch")
    for episode in episodes:
        if episode.problem:
            yield prose("small", f"Not replayed: {episode.stretch.name}.", episode.problem)
        elif episode.stretch.name in past.index and (remarks := text.replays.notes(lab, episode)):
            yield prose("small", f"* {episode.stretch.name}:", *remarks)
    yield from _what_ifs(lab)


def _what_ifs(lab: Lab) -> Iterator[Block]:
    yield prose("heading", "What if …?")
    if not lab.study.assumptions.scenarios:
        yield prose("paragraph", text.what_ifs.answer(lab))
        return
    rows = {}
    for scenario in lab.study.assumptions.scenarios:
        results = text.what_ifs.outcome(lab, scenario)
        rows[f"{scenario.name} ({text.what_ifs.describe(lab, scenario)})"] = {
            "Mix": "\n".join(results.index),
            "The sudden move": "\n".join(money(lab, amount, signed=True) for amount in results["shock"]),
            MEASURES["sigma_annual"].label: "\n".join(map(formats.percent, results["sigma_annual"])),
            MEASURES["bad_year"].label: "\n".join(money(lab, amount) for amount in results["bad_year"]),
        }
    yield table(pd.DataFrame.from_dict(rows, orient="index"), "Scenario")


def _projection(lab: Lab) -> Iterator[Block]:
    plan = lab.study.projection
    yield prose("text", text.projection.answer(lab))
    yield cards(text.projection.cards(lab), look(lab))
    yield chart(text.projection.fan(lab), look(lab), 270)
    goal = f"The goal is {money(lab, plan.goal)}." if plan.goal else ""
    yield prose("small", text.projection.FAN, goal, text.projection.assumptions(lab))
    if short := text.projection.short_history(lab):
        yield prose("note", short)


def _rolling(lab: Lab) -> Iterator[Block]:
    size = volatility.usual_window(lab, lab.study.first)
    sigmas = volatility.rolling_sigmas(lab, record.mixes(lab), size)
    yield prose("text", text.volatility.latest(lab, lab.study.first, size))
    yield chart(text.volatility.chart(lab, sigmas), look(lab), 240)
    yield prose("small", text.volatility.key(lab, size))


def _closing(lab: Lab) -> Iterator[Block]:
    study = lab.study
    yield prose("section", "Data, assumptions and warnings")
    yield prose("paragraph", f"Source: {study.source.label}.", study.source.credit, text.figures.basis(lab))
    assumptions = [
        f"Returns are {frequency_name(study.frequency)}. σ divides by n − 1, and is scaled to a year by "
        f"√{study.frequency}. Ranges for one year assume a bell curve of log returns; real crises can be worse.",
        text.figures.rate(lab),
        f"Rebalancing: {study.rebalance}. The fee is {formats.share(study.fee)} a year, and is taken from growth, "
        "falls and the projection. Taxes and trading costs are left out.",
        *(note for note in study.history.notes if note not in study.history.warnings),
    ]
    yield {"kind": "list", "items": assumptions}
    if warnings := cautions.in_documents(lab):
        yield prose("heading", "Warnings")
        yield {"kind": "list", "items": warnings}
    yield prose("note", cautions.NOT_ADVICE)


_SECTIONS: dict[str, Callable[[Lab], Iterator[Block]]] = {
    "comparison": _comparison,
    "sources": _sources,
    "trades": _trades,
    "scenarios": _scenarios,
    "projection": _projection,
    "rolling": _rolling,
}
