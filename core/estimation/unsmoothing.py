"""Prices that come from appraisals lag behind, so their σ and their crises look far milder than they are.

Each reported return is taken for a blend of the true one and the last reported one, which can be undone (Geltner 1993).
"""

import math

import pandas as pd

_LEAST_SMOOTHING, _MOST_SMOOTHING = 0.45, 0.9  # traded bonds and hedge funds stay under the first
_FIRM = 3.3  # standard errors
_CASH_LIKE_SIGMA = 0.01  # a year: interest follows its last month too, and hides nothing


def smoothing_of(excess: pd.Series, periods_per_year: int) -> float:
    """The share of a return above cash that repeats the one before, or 0 if that is small or may be chance.

    Years are not judged, since too few of them show it.
    """
    count = min(excess.count(), (excess + excess.shift()).count())
    if periods_per_year == 1 or count < _FIRM**2 or excess.std() * math.sqrt(periods_per_year) < _CASH_LIKE_SIGMA:
        return 0.0
    seen = float(excess.autocorr())
    if not seen >= max(_LEAST_SMOOTHING, _FIRM / math.sqrt(count)):
        return 0.0
    return min(seen + (1 + 3 * seen) / count, _MOST_SMOOTHING)  # a sample understates it by about that much


def unsmoothed(returns: pd.Series, smoothing: float) -> pd.Series:
    """With the same average. The first return has none before it, and is set against that average."""
    if not smoothing:
        return returns
    true = (returns - smoothing * returns.shift().fillna(returns.mean())) / (1 - smoothing)
    return (true - true.mean() + returns.mean()).clip(lower=-0.99)
