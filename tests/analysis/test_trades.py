from dataclasses import replace

from pytest import approx

from sigmalab import text
from sigmalab.analysis import Lab, trades
from sigmalab.study.holdings import linked, with_stand_in
from sigmalab.study.sources import sample_study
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
    assert trades.gains(lab).realised == approx(209_000 + 52_000 + 22_000 - 2500 + 3000 + 1000)
    assert text.trades.gains(lab).endswith("a net gain of about $284,000. This is not tax advice.")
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
    assert trades.gains(lab).realised == approx(5200)


def test_a_suggestion_that_names_a_stand_in_trades_the_holding_behind_it():
    study = with_stand_in(client_study(), "91282CJL6", "AGG")
    lab = Lab(changed(study, proposed={"AGG": 0.5, "VTI": 0.5}))
    net = trades.trades(lab).groupby("symbol")["trade"].sum()
    assert "AGG" not in net
    assert net["91282CJL6"] == approx(550_000 - 75_000)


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


def test_holdings_behind_one_stand_in_are_sold_in_proportion():
    study = with_stand_in(with_stand_in(client_study(), "VTI", "US stocks"), "NVDA", "US stocks")
    lab = Lab(linked(changed(study, proposed={"US stocks": 0.1, "Hedge funds": 0.9})))
    sold = trades.trades(lab).groupby("symbol")["trade"].sum()
    now = {symbol: sum(value for (_, held), value in OWNED.items() if held == symbol) for symbol in ("VTI", "NVDA")}
    for symbol, value in now.items():
        assert value + sold[symbol] == approx(110_000 * value / sum(now.values()))
    assert trades.classes_bought(lab) == ["Hedge funds"]


def test_a_price_in_another_currency_gives_no_number_of_shares():
    tables = [trades.trades(Lab(replace(client_study(), currency=code))) for code in ("USD", "EUR")]
    assert [table.loc[table["symbol"] == "ITOT", "shares"].notna().any() for table in tables] == [True, False]
