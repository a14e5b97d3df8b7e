"""Risk through time. Each figure uses its own date and earlier ones, never a later one."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..checks import NOISE, Floats, Named, Returns, as_frame, as_named, as_series, check_count, check_number

# The weight that yesterday's estimate keeps, by periods a year. 0.94 is the usual daily choice; slower data
# need a longer memory in calendar time, or a handful of returns would decide the figure.
_DECAYS = {252: 0.94, 52: 0.94, 12: 0.90, 4: 0.87, 1: 0.85}
_WINDOWS = {
    365: (30, 91, 365, 1095),
    252: (21, 63, 252, 756),
    52: (13, 26, 52, 156),
    12: (12, 36, 60),
    4: (8, 12, 20, 40),
    1: (5, 10, 20, 30),
}
_CONE = {"lowest": 0, "p10": 10, "p25": 25, "median": 50, "p75": 75, "p90": 90, "highest": 100}


def rolling_sigma(returns: pd.DataFrame | Returns, window: int) -> pd.DataFrame | pd.Series:
    """Per-period σ of each series' last `window` returns, shaped like the input.

    The window counts a series' own returns: a date without one is NaN, and the dates after it are not.
    """
    check_count(window, "window", 2)
    frame = as_frame(returns)
    sigmas = np.full(frame.shape, np.nan)
    for column, values in enumerate(frame.to_numpy().T):
        present = ~np.isnan(values)
        sigmas[present, column] = np.sqrt(_rolling_variance(values[present], window))
    if isinstance(returns, pd.DataFrame):
        return pd.DataFrame(sigmas, index=frame.index, columns=frame.columns)
    return pd.Series(sigmas[:, 0], index=frame.index, name=getattr(returns, "name", None))


def stated_or_daily(periods_per_year: float | None) -> float:
    """The frequency whose decay and windows a forecast uses. It scales nothing, so slower data only lose a little."""
    if periods_per_year is None:
        return 252
    check_number(periods_per_year, "periods_per_year", 1)
    return periods_per_year


def ewma_decay(periods_per_year: float) -> float:
    """The weight of each return against the one after it."""
    return _DECAYS[_nearest_frequency(periods_per_year, list(_DECAYS))]


def ewma_sigma(returns: Returns, periods_per_year: float) -> pd.Series:
    """Per-period σ with weights that shrink by `ewma_decay` for each return further back.

    Deviations are from the weighted mean, and equal weights would give the n − 1 formula.
    NaN for the first return and on dates without one.
    """
    series = as_series(returns)
    weighted = series.ewm(alpha=1 - ewma_decay(periods_per_year), ignore_na=True)
    return weighted.std().where(series.notna())


def usual_windows(periods_per_year: float, n: int) -> list[int]:
    """Ascending windows that suit the frequency and leave `n` returns a line to draw. Empty below 3 returns."""
    check_count(n, "n", 0)
    usual = _WINDOWS[_nearest_frequency(periods_per_year, list(_WINDOWS))]
    fitting = [window for window in usual if window <= 0.75 * n]
    return fitting or ([(n + 1) // 2] if n >= 3 else [])


def calmer_than(sigmas: Returns) -> float:
    """The share of past values above the latest one. NaN with no past."""
    values = as_series(sigmas, "sigmas").dropna().to_numpy()
    if len(values) < 2:
        return math.nan
    return float(np.mean(values[:-1] > values[-1] + NOISE))


def volatility_cone(returns: Returns, windows: Sequence[int]) -> pd.DataFrame:
    """The range that per-period rolling σ has covered, a row per window. NaN where the window does not fit."""
    series = as_series(returns)
    rows = np.full((len(windows), len(_CONE) + 1), np.nan)
    for row, window in zip(rows, windows, strict=True):
        sigmas = rolling_sigma(series, window).dropna().to_numpy()
        if len(sigmas):
            row[:] = *np.percentile(sigmas, list(_CONE.values())), sigmas[-1]
    return pd.DataFrame(rows, index=pd.Index(windows, name="window"), columns=[*_CONE, "latest"])


def rolling_correlation(first: Returns, second: Returns, window: int) -> pd.Series:
    """Correlation over the last `window` dates on which both have a return, on the index of `first`.

    NaN on other dates, and where either did not move.
    """
    check_count(window, "window", 2)
    left, right = paired(first, second)
    shared = (left.notna() & right.notna()).to_numpy()
    x, y = left.to_numpy()[shared], right.to_numpy()[shared]
    sigma_x, sigma_y = np.sqrt(_rolling_variance(x, window)), np.sqrt(_rolling_variance(y, window))
    scale = np.where(np.minimum(sigma_x, sigma_y) > NOISE, sigma_x * sigma_y, np.nan)
    correlations = np.full(len(left), np.nan)
    correlations[shared] = np.clip(_rolling_covariance(x, y, window) / scale, -1, 1)
    return pd.Series(correlations, index=left.index)


def rolling_risk_shares(returns: pd.DataFrame, weights: Named, window: int) -> pd.DataFrame:
    """Each weighted asset's share of the mix's variance over the last `window` dates, at constant weights.

    Rows sum to 1. They are NaN until the window is full, and where the mix did not move.
    """
    check_count(window, "window", 2)
    frame = as_frame(returns)
    held = as_named(weights, "weights", frame.columns)
    parts = frame[held.index].to_numpy() * held.to_numpy()
    if np.isnan(parts).any():
        raise ValueError("returns has missing values: keep only the dates that the assets share.")
    mix = parts.sum(axis=1)
    # An asset's covariance with the mix is its row of the covariance matrix, summed: no matrix is needed.
    contributions = np.column_stack([_rolling_covariance(part, mix, window) for part in parts.T])
    moved = _rolling_variance(mix, window) > NOISE**2
    totals = np.where(moved, contributions.sum(axis=1), np.nan)
    return pd.DataFrame(contributions / totals[:, None], index=frame.index, columns=held.index)


def paired(first: Returns, second: Returns) -> tuple[pd.Series, pd.Series]:
    """Two series matched by date, on the index of the first."""
    left, right = as_series(first, "first"), as_series(second, "second")
    if not (isinstance(first, pd.Series) and isinstance(second, pd.Series)):
        if len(left) != len(right):
            raise ValueError("first and second must be equally long, or both be Series to match by date.")
        return left, right.set_axis(left.index)
    if not left.index.equals(right.index) and right.index.has_duplicates:
        raise ValueError("second has a date twice, so it cannot be matched with first.")
    return left, right.reindex(left.index)


def _nearest_frequency(periods_per_year: float, known: Sequence[int]) -> int:
    check_number(periods_per_year, "periods_per_year", 1)
    return min(known, key=lambda frequency: abs(math.log(frequency / periods_per_year)))


def _rolling_variance(values: Floats, window: int) -> Floats:
    return np.maximum(_rolling_covariance(values, values, window), 0.0)


def _rolling_covariance(x: Floats, y: Floats, window: int) -> Floats:
    """Sample covariance of every window, in linear time.

    A running total that adds one value and removes another keeps the rounding error of every outlier it has
    met. Here the data are cut into blocks of one window, so each window is the tail of one block plus the head
    of the next, and its sums touch its own values alone.
    """
    covariances = np.full(len(x), np.nan)
    count = len(x) - window + 1
    if count < 1:
        return covariances

    def sums(tails: Floats, heads: Floats) -> Floats:
        totals = np.cumsum(tails[:, ::-1], axis=1)[:, ::-1]
        totals[:, 1:] += np.cumsum(heads[:, :-1], axis=1)
        return totals.ravel()[:count]

    (x_tails, x_heads), (y_tails, y_heads) = _centred_blocks(x, window), _centred_blocks(y, window)
    products = sums(x_tails * y_tails, x_heads * y_heads)
    covariances[window - 1 :] = (products - sums(x_tails, x_heads) * sums(y_tails, y_heads) / window) / (window - 1)
    return covariances


def _centred_blocks(values: Floats, window: int) -> tuple[Floats, Floats]:
    """Each block and the one after it, less the block's last value, which lies in every window that starts there."""
    blocks = np.pad(values, (0, window - len(values) % window)).reshape(-1, window)
    centres = blocks[:-1, -1:]
    return blocks[:-1] - centres, blocks[1:] - centres
