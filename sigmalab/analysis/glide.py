"""What if the mix changed with age? A glide from one mix to another, on the draws of the two."""

import numpy as np

import core
from core.checks import Floats
from core.simulation.draws import Draws, blended
from data import InputError

from . import outlook, projection, record, tax, timeline
from .lab import Lab, remembered


def is_set(lab: Lab) -> bool:
    return bool(lab.study.projection.glide.last)


def ends(lab: Lab) -> tuple[str, str]:
    glide = lab.study.projection.glide
    pair = glide.first or lab.study.first, glide.last
    for mix in pair:
        if mix not in record.mixes(lab):
            raise InputError(f"The glide path needs figures for {mix}, which has none.")
        if outlook.ruinous(lab, mix):
            raise InputError(f"{mix} lost everything in the past, so there is no glide path with it.")
    return pair


def shares(lab: Lab) -> Floats:
    """Of the money in the last mix, at each year's start."""
    plan, years = lab.study.projection, timeline.years(lab)
    start, end = (time - (plan.age or 0) for time in (plan.glide.start, plan.glide.end))
    if end < start:
        raise InputError("The glide path ends before it starts. Type a later end.")
    if start >= years:
        raise InputError("The glide path starts after the plan has ended. Type an earlier start.")
    return np.interp(np.arange(years), [min(start, end - 1), end], [0.0, 1.0])


@remembered
def draws(lab: Lab) -> Draws:
    """On unlike dates the two would seem to move apart, and the glide would look safer than either."""
    pair = ends(lab)
    dates = [projection.drawn_from(lab, mix).dates for mix in pair]
    rows = min(map(len, dates))
    if not dates[0][-rows:].equals(dates[1][-rows:]):
        raise InputError(f"The outlooks of {pair[0]} and {pair[1]} are of different dates, so they cannot be blended.")
    first, last = (
        projection.draws_of(lab, mix) if len(own) == rows else projection.draws_of(lab, mix, rows)
        for mix, own in zip(pair, dates, strict=True)
    )
    return blended(first, last, shares(lab))


@remembered
def future(lab: Lab) -> core.Simulation:
    return projection.lived_through(lab, draws(lab), tax.start_value(lab, ends(lab)[0]))


@remembered
def spending(lab: Lab) -> float:
    return projection.spending_in(lab, draws(lab), tax.start_value(lab, ends(lab)[0]))


def can_run(lab: Lab) -> bool:
    try:
        return is_set(lab) and bool(future(lab))
    except InputError:
        return False
