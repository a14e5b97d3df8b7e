"""Figures of one asset at a time. Missing returns are skipped; an undefined figure is NaN."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..calendars import pace
from ..checks import (
    NOISE,
    Floats,
    Returns,
    Unanswerable,
    as_floats,
    as_frame,
    as_series,
    check_count,
    check_level,
    check_number,
    known_values,
)


def ratio(top: Any, bottom: Any) -> Any:
    """top / bottom, and NaN where bottom is only rounding noise."""
    return top / np.where(np.abs(bottom) > NOISE, bottom, np.nan)


def per_period(rate: float, periods_per_year: float) -> float:
    """The rate per period that compounds to `rate` in a year."""
    return math.expm1(math.log1p(rate) / periods_per_year)


def annual_sigma(sigma: Any, periods_per_year: float) -> Any:
    """σ·√periods, for a number, an array or a table."""
    return sigma * math.sqrt(periods_per_year)


def cash_returns(risk_free: float | pd.Series, rows: pd.Index) -> Floats | None:
    """What cash returned on each of these rows; None if `risk_free` is one rate. Either is checked."""
    if not isinstance(risk_free, pd.Series):
        check_number(risk_free, "risk_free", low=-0.99)
        return None
    cash = as_floats(risk_free.reindex(rows), "risk_free")
    if np.isnan(cash).any():
        raise ValueError("risk_free must have a return for every row of returns.")
    return cash


def summary(
    returns: pd.DataFrame | Returns,
    periods_per_year: int,
    *,
    risk_free: float | pd.Series = 0.0,
    level: float = 0.95,
    elapsed: bool = False,
) -> pd.DataFrame:
    """A row of figures per asset, each from all of that asset's own returns.

    Per period: n, mean, variance, sigma, cv, downside_deviation (below 0), value_at_risk, expected_shortfall.
    Per year: mean_annual, sigma_annual, cagr, sharpe, sortino. Also skew, excess_kurtosis, max_drawdown.
    Sharpe and Sortino are measured against `risk_free`: a rate per year, or what cash returned on each row.
    With `elapsed`, each return runs from the one before, as with prices, and a year is counted by the dates.
    """
    frame = as_frame(returns)
    check_count(periods_per_year, "periods_per_year")
    check_level(level)
    cash = cash_returns(risk_free, frame.index)
    whole_pace = pace(frame.index, periods_per_year) if elapsed else periods_per_year
    rows = []
    for column in np.ascontiguousarray(frame.to_numpy().T):
        blank, periods = np.isnan(column), whole_pace
        known = np.flatnonzero(~blank) if blank.any() else slice(None)
        if elapsed and blank.any():
            periods = pace(frame.index[known], periods_per_year)
        # A return that spans missing rows is set against as much more cash.
        safe = per_period(risk_free, periods) if cash is None else cash[known] * whole_pace / periods
        rows.append(_figures(column[known], periods, safe, level))
    figures = np.reshape(rows, (-1, len(_COLUMNS)))
    table = pd.DataFrame(figures, frame.columns, _COLUMNS.view())
    table.isetitem(0, figures[:, 0].astype(int))
    return table


_COLUMNS = pd.Index(
    [
        *("n", "mean", "variance", "sigma", "cv", "downside_deviation", "value_at_risk", "expected_shortfall"),
        *("mean_annual", "sigma_annual", "cagr", "sharpe", "sortino", "skew", "excess_kurtosis", "max_drawdown"),
    ]
)
STEADY_EXCESS = 1e-5  # what differs from cash by less than a file's rounding is cash, and has no Sharpe ratio


def _figures(values: Floats, periods_per_year: float, safe: float | Floats, level: float) -> list[float]:
    n = len(values)
    if n == 0:
        return [0.0] + [math.nan] * (len(_COLUMNS) - 1)
    mean, deviations = _centred(values)
    variance = float(deviations @ deviations) / (n - 1) if n > 1 else math.nan
    sigma = math.sqrt(variance)
    downside = _downside(values)
    if isinstance(safe, float):
        reward, swing, shortfall = mean - safe, sigma, _downside(values - safe) if safe else downside
    else:
        excess = values - safe
        steady = n < 2 or np.abs(excess).max() < STEADY_EXCESS
        reward, swing, shortfall = math.nan if steady else excess.mean(), excess.std(ddof=n > 1), _downside(excess)
    wealth = _wealth(values)
    log_growth = math.log(wealth[-1]) * periods_per_year / n if wealth[-1] else -math.inf
    return [
        *(n, mean, variance, sigma, _over(sigma, mean), downside),
        *_tail(values, level),
        mean * periods_per_year,
        annual_sigma(sigma, periods_per_year),
        math.expm1(log_growth) if log_growth < 709 else math.nan,
        annual_sigma(_over(reward, swing), periods_per_year),
        annual_sigma(_over(reward, shortfall), periods_per_year),
        *_shape(deviations * _over(1.0, sigma)),
        _kept(wealth).min() - 1,
    ]


def _over(top: float, bottom: float) -> float:
    """`ratio` for two numbers, without NumPy's cost."""
    return top / bottom if abs(bottom) > NOISE else math.nan


def _centred(values: Floats) -> tuple[float, Floats]:
    deviations = values - values[0]  # makes a constant series exactly 0
    shift = deviations.sum() / len(values)
    deviations -= shift
    return float(values[0] + shift), deviations


