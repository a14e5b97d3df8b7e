"""How returns compare with the bell curve that has their mean and σ."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from ..checks import NOISE, Floats, Returns, Unanswerable, check_level, known_values
from .figures import ratio, summary

STANDARD = NormalDist()
# Below this, the χ² law that the Jarque-Bera test leans on is a poor guide.
FEWEST_FOR_TEST = 20


@dataclass(frozen=True)
class Distribution:
    mean: float
    sigma: float
    bins: pd.DataFrame  # low, high, seen, expected
    curve: pd.DataFrame  # value, expected (periods per bin)
    quantiles: pd.DataFrame  # normal, seen
    beyond: pd.DataFrame  # seen and expected counts, a row each for 2, 3 and 4 σ
    tail: pd.DataFrame  # value_at_risk and expected_shortfall, historical beside normal
    tail_excess: float  # how much deeper the historical shortfall is: 0.2 is 20%
    normal_p_value: float  # Jarque-Bera


def distribution(returns: Returns, level: float = 0.95) -> Distribution:
    values = np.sort(known_values(returns))
    figures = summary(values, 1, level=level).iloc[0]
    n, mean, sigma = len(values), figures["mean"], figures["sigma"]
    if not sigma > NOISE:
        raise Unanswerable("A distribution needs at least 2 returns that differ.")
    bell, scores = NormalDist(mean, sigma), (values - mean) / sigma

    seen, edges = np.histogram(values, bins=int(np.clip(2 * math.sqrt(n), 5, 90)))
    expected = n * np.diff([bell.cdf(edge) for edge in edges])
    grid = np.linspace(min(edges[0], mean - 3 * sigma), max(edges[-1], mean + 3 * sigma), 200)
    heights = np.array([bell.pdf(value) for value in grid]) * n * (edges[1] - edges[0])

    z = STANDARD.inv_cdf(1 - level)
    normal = [mean + z * sigma, mean - sigma * STANDARD.pdf(z) / (1 - level)]
    tail = pd.DataFrame({"historical": figures[["value_at_risk", "expected_shortfall"]], "normal": normal})
    both_losses = (tail.loc["expected_shortfall"] < 0).all()
    return Distribution(
        mean=mean,
        sigma=sigma,
        bins=pd.DataFrame({"low": edges[:-1], "high": edges[1:], "seen": seen, "expected": expected}),
        curve=pd.DataFrame({"value": grid, "expected": heights}),
        quantiles=_quantiles(values, bell),
        beyond=pd.DataFrame(
            [{"seen": int((np.abs(scores) > k).sum()), "expected": 2 * n * STANDARD.cdf(-k)} for k in (2, 3, 4)],
            index=[2, 3, 4],
        ),
        tail=tail,
        tail_excess=float(ratio(figures["expected_shortfall"], normal[1]) - 1) if both_losses else math.nan,
        normal_p_value=_jarque_bera(scores) if n >= FEWEST_FOR_TEST else math.nan,
    )


def _quantiles(ordered: Floats, bell: NormalDist) -> pd.DataFrame:
    """Q-Q points: the 40 most extreme at each end, and an even selection between."""
    n = len(ordered)
    ranks = np.arange(n)
    ranks = ranks[(ranks < 40) | (ranks >= n - 40) | (ranks % max(1, n // 150) == 0)]
    return pd.DataFrame({"normal": [bell.inv_cdf((rank + 0.5) / n) for rank in ranks], "seen": ordered[ranks]})


def _jarque_bera(scores: Floats) -> float:
    scores = scores / scores.std()
    statistic = len(scores) / 6 * (np.mean(scores**3) ** 2 + (np.mean(scores**4) - 3) ** 2 / 4)
    return math.exp(-statistic / 2)  # the upper tail of χ² with 2 degrees of freedom


def log_moments(mean: Any, sigma: Any) -> tuple[Any, Any]:
    """The mean and σ of log returns, for lognormal returns with this simple mean and σ."""
    factor = np.maximum(1 + mean, NOISE)
    variance = np.log1p((sigma / factor) ** 2)
    return np.log(factor) - variance / 2, np.sqrt(variance)


def year_quantile(mean: Any, sigma: Any, periods_per_year: int, level: float) -> Any:
    """The return that a share `level` of years falls below, from a per-period mean and σ (lognormal)."""
    check_level(level)
    drift, spread = log_moments(mean, sigma)
    log_return = periods_per_year * drift + STANDARD.inv_cdf(level) * spread * math.sqrt(periods_per_year)
    return np.expm1(np.minimum(log_return, 400.0))


def bad_year(mean: Any, sigma: Any, periods_per_year: int) -> Any:
    """The return that 1 year in 20 falls below."""
    return year_quantile(mean, sigma, periods_per_year, 0.05)
