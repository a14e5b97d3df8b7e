import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import core
from core.simulation.futures import bad_years_by_model
from core.simulation.return_models import METHODS
from tests.samples import returns_of

STOCKS = returns_of("asset_classes_monthly.csv")["US stocks"]


def test_lognormal_meets_its_closed_form():
    variance = math.log(1 + STOCKS.var() / (1 + STOCKS.mean()) ** 2)
    law = stats.lognorm(math.sqrt(120 * variance), scale=((1 + STOCKS.mean()) * math.exp(-variance / 2)) ** 120)
    run = core.simulate(STOCKS, 12, years=10, method="lognormal", paths=50_000, goal=2)
    assert list(run.percentiles.loc[10]) == approx(law.ppf([0.05, 0.25, 0.5, 0.75, 0.95]), rel=0.015)
    assert run.success_rate == approx(law.sf(2), abs=0.01)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("periods_per_year", [1, 4, 12, 52, 252, 365])
@pytest.mark.parametrize("cash_flow", [1200, -600])
def test_constant_returns_meet_the_annuity_formula(method, periods_per_year, cash_flow):
    returns = [1.06 ** (1 / periods_per_year) - 1] * (5 * periods_per_year)
    options = {"years": 20, "start_value": 10_000, "cash_flow": cash_flow, "method": method, "paths": 5}
    steps = min(periods_per_year, 12)
    expected = 10_000 * 1.06**20 + cash_flow / steps * (1.06**20 - 1) / (1.06 ** (1 / steps) - 1)
    assert core.simulate(returns, periods_per_year, **options).final_values == approx(expected, rel=1e-9)


def test_inflation_and_fee():
    options = {"years": 10, "start_value": 100, "cash_flow": 10, "inflation": 0.02, "fee": 0.01, "paths": 3}
    factor = 1.05 * 0.99
    growing_annuity = 100 * factor**10 + 10 * (factor**10 - 1.02**10) / (factor - 1.02)
    assert core.simulate([0.05] * 5, 1, **options).final_values == approx(growing_annuity)
    assert core.simulate([0.05] * 5, 1, todays_money=True, **options).final_values == approx(growing_annuity / 1.02**10)


def test_money_that_has_run_out_stays_at_zero():
    run = core.simulate([0.0] * 24, 12, years=5, start_value=250, cash_flow=-100, paths=4)
    assert list(run.percentiles[50]) == approx([250, 150, 50, 0, 0, 0])
    assert (run.success_rate, run.ran_out_rate) == (0, 1)


def test_drawdown_ignores_cash_flows():
    assert list(core.simulate([-0.1] * 5, 1, years=3, cash_flow=5).drawdowns) == approx([0.9**3 - 1] * 2)


@pytest.mark.parametrize("method", METHODS)
def test_seed_decides_and_mixes_share_draws(method):
    def run(returns, seed):
        return core.simulate(returns, 12, years=3, method=method, seed=seed, paths=500).final_values

    assert (run(STOCKS, 1) == run(STOCKS, 1)).all()
    assert abs(np.corrcoef(run(STOCKS, 1), run(STOCKS, 2))[0, 1]) < 0.2
    assert np.corrcoef(run(STOCKS, 1), run(STOCKS / 2, 1))[0, 1] > 0.97


@pytest.mark.parametrize("method", METHODS)
def test_own_mean_and_sigma(method):
    final = core.simulate(
        STOCKS, 1, years=1, method=method, mean=0.04, sigma=0.125, volatility=2, paths=100_000
    ).final_values
    assert (final.mean(), final.std()) == approx((1.04, 0.25), abs=0.005)
    final = core.simulate(STOCKS, 1, years=1, method=method, mean=0.04, paths=100_000).final_values
    assert (final.mean(), final.std()) == approx((1.04, STOCKS.std()), abs=0.002)


def test_bootstrap_keeps_bad_runs():
    runs = ([0.02] * 24 + [-0.02] * 24) * 5
    spreads = [core.simulate(runs, 12, years=1, method=method).final_values.std() for method in METHODS[:2]]
    assert spreads[0] > 2 * spreads[1]


def test_student_t_has_fatter_but_bounded_tails():
    history = np.random.default_rng(0).standard_t(4, 2000) * 0.05
    logs = np.log(core.simulate(history, 1, years=1, method="student_t", paths=100_000).final_values)
    assert stats.kurtosis(logs) > 1.5
    assert abs(stats.zscore(logs)).max() < 10


def test_uncertain_mean_adds_its_variance():
    def variance(uncertain):
        run = core.simulate(STOCKS, 12, years=26, method="lognormal", uncertain_mean=uncertain)
        return np.log(run.final_values).var()

    assert variance(True) / variance(False) == approx(2, rel=0.05)  # 1 + horizon / history


def test_bad_years_by_model():
    years = pd.Series([-0.4] * 2 + [-0.2] * 8 + [0.1] * 90)
    assert list(bad_years_by_model(years, 1).loc["bootstrap"]) == approx([-0.2, -0.4])


@pytest.mark.parametrize(
    "bad",
    [{"years": 0}, {"years": 51}, {"years": 2.5}, {"paths": 100_001}, {"method": "x"}, {"start_value": -1}, {"fee": 2}],
)
def test_inputs_past_the_limits_are_refused(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        core.simulate(STOCKS, 12, **{"years": 5, **bad})


def test_too_little_history_is_refused():
    with pytest.raises(ValueError, match="at least 2 months"):
        core.simulate([0.01] * 30, 252, years=1)
