import math
import statistics

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import core
from core.statistics.distribution import distribution, year_quantile
from core.statistics.figures import drawdown, recency_weights, working, worst_run
from tests.samples import REFERENCE, TWO, returns_of

RETURNS = st.lists(st.floats(-0.9, 2).map(lambda value: round(value, 4)), min_size=2, max_size=40)


def figures(values, periods_per_year=12, **options):
    return core.summary(pd.DataFrame({"x": values}), periods_per_year, **options).loc["x"]


def test_worked_example():
    table = core.summary(TWO, 1)
    assert list(table["mean"]) == approx([0.08, 0.08])
    assert list(table["variance"]) == approx([1e-4, 93.5e-4])
    assert list(table["sigma"]) == approx([0.01, 0.096695], abs=5e-7)
    assert list(table["cv"]) == approx([0.125, 1.2087], abs=5e-5)
    assert list(table["cagr"]) == approx([0.07996, (1.15 * 0.98 * 1.2 * 0.99 * 1.08) ** 0.2 - 1], abs=5e-6)
    steps = working(TWO["B"], 1)
    assert (steps.total, steps.sum_of_squares) == approx((0.4, 374e-4))
    assert list(steps.table["deviation"]) == approx([0.07, -0.10, 0.12, -0.09, 0])


@pytest.mark.parametrize("file", REFERENCE)
def test_agrees_with_performance_analytics(file):
    table = core.summary(returns_of(file), REFERENCE[file]["periods_per_year"])
    for asset, expected in REFERENCE[file]["summary"].items():
        assert dict(table.loc[asset, list(expected)]) == approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("values", "periods_per_year", "figure", "expected"),
    [
        ([0.02, -0.02] * 2, 12, "sigma_annual", 0.08),
        ([0.01, -0.01] * 7, 365, "sigma_annual", 0.1983),
        ([0.01, -0.01] * 252, 252, "sigma_annual", 0.1589),
        ([0.1, 1.5, 0.2], 1, "max_drawdown", 0),
        ([np.nan] * 4 + [0.02, -0.02] * 2, 12, "sigma", 0.02309),
        ([np.nan] * 4 + [0.02, -0.02] * 2, 12, "n", 4),
        ([-0.2, 0.05, 0.05], 12, "max_drawdown", -0.2),
        ([-0.1, -0.06] + [0.01] * 38, 12, "expected_shortfall", -0.08),
        ([0.03, 0.03, -0.02, -0.02], 12, "downside_deviation", 0.01414),
        ([0.1, -1.0, 0.3], 1, "cagr", -1),
    ],
)
def test_known_faults(values, periods_per_year, figure, expected):
    assert figures(values, periods_per_year)[figure] == approx(expected, abs=5e-5)


def test_risk_free_rate_is_per_year():
    found = figures([0.02, 0, 0.02, 0], risk_free=0.03)
    safe = 1.03 ** (1 / 12) - 1
    assert found["sharpe"] == approx(2.26, abs=0.005)
    assert found["sortino"] == approx((0.01 - safe) / math.sqrt(safe**2 / 2) * math.sqrt(12))


def test_shortfall_includes_the_return_that_var_lands_on():
    assert figures([-0.3, -0.1] + [0.0] * 9, level=0.9)["expected_shortfall"] == approx(-0.2)


@pytest.mark.parametrize(
    ("values", "undefined"),
    [
        ([0.1], ["sigma", "cv", "sharpe", "skew"]),
        ([0.1, 0.2, -0.3], ["cv", "excess_kurtosis"]),
        ([0.1] * 7, ["sharpe", "sortino", "skew"]),
        ([np.nan], ["mean", "cagr", "max_drawdown"]),
    ],
)
def test_undefined_is_nan(values, undefined):
    assert figures(values)[undefined].isna().all()


