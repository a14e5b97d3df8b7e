import math
from datetime import date
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from sigmalab.study.samples import SAMPLES
from sigmalab.study.saved import save_study
from sigmalab.study.sources import sample_study
from tests.app.driver import PAGES, Visitor
from tests.samples import market, table
from tests.studies import changed, full_study, odd_study, study_of

WITHOUT_CHARTS = {"The working", "All figures", "Trades and costs", "Homework"}
RETURNS = b"Date,Fund\n2024-01-31,2%\n2024-02-29,-2%\n2024-03-31,2%\n2024-04-30,-2%\n"
CLASSES, PAIR = sample_study("asset-classes"), market(2, 400)
AWKWARD = {
    "odd names": odd_study(),
    "every setting": full_study(),
    "one asset": study_of(market(1, 400)),
    "a constant asset": study_of(PAIR.assign(S0=0.0)),
    "only constants": study_of(PAIR * 0),
    "duplicates": study_of(PAIR.assign(twin=PAIR["S0"], inverse=-PAIR["S0"])),
    "more assets than periods": study_of(market(30, 8)),
    "no overlap": study_of(pd.concat([PAIR["S0"][:100], PAIR["S1"][200:]], axis=1, sort=True)),
    "a total loss": study_of(PAIR.mask(np.arange(800).reshape(-1, 2) == 300, -1.0), current={"S0": 1.0}),
    "a ruinous short": changed(CLASSES, current={"US stocks": 10.0, "US Treasuries": -9.0}),
    "only cash": changed(CLASSES, current={"CASH": 1.0}, proposed={}),
    "two returns": changed(CLASSES, start=date(2025, 11, 30)),
    "no assets": changed(CLASSES, assets=()),
    "no weights": changed(CLASSES, current={}),
}


@pytest.mark.parametrize("key", SAMPLES)
def test_every_screen_of_every_sample_has_a_chart_or_says_what_it_needs(key):
    visitor = Visitor(sample_study(key))
    for page, tab in visitor.screens():
        if tab not in WITHOUT_CHARTS and page not in ("pages/report.py", "pages/clients.py"):
            assert visitor.charts or (key in ("two-portfolios", "us-history") and visitor.app.info), (page, tab)


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_data_gets_an_answer_or_a_reason(name):
    visitor = Visitor(AWKWARD[name])
    for screen in visitor.screens():
        assert "## " in visitor.text or visitor.app.info, screen


def test_arrival_and_the_same_sigma_on_every_page():
    returns = table("asset_classes_monthly.csv")
    sigma = f"{(0.6 * returns['US stocks'] + 0.4 * returns['US Treasuries']).std() * 12**0.5:.2%}"
    visitor = Visitor()
    assert "60% US stocks and 40% US Treasuries" in visitor.text
    for page in ("dashboard.py", "historical", "mix"):
        assert sigma in visitor.go(page).text
    assert sigma in visitor.go("scenarios").tab("Shocks").text


def test_worked_example():
    visitor = Visitor().set("sample", "two-portfolios")
    assert "4.76%" in visitor.text
    text = visitor.go("historical").set("subject", "Portfolio B").tab("The working").text
    assert all(figure in text for figure in ("= 374", "= 93.5", "9.67%"))
    visitor.go("mix").tab("Sources of risk")
    assert all(figure in visitor.text for figure in ("4.76%", "5.33%"))
    assert "$14,691 in A and $14,460 in B" in visitor.go("classroom").text


def test_choices_survive_page_switches():
    visitor = Visitor().set("value", 250_000.0).set("assumptions.risk_free", 3.5).set("frequency", 4)
    visitor.go("historical").set("subject", "US TIPS").go("report").set("report.firm", "Example & Co")
    for page in (page for page in PAGES if "classroom" not in page):
        assert [visitor.go(page).control(key).value for key in ("value", "assumptions.risk_free", "frequency")] == [
            "250,000",
            "3.5",
            4,
        ]
    assert visitor.go("historical").control("subject").value == "US TIPS"
    assert visitor.go("report").control("report.firm").value == "Example & Co"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("empty.csv", b""),
        ("picture.png", b"\x89PNG\r\n\x1a\n" + bytes(range(256))),
        ("one row.csv", b"Date,Close\n2024-01-02,100\n"),
        ("study.json", save_study(full_study())[:900]),
    ],
    ids=range(4),
)
def test_a_bad_upload_is_explained_and_loses_nothing(name, content):
    visitor = Visitor().upload(("good.csv", RETURNS)).set("value", 1234.0)
    before = visitor.study
    assert name in visitor.upload((name, content)).app.error[0].value
    assert visitor.study is before


