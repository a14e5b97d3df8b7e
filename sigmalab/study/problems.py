"""Fresh homework problems, in round numbers. One seed always gives the same problem, and each has an answer."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from data import InputError

from .lessons import PROBLEMS, Lessons


def another(lessons: Lessons, seed: int | list[int]) -> Lessons:
    """A new problem of the kind that is open, with its answer hidden."""
    make = {"states": _states, "assets": _assets, "list": _list, "capm": _capm}[lessons.problem]
    return replace(make(lessons, np.random.default_rng(seed)), hide=True)


def worksheet(sheet: Lessons) -> list[list[Lessons]]:
    """Each version's problems. Each has its own seed, so that more versions or kinds leave the others as they were."""
    if not sheet.sheet_kinds:
        raise InputError("Choose at least one kind of problem.")
    return [
        [
            another(Lessons(problem=kind, find_beta=True), [sheet.sheet, version, PROBLEMS.index(kind)])
            for kind in sheet.sheet_kinds
        ]
        for version in range(sheet.versions)
    ]


def _typed(values: Iterable[float | np.integer]) -> str:
    return ", ".join(f"{value:g}" for value in values)


def _weights(rng: np.random.Generator) -> str:
    first = 10 * rng.integers(2, 9)
    return _typed([first, 100 - first])


def _states(lessons: Lessons, rng: np.random.Generator) -> Lessons:
    count = rng.integers(3, 5)
    tenths = 1 + rng.multinomial(10 - count, np.full(count, 1 / count))
    stock = np.sort(rng.choice(np.arange(-15, 41, 5), count, replace=False))[::-1]
    bond = rng.choice(np.arange(-2, 15, 2), count, replace=False)
    return replace(lessons, chances=_typed(tenths / 10), outcomes=(_typed(stock), _typed(bond)), split=_weights(rng))


def _assets(lessons: Lessons, rng: np.random.Generator) -> Lessons:
    # The ranges keep the rate below both means and the least-risk mix free of short sales.
    return replace(
        lessons,
        means=_typed([rng.integers(6, 10), rng.integers(11, 17)]),
        sigmas=_typed([rng.integers(10, 16), rng.integers(18, 31)]),
        correlations=_typed([rng.integers(-3, 4) / 10]),
        parts=_weights(rng),
        riskless=_typed([rng.integers(1, 5)]),
    )


def _list(lessons: Lessons, rng: np.random.Generator) -> Lessons:
    reach = {1: 20, 4: 10, 12: 6}.get(lessons.per, 4)
    returns = rng.choice(np.arange(1 - reach, reach + 3), rng.integers(5, 8), replace=False)
    return replace(lessons, returns=_typed(returns))


def _capm(lessons: Lessons, rng: np.random.Generator) -> Lessons:
    # Each σ is a round multiple of the market's, so a beta has at most two decimals.
    safe, premium, market_sigma = rng.integers(2, 6), rng.integers(5, 9), rng.choice([10, 15, 20])
    multiples = np.array([rng.integers(5, 9), rng.integers(9, 14)]) / 5
    correlations = np.array([rng.integers(2, 8), rng.integers(5, 9)]) / 10
    betas = multiples * correlations
    forecasts = np.round(safe + betas * premium) + rng.choice([-2, -1, 1, 2, 3], 2)
    return replace(
        lessons,
        safe=_typed([safe]),
        market_return=_typed([safe + premium]),
        betas=_typed(betas),
        stock_sigmas=_typed(multiples * market_sigma),
        market_correlations=_typed(correlations),
        market_sigma=_typed([market_sigma]),
        forecasts=_typed(forecasts),
        stakes=_weights(rng),
    )
