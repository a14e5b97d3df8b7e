"""What has happened since the last report, and how far is the portfolio from its target?"""

import math
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from ..study import issuing
from ..study.report import Issued
from . import outlook, record, trades
from .basis import lately
from .lab import Lab, remembered

_MOST_UNKNOWN = 0.25  # of the money: with more, no return is stated
_LEAST_FLOW = 0.0005  # of the value: less is rounding, or a price of another hour


@dataclass(frozen=True)
class Review:
    then: Issued
    until: date  # the last day with prices
    gains: pd.Series  # in money, by holding, had nothing been traded. NaN where there are no prices
    benchmark: float  # its return; NaN if that is not known
    paid_in: float  # what prices do not explain. Negative is money out; NaN if holdings were left out since
    uncounted: float  # of the gain: it is not in the value until a statement shows it

    @property
    def change(self) -> float:
        """The return of the money that has prices."""
        amounts = pd.Series(dict(self.then.amounts))
        known = amounts[self.gains.notna()]
        is_enough = known.sum() > 0 and known.abs().sum() >= (1 - _MOST_UNKNOWN) * amounts.abs().sum()
        return float(self.gains.sum() / known.sum()) if is_enough else math.nan

    @property
    def stated_range(self) -> tuple[float, float] | None:
        """The report's range for a year, whose middle grows with time and whose width with its square root."""
        if self.then.year_low is None or self.then.year_high is None:
            return None
        low, high = (math.log1p(max(end, outlook.TOTAL_LOSS)) for end in (self.then.year_low, self.then.year_high))
        years = (self.until - self.then.valued).days / 365.25
        middle, reach = (low + high) / 2 * years, (high - low) / 2 * math.sqrt(years)
        return math.expm1(middle - reach), math.expm1(middle + reach)


def of_report(lab: Lab, today: date) -> Issued | None:
    """The record that a report made now leaves."""
    low, high = outlook.of_mixes(lab).loc[lab.study.first, ["year_low", "year_high"]]
    year = (max(low, -1.0), max(high, -1.0)) if math.isfinite(low + high) else None
    now, past = issuing.as_it_stands(lab.study, today, year), since(lab)
    if now and past and now.statement == past.then.statement != 0:
        return replace(now, uncounted=past.then.uncounted + past.uncounted)
    return now


@remembered
def since(lab: Lab) -> Review | None:
    study = lab.study
    then, now, last = issuing.to_review(study), issuing.as_it_stands(study, None), study.extent[1]
    if not (then and now and isinstance(last, date)):
        return None
    until = min(now.valued, last)
    if until <= then.valued:
        return None
    changes = {symbol: lately.change(lab, series, then.valued, until) for symbol, series in then.series.items()}
    gains = pd.Series({symbol: amount * changes.get(symbol, math.nan) for symbol, amount in then.amounts.items()})
    is_whole = not any(study.holding(symbol).left_out for symbol in then.amounts)
    paid_in, uncounted = _flows(then, now, gains.sum()) if is_whole else (math.nan, 0.0)
    paid_in = 0.0 if abs(paid_in) < _LEAST_FLOW * then.value else paid_in
    return Review(then, until, gains, _of_benchmark(lab, then.valued, until), paid_in, uncounted)


def _flows(then: Issued, now: Issued, gain: float) -> tuple[float, float]:
    """The money paid in, and the part of the gain that the value does not show."""
    change = now.value - then.value
    if not (now.statement and then.statement):  # a typed value follows no prices, so only a new one says anything
        return (change - gain if abs(change) >= 1 else 0.0), 0.0
    if now.statement != then.statement:
        return change - gain - then.uncounted, 0.0
    repriced = now.repriced - then.repriced
    return change - repriced, gain - repriced


def _of_benchmark(lab: Lab, first: date, last: date) -> float:
    if (name := record.benchmark(lab)) is None:
        return math.nan
    return sum(weight * lately.change(lab, series, first, last) for series, weight in record.shares(lab)[name].items())


@remembered
def target(lab: Lab) -> pd.Series | None:
    """By holding: the proposal, or else what was held at the report under review, or at the last one."""
    if proposal := record.proposal(lab):
        return trades.targets(lab, proposal)
    then = issuing.to_review(lab.study) or next(reversed(lab.study.issued), None)
    if then is None:
        return None
    uncounted = [*trades.untraded(lab), *(one.symbol for one in lab.study.holdings if one.left_out)]
    amounts = pd.Series(dict(then.amounts)).drop(uncounted, errors="ignore")
    return amounts / amounts.sum() if amounts.sum() > 0 else None


def follows_prices(lab: Lab) -> bool:
    return bool(lab.study.statement and lab.study.statement.value)


def _held_now(lab: Lab) -> pd.Series:
    """Typed weights that have not been retyped are taken to have drifted with their prices."""
    held, past = trades.held(lab, lab.study.first), since(lab)
    if past is None or follows_prices(lab):
        return held
    then = pd.Series(dict(past.then.amounts)).reindex(held.index)
    drifted = then + past.gains.reindex(held.index).fillna(0.0)
    return drifted / drifted.sum() if np.allclose(then / then.sum(), held) else held


@remembered
def gaps(lab: Lab) -> pd.DataFrame:
    """A row per holding, the furthest from its target first: now, target, and the trade in money that closes it."""
    table = pd.DataFrame({"now": _held_now(lab), "target": target(lab)}).fillna(0.0)
    table["trade"] = (table["target"] - table["now"]) * lab.study.value
    return table.sort_values("trade", key=abs, ascending=False)


def drift(lab: Lab) -> float:
    """The share of the money that would have to move. NaN with no target."""
    return math.nan if target(lab) is None else float(gaps(lab)["trade"].abs().sum() / 2 / lab.study.value)
