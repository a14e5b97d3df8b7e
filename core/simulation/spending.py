"""How much can be spent: in each future, and at a chosen confidence."""

import math
from collections.abc import Sequence

import numpy as np

from ..checks import Floats, check_level, check_number
from .draws import Draws
from .timeline import CashFlow, schedule


def highest_spending(
    draws: Draws,
    start_value: float,
    flows: Sequence[CashFlow] = (),
    *,
    start: int = 0,
    inflation: float = 0.0,
    leave: float = 0.0,
    todays_money: bool = True,
) -> Floats:
    """For each path, the most that can be drawn each year from `start` on, in today's money, beside `flows`.

    `leave` must remain at the end; `todays_money` says which money it is in.
    NaN where the plan fails even with no spending.

    There is no search. Until it runs out, a path's value is what it would be without the spending, less the
    spending times what 1 a year has cost so far. So each date caps the spending, and the lowest cap is the answer.
    """
    check_number(start_value, "start_value", 0)
    check_number(leave, "leave", 0)
    years, paths = draws.held.shape
    payments, prices = schedule(flows, years), draws.price_levels(inflation)
    drawn = schedule([CashFlow(1.0, start, name="Spending")], years)
    value, cost, most = np.full(paths, float(start_value)), np.zeros(paths), np.full(paths, np.inf)

    def cap(spare: Floats) -> None:
        before_spending = np.where(spare < 0, -np.inf, np.inf)
        np.minimum(most, np.divide(spare, cost, out=before_spending, where=cost > 0), out=most)

    for year, (held, paid) in enumerate(zip(draws.held, draws.paid, strict=True)):
        regular, once = payments.due(year, prices[year])
        if payments.once[year].any():
            value += once
            cap(value)
        value = value * held + regular * paid
        cost = cost * held + drawn.due(year, prices[year])[0] * paid
        cap(value)
        if year >= start:
            most[(paid == 0) & (most > 0)] = 0.0  # a total loss leaves nothing to draw on
    cap(value - leave * (prices[-1] if todays_money else 1.0))
    return np.where(most < 0, np.nan, most)


def at_confidence(highest: Floats, confidence: float) -> float:
    """The most that lasts in at least this share of the paths. NaN if even no spending fails too often."""
    check_level(confidence)
    may_fail = math.floor(round((1 - confidence) * len(highest), 6))
    amount = np.sort(np.nan_to_num(highest, nan=-1.0))[min(may_fail, len(highest) - 1)]
    return float(amount) if amount >= 0 else math.nan
