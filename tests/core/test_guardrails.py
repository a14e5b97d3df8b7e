"""Guardrails against a plain loop, and against the plain plan."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from core import CashFlow
from core.checks import Unanswerable
from core.simulation.draws import draw_futures
from core.simulation.futures import balances
from core.simulation.guardrails import Needs, Rule, steer
from core.simulation.timeline import schedule
from tests.by_hand import MONTHLY, STOCKS

YEARS, START, RATE, RISE = 20, 3, 0.01, 0.02
DRAWS = draw_futures(MONTHLY[STOCKS], 12, years=YEARS, paths=60, pay_at_start=True)
FLOWS = [CashFlow(10.0, 0, START), CashFlow(30.0, 10), CashFlow(5.0, 8, indexed=False), CashFlow(-80.0, 10, once=True)]
NEEDS, RULE = Needs(schedule(FLOWS, YEARS), START, RATE, RISE, (50.0, 0.0)), Rule(60.0, 45.0, 0.85, 1.15, 0.1)


def regular(year, prices):
    return 10 * (year < START) + 30 * (year >= 10) + 5 * (year >= 8) / prices


def needed(now, spending, prices):
    """Working back from the end: what each year's start must hold."""
    need = 50.0
    for year in reversed(range(now, YEARS)):
        outlay = spending * (year >= START) - regular(year, prices * (1 + RISE) ** (year - now))
        need = 80 * (year == 10) + max(outlay + need / (1 + RATE), 0.0)
    return need


def test_a_plain_loop_agrees():
    found = steer(DRAWS, 600, FLOWS, RULE, NEEDS, RISE)
    for path in range(60):
        value, spending = 600.0, 60.0
        for year in range(YEARS):
            prices = (1 + RISE) ** year
            if year > START and value / prices < needed(year, 0.85 * spending, prices):
                spending = max(0.9 * spending, 45.0)
            elif year > START and value / prices > needed(year, 1.15 * spending, prices):
                spending *= 1.1
            paid = (regular(year, prices) - spending * (year >= START)) * prices
            value = max(
                max(value - 80 * prices * (year == 10), 0) * DRAWS.held[year, path] + paid * DRAWS.paid[year, path], 0
            )
            assert (found.spending[year, path], found.values[year + 1, path]) == approx(
                (spending * (year >= START), value / prices / (1 + RISE))
            )
    assert found.spending[START:].min() == 45 and found.spending.max() > 100


def test_guardrails_that_never_trigger_are_the_plain_plan():
    found = steer(DRAWS, 600, FLOWS, replace(RULE, cut_below=0.0, raise_above=math.inf), NEEDS, RISE)
    values, ran_out = balances(DRAWS, 600, [*FLOWS, CashFlow(-60.0, START)], RISE)
    assert found.values == approx(values / DRAWS.price_levels(RISE)) and np.array_equal(found.ran_out, ran_out)


@pytest.mark.parametrize("year", [4, 9, 15])
def test_no_rule_looks_ahead(year):
    crashed = np.where(np.arange(YEARS)[:, None] >= year, 0.5, 1.0)
    other = replace(DRAWS, held=DRAWS.held * crashed, paid=DRAWS.paid * crashed)
    usual, after = (steer(draws, 600, FLOWS, RULE, NEEDS, RISE).spending for draws in (DRAWS, other))
    assert np.array_equal(usual[: year + 1], after[: year + 1]) and (after[year + 1] < usual[year + 1]).any()


def test_the_rate_is_the_one_at_which_the_value_just_affords_the_spending():
    annuity = 40 * sum(1.03**-year for year in range(33))  # with three years in reserve
    assert Needs.affording(40, annuity, [], 30, 0, RISE).rate == approx(0.03)
    pension = 25 * sum(1.03**-year for year in range(10, 33))
    assert Needs.affording(40, annuity - pension, [CashFlow(25.0, 10)], 30, 0, RISE).rate == approx(0.03)


@pytest.mark.parametrize(
    ("change", "reason"), [({"floor": 61.0}, "floor"), ({"cut_below": 1.2}, "either side"), ({"step": 0.0}, "step")]
)
def test_a_rule_that_makes_no_sense_is_refused(change, reason):
    with pytest.raises(Unanswerable, match=reason):
        replace(RULE, **change)
