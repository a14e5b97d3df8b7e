import statistics

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from core.statistics.rolling import (
    calmer_than,
    ewma_sigma,
    rolling_correlation,
    rolling_risk_shares,
    rolling_sigma,
    usual_windows,
    volatility_cone,
)

NAN = np.nan
WEIGHTS = {"C": 0.2, "A": 0.9, "B": -0.1}


@pytest.fixture
def returns():
    values = np.random.default_rng(0).normal(0.001, 0.01, (120, 3))
    return pd.DataFrame(values, index=pd.bdate_range("2020-01-01", periods=120), columns=list("ABC"))


def exact_sigmas(values, window):
    """statistics.stdev works in fractions, so it has no rounding error."""
    ends = range(1, len(values) + 1)
    return [statistics.stdev(values[end - window : end]) if end >= window else NAN for end in ends]


@given(st.lists(st.integers(-(10**6), 10**6).map(lambda n: n / 1000), max_size=40), st.integers(2, 12))
def test_rolling_sigma_matches_a_plain_loop(values, window):
    assert_allclose(rolling_sigma(values, window), exact_sigmas(values, window), rtol=1e-12)


@pytest.mark.parametrize("position", range(7, 14))
def test_an_outlier_leaves_no_trace_once_it_is_out_of_the_window(returns, position):
    values = returns["A"].tolist()
    values[position] = 1e12
    assert_allclose(rolling_sigma(values, 7), exact_sigmas(values, 7), rtol=1e-12)


def test_large_values_that_differ_little():
    values = [10000000.1, 10000000.2, 10000000.3] * 30
    assert_allclose(rolling_sigma(values, 21), exact_sigmas(values, 21), rtol=1e-12)


def test_a_flat_stretch_has_a_sigma_of_exactly_zero():
    assert rolling_sigma([0.3, -0.2, 0.1, 0.1, 0.1, 0.1], 3).tolist()[-2:] == [0, 0]


def test_each_column_counts_its_own_returns():
    frame = pd.DataFrame({"late": [NAN, NAN, 1, 2, 3], "holiday": [1, 3, NAN, 5, 7], "none": NAN}, index=list("vwxyz"))
    expected = frame.assign(late=[NAN, NAN, NAN, NAN, 1], holiday=[NAN, NAN, NAN, 2, 2])
    pd.testing.assert_frame_equal(rolling_sigma(frame, 3), expected)
    pd.testing.assert_series_equal(rolling_sigma(frame["holiday"], 3), expected["holiday"])


@pytest.mark.parametrize(("frequency", "decay"), [(365, 0.94), (252, 0.94), (12, 0.90), (1, 0.85)])
def test_ewma_matches_a_plain_loop(returns, frequency, decay):
    series = returns["A"].copy()
    series.iloc[[0, 1, 50]] = NAN
    values = series.dropna()
    expected = pd.Series(NAN, index=series.index)
    for count in range(2, len(values) + 1):
        variance = np.cov(values.iloc[:count], aweights=decay ** np.arange(count)[::-1])
        expected[values.index[count - 1]] = np.sqrt(variance)
    assert_allclose(ewma_sigma(series, frequency), expected, rtol=1e-10)


@pytest.mark.parametrize(
    ("frequency", "n", "windows"),
    [(252, 5785, [21, 63, 252, 756]), (252, 260, [21, 63]), (12, 312, [12, 36, 60]), (1, 5, [3]), (1, 2, [])],
)
def test_usual_windows(frequency, n, windows):
    assert usual_windows(frequency, n) == windows


@given(st.sampled_from([365, 252, 52, 12, 4, 1]), st.integers(3, 2000))
def test_usual_windows_always_leave_a_line_to_draw(frequency, n):
    windows = usual_windows(frequency, n)
    assert windows == sorted(set(windows))
    assert 2 <= windows[0] <= windows[-1] < n


