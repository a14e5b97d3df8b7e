"""Every table, chart and sentence with a figure in the PDF, against values worked out by hand."""

import io
import re
from dataclasses import replace
from datetime import date
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pytest
from pypdf import PdfReader
from pytest import approx

from core.portfolio.limit import RiskLimit
from sigmalab.analysis import Lab
from sigmalab.exports import blocks
from sigmalab.exports import report as export
from sigmalab.study.assumptions import Scenario
from sigmalab.study.holdings import leaving_out
from sigmalab.study.plan import Projection
from sigmalab.study.report import SECTIONS, Report
from tests.by_hand import (
    BONDS,
    GOLD,
    MIXES,
    MONTHLY,
    STOCKS,
    TIPS,
    WORTH,
    about,
    at_most,
    at_target,
    changes_of,
    dated_year,
    deepest_fall,
    expected_return,
    fee_of,
    household,
    lived,
    monthly,
    pct,
    replayed,
    risk_shares,
    shocked,
    sigma,
    statistics,
    stressed_sigma,
    three_digits,
    usd,
    wait,
    with_positions,
)
from tests.pdfs import words
from tests.studies import changed

NOW, THEN = MIXES["Current"], MIXES["Proposed"]
CRISES = {
    "Dot-com bust, 2000–02": ("2000-09", "2002-09"),
    "Financial crisis, 2008": ("2007-11", "2009-02"),
    "Debt scare, 2011": ("2011-05", "2011-09"),
    "Late 2018": ("2018-10", "2018-12"),
    "Covid crash, 2020": ("2020-02", "2020-03"),
    "Inflation shock, 2022": ("2022-01", "2022-09"),
    "Your own dates, Aug 2015 to Jan 2016": ("2015-08", "2016-01"),
}
# With no swings, the plan's futures are plain arithmetic.
PLAN_MEANS = {"Current": 0.06, "Proposed": 0.02, "60/40": 0.05}
PLAN = Projection(
    cash_flow=-15_000.0,
    means=PLAN_MEANS,
    sigmas=dict.fromkeys(MIXES, 0.0),
    method="lognormal",
    uncertain_mean=False,
    past_inflation=False,
    inflation=0.02,
    paths=100,
)


def printed(study):
    """The PDF's first page, all of its text, and the charts that went into it."""
    spy = mock.Mock(wraps=blocks.chart)
    with mock.patch.object(export, "chart", spy), mock.patch.object(blocks, "chart", spy):
        pages = PdfReader(io.BytesIO(export.build_report(Lab(study), date(2026, 1, 2)))).pages
    charts = [call.args[0] for call in spy.call_args_list]
    return SimpleNamespace(first=words(pages[0]), text=words(*pages), charts=charts)


@pytest.fixture(scope="module")
def pdf():
    return printed(
        household(
            limit=RiskLimit("loss", 0.12),
            own_start=date(2015, 8, 1),
            own_end=date(2016, 1, 31),
            scenarios=(Scenario("Crash", {STOCKS: -0.4}, 1.5, 0.5), Scenario("Boom", {GOLD: 0.3})),
            projection=PLAN,
            report=Report(sections=SECTIONS),
        )
    )


def shows(text, *phrases):
    for phrase in phrases:
        assert phrase in text, f"It has: {text[text.find(phrase[:18]) :][: len(phrase) + 40]}"


def row(label, cell):
    """`cell` prints a mix's figure from its weights."""
    return " ".join([label, *map(cell, MIXES.values())])


def drawn(pdf, description):
    return next(chart.tables for chart in pdf.charts if description in chart.description)


def in_2008(weights):
    return replayed(weights, *CRISES["Financial crisis, 2008"])[0]


