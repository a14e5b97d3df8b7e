import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import core
from core.portfolio.alignment import limiting_assets, shared_returns
from core.portfolio.covariance import cluster_order, ledoit_wolf, pair_working, sample_covariance, stressed, with_sigmas
from core.portfolio.risk import risk_sources
from tests.samples import REFERENCE, TWO, covariance, market, returns_of

HALVES = {"A": 0.5, "B": 0.5}


def test_worked_example():
    sources = risk_sources(HALVES, TWO.cov())
    assert (sources.sigma, sources.average_sigma) == approx((0.047566, 0.053348), abs=5e-7)
    assert (sources.own_terms, sources.cross_terms) == approx((94.5e-4 / 4, -1e-4))
    assert pair_working(TWO).correlation == approx(-0.2068, abs=5e-5)


def test_perfect_hedge_is_zero():
    hedge, weights = covariance({"A": 0.1, "B": 0.2}, -1), {"A": 2 / 3, "B": 1 / 3}
    assert core.portfolio_sigma(weights, hedge) == 0
    assert core.risk_shares(weights, hedge).isna().all()


def test_weights_go_by_name():
    matrix = covariance({"BND": 0.05, "VTI": 0.2})
    for shuffled in (matrix, matrix[["VTI", "BND"]]):
        assert core.portfolio_sigma(pd.Series({"VTI": 0.8, "BND": 0.2}), shuffled) == approx(0.1603, abs=5e-5)


@pytest.mark.parametrize("file", REFERENCE)
def test_agrees_with_performance_analytics(file):
    returns, mix = returns_of(file), REFERENCE[file]["mix"]
    matrix = sample_covariance(shared_returns(returns[list(mix["weights"])]))
    assert core.portfolio_sigma(mix["weights"], matrix) == approx(mix["sigma"], abs=1e-9)
    assert dict(core.risk_shares(mix["weights"], matrix)) == approx(mix["risk_share"], abs=1e-9)
    for rule, expected in mix["rebalanced"].items():
        history = core.portfolio_returns(returns, mix["weights"], rule)
        found = core.summary(history, 12).iloc[0]
        assert (1 + history).prod() == approx(expected["growth"], abs=1e-9)
        assert (found["sigma"], found["max_drawdown"]) == approx(
            (expected["sigma"], expected["max_drawdown"]), abs=1e-9
        )


def test_weights_drift():
    returns = pd.DataFrame({"A": [1.0, -0.5], "B": [0.0, 0.0]})
    assert (1 + core.portfolio_returns(returns, HALVES, "never")).prod() == approx(1)
    assert (1 + core.portfolio_returns(returns, HALVES, "yearly", periods_per_year=1)).prod() == approx(1.125)
    assert (1 + core.portfolio_returns(returns.rename_axis("Year"), HALVES)).prod() == approx(1.125)


def test_fee_is_per_year():
    flat = pd.DataFrame({"A": [0.0] * 24})
    assert (1 + core.portfolio_returns(flat, {"A": 1}, "never", fee=0.01, periods_per_year=12)).prod() == approx(
        0.99**2
    )


def test_a_short_mix_that_loses_everything_ends_there():
    returns = pd.DataFrame({"A": [0.1, 1.5, -0.9], "B": [0.0] * 3})
    assert list(core.portfolio_returns(returns, {"A": -1, "B": 2}, "never")) == approx([-0.1, -1])


def test_moves_on_dropped_dates_are_kept():
    returns = pd.DataFrame({"coin": [0.5, 0.0, 0.1, 0.1, 0.0], "stock": [np.nan, 0.01, np.nan, np.nan, 0.02]})
    assert list(shared_returns(returns)["coin"]) == approx([0, 0.21])
    assert list(shared_returns(returns)["stock"]) == approx([0.01, 0.02])
    assert list(shared_returns(returns, longest_closure=1)["coin"]) == [0, 0]
    assert limiting_assets(returns) == ["stock"]
    assert len(core.portfolio_returns(returns, {"coin": 1, "stock": 0}, "never")) == 5


