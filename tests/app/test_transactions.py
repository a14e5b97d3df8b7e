"""A list of transactions on the pages."""

import pytest

from sigmalab.study.account import SERIES
from tests.app.driver import Visitor
from tests.yahoo_faults import sound

PRICE = sound().closes
HEAD = "Date,Action,Symbol,Quantity,Price,Amount\n"
EARLY = f"2021-03-01,Deposit,,,,5000\n2021-03-01,Buy,AAAA,10,,{-10 * PRICE['2021-03-01']:.2f}\n"
BOTH = f"2022-03-01,Buy,AAAA,10,,{-10 * PRICE['2022-03-01']:.2f}\n"
LATE = "2023-03-01,Zorgle,,,,300\n"


@pytest.fixture
def visitor(server):
    server.listings["AAAA"] = sound()
    return Visitor(folded=True).upload(("early.csv", (HEAD + EARLY + BOTH).encode()))


def test_they_become_holdings_a_history_and_a_series_and_go_with_them(visitor):
    worth = 5000 + 20 * PRICE.iloc[-1] - 10 * PRICE["2021-03-01"] - 10 * PRICE["2022-03-01"]
    assert visitor.study.value == pytest.approx(worth, abs=0.02)
    visitor.go("backtest")
    assert f"you put in $5,000, and the account is worth ${worth:,.0f}" in visitor.text
    links = dict(visitor.links)
    for label in ("See its swings", "See it through time"):
        assert SERIES in visitor.arrive(*links[label]).text.split("\n")[0]
    assert "Calendar" in visitor.arrive("backtest", "tab=falls").text.title()
    visitor.go("dashboard.py").type("AAAA 100").click("The same")
    assert visitor.study.account is None and SERIES not in visitor.study.assets
    assert visitor.click("Undo").study.account


def test_a_later_export_is_added_and_its_unknown_word_is_settled_and_taken_back(visitor):
    def paid_in():
        return visitor.study.account.days["paid_in"].sum()

    visitor.upload(("late.csv", (HEAD + BOTH + LATE).encode()))
    visitor.click("More accounts or dates")
    assert [one.shares for one in visitor.study.statement.positions if one.shares] == [20]
    assert "Not understood" in visitor.text and paid_in() == 5300
    visitor.set("word:Zorgle", "income")
    assert "Not understood" not in visitor.text and paid_in() == 5000
    visitor.click("Undo")
    assert "Not understood" in visitor.text and paid_in() == 5300


def test_the_order_of_day_and_month_can_be_changed_or_confirmed(server):
    server.listings["AAAA"] = sound()
    rows = f"03/02/2021,Deposit,,,,5000\n03/02/2021,Buy,AAAA,10,,{-10 * PRICE['2021-03-02']:.2f}\n"
    visitor = Visitor(folded=True).upload(("list.csv", (HEAD + rows).encode()))
    assert "02 March 2021. That is a guess." in visitor.text
    assert dict(visitor.links)["See its history"][1].endswith("tab=account")
    assert "a guess" not in visitor.set("day first", True).text
    assert f"{visitor.study.account.days.index[0]:%d %B}" == "03 February"
    assert "a guess" in visitor.click("Undo").go("backtest").text
    assert "a guess" not in visitor.go("dashboard.py").click("That order is right").text
    assert f"{visitor.study.account.days.index[0]:%d %B}" == "02 March"
