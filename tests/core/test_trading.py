import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from core.portfolio.trades import Lot, trade_list


def by_lot(trades, column="trade"):
    return dict(trades.set_index(["account", "symbol"])[column])


def test_a_stand_in_is_never_sold_for_the_holding_behind_it():
    lots = [Lot("BND", "BND", 70_000, shares=1000), Lot("BND", "91282CJL6", 100_000), Lot("VTI", "VTI", 30_000)]
    trades = trade_list(lots, {"BND": 0.1325, "VTI": 0.8675})
    assert by_lot(trades) == approx({("", "91282CJL6"): -100_000, ("", "BND"): -43_500, ("", "VTI"): 143_500})
    assert by_lot(trades, "shares")["", "BND"] == approx(43_500 / 70)


def test_a_stand_in_is_not_bought_either():
    trades = trade_list([Lot("Bonds", "91282CJL6", 50), Lot("VTI", "VTI", 50)], {"Bonds": 1})
    assert by_lot(trades) == {("", "VTI"): -50, ("", "91282CJL6"): 50}


def test_sheltered_accounts_sell_first_and_then_the_least_gain():
    lots = [
        Lot("A", "A", 400, account="Old", cost=100),
        Lot("A", "A", 400, account="New", cost=360),
        Lot("A", "A", 200, account="IRA", cost=10, sheltered=True),
    ]
    trades = trade_list(lots, {"A": 0.3, "B": 0.7}, {"B": 20})
    sales, purchases = trades[trades["trade"] < 0], trades[trades["trade"] > 0]
    assert by_lot(sales) == approx({("IRA", "A"): -200, ("New", "A"): -400, ("Old", "A"): -100})
    assert by_lot(sales.dropna(subset="gain"), "gain") == approx({("New", "A"): 40, ("Old", "A"): 75})
    assert by_lot(purchases, "shares") == approx({("IRA", "B"): 10, ("New", "B"): 20, ("Old", "B"): 5})


def test_only_a_negative_target_sells_short_and_a_loan_is_repaid():
    trades = trade_list([Lot("A", "A", 100)], {"A": 1.5, "CASH": -0.5})
    assert by_lot(trades, "after") == {("", "CASH"): -50, ("", "A"): 150}
    trades = trade_list([Lot("A", "A", 150), Lot("CASH", "CASH", -50)], {"A": 1})
    assert by_lot(trades, "after") == {("", "A"): 100, ("", "CASH"): 0}


def test_no_change_and_bad_targets():
    assert trade_list([Lot("A", "A", 60), Lot("B", "B", 40)], {"A": 0.6, "B": 0.4}).empty
    with pytest.raises(ValueError, match="total 1"):
        trade_list([Lot("A", "A", 60)], {"A": 0.6})


@settings(max_examples=60, deadline=None)
@given(
    st.dictionaries(st.tuples(st.sampled_from("ABCDE"), st.sampled_from("xyz")), st.floats(10, 1e6), min_size=1),
    st.dictionaries(st.sampled_from("ABCF"), st.floats(0.01, 1), min_size=1),
)
def test_any_list_reaches_the_target_within_each_account_s_means(held, wanted):
    key = {"D": "A", "E": "A"}
    lots = [Lot(key.get(s, s), s, value, account=at, sheltered=at == "z") for (s, at), value in held.items()]
    targets = pd.Series(wanted) / sum(wanted.values())
    trades = trade_list(lots, targets)
    assert (trades["after"] >= -1e-6).all()
    assert not trades.duplicated(["account", "symbol"]).any()
    assert (trades.groupby("account")["trade"].sum().abs() < 1e-4).all()
    for name in "ABCF":
        after = sum(lot.value for lot in lots if lot.key == name) + trades.loc[trades["key"] == name, "trade"].sum()
        assert after == approx(targets.get(name, 0) * sum(held.values()), abs=2)
