import random
from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

import data
import sigmalab
from data.holdings import Position
from sigmalab import text
from sigmalab.analysis import Lab, proposals, tax, trades
from sigmalab.study.holdings import linked, with_stand_in, with_statement
from sigmalab.study.mixes import with_new_money, with_proposal
from sigmalab.study.sources import sample_study
from sigmalab.text.tax import of_trades
from tests.plans import POSITIONS, client_study
from tests.studies import changed

OWNED = {(account, symbol): value for account, symbol, value, _ in POSITIONS}


def by_lot(lab, column="trade"):
    return dict(trades.trades(lab).set_index(["account", "symbol"])[column])


def test_the_model_is_reached_by_selling_what_is_owned_in_each_account():
    lab = Lab(client_study())
    sales = {lot: -amount for lot, amount in by_lot(lab).items() if amount < 0}
    assert sales == approx(OWNED | {("Brokerage", "CASH"): 35_000 - 22_000})
    assert trades.trades(lab).groupby("account")["trade"].sum().abs().max() < 0.01
    assert tax.gains(lab, "Proposed").realised == approx(209_000 + 52_000 + 22_000 - 2500 + 3000 + 1000)
    assert of_trades(lab).endswith("a net taxable gain of about $284,000.")
    price = client_study().history.details["IAU"].last_price
    assert trades.trades(lab).query("symbol == 'IAU'")["shares"].sum() == approx(55_000 / price)


def test_a_sale_comes_from_the_sheltered_account_first():
    now = dict(client_study().weights("Current"))
    lab = Lab(changed(client_study(), proposed=now | {"VTI": 135 / 1100, "GLD": 85 / 1100}))
    assert by_lot(lab) == approx(
        {
            ("Roth IRA", "VTI"): -45_000,
            ("Roth IRA", "GLD"): 45_000,
            ("Brokerage", "VTI"): -15_000,
            ("Brokerage", "GLD"): 15_000,
        }
    )
    assert tax.gains(lab, "Proposed").realised == approx(5200)


def test_a_treasury_is_not_taken_for_the_fund_that_stands_in_for_it_and_is_held_too():
    net = trades.trades(Lab(changed(client_study(), proposed={"BND": 0.01, "VTI": 0.99}))).groupby("symbol")["trade"]
    assert dict(net.sum()[["BND", "91282CJL6"]]) == approx({"BND": 11_000 - 70_000, "91282CJL6": -75_000})


def test_another_spelling_of_a_holding_is_no_trade():
    study = changed(sample_study("us-stocks"), current={"aapl": 0.5, "MSFT": 0.5}, proposed={"AAPL": 0.6, "MSFT": 0.4})
    assert by_lot(Lab(linked(study))) == approx({("", "MSFT"): -10_000, ("", "aapl"): 10_000})


def test_a_deselected_asset_does_not_swell_the_others():
    weights = {"US stocks": 0.5, "US Treasuries": 0.3, "US TIPS": 0.2}
    study = changed(sample_study("asset-classes"), current=weights, proposed={"US Treasuries": 1.0})
    lab = Lab(replace(study, assets=("US stocks", "US Treasuries")))
    assert by_lot(lab, "now")["", "US stocks"] == approx(50_000)
    assert by_lot(lab, "after")["", "US stocks"] == approx(0)
    assert trades.trades(lab)["trade"].sum() == approx(0)


def test_a_price_in_another_currency_gives_no_number_of_shares():
    tables = [trades.trades(Lab(replace(client_study(), currency=code))) for code in ("USD", "EUR")]
    assert [table.loc[table["symbol"] == "ITOT", "shares"].notna().any() for table in tables] == [True, False]


STOCKS, BONDS, TIPS = "US stocks", "US Treasuries", "US TIPS"


def household(rows, **stand_ins):
    """Rows of account, symbol, value and cost, on the sample's classes. A stand-in's holding is one company."""
    positions = tuple(
        Position(
            symbol, "", value, None, cost, at, "sheltered" if "IRA" in at else "taxable", "stock" * (symbol == "ACME")
        )
        for at, symbol, value, cost in rows
    )
    values = pd.DataFrame(rows).groupby(1, sort=False)[2].sum()
    found = data.Holdings(values / values.sum(), float(values.sum()), positions=positions)
    study = linked(with_statement(changed(sample_study("asset-classes"), proposed={}), found))
    for symbol, series in stand_ins.items():
        study = with_stand_in(study, symbol, series) if symbol in values else study
    return study


def after(study, rows):
    """Each holding's money once the script's trades are made."""
    table, money = sigmalab.Analysis(study).trades, {}
    for at, symbol, amount in [*(row[:3] for row in rows), *table[["account", "holding", "amount"]].to_numpy()]:
        money[at, symbol] = money.get((at, symbol), 0.0) + amount
    assert min(money.values()) > -0.01 and table.groupby("account")["amount"].sum().abs().le(0.01).all()
    return {symbol: amount for symbol, amount in pd.Series(money).groupby(level=1).sum().items() if amount > 0.5}


