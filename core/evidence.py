"""How much of a past average to believe."""

import numpy as np

from .checks import Floats

FIRM_EVIDENCE = 2.0  # standard errors
NEAR_RUIN = -0.9999  # a total loss has no logarithm


def believed(edge: float, error: float, doubt: float) -> float:
    """A measured `edge` with standard error `error`, shrunk toward 0, where true edges spread by `doubt`.

    A shortfall that luck cannot explain is kept: shrinking must not make a steady loser look safe.
    """
    shrunk = edge * doubt**2 / (doubt**2 + error**2) if doubt else 0.0
    return min(shrunk, edge + FIRM_EVIDENCE * error)


def log_growth(returns: Floats) -> Floats:
    return np.asarray(np.log1p(np.maximum(returns, NEAR_RUIN)))
