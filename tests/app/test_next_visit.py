"""Updating a client's prices, and starting on another client."""

from dataclasses import replace
from datetime import date, timedelta

import pandas as pd
import pytest
from pytest import approx

from sigmalab.study.desk import Desk
from sigmalab.study.prices import are_old
from sigmalab.study.saved import save_study
from tests.app.driver import Visitor, pdf_text
from tests.clients import HOUSEHOLD, SECOND, closes, positions_file
from tests.samples import ROOT, market
from tests.studies import changed
from tests.yahoo_standin import Listing, yahoo

PRICES = (ROOT / "tests/fixtures/layouts/yahoo.csv").read_bytes()
USUAL = {"VTI": 0.5, "VXUS": 0.3, "BND": 0.2}


def test_a_quarter_later_nothing_is_lost_and_the_shares_are_valued_again():
    then, now = date.today() - timedelta(95), date.today() - timedelta(3)
    old, new = closes(then), closes(now)
    with yahoo(realistic=True, last_day=then):
        visitor = Visitor().upload(("positions.csv", positions_file(prices=old))).go("mix").type("SPY 60, AGG 40")
    source = replace(visitor.study.source, fetched=then)
    saved = changed(visitor.study, source=source, fee=0.01, frequency=12, start=date(2005, 1, 31))
    with yahoo(realistic=True, last_day=now):
        visitor = Visitor().upload(("study.json", save_study(saved)))
        assert "3 months ago" in visitor.app.success[0].value and "3 months ago" in visitor.app.warning[0].value
        study = visitor.click("Update prices").study
    values = {symbol: value * new.get(symbol, 1) / old.get(symbol, 1) for _, symbol, _, value, _ in HOUSEHOLD}
    assert study.value == approx(sum(values.values()), rel=1e-5)
    assert study.weights("Current")["NVDA"] == approx(values["NVDA"] / study.value, rel=1e-5)
    assert (study.mixes[1:], study.fee, study.frequency, study.start) == (saved.mixes[1:], 0.01, 12, saved.start)
    before = {symbol: sum(row[3] for row in HOUSEHOLD if row[1] == symbol) / 800_000 for symbol in values}
    most = max(values, key=lambda symbol: abs(values[symbol] / study.value - before[symbol]))
    assert f"Drifted most: {most} from {before[most]:.1%} to {values[most] / study.value:.1%}" in visitor.text
    assert "it was $800,000. Drifted most: " in visitor.text and "months ago" not in visitor.text


def one_stock(server, rows=900, scale=1.0, **events):
    prices = 100 * (1 + market(1, 900)["S0"].set_axis(pd.bdate_range("2020-01-01", periods=900))).cumprod()
    closes = prices.iloc[:rows] * scale
    server.listings["ONE"] = Listing(closes, closes=closes, **events)
    return prices


def hundred_shares(price, day=""):
    return "a.csv", f"Symbol,Quantity,Last Price,Market Value\nONE,100,{price},{100 * price}\n\n{day}".encode()


@pytest.mark.parametrize(("is_listed", "shares"), [(True, 200), (False, 100)])
def test_shares_change_only_by_a_listed_split_and_only_once(server, is_listed, shares):
    prices = one_stock(server, 800)
    visitor = Visitor().upload(hundred_shares(prices.iloc[799]))
    one_stock(server, scale=0.5, splits={prices.index[850]: 2} if is_listed else {})
    for _ in range(2):
        study = visitor.click("Update prices").study
        assert study.statement.positions[0].shares == shares
        assert study.value == approx(shares * prices.iloc[-1] / 2, abs=0.01)
    assert ("do not fit their earlier value" in visitor.text) != is_listed


@pytest.mark.parametrize(("row", "price", "shares"), [(500, 3, 300), (700, 1, 100), (500, 1, 100)])
def test_an_old_file_gets_the_splits_since_its_date_unless_its_price_shows_them_past(server, row, price, shares):
    prices = one_stock(server)
    one_stock(server, splits={prices.index[100]: 4, prices.index[600]: 3})
    visitor = Visitor().upload(hundred_shares(price * prices.iloc[row], f"As of {prices.index[row]:%Y-%m-%d}"))
    assert "the date of their file" in visitor.text
    assert visitor.click("Update prices").study.value == approx(shares * prices.iloc[-1], abs=0.01)
    assert "the date of their file" not in visitor.text


