"""Small experiments for teaching. Random ones are seeded, so a whole class sees the same numbers."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from ..portfolio.risk import variance_of
from ..statistics.figures import annual_sigma, weighted_sigma


def variance_estimates(size: int, sigma: float, seed: int, samples: int = 2000) -> pd.DataFrame:
    """The running average of sample variances from a bell curve, dividing by n and by n − 1."""
    draws = np.random.default_rng(seed).normal(0.0, sigma, (samples, size))
    count = np.arange(1, samples + 1)
    return pd.DataFrame(
        {name: np.cumsum(draws.var(axis=1, ddof=lost)) / count for name, lost in (("n", 0), ("n − 1", 1))}, count
    )


def sigma_over_time(sigma: float, periods: int, carry_over: float) -> pd.DataFrame:
    """σ of the sum of 1 to `periods` returns: by the √time rule, and truly, when returns follow an AR(1)."""
    lengths = np.arange(1, periods + 1)
    # Each added period brings its own variance and twice its covariance with all those before it.
    added = 2 * np.cumsum(carry_over ** (lengths - 1.0)) - 1
    rule = [annual_sigma(sigma, length) for length in lengths.tolist()]
    return pd.DataFrame({"rule": rule, "true": sigma * np.sqrt(np.cumsum(added))}, lengths)


def two_asset_curve(means: tuple[float, float], sigmas: tuple[float, float], correlation: float) -> pd.DataFrame:
    """Mean and σ of each blend: weight (of the second asset), mean, sigma. The least risky blend is among them."""
    matrix = np.outer(sigmas, sigmas) * [[1, correlation], [correlation, 1]]
    apart = matrix[0, 0] + matrix[1, 1] - 2 * matrix[0, 1]
    safest = np.clip((matrix[0, 0] - matrix[0, 1]) / apart, 0, 1) if apart > 0 else 0.0
    weights = np.union1d(np.linspace(0, 1, 31), safest)
    shares = np.column_stack([1 - weights, weights])
    return pd.DataFrame(
        {
            "weight": weights,
            "mean": means[0] + weights * (means[1] - means[0]),
            "sigma": np.sqrt([variance_of(share, matrix) for share in shares]),
        }
    )


def diversification(sigma: float, correlation: float, most: int = 50) -> tuple[pd.Series, float]:
    """σ of an equal split over 1 to `most` alike assets, and the floor that no number of them can pass."""
    counts = np.arange(1, most + 1)
    return pd.Series(sigma * np.sqrt(correlation + (1 - correlation) / counts), counts), sigma * math.sqrt(correlation)


def every_equal_split(covariance: pd.DataFrame) -> pd.Series:
    """σ of an equal split over each possible choice of a few assets, labelled by how many it holds."""
    is_held = np.array(list(product((0, 1), repeat=len(covariance)))[1:])
    counts, matrix = is_held.sum(axis=1), covariance.to_numpy()
    return pd.Series(np.sqrt([variance_of(shares, matrix) for shares in is_held / counts[:, None]]), counts)


def beside_bell_curve(returns: pd.Series, seed: int) -> pd.DataFrame:
    """The returns ("real"), followed in later rows by as many bell-curve draws of the same mean and σ ("bell")."""
    count = len(returns)
    draws = pd.Series(np.random.default_rng(seed).standard_normal(count), range(count, 2 * count))
    bell = returns.mean() + returns.std() * (draws - draws.mean()) / draws.std()
    return pd.DataFrame({"real": returns.reset_index(drop=True), "bell": bell})


def beyond(returns: pd.Series, sigmas: float) -> pd.Series:
    """The returns that lie more than this many σ from their mean."""
    return returns[(returns - returns.mean()).abs() > sigmas * returns.std()]


@dataclass(frozen=True)
class WeightedWorking:
    """The weighted σ step by step. `table` has the columns return and share."""

    table: pd.DataFrame
    mean: float
    mean_square: float  # Σ w(r − mean)²
    concentration: float  # Σ w²
    sigma: float


def weighted_working(returns: pd.Series, weights: pd.Series) -> WeightedWorking:
    sigma, values = weighted_sigma(returns, weights), returns.dropna()
    shares = weights[values.index] / weights[values.index].sum()
    mean = shares @ values
    table = pd.DataFrame({"return": values, "share": shares})
    return WeightedWorking(table, mean, shares @ (values - mean) ** 2, shares @ shares, sigma)
