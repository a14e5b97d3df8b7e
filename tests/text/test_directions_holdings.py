"""Both sides of each sentence about trades, holdings and changes to a study."""

from dataclasses import replace
from datetime import date

import pandas as pd
import pytest
from pytest import approx

import data
from sigmalab.analysis import Lab
from sigmalab.study.desk import Desk, Loaded
from sigmalab.study.holdings import leaving_out, with_stand_in
from sigmalab.study.model import Source
from sigmalab.study.typed import parse
from sigmalab.text import case, changes, holdings, mixes, report, sources, tax, trades
from tests.by_hand import BONDS, GOLD, STOCKS, TIPS, UNDATED, household, monthly, undated, with_positions
from tests.studies import changed

NONE_REALISED = "The sales realise no taxable gain."


@pytest.mark.parametrize(
    ("account", "cost", "said"),
    [
        ("Brokerage", 60_000, "The sales realise a net taxable gain of about $10,000."),
        ("Brokerage", 120_000, "The sales realise a net taxable loss of about $5,000."),
        ("Brokerage", 100_000, NONE_REALISED),
        ("IRA", 60_000, NONE_REALISED),
        ("Brokerage", None, "Any tax on selling Wild is not counted, since what was paid is not known."),
    ],
)
def test_selling_a_quarter_realises_a_gain_or_a_loss(account, cost, said):
    study = undated("Wild", {"Wild": 0.375, "Calm": 0.625})
    lab = Lab(with_positions(study, (account, "Wild", 100_000, 10, cost), (account, "Calm", 100_000, 10, 1_000)))
    assert tax.of_trades(lab) == said


@pytest.mark.parametrize(
    ("proposed", "thousands"),
    [
        ({"Wild": 0.2, "Calm": 0.8}, {"Sell Wild": -30, "Buy Calm": 50, "Use CASH": -20}),
        ({"Calm": 0.3, "CASH": 0.7}, {"Sell all Wild": -50, "Add CASH": 50}),
        ({"Wild": 1.0, "Calm": 0.3, "CASH": -0.3}, {"Buy Wild": 50, "Use CASH": -20, "Borrow CASH": -30}),
        ({"Wild": -0.1, "Calm": 0.9, "CASH": 0.2}, {"Sell all Wild": -50, "Sell short Wild": -10, "Buy Calm": 60}),
    ],
)
def test_what_each_trade_is_called(proposed, thousands):
    table = trades.table(Lab(undated({"Wild": 0.5, "Calm": 0.3, "CASH": 0.2}, proposed)))
    assert {f"{row.Action} {row.symbol}": row.trade / 1000 for row in table.itertuples()} == approx(thousands)


def test_sales_and_purchases_are_named_largest_first():
    one, other = {STOCKS: 0.7, GOLD: 0.3}, {BONDS: 0.1, TIPS: 0.6, GOLD: 0.1, STOCKS: 0.2}
    assert case.what_it_takes(Lab(monthly(one, other))) == (
        "Going from Current to Proposed takes 4 trades and moves $70,000. "
        f"It sells {STOCKS} and {GOLD}, and buys {TIPS} and {BONDS}."
    )
    assert trades.largest(Lab(monthly(other, one))) == f"It sells {TIPS} and {BONDS}, and buys {STOCKS} and {GOLD}."


def test_the_largest_holdings_are_named_first():
    lab = Lab(monthly({GOLD: 0.05, BONDS: 0.3, TIPS: 0.15, STOCKS: 0.5}))
    assert mixes.make_up(lab, "Current") == f"Current is 50% {STOCKS}, 30% {BONDS}, 15% {TIPS} and 5% {GOLD}."
    assert list(holdings.table(lab.study).index) == [STOCKS, BONDS, TIPS, GOLD]


def test_what_stands_in_for_what_and_what_is_left_out():
    rows = [("IRA", symbol, value, None, None) for symbol, value in ((STOCKS, 70), ("NOTE", 20), ("ODD", 10))]
    lab = Lab(leaving_out(with_stand_in(with_positions(monthly(STOCKS), *rows), "NOTE", BONDS), "ODD"))
    assert f"treat NOTE as {BONDS}." in holdings.stand_ins(lab)
    assert f"{BONDS} for NOTE" in report.estimated(lab)
    assert "stand in for 22% of your money" in case.costs_key(lab)
    assert "ODD, which is 10.0% of the money" in holdings.left_out(lab)
    assert list(holdings.table(lab.study)["History"]) == [STOCKS, f"{BONDS} stands in", "Left out"]