def test_the_first_page(pdf):
    def cost(change):
        return f"{about(WORTH * change)} ({pct(change, 0)})"

    bad, crisis = ([three_digits(-WORTH * change(mix)) for mix in (NOW, THEN)] for change in (dated_year, in_2008))
    shows(
        pdf.first,
        f"Your $250,000 could lose about {usd(bad[0])} in a bad year, and about {usd(crisis[0])} in a repeat of 2008. "
        "That is more risk than your limit of $30,000 in a bad year.",
        f"A bad year goes {usd(bad[0] - 30_000)} past your limit of $30,000.",
        "Current Proposed 60/40 " + row("A bad year", lambda mix: cost(dated_year(mix))),
        row("A repeat of 2008", lambda mix: cost(in_2008(mix))),
        row("$30,000 in a bad year", lambda mix: "Within it" if dated_year(mix) > -0.12 else "Beyond it"),
        row("Return assumed for an average year", lambda mix: pct(expected_return(mix), 1)),
        "The repeat is of Nov 2007 to Feb 2009.",
        f"60/40 is the benchmark, for comparison: 60% {STOCKS} and 40% {BONDS}.",
        "The bad year is after a fee of 0.5%",
        f"lose about {usd(bad[0] - bad[1])} less in a bad year",
        f"about {usd(crisis[0] - crisis[1])} less in a repeat",
        "Against that, the return assumed for an average year falls from 6.0% to 4.8%",
        "the trades may cost tax that is not counted here",
    )
    kinds = drawn(pdf, "What is held")["kinds"].set_index("name")
    assert dict(kinds["label"]) == {"Stock funds": "72% → 40%", "Gold, commodities": "8%", "Bonds": "20% → 52%"}
    assert not any(chart.description.startswith("Line chart. Value") for chart in pdf.charts)


def test_the_holdings_and_the_trades(pdf):
    shows(
        pdf.text,
        f"Holding Value Share Brokerage $170,000 68.0% {STOCKS} $150,000 60.0% {GOLD} $20,000 8.0% "
        f"IRA (tax-sheltered) $80,000 32.0% {BONDS} $50,000 20.0% {STOCKS} $30,000 12.0% Total $250,000 100.0%",
        f"Holding Value Share {STOCKS} $100,000 40.0% {TIPS} $80,000 32.0% {BONDS} $50,000 20.0% {GOLD} $20,000 8.0%",
        f"takes 4 trades and moves $80,000. It sells {STOCKS}, and buys {TIPS}.",
        "a net taxable gain of about $20,000.",
        # The IRA sells first. Shares cost $250, and two fifths of a taxable sale are gain.
        "Holding Trade Amount Shares, about Gain realised Held after",
        f"Brokerage {STOCKS} Sell $50,000 200 +$20,000 $100,000 {TIPS} Buy $50,000 $50,000",
        f"IRA (tax-sheltered) {STOCKS} Sell all $30,000 120 $0 {TIPS} Buy $30,000 $30,000",
    )


def test_where_the_risk_comes_from(pdf):
    bars = drawn(pdf, "Share of risk")["bars"].set_index(["name", "row"])["value"]
    for name in ("Current", "Proposed"):
        shows(pdf.text, f"{bars[name, 'Stock markets']:.0%} of the {name} mix's risk comes from stock markets")
    for name, mix in MIXES.items():
        # TIPS and gold move a little with stocks, which the markets' shares count and the holdings' do not.
        assert bars[name, "Stock markets"] == approx(risk_shares(mix)[STOCKS], abs=0.03)
        assert bars[name].sum() == approx(1, abs=0.01)


@pytest.mark.parametrize("name", CRISES)
def test_a_crisis(pdf, name):
    changes = row(name, lambda mix: about(WORTH * replayed(mix, *CRISES[name])[0], "+"))
    shows(pdf.text, f"{changes} {wait(replayed(NOW, *CRISES[name])[1])}")


def test_the_scenarios(pdf):
    def rougher(mix):
        return about(WORTH * dated_year(mix, widened=stressed_sigma(mix, 1.5, 0.5) / sigma(at_target(mix))))

    crash = f"Crash: {STOCKS} −40%, σ × 1.5, correlations 50% of the way to 1"
    shows(
        pdf.text,
        row(crash, lambda mix: about(WORTH * shocked(mix, STOCKS, -0.4))),
        row("Crash: a bad year in that market", rougher),
        row(f"Boom: {GOLD} +30%", lambda mix: about(WORTH * shocked(mix, GOLD, 0.3), "+")),
    )


