"""The three models of future returns. Each yields growth factors, one step at a time, for every path."""

import itertools
import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..checks import NOISE, Floats, Unanswerable
from ..statistics import summary
from ..statistics.distribution import log_moments

Places = NDArray[np.int64]

METHODS = ("bootstrap", "lognormal", "student_t")
# Student-t draws come from this many equally likely quantiles. That bounds the tails, so that means exist.
T_QUANTILES = 4096
MOST_YEARS = 50
LONGEST_PLAN = 80  # years, with a timeline: from a first job to old age


def monthly_steps(values: Floats, periods_per_year: int) -> Floats:
    """Daily or weekly returns compounded to twelve steps a year, counted back from the latest."""
    size = periods_per_year / 12
    edges = len(values) - np.round(np.arange(int(len(values) / size), -1, -1) * size).astype(int)
    if len(edges) < 2:
        return np.empty(0)
    logs = _logs(values)
    sums = np.diff(np.append(0.0, np.cumsum(logs))[edges])
    # A step of five weeks would otherwise gain more than a step of four, and look like risk.
    return np.asarray(np.expm1(np.minimum(sums - (np.diff(edges) - size) * logs.mean(), 300.0)))


def _logs(values: Floats) -> Floats:
    return np.log(np.maximum(1 + values, NOISE))


def growth_factors(
    method: str,
    history: Floats,
    steps_per_year: int,
    mean: float | None,
    sigma: float | None,
    paths: int,
    rng: np.random.Generator,
) -> Iterator[Floats]:
    """`mean` and `sigma` are per step; None keeps the history's. The draws depend only on the history's length."""
    if method == "bootstrap":
        factors = looped(history_factors(history, mean, sigma))
        return (factors.take(at) for at in resampled_dates(len(history), steps_per_year, paths, rng))
    target_mean = float(history.mean()) if mean is None else mean
    target_sigma = float(history.std(ddof=1)) if sigma is None else sigma
    if method == "lognormal":
        drift, spread = log_moments(target_mean, target_sigma)
        return (np.exp(rng.normal(drift, spread, paths)) for _ in itertools.count())
    factors = _with_moments(_t_quantiles(degrees_of_freedom(history)), target_mean, target_sigma)
    return (factors[rng.integers(len(factors), size=paths)] for _ in itertools.count())


def history_factors(history: Floats, mean: float | None, sigma: float | None) -> Floats:
    """The history's own growth factors, moved to this mean and σ where they are given."""
    if sigma is not None:
        return _with_moments(_logs(history), float(history.mean()) if mean is None else mean, sigma)
    factors = np.maximum(1 + history, 0.0)
    return factors if mean is None else factors * (1 + mean) / max(factors.mean(), NOISE)


def looped(values: Floats) -> Floats:
    """Repeated for as far as `resampled_dates` can run past the end, which is quicker than wrapping each date."""
    return np.resize(values, len(values) + 12 * LONGEST_PLAN)


def block_length(count: int, steps_per_year: int) -> float:
    """A year on average, or two steps of annual data; shorter when the history holds few such blocks."""
    return max(1.0, min(max(steps_per_year, 2), count / 5))


def degrees_of_freedom(history: Floats) -> float:
    """Those that match the kurtosis of the log returns, from 4 (very fat tails) to 30 (nearly a bell curve)."""
    kurtosis = summary(_logs(history), 1)["excess_kurtosis"].iloc[0]
    return round(min(4 + 6 / float(kurtosis), 30.0), 1) if kurtosis > 0 else 30.0


@lru_cache(maxsize=32)
def _t_quantiles(freedom: float) -> Floats:
    from scipy.special import stdtrit

    return np.asarray(stdtrit(freedom, (np.arange(T_QUANTILES) + 0.5) / T_QUANTILES))


def _with_moments(logs: Floats, mean: float, sigma: float) -> Floats:
    """Growth factors with the shape of `logs`, stretched and shifted to this mean and σ."""
    if sigma < NOISE:
        return np.full(len(logs), 1 + mean)
    if logs.std() < NOISE:
        raise Unanswerable("sigma cannot be replaced in a bootstrap of returns that never vary. Choose another model.")
    scores, wanted = (logs - logs.max()) / logs.std(), sigma / max(1 + mean, NOISE)
    low, high = 0.0, min(10 * wanted, 50.0)
    for _ in range(45):
        stretch = (low + high) / 2
        factors = np.exp(stretch * scores)
        low, high = (stretch, high) if factors.std() < wanted * factors.mean() else (low, stretch)
    if not math.isclose(factors.std(), wanted * factors.mean(), rel_tol=1e-3):
        raise Unanswerable("sigma is too large for this model and so short a history. Lower it.")
    return np.asarray(factors * (1 + mean) / factors.mean())


def resampled_dates(count: int, steps_per_year: int, paths: int, rng: np.random.Generator) -> Iterator[Places]:
    """The stationary bootstrap: follow history, and now and then jump to a random date. Places index `looped`."""
    at, length = rng.integers(count, size=paths), block_length(count, steps_per_year)
    while True:
        yield at
        at += 1
        # Random bytes are the cheapest draw there is, and 1 in 65,536 is fine enough for a chance of jumping.
        jumping = np.flatnonzero(
            rng.bit_generator.random_raw(paths // 4 + 1).view("<u2")[:paths] < round(2**16 / length)
        )
        at[jumping] = rng.integers(count, size=len(jumping))
