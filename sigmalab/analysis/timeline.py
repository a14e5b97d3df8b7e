"""What is paid in and out, and when? The plan's ages or years as cash flows counted from now."""

from dataclasses import dataclass

from core import CashFlow
from core.simulation.return_models import LONGEST_PLAN
from core.simulation.timeline import check_flows
from data import InputError

from ..study.plan import Projection, Sum
from .lab import Lab, remembered


@dataclass(frozen=True)
class Timeline:
    years: int
    retire_in: int
    flows: tuple[CashFlow, ...]
    besides_spending: tuple[CashFlow, ...]  # what stays when the spending is solved for

    @property
    def draws(self) -> bool:
        return any(flow.amount < 0 for flow in self.flows)


@remembered
def years(lab: Lab) -> int:
    plan = lab.study.projection
    if plan.age is None:
        return plan.years
    span = plan.until_age - plan.age
    if span < 1:
        raise InputError(f"The plan ends at age {plan.until_age}, but the age now is {plan.age}. End it later.")
    if span > LONGEST_PLAN:
        latest = plan.age + LONGEST_PLAN
        raise InputError(f"A plan can run for up to {LONGEST_PLAN} years. End it at age {latest} or earlier.")
    return span


@remembered
def timeline(lab: Lab) -> Timeline:
    plan, length = lab.study.projection, years(lab)
    retire_in = plan.retire_in if plan.age is None else max(plan.retire_at - plan.age, 0)
    if plan.spending and plan.cash_flow and not retire_in:
        raise InputError(
            f"The spending starts now, which leaves no years for the money paid {'in' if plan.cash_flow > 0 else 'out'}"
            " before it. Give an age or a later retirement, or set one of the two amounts to 0."
        )
    # A withdrawal goes on into retirement until other spending takes its place. Saving stops there.
    stops = bool(retire_in and (plan.cash_flow > 0 or plan.spending))
    before = CashFlow(plan.cash_flow, 0, retire_in or None)
    sums = [_flow(plan, one) for one in plan.sums if one.amount]
    flows = [before if stops else CashFlow(plan.cash_flow), CashFlow(-plan.spending, retire_in, name="The spending")]
    flows = [flow for flow in (*flows, *sums) if flow.amount]
    check_flows(flows, length, plan.age)
    return Timeline(length, retire_in, tuple(flows), (before, *sums) if retire_in else tuple(sums))


def _flow(plan: Projection, one: Sum) -> CashFlow:
    now = plan.age or 0
    start, end = one.start - now, None if one.end is None else one.end - now
    if not one.once and plan.age is not None and (end is None or end > 0):
        start = max(start, 0)  # such as a pension that is being paid already
    return CashFlow(one.amount, start, end, one.once, one.indexed, one.name.strip() or "A sum")