def test_a_guess_is_marked_and_can_be_corrected():
    visitor = Visitor().upload(("bare.csv", b"2\n-2\n2\n-2\n"))
    assert "(a guess)" in visitor.control("periods_per_year:0").label
    visitor.set("periods_per_year:0", 4).set("periods_per_year:0", 12)
    assert "8.00%" in visitor.text
    assert "(a guess)" not in visitor.control("periods_per_year:0").label


def test_an_uneven_total_waits_for_a_click():
    visitor = Visitor(changed(CLASSES, current={"US stocks": 0.6, "US TIPS": 0.2})).go("mix")
    assert "adds up to 80%" in visitor.text and visitor.study.weights("Current")["US TIPS"] == 0.2
    assert visitor.click("Rescale Current").study.weights("Current") == approx({"US stocks": 0.75, "US TIPS": 0.25})


def test_from_a_limit_to_a_proposal_inside_it():
    visitor = Visitor().go("mix").tab("Risk limit").set("limit kind", "sigma").set("limit", 6.0)
    assert "Current is outside it" in visitor.text
    assert "Proposed is inside it, at σ 6.00%" in visitor.click("Make it the proposal").text


def test_the_poor_years_and_a_limit_on_sigma():
    returns = pd.DataFrame({"Fund": [0.25, -0.15, 0.05]}, [1, 2, 3])  # mean 5%, σ 20%
    visitor = Visitor().upload(("fund.csv", returns.to_csv(index=False).encode())).set("periods_per_year:0", 1)
    text = visitor.go("historical").tab("All figures").tables[0].loc["Current"]
    variance = math.log(1 + (0.2 / 1.05) ** 2)  # of the lognormal with that mean and σ
    logs = NormalDist(math.log(1.05) - variance / 2, variance**0.5)
    for years in (5, 10, 20, 50):
        change = math.expm1(logs.inv_cdf(1 / years))
        assert text[f"Worst year in {years}"] == f"−{-change:.1%}"
    visitor.go("mix").tab("Risk limit").set("limit kind", "sigma")
    assert "Current is outside" in visitor.set("limit", 19.0).text
    assert "Current is inside" in visitor.set("limit", 21.0).text


def test_holdings_can_be_drawn_beside_the_mixes():
    visitor = Visitor().go("backtest").set("beside", ["US stocks"])
    wealth, lines = (1 + table("asset_classes_monthly.csv")["US stocks"]).cumprod(), visitor.charts[0]["lines"]
    assert set(lines["name"]) == {"Current", "Proposed", "US stocks"}
    assert lines.query("name == 'US stocks'")["value"].iloc[-1] == approx(100_000 * wealth.iloc[-1])
    depths = visitor.tab("Falls and years").charts[0]["lines"].query("name == 'US stocks'")["value"]
    assert depths.min() == approx((wealth / wealth.cummax()).min() - 1)


def test_an_impossible_cap_gets_a_reason():
    visitor = Visitor().go("mix").set("assumptions.cap", 5.0).click("Minimum σ")
    assert "Raise the cap to at least 10%" in visitor.text
    assert visitor.study.mixes == CLASSES.mixes


def test_scenarios_are_named_and_compared():
    visitor = Visitor().go("scenarios").tab("Shocks").set("assumptions.what_if.name", "Crash").click("Keep it")
    visitor.set("assumptions.what_if.volatility", 2.0).set("assumptions.what_if.name", "Storm").click("Keep it")
    sigmas = visitor.tables[-1]["Current σ"].str.rstrip("%").astype(float)
    assert sigmas["Storm"] == approx(2 * sigmas["Crash"], abs=0.015)
    assert [kept.name for kept in visitor.click("Remove").study.assumptions.scenarios] == ["Storm"]


def test_a_pasted_guess_can_be_confirmed():
    visitor = Visitor().set("pasted", "2\n-1\n3\n1.5").click("Read the table")
    assert visitor.study.history.guesses
    assert not visitor.click("That is right").study.history.guesses


def test_a_short_history_is_flagged():
    assert "rest on only 4 months" in Visitor().upload(("short.csv", RETURNS)).text


def test_links():
    assert "25% KO" in Visitor(sample="us-stocks", current=["KO:25", "PG:75"]).text
    mangled = Visitor(sample="us-stocks", current="KO:x")
    assert "usual sample" in mangled.text and mangled.study.source.sample == "asset-classes"
