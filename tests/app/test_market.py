"""How the fetched market comes into the app, stays, and goes."""

from urllib.parse import parse_qs

import pandas as pd
import pytest

from sigmalab.study import link
from tests.app.driver import Visitor
from tests.invented_market import prices_of
from tests.yahoo_standin import yahoo

NOW = pd.Timestamp("2026-03-31")
BUILT_IN = "Market: built in, by the month, to December 2025"
FETCHED = "Market: fetched, by the day, to 31 Mar 2026"


@pytest.fixture
def live():
    with yahoo(realistic=True, last_day=NOW, market=True) as server:
        yield server


def test_it_comes_after_the_tickers_once_a_day_and_is_shared(live):
    visitor = Visitor()
    assert BUILT_IN in visitor.text and not live.asked
    visitor.type("VTI 50, long bonds 20, BND 30")
    assert FETCHED in visitor.text and set(live.asked[: live.asked.index("SPY")]) >= {"VTI", "BND"}
    live.asked.clear()
    other = Visitor().type("VTI 100")
    assert other.study.market is visitor.study.market and not live.asked
    assert list(visitor.screens())

    live.last_day = pd.Timestamp("2026-04-30")
    visitor.click("Update prices")
    assert "Prices now run to 30 Apr 2026. The market runs to 30 Apr 2026." in visitor.text
    assert FETCHED in visitor.click("Undo").text
    assert BUILT_IN in visitor.click("Undo").text

    live.fault = "offline"
    assert "to 30 Apr 2026" in Visitor().type("VXUS 60, AGG 40").text


def test_with_a_price_file_it_waits_for_the_button(live):
    visitor = Visitor().upload(("prices.csv", prices_of(["VTI", "BND"]).loc["2020":NOW].to_csv().encode()))
    assert BUILT_IN in visitor.text and not live.asked
    live.fault = "offline"
    assert "could not be fetched" in visitor.click("Fetch the market").text and BUILT_IN in visitor.text
    live.fault = None
    assert FETCHED in visitor.click("Fetch the market").text
    assert visitor.study.assets == ("VTI", "BND")


def test_the_asset_classes_become_real_funds_and_a_sample_stays_as_it_is(live):
    visitor = Visitor().click("Fetch the market")
    returns = visitor.study.history.returns
    assert returns.at[NOW, "US stocks"] == pytest.approx(prices_of(["SPY"])["SPY"].pct_change()[NOW], abs=1e-6)
    assert visitor.study.own_names == ("Current", "Proposed")
    query = parse_qs(link.to_query(visitor.study))
    assert Visitor(**query).study.market is visitor.study.market
    assert BUILT_IN in visitor.set("sample", "asset-classes").text
    assert visitor.study.history.periods_per_year == 12


def test_a_rise_in_rates_is_a_what_if():
    visitor = Visitor().go("scenarios").tab("Shocks").set("assumptions.what_if.rates", 1.0)
    assert visitor.study.assumptions.what_if.rates == 0.01
    assert "If interest rates rose 1 point," in visitor.text


def test_a_rise_in_rates_can_be_cleared_on_data_that_it_does_not_reach():
    visitor = Visitor().go("scenarios").tab("Shocks").set("assumptions.what_if.rates", 1.0)
    visitor.go("dashboard.py").set("sample", "two-portfolios").go("scenarios")
    assert "interest rates rose 1 point (not applied)" in visitor.text
    assert "interest rates" not in visitor.set("assumptions.what_if.rates", 0.0).text


def test_the_spread_on_a_loan_can_be_set():
    visitor = Visitor().type("US stocks 150, cash -50").set("assumptions.spread", 3.0)
    assert "Borrowing costs 3% a year more than cash earns." in visitor.text
