"""Prices that must not stay old unnoticed, and amounts that change currency together."""

import json
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest
from pytest import approx

from sigmalab.study.desk import Desk, loaded_reference
from sigmalab.study.saved import open_study, save_study
from tests.app.driver import Visitor, pdf_text
from tests.clients import positions_file
from tests.samples import ROOT, market
from tests.yahoo_standin import LONDON, Listing, yahoo

OLD = "prices, which end on 28 Dec 2022"
NOW = pd.Timestamp("2026-03-31")


@pytest.fixture
def live():
    with yahoo(realistic=True, last_day=NOW) as server:
        for symbol in ("JPM", "XOM", "KO"):
            server.listings[symbol] = server.listing("VTV")
        yield server


def ends(study, *names):
    return {study.history.returns[name].last_valid_index() for name in names}


def test_a_typed_ticker_does_not_keep_the_samples_prices(live):
    visitor = Visitor(sample="us-stocks").type("aapl 60, VTI 40")
    assert visitor.study.assets == ("AAPL", "VTI") and ends(visitor.study, "AAPL") == {NOW}
    assert OLD not in visitor.text and "took the place of the sample's" in visitor.text


def test_the_mix_beside_it_gets_current_prices_too(live):
    study = Visitor(sample="us-stocks").go("mix").type("JNJ 50, KO 50").study
    assert ends(study, "JNJ", "KO", "AAPL", "MSFT", "JPM", "XOM") == {NOW} and not study.source.sample


@pytest.mark.parametrize("page", ["dashboard.py", "mix"])
def test_offline_the_sample_serves_and_says_so_until_there_are_prices(live, page):
    live.fault = "offline"
    visitor = Visitor(sample="us-stocks").go(page).type("AAPL 60, MSFT 40")
    assert visitor.study.mixes[-1].weights == {"AAPL": 0.6, "MSFT": 0.4} and not visitor.app.error
    assert OLD in visitor.text and OLD in " ".join(pdf_text(visitor.study).split())
    assert "not updated" in visitor.click("Update prices").app.error[0].value
    live.fault = None
    visitor = Visitor().upload(("study.json", save_study(visitor.study)))
    assert OLD not in visitor.click("Update prices").text and ends(visitor.study, "AAPL", "MSFT") == {NOW}


@pytest.mark.parametrize("is_file", [False, True])
def test_a_sample_that_stays_for_one_stock_gives_up_the_others(live, is_file):
    live.faults["KO"] = "failing"
    visitor, file = Visitor(sample="us-stocks"), ("a.csv", b"Symbol,Market Value\nAAPL,600\nKO,400\n")
    study = (visitor.upload(file) if is_file else visitor.type("AAPL 60, KO 40")).study
    assert ends(study, "AAPL") == {NOW} and "AAPL (2)" not in study.history.returns
    assert f"The figures for KO use the sample's {OLD}" in visitor.text


def test_the_sample_alone_asks_for_nothing(live):
    visitor = Visitor(sample="us-stocks").go("mix").type("US stocks 50, cash 50")
    assert OLD not in visitor.text and not live.asked


@pytest.mark.parametrize("shares", [True, False])
def test_one_rate_converts_tickers_cash_and_costs(server, shares):
    days = pd.bdate_range("2020-01-01", periods=900)
    prices = 100 * (1 + market(1, 900)["S0"].set_axis(days)).cumprod()
    server.listings["ONE"] = Listing(prices.iloc[:800])
    rows = [("Individual", "ONE", "ONE INC", 10_000, 5000), ("Individual", "SPAXX**", "MONEY MARKET", 10_000, None)]
    study = Visitor().upload(("a.csv", positions_file(rows, {"ONE": prices.iloc[799]}))).study
    positions = tuple(one if shares else replace(one, shares=None) for one in study.statement.positions)
    visitor = Visitor(replace(study, statement=replace(study.statement, positions=positions)))
    # The rate rose while the prices were away, and again after the last of them.
    rates = pd.Series([0.88] * 850 + [0.9] * 55 + [0.92] * 5, pd.bdate_range(days[0], periods=910))
    server.listings |= {"ONE": Listing(prices), "USDEUR=X": Listing(rates, "EUR", LONDON, "CURRENCY")}
    study = visitor.set("currency", "EUR").click("Convert to EUR").study
    stock, cash = study.statement.positions
    expected = 9000 * prices.iloc[-1] / prices.iloc[799]
    assert (stock.value, stock.cost, cash.value) == approx((expected, 4500, 9000), rel=1e-5)
    assert study.value == approx(expected + 9000, rel=1e-5)
    assert visitor.click("Update prices").study.value == approx(study.value)