@pytest.mark.parametrize(("calm", "total"), [(0.3, "80%"), (0.7, "120%"), (0.5, None)])
def test_weights_that_total_too_little_or_too_much(calm, total):
    said = [caution.text for caution in mixes.uneven_totals(Lab(undated({"Wild": 0.5, "Calm": calm})))]
    assert [one.split(". ")[0] for one in said] == ([f"The Current mix adds up to {total}, not 100%"] if total else [])


def test_an_edited_statement_and_another_currency_are_warned_of_only_when_so():
    plain, edited, relabelled = (Lab(household(**one)) for one in ({}, {"value": 300_000.0}, {"currency": "EUR"}))
    assert (holdings.edited(plain), sources.unconverted(plain)) == ([], [])
    assert "no longer what the holdings file lists" in holdings.edited(edited)[0].text
    assert sources.unconverted(relabelled)[0].text.startswith("Amounts are labelled EUR, but the returns are in USD")


@pytest.mark.parametrize(
    ("stocks", "value", "drift"),
    [(0.76, 300_000.0, f"{STOCKS} from 72.0% to 76.0%"), (0.66, 200_000.0, f"{STOCKS} from 72.0% to 66.0%")],
)
def test_an_update_says_what_is_now_and_what_was(stocks, value, drift):
    before, moved = household(), stocks - 0.72
    after = changed(before, current={GOLD: 0.08 - moved / 4, BONDS: 0.2 - 3 * moved / 4, STOCKS: stocks}, value=value)
    desk = Desk(after, (Loaded(Source("Tickers", tickers=(STOCKS,)), after.history),))
    assert f"is worth ${value:,.0f}; it was $250,000. Drifted most: {drift}, {BONDS} " in changes.updated(before, desk)


@pytest.mark.parametrize(("today", "age"), [(date(2025, 12, 31), "today"), (date(2026, 1, 10), "10 days ago")])
def test_the_age_of_the_data(today, age):
    assert changes.age(Desk.of(monthly(STOCKS)), today) == f"The data ends on 31 Dec 2025, {age}."


@pytest.mark.parametrize(("stays", "said"), [(True, "new joined old."), (False, "new took the place of old.")])
def test_new_data_joins_the_old_or_takes_its_place(stays, said):
    study = undated("Calm")
    old, new = (Loaded(Source(label), study.history) for label in ("old", "new"))
    assert changes.data_brought(Desk(study, (old,)), Desk(study, (old, new) if stays else (new,)), ["new"]) == said


@pytest.mark.parametrize(
    ("typed", "value", "ending"),
    [("Wild 20%", 100_000.0, ""), ("Wild $25000", 125_000.0, " The portfolio value is $125,000.")],
)
def test_an_added_share_takes_room_and_added_money_raises_the_value(typed, value, ending):
    before, what = undated("Calm"), replace(parse(typed, UNDATED), adds=True)
    after = changed(before, current={"Calm": 0.8, "Wild": 0.2}, value=value)
    assert changes.typed(before, after, what, "Current") == f"Current is now 80% Calm and 20% Wild.{ending}"


# A weekday has its own rate, a weekend has Friday's, and no later rate is used while there is an earlier one.
@pytest.mark.parametrize(
    ("day", "of", "rate"), [(13, 14, 1.1), (14, 14, 1.1), (15, 15, 1.2), (17, 15, 1.2), (18, 18, 1.3)]
)
def test_a_holdings_file_is_converted_at_the_rate_of_its_own_day(day, of, rate):
    rates = pd.Series([1.1, 1.2, 1.3], pd.to_datetime(["2024-03-14", "2024-03-15", "2024-03-18"]))
    file = f"As of 2024-03-{day}\nSymbol,Value (EUR),Cost (EUR)\nA,1000,400".encode()
    found = data.read_holdings(file, currency="USD", rates=lambda base, quote: {("EUR", "USD"): rates}[base, quote])
    assert (found.value, found.positions[0].cost) == approx((1000 * rate, 400 * rate))
    assert f"1 EUR = {rate} USD (the market's rate of 2024-03-{of})" in found.notes[0]
