"""Is it calm now, and what comes next? σ through time, its forecast, and the checks on both. All per year."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

import core
from core import forecast
from core.forecast.garch import garch_sigma
from core.forecast.value_at_risk import VarBacktest, backtest_value_at_risk
from core.statistics import annual_sigma, rolling
from core.stress.crises import Stretch, covered_crises
from data import InputError
from data.wording import period_name

from . import record, risk
from .basis import window
from .lab import Lab, remembered

# A quarter of days, half a year of weeks, or three years and more of slower data.
_USUAL_WINDOWS, _SLOWEST_WINDOW = {365: 91, 252: 63, 52: 26, 12: 36, 4: 12}, 10
_MOST_LINES = 6


def _yearly(lab: Lab, name: str, sigma: Any) -> Any:
    return annual_sigma(sigma, record.of(lab, name).pace)


def frequency(lab: Lab, name: str) -> int:
    return record.of(lab, name).periods_per_year


def comparable(lab: Lab, name: str, names: Sequence[str]) -> list[str]:
    """Those that are measured at its frequency, since a window counts periods."""
    periods = {mix: frequency(lab, mix) for mix in record.mixes(lab)}
    return [other for other in names if periods.get(other, lab.study.frequency) == frequency(lab, name)]


def windows(lab: Lab, name: str) -> list[int]:
    count = len(record.series(lab, name))
    if found := rolling.usual_windows(frequency(lab, name), count):
        return found
    raise InputError(f"A rolling figure needs at least 3 returns, and there are {count}. Widen the dates.")


def usual_window(lab: Lab, name: str) -> int:
    wanted = _USUAL_WINDOWS.get(frequency(lab, name), _SLOWEST_WINDOW)
    return min(windows(lab, name), key=lambda size: abs(size - wanted))


@remembered
def rolling_sigma(lab: Lab, name: str, size: int) -> pd.Series:
    return _yearly(lab, name, core.rolling_sigma(record.series(lab, name), size))


def rolling_sigmas(lab: Lab, names: Sequence[str], size: int) -> pd.DataFrame:
    """A column for each name that has enough returns."""
    sigmas = {name: found for name in names if (found := rolling_sigma(lab, name, size)).count()}
    return pd.DataFrame(sigmas).sort_index()


def estimated(lab: Lab, name: str, lines: list[str]) -> pd.DataFrame:
    """The dates on which a mix is partly estimated, for each of several lines that are drawn from it."""
    return pd.DataFrame(dict.fromkeys(lines, record.estimated(lab, [name])[name]))


def ranks(sigmas: pd.Series) -> tuple[float, float]:
    """The shares of the past than which the latest σ is calmer, and rougher."""
    rounded = sigmas.round(9)  # so that equal σs count as neither
    return rolling.calmer_than(rounded), rolling.calmer_than(-rounded)


def ewma(lab: Lab, name: str) -> pd.Series:
    return _yearly(lab, name, rolling.ewma_sigma(record.series(lab, name), frequency(lab, name)))


@remembered
def garch(lab: Lab, name: str) -> pd.Series:
    return _yearly(lab, name, garch_sigma(record.series(lab, name)))


def cone(lab: Lab, name: str) -> pd.DataFrame:
    return _yearly(lab, name, rolling.volatility_cone(record.series(lab, name), windows(lab, name)))


def correlation(lab: Lab, first: str, second: str, size: int, periods: int) -> pd.Series:
    """Of two assets' real returns, over `size` of these periods."""
    returns = window.returns_within(lab, window.chosen(lab), periods)
    shared = window.on_shared_dates(lab, returns[[first, second]], periods)
    line = rolling.rolling_correlation(shared[first], shared[second], size).dropna()
    if line.empty:
        raise InputError(f"These two need {_length(periods, size)} of shared returns in which both move.")
    return line


def risk_shares(lab: Lab, mix: str, size: int) -> pd.DataFrame:
    """The rolling shares of the holdings that carry the most risk."""
    shares = rolling.rolling_risk_shares(record.of(lab, mix).returns, record.shares(lab)[mix], size).dropna()
    if shares.empty:
        raise InputError(f"Shares of risk need {_length(frequency(lab, mix), size)} in which the {mix} mix moves.")
    return shares[risk.sources(lab, mix).table.index[:_MOST_LINES]]


def _length(periods: int, size: int) -> str:
    return f"{size:,} {period_name(periods)}s"


@remembered
def _crises(lab: Lab) -> list[Stretch]:
    return covered_crises(lab.study.history.returns.index, lab.study.history.periods_per_year)


def crisis_bands(lab: Lab, index: pd.Index) -> list[Stretch]:
    """The crises, cut to the dates that a chart shows."""
    return [
        replace(crisis, first=max(crisis.first, index[0]), last=min(crisis.last, index[-1]))
        for crisis in _crises(lab)
        if crisis.last > index[0] and crisis.first < index[-1] and not crisis.too_short
    ]


def horizons(lab: Lab, name: str) -> dict[str, int]:
    """Those of a month, a quarter and a year that hold at least one period."""
    periods = frequency(lab, name)
    return {period_name(part): round(periods / part) for part in (12, 4, 1) if periods >= part}


@remembered
def made_forecast(lab: Lab, name: str) -> forecast.Forecast:
    ahead = list(horizons(lab, name).values())
    return forecast.forecast(record.series(lab, name), ahead, periods_per_year=frequency(lab, name))


def forecast_sigmas(lab: Lab, name: str) -> dict[str, float]:
    sigmas = made_forecast(lab, name).sigmas
    return {label: _yearly(lab, name, sigmas[horizon]) for label, horizon in horizons(lab, name).items()}


@remembered
def scores(lab: Lab, name: str, horizon: int) -> forecast.Scorecard:
    returns, periods = record.series(lab, name), frequency(lab, name)
    return forecast.scorecard(returns, horizon, periods_per_year=periods, progress=lab.progress)


@remembered
def var_check(lab: Lab, name: str, level: float) -> VarBacktest:
    return backtest_value_at_risk(record.series(lab, name), level, periods_per_year=frequency(lab, name))
