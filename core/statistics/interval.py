"""How far a measured σ can be trusted. benchmarks/coverage.py measures how often each statement holds."""

import math
from dataclasses import dataclass

import numpy as np

from ..checks import NOISE, Floats, Returns, check_level, check_number, known_values
from .rolling import paired

_FEWEST = 5
_LAGS = np.arange(1, 41)
_LAG_WEIGHTS = 0.9 ** (_LAGS - 1)
# A cost is how many returns are worth one independent normal return. These were set by simulation, on the
# processes that docs/forecasts.md lists.
_CLUSTERING_COST = 20  # for the lower end, as the storms in a history may overstate its σ
_MISSED_STORMS_COST = 28  # for the upper end, as a history that clusters may have missed the worst
_UNSEEN_COST = 0.45  # even with no sign of clustering, since a calm stretch shows none
_HALF_COST_LENGTH = 180  # a history about this long pays half of each: a short one has few returns to lose
_CLEAR_CLUSTERING = 0.2
_SIGNIFICANT_Z = 2.0
_MATERIAL_FACTOR = 1.1


@dataclass(frozen=True)
class SigmaComparison:
    ratio: float  # the second σ over the first
    low: float
    high: float
    distinct: bool  # the interval leaves out 1


@dataclass(frozen=True)
class SerialCorrelation:
    lag_one: float
    sigma_annual: float  # allowing for the correlation
    understated: bool  # the √time rule falls short, by more than noise and by enough to matter


def sigma_interval(returns: Returns, level: float = 0.95) -> tuple[float, float]:
    """An interval for the long-run per-period σ. Missing returns are skipped; NaNs with fewer than five.

    It is the χ² interval with the degrees of freedom cut to what the history is worth: fat tails and
    runs of large moves both make a variance less certain than its count of returns suggests.
    """
    check_level(level)
    values = known_values(returns)
    n = len(values)
    if n < _FEWEST:
        return math.nan, math.nan
    sigma = float(values.std(ddof=1))
    if sigma < NOISE:
        return 0.0, sigma
    from scipy.special import chdtri

    sizes = np.abs(values - values.mean()) / values.std()
    kurtosis = np.mean(np.square(sizes**2)) * (n + 1) / (n - 1)  # 3 on average for normal returns
    tails = max((kurtosis - 1) / 2, 1.0)
    share, clustering = _cost_share(n), _clustering(sizes)
    low_cost = tails * (1 + share * clustering * _CLUSTERING_COST)
    high_cost = tails * (1 + share * _UNSEEN_COST) + math.sqrt(tails) * share * clustering * _MISSED_STORMS_COST
    freedom = np.maximum((n - 1) / np.array([low_cost, high_cost]), _FEWEST - 1)
    low, high = sigma * np.sqrt(freedom / chdtri(freedom, [(1 - level) / 2, (1 + level) / 2]))
    return min(float(low), sigma), max(float(high), sigma)


def compare_sigmas(first: Returns, second: Returns, level: float = 0.95) -> SigmaComparison:
    """The second σ over the first, on the dates they share, with an interval that treats each date as a pair.

    The interval is NaN with fewer than five dates, and the ratio too when the first σ is 0.
    """
    check_level(level)
    pairs = np.column_stack(paired(first, second))
    pairs = pairs[~np.isnan(pairs).any(axis=1)]
    n = len(pairs)
    sigmas = pairs.std(axis=0, ddof=1) if n > 1 else np.zeros(2)
    ratio = float(sigmas[1] / sigmas[0]) if sigmas[0] >= NOISE else math.nan
    if n < _FEWEST or sigmas.max() < NOISE:
        return SigmaComparison(ratio, math.nan, math.nan, False)
    if sigmas.min() < NOISE:
        return SigmaComparison(ratio, ratio, ratio, True)
    from scipy.special import stdtrit

    x, y = ((pairs - pairs.mean(axis=0)) / pairs.std(axis=0)).T
    # The error in the log of the variance ratio is the mean of these gaps, so moves common to both cancel.
    gaps = y**2 - x**2
    spread, spread_if_normal = np.mean(gaps**2), np.mean((x - y) ** 2) * np.mean((x + y) ** 2)
    cost = 1 + _cost_share(n) * _clustering(np.abs(y) - np.abs(x)) * _CLUSTERING_COST
    error = math.sqrt(max(spread, spread_if_normal) * cost / (n - 2)) / 2
    # When a few dates make up the spread, it is itself uncertain.
    freedom = np.clip(2 * n * spread**2 / max(np.mean(gaps**4), NOISE**4), _FEWEST - 2, n - 2)
    reach = float(stdtrit(freedom, (1 + level) / 2)) * error + NOISE
    low, high = ratio * np.exp([-reach, reach])
    return SigmaComparison(ratio, float(low), float(high), not low <= 1 <= high)


def serial_correlation(returns: Returns, periods_per_year: float) -> SerialCorrelation:
    """Annual σ when each return echoes the one before, as smoothed or stale prices do.

    With q periods a year and a correlation of ρᵏ at lag k, a year's variance is σ²·(q + 2·Σ (q − k)·ρᵏ).
    Missing returns are skipped; NaN with fewer than five, or none that differ.
    """
    check_number(periods_per_year, "periods_per_year", 1)
    values = known_values(returns)
    if len(values) < _FEWEST or (sigma := float(values.std(ddof=1))) < NOISE:
        return SerialCorrelation(math.nan, math.nan, False)
    deviations = values - values.mean()
    echoes = deviations[1:] * deviations[:-1]
    lag_one = float(echoes.sum() / (deviations @ deviations))
    lags = np.arange(1, math.ceil(periods_per_year))
    factor = math.sqrt(1 + 2 * np.sum((1 - lags / periods_per_year) * lag_one**lags))
    # The usual error of 1/√n is too small when large moves cluster; this one is not.
    significant = bool(echoes.sum() > _SIGNIFICANT_Z * math.sqrt(echoes @ echoes))
    sigma_annual = sigma * math.sqrt(periods_per_year) * factor
    return SerialCorrelation(lag_one, sigma_annual, significant and factor >= _MATERIAL_FACTOR)


def _cost_share(n: int) -> float:
    return (n - _FEWEST) / (n + _HALF_COST_LENGTH)


def _clustering(sizes: Floats) -> float:
    """How clearly large moves follow large ones, from 0 to 1.

    A history reveals that its moves cluster long before it reveals how much, and tends to understate it. So
    this rises quickly to 1, which stands for a typical market, and stays there.
    """
    n, centred = len(sizes), sizes - sizes.mean()
    total = centred @ centred
    if total < n * NOISE**2:
        return 0.0
    lags = _LAGS[: n // 3]
    products = np.correlate(np.append(centred[1:], np.zeros(len(lags))), centred)
    # The second term is what removing the mean takes off an autocorrelation.
    correlations = products / total + (n - lags) / (n * (n - 1))
    evidence = float(correlations @ _LAG_WEIGHTS[: len(lags)]) / _CLEAR_CLUSTERING
    return min(max(evidence, 0.0), 1.0)