@given(st.lists(st.floats(0.02, 1), min_size=4, max_size=4), st.integers(0, 50))
def test_properties(amounts, seed):
    returns = market(4, 30, seed)
    weights = pd.Series(amounts, returns.columns) / sum(amounts)
    sources = risk_sources(weights, returns.cov())
    assert sources.sigma == approx((returns @ weights).std())
    assert sources.sigma <= sources.average_sigma
    assert sources.table["risk_share"].sum() == approx(1)
    moved = weights * (1 - weights["S0"] - 0.01) / (1 - weights["S0"])
    moved["S0"] = weights["S0"] + 0.01
    assert sources.table.at["S0", "one_more_point"] == approx((returns @ moved).std() - sources.sigma, abs=1e-12)


def test_ledoit_wolf_against_the_papers_sums():
    returns = market(12, 8)
    scores = ((returns - returns.mean()) / returns.std(ddof=0)).to_numpy()
    sample = np.corrcoef(scores.T)
    error = sum(((np.outer(row, row) - sample) ** 2).sum() for row in scores) / 8**2
    shrunk, share = ledoit_wolf(returns.assign(flat=0.01))
    assert share == approx(min(1, error / ((sample - np.eye(12)) ** 2).sum()))
    assert np.diag(shrunk) == approx([*returns.var(), 0])
    assert np.linalg.eigvalsh(shrunk.iloc[:12, :12]).min() > 0


def test_clusters_sit_together():
    names = ["a1", "b1", "a2", "b2", "a3"]
    matrix = pd.DataFrame([[1 if x == y else 0.9 * (x[0] == y[0]) for x in names] for y in names], names, names)
    assert "".join(name[0] for name in cluster_order(matrix)) in ("aaabb", "bbaaa")


def test_shock_moves_others_by_their_beta():
    matrix = covariance({"A": 0.1, "B": 0.2, "C": 0.0}, 0.5)
    assert dict(core.propagate_shock({"A": -0.3}, matrix)) == approx({"A": -0.3, "B": -0.3, "C": 0})
    assert core.propagate_shock({"A": -0.9}, covariance({"A": 0.1, "B": 0.5}, 0.9))["B"] == -1
    assert core.propagate_shock({"C": -0.1}, matrix)["A"] == 0


def test_several_shocks_match_a_regression_even_with_a_duplicate():
    returns = market(3, 200).assign(twin=lambda frame: frame["S0"])
    slopes = np.linalg.lstsq(np.c_[returns[["S0", "S1"]], np.ones(200)], returns["S2"])[0][:2]
    moves = core.propagate_shock({"S1": 0.1, "S0": -0.2, "twin": -0.2}, returns.cov())
    assert moves["S2"] == approx(slopes @ [-0.2, 0.1])


def test_stress_and_own_sigmas():
    matrix = covariance({"A": 0.1, "B": 0.2}, -0.2)
    assert stressed(matrix, 2, 0.5).to_numpy() == approx(covariance({"A": 0.2, "B": 0.4}, 0.4).to_numpy())
    assert with_sigmas(matrix, {"B": 0.3}).to_numpy() == approx(covariance({"A": 0.1, "B": 0.3}, -0.2).to_numpy())


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: core.portfolio_sigma({"Z": 1}, TWO.cov()), "weights names 'Z'"),
        (lambda: core.portfolio_sigma([0.5, 0.5], TWO.cov()), "weights"),
        (lambda: core.portfolio_sigma({"A": math.nan}, TWO.cov()), "weights"),
        (lambda: core.portfolio_sigma(HALVES, covariance({"A": 0.1, "B": 0.1}, -2)), "covariance"),
        (lambda: core.portfolio_sigma(HALVES, TWO.cov().to_numpy()), "covariance"),
        (lambda: core.portfolio_returns(TWO, {"A": 0.5}, "never"), "weights must total 1"),
        (lambda: core.portfolio_returns(TWO, HALVES, "daily"), "rebalance"),
        (lambda: core.portfolio_returns(TWO, HALVES), "periods_per_year"),
        (lambda: core.portfolio_returns(pd.DataFrame({"A": [0, None], "B": [None, 0]}), HALVES, "never"), "no date"),
        (lambda: core.propagate_shock({"A": -1.5}, TWO.cov()), "shocks"),
    ],
)
def test_bad_arguments_are_named(call, name):
    with pytest.raises(ValueError, match=name):
        call()
