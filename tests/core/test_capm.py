import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import linregress

import core
from tests.samples import returns_of

DAYS = returns_of("us_stocks_daily.csv")
INDEX = DAYS["S&P 500"]
MARKET = pd.Series([0.02, -0.01, 0.03, 0.0])


@pytest.mark.parametrize("risk_free", [0.0, 0.05, pd.Series(np.linspace(0, 3e-4, len(DAYS)), DAYS.index)])
def test_each_asset_agrees_with_scipy_on_the_dates_that_it_shares(risk_free):
    returns, market = DAYS[["AAPL", "KO"]].assign(KO=DAYS["KO"]["2010":]), INDEX[:"2020"].drop(INDEX.index[::7][:99])
    safe = risk_free if isinstance(risk_free, pd.Series) else (1 + risk_free) ** (1 / 252) - 1
    found = core.capm(returns, market, 252, risk_free=risk_free)
    assert list(found) == ["beta", "alpha", "r_squared"]
    for name, own in returns.items():
        line = linregress(*pd.concat([market - safe, own - safe], axis=1, sort=True).dropna().to_numpy().T)
        assert list(found.loc[name]) == approx([line.slope, 252 * line.intercept, line.rvalue**2])


def test_an_exact_line():
    safe = 1.03 ** (1 / 12) - 1
    returns = pd.DataFrame({"Geared": safe + 2 * (MARKET - safe) + 0.001, "Short": safe - (MARKET - safe)})
    assert core.capm(returns, MARKET, 12, risk_free=0.03).to_numpy() == approx(np.array([[2, 0.012, 1], [-1, 0, 1]]))


def test_returns_without_labels_pair_in_order():
    assert core.capm(list(3 * INDEX), INDEX, 252).at[0, "beta"] == approx(3)
    assert core.capm(3 * INDEX, INDEX.to_numpy(), 252).at["S&P 500", "beta"] == approx(3)


@pytest.mark.parametrize(
    ("own", "market", "expected"),
    [
        ([0.01] * 4, MARKET, [0, 0.12, math.nan]),
        (MARKET, [0.1] * 4, [math.nan] * 3),
        ([0.01, math.nan, math.nan, math.nan], MARKET, [math.nan] * 3),
        (MARKET.set_axis(range(4, 8)), MARKET, [math.nan] * 3),
        ([], [], [math.nan] * 3),
    ],
)
def test_what_is_undefined_is_nan(own, market, expected):
    assert list(core.capm(own, market, 12).iloc[0]) == approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"returns": ["a", "b", "c", "d"]}, "returns must hold only numbers"),
        ({"market": [0.1, 0.2]}, "market has 2 values for 4 returns"),
        ({"market": DAYS}, "market must be one series"),
        ({"market": [0, 0, 0, math.inf]}, "market holds an infinite"),
        ({"market": MARKET.set_axis([0, 0, 1, 2])}, "market has two returns with one label"),
        ({"periods_per_year": 0}, "periods_per_year"),
        ({"risk_free": math.nan}, "risk_free"),
        ({"risk_free": MARKET[:2]}, "risk_free must have a return for every row"),
    ],
)
def test_a_bad_argument_is_named(change, reason):
    with pytest.raises(ValueError, match=reason):
        core.capm(**{"returns": MARKET, "market": MARKET, "periods_per_year": 12} | change)
