"""The maths against its peers."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

import empyrical
import pandas as pd
import quantstats.stats
from pypfopt import EfficientFrontier

import core
from core.simulation.draws import MOST_PATHS
from core.simulation.return_models import METHODS, MOST_YEARS
from tests.samples import market, returns_of

from .plans import bare_numpy
from .timing import Row, race


def _empyrical(returns: pd.DataFrame) -> None:
    """Given plain arrays, which is its quickest path. It has no skew or kurtosis, so those are ours alone."""
    table = returns.to_numpy()
    for name in ("annual_volatility", "cagr", "sharpe_ratio", "sortino_ratio", "downside_risk", "max_drawdown"):
        getattr(empyrical, name)(table)
    for column in table.T:
        empyrical.value_at_risk(column)
        empyrical.conditional_value_at_risk(column)


def _quantstats(returns: pd.DataFrame) -> None:
    for name in ("volatility", "cagr", "sharpe", "sortino", "max_drawdown", "skew", "kurtosis", "var", "cvar"):
        getattr(quantstats.stats, name)(returns)


def _pypfopt(means: pd.Series, covariance: pd.DataFrame, targets: pd.Series) -> None:
    """One problem solved again for each target, as its own frontier plot does."""
    # Its default solver gives up on the larger problem.
    problem = EfficientFrontier(means, covariance, solver="CLARABEL" if len(means) > 100 else None)
    for target in targets:
        problem.efficient_return(float(target) - 1e-6)


def rows() -> Iterator[Row]:
    daily = market(20, 8000)
    for name, peer, target in (("empyrical-reloaded", _empyrical, 0.6), ("QuantStats", _quantstats, None)):
        times = race(partial(core.summary, daily, 252), partial(peer, daily))
        yield Row("`core.summary`, 20 assets × 8,000 days", name, *times, target)

    for assets, target in ((20, 0.05), (200, 0.2)):
        returns = market(assets, 2500)
        means, covariance = returns.mean() * 252, returns.cov() * 252
        ours = partial(core.efficient_frontier, means, covariance, 50)
        times = race(ours, partial(_pypfopt, means, covariance, ours().means), turns=3)
        yield Row(f"50-point frontier, {assets} assets", "PyPortfolioOpt", *times, target)

    stocks = returns_of("asset_classes_monthly.csv")["US stocks"]
    simulate = partial(core.simulate, stocks, 12, cash_flow=-0.04, inflation=0.02)
    for method in METHODS:
        times = race(partial(simulate, years=30, method=method), bare_numpy)
        yield Row(f"10,000 paths × 30 years with withdrawals, {method}", "bare NumPy", *times, 2)
    tracemalloc.start()
    for method in METHODS:
        simulate(years=MOST_YEARS, paths=MOST_PATHS, method=method, uncertain_mean=True)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    yield Row(f"Memory for {MOST_PATHS:,} paths × {MOST_YEARS} years", "the budget", peak, 500, 1, "MB")
