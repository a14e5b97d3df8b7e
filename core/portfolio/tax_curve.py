"""Which part of a change to make, for the mildest bad year at each amount of gain realised.

A bad year is no smooth function of the weights, so a bell curve's answer is only the start: a search on the real
figure then improves it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..checks import NOISE, Floats
from .optimise import RIDGE, UNBOUNDED, solve

_SIGMAS_IN_A_BAD_YEAR = 1.8
_STEPS, _MOST_ROUNDS = (1.0, 1 / 4, 1 / 16), 3  # as shares of a sale
_MOST_SEARCHED, _MOST_SWAPPED = 12, 4  # of the largest sales, and of those with the most gain
_WORTHWHILE = 1e-5


@dataclass(frozen=True)
class Sales:
    """Each may be made in any part from 0 to 1."""

    start: Floats  # the weights before any
    moves: Floats  # a row per sale: the change in the weights if it is made in full, with what it buys
    gains: Floats  # what each then realises; a loss is negative

    def weights(self, parts: Floats) -> Floats:
        return self.start + parts @ self.moves


def mildest(
    sales: Sales, means: Floats, covariance: Floats, bad_years: Callable[[Floats], Floats], stops: int
) -> Floats:
    """A row of parts for each of `stops` evenly spaced gains, from none to that of the mildest of all.

    `means` and `covariance` are a year's, and `bad_years` judges rows of weights. One row, if the mildest has no gain.
    """

    def best(most_gain: float, *known: Floats) -> Floats:
        starts = np.vstack([np.zeros(len(sales.gains)), *known, *_smooth_answers(sales, means, covariance, most_gain)])
        return _improved(sales, starts[starts @ sales.gains <= most_gain + NOISE], most_gain, bad_years)

    freest = best(UNBOUNDED, np.ones(len(sales.gains)))
    top = float(freest @ sales.gains)
    if top <= NOISE:
        return freest[None]
    rows: list[Floats] = []
    for share in np.linspace(0, 1, stops):
        rows.append(best(share * top, share * freest, *rows[-1:]))
    return np.array(rows)


def _smooth_answers(sales: Sales, means: Floats, covariance: Floats, most_gain: float) -> list[Floats]:
    """The least σ, and the least σ net of the mean, as a bell curve's bad year weighs the two."""
    quadratic, size = sales.moves @ covariance @ sales.moves.T, len(sales.gains)
    scale, largest = max(quadratic.diagonal().mean(), NOISE**2), max(np.abs(sales.gains).max(), NOISE)
    upper = np.append(np.ones(size), min(most_gain / largest, size))
    lower, row = np.append(np.zeros(size), -UNBOUNDED), sales.gains[None] / largest
    answers, reward = [], 0.0
    for _ in range(2):
        linear = sales.moves @ (covariance @ sales.start - reward * means)
        answers.append(solve(quadratic / scale + RIDGE * np.eye(size), linear / scale, row, upper, lower).clip(0, 1))
        weights = sales.weights(answers[-1])
        reward = math.sqrt(max(float(weights @ covariance @ weights), 0.0)) / _SIGMAS_IN_A_BAD_YEAR
    return answers


def _improved(sales: Sales, starts: Floats, most_gain: float, bad_years: Callable[[Floats], Floats]) -> Floats:
    outcomes = bad_years(sales.weights(starts))
    parts, outcome = starts[outcomes.argmax()], outcomes.max()
    for step in _STEPS:
        for _ in range(_MOST_ROUNDS):
            near = _neighbours(sales, parts, step, most_gain)
            outcomes = bad_years(sales.weights(near)) if len(near) else np.array([outcome])
            if outcomes.max() < outcome + _WORTHWHILE:
                break
            parts, outcome = near[outcomes.argmax()], outcomes.max()
    return np.asarray(parts)


def _neighbours(sales: Sales, parts: Floats, step: float, most_gain: float) -> Floats:
    """One sale a step up or down; and for a taxed one, with another taxed one then set to use up the gain."""
    one, gains = np.eye(len(parts)), sales.gains
    largest = np.argsort(-np.abs(sales.moves).sum(axis=1))[:_MOST_SEARCHED]
    taxed = [at for at in np.argsort(-np.abs(gains))[:_MOST_SWAPPED] if abs(gains[at]) > NOISE]
    stepped = {(at, sign): (parts + sign * step * one[at]).clip(0, 1) for at in {*largest, *taxed} for sign in (-1, 1)}
    near = list(stepped.values())
    swapped = [row for (at, _), row in stepped.items() if at in taxed]
    for other in taxed if most_gain < UNBOUNDED else ():
        near += [(row + one[other] * (most_gain - row @ gains) / gains[other]).clip(0, 1) for row in swapped]
    rows = np.unique(np.round(near, 12), axis=0)
    return np.asarray(rows[(rows @ gains <= most_gain + NOISE) & (np.abs(rows - parts).max(axis=1) > NOISE)])
