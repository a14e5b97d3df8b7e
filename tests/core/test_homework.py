import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import minimize

from core.checks import Unanswerable
from core.teaching import homework
from core.teaching.homework import state_moments


def given(means, sigmas, correlations):
    return homework.given_moments(pd.Series(means, list("ABCD")[: len(means)]), sigmas, correlations)


PAIR = given([0.08, 0.13], [0.12, 0.2], [0.3])
TRIO = given([0.06, 0.1, 0.14], [0.1, 0.18, 0.3], [0.2, 0.7, 0.4])


def test_three_states():
    found = state_moments(pd.DataFrame({"A": [0.2, 0.1, -0.1]}), [0.3, 0.5, 0.2])
    assert (found.means["A"], found.covariance.at["A", "A"]) == approx((0.09, 0.0109))
    assert (found.sigmas["A"], found.cvs["A"]) == approx((0.1044, 1.16), abs=5e-5)


def test_states_agree_with_numpy_and_leave_their_input_alone():
    rng = np.random.default_rng(0)
    outcomes, odds = rng.normal(0, 0.2, (6, 3)), rng.dirichlet(np.ones(6))
    before = outcomes.copy()
    found = state_moments(outcomes, odds)
    assert found.means.to_numpy() == approx(np.average(before, 0, odds))
    assert found.covariance.to_numpy() == approx(np.cov(before.T, aweights=odds, ddof=0))
    assert (outcomes == before).all()


def test_labelled_probabilities_find_their_states():
    outcomes = pd.Series({"boom": 0.2, "bust": -0.1})
    assert state_moments(outcomes, pd.Series({"bust": 0.25, "boom": 0.75})).means.iloc[0] == approx(0.125)


def test_a_sure_return_has_no_risk_and_no_correlation():
    found = state_moments(pd.DataFrame({"A": [0.07] * 3, "B": [0.1, 0.0, -0.1]}), [1 / 3] * 3)
    assert found.sigmas["A"] == 0
    assert np.isnan([found.correlation.at["A", "B"], found.cvs["B"]]).all()


@pytest.mark.parametrize(
    ("outcomes", "odds", "reason"),
    [
        ([0.1, 0.2], [0.5, 0.4], "total 0.9, not 1"),
        ([0.1, 0.2], [1.5, -0.5], "negative"),
        ([0.1, 0.2], [1.0], "1 values for 2 states"),
        ([0.1, np.nan], [0.5, 0.5], "every state"),
        ([], [], "total 0"),
    ],
)
def test_bad_states_are_named(outcomes, odds, reason):
    with pytest.raises(ValueError, match=reason):
        state_moments(outcomes, odds)


def test_two_assets():
    half, least = homework.blend(PAIR, [0.5, 0.5]), homework.least_risk(PAIR)
    assert (half.mean, half.sigma) == approx((0.105, 0.1311), abs=5e-5)
    assert (least.weights["A"], least.sigma) == approx((0.82, 0.1145), abs=5e-5)
    # (3 × 400 − 8 × 72) / (3 × 400 + 8 × 144 − 11 × 72)
    assert homework.tangency(PAIR, 0.05).weights["A"] == approx(0.4)


def test_best_mixes_agree_with_a_search():
    means, matrix = TRIO.means.to_numpy(), TRIO.covariance.to_numpy()

    def best(cost, *limits):
        limits = [{"type": "eq", "fun": limit} for limit in (lambda w: w.sum() - 1, *limits)]
        return minimize(cost, np.ones(3) / 3, constraints=limits, tol=1e-14)

    def sigma(w):
        return np.sqrt(w @ matrix @ w)

    assert homework.least_risk(TRIO).weights.to_numpy() == approx(best(sigma).x, abs=1e-5)
    steepest = best(lambda w: (0.02 - w @ means) / sigma(w))
    assert homework.tangency(TRIO, 0.02).sharpe(0.02) == approx(-steepest.fun)
    assert homework.boundary(TRIO, 0, 0.2)["sigma"].iloc[-1] == approx(best(sigma, lambda w: w @ means - 0.2).fun)


def test_a_perfect_hedge_has_no_risk_and_no_tangency():
    hedge = given([0.05, 0.08], [0.1, 0.2], [-1])
    least = homework.least_risk(hedge)
    assert (least.weights["A"], least.sigma) == (approx(2 / 3), 0)
    assert homework.boundary(hedge, 0.05, 0.08)["sigma"].min() == approx(0, abs=1e-8)
    with pytest.raises(Unanswerable, match="no risk at all"):
        homework.tangency(hedge, 0.02)


@pytest.mark.parametrize(
    ("work", "reason"),
    [
        (lambda: given([0, 0], [0.1, 0.1], [1.2]), "1.2 between A and B is impossible"),
        (lambda: given([0, 0, 0], [0.1] * 3, [0.9, 0.9, -0.9]), "B–C must lie between 0.62 and 1, and it is -0.9"),
        (lambda: given([0] * 4, [0.1] * 4, [-0.4] * 6), "negative variance"),
        (lambda: given([0, 0], [0.1, -0.1], [0]), "that of B"),
        (lambda: homework.blend(PAIR, [0.5, 0.4]), "total 90%"),
        (lambda: homework.tangency(PAIR, 0.09), "not below"),
        (lambda: homework.least_risk(given([0.1, 0.2], [0.1, 0.1], [1])), "interchangeable"),
    ],
)
def test_impossible_problems_are_named(work, reason):
    with pytest.raises(Unanswerable, match=reason):
        work()


@pytest.mark.parametrize(("population", "variance"), [(False, 26e-4 / 3), (True, 26e-4 / 4)])
def test_a_list_as_a_sample_or_a_population(population, variance):
    found = homework.list_figures([0.02, -0.03, 0.04, 0.01], 12, population=population)
    assert (found.mean, found.variance, found.sigma_annual) == approx((0.01, variance, (12 * variance) ** 0.5))
    assert found.cagr == approx((1.02 * 0.97 * 1.04 * 1.01) ** 3 - 1)
