import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from core.portfolio.trades import Lot, trade_list, without_sales


def by_lot(trades, column="trade"):
    return dict(trades.set_index(["account", "symbol"])[column])


def test_sheltered_accounts_sell_first_and_then_the_least_gain():
    lots = [
        Lot("A", 400, account="Old", cost=100),
        Lot("A", 400, account="New", cost=360),
        Lot("A", 200, account="IRA", cost=10, sheltered=True),
    ]
    trades = trade_list(lots, {"A": 0.3, "B": 0.7}, {"B": 20})
    sales, purchases = trades[trades["trade"] < 0], trades[trades["trade"] > 0]
    assert by_lot(sales) == approx({("IRA", "A"): -200, ("New", "A"): -400, ("Old", "A"): -100})
    assert by_lot(sales.dropna(subset="gain"), "gain") == approx({("New", "A"): 40, ("Old", "A"): 75})
    assert by_lot(purchases, "shares") == approx({("IRA", "B"): 10, ("New", "B"): 20, ("Old", "B"): 5})


def test_only_a_negative_target_sells_short_and_a_loan_is_repaid():
    trades = trade_list([Lot("A", 100)], {"A": 1.5, "CASH": -0.5})
    assert by_lot(trades, "after") == {("", "CASH"): -50, ("", "A"): 150}
    trades = trade_list([Lot("A", 150), Lot("CASH", -50)], {"A": 1})
    assert by_lot(trades, "after") == {("", "A"): 100, ("", "CASH"): 0}


def test_no_change_and_bad_targets():
    assert trade_list([Lot("A", 60), Lot("B", 40)], {"A": 0.6, "B": 0.4}).empty
    with pytest.raises(ValueError, match="total 1"):
        trade_list([Lot("A", 60)], {"A": 0.6})


@settings(max_examples=60, deadline=None)
@given(
    st.dictionaries(st.tuples(st.sampled_from("ABCDE"), st.sampled_from("xyz")), st.floats(10, 1e6), min_size=1),
    st.dictionaries(st.sampled_from("ABCF"), st.floats(0.01, 1), min_size=1),
)
def test_any_list_reaches_the_target_within_each_account_s_means(held, wanted):
    lots = [Lot(s, value, account=at, sheltered=at == "z") for (s, at), value in held.items()]
    targets = pd.Series(wanted) / sum(wanted.values())
    trades = trade_list(lots, targets, to_shelter="BF")
    assert (trades.groupby("symbol")["trade"].agg(lambda amounts: amounts.min() * amounts.max()) > 0).all()
    assert (trades["after"] >= -1e-6).all()
    assert not trades.duplicated(["account", "symbol"]).any()
    assert (trades.groupby("account")["trade"].sum().abs() < 1e-4).all()
    for name in "ABCF":
        after = (
            sum(lot.value for lot in lots if lot.symbol == name) + trades.loc[trades["symbol"] == name, "trade"].sum()
        )
        assert after == approx(targets.get(name, 0) * sum(held.values()), abs=2)


def test_a_loss_is_sold_before_a_sheltered_lot_and_an_unknown_cost_last():
    lots = [Lot("A", 100, "Unknown"), Lot("A", 100, "IRA", sheltered=True), Lot("A", 100, "Loss", cost=150)]
    trades = trade_list(lots, {"A": 0.5, "B": 0.5})
    assert by_lot(trades[trades["trade"] < 0]) == {("Loss", "A"): -100, ("IRA", "A"): -50}


def test_selling_past_nothing_is_one_trade():
    assert by_lot(trade_list([Lot("A", 100), Lot("B", 100)], {"A": -0.5, "B": 1.5})) == {
        ("", "A"): -200,
        ("", "B"): 200,
    }


@pytest.mark.parametrize(
    ("new", "after"), [(10, [80, 20, 10, 5]), (40, [80, 36, 24, 5]), (100, [100, 60, 40, 5]), (0, [80, 20, 0, 5])]
)
def test_new_money_goes_to_what_lies_furthest_below_its_share(new, after):
    held, targets = pd.Series({"A": 80.0, "B": 20.0, "D": 5.0}), pd.Series({"A": 0.5, "B": 0.3, "C": 0.2})
    assert list(without_sales(held, targets, new)) == approx(after)
