"""Long-only mixes that are best at something. `cap` is the most one holding may take, or a cap by name."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import daqp
import numpy as np
import pandas as pd

from ..checks import NOISE, Floats, Named, Unanswerable, as_named, check_count, check_number
from .covariance import assets_of, matrix_for
from .risk import variance_of

EQUALITY = 5  # daqp's code for an equality constraint
UNBOUNDED = 1e30
# Added to a singular matrix of unit size: duplicates then share their weight, and no visible figure moves.
RIDGE = 1e-9


@dataclass(frozen=True)
class Frontier:
    """Efficient mixes from the least risky to the highest returning, in the units given. A row each."""

    means: pd.Series
    sigmas: pd.Series
    weights: pd.DataFrame


class Problem:
    """The assets, their caps and their covariance at unit size, which suits the solver's tolerances."""

    def __init__(self, covariance: pd.DataFrame, cap: float | Named, means: Named | None = None) -> None:
        self.assets = assets_of(covariance)
        if means is not None:
            named = as_named(means, "means", self.assets)
            self.assets, self.means = named.index, named.to_numpy()
        self.matrix = matrix_for(covariance, self.assets)
        self.size = len(self.assets)
        self.scale = max(float(np.diag(self.matrix).mean()), NOISE**2)
        self.unit = self.matrix / self.scale + RIDGE * np.eye(self.size)
        if isinstance(cap, int | float):
            check_number(cap, "cap", 0, 1)
            self.caps = np.full(self.size, float(cap))
        else:
            self.caps = as_named(cap, "cap").reindex(self.assets, fill_value=1.0).to_numpy()
        if self.caps.sum() < 1 - 1e-9:
            raise Unanswerable(
                f"A cap of {self.caps.min():.1%} on {self.size} holdings cannot reach 100%. "
                f"Raise the cap to at least {math.ceil(1000 / self.size) / 10:g}%."
            )

    def lowest(self, quadratic: Floats, linear: Floats) -> Floats:
        """The allowed weights that minimise ½wᵀQw + lᵀw."""
        if self.caps.sum() < 1 + 1e-9:
            return self.caps
        lower = np.append(np.zeros(self.size), 1.0)
        return solve(quadratic, linear, np.ones((1, self.size)), np.append(self.caps, 1.0), lower)

    def least_risk(self) -> Floats:
        return self.lowest(self.unit, np.zeros(self.size))

    def most_return(self) -> Floats:
        order = np.argsort(-self.means, kind="stable")
        weights = np.empty(self.size)
        weights[order] = np.diff(np.minimum(np.cumsum(self.caps[order]), 1.0), prepend=0.0)
        return weights

    def efficient(self, targets: Floats) -> Floats:
        """For each target, the least risky weights that return at least that much."""
        spread = np.ptp(self.means)
        if spread < NOISE or self.caps.sum() < 1 + 1e-9:
            return np.tile(self.least_risk(), (len(targets), 1))
        rows = np.vstack([np.ones(self.size), (self.means - self.means.min()) / spread])
        upper, lower = np.append(self.caps, [1.0, UNBOUNDED]), np.append(np.zeros(self.size), [1.0, -UNBOUNDED])
        model = daqp.Model()
        model.setup(self.unit, np.zeros(self.size), rows, upper, lower, _senses(upper, lower))
        model.settings = {"primal_tol": 1e-10}
        found = []
        for target in targets:
            # At the very top a single mix is feasible, and rounding must not exclude it.
            lower[-1] = (target - self.means.min()) / spread - 1e-9
            model.update(bupper=upper, blower=lower)
            weights, _, status, _ = model.solve()
            found.append(np.array(weights) if status > 0 else solve(self.unit, np.zeros(self.size), rows, upper, lower))
        return np.array(found)

    def tidy(self, weights: Floats) -> Floats:
        """Clears the solver's dust, so that a holding is either in or out."""
        kept = np.where(weights > 1e-7, np.minimum(weights, self.caps), 0.0)
        return np.asarray(kept / kept.sum(axis=-1, keepdims=True))

    def named(self, weights: Floats) -> pd.Series:
        return pd.Series(self.tidy(weights), self.assets)

    def is_riskless(self, weights: Floats) -> bool:
        return variance_of(weights, self.matrix) < 1e-10 * self.scale


def _senses(upper: Floats, lower: Floats) -> np.ndarray:
    return np.where(upper == lower, EQUALITY, 0).astype(np.intc)


def solve(quadratic: Floats, linear: Floats, rows: Floats, upper: Floats, lower: Floats) -> Floats:
    # Proximal steps are slower, and cope with the nearly singular matrices on which the direct method stalls.
    for settings in ({"primal_tol": 1e-10}, {"primal_tol": 1e-8, "eps_prox": 1e-4, "iter_limit": 100_000}):
        weights, _, status, _ = daqp.solve(quadratic, linear, rows, upper, lower, _senses(upper, lower), **settings)
        if status > 0:
            return np.asarray(weights)
    raise Unanswerable("No mix could be found for this covariance. Remove assets that repeat each other.")


