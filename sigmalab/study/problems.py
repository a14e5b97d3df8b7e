"""Fresh homework problems, in round numbers. One seed always gives the same problem, and each has an answer."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from .lessons import Lessons


def another(lessons: Lessons, seed: int) -> Lessons:
    """A new problem of the kind that is open, with its answer hidden."""
    make = {"states": _states, "assets": _assets, "list": _list}[lessons.problem]
    return replace(make(lessons, np.random.default_rng(seed)), hide=True)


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
