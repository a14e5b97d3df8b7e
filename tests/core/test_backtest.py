import math

import pandas as pd
from pytest import approx

from core.portfolio import backtest
from tests.samples import table

MONTHLY = table("asset_classes_monthly.csv")


def test_against_a_benchmark_agrees_with_empyrical():
    """empyrical-reloaded 0.7.1: beta, annual_volatility of the difference, up_capture and down_capture."""
    found = backtest.against(MONTHLY["High-yield bonds"], MONTHLY["US stocks"], 12)
    expected = [0.4035571566498765, 0.11151921479626076, 0.451960111634624, 0.34870935032086714]
    assert list(found.values()) == approx(expected, rel=1e-12)


def test_the_deepest_fall_agrees_with_empyrical():
    assert backtest.falls(MONTHLY["High-yield bonds"])[0].depth == approx(-0.31444119262983194)


def test_what_cannot_be_said_against_a_benchmark_is_nan():
    assert all(map(math.isnan, backtest.against([0.1], [0.1], 12).values()))
    found = backtest.against([0.1, -0.1, 0.2], [0.01, 0.01, 0.01], 12)
    assert math.isnan(found["beta"]) and math.isnan(found["down_capture"])


def test_falls():
    # The value goes 0.9, 1.8, 0.9, 0.45, 1.8, 1.44.
    found = backtest.falls([-0.1, 1.0, -0.5, -0.5, 3.0, -0.2])
    expected = [-0.75, -1.35, 2, 3, 1, -0.2, -0.36, 5, 5, math.nan, -0.1, -0.1, 0, 0, 1]
    assert [part for fall in found for part in fall] == approx(expected, nan_ok=True)
    assert backtest.falls([0.1, 0.0]) == []


def test_rolling_growth():
    returns = pd.Series([0.21, 0.0, 0.44, 0.0], range(1, 5))
    assert dict(backtest.rolling_growth(returns, 1, 2)) == approx({2: 0.1, 3: 0.2, 4: 0.2})
    assert backtest.rolling_growth(returns, 1, 5).empty