def find_root(function: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq

    return float(brentq(function, low, high, xtol=1e-10))


def efficient_frontier(
    means: Named, covariance: pd.DataFrame, points: int = 50, *, cap: float | Named = 1.0
) -> Frontier:
    """`points` mixes, evenly spaced in mean. `means` and `covariance` must be for the same period."""
    check_count(points, "points", 2, 1000)
    problem = Problem(covariance, cap, means)
    ends = problem.means @ problem.least_risk(), problem.means @ problem.most_return()
    weights = problem.tidy(problem.efficient(np.linspace(min(ends), ends[1], points)))
    variances = np.maximum(((weights @ problem.matrix) * weights).sum(axis=1), 0.0)
    return Frontier(
        pd.Series(weights @ problem.means), pd.Series(np.sqrt(variances)), pd.DataFrame(weights, columns=problem.assets)
    )


def equal_weight(covariance: pd.DataFrame, cap: float | Named = 1.0) -> pd.Series:
    problem = Problem(covariance, cap)
    return problem.named(problem.lowest(np.eye(problem.size), np.zeros(problem.size)))


def minimum_sigma(covariance: pd.DataFrame, cap: float | Named = 1.0) -> pd.Series:
    problem = Problem(covariance, cap)
    return problem.named(problem.least_risk())


def least_risk_for(target: float, means: Named, covariance: pd.DataFrame, cap: float | Named = 1.0) -> pd.Series:
    """The least risky mix whose mean is at least `target`."""
    problem = Problem(covariance, cap, means)
    best = problem.means @ problem.most_return()
    if target > best + 1e-9:
        raise Unanswerable(f"No long-only mix within the cap reaches the target return: the most is {best:.2%}.")
    return problem.named(problem.efficient(np.array([min(target, best)]))[0])


def highest_sharpe(means: Named, covariance: pd.DataFrame, risk_free: float, cap: float | Named = 1.0) -> pd.Series:
    """`risk_free` is for the same period as `means`."""
    problem = Problem(covariance, cap, means)
    excess, size = problem.means - risk_free, problem.size
    best = excess @ problem.most_return()
    if best <= NOISE:
        raise Unanswerable("No mix is expected to beat the risk-free rate, so none has a Sharpe ratio worth raising.")
    # Scaled to a fixed excess return, the best ratio is the least variance; caps become shares of the total.
    rows = np.vstack([excess / best, (np.eye(size) - problem.caps[:, None])[problem.caps < 1]])
    upper = np.concatenate([np.full(size, UNBOUNDED), [1.0], np.full(len(rows) - 1, 1e-10)])
    lower = np.concatenate([np.zeros(size), [1.0], np.full(len(rows) - 1, -UNBOUNDED)])
    scaled = solve(problem.unit, np.zeros(size), rows, upper, lower)
    return problem.named(scaled / scaled.sum())


def equal_risk(covariance: pd.DataFrame, cap: float | Named = 1.0) -> pd.Series:
    """Every holding carries the same share of risk; one held down by the cap carries less."""
    problem = Problem(covariance, cap)
    if problem.is_riskless(Problem(covariance, 1.0).least_risk()):
        raise Unanswerable("Risk cannot be shared equally when an asset, or a blend of them, never moves.")
    free = _equal_contributions(problem.unit, 1.0, np.full(problem.size, UNBOUNDED))
    if (free / free.sum() <= problem.caps).all():
        return problem.named(free / free.sum())
    if problem.caps.sum() < 1 + 1e-9:
        return problem.named(problem.caps)

    def weights(log_level: float) -> Floats:
        return _equal_contributions(problem.unit, math.exp(log_level), problem.caps)

    uncapped = -2 * math.log(free.sum())
    return problem.named(weights(find_root(lambda level: weights(level).sum() - 1, uncapped - 10, uncapped + 25)))


def _equal_contributions(matrix: Floats, level: float, caps: Floats) -> Floats:
    """Minimises ½wᵀΣw − level·Σ log w by Newton's method; then wᵢ(Σw)ᵢ = level wherever no cap binds."""
    size = len(matrix)
    weights = np.minimum(np.sqrt(level / np.diag(matrix) / size), caps)
    for _ in range(200):
        # Steps are relative to the weights, which keeps them positive and the problem well scaled.
        scaled = matrix * np.outer(weights, weights) / level
        upper = np.minimum(caps / weights - 1, 2.0)
        step = solve(scaled + np.eye(size), scaled.sum(axis=1) - 1, np.empty((0, size)), upper, np.full(size, -0.5))
        weights = weights * (1 + step)
        if np.abs(step).max() < 1e-9:
            break
    return weights