def test_shares_in_another_unit_go_by_their_returns_with_a_warning(server):
    prices = one_stock(server, 800)
    visitor = Visitor().upload(hundred_shares(prices.iloc[799] / 100))
    one_stock(server)
    assert visitor.click("Update prices").study.value == approx(prices.iloc[-1], abs=0.01)
    assert visitor.study.statement.positions[0].shares == 100 and "do not fit" in visitor.text


def test_an_update_of_a_file_from_2024_keeps_every_share(live):
    visitor = Visitor().upload(("fidelity.csv", (ROOT / "tests/fixtures/holdings/fidelity.csv").read_bytes()))
    before, after = visitor.study.statement.positions, visitor.click("Update prices").study.statement.positions
    assert [one.shares for one in after] == [one.shares for one in before] and after[1].shares == 120
    values = [one.shares * live.listing(one.symbol).prices.iloc[-1] if one.shares else one.value for one in before]
    assert visitor.study.value == approx(sum(values))


def test_the_shares_set_the_value_even_if_the_file_was_priced_on_another_day(server):
    prices = 100 * (1 + market(1, 900)["S0"].set_axis(pd.bdate_range("2020-01-01", periods=900))).cumprod()
    server.listings["ONE"] = Listing(prices)
    file = positions_file([("Individual", "ONE", "ONE INC", 11_000, 5000)], {"ONE": 1.1 * prices.iloc[-1]})
    assert Visitor().upload(("positions.csv", file)).click("Update prices").study.value == approx(10_000, rel=1e-4)


def test_prices_are_old_after_a_week(server):
    desk = Desk.of(Visitor().type("VTI 60, BND 40").study)
    assert [are_old(desk, date.today() + timedelta(days)) for days in (7, 8)] == [False, True]


def test_an_update_that_fails_changes_nothing(server, monkeypatch, tmp_path):
    visitor = Visitor().type("VTI 60, BND 40")
    before, server.fault = visitor.study, "offline"
    monkeypatch.setenv("SIGMALAB_CACHE", str(tmp_path / "another machine"))
    assert "not updated" in visitor.click("Update prices").app.error[0].value and visitor.study is before


def test_an_update_that_finds_only_the_saved_copy_does_not_pass_for_new(server):
    visitor = Visitor().type("VTI 60, BND 40")
    server.fault = "offline"
    assert "could not be reached, so the copy saved on" in visitor.click("Update prices").text


def test_a_new_currency_is_flagged_until_the_prices_are_fetched_in_it(server):
    visitor = Visitor().type("VTI 60, BND 40").set("currency", "EUR")
    assert "returns are in USD" in visitor.text
    assert "returns are in USD" not in visitor.click("Convert to EUR").text
    assert visitor.study.source.currency == "EUR"


def first_client():
    visitor = Visitor().upload(("first.csv", positions_file(HOUSEHOLD[:3:2]))).go("mix").type("SPY 60, IEF 40")
    visitor.set("edited mix", "Proposed").set("mix name", "House model").click("Keep as a model")
    study = visitor.study
    report = replace(study.report, firm="Example Advisers", client="First Household", note="A private note")
    plan = replace(study.projection, cash_flow=-61_000.0)
    return Visitor(changed(study, report=report, projection=plan, fee=0.0123))


def test_a_new_client_keeps_the_firm_and_its_models_and_nothing_else(server):
    visitor = first_client()
    before = visitor.study
    assert (
        "holdings of First Household, or of a new client?" in visitor.upload(("two.csv", positions_file(SECOND))).text
    )
    assert visitor.study is before
    visitor.click("A new client").go("mix").set("known", "House model (your model)")
    study = visitor.study
    assert (study.value, study.weights("House model")) == (150_000, {"SPY": 0.6, "IEF": 0.4})
    assert "Example Advisers" in pdf_text(study)
    everything = pdf_text(study) + save_study(study).decode()
    for trace in ("First Household", "private note", "61,000", "-61000.0", '"fee":0.0123', "VXUS", "first.csv"):
        assert trace not in everything