def test_shape_and_normality_agree_with_scipy():
    values = returns_of("asset_classes_monthly.csv")["US Treasuries"]
    found, shape = figures(values), distribution(values)
    assert found["skew"] == approx(stats.skew(values, bias=False))
    assert found["excess_kurtosis"] == approx(stats.kurtosis(values, bias=False))
    assert shape.normal_p_value == approx(stats.jarque_bera(values).pvalue)
    bell = stats.norm(values.mean(), values.std())
    assert list(shape.tail["normal"]) == approx([bell.ppf(0.05), bell.expect(ub=bell.ppf(0.05), conditional=True)])
    assert shape.beyond.at[2, "seen"] == (abs(stats.zscore(values, ddof=1)) > 2).sum()
    assert shape.beyond.at[3, "expected"] == approx(312 * 0.0026998, rel=1e-4)
    assert shape.bins["seen"].sum() == 312


def test_year_quantile_is_the_lognormal_with_that_mean_and_sigma():
    law = stats.lognorm(0.2, scale=1.05)
    assert year_quantile(law.mean() - 1, law.std(), 1, 0.05) == approx(law.ppf(0.05) - 1)
    four = stats.lognorm(0.4, scale=1.05**4)
    assert year_quantile(law.mean() - 1, law.std(), 4, 0.975) == approx(four.ppf(0.975) - 1)


def test_worst_run_and_drawdown():
    assert worst_run([-0.1, -0.2, 0.5, -0.25], 2) == approx(0.9 * 0.8 - 1)
    assert math.isnan(worst_run([0.1], 2))
    assert list(drawdown([-0.1, 0.5, -0.2])) == approx([-0.1, 0, -0.2])


def test_weighted_sigma():
    weights = [1, 2, 3, 4, 5]
    assert core.weighted_sigma(TWO["B"], weights) == approx(math.sqrt(np.cov(TWO["B"], aweights=weights)))
    assert core.weighted_sigma(TWO["B"], pd.Series(weights)[::-1]) == core.weighted_sigma(TWO["B"], weights)
    assert core.weighted_sigma([np.nan, 0.01, 0.03], [9, 1, 1]) == approx(math.sqrt(2) / 100)
    assert math.isnan(core.weighted_sigma([0.1, 0.2], [0, 1]))
    assert list(recency_weights(3, 1)) == [0.25, 0.5, 1]


@given(RETURNS)
def test_properties(values):
    frame = pd.DataFrame({"x": values})
    found = core.summary(frame, 12).loc["x"]
    assert list(frame["x"]) == values
    assert found["sigma"] == approx(statistics.stdev(values), abs=1e-12)
    assert found["sigma"] == approx(core.weighted_sigma(values, [3.0] * len(values)), abs=1e-12)
    assert found["sigma"] == approx(figures([2 * value + 1 for value in values])["sigma"] / 2, abs=1e-12)
    assert found["value_at_risk"] == approx(np.percentile(values, 5), abs=1e-9)
    assert found["expected_shortfall"] <= found["value_at_risk"] + 1e-12
    assert -1 <= found["max_drawdown"] <= min(0, *values) + 1e-12


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: core.summary(TWO, 0), "periods_per_year"),
        (lambda: core.summary(TWO, 1, level=95), "level"),
        (lambda: core.summary(TWO, 1, risk_free=math.nan), "risk_free"),
        (lambda: core.summary(pd.DataFrame({"a": ["x"]}), 1), "returns"),
        (lambda: core.summary([math.inf], 1), "returns"),
        (lambda: core.summary(returns_of("us_stocks_daily.csv").reset_index(), 252), "only numbers"),
        (lambda: core.summary(returns_of("us_stocks_daily.csv")[::-1], 252), "oldest first"),
        (lambda: core.weighted_sigma([0.1, 0.2], [1]), "weights"),
        (lambda: core.weighted_sigma([0.1, 0.2], [1, -1]), "weights"),
        (lambda: core.weighted_sigma([0.1, 0.2], [0, 0]), "weights"),
    ],
)
def test_bad_arguments_are_named(call, name):
    with pytest.raises(ValueError, match=name):
        call()
