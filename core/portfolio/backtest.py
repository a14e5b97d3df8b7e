"""A history as an investor looks back on it: falls, rolling returns, and against a benchmark."""

import math

import numpy as np
import pandas as pd

from ..checks import NOISE, Returns, as_series, check_count
from ..statistics import drawdown, growth, ratio


def falls(returns: Returns) -> pd.DataFrame:
    """Each separate fall from a peak, deepest first.

    `depth` is its return, and `lost` the same as a share of the starting value. `first`, `trough` and `regained`
    count rows: of its first loss, its lowest point, and the return to the peak, which is −1 if that never came.
    """
    depth, wealth = drawdown(returns).to_numpy(), growth(returns).to_numpy()
    edges = np.flatnonzero(np.diff(depth < -NOISE, prepend=False, append=False)).reshape(-1, 2)
    rows = []
    for first, end in edges:
        trough = first + depth[first:end].argmin()
        peak = wealth[first - 1] if first else 1.0
        rows.append((depth[trough], wealth[trough] - peak, first, trough, end if end < len(depth) else -1))
    table = pd.DataFrame(rows, columns=["depth", "lost", "first", "trough", "regained"])
    return table.sort_values("depth", kind="stable", ignore_index=True)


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
