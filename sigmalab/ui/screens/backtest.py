"""What the money would have grown to, how far it fell on the way, and its years."""

import streamlit as st

from core.charts.lines import lines
from core.portfolio.rebalancing import REBALANCINGS

from ...analysis import Lab, backtest, basis, figures, record
from ...analysis.basis import Names
from ...text import backtest as say
from ...text import basis as say_basis
from ...text.measures import Measure
from ...text.phrases import look
from .. import controls, places, show, state, tables, views
from .changes import MOST_SIDE_BY_SIDE
from .funds import common_fee

_DWARFING = 8  # a line that climbs this many times higher than another flattens it
_USUAL_LINES, _MOST_LINES = 3, 7


def settings() -> bool:
    """Whether to show it all after inflation."""
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        help_text = "How often the weights are put back to their targets. In between they drift."
        rules = {rule: rule.capitalize() for rule in REBALANCINGS}
        controls.setting(st.segmented_control, "Rebalance", "rebalance", labels=rules, required=True, help=help_text)
        common_fee(state.study(), width=130)
        help_text = "In the money of the first date: by US consumer prices, or in another currency by the plan's rate."
        return bool(controls.viewed(st.toggle, "After inflation", "real", False, help=help_text))


def _assets(lab: Lab) -> Names:
    """Those that are drawn beside the mixes."""
    if places.is_asked_for("lines"):
        state.view()["beside"] = views.largest_holdings(lab, lab.study.first)[:_USUAL_LINES]
    return tuple(name for name in state.view().get("beside", []) if name in figures.measured(lab))


def growth(lab: Lab, real: bool) -> None:
    among, values = basis.compared(lab), backtest.values(lab, real, _assets(lab))
    wiped_out, peaks = bool((values <= 0).any(axis=None)), values.max()
    drawn = st.container()
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        options = {"placeholder": "Also draw a holding", "label_visibility": "collapsed", "width": 420}
        assets = figures.measured(lab)
        controls.viewed(
            st.multiselect, "Also draw", "beside", [], options=assets, max_selections=_MOST_LINES, **options
        )
        help_text = (
            "A log scale cannot show a value of zero." if wiped_out else "Equal percent moves look equally large."
        )
        dwarfed = not wiped_out and bool(peaks.max() > _DWARFING * peaks.min())
        log = controls.viewed(st.toggle, "Log scale", "log", dwarfed, disabled=wiped_out, help=help_text)
    with drawn:
        colours, estimated = look(lab).colours(values), record.estimated(lab, values, among)
        show.chart(lines(values, colours, "Value", "money", log=log and not wiped_out, estimated=estimated))
    tables.printed(say.outcome(lab, real))
    show.note(
        say.HINDSIGHT, say.beta_key(lab), say_basis.dates(lab, lab.study.first, among), say_basis.unlike(lab, among)
    )


def falls_and_years(lab: Lab, real: bool) -> None:
    depths = backtest.drawdowns(lab, real, _assets(lab))
    estimated = record.estimated(lab, depths, basis.compared(lab))
    show.chart(lines(depths, look(lab).colours(depths), "Below the peak", height=260, estimated=estimated))
    is_crowded = len(lab.study.own_names) > MOST_SIDE_BY_SIDE
    left, right = st.columns([2, 3] if is_crowded else 2, gap="medium")
    with left:
        _falls(lab, real)
    with right:
        show.heading("Calendar years")
        years = say.calendar_years(lab, real)
        columns = {mix: Measure(mix, "percent", digits=1) for mix in years}
        tables.of_figures(years, "Year", columns, download="calendar-years")
    if not (runs := say.rolling(lab, real)).empty:
        controls.fold("Growth a year over any 1, 5 and 10 years in a row", "runs", lambda: tables.printed(runs))


def _falls(lab: Lab, real: bool) -> None:
    show.heading("The deepest falls")
    falls = say.falls(lab, controls.which_mix(record.mixes(lab)), real)
    if falls.empty:
        show.text("It never fell.")
    else:
        tables.of_figures(falls, "Dates", say.FALLS)
        show.note(say.falls_key(lab))