def planned(mix, spent=15_000):
    """The value at each year's end in today's money. It goes below 0 where the money is gone."""
    values = [WORTH]
    for year in range(20):
        value = values[-1] * 1.02**year
        for _ in range(12):
            value = (value - spent / 12 * 1.02**year) * ((1 + PLAN_MEANS[mix]) * (1 - fee_of(MIXES[mix]))) ** (1 / 12)
        values.append(value / 1.02 ** (year + 1))
    return np.array(values)


def test_the_plan(pdf):
    paths = {mix: planned(mix) for mix in MIXES}
    # The end value falls in a straight line as the spending rises.
    most = [15_000 * planned(mix, 0)[-1] / (planned(mix, 0) - planned(mix))[-1] for mix in MIXES]
    ends = " ".join(about(max(path[-1], 0)) for path in paths.values())
    shows(pdf.first, "Chance that the money lasts for 20 years over 99% 0% over 99%", "falls from over 99% to 0%")
    shows(
        pdf.text,
        "the money lasts for 20 years in over 99% of futures with the Current mix, and in 0% with Proposed.",
        f"the money is gone after {(paths['Proposed'] < 0).argmax()} years with Proposed.",
        "Chance that the money lasts over 99% 0% over 99%",
        f"Can spend a year, 90% sure {' '.join(map(at_most, most))}",
        f"Middle outcome after 20 years {ends} Poor outcome after 20 years {ends}",
        "These 100 futures assume an average year of 6.0% for Current, 2.0% for Proposed and 5.0% for 60/40",
        "with a fee of 0.5%",
        "Inflation is a steady 2.0%",
    )
    for mix, path in paths.items():
        assert list(drawn(pdf, f"futures for {mix}")["fan"]["p50"]) == approx(path.clip(min=0), rel=1e-4, abs=1)


def test_the_start_years_sentence_table_and_chart_are_of_the_proposal(pdf):
    """tests/text/test_directions_plans.py works these figures out."""
    ends = drawn(pdf, "every start year")["paths"].query("year == 20")["value"]
    lasted = (ends > 0).sum()
    worst = re.search(rf"like Proposed lasted for 20 years in {lasted} of the 79 .*? start, (\d+),", pdf.text)[1]
    assert re.search(rf"lasted \d+ of 79 {lasted} of 79 \d+ of 79 The worst start \d+ {worst} \d+", pdf.text)


def test_the_past(pdf):
    def value(mix):
        return lived(mix, fee=fee_of(mix))

    shows(
        pdf.text,
        "from Jan 2000 to Dec 2025, after a fee of 0.5% a year for Current and Proposed.",
        row("Growth a year", lambda mix: pct(value(mix).iloc[-1] ** (1 / 26) - 1, 1)),
        row("Typical swing in a year (σ)", lambda mix: pct(sigma(at_target(mix)), 1)),
        row("Deepest fall", lambda mix: pct(deepest_fall(value(mix)), 1)),
    )
    rolling = {name: at_target(mix).rolling(36).std().dropna() * 12**0.5 for name, mix in MIXES.items()}
    *past, latest = rolling["Current"]
    share = np.greater(past, latest).mean()
    shows(pdf.text, f"36 months, the Current mix had a σ of {pct(latest)} a year: calmer than {share:.0%} of the past.")
    lines = drawn(pdf, "Line chart. σ")["lines"]
    for name in MIXES:
        assert list(lines.loc[lines["name"] == name, "value"].dropna()) == approx(list(rolling[name]), rel=1e-4)


