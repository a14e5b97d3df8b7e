"""The plan's payments and dates, in ages if it has an age and otherwise in years."""

import pandas as pd

from core import CashFlow
from data.wording import listed

from ..analysis import Lab, timeline
from ..analysis.projection import affordable_amount
from . import formats
from .phrases import money


def axis_title(lab: Lab) -> str:
    return "Years from now" if lab.study.projection.age is None else "Age"


def dated(lab: Lab, rows: pd.DataFrame) -> pd.DataFrame:
    """Rows counted in years from now, labelled as the axis is."""
    return rows.set_axis(rows.index + (lab.study.projection.age or 0))


def at(lab: Lab, year: int) -> str:
    age = lab.study.projection.age
    return f"after {formats.count(year, 'year')}" if age is None else f"at {age + year}"


def until(lab: Lab, year: int, word: str = "until") -> str:
    age = lab.study.projection.age
    return f"for {formats.count(year, 'year')}" if age is None else f"{word} {age + year}"


def since(lab: Lab, year: int) -> str:
    age = lab.study.projection.age
    return "from now" if not year else f"from year {year + 1}" if age is None else f"from {age + year}"


def to_the_end(lab: Lab) -> str:
    return until(lab, timeline.years(lab), "to")


def affordable(lab: Lab, amount: float) -> str:
    return money(lab, affordable_amount(amount)) if amount >= 1 else "No amount"


def payments(lab: Lab) -> str:
    """Such as "Saving $20,000 a year until 65 and then spending $60,000 a year". Empty if nothing is paid."""
    plan, times = lab.study.projection, timeline.timeline(lab)
    parts = []
    if plan.cash_flow:
        end = times.flows[0].end
        verb = "saving" if plan.cash_flow > 0 else "spending"
        stop = f" {until(lab, end)}" if end and end < times.years else ""
        parts.append(f"{verb} {money(lab, abs(plan.cash_flow))} a year{stop}")
    if plan.spending:
        start = f" {since(lab, times.retire_in)}" if times.retire_in and not parts else ""
        parts.append(f"spending {money(lab, plan.spending)} a year{start}")
    said = " and then ".join(parts)
    if names := [flow.name for flow in _sums(lab)]:
        said += f"{', ' if said else ''}counting {listed(map(_quoted, dict.fromkeys(names)), 3)}"
    return said[:1].upper() + said[1:]


def _quoted(name: str) -> str:
    return f"“{name}”"


def _sums(lab: Lab) -> tuple[CashFlow, ...]:
    plan = lab.study.projection
    return timeline.timeline(lab).flows[bool(plan.cash_flow) + bool(plan.spending) :]


def other_sums(lab: Lab) -> str:
    def describe(flow: CashFlow) -> str:
        verb = "brings in" if flow.amount > 0 else "costs"
        if flow.once:
            when = at(lab, flow.start) if flow.start else "now"
        else:
            last = f"to year {flow.end}" if lab.study.projection.age is None else until(lab, flow.end or 0)
            when = f"a year {since(lab, flow.start)}{f' {last}' if flow.end else ''}"
        level = "" if flow.indexed else ", and does not rise with prices"
        return f"{_quoted(flow.name)} {verb} {money(lab, abs(flow.amount))} {when}{level}."

    return " ".join(map(describe, _sums(lab)))
