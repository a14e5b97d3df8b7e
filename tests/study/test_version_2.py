"""Studies saved by release 2.0.0, with invented prices. The files are never rewritten."""

import io
import json
from dataclasses import asdict
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest
from PIL import Image
from pytest import approx

import sigmalab
from data import apply_remedy, remedy_of
from sigmalab.study.desk import Desk
from sigmalab.study.logo import logo_image
from sigmalab.study.saved import open_study, save_study
from tests.pdfs import text_of
from tests.samples import ROOT

RICH, JOINED = (ROOT / "tests/fixtures" / name for name in ("study-v2.json", "study-v2-joined.json"))
BOTH = pytest.mark.parametrize("file", [RICH, JOINED], ids=["rich", "joined"])
CREDIT = "Total-return prices from Yahoo Finance through yfinance, in USD."
CAUTIOUS, POLICY = {"VTI": 0.3, "BND": 0.6, "US TIPS": 0.1}, {"VTI": 0.7, "BND": 0.3}


def opened(file):
    return open_study(file.read_bytes())


def has(part, **expected):
    """Only these fields are compared, so that later releases may add others."""
    assert {name: getattr(part, name) for name in expected} == expected


def rows(parts, names):
    return [tuple(getattr(part, name) for name in names.split()) for part in parts]


def stored_returns(file):
    stored = json.loads(file.read_bytes())["data"]["returns"]
    return pd.DataFrame(stored["series"], pd.to_datetime(stored["rows"]), dtype=float)


def test_the_mixes_and_the_sidebar():
    study = opened(RICH)
    held = {"VTI": 0.44, "NVDA": 0.18, "NEWF": 0.06, "CASH": 0.04, "GLD": 0.04, "BND": 0.16, "91282CJL6": 0.08}
    assert rows(study.mixes, "name weights") == [
        ("Held now", approx(held)),
        ("Proposed", {"VTI": 0.45, "BND": 0.4, "GLD": 0.1, "CASH": 0.05}),
        ("Cautious", CAUTIOUS),
        ("Policy", POLICY),
    ]
    assert rows(study.models, "name weights") == [("Cautious", CAUTIOUS), ("Policy", POLICY)]
    has(study.yardstick, name="World 80/20", weights={"World stocks": 0.8, "US Treasuries": 0.2})
    has(study, benchmark="Policy", proposal="Proposed", value=500_000, currency="USD", rebalance="quarterly")
    has(study, assets=("VTI", "NVDA", "BND", "NEWF", "GLD"), start=date(2021, 3, 1), end=date(2026, 3, 31))
    has(study, frequency=52, fee=0.0075, half_life=1.5, observation_weights={"2022-06-17": 3, "2025-04-04": 0})


def test_the_holdings_and_the_statement():
    study = opened(RICH)
    assert rows(study.holdings, "symbol series stand_in left_out guessed ticker kind") == [
        ("VTI", "VTI", False, False, False, "VTI", "fund"),
        ("NVDA", "NVDA", False, False, False, "NVDA", "stock"),
        ("NEWF", "NEWF", False, False, False, "NEWF", "fund"),
        ("GLD", "GLD", False, False, False, "GLD", "fund"),
        ("BND", "BND", False, False, False, "BND", "fund"),
        ("91282CJL6", "BND", True, False, False, "", "bond"),
        ("ZZZQ", None, False, True, False, "ZZZQ", ""),
    ]
    assert study.holding("ZZZQ").name == "PRIVATE PLACEMENT"
    assert study.holding("ZZZQ").problem.startswith("Yahoo Finance has no prices under that symbol.")
    has(study.statement, value=520_000, currency="USD", valued=None, notes=("Counted as cash: SPAXX.",), warnings=())
    thousands = {"VTI": 220, "NVDA": 90, "NEWF": 30, "ZZZQ": 20, "CASH": 20, "GLD": 20, "BND": 80, "91282CJL6": 40}
    assert dict(study.statement.weights) == approx({symbol: size / 520 for symbol, size in thousands.items()})
    assert rows(study.statement.positions, "account tax symbol value shares cost") == [
        ("Brokerage", "taxable", "VTI", 180_000, 508.293016, 120_000),
        ("Brokerage", "taxable", "NVDA", 90_000, 408.483283, 20_000),
        ("Brokerage", "taxable", "NEWF", 30_000, 894.555035, 33_000),
        ("Brokerage", "taxable", "ZZZQ", 20_000, 200, 20_000),
        ("Brokerage", "taxable", "CASH", 20_000, None, None),
        ("Roth IRA", "sheltered", "VTI", 40_000, 112.954004, 25_000),
        ("Roth IRA", "sheltered", "GLD", 20_000, 48.755447, 10_000),
        ("IRA", "sheltered", "BND", 80_000, 1082.387282, 86_000),
        ("IRA", "sheltered", "91282CJL6", 40_000, 400, 39_500),
    ]
    has(study.statement.positions[1], name="NVIDIA CORPORATION COM", kind="stock", ticker="NVDA")


def test_the_assumptions():
    assumed = opened(RICH).assumptions
    has(assumed, risk_free=0.035, estimate=True, early_years={"NEWF": "NVDA"}, means="history", cap=0.6)
    has(assumed, expected_means={"NVDA": 0.09, "VTI": 0.07}, expected_sigmas={"GLD": 0.17})
    has(assumed, own_start=date(2022, 1, 3), own_end=date(2022, 6, 30))
    has(assumed.limit, kind="loss", amount=0.15)
    assert rows([assumed.what_if, *assumed.scenarios], "name shocks volatility correlation") == [
        ("Draft", {"NVDA": -0.5}, 1.25, 0.1),
        ("Crash", {"Stocks (market)": -0.35, "GLD": 0.1}, 2, 0.5),
        ("Rough", {}, 1.5, 0),
    ]