def test_typed_withdrawals_are_said_to_stay_as_typed(server):
    visitor = Visitor().upload(("a.csv", positions_file([("Individual", "VTI", "VANGUARD", 900_000, 5000)])))
    visitor = Visitor(replace(visitor.study, projection=replace(visitor.study.projection, cash_flow=-40_000.0)))
    assert "plan's amounts were not converted" in visitor.set("currency", "JPY").click("Convert to JPY").text


def test_saved_classes_in_euros_go_back_to_dollars_with_their_tickers(live):
    """As the second release saved a mix that was mostly classes: with the classes among its data."""
    desk = Desk.of(Visitor().type("US stocks €70,000, BND €30,000").study)
    stored = json.loads(save_study(desk.using([loaded_reference("EUR"), *desk.loaded], keep_mixes=True).study))
    del stored["source"]["unfetched"], stored["source"]["sample_tickers"]
    visitor = Visitor().upload(("study.json", json.dumps(stored | {"version": 2}).encode())).set("currency", "USD")
    assert visitor.click("Convert to USD").study.history.returns.at["2000-01-31", "US stocks"] == approx(-0.054011)


def version_1(label, names, notes):
    """As the first release saved several sources: it named the tickers only in a note."""
    old = json.loads((ROOT / "tests/fixtures/study-v1.json").read_bytes())
    classes = old["history"]["returns"]
    fetched = [*classes["US stocks"][:-12], *[None] * 12]
    columns = dict.fromkeys(names, fetched)
    old["history"]["returns"] = columns | classes if label.startswith("Tickers") else classes | columns
    old["history"]["notes"] = notes
    old |= {"currency": "USD", "positions": None, "current": {"VTI": 0.5, "US TIPS": 0.5}}
    old |= {"source": old["source"] | {"label": label, "sample": ""}, "assets": [*old["assets"], "VTI"]}
    return json.dumps(old).encode()


YAHOO = "Prices are from Yahoo Finance, in USD, adjusted for dividends and splits."
CLASSES = "Asset classes, monthly, 2000–2025"


@pytest.mark.parametrize(
    ("label", "names", "notes"),
    [
        (f"{CLASSES} and Tickers", ["VTI", "BND"], [f"VTI and others: {YAHOO}"]),
        (f"Tickers and {CLASSES}", ["VTI"], [f"VTI: {YAHOO}"]),
        ("mine.csv and Tickers", ["VTI", "BND"], [f"VTI and others: {YAHOO}"]),
        ("Tickers and mine.csv", ["VTI", "BND"], [f"VTI and others: {YAHOO}", "US stocks and others: A note."]),
    ],
)
def test_version_1_tickers_beside_other_data_can_be_updated(live, label, names, notes):
    content = version_1(label, names, notes)
    visitor = Visitor().upload(("study.json", content))
    assert "The prices end on 31 Dec 2024" in visitor.text
    study, before = visitor.click("Update prices").study, open_study(content)
    assert set(live.asked) == set(names) and ends(study, *names) == {NOW}
    assert (study.mixes, study.start, study.frequency) == (before.mixes, date(2002, 1, 31), 4)
    assert list(study.history.returns["US TIPS"].dropna()) == approx(list(before.history.returns["US TIPS"]))


def test_a_files_series_are_never_taken_for_version_1_tickers():
    assert not open_study(version_1("Tickers and mine.csv", ["VTI"], [f"VTI and others: {YAHOO}"])).history.details
