"""Bands, monthly payments and multiples, against plain loops and closed forms."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import newton

import core
import sigmalab
from core.portfolio import leverage, saving
from data import History
from tests.by_hand import BONDS, MONTHLY, STOCKS
from tests.samples import market

DAYS = market(4, 700)


def within_bands(returns, weights, band):
    held, values = np.array(weights), [1.0]
    for row in returns.to_numpy():
        held = held * (1 + row)
        values.append(held.sum())
        if np.abs(held / held.sum() - weights).max() > band:
            held = held.sum() * np.array(weights)
    return np.diff(values) / values[:-1]


@pytest.mark.parametrize("band", [0.0, 0.002, 0.02, 0.05, 1.0])
@pytest.mark.parametrize("weights", [[0.4, 0.3, 0.2, 0.1], [1.3, -0.5, 0.2, 0.0]])
def test_bands_against_a_plain_loop(weights, band):
    found = core.portfolio_returns(DAYS, dict(zip(DAYS, weights, strict=True)), "bands", band=band)
    assert found.to_numpy() == approx(within_bands(DAYS, weights, band))


def test_a_weight_on_the_edge_of_its_band_stays_and_a_band_must_be_a_share():
    returns = pd.DataFrame({"A": [0.1, 1.0], "B": [-0.1, 0.0]})  # 55% and 45%
    assert core.portfolio_returns(returns, {"A": 0.5, "B": 0.5}, "bands").iloc[1] == approx(0.55)
    assert core.portfolio_returns(returns, {"A": 0.5, "B": 0.5}, "bands", band=0.049).iloc[1] == approx(0.5)
    with pytest.raises(ValueError, match="band"):
        core.portfolio_returns(returns, {"A": 1}, "bands", band=-0.1)


def backtest(returns, periods, cash_flow, value=10_000):
    history = History(returns.to_frame("Own"), periods, "returns")
    return sigmalab.analyse(history, {"Mix": {"Own": 1}}, value=value).backtest(cash_flow=cash_flow).loc["Mix"]


@pytest.mark.parametrize("cash_flow", [0, 6000, -240])
@pytest.mark.parametrize(("returns", "periods"), [(MONTHLY[STOCKS], 12), (DAYS["S0"], 252)])
def test_a_twelfth_comes_at_the_start_of_every_month(returns, periods, cash_flow):
    value, month, paid = 10_000, None, {}
    for row, (day, change) in enumerate(returns.items()):
        if day.month != month:
            month, paid[row / periods] = day.month, cash_flow / 12
            value += cash_flow / 12
        value *= 1 + change
    years = len(returns) / periods

    def left(rate):
        return 10_000 * (1 + rate) ** years + sum(one * (1 + rate) ** (years - at) for at, one in paid.items()) - value

    assert list(backtest(returns, periods, cash_flow)) == approx(
        [value, 10_000 + sum(paid.values()), newton(left, 0.05)]
    )


def test_yearly_returns_are_shared_between_their_months():
    month = 1.1 ** (1 / 12)
    found = backtest(pd.Series([0.1] * 3, pd.RangeIndex(1, 4)), 1, 1200)
    assert list(found) == approx([13_310 + 100 * month * (month**36 - 1) / (month - 1), 13_600, 0.1])


def test_no_more_comes_out_than_is_there():
    assert backtest(MONTHLY[STOCKS], 12, -12_000, 2500)["end_value"] == 0
    values, paid = saving.balances(np.array([1.0, 0.5, 2.0, 2.0]), 100, np.full(4, -40.0))
    assert (list(values), list(paid)) == ([60, 10, 0, 0], [-40, -40, -10, 0])


def test_the_money_weighted_return_weighs_the_year_with_more_money_in_it():
    # 100 doubles, 800 is added, and all halves: 100 x² + 800 x = 500.
    assert saving.money_weighted(np.array([100, 800, -500.0]), np.arange(3.0)) == approx(21**0.5 - 5)
    assert saving.money_weighted(np.array([100, 0.0]), np.arange(2.0)) == -1


def test_at_once_and_spread():
    growth = 1 + MONTHLY[BONDS].to_numpy()[:14]
    once, spread = saving.at_once_and_spread(growth, np.full(14, 1.002))
    assert once == approx([growth[at : at + 12].prod() for at in range(3)])
    assert spread[2] == approx(sum(1.002**month * growth[2 + month :].prod() for month in range(12)) / 12)


@pytest.mark.parametrize(("multiple", "carry"), [(3, -2 * np.log(1.04) - 0.0195), (-1, 2 * np.log(1.04) - 0.0145)])
def test_a_multiple_resets_daily_and_pays_over_the_weekend(multiple, carry):
    returns = pd.Series(
        [0.1, -0.1, None, 0.02], pd.to_datetime(["2024-01-04", "2024-01-05", "2024-01-06", "2024-01-08"])
    )
    found = leverage.levered(returns, multiple, pd.Series([0.04], pd.to_datetime(["2024-01-01"])))
    assert found.to_numpy() == approx(
        multiple * returns.to_numpy(float) + carry * np.array([1, 1, 1, 3]) / 365, nan_ok=True
    )
