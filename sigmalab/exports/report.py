"""The client report: what it says, section by section."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date
from functools import partial
from weakref import WeakKeyDictionary

import pandas as pd

from data import InputError, reference

from .. import text
from ..analysis import Lab, basis, glide, record, report, review, risk, saving, volatility
from ..analysis.lab import remembered
from ..analysis.timeline import timeline
from ..study.logo import accent_of, logo_image
from ..text import (
    backtest,
    case,
    cautions,
    comparison,
    formats,
    funds,
    guardrails,
    names,
    outlook,
    start,
    start_years,
    tax,
    younger,
)
from ..text import basis as say_basis
from ..text import report as say
from ..text import report_tables as tables
from ..text import review as say_review
from ..text import saving as say_saving
from ..text.measures import MEASURES
from ..text.phrases import look, rebalanced
from ..text.proposals import hindsight
from ..text.timeline import other_sums
from .alphabets import unprintable
from .blocks import (
    END_OF_FIRST_PAGE,
    Block,
    bullets,
    chart,
    grouped,
    panels,
    prose,
    table,
    together,
    wordy_table,
)
from .typeset import Document, to_pdf, to_pictures, worded

_PAGES: WeakKeyDictionary[Lab, tuple[date, list[bytes]]] = WeakKeyDictionary()  # they go when their study does
_MOST_WARNINGS_IN_FRONT = 3
_LONGEST_UNBROKEN = 3500  # characters: the closing words stay on one page if they surely fit


def build_report(lab: Lab, today: date) -> bytes:
    return to_pdf(_document(lab, today))


def report_pages(lab: Lab, today: date) -> list[bytes]:
    """A PNG of each page."""
    if _PAGES.get(lab, (None,))[0] != today:
        _PAGES[lab] = today, to_pictures(_document(lab, today))
    return _PAGES[lab][1]


def font_warning(lab: Lab) -> str:
    return say.no_font(unprintable(report.typed_texts(lab)))


def _document(lab: Lab, today: date) -> Document:
    details = lab.study.report
    past = review.since(lab)
    opening = [*_review(lab, past), END_OF_FIRST_PAGE, prose("section", "Where you stand now")] if past else []
    blocks = [*opening, *_first_page(lab), *([] if past else [END_OF_FIRST_PAGE])]
    for key, section in _SECTIONS.items():
        if key in details.sections:
            blocks.extend(_section(lab, key, section))
    blocks.extend(_saving(lab))
    blocks.extend(_closing(lab))
    if "appendix" in details.sections:
        blocks.extend(_section(lab, "appendix", _appendix))
    return Document(
        title=say.TITLE,
        subtitle=say.subtitle(lab, today),
        firm=details.firm,
        footer=" · ".join(filter(None, [details.firm or say.TITLE, details.client])),
        paper=details.paper_for(lab.study.currency),
        logo=logo_image(details.logo) if details.logo else None,
        accent=accent_of(details.logo),
        blocks=worded(blocks, partial(names.in_text, names=names.of(lab))),
        names=report.typed_texts(lab),
    )


@remembered
def _section(lab: Lab, key: str, section: Callable[[Lab], Iterator[Block]]) -> list[Block]:
    """One with nothing to say is left out, and one that cannot be had says why."""
    blocks: list[Block] = []
    try:
        blocks.extend(section(lab))
    except InputError as reason:
        blocks.append(prose("paragraph", str(reason)))
    return [prose("section", say.SECTION_TITLES[key]), *blocks] if blocks else []


def _review(lab: Lab, past: review.Review) -> Iterator[Block]:
    yield prose("lead", say_review.answer(lab, past, "your"))
    yield bullets(say_review.sentences(lab, past))
    if past.gains.count():
        yield prose("heading", "What moved it")
        yield chart(say_review.chart(lab, past), look(lab), 230) | {"sticky": True}
    yield prose("small", say_review.key(lab, past))
    yield prose("heading", "Against the target")
    yield table(say_review.table(lab).rename(partial(say.name, lab)), "Holding")


def _first_page(lab: Lab) -> Iterator[Block]:
    proposal = record.proposal(lab)
    yield prose("lead", case.lead(lab))
    yield bullets(lead.text for lead in start.leads(lab, "your"))
    yield _pictures(lab)
    yield prose("small", "The higher a curve, the likelier. The red part is 1 year in 20.", start.held_key(lab))
    yield prose("heading", "What the change saves and costs" if proposal else "What it could cost")
    yield table(case.costs(lab), "", look(lab), noted=True)
    yield from (prose("paragraph", sentence) for sentence in (case.what_changes(lab, proposal) if proposal else ()))
    yield prose("small", case.costs_key(lab))
    yield prose("warning", *_in_front(lab))
    yield prose("note", lab.study.report.note.strip())


@remembered
def _pictures(lab: Lab) -> Block:
    charts = {"What you hold": start.held_chart(lab), "What next year could bring": start.year_chart(lab)}
    return panels(charts, look(lab), 195, widths=(240, 400))


def _warnings(lab: Lab) -> list[str]:
    """Without those that the note on estimates has said."""
    said = {younger.summary(lab), text.holdings.left_out(lab)}
    return [warning for warning in [*cautions.in_documents(lab), font_warning(lab)] if warning and warning not in said]


def _in_front(lab: Lab) -> list[str]:
    """What would change how the first page is read must be on it."""
    grave = [caution.text for caution in cautions.gravest(lab)][:_MOST_WARNINGS_IN_FRONT]
    rest = len(set(_warnings(lab)) - set(grave))
    return [*grave, text.holdings.left_out(lab), say.more_warnings(rest)]


def _holdings(lab: Lab) -> Iterator[Block]:
    held = tables.holdings(lab)
    yield prose("small", "The colours are those of the kinds under “What you hold”.") | {"sticky": True}
    yield grouped(held.header, held.rows)
    if proposal := record.proposal(lab):
        wanted = tables.proposed(lab, proposal)
        yield prose("heading", f"What {proposal} would hold")
        yield grouped(wanted.header, wanted.rows)


def _sources(lab: Lab) -> Iterator[Block]:
    spoken = text.figures.own_pair(lab)
    largest = [text.risk.main_source(lab, mix) for mix in spoken]
    try:
        markets, drawn = [text.risk.by_market(lab, mix) for mix in spoken], text.risk.by_market_chart(lab)
    except InputError:  # the data has no place among the markets
        yield prose("text", *largest)
        yield chart(text.risk.chart(lab, lab.study.first), look(lab))
        return
    yield prose("text", "Holdings with different names often rise and fall for the same few reasons.", *markets)
    yield chart(drawn, look(lab)) | {"sticky": True}
    yield prose("small", text.risk.BY_MARKET_HELP)
    yield prose("heading", "Inside the funds")
    yield prose("text", *(funds.held_twice(lab, mix) for mix in spoken))
    yield table(funds.table(lab), "", look(lab), noted=True)
    yield prose("small", funds.gaps(lab), funds.NET)


def _scenarios(lab: Lab) -> Iterator[Block]:
    if not (past := tables.crises(lab)).empty:
        yield prose("text", tables.crises_lead(lab))
        yield table(past, "", look(lab), noted=True)
        yield prose("small", tables.crises_key(lab))
    if not (own := tables.scenarios(lab)).empty:
        yield prose("heading", "What if …?")
        yield table(own, "", look(lab))


def _projection(lab: Lab) -> Iterator[Block]:
    futures = text.projection
    yield prose("text", futures.headline(lab), other_sums(lab), tax.in_the_plan(lab), futures.shortfall(lab))
    rows = {card.label: card.values for card in futures.cards(lab)}
    yield table(pd.DataFrame.from_dict(rows, orient="index"), f"In {futures.money_kind(lab)}", look(lab))
    yield prose("paragraph", start_years.check(lab), futures.glide_path(lab) if glide.can_run(lab) else "")
    yield prose("warning", *futures.warnings(lab))
    spoken = text.figures.spoken_of(lab)
    yield panels(
        {mix: fan for mix, fan in futures.fans(lab).items() if mix in spoken or mix not in record.mixes(lab)},
        look(lab),
        200,
    )
    yield prose("small", futures.FAN, futures.assumptions(lab))
    if timeline(lab).draws:
        with suppress(InputError):  # undated data has no start years
            yield from list(_start_years(lab))
    if lab.study.projection.guardrails.on:
        mix = record.proposal(lab) or lab.study.first
        yield prose("heading", "If your spending can bend")
        yield prose("text", guardrails.rule(lab, mix), guardrails.effect(lab, mix))
        yield table(guardrails.table(lab, mix), "", noted=True)
        yield chart(guardrails.chart(lab, mix), look(lab), 200) | {"sticky": True}
        yield prose("small", guardrails.key(lab))


def _start_years(lab: Lab) -> Iterator[Block]:
    mix = record.proposal(lab) or lab.study.first
    yield prose("heading", "Would it have lasted in the past?")
    yield prose("text", start_years.answer(lab, mix), start_years.ORDER, start_years.against_futures(lab, mix))
    yield chart(start_years.chart(lab, mix), look(lab), 230)
    yield table(start_years.table(lab), "After inflation", look(lab), noted=True)
    yield prose("small", start_years.blends(lab))
    yield prose("warning", *start_years.warnings(lab, record.mixes(lab)))


def _trades(lab: Lab) -> Iterator[Block]:
    if not case.what_it_takes(lab):
        return
    orders = tables.orders(lab)
    yield prose("text", case.what_it_takes(lab), tax.of_trades(lab))
    yield prose("small", text.trades.method(lab), tax.NOT_ADVICE * bool(tax.of_trades(lab))) | {"sticky": True}
    yield grouped(orders.header, orders.rows, worded=2)


def _comparison(lab: Lab) -> Iterator[Block]:
    yield prose("text", tables.record_lead(lab))
    yield table(tables.record_figures(lab), "", look(lab), noted=True)
    yield prose("small", say_basis.compared(lab), say_basis.unlike(lab, basis.compared(lab)))


def _rolling(lab: Lab) -> Iterator[Block]:
    size = volatility.usual_window(lab, lab.study.first)
    sigmas = volatility.rolling_sigmas(lab, volatility.comparable(lab, lab.study.first, record.mixes(lab)), size)
    yield prose("text", text.volatility.latest(lab, lab.study.first, size))
    yield chart(text.volatility.chart(lab, tuple(sigmas), size), look(lab), 220) | {"sticky": True}
    yield prose("small", text.volatility.key(lab, lab.study.first, size))


def _saving(lab: Lab) -> list[Block]:
    """Only if the backtest was given money of its own. It has no chart, which would run today's winners backwards."""
    if not lab.study.saving.has_amounts:
        return []
    title = prose("section", "If you had saved" if lab.study.saving.monthly >= 0 else "If you had drawn on it")
    try:
        past = Lab(saving.since(lab.study))
        said = backtest.answer(past, False), say_saving.paid(past, False), backtest.without_luck(past, False)
        rows = table(backtest.outcome(past, False), "", look(lab), noted=True)
    except InputError as reason:
        return [title, prose("paragraph", str(reason))]
    terms = f"Each mix is {rebalanced(lab)}."
    return [title, prose("text", *said), rows, prose("small", terms, say_saving.RETURNS, backtest.HINDSIGHT)]


