"""What would the trades cost in tax, and what would a part of them do?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.checks import Floats
from core.portfolio import tax_curve
from core.portfolio.trades import SMALLEST_TRADE, Lot, sales_for
from data import CASH, InputError

from . import basis, outlook, record, trades
from .basis import window
from .lab import Lab, remembered

STOPS = 21


@dataclass(frozen=True)
class Gains:
    realised: float  # net of losses, outside sheltered accounts
    unknown: list[str]  # sold outside them, with no cost on file or typed

    def tax(self, rate: float) -> float:
        return rate * max(self.realised, 0.0)


@dataclass(frozen=True)
class Point:
    weights: pd.Series  # by holding
    gains: Gains
    bad_year: float
    sold: pd.Series  # in money, by holding, the largest first


def _gains(sales: Sequence[tuple[Lot, float]]) -> Gains:
    long = [(lot, amount) for lot, amount in sales if lot.value > 0]
    realised = math.fsum(min(-amount, lot.value) * lot.taxed_share for lot, amount in long if not _is_unknown(lot))
    return Gains(realised, list(dict.fromkeys(lot.symbol for lot, _ in long if _is_unknown(lot))))


def _is_unknown(lot: Lot) -> bool:
    return math.isnan(lot.taxed_share)


@remembered
def gains(lab: Lab, mix: str) -> Gains:
    """Of the trades that lead to this mix."""
    return _gains(sales_for(trades.lots(lab), trades.targets(lab, mix)))


@remembered
def due(lab: Lab, mix: str) -> float | None:
    """On the gains that are known. None while they wait for a rate. Nobody trades to the benchmark."""
    rate = lab.study.costs.tax_rate
    if not is_traded_to(lab, mix) or gains(lab, mix).realised <= 0:
        return 0.0
    return None if rate is None else gains(lab, mix).tax(rate)


def is_traded_to(lab: Lab, mix: str) -> bool:
    return mix != lab.study.first and (mix != lab.study.benchmark or mix == lab.study.proposal)


@remembered
def start_value(lab: Lab, mix: str) -> float:
    """What a plan in this mix starts with. The tax on the way there is paid."""
    paid = due(lab, mix) if lab.study.costs.tax_rate else None
    return max(lab.study.value - (paid or 0.0), 0.0)


def aim(lab: Lab) -> str | None:
    """Where the money from a sale goes: toward the proposal, or with none toward the benchmark."""
    mix = trades.toward(lab) or record.benchmark(lab)
    return None if mix == lab.study.first else mix


@remembered
def curve(lab: Lab, mix: str) -> list[Point]:
    """The mildest bad year for each gain, by making any part of each sale that leads to this mix.

    What is sold buys the mix's purchases in proportion. A lot whose cost is unknown is not sold.
    """
    lots, wanted, now = trades.lots(lab), trades.targets(lab, mix), trades.held(lab, lab.study.first)
    if min(wanted.min(), *(lot.value for lot in lots)) < 0:
        raise InputError("Risk against tax is only worked out for mixes that neither borrow nor sell short.")
    total, symbols = sum(lot.value for lot in lots), now.index.union(wanted.index, sort=False)
    start = now.reindex(symbols, fill_value=0.0)
    bought = (wanted.reindex(symbols, fill_value=0.0) - start).clip(lower=0)
    sales = [(lot, -amount) for lot, amount in sales_for(lots, wanted) if not _is_unknown(lot)]
    if not sales:
        return []
    moves = np.array([(bought / bought.sum() - (symbols == lot.symbol)) * amount / total for lot, amount in sales])
    realised = np.array([amount * lot.taxed_share / total for lot, amount in sales])
    options, fee = tax_curve.Sales(start.to_numpy(), moves, realised), lab.study.fee_of(record.proposal(lab) or "")

    series = [lab.study.holding(symbol).series for symbol in symbols]
    every = pd.Series(1.0, list(dict.fromkeys(series)))
    behind = basis.outlook_of(lab, every)
    returns = outlook.parts_of(lab, behind, every)[series]
    values, pays_interest = returns.to_numpy(), returns.columns.isin(window.earning_bills(lab, every.index))

    def bad_years(weights: Floats) -> Floats:
        cases = [weights, weights * ~pays_interest] if pays_interest.any() else [weights]
        return outlook.bad_years_of(behind, np.stack(cases, axis=1) @ values.T, fee)

    year = behind.rows_a_year
    parts = tax_curve.mildest(options, values.mean(axis=0) * year, np.cov(values.T) * year, bad_years, STOPS)
    return [_point(lab, pd.Series(weights, symbols), total, fee) for weights in options.weights(parts)]


def _point(lab: Lab, weights: pd.Series, total: float, fee: float) -> Point:
    """With the figures that it would have as the proposal."""
    weights = weights[weights * total >= SMALLEST_TRADE]
    weights, held = weights / weights.sum(), weights.groupby(lambda symbol: lab.study.holding(symbol).series).sum()
    sales, held = sales_for(trades.lots(lab), weights), held / held.sum()
    sold = pd.Series([-amount for _, amount in sales], [lot.symbol for lot, _ in sales], float).groupby(level=0).sum()
    bad_year = outlook.bad_year_at(lab, basis.outlook_of(lab, held), held, fee)
    return Point(weights, _gains(sales), bad_year, sold.drop(CASH, errors="ignore").sort_values(ascending=False))