def test_the_same_client_keeps_the_rest_and_more_accounts_add_up(server):
    second = ("two.csv", positions_file(SECOND))
    study = first_client().upload(second).click("The same client").study
    assert (study.value, study.report.client, study.own_names) == (
        150_000,
        "First Household",
        ("Current", "House model"),
    )
    assert first_client().upload(second).click("More accounts").study.value == 150_000 + 180_000 + 64_000
    assert Visitor().upload(second, ("one.csv", positions_file(HOUSEHOLD[:1]))).study.value == 330_000


def test_typing_over_a_clients_holdings_asks_too(server):
    visitor = first_client().type("VTI 50, BND 50")
    assert visitor.study.statement and "or of a new client?" in visitor.text
    assert visitor.click("A new client").study.report.client == ""
    assert visitor.open("First Household").study.report.note == "A private note"


THIRDS = ("today.csv", b"Symbol,Market Value\nVTI,100000\nNVDA,100000\nBND,100000\n")


def a_year_old_study():
    then = date.today() - timedelta(400)
    with yahoo(realistic=True, last_day=then):
        study = Visitor().upload(THIRDS).study
    return replace(study, source=replace(study.source, fetched=then))


@pytest.mark.parametrize("fault", [None, "offline"])
def test_a_new_file_is_not_grown_by_the_old_prices_gap(fault):
    old = a_year_old_study()
    with yahoo(realistic=True) as server:
        server.fault = fault
        visitor = Visitor(old).upload(THIRDS).click("The same")
        assert ("months ago" in visitor.text) == bool(fault)
        server.fault = None
        assert visitor.click("Update prices").study.value == approx(300_000)


def test_a_ticker_added_to_an_old_study_ends_when_the_others_do():
    old = a_year_old_study()
    with yahoo(realistic=True):
        visitor = Visitor(old).go("mix").type("VTI 40, AGG 60")
    assert visitor.study.extent == old.extent and "13 months ago" in visitor.text


def test_a_typed_sign_sets_the_currency_and_a_new_client_does_not_inherit_it(server):
    visitor = Visitor().type("VTI €30,000, BND €10,000")
    assert (visitor.study.currency, visitor.study.source.currency) == ("EUR", "EUR")
    assert "is in GBP" in visitor.type("add £500 BND").app.error[0].value
    visitor.upload(("us.csv", b"Symbol,Market Value\nSPY,100\n")).click("A new portfolio")
    assert visitor.study.currency == "USD" and "names no currency" in visitor.text


def test_the_same_accounts_are_not_added_twice(server):
    more = ("b.csv", b"Symbol,Market Value\nQQQ,100000\n")
    visitor = Visitor().upload(("a.csv", b"Symbol,Market Value\nVTI,200000\n")).upload(more).click("More accounts")
    assert "here already" in visitor.upload(more).click("More accounts").text and visitor.study.value == 300_000


def test_a_replaced_portfolio_leaves_no_ticker_behind(server):
    visitor = Visitor().upload(("a.csv", positions_file(HOUSEHOLD[:3:2]))).type("SPY 60, IEF 40").click("The same")
    assert visitor.study.source.tickers == visitor.study.assets == ("SPY", "IEF")


def test_a_second_typed_portfolio_asks_before_it_inherits_withdrawals(server):
    visitor = Visitor().type("VTI $500000").go("scenarios").set("projection.cash_flow", -40_000.0).go("dashboard.py")
    assert visitor.type("QQQ $50000").click("A new portfolio").study.projection.cash_flow == 0


def test_a_ticker_that_fails_in_an_update_is_named_until_it_has_its_prices(monkeypatch, tmp_path):
    visitor, text = Visitor(a_year_old_study()), "Prices end early for NVDA ("
    monkeypatch.setenv("SIGMALAB_CACHE", str(tmp_path / "another machine"))
    with yahoo(realistic=True, last_day=date.today()) as server:
        server.faults["NVDA"] = "failing"
        assert text in visitor.click("Update prices").text and text in pdf_text(visitor.study)
        server.faults.clear()
        assert text not in visitor.click("Update prices").text


def test_holdings_ask_before_they_inherit_a_dropped_history(server):
    visitor = Visitor().upload(("first_client.csv", PRICES)).upload(THIRDS).click("A new portfolio")
    assert b"first_client" not in save_study(visitor.study)
