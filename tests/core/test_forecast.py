import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from numpy.testing import assert_allclose

from core.forecast import forecast, forecast_sigma, scorecard
from core.forecast.garch import Garch, fit_garch, garch_sigma

ROOT = Path(__file__).parents[2]
SP500 = pd.read_csv(ROOT / "data/samples/us_stocks_daily.csv", index_col=0, parse_dates=True)["S&P 500"].pct_change()
VALUES = SP500.dropna().to_numpy()


def ewma_variance(values, decay):
    return float(np.cov(values, aweights=decay ** np.arange(len(values))[::-1]))


def test_the_recursion_and_its_forecast_by_arithmetic():
    # With variance 1: ω = 0.1, α = 0.09, γ = 0.18, β = 0.72, starting from the long-run level.
    model = Garch(mean=0.0, variance=1.0, persistence=0.9, reaction=0.2, asymmetry=0.5)
    after_rise = 0.1 + 0.09 * 4 + 0.72
    assert_allclose(model.next_variances(np.array([2.0, -2.0])), [after_rise, 0.1 + 0.27 * 4 + 0.72 * after_rise])
    assert model.mean_variances(2.0, 3) == pytest.approx((2 + 1.9 + 1.81) / 3)


def test_the_fit_agrees_with_arch():
    values = 100 * VALUES[:2500]
    theirs = arch_model(values - values.mean(), mean="Zero", o=1, dist="t").fit(disp="off").conditional_volatility
    ours = np.sqrt(fit_garch(values).next_variances(values))
    # arch also estimates the long-run variance, where we take the sample's.
    assert_allclose(ours[100:-1], theirs[101:], rtol=0.1)


def test_later_data_change_no_earlier_garch_sigma():
    returns = SP500.iloc[:900]
    changed = returns.copy()
    changed.iloc[600:] *= 5
    earlier = garch_sigma(returns.iloc[:600])
    assert earlier.count() == 599 - 99
    assert garch_sigma(changed).iloc[:600].equals(earlier)


def test_garch_sigma_skips_holidays_and_reacts_on_the_day():
    returns = SP500.iloc[:400].copy()
    returns.iloc[200], returns.iloc[-1] = np.nan, -0.2
    sigmas = garch_sigma(returns)
    assert sigmas.dropna().equals(garch_sigma(returns.dropna()).dropna())
    assert sigmas.iloc[-1] > 3 * sigmas.iloc[-2]


@pytest.mark.parametrize(("values", "reason"), [(VALUES[:99], "at least 100"), ([0.01] * 300, "could not be fitted")])
def test_garch_sigma_says_why_it_cannot(values, reason):
    with pytest.raises(ValueError, match=reason):
        garch_sigma(values)


def test_the_forecast_is_the_average_of_three_variances():
    values = VALUES[:800]
    model = fit_garch(values)
    garch = model.mean_variances(model.next_variances(values)[-1], 21)
    expected = np.sqrt((garch + ewma_variance(values, 0.94) + values[-252:].var(ddof=1)) / 3)
    result = forecast(SP500.iloc[:801], [21, 63], periods_per_year=252)
    assert result.sigmas[21] == forecast_sigma(values, 21) == pytest.approx(expected)
    assert (result.method, result.fallback) == ("a blend of GJR-GARCH, EWMA and the σ of the last 252 days", "")


def test_a_storm_is_expected_to_fade():
    sigmas = forecast(SP500.loc[:"2020-03-20"], [21, 63, 252]).sigmas
    assert sigmas[21] > sigmas[63] > sigmas[252] > SP500.std()


@pytest.mark.parametrize("scale", [1e-4, 100])
def test_the_forecast_follows_the_scale_of_the_returns(scale):
    assert forecast_sigma(scale * VALUES, 21) == pytest.approx(scale * forecast_sigma(VALUES, 21), rel=1e-3)


def test_a_short_history_leaves_garch_out_and_says_so():
    values = VALUES[:60]
    result = forecast(values, [12], periods_per_year=12)
    assert result.sigmas[12] == pytest.approx(np.sqrt((ewma_variance(values, 0.9) + values.var(ddof=1)) / 2))
    assert "at least 100 returns" in result.fallback
    assert "GARCH" not in result.method


