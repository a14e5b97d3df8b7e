"""Textbook problems: returns that are given by states, by their moments, or as a plain list."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from ..checks import NOISE, Floats, Returns, Unanswerable, as_frame, as_series
from ..portfolio.covariance import correlation_of, sigmas_of
from ..portfolio.risk import portfolio_sigma
from ..statistics.figures import Working, growth, ratio, summary, working

TOTAL_SLACK = 1e-6
SINGULAR = 1e-10  # an eigenvalue below this share of the largest is rounding noise


@dataclass(frozen=True)
class Moments:
    """Expected returns and their covariance, by asset, for one period."""

    means: pd.Series
    covariance: pd.DataFrame

    @property
    def sigmas(self) -> pd.Series:
        return sigmas_of(self.covariance)

    @property
    def correlation(self) -> pd.DataFrame:
        """NaN for an asset that never moves."""
        return correlation_of(self.covariance)

    @property
    def cvs(self) -> pd.Series:
        """σ over the mean; NaN where the mean is 0."""
        return pd.Series(ratio(self.sigmas, self.means))


def state_moments(outcomes: pd.DataFrame | Returns, probabilities: Returns) -> Moments:
    """The moments of returns with known odds: a row of `outcomes` per state, a column per asset.

    The states are the whole distribution and no sample of it, so there is no n − 1.
    A Series of probabilities with the same labels as `outcomes` is matched by label; any other in order.
    """
    labelled = isinstance(outcomes, pd.DataFrame | pd.Series)
    if not labelled and np.ndim(outcomes) == 2:
        outcomes = pd.DataFrame(outcomes)
    frame, odds = as_frame(outcomes, "outcomes"), as_series(probabilities, "probabilities")
    if len(odds) != len(frame):
        raise ValueError(f"probabilities has {len(odds)} values for {len(frame)} states.")
    has_same_labels = odds.index.is_unique and set(odds.index) == set(frame.index)
    if labelled and isinstance(probabilities, pd.Series) and has_same_labels:
        odds = odds.reindex(frame.index)
    if frame.isna().any(axis=None) or odds.hasnans:
        raise ValueError("outcomes and probabilities must have a number for every state.")
    if (odds < 0).any():
        raise Unanswerable(f"The probabilities cannot be negative, and one is {odds.min():g}.")
    if abs(odds.sum() - 1) > TOTAL_SLACK:
        raise Unanswerable(f"The probabilities total {odds.sum():.7g}, not 1.")
    chances, values = odds.to_numpy() / odds.sum(), frame.to_numpy()
    likeliest = values[chances.argmax()]  # measuring from it makes a sure return's variance exactly 0
    shift = chances @ (values - likeliest)
    deviations = values - likeliest - shift
    covariance = pd.DataFrame(deviations.T * chances @ deviations, frame.columns, frame.columns)
    return Moments(pd.Series(likeliest + shift, frame.columns), covariance)


def check_sigmas(sigmas: pd.Series) -> None:
    if (sigmas < 0).any():
        raise Unanswerable(f"A σ cannot be negative, and that of {sigmas.idxmin()} is.")


def check_correlation(value: float, one: str, other: str) -> None:
    if not -1 <= value <= 1:
        raise Unanswerable(
            f"A correlation of {value:g} between {one} and {other} is impossible: it must lie between −1 and 1."
        )


def check_total(weights: pd.Series) -> None:
    if abs(weights.sum() - 1) > TOTAL_SLACK:
        raise Unanswerable(f"The weights total {100 * weights.sum():.7g}%, not 100%.")


def given_moments(means: pd.Series, sigmas: Sequence[float], correlations: Sequence[float]) -> Moments:
    """`correlations` has one for each pair, in the order A–B, A–C, B–C."""
    names, spread = means.index, np.array(sigmas, dtype=float)
    check_sigmas(pd.Series(spread, names))
    matrix = np.eye(len(names))
    for (one, other), value in zip(combinations(range(len(names)), 2), correlations, strict=True):
        check_correlation(value, names[one], names[other])
        matrix[one, other] = matrix[other, one] = value
    if np.linalg.eigvalsh(matrix)[0] < -SINGULAR:
        raise Unanswerable(f"These correlations are impossible together. {_contradiction(matrix, names)}")
    return Moments(means, pd.DataFrame(matrix * np.outer(spread, spread), names, names))


def _contradiction(matrix: Floats, names: pd.Index) -> str:
    for a, b, c in combinations(range(len(names)), 3):
        middle = matrix[a, b] * matrix[a, c]
        room = math.sqrt((1 - matrix[a, b] ** 2) * (1 - matrix[a, c] ** 2))
        if abs(matrix[b, c] - middle) > room + SINGULAR:
            return (
                f"With {names[a]}–{names[b]} at {matrix[a, b]:g} and {names[a]}–{names[c]} at {matrix[a, c]:g}, "
                f"{names[b]}–{names[c]} must lie between {middle - room:.4g} and {middle + room:.4g}, "
                f"and it is {matrix[b, c]:g}."
            )
    return "They would give some mix a negative variance."


@dataclass(frozen=True)
class Blend:
    weights: pd.Series
    mean: float
    sigma: float

    @property
    def cv(self) -> float:
        return float(ratio(self.sigma, self.mean))

    def sharpe(self, risk_free: float) -> float:
        return float(ratio(self.mean - risk_free, self.sigma))


def blend(moments: Moments, weights: Sequence[float] | Floats | pd.Series) -> Blend:
    """`weights` are in the assets' order. A negative one is a short sale."""
    shares = pd.Series(np.asarray(weights, dtype=float), moments.means.index)
    check_total(shares)
    shares = shares.mask(shares.abs() < NOISE, 0.0)
    return Blend(shares, float(shares @ moments.means), portfolio_sigma(shares, moments.covariance))


