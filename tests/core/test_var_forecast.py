from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from core.forecast.value_at_risk import METHODS, backtest_value_at_risk, forecast_value_at_risk

PRICES = pd.read_csv(Path(__file__).parents[2] / "data/samples/us_stocks_daily.csv", index_col=0, parse_dates=True)
SP500 = PRICES["S&P 500"].pct_change().dropna()


def test_the_filtered_var_keeps_its_promise_on_the_sp500_and_the_normal_does_not():
    table = backtest_value_at_risk(SP500, 0.99, periods_per_year=252).table
    assert 0.007 <= table.loc["filtered", "rate"] <= 0.0135
    assert table.loc["normal", "rate"] > 0.02
    assert table.loc["normal", "p_value"] < 0.001 < 0.05 < table.loc["filtered", "p_value"]


@pytest.mark.parametrize("today", [110, 500, 1199])
def test_each_method_matches_a_plain_loop(today):
    values = SP500.to_numpy()[:1200]
    past = values[:today][-1000:]
    squares = weights = 0.0
    sigma, shocks = np.nan, []
    for day in range(1, today):
        surprise = values[day] - values[:day][-1000:].mean()
        if day >= 10:
            shocks.append(surprise / sigma)
        squares, weights = 0.94 * squares + surprise**2, 0.94 * weights + 1
        sigma = np.sqrt(squares / weights)
    expected = [
        past.mean() + sigma * np.quantile(shocks[-1000:], 0.01, method="weibull"),
        past.mean() - 2.3263478740 * past.std(ddof=1),
        np.quantile(past, 0.01),
    ]
    assert_allclose([forecast_value_at_risk(values, method=method)[today] for method in METHODS], expected, rtol=1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_a_date_does_not_see_its_own_return_or_later_ones(method):
    changed = SP500.iloc[:1500].copy()
    changed.iloc[1200:] = -0.5
    before, after = (forecast_value_at_risk(returns, method=method) for returns in (SP500, changed))
    assert after.iloc[:1201].equals(before.iloc[:1201])
    assert after.iloc[1201] < before.iloc[1201] < 0


@pytest.mark.parametrize("method", METHODS)
def test_missing_returns_are_skipped(method):
    returns = SP500.iloc[:300].copy()
    returns.iloc[[0, 1, 200]] = np.nan
    given = returns.copy()
    limits = forecast_value_at_risk(given, method=method)
    assert given.equals(returns)
    assert limits.index.equals(returns.index)
    assert limits[returns.notna()].equals(forecast_value_at_risk(returns.dropna(), method=method))
    assert limits.iloc[200] == limits.iloc[201]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("n", [0, 1, 5, 110])
def test_a_short_history_has_no_forecast(method, n):
    assert forecast_value_at_risk(SP500.iloc[:n], method=method).isna().tolist() == [True] * n


def test_the_table_counts_the_breaches_and_applies_kupiecs_test():
    returns = SP500.iloc[:1030]
    backtest = backtest_value_at_risk(returns, 0.95)
    assert backtest.forecasts.index.equals(returns.index[30:])
    for method, row in backtest.table.iterrows():
        breached = returns.iloc[30:] < backtest.forecasts[method]
        seen = breached.sum()
        p_value = stats.power_divergence([seen, 1000 - seen], [50, 950], lambda_="log-likelihood").pvalue
        assert backtest.breached[method].equals(breached)
        assert row.to_dict() == pytest.approx(
            {"periods": 1000, "expected": 50, "seen": seen, "rate": seen / 1000, "p_value": p_value}
        )


def test_a_constant_return_is_its_own_var_and_is_never_breached():
    backtest = backtest_value_at_risk(pd.Series([0.001] * 130), 0.95)
    assert_allclose(backtest.forecasts, 0.001)
    assert not backtest.breached.any(axis=None)
    assert_allclose(backtest.table["p_value"], stats.chi2.sf(-200 * np.log(0.95), 1))


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: backtest_value_at_risk(SP500.iloc[:129], 0.99), "99% VaR takes at least 130 returns, not 129"),
        (lambda: backtest_value_at_risk(SP500, 1), "level"),
        (lambda: forecast_value_at_risk(SP500, 99), "level"),
        (lambda: forecast_value_at_risk(SP500, method="garch"), "method"),
    ],
)
def test_refusals_give_the_reason(call, reason):
    with pytest.raises(ValueError, match=reason):
        call()
