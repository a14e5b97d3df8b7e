"""Money paid in and taken out over the years of a plan."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..checks import Floats, Unanswerable, check_count, check_number


@dataclass(frozen=True)
class CashFlow:
    """An amount a year, negative if it is taken out. Times are whole years from now.

    It runs from `start` until `end`, or to the end of the plan. With `once` it is one sum, at `start`.
    An `indexed` amount is in today's money and rises with inflation; any other stays at its face value.
    """

    amount: float
    start: int = 0
    end: int | None = None
    once: bool = False
    indexed: bool = True
    name: str = "A cash flow"


@dataclass(frozen=True)
class Schedule:
    """Cash flows netted by year: a row a year, and columns for the indexed and the fixed amounts."""

    regular: Floats
    once: Floats

    def due(self, year: int, prices: Floats) -> tuple[Floats, Floats]:
        """The year's regular and one-off money, at this price level."""
        (rising, level), (rising_once, level_once) = self.regular[year], self.once[year]
        return rising * prices + level, rising_once * prices + level_once


def schedule(flows: Sequence[CashFlow], years: int) -> Schedule:
    check_flows(flows, years)
    regular, once = np.zeros((years, 2)), np.zeros((years, 2))
    for flow in flows:
        column = 0 if flow.indexed else 1
        if flow.once:
            once[flow.start, column] += flow.amount
        else:
            regular[flow.start : flow.end, column] += flow.amount
    return Schedule(regular, once)


def check_flows(flows: Sequence[CashFlow], years: int, age: int | None = None) -> None:
    """Refuses a flow that could never be paid as written. Given today's `age`, the reason speaks in ages."""

    def when(year: int) -> str:
        if age is not None:
            return f"at age {age + year}"
        return "now" if year == 0 else f"after {year} year{'' if year == 1 else 's'}"

    for flow in flows:
        if not isinstance(flow, CashFlow):
            raise ValueError(f"flows must hold only CashFlow values, not {flow!r}.")
        check_number(flow.amount, "amount")
        check_count(flow.start, "start", -(10**6))
        if flow.end is not None:
            check_count(flow.end, "end", -(10**6))
        starts = f"{flow.name} {'comes' if flow.once else 'starts'}"
        if flow.start < 0:
            past = "" if age is None else f", {when(flow.start)}: the age today is {age}"
            raise Unanswerable(f"{starts} in the past{past}.")
        if flow.start >= years:
            raise Unanswerable(f"{starts} {when(flow.start)}, but the plan ends {when(years)}.")
        if flow.end is not None and flow.once:
            raise Unanswerable(f"{flow.name} is paid once, so it cannot have an end.")
        if flow.end is not None and flow.end <= flow.start:
            raise Unanswerable(f"{starts} {when(flow.start)}, so it must end later than that.")
