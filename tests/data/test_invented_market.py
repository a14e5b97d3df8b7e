import numpy as np
import pandas as pd
import pytest

import data
from tests import invented_market
from tests.yahoo_standin import MONEY_MARKET, yahoo


def test_the_realistic_market_follows_the_asset_classes_and_grows_with_its_last_day():
    classes = data.read_history("data/samples/asset_classes_monthly.csv").returns
    with yahoo(realistic=True, last_day="2026-03-31") as server:
        history = data.fetch_history(["SPY", "BND", "NEWF"])
        earlier = server.listing("SPY").prices
        server.last_day = "2026-06-30"
        pd.testing.assert_series_equal(server.listing("SPY").prices[:"2026-03-31"], earlier)
    assert [history.starts[name].year for name in ("SPY", "BND", "NEWF")] == [2000, 2007, 2024]
    monthly = history.at_frequency(12).returns["SPY"]
    for month in ("2008-10-31", "2020-03-31"):
        assert monthly[month] == pytest.approx(classes.loc[month, "US stocks"], abs=0.005)


@pytest.mark.parametrize(("fund", "duration"), [("SHY", 1.6), ("IEF", 7.8), ("TLT", 15.5)])
def test_treasury_funds_follow_the_ten_year_yield(fund, duration):
    market = invented_market.market()
    days = pd.concat([market.yields["ten years"].diff(), market.funds[fund]], axis=1).dropna()
    assert -np.polyfit(*days.to_numpy().T, 1)[0] == pytest.approx(duration, rel=0.1)


def test_the_market_is_fetched_only_where_a_test_asks_for_it():
    with yahoo(realistic=True) as server:
        assert not data.fetch_market().is_fetched
        assert not server.asked
    with yahoo(realistic=True, last_day="2009-06-30", market=True):
        fetched, built = data.fetch_market(), invented_market.market("2009-06-30")
    pd.testing.assert_frame_equal(fetched.funds, built.funds, atol=2e-7)
    pd.testing.assert_frame_equal(fetched.yields, built.yields, atol=2e-7)


def test_a_money_market_fund_stays_at_one():
    with yahoo(realistic=True) as server:
        listing = server.listing(MONEY_MARKET)
    assert (set(listing.prices), listing.instrument) == ({1.0}, "MONEYMARKET")
