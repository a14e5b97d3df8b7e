"""Guardrails, in money."""

import numpy as np
import pandas as pd

from core.charts.base import GREY, PALETTE, RED, Chart
from core.charts.lines import lines
from data import InputError

from ..analysis import Lab, guardrails, tax
from ..analysis.timeline import timeline
from . import formats
from . import timeline as dates
from .formats import chance, percent
from .phrases import about, look, money


def rule(lab: Lab, mix: str) -> str:
    rails, start = guardrails.rails(lab, mix), timeline(lab).retire_in
    when = "a year from now" if not start else dates.at(lab, start + 1)
    said = f"With {mix}, spend {money(lab, rails.spending)} a year {dates.since(lab, start)}."
    if rails.cut_to < rails.spending and rails.cut_at > 0:
        said += f" If the portfolio is under {about(lab, rails.cut_at)} {when}, cut to {about(lab, rails.cut_to)}."
        said += " It is under that already." * (not start and tax.start_value(lab, mix) < rails.cut_at)
        when = "then"
    return (
        f"{said} If it is over {about(lab, max(rails.raise_at, 0.0))} {when}, raise to {about(lab, rails.raise_to)}. "
        f"Never go below {about(lab, rails.floor)}."
    )


def effect(lab: Lab, mix: str) -> str:
    found = guardrails.in_futures(lab, mix)
    bent, unbent = (chance(min(share, 0.999)) for share in (found.lasts, found.lasts_unbent))
    return (
        f"The money then lasts in {bent} of futures, against {unbent} with no changes. "
        f"In {chance((found.deepest > 0).mean())} of them the spending falls below where it started."
    )


def _past(lab: Lab, mix: str) -> dict[str, pd.Series]:
    try:
        year, paid = guardrails.in_the_past(lab, mix)
    except InputError:  # the data has no place beside the long history
        return {}
    return {f"Starting in {year}": paid}


def table(lab: Lab, mix: str) -> pd.DataFrame:
    found, spending = guardrails.in_futures(lab, mix), guardrails.rails(lab, mix).spending
    cases = {
        title: [np.percentile(one, level, method="higher") for one in (found.deepest, found.years_below)]
        for title, level in (("The middle future", 50), ("A poor one (1 in 20)", 95))
    }
    for title, paid in _past(lab, mix).items():
        cases[title] = [1 - paid.min() / spending, (paid < spending * (1 - 1e-9)).sum()]

    def cut(depth: float) -> str:
        lowest = f"{percent(depth, 0)}, to {about(lab, spending * (1 - depth))}"
        return "No cut" if depth <= 0 else "The money runs out" if depth >= 1 else lowest

    cells = {title: [cut(depth), formats.number(years, 0)] for title, (depth, years) in cases.items()}
    return pd.DataFrame(cells, ["The deepest cut", f"Years below {money(lab, spending)}"])


def chart(lab: Lab, mix: str) -> Chart:
    bands = guardrails.in_futures(lab, mix).percentiles
    wide = pd.DataFrame({"The middle": bands[50], "1 in 20 is below": bands[5], **_past(lab, mix)})
    colours = tuple(zip(wide, (look(lab).colour(mix), RED, PALETTE[2] if wide.shape[1] > 2 else GREY), strict=False))
    rows = dates.dated(lab, wide).rename_axis(dates.axis_title(lab))
    return lines(rows, colours, "Spending a year", "money", height=260)


def key(lab: Lab) -> str:
    rails = lab.study.projection.guardrails
    return (
        f"All is in today's money. Each year the portfolio is set against what the rest of the plan needs, with its "
        f"pensions, other sums and goal. If it affords {formats.share(rails.gap)} less or more than is being "
        f"spent, the "
        f"spending moves by {formats.share(rails.step)}. So the two sums change from year to year."
    )