# The figure of a mix, its decimals and its unit.
APPENDIX = {
    "σ a year": (lambda mix: sigma(at_target(mix)), 2, "%"),
    "σ with rebalancing": (lambda mix: sigma(changes_of(lived(mix, fee=fee_of(mix)))), 2, "%"),
    "Growth a year": (lambda mix: lived(mix, fee=fee_of(mix)).iloc[-1] ** (1 / 26) - 1, 2, "%"),
    "Sharpe": (lambda mix: statistics(at_target(mix))["sharpe"], 2, ""),
    "Deepest fall": (lambda mix: deepest_fall(lived(mix, fee=fee_of(mix))), 1, "%"),
    "Worst 12 months": (lambda mix: changes_of(lived(mix, fee=fee_of(mix)), 12).min(), 1, "%"),
    "Expected return": (expected_return, 1, "%"),
    "A bad year (1 in 20)": (lambda mix: three_digits(WORTH * dated_year(mix)), 0, "$"),
    "Next year, low end": (lambda mix: three_digits(WORTH * (1 + dated_year(mix, 0.025))), 0, "$"),
    "Next year, high end": (lambda mix: three_digits(WORTH * (1 + dated_year(mix, 0.975))), 0, "$"),
}


@pytest.mark.parametrize("label", APPENDIX)
def test_a_row_of_the_appendix(pdf, label):
    figure, digits, unit = APPENDIX[label]
    values = [round(figure(mix) * (100 if unit == "%" else 1), digits) for mix in MIXES.values()]
    change = values[1] - values[0]
    if unit == "$":
        cells = [*map(usd, values), usd(change, "+")]
    else:
        cells = [*(f"{value:.{digits}f}{unit}" for value in values), f"{change:+.{digits}f}{' pts' * bool(unit)}"]
    cells.insert(2, cells.pop())  # the change stands beside the two that it is between
    shows(pdf.text, f"{label} {' '.join(cells).replace('-', '−')}")


def test_the_rest_of_the_appendix_and_the_closing(pdf):
    usual, shares = sigma(at_target(NOW)), risk_shares(NOW)
    shows(
        pdf.text,
        "Based on 312 months, Jan 2000 to Dec 2025.",
        "Proposed is calmer than Current",
        "Series Share of the money σ a year Share of the risk",
        *(f"{name} {pct(NOW[name], 1)} {pct(sigma(MONTHLY[name]), 1)} {pct(shares[name], 1)}" for name in NOW),
        "Each mix is rebalanced yearly. Growth, falls, a bad year and the plan are after a fee of 0.5%",
    )
    closing = pdf.text.partition("What these figures rest on")[2]
    assert re.search(r"6\.0%\D+Current\D+4\.8%\D+Proposed", closing)
    assert re.search(r"risk-free\D+2%", closing)
    assert re.search(rf"σ a year is:.{{,40}}{1e4 * usual**2:.2f}.{{,12}}{100 * usual:.2f}", pdf.text)


GRAVE = [
    "In the holdings file: A total is off.",
    "Current is no longer what the holdings file lists",
    f"The figures of Proposed leave out {TIPS}",
    "Amounts are labelled EUR",
]


@pytest.mark.parametrize("count", range(5))
def test_three_warnings_are_on_the_first_page_and_it_points_to_any_more(count):
    study = household(report=Report(sections=()))
    faults = [
        {"statement": replace(study.statement, warnings=("A total is off.",))},
        {"value": 300_000.0},
        {"assets": (STOCKS, BONDS, GOLD)},
        {"currency": "EUR"},
    ]
    for fault in faults[:count]:
        study = changed(study, **fault)
    front, _, closing = printed(study).text.partition("What these figures rest on")
    assert [one for one in GRAVE if one in front] == GRAVE[: min(count, 3)]
    assert [one for one in GRAVE if one in closing] == GRAVE[:count]
    assert ("Please read the warning" in front) == (count > 3)


def test_the_first_page_names_what_was_left_out_and_a_realised_loss():
    rows = ("Brokerage", STOCKS, 90_000, 300, 120_000), ("Brokerage", "ODD", 10_000, None, None)
    study = leaving_out(with_positions(monthly(STOCKS, BONDS, report=Report(sections=("trades",))), *rows), "ODD")
    found = printed(study)
    shows(found.first, "Your $90,000", "ODD, which is 10.0% of the money")
    shows(found.text, "a net taxable loss of about $30,000.", f"{STOCKS} Sell all $90,000 300 −$30,000 $0")
