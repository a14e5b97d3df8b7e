"""A limit on risk, and the nearest mix that keeps to it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..checks import Floats, Named, as_named, check_choice, check_number
from ..statistics import annual_sigma
from ..statistics.distribution import bad_year
from .optimise import Problem, find_root
from .risk import variance_of

# Aim this far inside the limit, so that rounding cannot leave the answer outside it.
MARGIN = 1e-6


@dataclass(frozen=True)
class RiskLimit:
    """At most `amount` (a positive fraction) of annual σ, or of loss in a 1-in-20 year."""

    kind: str
    amount: float

    def __post_init__(self) -> None:
        check_choice(self.kind, "kind", ("sigma", "loss"))
        check_number(self.amount, "amount", 0, 1)

    def risk(self, mean: float, sigma: float, periods_per_year: int) -> float:
        """A mix's risk in the limit's own terms, from its per-period mean and σ."""
        if self.kind == "sigma":
            return float(annual_sigma(sigma, periods_per_year))
        return -float(bad_year(mean, sigma, periods_per_year))


def nearest_within(
    limit: RiskLimit,
    current: Named,
    means: Named,
    covariance: pd.DataFrame,
    periods_per_year: int,
    cap: float | Named = 1.0,
    risk_of: Callable[[pd.Series], float] | None = None,
) -> pd.Series | None:
    """The long-only mix inside `limit` with the least squared distance from `current`, or None if there is none.

    `means` and `covariance` are per period. The answer trades distance against risk at some price, so the
    search is over that one price. `risk_of` judges a mix in place of the bell curve, which then only steers.
    """
    problem = Problem(covariance, cap, means)
    start: Floats = as_named(current, "current", problem.assets).reindex(problem.assets, fill_value=0.0).to_numpy()

    def risk(mean: float, variance: float) -> float:
        return limit.risk(mean, math.sqrt(variance), periods_per_year)

    def moments(weights: Floats) -> tuple[float, float]:
        return float(problem.means @ weights), variance_of(weights, problem.matrix)

    def variance_per_mean(weights: Floats) -> float:
        """How much variance one unit of mean makes up for, at these weights. 0 for a limit on σ."""
        mean, variance = moments(weights)
        step = 1e-6 * max(variance, 1e-9 * problem.scale)
        by_variance = (risk(mean, variance + step) - risk(mean, variance)) / step
        by_mean = (risk(mean + 1e-7, variance) - risk(mean, variance)) / 1e-7
        return -by_mean / by_variance if by_variance > 0 else 0.0

    def mix_at(log_price: float) -> Floats:
        on_risk = 1 / (1 + math.exp(-log_price))
        quadratic = (1 - on_risk) * np.eye(problem.size) + on_risk * problem.unit
        weights, rate = start, variance_per_mean(start)
        for _ in range(40):
            linear = -(1 - on_risk) * start - on_risk * rate * problem.means / (2 * problem.scale)
            weights = problem.tidy(problem.lowest(quadratic, linear))
            rate, before = variance_per_mean(weights), rate
            if math.isclose(rate, before, rel_tol=1e-6):
                break
        return weights

    def excess(log_price: float) -> float:
        weights = mix_at(log_price)
        return (risk_of(problem.named(weights)) if risk_of else risk(*moments(weights))) - limit.amount

    cheapest, dearest = -20.0, 20.0
    if excess(cheapest) <= 0:
        return problem.named(mix_at(cheapest))
    room = -excess(dearest)
    if room < -1e-9:
        return None
    price = dearest if room <= MARGIN else find_root(lambda price: excess(price) + MARGIN, cheapest, dearest)
    return problem.named(mix_at(price))
