"""What σ is likely to be next, and how well each way of forecasting it has done."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..checks import NOISE, Floats, Returns, Unanswerable, check_count, known_values
from ..statistics.rolling import ewma_sigma, rolling_sigma, stated_or_daily
from .garch import FEWEST_RETURNS, MOST_RETURNS, fit_garch, walk_forward

_BLEND, _GARCH, _EWMA = "Blend", "GJR-GARCH", "EWMA"
_FEWEST_TO_WEIGHT = 20
_FEWEST_SCORED = 20
# A year of trading days. Slower data need as many returns for a steady figure, so theirs spans longer.
_LONG_WINDOW = 252
_UNITS = {365: "days", 252: "days", 52: "weeks", 12: "months", 4: "quarters", 1: "years"}


@dataclass(frozen=True)
class Forecast:
    sigmas: dict[int, float]  # per-period σ, by horizon
    method: str
    fallback: str  # why a simpler method was used, or ""


@dataclass(frozen=True)
class Scorecard:
    losses: pd.Series  # mean QLIKE by method; 0 is perfect
    default: str  # the method that `forecast` uses
    baseline: str  # the trailing σ that a forecast has to beat
    forecasts: int  # dates scored; their horizons overlap


def forecast_sigma(returns: Returns, horizon: int, *, periods_per_year: float | None = None) -> float:
    """Per-period σ over the next `horizon` periods. See `forecast`."""
    check_count(horizon, "horizon")
    return forecast(returns, [horizon], periods_per_year=periods_per_year).sigmas[horizon]


def forecast(returns: Returns, horizons: Sequence[int], *, periods_per_year: float | None = None) -> Forecast:
    """Per-period σ over each horizon: the root of the average of the GJR-GARCH, EWMA and long-window variances.

    Missing returns are skipped, and σ is NaN with fewer than two. Without `periods_per_year` the daily
    settings apply.
    """
    for horizon in horizons:
        check_count(horizon, "each of horizons")
    frequency = stated_or_daily(periods_per_year)
    values = known_values(returns)
    n = len(values)
    if n < _FEWEST_TO_WEIGHT:
        sigma = float(values.std(ddof=1)) if n > 1 else math.nan
        reason = f"Weighting recent returns takes at least {_FEWEST_TO_WEIGHT} of them, and this history has {n}."
        return Forecast(dict.fromkeys(horizons, sigma), "the σ of the whole history", reason)

    simple = _simple_variances(values, frequency)[-1]
    long_sigma = f"the σ of the last {_span(min(n, _long_window(frequency)), periods_per_year)}"
    recent = values[-MOST_RETURNS:]
    if n < FEWEST_RETURNS:
        reason = f"{_GARCH} needs at least {FEWEST_RETURNS} returns and this history has {n}, so it is left out."
    elif model := fit_garch(recent):
        latest = model.next_variances(recent)[-1]
        sigmas = {horizon: math.sqrt(np.mean([*simple, model.mean_variances(latest, horizon)])) for horizon in horizons}
        return Forecast(sigmas, f"a blend of {_GARCH}, {_EWMA} and {long_sigma}", "")
    else:
        reason = f"{_GARCH} could not be fitted to these returns, so it is left out."
    return Forecast(dict.fromkeys(horizons, math.sqrt(simple.mean())), f"a blend of {_EWMA} and {long_sigma}", reason)


def scorecard(
    returns: Returns,
    horizon: int,
    *,
    periods_per_year: float | None = None,
    progress: Callable[[float], object] | None = None,
) -> Scorecard:
    """Each method's mean QLIKE loss, forecasting from every past date with only what was known on it.

    QLIKE is r − ln r − 1, where r is the variance that followed over the variance forecast. All methods are
    scored on the same dates. GJR-GARCH is left out when it would leave too few.
    """
    check_count(horizon, "horizon")
    frequency = stated_or_daily(periods_per_year)
    values = known_values(returns)
    short_window = max(round(frequency / 4), 12)
    warm_up, fewest = max(round(frequency), _FEWEST_TO_WEIGHT), max(2 * horizon, _FEWEST_SCORED)
    if len(values) < (needed := warm_up + fewest + horizon - 1):
        raise Unanswerable(f"Scoring forecasts this far ahead takes at least {needed:,} returns, not {len(values):,}.")

    baseline = f"Last {_span(short_window, periods_per_year)}"
    long_name = f"Last {_span(_long_window(frequency), periods_per_year)}" if frequency >= 252 else "Long-run σ"
    variances = pd.DataFrame(_simple_variances(values, frequency), columns=[_EWMA, long_name])
    variances.insert(0, _GARCH, _garch_variances(values, horizon, progress))
    variances[baseline] = rolling_sigma(values, short_window) ** 2
    realised = _realised_variances(values, horizon)

    # QLIKE is infinite when nothing moved, or nothing was expected to.
    usable = (variances.index >= warm_up - 1) & (realised > NOISE**2)
    scored = usable & (variances > NOISE**2).all(axis=1)
    if scored.sum() < fewest:
        variances = variances.drop(columns=_GARCH)
        scored = usable & (variances > NOISE**2).all(axis=1)
    if scored.sum() < fewest:
        raise Unanswerable("These returns move too seldom for forecasts of their σ to be scored.")
    variances.insert(0, _BLEND, variances.drop(columns=baseline).mean(axis=1))
    ratios = variances[scored].rdiv(realised[scored], axis=0)
    losses = (ratios - np.log(ratios) - 1).mean().rename("QLIKE")
    return Scorecard(losses, _BLEND, baseline, int(scored.sum()))


def _long_window(frequency: float) -> int:
    return max(round(frequency), _LONG_WINDOW)


def _span(periods: int, periods_per_year: float | None) -> str:
    return f"{periods} {_UNITS.get(round(periods_per_year or 0), 'periods')}"


def _simple_variances(values: Floats, frequency: float) -> Floats:
    """Two columns, as of each return: the EWMA variance, and that of the long window or as much of it as exists."""
    window = _long_window(frequency)
    long_sigma = rolling_sigma(values, window).fillna(pd.Series(values[:window]).expanding().std())
    variances: Floats = np.column_stack([ewma_sigma(values, frequency), long_sigma]) ** 2
    return variances


def _garch_variances(values: Floats, horizon: int, progress: Callable[[float], object] | None) -> Floats:
    variances = np.full(len(values), np.nan)
    for dates, model, next_variances in walk_forward(values):
        variances[dates] = model.mean_variances(next_variances, horizon)
        if progress:
            progress(dates.start / len(values))
    if progress:
        progress(1.0)
    return variances


def _realised_variances(values: Floats, horizon: int) -> pd.Series:
    """The variance of the `horizon` returns after each date. A single return is measured from the mean so far."""
    if horizon > 1:
        return rolling_sigma(values, horizon).shift(-horizon) ** 2
    series = pd.Series(values)
    return (series.shift(-1) - series.expanding().mean()) ** 2
