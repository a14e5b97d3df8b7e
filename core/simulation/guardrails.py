"""Spending that is cut or raised with what the portfolio can afford.

A rule on the withdrawal rate would cut hard just before a pension starts. So each year the value is set against what
the rest of the plan needs, which is known without looking ahead: all its payments, discounted at one real rate.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..checks import Floats, Unanswerable
from .draws import Draws
from .futures import balances
from .timeline import CashFlow, Schedule, schedule

_RATES = (-0.3, 0.3)
_YEARS_IN_RESERVE = 3  # or the last years would be steered to end on nothing, and often run out


@dataclass(frozen=True)
class Needs:
    """Amounts are in today's money. `inflation` is what those that do not rise with prices are expected to lose."""

    payments: Schedule  # all but the spending
    start: int  # of the spending
    rate: float
    inflation: float
    leave: tuple[float, float] = (0.0, 0.0)  # at the end: in today's money, and at face value

    def value(self, year: int, spending: Floats | float, prices: Floats | float = 1.0) -> Floats:
        """What must be there at this year's start: the most that any run of years from it costs."""
        ahead = np.arange(len(self.payments.regular) - year + 1)
        discounts = np.column_stack([(1 + self.rate) ** -ahead, ((1 + self.rate) * (1 + self.inflation)) ** -ahead])
        brought = (self.payments.regular + self.payments.once)[year:] * discounts[:-1]
        # Money that comes in through a year cannot pay for a sum at its start.
        early = (self.payments.regular[year:] * discounts[:-1]).sum(axis=1) > 0
        spent = (discounts[:-1, 0] * (ahead[:-1] + year >= self.start)).cumsum()
        costs, incomes = spent, brought.cumsum(axis=0)
        costs = np.concatenate([costs, np.append(0.0, spent[:-1])[early], spent[-1:]])
        before = (incomes - self.payments.regular[year:] * discounts[:-1])[early]
        incomes = np.vstack([incomes, before, incomes[-1] - discounts[-1] * self.leave])
        lacking = np.multiply.outer(costs, np.atleast_1d(spending)) - incomes[:, :1]
        return np.asarray((lacking - np.multiply.outer(incomes[:, 1], 1 / np.atleast_1d(prices))).max(axis=0))

    @classmethod
    def affording(
        cls,
        spending: float,
        value: float,
        flows: Sequence[CashFlow],
        years: int,
        start: int,
        inflation: float,
        leave: tuple[float, float] = (0.0, 0.0),
    ) -> "Needs":
        """At the rate by which `value` affords just this spending today."""
        from scipy.optimize import brentq

        planned = schedule(flows, years)
        further = (0, _YEARS_IN_RESERVE), (0, 0)
        payments = Schedule(np.pad(planned.regular, further, "edge"), np.pad(planned.once, further))

        def spare(rate: float) -> float:
            return value - cls(payments, start, rate, inflation, leave).value(0, spending).item()

        # Saving makes a low rate look cheap again, so the search goes down from the top.
        rates = np.linspace(*_RATES[::-1], 25)
        lacking = [at for at, rate in enumerate(rates) if spare(rate) < 0]
        if not lacking or not lacking[0]:
            raise Unanswerable(
                "The portfolio pays for too little of this plan, or too much, for guardrails to steer by."
            )
        return cls(payments, start, brentq(spare, rates[lacking[0]], rates[lacking[0] - 1]), inflation, leave)


@dataclass(frozen=True)
class Rule:
    """From the second year of spending on, once a year. Amounts are a year's, in today's money."""

    spending: float
    floor: float
    cut_below: float  # the share of the spending that the value affords
    raise_above: float
    step: float

    def __post_init__(self) -> None:
        if not 0 <= self.floor <= self.spending:
            raise Unanswerable("The floor must lie between nothing and the spending.")
        if not 0 <= self.cut_below < 1 < self.raise_above:
            raise Unanswerable("The guardrails must lie on either side of the spending.")
        if not 0 < self.step < 1:
            raise Unanswerable("A step must be more than none of the spending, and less than all of it.")


@dataclass(frozen=True)
class Steered:
    """A row a year and a column a path, in today's money."""

    values: Floats  # from year 0
    spending: Floats  # as the rule set it, whether or not it could be paid
    ran_out: NDArray[np.bool_]  # from year 0: whether a payment has been missed yet


def steer(
    draws: Draws, start_value: float, flows: Sequence[CashFlow], rule: Rule, needs: Needs, inflation: float
) -> Steered:
    spent = np.zeros(draws.held.shape)

    def spend(year: int, values: Floats, prices: Floats) -> Floats:
        if year == needs.start:
            spent[year] = rule.spending
        elif year > needs.start:
            last, real = spent[year - 1], values / prices
            is_cut = rule.cut_below > 0 and real < needs.value(year, rule.cut_below * last, prices)
            is_raised = rule.raise_above < np.inf and real > needs.value(year, rule.raise_above * last, prices)
            spent[year] = np.maximum(last * np.where(is_cut, 1 - rule.step, 1 + rule.step * is_raised), rule.floor)
        return np.asarray(spent[year] * prices)

    values, ran_out = balances(draws, start_value, flows, inflation, spend)
    return Steered(values / draws.price_levels(inflation), spent, ran_out)