def test_calmer_than():
    assert calmer_than(pd.Series([NAN, 5, 4, 3, 6, 1, 2, NAN])) == 0.8
    assert calmer_than(pd.Series([0.1 + 0.2, 0.3])) == 0
    assert np.isnan(calmer_than(pd.Series([NAN, 1])))


def test_cone():
    # Successive gaps are 1, 2, 5, 4, 3, and the σ of two values is their gap over √2.
    cone = volatility_cone(pd.Series([0, 1, 3, 8, 12, 15]), [2, 7])
    assert list(cone) == ["lowest", "p10", "p25", "median", "p75", "p90", "highest", "latest"]
    assert_allclose(cone.loc[2] * np.sqrt(2), [1, 1.4, 2, 3, 4, 4.6, 5, 3])
    assert cone.loc[7].isna().all()


def test_correlation_uses_the_dates_both_have(returns):
    first, second = returns["A"].copy(), returns["B"].drop(returns.index[30])
    first.iloc[40] = NAN
    shared = returns.drop(returns.index[[30, 40]])
    expected = pd.Series(NAN, index=returns.index)
    for end in range(10, len(shared) + 1):
        window = shared.iloc[end - 10 : end]
        expected[window.index[-1]] = statistics.correlation(window["A"].tolist(), window["B"].tolist())
    assert_allclose(rolling_correlation(first, second, 10), expected, atol=1e-12)


def test_correlation_with_a_flat_series_is_undefined(returns):
    assert rolling_correlation(returns["A"], returns["B"] * 0 + 0.1, 10).isna().all()


def test_risk_shares_match_the_covariance_matrix(returns):
    shares = rolling_risk_shares(returns, WEIGHTS, 20)
    weights = pd.Series(WEIGHTS)
    assert shares.iloc[:19].isna().all(axis=None)
    for end in range(20, 121):
        parts = weights * (returns.iloc[end - 20 : end].cov() @ weights)
        assert_allclose(shares.iloc[end - 1], (parts / parts.sum())[shares.columns], atol=1e-12)


def test_a_perfect_hedge_has_no_risk_to_share(returns):
    hedged = pd.DataFrame({"A": returns["A"], "B": -2 * returns["A"]})
    assert rolling_risk_shares(hedged, {"A": 2 / 3, "B": 1 / 3}, 20).isna().all(axis=None)


FIGURES = [
    lambda frame: rolling_sigma(frame, 13),
    lambda frame: ewma_sigma(frame["A"], 252),
    lambda frame: rolling_correlation(frame["A"], frame["B"], 13),
    lambda frame: rolling_risk_shares(frame, WEIGHTS, 13),
]


@pytest.mark.parametrize("figure", FIGURES)
def test_later_data_change_no_earlier_figure(returns, figure):
    changed = returns.copy()
    changed.iloc[70:] *= 50
    assert figure(changed).iloc[:70].equals(figure(returns.iloc[:70]))


@pytest.mark.parametrize("figure", FIGURES)
@pytest.mark.parametrize("n", [0, 1, 5, 120])
def test_the_index_is_kept_and_the_input_unchanged(returns, figure, n):
    given = returns.iloc[:n].copy()
    assert figure(given).index.equals(given.index)
    assert given.equals(returns.iloc[:n])


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda frame: rolling_sigma(frame, 1), "window"),
        (lambda frame: rolling_sigma(frame, 2.5), "window"),
        (lambda frame: ewma_sigma(frame["A"], 0), "periods_per_year"),
        (lambda frame: rolling_correlation([1, 2, 3], [1, 2], 2), "equally long"),
        (lambda frame: rolling_risk_shares(frame, {"Z": 1}, 5), "'Z'"),
        (lambda frame: rolling_risk_shares(frame.shift(), WEIGHTS, 5), "missing"),
    ],
)
def test_bad_arguments_are_named(returns, call, named):
    with pytest.raises(ValueError, match=named):
        call(returns)