def _closing(lab: Lab) -> list[Block]:
    study, blocks = lab.study, [prose("section", "What these figures rest on")]
    blocks.append(prose("paragraph", outlook.assumed(lab), "Tax on income and trading costs are left out."))
    blocks.append(prose("paragraph", hindsight(lab)))
    blocks.append(prose("paragraph", say.estimated(lab)))
    if warnings := _warnings(lab):
        blocks += [prose("heading", "Warnings"), bullets(warnings)]
    own_credit = study.source.credit * (study.source.credit != " ".join(reference.CREDITS.values()))
    blocks.append(prose("small", f"Source: {study.source.label}.", own_credit, say.credits(lab)))
    blocks.append(prose("note", cautions.NOT_ADVICE))
    blocks += [prose("small", paragraph.strip()) for paragraph in study.report.disclosure.splitlines()]
    fits = len(str(blocks)) <= _LONGEST_UNBROKEN
    return [together(*blocks)] if fits else blocks


def _appendix(lab: Lab) -> Iterator[Block]:
    study, first, among = lab.study, lab.study.first, basis.compared(lab)
    sureness = comparison.certainty(lab, first), comparison.beyond_noise(lab)
    yield prose("text", say_basis.dates(lab, first, among), *sureness)
    yield table(comparison.table(lab, comparison.FOR_EXPERTS), "", look(lab))
    sources = risk.sources(lab, first)
    yield prose("heading", f"The σ of {first}")
    yield prose("text", "From the weights (w) and the way that the holdings move together (Σ), σ a year is:")
    variance, sigma = MEASURES["variance"].text(sources.variance), formats.percent(sources.sigma)
    yield {"kind": "formula", "variance": variance, "sigma": sigma}
    keys = ["weight", "sigma", "risk_share"]
    shares = sources.table[keys].map(lambda share: formats.percent(share, 1))
    yield table(shares.set_axis(["Share of the money", "σ a year", "Share of the risk"], axis=1), "Series")
    if not (estimates := younger.table(lab)).empty:
        yield prose("heading", "The estimates")
        yield prose("small", younger.TABLE_KEY) | {"sticky": True}
        yield wordy_table(estimates, "Series")
    yield prose("heading", "The data and the conventions")
    notes = [note for note in study.history.notes if note not in study.history.warnings]
    yield bullets([*say.conventions(lab), *notes])


_SECTIONS: dict[str, Callable[[Lab], Iterator[Block]]] = {
    "holdings": _holdings,
    "sources": _sources,
    "scenarios": _scenarios,
    "projection": _projection,
    "trades": _trades,
    "comparison": _comparison,
    "rolling": _rolling,
}
