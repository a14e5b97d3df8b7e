import pandas as pd
import pytest

import data
from tests.yahoo_standin import yahoo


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
