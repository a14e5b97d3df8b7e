"""Value at risk forecast from earlier dates alone, and a count of how often it was breached."""

import math
from bisect import bisect_left, insort
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd

from ..checks import NOISE, Returns, Unanswerable, as_series, check_choice, check_level
from ..statistics.rolling import ewma_decay, stated_or_daily

METHODS = ("filtered", "normal", "historical")
_WINDOW = 1000
_SETTLING = 10  # returns that the filter sees before its σ is used to scale any
_FEWEST_IN_SAMPLE = 20
_FEWEST_CHECKED = 20


@dataclass(frozen=True)
class VarBacktest:
    forecasts: pd.DataFrame  # a column per method
    breached: pd.DataFrame  # True where the return fell below the forecast
    table: pd.DataFrame  # a row per method: periods, expected, seen, rate, p_value


def forecast_value_at_risk(
    returns: Returns, level: float = 0.99, *, method: str = "filtered", periods_per_year: float | None = None
) -> pd.Series:
    """Each date's one-period VaR, from up to 1,000 returns before it. Losses are negative.

    "historical" is their percentile and "normal" uses their mean and σ. "filtered" first divides each by the
    EWMA σ of its day, then scales the percentile to today's. NaN until the history is long enough to hold a
    loss that rare. Without `periods_per_year` the daily settings apply.
    """
    check_level(level)
    check_choice(method, "method", METHODS)
    decay = ewma_decay(stated_or_daily(periods_per_year))
    series = as_series(returns)
    known = series.reset_index(drop=True).dropna()
    sample = _smallest_sample(level)
    window = max(_WINDOW, sample)
    past = known.rolling(window, min_periods=1)
    if method == "historical":
        limits = past.quantile(1 - level)
    elif method == "normal":
        limits = past.mean() - NormalDist().inv_cdf(level) * past.std()
    else:
        means = past.mean()
        surprises = known - means.shift()
        sigmas = np.sqrt((surprises**2).ewm(alpha=1 - decay).mean())
        shocks = (surprises / sigmas.where(sigmas > NOISE).shift()).fillna(0.0).iloc[_SETTLING:]
        limits = means + sigmas * _rolling_tail(shocks, window, 1 - level)
    ready = limits.iloc[_SETTLING + sample - 1 :]
    return ready.reindex(range(len(series))).ffill().shift().set_axis(series.index).rename(series.name)


def backtest_value_at_risk(returns: Returns, level: float, *, periods_per_year: float | None = None) -> VarBacktest:
    """Every method's VaR against the returns that followed. A small p_value says the breach rate is not 1 − level."""
    check_level(level)
    series = as_series(returns).dropna()
    warm_up = _SETTLING + _smallest_sample(level)
    if len(series) < (needed := warm_up + _FEWEST_CHECKED):
        raise Unanswerable(f"Checking a {100 * level:g}% VaR takes at least {needed:,} returns, not {len(series):,}.")
    forecasts = pd.DataFrame(
        {
            method: forecast_value_at_risk(series, level, method=method, periods_per_year=periods_per_year)
            for method in METHODS
        }
    ).iloc[warm_up:]
    breached = forecasts.gt(series.to_numpy()[warm_up:] + NOISE, axis=0)
    periods, seen = len(forecasts), breached.sum()
    counts = {"periods": periods, "expected": periods * (1 - level), "seen": seen, "rate": seen / periods}
    table = pd.DataFrame(counts).assign(p_value=[_kupiec(count, periods, 1 - level) for count in seen])
    return VarBacktest(forecasts, breached, table)


def _smallest_sample(level: float) -> int:
    return max(round(1 / (1 - level)), _FEWEST_IN_SAMPLE)


def _rolling_tail(shocks: pd.Series, window: int, chance: float) -> pd.Series:
    """The value that the next shock falls below with this chance, from the last `window` shocks.

    That is rank (n + 1) × chance. PERCENTILE.INC sits a rank further in, which doubles the breaches of a 99% VaR
    made from 100 returns.
    """
    values: list[float] = shocks.tolist()
    ordered: list[float] = []
    tails = []
    for position, value in enumerate(values):
        insort(ordered, value)
        if position >= window:
            del ordered[bisect_left(ordered, values[position - window])]
        rank = min(max((len(ordered) + 1) * chance - 1, 0), len(ordered) - 1)
        below, above = ordered[math.floor(rank)], ordered[math.ceil(rank)]
        tails.append(below + rank % 1 * (above - below))
    return pd.Series(tails, index=shocks.index, dtype=float)


def _kupiec(seen: int, periods: int, chance: float) -> float:
    """The p-value of Kupiec's likelihood ratio, which is χ² with one degree of freedom."""
    counts = ((seen, periods * chance), (periods - seen, periods * (1 - chance)))
    statistic = 2 * sum(count * math.log(count / expected) for count, expected in counts if count)
    return math.erfc(math.sqrt(max(statistic, 0.0) / 2))
