"""The mixes through history: the backtest that investors expect, in one place."""

import streamlit as st

from core.portfolio.rebalancing import REBALANCINGS

from ...analysis import Lab, backtest, basis, record
from ...text import backtest as say
from ...text import basis as say_basis
from ...text.figures import drift
from ...text.measures import Measure
from .. import controls, show
from . import growth
from .weights import MOST_SIDE_BY_SIDE


def tab(lab: Lab) -> None:
    real = _settings()
    show.text(say.answer(lab, real))
    show.note(say.HINDSIGHT, say_basis.compared(lab))
    growth.charts(lab, backtest.values(lab, real), backtest.drawdowns(lab, real), basis.compared(lab))
    show.printed(say.outcome(lab, real))
    show.note(say.against(lab), say_basis.unlike(lab, basis.compared(lab)), drift(lab))
    is_crowded = len(lab.study.own_names) > MOST_SIDE_BY_SIDE
    left, right = (st.container(), st.container()) if is_crowded else st.columns(2, gap="medium")
    with left:
        show.heading("Calendar years")
        years = say.calendar_years(lab, real)
        show.table(years, "Year", {mix: Measure(mix, "percent", digits=1) for mix in years}, download="calendar-years")
    with right:
        if not (runs := say.rolling(lab, real)).empty:
            show.heading("Growth a year over any 1, 5 and 10 years in a row")
            show.printed(runs)
    show.heading("The worst falls")
    falls = say.falls(lab, controls.which_mix(record.mixes(lab)), real)
    if falls.empty:
        show.text("It never fell.")
    else:
        show.table(falls, "Dates", say.FALLS | {"lost": show.in_money("Money")})
        show.note(say.falls_key(lab))


def _settings() -> bool:
    """Whether to show it all after inflation."""
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        help_text = "How often the weights are put back to their targets. In between they drift."
        rules = {rule: rule.capitalize() for rule in REBALANCINGS}
        controls.setting(st.segmented_control, "Rebalance", "rebalance", labels=rules, required=True, help=help_text)
        controls.rate("Fee, % a year", "fee", width=180, help="Taken from growth, falls, the bad year and the plan.")
        help_text = "In the money of the first date: by US consumer prices, or in another currency by the plan's rate."
        return bool(controls.viewed(st.toggle, "After inflation", "real", False, help=help_text))
