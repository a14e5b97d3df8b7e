"""What is held by kind, the luck of single companies, and the findings on Start."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from core.portfolio.limit import RiskLimit
from data.history import Detail
from sigmalab.analysis import Lab, figures, findings, kinds, report
from sigmalab.study.model import Holding
from sigmalab.text import backtest, experts, names, start
from sigmalab.text.figures import luck, scatter_chart
from sigmalab.text.phrases import look
from tests.by_hand import BONDS, MONTHLY, STOCKS, about, risk_shares
from tests.studies import study_of

NOISE = np.random.default_rng(0).normal(size=(3, len(MONTHLY)))
SERIES = pd.DataFrame(
    {
        "LUCKY": (1 + MONTHLY[STOCKS]) * 1.1 ** (1 / 12) - 1,  # the market, and a tenth more each year
        "WILD": MONTHLY[STOCKS] + 0.1 * NOISE[0],
        "ONE": MONTHLY[STOCKS] + 0.002 * NOISE[1],
        "TWO": MONTHLY[STOCKS] + 0.002 * NOISE[2],
        "BLEND": 0.6 * MONTHLY[STOCKS] + 0.4 * MONTHLY[BONDS],
        "BND": MONTHLY[BONDS],
    }
)


def lab_of(current, **changes):
    study = study_of(SERIES, 12, "returns", current=current, **changes)
    return Lab(replace(study, history=replace(study.history, details={"LUCKY": Detail(kind="Stock")})))


def test_kinds_by_description_and_else_by_how_they_move():
    lab = lab_of({"LUCKY": 0.1, "WILD": 0.1, "BLEND": 0.5, "BND": 0.1, "Precious metals": 0.1, "CASH": 0.1})
    expected = {"Single companies": 0.2, "Stock funds": 0.3, "Gold, commodities": 0.1, "Bonds": 0.3, "Cash": 0.1}
    assert dict(kinds.of_mix(lab, "Current")) == approx(expected, abs=0.01)
    assert start.held_key(lab) == "Kind estimated for WILD and BLEND."


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("Acme Real Estate Index", "Property"),
        ("Acme Total Bond Fund", "Bonds"),
        ("Acme Physical Gold", "Gold, commodities"),
        ("Acme Utilities Equity", "Stock funds"),
    ],
)
def test_a_name_says_the_kind(name, kind):
    assert dict(kinds.of_mix(lab_of({"ONE": 1.0}, holdings=(Holding("ONE", "ONE", name=name),)), "Current")) == {
        kind: 1
    }


def test_a_companys_lead_over_the_market_is_its_luck():
    lab, market = lab_of({"LUCKY": 1.0}), (1 + MONTHLY[STOCKS]).prod()
    assert kinds.luck(lab, "Current", ()) == approx(0.1 * market ** (1 / 26))
    assert f"Current grew {10 * market ** (1 / 26):.1f} points a year faster through the luck of LUCKY" in luck(
        lab, ["Current"]
    )
    assert f"Current would have become about {about(100_000 * market)}." in backtest.without_luck(lab, False)
    assert luck(lab_of({"ONE": 0.6, "BND": 0.4}), ["Current"]) == ""


def test_the_findings_are_ranked_by_the_money_at_stake():
    weights = {"WILD": 0.3, "ONE": 0.25, "TWO": 0.15, "BND": 0.3}
    lab, shares = lab_of(weights), risk_shares(weights, SERIES)
    loss = -figures.of_mixes(lab).at["Current", "bad_year"]
    company, twins, rates = findings.of_first(lab)
    assert (company.series, company.stake) == (("WILD",), approx(loss * shares["WILD"]))
    assert (twins.series, twins.stake) == (("ONE", "TWO"), approx(loss * shares["TWO"]))
    assert rates.stake == approx(0.3 * 0.059, rel=0.05)  # the shipped Treasuries' duration is 5.9
    assert start.leads(lab)[0].text.startswith(f"WILD is 30% of the money but {shares['WILD']:.0%} of the risk")


@pytest.mark.parametrize(("short_by", "place"), [(0.2, 0), (0.001, 2)])
def test_a_limit_that_is_passed_is_never_crowded_out(short_by, place):
    weights = {"WILD": 0.3, "ONE": 0.25, "TWO": 0.15, "BND": 0.3}
    loss = -figures.of_mixes(lab_of(weights)).at["Current", "bad_year"]
    found = findings.of_first(lab_of(weights, limit=RiskLimit("loss", loss - short_by)))
    assert (len(found), found[place].topic, found[place].stake) == (3, "limit", approx(short_by))
    assert "limit" not in [
        one.topic for one in findings.of_first(lab_of(weights, limit=RiskLimit("loss", loss + 0.01)))
    ]


def test_one_broad_fund_has_no_findings():
    assert findings.of_first(lab_of({"ONE": 1.0})) == []


def test_growth_is_never_above_the_average():
    lab = lab_of({"LUCKY": 0.5, "BND": 0.5}, rebalance="never")
    table = experts.table(lab)
    assert (table["cagr"] <= table["average"]).all()
    assert figures.points(lab).at["LUCKY", "mean"] == approx((1 + SERIES["LUCKY"].mean()) ** 12 - 1)


def test_a_code_gives_way_to_its_name_in_words_and_in_charts():
    codes = {"ONE": "IE00B4L5Y983", "TWO": "IE00BK5BQT80"}
    known = tuple(Holding(code, code, name='World "A"') for code in codes.values())
    study = study_of(SERIES.rename(columns=codes), 12, "returns", current=dict.fromkeys(codes.values(), 0.5))
    lab = Lab(replace(study, holdings=known))
    assert names.in_text("50% IE00B4L5Y983, 100000 and BND", names.of(lab)) == '50% World "A" (Y983), 100000 and BND'
    chart = names.in_chart(scatter_chart(lab), names.of(lab))
    assert "IE00" not in str(chart.standalone(look(lab)))


def test_a_short_is_not_set_against_what_is_owned():
    shares = kinds.of_mix(lab_of({"ONE": 1.3, "TWO": -0.3}), "Current")
    assert dict(shares) == approx({"Stock funds": 1.3, "Short or borrowed": -0.3})


def test_a_fall_that_no_crisis_accounts_for_is_the_worst():
    assert report.worst(lab_of({"ONE": -1.0, "CASH": 2.0})) == "Current's deepest fall no. 1"
    assert report.worst(lab_of({"ONE": 1.0})) == "Financial crisis, 2008"


def test_a_crisis_far_worse_than_2008_is_a_finding():
    loss = 1 - (1 + MONTHLY.loc["2022-01":"2022-09", BONDS]).prod()
    said = (
        f"2008 was not the worst for these holdings. “Inflation shock, 2022” would mean a loss of {about(1e5 * loss)}"
    )
    assert start.leads(lab_of({BONDS: 1.0}))[0].text.startswith(said)
    assert "crisis" not in [one.topic for one in findings.of_first(lab_of({STOCKS: 1.0}))]