def _downside(excess: Floats) -> float:
    shortfalls = np.minimum(excess, 0.0)
    return math.sqrt(shortfalls @ shortfalls / len(excess))


def _tail(values: Floats, level: float) -> tuple[float, float]:
    """Excel's PERCENTILE.INC, and the mean of the returns at or below it."""
    position = round((len(values) - 1) * (1 - level), 9)  # 1 − 0.9 falls just short of 0.1
    rank = math.ceil(position)
    ordered = np.partition(values, rank)
    worst, above = ordered[:rank], ordered[rank]
    below = worst.max() if position < rank else above
    at_risk = below + (above - below) * (position % 1)
    if at_risk == above:  # its equals may lie anywhere
        worst = values[values <= at_risk]
    return at_risk, worst.sum() / len(worst)


def _shape(scores: Floats) -> tuple[float, float]:
    """Excel's SKEW and KURT."""
    n, squares = len(scores), scores * scores
    skew = n / ((n - 1) * (n - 2)) * float(squares @ scores) if n > 2 else math.nan
    if n < 4:
        return skew, math.nan
    return skew, (n * (n + 1) / (n - 1) * float(squares @ squares) - 3 * (n - 1) ** 2) / ((n - 2) * (n - 3))


def _wealth(values: Floats) -> Floats:
    # The ceiling keeps absurd inputs, such as prices read as returns, finite.
    with np.errstate(over="ignore", invalid="ignore"):
        wealth: Floats = np.maximum(1 + values, 0.0).cumprod(dtype=float)
    return wealth if wealth.max(initial=0) < 1e200 else np.minimum(np.nan_to_num(wealth), 1e200)


def _kept(wealth: Floats) -> Floats:
    """The share of the highest value so far."""
    # Floats that are not negative sort as their bits do, and whole numbers accumulate faster.
    peaks = np.maximum.accumulate(wealth.view(np.int64)).view(np.float64)
    return wealth / np.maximum(peaks, 1.0)


def growth(returns: Returns, start_value: float = 1.0) -> pd.Series:
    """What `start_value` had become after each return."""
    series = as_series(returns).dropna()
    return pd.Series(start_value * _wealth(series.to_numpy()), series.index)


def drawdown(returns: Returns) -> pd.Series:
    """The fall from the highest value so far, counting the starting value as the first peak."""
    wealth = growth(returns)
    return pd.Series(_kept(wealth.to_numpy()) - 1, wealth.index)


def worst_run(returns: Returns, periods: int) -> float:
    """The lowest compound return over any `periods` in a row."""
    wealth = np.append(1.0, _wealth(known_values(returns)))
    check_count(periods, "periods")
    if len(wealth) <= periods:
        return math.nan
    return float(np.nanmin(ratio(wealth[periods:], wealth[:-periods])) - 1)


def weighted_sigma(returns: Returns, weights: Returns) -> float:
    """σ with a weight on each observation. Only the weights' proportions matter, and equal weights give σ.

    Two Series are matched by label; otherwise weights are taken in order.
    """
    series, counts = as_series(returns), as_series(weights, "weights")
    if isinstance(returns, pd.Series) and isinstance(weights, pd.Series) and not counts.index.equals(series.index):
        counts = counts.reindex(series.index)
    if len(counts) != len(series):
        raise ValueError(f"weights has {len(counts)} values for {len(series)} returns.")
    known = series.notna().to_numpy()
    values, shares = series.to_numpy()[known], counts.to_numpy()[known]
    if not (shares >= 0).all() or (len(shares) and not shares.any()):
        raise ValueError("weights must give each return a number of 0 or more, and not all can be 0.")
    if np.count_nonzero(shares) < 2:
        return math.nan
    shares = shares / shares.sum()
    return math.sqrt(ratio(shares @ (values - shares @ values) ** 2, 1 - shares @ shares))


def recency_weights(count: int, half_life: float) -> Floats:
    """Weights, oldest first, that halve with every `half_life` periods of age."""
    check_number(half_life, "half_life", low=NOISE)
    return 0.5 ** (np.arange(count, dtype=float)[::-1] / half_life)


@dataclass(frozen=True)
class Working:
    """σ step by step. `table` has the columns return, deviation and squared."""

    table: pd.DataFrame
    total: float
    mean: float
    sum_of_squares: float
    variance: float
    sigma: float
    sigma_annual: float
    periods_per_year: float


def working(returns: Returns, periods_per_year: int, *, elapsed: bool = False, population: bool = False) -> Working:
    """A sample's variance divides by n − 1, and a population's by n."""
    series = as_series(returns).dropna()
    if len(series) < 2:
        raise Unanswerable("σ needs at least 2 returns.")
    check_count(periods_per_year, "periods_per_year")
    values, periods = series.to_numpy(), pace(series.index, periods_per_year) if elapsed else periods_per_year
    mean, deviations = _centred(values)
    squares = float(deviations @ deviations)
    variance = squares / (len(values) if population else len(values) - 1)
    sigma = math.sqrt(variance)
    table = pd.DataFrame({"return": values, "deviation": deviations, "squared": deviations**2}, series.index)
    return Working(table, values.sum(), mean, squares, variance, sigma, annual_sigma(sigma, periods), periods)
