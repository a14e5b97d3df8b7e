"""How far a measured σ can be trusted."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from .checks import NOISE, Returns, as_series, check_level, check_number
from .rolling import paired


@dataclass(frozen=True)
class SigmaComparison:
    ratio: float
    low: float
    high: float
    distinct: bool


@dataclass(frozen=True)
class SerialCorrelation:
    lag_one: float
    sigma_annual: float
    understated: bool


def sigma_interval(returns: Returns, level: float = 0.95) -> tuple[float, float]:
    """Bonett's interval for per-period σ."""
    check_level(level)
    values = as_series(returns).dropna().to_numpy()
    n = len(values)
    if n < 5 or (sigma := float(values.std(ddof=1))) < NOISE:
        return math.nan, math.nan
    kurtosis = np.mean((values - values.mean()) ** 4) / values.var() ** 2
    reach = NormalDist().inv_cdf((1 + level) / 2) * math.sqrt((kurtosis - (n - 3) / n) / (n - 1)) / 2
    return sigma * math.exp(-reach), sigma * math.exp(reach)


def compare_sigmas(first: Returns, second: Returns, level: float = 0.95) -> SigmaComparison:
    """The second σ over the first, on the dates they share."""
    check_level(level)
    pairs = np.column_stack(paired(first, second))
    pairs = pairs[~np.isnan(pairs).any(axis=1)]
    if len(pairs) < 5 or (sigmas := pairs.std(axis=0, ddof=1)).min() < NOISE:
        return SigmaComparison(math.nan, math.nan, math.nan, False)
    gaps = np.diff(((pairs - pairs.mean(axis=0)) / sigmas) ** 2)
    reach = NormalDist().inv_cdf((1 + level) / 2) * gaps.std() / math.sqrt(len(pairs)) / 2 + NOISE
    ratio = float(sigmas[1] / sigmas[0])
    return SigmaComparison(ratio, ratio * math.exp(-reach), ratio * math.exp(reach), bool(abs(math.log(ratio)) > reach))


def serial_correlation(returns: Returns, periods_per_year: float) -> SerialCorrelation:
    """Annual σ allowing for each return's echo in the next."""
    check_number(periods_per_year, "periods_per_year", 1)
    values = as_series(returns).dropna().to_numpy()
    if len(values) < 5 or (sigma := float(values.std(ddof=1))) < NOISE:
        return SerialCorrelation(math.nan, math.nan, False)
    deviations = values - values.mean()
    lag_one = float(deviations[1:] @ deviations[:-1] / (deviations @ deviations))
    lags = np.arange(1, round(periods_per_year))
    factor = math.sqrt(1 + 2 * np.sum((1 - lags / periods_per_year) * lag_one**lags))
    understated = lag_one * math.sqrt(len(values)) > 2 and factor > 1.1
    return SerialCorrelation(lag_one, sigma * math.sqrt(periods_per_year) * factor, understated)
