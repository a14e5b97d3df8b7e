from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.coverage import PROCESSES, chi_squared_ends, share_holding
from core.statistics.interval import compare_sigmas, serial_correlation, sigma_interval

A = pd.Series([0.07, 0.09, 0.08, 0.07, 0.09])
B = pd.Series([0.15, -0.02, 0.20, -0.01, 0.08])
MONTHLY = pd.read_csv(Path(__file__).parents[2] / "data/samples/asset_classes_monthly.csv", index_col=0)
RETURNS = st.integers(-900, 5000).map(lambda n: n / 1000)


def histories(process, n, seed=7):
    return PROCESSES[process](np.random.default_rng(seed), n)


@pytest.mark.parametrize(
    ("process", "n", "least"),
    [
        ("normal", 5, 0.93),
        ("normal", 60, 0.95),
        ("Student-t(5)", 60, 0.90),
        ("Student-t(5)", 1260, 0.90),
        ("GARCH(0.12, 0.80), t(8)", 120, 0.90),
        ("GARCH(0.08, 0.90), t(7)", 1260, 0.90),
    ],
)
def test_the_interval_holds_the_true_sigma(process, n, least):
    intervals = np.array([sigma_interval(history) for history in histories(process, n)])
    assert share_holding(intervals, 1) >= least


@pytest.mark.parametrize("n", [12, 60, 1260])
def test_it_is_not_much_wider_than_chi_squared_on_normal_data(n):
    samples = histories("normal", n)
    ours = np.diff([sigma_interval(history) for history in samples])
    textbook = samples.std(axis=1, ddof=1) * np.diff(chi_squared_ends(n))
    assert 1 <= np.median(ours) / np.median(textbook) <= 1.25


def test_five_returns_get_the_textbook_interval():
    # σ is 1%, and the 2.5% points of χ² with 4 degrees of freedom are 0.48442 and 11.1433.
    assert sigma_interval(A) == pytest.approx((0.01 * (4 / 11.1433) ** 0.5, 0.01 * (4 / 0.48442) ** 0.5), rel=1e-5)


@given(st.lists(RETURNS, min_size=5, max_size=80), st.floats(0.01, 0.99))
def test_the_interval_holds_the_sample_sigma_and_grows_with_the_level(values, level):
    low, high = sigma_interval(values, level)
    wider_low, wider_high = sigma_interval(values, 0.999)
    assert 0 <= wider_low <= low <= np.std(values, ddof=1) <= high <= wider_high < np.inf


def test_the_interval_follows_scale_and_ignores_level_and_gaps():
    returns = MONTHLY["Asia ex-Japan stocks"]
    assert sigma_interval(3 * returns + 1) == pytest.approx(3 * np.array(sigma_interval(returns.dropna())))


@pytest.mark.parametrize("n", range(5))
def test_too_few_returns_give_nan(n):
    assert np.isnan(sigma_interval(A[:n])).all()
    comparison, serial = compare_sigmas(A[:n], B[:n]), serial_correlation(A[:n], 12)
    assert np.isnan([comparison.low, comparison.high, serial.lag_one, serial.sigma_annual]).all()
    assert (comparison.distinct, serial.understated) == (False, False)


def test_returns_that_never_move():
    flat = pd.Series([0.1] * 30)
    assert sigma_interval(flat) == pytest.approx((0, 0))
    assert np.isnan(serial_correlation(flat, 12).lag_one)
    assert not compare_sigmas(flat, flat).distinct
    assert np.isnan(compare_sigmas(flat, B).ratio)
    to_cash = compare_sigmas(B, flat)
    assert (to_cash.ratio, to_cash.distinct) == (pytest.approx(0), True)


def test_the_worked_example_differs_by_more_than_noise():
    comparison = compare_sigmas(A, B)
    assert comparison.ratio == pytest.approx(93.5**0.5)
    assert comparison.distinct is True


def test_pairing_finds_a_small_difference_that_the_two_intervals_hide():
    current, proposed = (share * MONTHLY["US stocks"] + (1 - share) * MONTHLY["US Treasuries"] for share in (0.6, 0.55))
    assert sigma_interval(current)[0] < proposed.std()
    assert compare_sigmas(current, proposed).high < 1


def test_the_same_mix_is_not_distinct_from_itself_but_a_diluted_one_is():
    returns = MONTHLY["US stocks"]
    assert not compare_sigmas(returns, (1 + returns) - 1).distinct
    diluted = compare_sigmas(returns, 0.9 * returns)
    assert (diluted.low, diluted.high) == pytest.approx((0.9, 0.9))


def test_series_are_paired_by_date():
    first, second = MONTHLY["US stocks"], MONTHLY["Asia ex-Japan stocks"].dropna()
    forward, backward = compare_sigmas(first, second), compare_sigmas(second, first)
    assert forward.ratio == pytest.approx(second.std() / first[second.index].std())
    assert (forward.low, forward.high) == pytest.approx((1 / backward.high, 1 / backward.low))


@given(st.lists(st.tuples(RETURNS, RETURNS), min_size=5, max_size=40))
def test_a_comparison_holds_its_ratio(pairs):
    comparison = compare_sigmas(*np.transpose(pairs))
    assert np.isnan(comparison.ratio) or comparison.low <= comparison.ratio <= comparison.high


@pytest.mark.parametrize(("process", "n"), [("normal", 60), ("Student-t(5)", 60), ("GARCH(0.08, 0.90), t(7)", 1260)])
def test_false_alarms_are_rare(process, n):
    one, other = histories(process, n)[:1000], histories(process, n, seed=8)[:1000]
    mixes = zip(0.6 * one + 0.4 * other, 0.4 * one + 0.6 * other, strict=True)
    assert np.mean([compare_sigmas(*pair).distinct for pair in mixes]) < 0.07
    assert np.mean([serial_correlation(history, 12).understated for history in one]) < 0.03


def test_adjusted_sigma_by_arithmetic():
    # Neighbours' products sum to 3 and squares to 6, so ρ = ½, σ² = 6/5 and q + 2(3ρ + 2ρ² + ρ³) = 8.25.
    serial = serial_correlation([1, 1, 1, -1, -1, -1], 4)
    assert (serial.lag_one, serial.sigma_annual) == pytest.approx((0.5, (1.2 * 8.25) ** 0.5))
    assert serial.understated is False


def test_hedge_funds_are_understated_and_stocks_are_not():
    assert serial_correlation(MONTHLY["Hedge funds"], 12).understated is True
    assert serial_correlation(MONTHLY["US stocks"], 12).understated is False


def test_annual_returns_need_no_adjustment():
    serial = serial_correlation(MONTHLY["Hedge funds"], 1)
    assert (serial.sigma_annual, serial.understated) == (pytest.approx(MONTHLY["Hedge funds"].std()), False)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: sigma_interval(A, 95), "level"),
        (lambda: sigma_interval(MONTHLY), "returns"),
        (lambda: compare_sigmas(A, ["up"] * 5), "second"),
        (lambda: serial_correlation(A, 0), "periods_per_year"),
    ],
)
def test_bad_arguments_are_named(call, named):
    with pytest.raises(ValueError, match=named):
        call()