def least_risk(moments: Moments) -> Blend:
    """The mix with the lowest σ, short sales allowed."""
    matrix = moments.covariance.to_numpy()
    size, ones = len(matrix), np.ones((len(matrix), 1))
    # Bordered by "the weights total 1", the equations are solvable even where a perfect hedge exists.
    bordered = np.block([[matrix / (matrix.max() or 1.0), ones], [ones.T, np.zeros((1, 1))]])
    if _is_singular(bordered):
        raise Unanswerable("No one mix has the least risk: some of these assets are interchangeable.")
    return blend(moments, np.linalg.solve(bordered, np.eye(size + 1)[-1])[:size])


def tangency_scores(moments: Moments, risk_free: float) -> pd.Series:
    """The z that solves Σz = means − risk_free. Scaled to total 1, it is the tangency mix."""
    if _is_singular(moments.covariance.to_numpy()):
        raise Unanswerable("There is no tangency mix: some combination of these assets has no risk at all.")
    scores = np.linalg.solve(moments.covariance, moments.means - risk_free)
    if scores.sum() <= SINGULAR * max(np.abs(scores).sum(), 1.0):
        raise Unanswerable(
            "There is no tangency mix: the risk-free rate is not below the least-risk mix's expected return, "
            "so no line from it touches the upper half of the curve."
        )
    return pd.Series(scores, moments.means.index)


def tangency(moments: Moments, risk_free: float) -> Blend:
    """The mix with the highest Sharpe ratio, short sales allowed."""
    scores = tangency_scores(moments, risk_free)
    return blend(moments, scores / scores.sum())


def _is_singular(matrix: Floats) -> bool:
    sizes = np.abs(np.linalg.eigvalsh(matrix))
    return bool(sizes.min() <= SINGULAR * sizes.max())


def boundary(moments: Moments, low: float, high: float, points: int = 61) -> pd.DataFrame:
    """The least σ for each mean from `low` to `high`, short sales allowed. Empty if all means are alike."""
    matrix, means = moments.covariance.to_numpy(), moments.means.to_numpy()
    if np.ptp(means) < NOISE:
        return pd.DataFrame({"mean": [], "sigma": []})
    limits = np.vstack([np.ones(len(means)), means])
    bordered = np.block([[matrix / (matrix.max() or 1.0), limits.T], [limits, np.zeros((2, 2))]])
    base, tilt = np.linalg.pinv(bordered)[: len(means), -2:].T
    bend = tilt @ matrix @ tilt
    tip = np.clip(-(base @ matrix @ tilt) / bend, low, high) if bend > NOISE else low
    targets = np.union1d(np.linspace(low, high, points), tip)
    weights = base + targets[:, None] * tilt
    variances = ((weights @ matrix) * weights).sum(axis=1)
    return pd.DataFrame({"mean": targets, "sigma": np.sqrt(np.maximum(variances, 0.0))})


@dataclass(frozen=True)
class ListFigures(Working):
    """The working of a list's σ, and the other figures that a textbook asks for."""

    population: bool
    cv: float
    multiple: float  # what 1 grows to over the whole list
    mean_annual: float
    cagr: float


def list_figures(returns: Returns, periods_per_year: int, *, population: bool = False) -> ListFigures:
    """A sample's variance divides by n − 1, and a population's by n."""
    steps = working(returns, periods_per_year, population=population)
    return ListFigures(
        **vars(steps),
        population=population,
        cv=float(ratio(steps.sigma, steps.mean)),
        multiple=growth(returns).iloc[-1],
        mean_annual=steps.mean * periods_per_year,
        cagr=summary(returns, periods_per_year)["cagr"].iloc[0],
    )
