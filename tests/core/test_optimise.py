import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import linprog, minimize

import core
from core.portfolio import optimise
from core.portfolio.limit import RiskLimit, nearest_within
from tests.samples import covariance, market, returns_of

CLASSES = returns_of("asset_classes_monthly.csv").dropna()
MARKETS = {
    "asset classes": CLASSES,
    "twenty": market(20, 500),
    "duplicates": market(6, 200).assign(twin=lambda frame: frame["S0"], double=lambda frame: 2 * frame["S1"]),
    "constant": market(6, 200).assign(flat=0.0001),
    "hedge": market(6, 200).assign(inverse=lambda frame: 0.0005 - frame["S0"]),
    "more assets than periods": market(30, 12),
    "two hundred": market(200, 1500),
}


def optimality_gap(weights, gradient, cap, means=None):
    """How far a linear programme can still lower the gradient's value. 0 at a convex problem's optimum."""
    row = np.zeros(len(weights)) if means is None else -means / abs(means).max()
    best = linprog(gradient, [row], [row @ weights], [np.ones(len(weights))], [1], bounds=(0, max(cap, *weights)))
    return gradient @ weights - best.fun


def slsqp(objective, size, cap, *constraints):
    rules = [{"type": "eq", "fun": lambda w: w.sum() - 1}, *({"type": "ineq", "fun": rule} for rule in constraints)]
    options = {"ftol": 1e-13, "maxiter": 1000}
    return minimize(objective, np.full(size, 1 / size), bounds=[(0, cap)] * size, constraints=rules, options=options).x


@pytest.mark.parametrize("cap", [1.0, 0.25])
@pytest.mark.parametrize("name", MARKETS)
def test_frontier_meets_its_optimality_conditions(name, cap):
    returns = MARKETS[name]
    means, matrix = returns.mean(), returns.cov()
    unit = matrix.to_numpy() / np.diag(matrix).mean()
    frontier = core.efficient_frontier(means, matrix.iloc[::-1], 12, cap=cap)
    weights = frontier.weights[means.index].to_numpy()
    assert weights.sum(axis=1) == approx(1)
    assert weights.min() >= 0 and weights.max() <= cap + 1e-6
    assert list(frontier.sigmas) == approx([(returns @ row).std() for row in weights], abs=1e-9)
    assert optimality_gap(weights[0], unit @ weights[0], cap) < 1e-5
    assert max(optimality_gap(row, unit @ row, cap, means) for row in weights) < 1e-5
    assert frontier.means.iloc[-1] == approx(means.nlargest(round(1 / cap)).mean(), rel=1e-5)


def test_two_assets_have_a_closed_form():
    matrix = covariance({"A": 0.1, "B": 0.2})
    assert list(optimise.minimum_sigma(matrix)) == approx([0.8, 0.2])
    assert list(optimise.equal_risk(matrix)) == approx([2 / 3, 1 / 3])
    assert list(optimise.equal_weight(matrix)) == approx([0.5, 0.5])
    assert list(optimise.highest_sharpe({"A": 0.03, "B": 0.10}, matrix, 0.02)) == approx([1 / 3, 2 / 3])
    assert list(optimise.least_risk_for(0.065, {"A": 0.03, "B": 0.10}, matrix)) == approx([0.5, 0.5])
    assert list(optimise.minimum_sigma(covariance({"A": 0.1, "B": 0.2}, -1))) == approx([2 / 3, 1 / 3])


def test_one_asset_or_one_possible_mix():
    alone = covariance({"A": 0.1})
    assert list(core.efficient_frontier({"A": 0.05}, alone, 3).sigmas) == approx([0.1] * 3)
    assert list(optimise.equal_risk(alone)) == list(optimise.highest_sharpe({"A": 0.05}, alone, 0)) == [1]
    pair = covariance({"A": 0.1, "B": 0.2})
    for weights in (optimise.equal_risk(pair, 0.5), optimise.highest_sharpe({"A": 0.1, "B": 0.1}, pair, 0, 0.5)):
        assert list(weights) == approx([0.5, 0.5])


