"""A history as an investor looks back on it: falls, rolling returns, and against a benchmark."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..checks import NOISE, Returns, as_series, check_count
from ..statistics import drawdown, growth, ratio


class Fall(NamedTuple):
    """From a peak to its lowest point. The last three count rows."""

    depth: float  # its return
    lost: float  # the same as a share of the starting value
    first: int  # its first loss
    trough: int
    recovery: float  # from the trough until the peak was regained; NaN if it never was


def falls(returns: Returns) -> list[Fall]:
    """Each separate fall, deepest first."""
    depth, wealth, found = drawdown(returns).to_numpy(), growth(returns).to_numpy(), []
    for first, end in np.flatnonzero(np.diff(depth < -NOISE, prepend=False, append=False)).reshape(-1, 2):
        trough, peak = first + depth[first:end].argmin(), wealth[first - 1] if first else 1.0
        recovery = end - trough if end < len(depth) else math.nan
        found.append(Fall(depth[trough], wealth[trough] - peak, first, trough, recovery))
    return sorted(found, key=lambda fall: fall.depth)


def rolling_growth(returns: Returns, periods_per_year: int, years: int) -> pd.Series:
    """Growth a year over each run of so many years, labelled by its end."""
    check_count(years, "years")
    wealth, length = growth(returns), years * periods_per_year
    values = np.append(1.0, wealth)
    if len(values) <= length:
        return wealth.iloc[:0]
    return pd.Series(ratio(values[length:], values[:-length]) ** (1 / years) - 1, wealth.index[length - 1 :])


def against(returns: Returns, benchmark: Returns, periods_per_year: float) -> dict[str, float]:
    """beta, tracking_error (a year), up_capture and down_capture, on the rows that both have.

    A capture is the ratio of their growth a year over the periods in which the benchmark rose, or fell.
    """
    both = pd.concat([as_series(returns), as_series(benchmark, "benchmark")], axis=1, sort=True).dropna()
    own, other = both.to_numpy().T
    if len(own) < 2:
        return dict.fromkeys(("beta", "tracking_error", "up_capture", "down_capture"), math.nan)

    def capture(rows: np.ndarray) -> float:
        if not rows.any():
            return math.nan
        with np.errstate(divide="ignore", over="ignore"):
            grown = [np.expm1(np.log1p(values[rows]).mean() * periods_per_year) for values in (own, other)]
        return float(ratio(*grown)) if np.isfinite(grown).all() else math.nan

    covariance = np.cov(own, other)
    return {
        "beta": float(covariance[0, 1] / covariance[1, 1]) if covariance[1, 1] > NOISE**2 else math.nan,
        "tracking_error": float(np.std(own - other, ddof=1) * math.sqrt(periods_per_year)),
        "up_capture": capture(other > 0),
        "down_capture": capture(other < 0),
    }
