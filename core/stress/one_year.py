"""What a year could bring, at odds that have held on real funds (benchmarks/long_view.py)."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..calendars import log_growth
from ..checks import NOISE, Floats, Returns, check_count, check_level, check_number, known_values
from ..estimation.shrinkage import USUAL_CASH, USUAL_MEAN_DOUBT, USUAL_REWARD, believed

MONTHS = 12
# Bad months come in runs, and a sample seldom shows it: a year is at least this much wider than σ·√12.
LEAST_WIDENING = 1.1
MOST_PERSISTENCE = 0.8
# A record's own worst years start to count at the first length, and count in full at the second.
LONG_RECORD_YEARS = (10, 20)
LARGEST_LOG_RETURN = 400.0
_SMOOTHING, _NARROWEST, _NEARLY_ALL = 0.4, 0.005, -0.999


def year_outcomes(
    returns: Returns,
    periods_per_year: int,
    levels: Sequence[float] = (0.025, 0.05, 0.975),
    *,
    mean: float | None = None,
    fee: float = 0.0,
) -> pd.Series:
    """For each level, the return that this share of years falls below. NaN with fewer than 2 returns.

    It allows for runs of bad months and for the error in the estimates, and is no milder than a
    long record's own years. `mean` is the average to assume for a year (the mean per period times
    the periods); without it, the history's counts as far as its length bears. `fee` is a rate a year.
    """
    values = known_values(returns)
    check_count(periods_per_year, "periods_per_year")
    check_number(fee, "fee", 0, 0.5)
    for level in levels:
        check_level(level)
    if mean is not None:
        check_number(mean, "mean")
    odds = np.array(levels, dtype=float)
    if mean is not None and len(values):
        values = values + mean / periods_per_year - values.mean()
    return pd.Series(outcomes_of(values[None], periods_per_year, odds, fee, trusts_mean=mean is not None)[0], odds)


def outcomes_of(histories: Floats, periods: int, odds: Floats, fee: float, *, trusts_mean: bool = True) -> Floats:
    """`year_outcomes` for many histories without blanks at once: a row for each, and a column for each level."""
    if histories.shape[1] < 2:
        return np.full((len(histories), len(odds)), math.nan)
    logs = log_growth(histories)
    modelled = _modelled(logs, periods, odds, trusts_mean=trusts_mean)
    outcomes = np.minimum(_no_milder(modelled, logs, periods, odds), LARGEST_LOG_RETURN)
    return np.asarray(np.exp(outcomes) * (1 - fee) - 1)


def density(outcomes: Floats, points: int = 80) -> pd.Series:
    """A smooth curve by return through equally likely outcomes, with their mean and spread. Its area is about 1."""
    logs = np.log1p(np.maximum(outcomes, _NEARLY_ALL))
    middle, spread = logs.mean(), max(logs.std(), _NARROWEST)
    width = _SMOOTHING * spread
    centres = middle + (logs - middle) * math.sqrt(1 - _SMOOTHING**2)  # to make up for what smoothing adds
    grid = np.linspace(centres.min() - 2 * width, centres.max() + 2 * width, points)
    heights = np.exp(-(((grid[:, None] - centres) / width) ** 2) / 2).mean(axis=1) / (width * math.sqrt(2 * math.pi))
    return pd.Series(heights / np.exp(grid), np.expm1(grid))


def _modelled(logs: Floats, periods: int, odds: Floats, *, trusts_mean: bool) -> Floats:
    from scipy.special import stdtrit

    count = logs.shape[1]
    steps, steps_a_year = _in_months(logs, periods)
    sigma = steps.std(axis=1, ddof=1) * math.sqrt(steps_a_year)
    drift, error = logs.mean(axis=1) * periods, sigma * math.sqrt(periods / count)
    if not trusts_mean:
        usual = USUAL_CASH + USUAL_REWARD * sigma - sigma**2 / 2
        drift = usual + np.vectorize(believed)(drift - usual, error, USUAL_MEAN_DOUBT)
    error_left = error * USUAL_MEAN_DOUBT / np.hypot(error, USUAL_MEAN_DOUBT)
    apart = round(periods / steps_a_year)  # steps overlap, so only every so many are separate
    widening = np.maximum(LEAST_WIDENING, _widening(steps[:, ::-apart], round(steps_a_year)))
    scores = stdtrit(count / apart - 1, odds)
    return np.asarray(drift[:, None] + np.outer(widening * np.hypot(sigma, error_left), scores))


def _in_months(logs: Floats, periods: int) -> tuple[Floats, float]:
    """Every month-long run, and how many fill a year. Days reverse or follow each other; months hardly do."""
    length = round(periods / MONTHS)
    if length <= 1 or logs.shape[1] < 2 * periods:
        return logs, periods
    return _runs(logs, length), periods / length


def _widening(steps: Floats, steps_a_year: int) -> Floats:
    """How much wider a year is when each step follows the last, as smoothed prices do."""
    count, deviations = steps.shape[1], steps - steps.mean(axis=1, keepdims=True)
    squares = (deviations**2).sum(axis=1)
    seen = (deviations[:, 1:] * deviations[:, :-1]).sum(axis=1) / np.where(squares < count * NOISE**2, np.inf, squares)
    persistence = np.clip(seen - 1 / math.sqrt(count), 0, MOST_PERSISTENCE)
    lags = np.arange(1, steps_a_year)
    return np.asarray(np.sqrt(1 + 2 * (persistence[:, None] ** lags @ (1 - lags / steps_a_year))))


def _no_milder(modelled: Floats, logs: Floats, periods: int, odds: Floats) -> Floats:
    weight = np.interp(logs.shape[1] / periods, LONG_RECORD_YEARS, (0, 1))
    if not weight:
        return modelled
    worse_by = np.minimum(np.quantile(_runs(logs, periods), odds, axis=1).T - modelled, 0)
    return np.asarray(modelled + weight * np.where(odds < 0.5, worse_by, 0))


def _runs(logs: Floats, length: int) -> Floats:
    totals = np.hstack([np.zeros((len(logs), 1)), logs.cumsum(axis=1)])
    return np.asarray(totals[:, length:] - totals[:, :-length])
