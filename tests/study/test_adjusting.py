"""What-ifs as they are typed."""

from datetime import date

import pytest
from pytest import approx

import data
from data import InputError
from sigmalab.study import bringing, holdings
from sigmalab.study.desk import Desk
from sigmalab.study.prices import Prices
from sigmalab.study.sources import sample_study
from sigmalab.study.typed import parse

PRICES = Prices(data.fetch_tickers, date(2025, 1, 2))
GOLD = "Precious metals"
HELD = "VTI 50, BND 30, gold 20"


def typed(*lines):
    desk = Desk.of(sample_study("asset-classes"))
    for line in lines:
        what = parse(line, bringing.typeable(desk.study))
        desk = bringing.with_typed(desk, PRICES, what, bringing.mix_for(desk.study, what, is_own=True))
    return desk.study


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["add 10% gold"], {"VTI": 0.4375, "BND": 0.2625, GOLD: 0.3}),
        (["raise gold by 10%"], {"VTI": 0.4375, "BND": 0.2625, GOLD: 0.3}),
        (["gold 10%"], {"VTI": 0.5625, "BND": 0.3375, GOLD: 0.1}),
        (["reduce gold to 10%"], {"VTI": 0.5625, "BND": 0.3375, GOLD: 0.1}),
        (["trim gold by $10,000"], {"VTI": 0.5625, "BND": 0.3375, GOLD: 0.1}),
        (["add 10% gold", "buy 10% more gold"], {"VTI": 0.375, "BND": 0.225, GOLD: 0.4}),
        (["add 20% bonds"], {"VTI": 0.5 / 1.4, "BND": 0.5, GOLD: 0.2 / 1.4}),
        (["add 10% cash"], {"VTI": 0.45, "BND": 0.27, GOLD: 0.18, "CASH": 0.1}),
        (["remove bonds"], {"VTI": 5 / 7, GOLD: 2 / 7}),
        (["Sell all BND"], {"VTI": 5 / 7, GOLD: 2 / 7}),
        (["no stocks"], {"BND": 0.6, GOLD: 0.4}),
        (["remove 10% gold"], {"VTI": 0.5625, "BND": 0.3375, GOLD: 0.1}),
        (["sell $10k of gold"], {"VTI": 0.5625, "BND": 0.3375, GOLD: 0.1}),
        (["replace BND with TLT"], {"VTI": 0.5, "TLT": 0.3, GOLD: 0.2}),
        (["move 10% from stocks to bonds"], {"VTI": 0.4, "BND": 0.4, GOLD: 0.2}),
    ],
)
def test_a_what_if_stands_beside_the_mix_as_it_was(server, lines, expected):
    study = typed(HELD, *lines)
    assert study.weights("Current") == {"VTI": 0.5, "BND": 0.3, GOLD: 0.2}
    assert {name: weight for name, weight in study.weights("Proposed").items() if weight} == approx(expected)
    assert study.value == 100_000


def test_a_kind_takes_in_all_its_holdings_and_a_class_is_the_fund_that_is_held(server):
    held = "VTI 30, AAPL 10, BND 20, TIP 20, GLD 20"
    assert typed(held, "remove bonds").weights("Proposed") == approx(
        {"VTI": 0.5, "AAPL": 1 / 6, "BND": 0, "TIP": 0, "GLD": 1 / 3}
    )
    assert typed(held, "replace stocks with cash").weights("Proposed")["CASH"] == approx(0.4)
    for line in ("reduce stocks to 20%", "stocks 20%"):
        assert [typed(held, line).weights("Proposed")[one] for one in ("VTI", "AAPL")] == approx([0.15, 0.05])
    with pytest.raises(InputError, match=r"holds 30\.0% of VTI, so 80\.0% would raise it"):
        typed(held, "reduce VTI to 80%")
    assert typed(held, "add 10% gold").weights("Proposed")["GLD"] == approx(0.3)


def test_on_a_sample_a_what_if_starts_from_what_is_held():
    assert typed("add 10% gold").weights("Proposed") == approx({"US stocks": 0.54, "US Treasuries": 0.36, GOLD: 0.1})


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("add 90% gold", "110% of the mix"),
        ("remove 40% BND", "holds only 30.0% of BND"),
        ("remove commodities", "holds no commodities"),
        ("remove VTI, BND and gold", "Nothing else is held"),
        ("move gold to 10%", "not one holding"),
        ("more bonds", "Say how much"),
        ("buy 10 AAPL", "Say how much"),
        ("sell AAPL 10", "Say how much"),
        ("VTI 200, TLT 100", "Put % after them"),
        ("double gold", "No holding is called DOUBLE"),
    ],
)
def test_what_cannot_be_done_is_refused(server, line, reason):
    with pytest.raises(InputError, match=reason):
        typed(HELD, line)


def test_money_that_is_left_out_leaves_the_value(server):
    study = holdings.leaving_out(typed("ZZZQ $60,000, BND $40,000"), "ZZZQ")
    assert (study.value, study.weights("Current")) == (40_000, {"BND": 1})


@pytest.mark.parametrize("ticker", ["MOVE", "PLUS"])
def test_a_ticker_that_is_also_a_verb(ticker):
    assert parse(f"{ticker} 60, BND 40").weights == {ticker: 0.6, "BND": 0.4}
