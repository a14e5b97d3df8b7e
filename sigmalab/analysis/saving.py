"""What would money paid in or taken out each month have become? With `real`, in the money of the first date."""

import math
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

import core
from core.checks import Floats
from core.portfolio import saving
from core.portfolio.rebalancing import REBALANCINGS, spells_of
from core.portfolio.saving import MONTHS, Months
from core.statistics import annual_sigma, drawdown, growth
from data import InputError

from ..study.model import Study
from . import record
from .basis import Names, market, weights
from .lab import Lab, remembered

_LONGEST_RUN = 10  # years, from every start


@dataclass(frozen=True)
class Saved:
    values: pd.Series  # on the record's dates, led by the start
    net: pd.Series  # all that had been paid in by then, less all that had come out
    paid_in: float  # with the starting sum
    taken_out: float
    money_weighted: float
    ran_out: date | int | None


def since(study: Study) -> Study:
    """On the backtest's own dates."""
    if study.saving.since is None or not study.is_dated:
        return study
    start, (first, last) = date(study.saving.since, 1, 1), study.extent
    if start > (study.end or last):  # type: ignore[operator]
        raise InputError(f"The dates end before {start.year}. Type an earlier year, or none.")
    return replace(study, start=start) if start > (study.start or first) else study  # type: ignore[operator]


def start_value(lab: Lab) -> float:
    typed = lab.study.saving.start_value
    return lab.study.value if typed is None else typed


def _months(lab: Lab, name: str, among: Names, returns: pd.Series) -> Months:
    behind = record.of(lab, name, among)
    return Months.of(returns, behind.periods_per_year, behind.pace)


def _price_rises(lab: Lab, name: str, among: Names) -> pd.Series:
    return market.inflation(lab, record.of(lab, name, among))[record.lived(lab, name, among).index]


def _at_the_start(growth: Floats) -> Floats:
    return np.concatenate([np.ones((1, *growth.shape[1:])), growth[:-1].cumprod(axis=0)])


@remembered
def of(lab: Lab, name: str, real: bool, among: Names) -> Saved:
    """Payments join the holdings as they stand, so they change no weight."""
    lived, plan, start = record.lived(lab, name, among), lab.study.saving, start_value(lab)
    months = _months(lab, name, among, lived)
    levels = np.ones(len(months.growth))
    if real or plan.indexed:
        rises = _price_rises(lab, name, among)
        levels = _at_the_start(_months(lab, name, among, rises).growth)
    wanted = plan.monthly * (levels if plan.indexed else np.ones(len(levels)))
    if real:
        lived, wanted = (1 + lived) / (1 + rises) - 1, wanted / levels
        months = _months(lab, name, among, lived)
    ends, paid = saving.balances(months.growth, start, wanted)
    month = np.searchsorted(months.rows, np.arange(len(lived)), side="right") - 1
    values = pd.Series(ends[month], lived.index)
    if len(months.rows) < len(lived):  # within a month, the value follows its days
        values = (1 + lived).groupby(month).cumprod() * (np.append(start, ends[:-1]) + paid)[month]
    behind, short = record.of(lab, name, among), np.flatnonzero(paid > wanted)
    sums = np.concatenate([[start], paid, [-ends[-1]]])
    return Saved(
        behind.from_start(values, start),
        behind.from_start(pd.Series(start + paid.cumsum()[month], lived.index), start),
        start + paid.clip(min=0).sum(),
        -paid.clip(max=0).sum(),
        saving.money_weighted(sums, np.append(0.0, months.opens)),
        lived.index[months.rows[short[0]]] if len(short) else None,
    )


@remembered
def from_every_start(lab: Lab, mix: str, real: bool) -> tuple[int, pd.DataFrame]:
    """The years of each run, and by the row on which it starts: end, net and ran_out."""
    lived, plan = record.lived(lab, mix), lab.study.saving
    months, rises = _months(lab, mix, (), lived), _months(lab, mix, (), _price_rises(lab, mix, ()))
    years = min(len(months.growth) // MONTHS // 2, _LONGEST_RUN)
    if years < 1:
        raise InputError("Comparing start dates takes two years of history.")
    runs, prices = (saving.every_start(one.growth, years * MONTHS) for one in (months, rises))
    levels = _at_the_start(prices)
    wanted = plan.monthly * (levels if plan.indexed else np.ones(levels.shape))
    runs, wanted = (runs / prices, wanted / levels) if real else (runs, wanted)
    ends, paid = saving.balances(runs, start_value(lab), wanted)
    table = {"end": ends[-1], "net": start_value(lab) + paid.sum(axis=0), "ran_out": (paid > wanted).any(axis=0)}
    starts = pd.DataFrame(table, lived.index[months.rows[: runs.shape[1]]])
    return years, starts[~starts.index.duplicated()]


@remembered
def at_once_and_spread(lab: Lab, mix: str) -> pd.DataFrame:
    """The return after a year of each, from every month's start."""
    lived, behind = record.lived(lab, mix), record.of(lab, mix)
    cash = market.cash(lab, lived.index, behind.periods_per_year, behind.pace)
    both = saving.at_once_and_spread(*(_months(lab, mix, (), one).growth for one in (lived, cash)))
    return pd.DataFrame(dict(zip(("at once", "spread"), both, strict=True))) - 1


@remembered
def by_rule(lab: Lab, mix: str) -> pd.DataFrame:
    """A row per way to rebalance, after the fee: cagr, sigma, max_drawdown, and the times that it traded."""
    behind, held, study = record.of(lab, mix), weights.shares_of(lab, mix), lab.study

    def row(rule: str) -> dict[str, float]:
        terms = behind.periods_per_year, study.band
        lived = core.portfolio_returns(behind.returns, held, rule, periods_per_year=terms[0], band=terms[1])
        lived = (1 + lived) * (1 - study.fee_of(mix)) ** (1 / behind.pace) - 1
        spells = spells_of(behind.returns[held.index], held.to_numpy(), rule, *terms)[: len(lived)]
        return {
            "cagr": float(growth(lived).iloc[-1]) ** (behind.pace / len(lived)) - 1,
            "sigma": float(annual_sigma(lived.std(), behind.pace)) if len(lived) > 1 else math.nan,
            "max_drawdown": drawdown(lived).min(),
            "times": np.count_nonzero(np.diff(spells)) * (len(held) > 1),
        }

    return pd.DataFrame.from_dict({rule: row(rule) for rule in REBALANCINGS}, orient="index")
