"""How one series moves with others, from a sample that may be short and calm.

Plain least squares on 36 months and 15 markets finds offsetting bets that fly apart in a crisis. So slopes
share one sign, and are pulled toward the few series that are most alike, less so the better they fit.
"""

import math
from dataclasses import dataclass

import daqp
import numpy as np

from ..checks import NOISE, Floats

FEWEST_TO_FIT = 8
MOST_PREDICTORS = 24
MOST_LEVERAGE = 10  # a series this much calmer explains nothing but by chance
INVERSE_FROM = 0.5  # a stronger negative correlation marks a fund that bets against a market
# The prior, for slopes in units of σ. Chosen by cutting real funds and stocks short at several dates.
SLOPE_DOUBT = 0.07
LIKENESS_KEPT, LIKENESS_TEMPER = 0.88, 0.3
SETTLED = 0.8  # another round is worth it only while the noise falls faster than this
# What swings like a stock falls with stocks, even if a few calm years do not show it.
STOCK_LEAN, STOCK_LIKE_SIGMAS = 0.3, (0.08, 0.15)
# In standard errors: the best of many correlations must pass a higher bar than the one that is expected.
RELATED_FROM, STOCKS_FROM = 3.0, 2.0
# By R²: how much of a fund's extra roughness is a passing phase. None for a company, nor for a leveraged tracker.
PASSING = (0.35, 0.55, 0.8, 0.97), (0.0, 1.3, 0.9, 0.0)


@dataclass(frozen=True)
class Fit:
    """target = edge + predictors @ slopes + noise, per period."""

    slopes: Floats
    edge: float
    edge_error: float
    noise: Floats  # widened for what the fit absorbed by chance
    r_squared: float  # adjusted likewise
    related: bool  # some predictor moves with the target beyond chance


def fit(target: Floats, predictors: Floats, periods_per_year: float, stocks: int | None = None) -> Fit:
    """Neither has blanks. `stocks` is the stock market's column, if there is one."""
    n, sigma, centred = len(target), target.std(), predictors - predictors.mean(axis=0)
    sigmas = np.sqrt(np.einsum("ij,ij->j", centred, centred) / n)
    slopes, used, related = np.zeros(len(sigmas)), 0.0, False
    able = np.flatnonzero(sigmas > max(sigma / MOST_LEVERAGE, NOISE))
    if sigma > NOISE and len(able):
        alike = (target @ centred)[able] / (n * sigma * sigmas[able])
        evidence = np.arctanh(np.clip(alike, NOISE - 1, 1 - NOISE)) * math.sqrt(n - 3)
        related = bool((np.abs(evidence) > RELATED_FROM).any() or (evidence[able == stocks] > STOCKS_FROM).any())
        sign = -1 if related and -alike.min() > max(INVERSE_FROM, alike.max()) else 1
        lean = STOCK_LEAN * np.interp(sigma * math.sqrt(periods_per_year), STOCK_LIKE_SIGMAS, (0, 1))
        # Bonds and stocks can move together for years: a calmer series needs more evidence to explain a wilder.
        nearness = np.minimum(sigmas[able] / sigma, 1.0)
        prior = _prior(sign * alike, n, nearness, (able == stocks) * lean * (sign > 0))
        best = np.argsort(-sign * alike - prior, kind="stable")[:MOST_PREDICTORS]
        scores = centred[:, able[best]] / sigmas[able[best]]
        found, used = _shrunk(scores, sign * alike[best], prior[best], SLOPE_DOUBT * nearness[best])
        slopes[able[best]] = sign * found * sigma / sigmas[able[best]]
    left = target - predictors @ slopes
    is_daily_fund = periods_per_year > 52 and stocks is not None and slopes.any()
    kept = _lasting(target - left, slopes, sigmas, sigma, n / periods_per_year) if is_daily_fund else 1.0
    noise = (left - left.mean()) * math.sqrt((n - 1) / max(n - 1 - used, 1))
    r_squared = max(1 - noise.var() / sigma**2, 0.0) if sigma > NOISE else 0.0
    if kept < 1:  # what the slopes give up becomes noise, so that σ stays
        noise *= math.sqrt(1 + (1 - kept**2) * (target - left).var() / noise.var())
        slopes, left = kept * slopes, target - kept * (target - left)
    return Fit(slopes, left.mean(), noise.std() / math.sqrt(n - 1), noise, r_squared, related)


def _lasting(explained: Floats, slopes: Floats, sigmas: Floats, sigma: float, years: float) -> float:
    """The share of its slopes that a fund keeps: a lately high beta drifts back toward 1 (Blume 1975)."""
    sizes = np.abs(slopes) * sigmas
    rougher = explained.std() * sizes.sum() / (sizes @ sigmas)  # than the markets that it follows
    doubt = np.interp(explained.var() / sigma**2, *PASSING) / math.sqrt(years)
    return float(max(rougher, 1.0) ** (-doubt / (1 + doubt)))


def _prior(alike: Floats, n: int, nearness: Floats, lean: Floats) -> Floats:
    """Each predictor's slope if it stood alone, times the chance that it is the one."""
    unexplained = np.maximum(1 - np.maximum(alike, 0) ** 2, NOISE)
    chances = nearness**2 * (unexplained.min() / unexplained) ** (LIKENESS_TEMPER * n / 2)
    alone = LIKENESS_KEPT * np.maximum(alike, 0) * chances / chances.sum()
    return np.asarray(alone + lean * unexplained.min())


def _shrunk(scores: Floats, alike: Floats, prior: Floats, doubts: Floats) -> tuple[Floats, float]:
    """Non-negative ridge slopes around `prior`, and the degrees of freedom that they use."""
    n, size = scores.shape
    together = scores.T @ scores / n
    unexplained = max(1 - alike.max() ** 2, 0.0)
    for _ in range(4):  # the pull depends on the noise, which depends on the slopes
        pull = np.maximum(unexplained / (n * doubts**2), 1e-9)
        ridged = together + np.diag(pull)
        bounds = np.full(size, 1e30), np.zeros(size)
        slopes = daqp.solve(ridged, -(alike + pull * prior), np.empty((0, size)), *bounds, primal_tol=1e-10)[0]
        slopes = np.where(slopes > 1e-7, slopes, 0.0)
        held = np.ix_(slopes > 0, slopes > 0)
        used = float(np.trace(np.linalg.solve(ridged[held], together[held])))
        before, unexplained = (
            unexplained,
            (1 - 2 * alike @ slopes + slopes @ together @ slopes) * n / max(n - 1 - used, 1),
        )
        if unexplained > SETTLED * before:
            break
    return slopes, used
