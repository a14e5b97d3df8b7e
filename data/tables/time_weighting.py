"""An account's growth with its deposits and withdrawals taken out: the time-weighted return."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from core.checks import Array

_NEARLY_ALL = 0.9  # of the balance; so large a withdrawal takes that period's gain with it
_CLEARLY_BETTER = 0.25  # of the squared moves that the usual reading leaves


class Reading(NamedTuple):
    """One way in which a column of flows may be meant."""

    description: str
    growth: Callable[[Array, Array], Array]  # from balances and flows, to 1 + each period's return


def _at_start(balances: Array, flows: Array) -> Array:
    before, after, paid_in = balances[:-1], balances[1:], flows[1:]
    emptied = (paid_in < 0) & ((-paid_in > _NEARLY_ALL * before) | (after == 0))
    growth: Array = np.where(emptied, (after - paid_in) / before, after / (before + paid_in))
    return growth


def _after_valuing(balances: Array, flows: Array) -> Array:
    return _at_start(balances, np.roll(flows, 1))


def _signs_turned(balances: Array, flows: Array) -> Array:
    return _at_start(balances, -flows)


def _running_total(balances: Array, totals: Array) -> Array:
    return _at_start(balances, np.diff(totals, prepend=0))


def _without_flows(balances: Array, flows: Array) -> Array:
    return _at_start(balances, np.zeros_like(flows))


AT_START = Reading("Each counts from the start of the period that ends on its row.", _at_start)
RUNNING_TOTAL = Reading("They were read as a running total, which fits the values.", _running_total)
UNRELATED = Reading("", _without_flows)
_OTHERS = (
    RUNNING_TOTAL,
    Reading("Their signs were turned round, as only that fits the values.", _signs_turned),
    Reading("Each was counted in the next row's value, as only that fits.", _after_valuing),
)


def best_reading(balances: Array, flows: Array, usual: Reading) -> Reading:
    """The usual reading, unless it leaves jumps that another plainly explains."""
    misfits = {reading: _misfit(reading.growth(balances, flows)) for reading in (UNRELATED, AT_START, *_OTHERS)}
    best = min(misfits, key=misfits.__getitem__)
    return best if misfits[best] < _CLEARLY_BETTER * misfits[usual] else usual


def _misfit(growth: Array) -> float:
    growth = growth[~np.isnan(growth)]  # an empty account
    return float(np.square(np.log(growth)).sum()) if (growth > 0).all() else np.inf


def unit_prices(balances: Array, flows: Array, reading: Reading) -> Array:
    """What one unit of the account was worth, from 100. NaN while the account is empty."""
    growth = reading.growth(balances, flows)
    is_opening = (balances[:-1] == 0) & ((growth == 1) | np.isinf(growth))  # nothing was earned yet
    is_invested = ~np.isnan(growth) & ~is_opening
    prices = 100 * np.cumprod([1, *np.where(is_invested, growth, 1)])
    is_priced = np.append(False, is_invested)
    is_priced[is_invested.argmax()] = True
    return np.where(is_priced, prices, np.nan)
