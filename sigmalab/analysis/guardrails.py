"""What if the spending could bend? Guardrails, in the futures and from the start years."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.checks import Floats
from core.simulation.draws import Draws
from core.simulation.guardrails import Needs, Rule, Steered, steer
from data import InputError

from . import projection, start_years, tax
from .lab import Lab, remembered
from .timeline import timeline

HARDEST_START = 1966
_FEWEST_YEARS = 2


@dataclass(frozen=True)
class Rails:
    """For the first check, a year after the spending starts. In today's money."""

    spending: float
    cut_at: float
    cut_to: float
    raise_at: float
    raise_to: float
    floor: float


@remembered
def _terms(lab: Lab, mix: str) -> tuple[Rule, Needs]:
    """What can be afforded is measured so that today it is the plan's one figure for what can be spent."""
    plan, times = lab.study.projection, timeline(lab)
    if times.years - times.retire_in < _FEWEST_YEARS:
        raise InputError("Guardrails need at least two years of spending. End the plan later.")
    if plan.cash_flow > 0 and not times.retire_in:
        raise InputError("This plan only saves. Give it a retirement, from which on it spends.")
    sure = projection.spending(lab, mix)
    if not sure >= 1:
        raise InputError(f"No spending is sure enough with {mix}, so guardrails have nothing to steer by.")
    spending, rails = plan.spending or max(-plan.cash_flow, 0.0) or projection.affordable_amount(sure), plan.guardrails
    rule = Rule(spending, rails.floor * spending, 1 - rails.gap, 1 + rails.gap, rails.step)
    leave = (plan.goal, 0.0) if plan.todays_money else (0.0, plan.goal)
    value, inflation = tax.start_value(lab, mix), projection.average_inflation(lab)
    return rule, Needs.affording(sure, value, times.besides_spending, times.years, times.retire_in, inflation, leave)


def rails(lab: Lab, mix: str) -> Rails:
    rule, needs = _terms(lab, mix)
    year = needs.start + 1
    prices = (1 + needs.inflation) ** year
    cut_at, raise_at = (
        needs.value(year, share * rule.spending, prices).item() for share in (rule.cut_below, rule.raise_above)
    )
    cut_to = max(rule.spending * (1 - rule.step), rule.floor)
    return Rails(rule.spending, cut_at, cut_to, raise_at, rule.spending * (1 + rule.step), rule.floor)


def _steered(lab: Lab, mix: str, draws: Draws) -> Steered:
    flows, inflation = timeline(lab).besides_spending, lab.study.projection.inflation
    return steer(draws, tax.start_value(lab, mix), flows, *_terms(lab, mix), inflation)


def _paid(run: Steered, start: int) -> Floats:
    """A year in which the money is gone counts as one with no spending."""
    return np.where(run.values[start + 1 :] > 0, run.spending[start:], 0.0)


@dataclass(frozen=True)
class Bending:
    lasts: float
    lasts_unbent: float  # with the same spending, never changed
    deepest: Floats  # by path: the largest cut, as a share of the first year's spending
    years_below: Floats
    percentiles: pd.DataFrame  # of the spending, by year


def _bending(lab: Lab, mix: str, draws: Draws) -> tuple[Bending, Floats]:
    (rule, needs), run = _terms(lab, mix), _steered(lab, mix, draws)
    still = Rule(rule.spending, rule.floor, 0.0, math.inf, rule.step)
    flows, inflation = timeline(lab).besides_spending, lab.study.projection.inflation
    unbent = steer(draws, tax.start_value(lab, mix), flows, still, needs, inflation)
    paid = _paid(run, needs.start)
    years = pd.RangeIndex(needs.start, needs.start + len(paid))
    return Bending(
        1 - run.ran_out[-1].mean(),
        1 - unbent.ran_out[-1].mean(),
        1 - paid.min(axis=0) / rule.spending,
        (paid < rule.spending * (1 - 1e-9)).sum(axis=0),
        pd.DataFrame(np.percentile(paid, [5, 50], axis=1).T, years, [5, 50]),
    ), paid


@remembered
def in_futures(lab: Lab, mix: str) -> Bending:
    return _bending(lab, mix, projection.draws_of(lab, mix))[0]


@remembered
def in_the_past(lab: Lab, mix: str) -> tuple[int, pd.Series]:
    """The spending by year from a start of it in 1966 or, if the plan is too long for that, from the worst start."""
    years, draws = start_years.past(lab, mix)
    bending, paid = _bending(lab, mix, draws)
    starts = years + timeline(lab).retire_in
    at = starts.get_loc(HARDEST_START) if HARDEST_START in starts else int(paid.sum(axis=0).argmin())
    return int(starts[at]), pd.Series(paid[:, at], bending.percentiles.index)