def test_five_returns_give_their_own_sigma():
    result = forecast([0.07, 0.09, 0.08, 0.07, 0.09], [1], periods_per_year=1)
    assert result.sigmas == {1: pytest.approx(0.01)}
    assert "has 5" in result.fallback


def test_a_fit_that_fails_falls_back():
    result = forecast([0.001] * 300, [21])
    assert result.sigmas[21] == pytest.approx(0)
    assert "could not be fitted" in result.fallback


@pytest.mark.parametrize("values", [[], [0.01], [np.nan] * 30])
def test_no_forecast_without_two_returns(values):
    assert np.isnan(forecast_sigma(values, 21))


@pytest.mark.parametrize("horizon", [1, 3])
def test_the_scorecard_matches_forecasts_made_one_date_at_a_time(horizon):
    values = VALUES[:80]
    losses = []
    for known in range(20, len(values) - horizon + 1):
        past, future = values[:known], values[known : known + horizon]
        realised = future.var(ddof=1) if horizon > 1 else (future[0] - past.mean()) ** 2
        blend = forecast_sigma(past, horizon, periods_per_year=12) ** 2
        ratios = realised / np.array([blend, past[-12:].var(ddof=1)])
        losses.append(ratios - np.log(ratios) - 1)
    card = scorecard(values, horizon, periods_per_year=12)
    assert (card.forecasts, card.baseline) == (len(losses), "Last 12 months")
    assert_allclose(card.losses[[card.default, card.baseline]], np.mean(losses, axis=0))


def test_one_more_return_adds_one_score_and_changes_no_other():
    # GJR-GARCH is refitted at 337 returns, so there the scorecard's model is the one that forecast_sigma fits.
    before, after = (scorecard(VALUES[: known + 21], 21) for known in (336, 337))
    added = after.losses[after.default] * after.forecasts - before.losses[before.default] * before.forecasts
    ratio = VALUES[337:358].var(ddof=1) / forecast_sigma(VALUES[:337], 21) ** 2
    assert added == pytest.approx(ratio - np.log(ratio) - 1)


def test_the_blend_beats_the_trailing_sigma_on_the_sp500():
    fractions = []
    card = scorecard(SP500, 21, periods_per_year=252, progress=fractions.append)
    assert list(card.losses.index) == ["Blend", "GJR-GARCH", "EWMA", "Last 252 days", "Last 63 days"]
    assert card.losses[card.default] < 0.9 * card.losses[card.baseline]
    assert fractions == sorted(fractions)
    assert 0 < fractions[0] < fractions[-1] == 1


def test_a_stale_stretch_is_not_scored():
    values = VALUES[:700].copy()
    values[400:500] = 0
    card = scorecard(values, 21)
    # Of 428 dates, 80 are followed by no move, and 38 follow 63 days without one; 17 are both.
    assert card.forecasts == 428 - 80 - 38 + 17
    assert np.isfinite(card.losses).all()


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: scorecard(VALUES[:313], 21), "at least 314 returns, not 313"),
        (lambda: scorecard([0.01] * 400, 21), "too seldom"),
        (lambda: forecast_sigma(VALUES, 0), "horizon"),
        (lambda: forecast(VALUES, [21, 1.5]), "horizons"),
        (lambda: forecast(VALUES, [21], periods_per_year=0), "periods_per_year"),
    ],
)
def test_refusals_give_the_reason(call, reason):
    with pytest.raises(ValueError, match=reason):
        call()


def test_threads_get_the_same_answer_and_leave_the_warning_filters_alone():
    expected, filters = forecast_sigma(VALUES, 21), list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(forecast_sigma, [VALUES] * 8, [21] * 8)) == {expected}
    assert warnings.filters == filters


def test_slow_libraries_wait_for_the_first_fit():
    code = "import sys, core; core.sigma_interval([1, 2, 3, 4, 6]);print({'arch', 'scipy.stats'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "set()"
