"""What would it have been like to hold each mix? With `real`, every figure is after inflation."""

import math

import numpy as np
import pandas as pd

from core.portfolio import backtest
from core.statistics import drawdown, growth

from . import figures, record, window
from .lab import Lab, remembered

ROLLING_YEARS = (1, 5, 10)
_FEWEST_MONTHS = 12
_YEAR_END_DAYS = 6  # markets close for the year some days before it ends


@remembered
def returns(lab: Lab, real: bool) -> pd.DataFrame:
    lived = record.histories(lab)
    return (1 + lived).div(1 + record.inflation(lab), axis=0) - 1 if real else lived


def values(lab: Lab, real: bool) -> pd.DataFrame:
    """What the portfolio value would have grown to."""
    grown = returns(lab, real).apply(growth, start_value=lab.study.value)
    return window.from_start(lab, grown, lab.study.value)


def drawdowns(lab: Lab, real: bool) -> pd.DataFrame:
    return returns(lab, real).apply(drawdown)


def _years(lab: Lab) -> pd.Index:
    index = record.histories(lab).index
    years = index.year if isinstance(index, pd.DatetimeIndex) else (index - 1) // lab.study.frequency + 1
    return pd.Index(years, dtype=int, name="Year")


@remembered
def calendar_years(lab: Lab, real: bool) -> pd.DataFrame:
    """A row per year and a column per mix. The first and the last year may be partial."""
    return backtest.compounded(returns(lab, real), _years(lab))


def partial_years(lab: Lab) -> tuple[bool, bool]:
    """Whether the first year starts late, and whether the last is unfinished."""
    index, periods = record.histories(lab).index, lab.study.frequency
    if not isinstance(index, pd.DatetimeIndex) or periods <= 12:
        counts = _years(lab).value_counts(sort=False)
        if not isinstance(index, pd.DatetimeIndex):
            return bool((index[0] - 1) % periods), bool(index[-1] % periods)
        step = 12 / periods
        return bool(index[0].month > step), bool(index[-1].month <= 12 - step and counts.iloc[-1] < periods)
    slack = _YEAR_END_DAYS + (periods < 252)
    return bool(index[0].day_of_year > slack), bool(index[-1].day_of_year < 365 - slack)


@remembered
def falls(lab: Lab, mix: str, real: bool) -> pd.DataFrame:
    """core.backtest.falls with `lost` in money, rows as labels, and `recovery` in periods from the trough."""
    series = returns(lab, real)[mix].dropna()
    table = backtest.falls(series)
    return table.assign(
        lost=table["lost"] * lab.study.value,
        recovery=(table["regained"] - table["trough"]).where(table["regained"] >= 0),
        **{column: [series.index[row] for row in table[column]] for column in ("first", "trough")},
    ).drop(columns="regained")


@remembered
def rolling(lab: Lab, real: bool) -> dict[int, pd.DataFrame]:
    """For each length that the history allows: a row per mix, with its lowest, middle and highest growth a year."""
    found, pace = {}, round(record.pace(lab))
    for years in ROLLING_YEARS:
        runs = {mix: backtest.rolling_growth(one, pace, years) for mix, one in returns(lab, real).items()}
        if all(map(len, runs.values())):
            found[years] = pd.DataFrame(runs).agg(["min", "median", "max"]).T
    return found


@remembered
def relative(lab: Lab, real: bool) -> pd.DataFrame:
    """A row per mix, against the benchmark; NaN without one. Daily returns are compounded to months first."""
    lived, periods = returns(lab, real), record.pace(lab)
    if lab.study.frequency > 12 and isinstance(lived.index, pd.DatetimeIndex):
        months = backtest.compounded(lived, lived.index.to_period("M"))
        lived, periods = (months, 12) if len(months) >= _FEWEST_MONTHS else (lived, periods)
    benchmark = lived.get(lab.study.benchmark, pd.Series(math.nan, lived.index))
    return pd.DataFrame({mix: backtest.against(one, benchmark, periods) for mix, one in lived.items()}).T


@remembered
def outcome(lab: Lab, real: bool) -> pd.DataFrame:
    """A row per mix: its ending value, cagr and max_drawdown, and the figures of `relative`."""
    ends, nominal = values(lab, real).ffill().iloc[-1], figures.of_mixes(lab)["cagr"]
    # Growth a year has the same years behind it, before inflation and after.
    prices = np.exp(np.log1p(record.inflation(lab)).mean() * record.pace(lab)) if real else 1.0
    table = pd.DataFrame({"end": ends, "cagr": (1 + nominal) / prices - 1, "max_drawdown": drawdowns(lab, real).min()})
    return table.join(relative(lab, real))