def test_the_plan_and_the_report():
    study = opened(RICH)
    plan, report = study.projection, study.report
    has(plan, cash_flow=15_000, spending=42_000, goal=50_000, confidence=0.85, years=30, retire_in=8)
    has(plan, age=57, retire_at=66, until_age=92, since_1928=True, past_inflation=False, inflation=0.03)
    has(plan, method="student_t", paths=1000, seed=11, todays_money=False, uncertain_mean=False)
    has(plan, means={"Cautious": 0.045}, sigmas={"Proposed": 0.09}, volatility=1.1, correlation=0.2)
    assert rows(plan.sums, "name amount start end once indexed") == [
        ("Pension", 18_000, 67, 90, False, False),
        ("New roof", -35_000, 60, None, True, True),
    ]
    has(report, firm="Société Example", client="The Ōtani household", paper="A4")
    has(report, note="Review in June.\nBring the pension letter.", disclosure="Invented prices.\nNot an offer.")
    has(report, sections=("holdings", "scenarios", "projection", "trades", "rolling", "appendix"))
    assert Image.open(io.BytesIO(logo_image(report.logo))).size == (12, 4)


def test_the_fetched_prices_and_a_mend_that_can_still_be_undone():
    study = opened(RICH)
    history = study.history
    has(study.source, label="Tickers", credit=CREDIT, sample="", currency="USD", fetched=date(2026, 7, 1))
    has(study.source, tickers=("VTI", "NVDA", "BND", "NEWF", "GLD"))
    has(history, periods_per_year=252, kind="prices", warnings=())
    assert dict(history.returns.count()) == {"VTI": 1422, "NVDA": 1422, "BND": 1422, "NEWF": 515, "GLD": 1422}
    assert [history.starts[name] for name in ("VTI", "NEWF")] == list(pd.to_datetime(["2020-12-31", "2024-07-01"]))
    has(history.details["NVDA"], name="NVIDIA Corporation", kind="Stock", currency="USD", date="2026-06-30")
    has(history.details["NVDA"], last_price=220.3272537018557, symbol="NVDA")
    undo = remedy_of(history.notes[0])
    has(undo, action="undo", fault="split", series=("NVDA",), dates=("2024-06-10",), factors=approx((10,)))
    moves = [one.returns.at["2024-06-10", "NVDA"] for one in (history, apply_remedy(history, undo))]
    assert moves == approx([-0.02415654, -0.90241565])


def test_a_file_joined_with_tickers_opens_and_comes_apart_again():
    study = opened(JOINED)
    has(study.source, label="house-fund.csv and Tickers", credit=CREDIT, tickers=(), fetched=date(2026, 7, 1))
    has(study, assets=("House fund", "BND", "VTI"), frequency=252, start=None, end=None, statement=None)
    has(study.assumptions, risk_free=None, estimate=False)
    has(study.assumptions.limit, kind="sigma", amount=0.12)
    assert rows(study.mixes, "name weights") == [
        ("Current", {"House fund": 1}),
        ("Proposed", {"House fund": 0.5, "VTI": 0.2, "BND": 0.3}),
    ]
    assert [(part.source.label, list(part.history.returns)) for part in Desk.of(study).loaded] == [
        ("house-fund.csv", ["House fund"]),
        ("Tickers", ["BND", "VTI"]),
    ]


@BOTH
def test_it_survives_saving_and_opening_again(file):
    study = opened(file)
    again = open_study(save_study(study))
    assert save_study(again) == save_study(study)
    stored = stored_returns(file)
    for one in (study, again):
        assert list(one.history.returns.index) == list(stored.index)
        np.testing.assert_array_equal(one.history.returns[stored.columns], stored)
    before, after = (asdict(one) for one in (study, again))
    for whole in (before, after):
        del whole["history"]["returns"]
        assert whole.pop("market")["funds"].empty
    assert after == before
    assert list(map(remedy_of, again.history.notes)) == list(map(remedy_of, study.history.notes))


@pytest.mark.parametrize(
    ("file", "phrases"),
    [
        (RICH, ["Société Example", "The Ōtani household", "Your $500,000", "ZZZQ", "New roof", "Not an offer."]),
        (JOINED, ["Your $100,000", "House fund $100,000", "house-fund.csv"]),
    ],
    ids=["rich", "joined"],
)
def test_it_makes_a_report(file, phrases):
    text = text_of(sigmalab.open_study(file).pdf())
    assert [phrase for phrase in phrases if phrase not in text] == []


def sigmas_in_the_workbook(file):
    sheet = openpyxl.load_workbook(io.BytesIO(sigmalab.open_study(file).workbook()), data_only=True)["Statistics"]
    header, *cells = sheet.values
    return {row[0]: row[header.index("σ a year")] for row in cells}


def test_the_daily_sigmas_are_those_of_the_files_own_numbers():
    stored = stored_returns(JOINED)
    expected = {name: np.std(stored[name].to_numpy(), ddof=1) * 252**0.5 for name in stored}
    assert sigmas_in_the_workbook(JOINED) == approx(expected)


def test_the_weekly_sigmas_are_those_of_the_files_own_numbers_between_the_chosen_dates():
    # The dates run from a Monday to a Tuesday, and the last two days are no whole week.
    weeks = (1 + stored_returns(RICH)["2021-03-01":"2026-03-27"]).resample("W-FRI").prod() - 1
    found = sigmas_in_the_workbook(RICH)
    for name in ("VTI", "NVDA", "BND", "GLD"):
        assert found[name] == approx(np.std(weeks[name].to_numpy(), ddof=1) * 52**0.5)
