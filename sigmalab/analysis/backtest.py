"""What would it have been like to hold each mix? With `real`, every figure is after inflation.

`among` is as in `basis.record`. What sets the mixes side by side takes `basis.compared` for it.
"""

import math

import numpy as np
import pandas as pd

from core import calendars
from core.portfolio import backtest
from core.statistics import drawdown, growth

from . import basis, beta, figures, record, saving
from .basis import Basis, Names, market
from .lab import Lab, remembered

ROLLING_YEARS = (1, 5, 10)
_FEWEST_MONTHS = 12


@remembered
def returns(lab: Lab, mix: str, real: bool, among: Names) -> pd.Series:
    lived = record.lived(lab, mix, among)
    return (1 + lived) / (1 + market.inflation(lab, record.of(lab, mix, among))[lived.index]) - 1 if real else lived


def grown(lab: Lab, mix: str, real: bool, among: Names) -> pd.Series:
    """What the starting sum, and any monthly payments, would have grown to."""
    if lab.study.saving.monthly:
        return saving.of(lab, mix, real, among).values
    value = saving.start_value(lab)
    return record.of(lab, mix, among).from_start(value * growth(returns(lab, mix, real, among)), value)


def values(lab: Lab, real: bool, assets: Names = ()) -> pd.DataFrame:
    """`grown` for each mix and these assets. One with other dates joins the first mix's line once both exist."""
    among, lines = basis.compared(lab), {}
    first = grown(lab, lab.study.first, real, among)
    for mix in (*record.mixes(lab), *assets):
        line = grown(lab, mix, real, among)
        if mix in (*record.unlike_first(lab, among), *assets):
            if lab.study.saving.monthly and not record.of(lab, mix, among).has_dates_of(
                record.of(lab, lab.study.first, among)
            ):
                continue  # it would have had other payments
            line = line.loc[line.index.asof(max(first.index[0], line.index[0])) : first.index[-1]]
            if len(line) and line.iloc[0]:
                line = line * first.asof(max(first.index[0], line.index[0])) / line.iloc[0]
        lines[mix] = line
    return pd.DataFrame(lines).dropna(axis=1, how="all")


def drawdowns(lab: Lab, real: bool, assets: Names = ()) -> pd.DataFrame:
    among, names = basis.compared(lab), values(lab, real, assets)
    first, last = record.of(lab, lab.study.first, among).span
    return pd.DataFrame({name: drawdown(returns(lab, name, real, among).loc[first:last]) for name in names})


def _years(dates: pd.Index, periods: int) -> pd.Index:
    years = dates.year if isinstance(dates, pd.DatetimeIndex) else (dates - 1) // periods + 1
    return pd.Index(years, dtype=int, name="Year")


@remembered
def calendar_years(lab: Lab, mix: str, real: bool) -> pd.Series:
    """The first and the last may be partial."""
    lived = returns(lab, mix, real, ())
    return (1 + lived).groupby(_years(lived.index, record.of(lab, mix).periods_per_year)).prod() - 1


def partial_years(behind: Basis) -> tuple[bool, bool]:
    """Whether the first year starts late, and whether the last is unfinished."""
    (first, last), periods = behind.span, behind.periods_per_year
    if not calendars.is_dated(behind.returns):
        return bool((first - 1) % periods), bool(last % periods)
    slack = calendars.LONGEST_HOLIDAY - 1 + (periods < 252)  # markets close for some days around the new year
    return bool(slack < first.day_of_year < 365 - slack), bool(last.day_of_year < 365 - slack)


def calendar_table(lab: Lab, real: bool) -> pd.DataFrame:
    """A column per mix over the first mix's years. A year of which a mix covers another part is blank."""
    first, columns = record.of(lab, lab.study.first), {}
    for mix in record.mixes(lab):
        years, behind = calendar_years(lab, mix, real), record.of(lab, mix)
        for end in (0, -1):
            if not behind.shares_end(first, end):
                parts = [one for one in (behind, first) if partial_years(one)[end]]
                years = years.drop([_years(one.dates, one.periods_per_year)[end] for one in parts], errors="ignore")
        columns[mix] = years
    return pd.DataFrame(columns, columns[lab.study.first].index)