UNPRICED = [("Brokerage", "ACME", 10_000.0, 4000.0), ("Brokerage", BONDS, 490_000.0, 490_000.0)]


def test_an_unpriced_stock_is_sold_when_the_proposal_holds_only_its_stand_in():
    study = with_proposal(household(UNPRICED, ACME=STOCKS), {STOCKS: 0.6, BONDS: 0.4})
    assert after(study, UNPRICED) == approx({STOCKS: 300_000, BONDS: 200_000})
    assert list(sigmalab.Analysis(study).trades.set_index("holding").loc["ACME"]) == [
        "Brokerage",
        -10_000,
        approx(6000),
    ]
    assert text.trades.table(Lab(study)).set_index("symbol")["Shares"].to_dict() == {
        BONDS: "59.2% of them",
        "ACME": "All",
        STOCKS: "",
    }


def test_a_suggestion_is_made_of_holdings_and_adds_nothing_to_one_that_looks_too_calm():
    weights = proposals.suggestion(Lab(household(UNPRICED, ACME=STOCKS)), "equal")
    assert dict(weights) == approx({"ACME": 0.02, STOCKS: 0.48, BONDS: 0.5})
    rows = [("", "FUND", 300.0, None), ("", "OTHER", 100.0, None), ("", BONDS, 100.0, None)]
    weights = proposals.suggestion(Lab(household(rows, FUND=STOCKS, OTHER=STOCKS)), "equal")
    assert dict(weights) == approx({"FUND": 0.375, "OTHER": 0.125, BONDS: 0.5})


def test_bonds_go_to_the_sheltered_account_first():
    rows = [("Brokerage", STOCKS, 600.0, 300.0), ("IRA", STOCKS, 100.0, None), ("IRA", BONDS, 300.0, None)]
    study = with_proposal(household(rows), {STOCKS: 0.3, "World stocks": 0.3, TIPS: 0.4})
    assert by_lot(Lab(study)) == approx(
        {
            ("IRA", STOCKS): -100,
            ("IRA", BONDS): -300,
            ("IRA", TIPS): 400,
            ("Brokerage", STOCKS): -300,
            ("Brokerage", "World stocks"): 300,
        }
    )


def test_new_money_can_rebalance_with_no_sale_and_be_taken_back():
    rows = [("Brokerage", STOCKS, 800.0, 300.0), ("IRA", BONDS, 200.0, None)]
    before = with_proposal(household(rows), {STOCKS: 0.5, BONDS: 0.5})
    lab = Lab(with_new_money(before, 200.0))
    assert by_lot(lab)["Brokerage", STOCKS] == approx(-200) and not text.holdings.edited(lab)
    lab = Lab(with_proposal(lab.study, trades.with_no_sale(lab, "Proposed"), "No sale", toward="Proposed"))
    assert by_lot(lab) == approx({("Brokerage", "CASH"): -200, ("Brokerage", BONDS): 200})
    back = with_new_money(with_new_money(before, 200.0), 0.0)
    assert (back.value, back.weights("Current"), back.costs) == (1000, approx({STOCKS: 0.8, BONDS: 0.2}), before.costs)


@pytest.mark.parametrize("seed", range(30))
def test_the_trades_applied_to_the_holdings_give_the_proposal(seed):
    rng, symbols = random.Random(seed), [STOCKS, BONDS, TIPS, "CASH", "ACME", "FUND", "NOTE"]
    places = [(at, symbol) for at in ("Brokerage", "Trust", "IRA") for symbol in symbols]
    rows = [
        (*place, rng.uniform(100, 1e5), rng.choice([None, 5e4])) for place in rng.sample(places, rng.randint(6, 12))
    ]
    study, new = household(rows, ACME=STOCKS, FUND=STOCKS, NOTE=BONDS), rng.choice([0.0, 25_000.0])
    study = with_new_money(study, new)
    if seed % 3:
        choices = [*study.weights("Current"), "Precious metals", STOCKS]
        weights = pd.Series({symbol: rng.random() for symbol in rng.sample(choices, 3)})
    else:
        weights = proposals.suggestion(Lab(study), rng.choice(["equal", "calmest", "parity"]))
    study = linked(with_proposal(study, weights / weights.sum()))
    account = max(("Brokerage", "Trust"), key=lambda at: sum(row[2] for row in rows if row[0] == at))
    total = sum(row[2] for row in rows) + new
    expected = {symbol: total * share for symbol, share in (weights / weights.sum()).items() if total * share > 0.5}
    assert after(study, [*rows, (account, "CASH", new)]) == approx(expected, abs=2)
