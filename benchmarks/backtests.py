"""Backtests against bt: the same values, and the time that they take."""

from collections.abc import Iterator
from functools import partial

import bt
import numpy as np
import pandas as pd

import core
import sigmalab
from data import History
from tests.samples import market

from .timing import Row, race

RETURNS = market(14, 6300)
WEIGHTS = dict.fromkeys(RETURNS, 1 / 14)
BAND, START, MONTHLY = 0.02, 1e6, 5000.0


class OutsideTheBand(bt.Algo):
    """bt's own test is of relative gaps."""

    def __call__(self, target: bt.Strategy) -> bool:
        held = target.children
        return not held or any(abs(held[name].weight - weight) > BAND for name, weight in WEIGHTS.items())


def in_bt(returns: pd.DataFrame, *algos: bt.Algo) -> pd.Series:
    prices = (1 + returns).cumprod()
    prices.loc[returns.index[0] - pd.Timedelta(days=1)] = 1.0
    run = bt.Backtest(
        bt.Strategy("mix", list(algos)), prices.sort_index(), initial_capital=START, integer_positions=False
    )
    run.run()
    return run.strategy.values.loc[returns.index]


def bands_in_bt() -> pd.Series:
    return in_bt(RETURNS, OutsideTheBand(), bt.algos.WeighSpecified(**WEIGHTS), bt.algos.Rebalance())


def saving_in_bt(returns: pd.DataFrame) -> float:
    """A month's payment is made at the close before its first day."""
    month_ends = bt.algos.RunMonthly(run_on_end_of_period=True)
    algos = (
        month_ends,
        bt.algos.CapitalFlow(MONTHLY),
        bt.algos.SelectAll(),
        bt.algos.WeighEqually(),
        bt.algos.Rebalance(),
    )
    return float(in_bt(returns, *algos).iloc[-1])


def rows() -> Iterator[Row]:
    ours = partial(core.portfolio_returns, RETURNS, WEIGHTS, "bands", band=BAND)
    assert np.allclose(START * (1 + ours()).cumprod(), bands_in_bt(), rtol=1e-9)
    one = RETURNS.iloc[:, :1]
    analysis = sigmalab.analyse(History(one, 252, "returns"), {"Mix": {one.columns[0]: 1}}, value=START)
    assert np.isclose(analysis.backtest(cash_flow=12 * MONTHLY).at["Mix", "end_value"], saving_in_bt(one), rtol=1e-9)
    yield Row("Rebalancing by bands, 14 holdings × 25 daily years", "bt", *race(ours, bands_in_bt, turns=3), 0.02)