@remembered
def falls(lab: Lab, mix: str, real: bool) -> pd.DataFrame:
    """A row per `backtest.Fall`, with `lost` in money, and `first` and `trough` as labels."""
    series = returns(lab, mix, real, ())
    table = pd.DataFrame(backtest.falls(series), columns=backtest.Fall._fields)
    labels = {column: series.index[table[column].to_numpy(int)] for column in ("first", "trough")}
    return table.assign(lost=table["lost"] * saving.start_value(lab), **labels)


@remembered
def rolling(lab: Lab, real: bool) -> dict[int, pd.DataFrame]:
    """For each length that the history allows: a row per mix, with its lowest, middle and highest growth a year."""
    tables, among = {}, basis.compared(lab)
    for years in ROLLING_YEARS:
        runs = {
            mix: backtest.rolling_growth(returns(lab, mix, real, among), record.of(lab, mix, among).rows_a_year, years)
            for mix in record.mixes(lab)
        }
        if len(runs[lab.study.first]):
            tables[years] = pd.DataFrame(runs).agg(["min", "median", "max"]).T
    return tables


@remembered
def relative(lab: Lab, mix: str, real: bool) -> dict[str, float]:
    """Against the benchmark, on the dates that both have; NaN without them. Days are compounded to months first."""
    pair = (mix, record.benchmark(lab) or mix)
    among = () if record.of(lab, mix).is_like(record.of(lab, pair[1])) else pair
    behind, other = (record.of(lab, name, among) for name in pair)
    if not (record.benchmark(lab) and behind.is_like(other)):
        return backtest.against([math.nan], [math.nan], 1)
    lived, periods = pd.concat([returns(lab, name, real, among) for name in pair], axis=1, sort=True), behind.pace
    if behind.periods_per_year > 12 and lab.study.is_dated:
        months = (1 + lived).groupby(lived.index.to_period("M")).prod(min_count=1) - 1
        lived, periods = (months, 12) if len(months) >= _FEWEST_MONTHS else (lived, periods)
    return backtest.against(lived.iloc[:, 0], lived.iloc[:, 1], periods)


def growth_a_year(lab: Lab, mix: str, real: bool, among: Names) -> float:
    """It has the same years behind it, before inflation and after."""
    behind, nominal = record.of(lab, mix, among), figures.measured_among(lab, among).at[mix, "cagr"]
    prices = np.exp(np.log1p(market.inflation(lab, behind)).mean() * behind.pace) if real else 1.0
    return float((1 + nominal) / prices - 1)


@remembered
def outcome(lab: Lab, real: bool) -> pd.DataFrame:
    """A row per mix: cagr, max_drawdown, `against_markets`, and its end if it has the first's dates."""
    among, rows = basis.compared(lab), {}
    for mix in basis.with_records(lab):
        has_dates = record.of(lab, mix, among).has_dates_of(record.of(lab, lab.study.first, among))
        rows[mix] = against_markets(lab, mix, real) | {
            "end": grown(lab, mix, real, among).iloc[-1] if has_dates else math.nan,
            "cagr": growth_a_year(lab, mix, real, among),
            "max_drawdown": drawdown(returns(lab, mix, real, among)).min(),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


@remembered
def beta_to_stocks(lab: Lab, mix: str) -> float:
    return beta.of_mix(lab, mix)["beta"].item() if market.has_calendar(lab) else math.nan


def against_markets(lab: Lab, mix: str, real: bool) -> dict[str, float]:
    return relative(lab, mix, real) | {"beta_to_stocks": beta_to_stocks(lab, mix)}