@pytest.mark.parametrize("cap", [1.0, 0.2])
@pytest.mark.parametrize("name", ["asset classes", "twenty", "duplicates", "two hundred"])
def test_highest_sharpe_meets_its_optimality_conditions(name, cap):
    excess, matrix = MARKETS[name].mean() - 0.0001, MARKETS[name].cov()
    weights = optimise.highest_sharpe(MARKETS[name].mean(), matrix, 0.0001, cap)
    gradient = matrix @ weights / (weights @ matrix @ weights) - excess / (excess @ weights)
    assert weights.max() <= cap + 1e-6
    assert optimality_gap(weights, gradient, cap) < 1e-4


@pytest.mark.parametrize("name", ["asset classes", "twenty", "duplicates", "two hundred"])
def test_equal_risk(name):
    matrix = MARKETS[name].cov()
    weights = optimise.equal_risk(matrix)
    assert list(core.risk_shares(weights, matrix)) == approx([1 / len(matrix)] * len(matrix), rel=1e-3)
    cap = (weights.max() + 1 / len(matrix)) / 2
    capped = optimise.equal_risk(matrix, cap)
    shares, free = core.risk_shares(capped, matrix), capped < cap - 1e-7
    assert capped.max() == approx(cap)
    assert shares[free].min() == approx(shares.max(), rel=1e-3)


@pytest.mark.parametrize("limit", [RiskLimit("sigma", 0.06), RiskLimit("loss", 0.04)])
@pytest.mark.parametrize("cap", [1.0, 0.3])
def test_nearest_mix_agrees_with_another_solver(limit, cap):
    returns = CLASSES.drop(columns="Cash")
    current = pd.Series({"US stocks": 0.8, "US Treasuries": 0.2}).reindex(returns.columns, fill_value=0.0)

    def room(weights):
        mix = returns.to_numpy() @ np.asarray(weights)
        return limit.amount - limit.risk(mix.mean(), mix.std(ddof=1), 12)

    found = nearest_within(limit, current, returns.mean(), returns.cov(), 12, cap)
    assert 0 <= room(found) < 1e-5
    assert list(found) == approx(slsqp(lambda w: ((w - current) ** 2).sum(), 11, cap, room), abs=2e-4)


def test_nearest_mix_at_the_edges():
    matrix, means = covariance({"A": 0.1, "B": 0.2, "cash": 0.0}), {"A": 0.05, "B": 0.05}
    assert nearest_within(RiskLimit("sigma", 0.05), {"B": 1}, means, matrix, 1) is None
    assert list(nearest_within(RiskLimit("sigma", 0.3), {"B": 1}, means, matrix, 1)) == approx([0, 1], abs=1e-6)
    with_cash = nearest_within(RiskLimit("sigma", 0.05), {"B": 1}, {"B": 0.05, "cash": 0.01}, matrix, 1)
    assert list(with_cash) == approx([0.25, 0.75], abs=1e-4)


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: optimise.minimum_sigma(CLASSES.cov(), 0.05), r"at least 8\.4%"),
        (lambda: optimise.equal_risk(MARKETS["constant"].cov()), "never moves"),
        (lambda: optimise.equal_risk(MARKETS["hedge"].cov()), "never moves"),
        (lambda: optimise.highest_sharpe(CLASSES.mean(), CLASSES.cov(), 0.5), "risk-free"),
        (lambda: optimise.least_risk_for(0.5, CLASSES.mean(), CLASSES.cov()), "target"),
        (lambda: core.efficient_frontier(CLASSES.mean(), CLASSES.cov(), 1), "points"),
        (lambda: core.efficient_frontier({"Z": 0.1}, CLASSES.cov()), "means"),
    ],
)
def test_the_impossible_gets_a_reason(call, reason):
    with pytest.raises(ValueError, match=reason):
        call()
