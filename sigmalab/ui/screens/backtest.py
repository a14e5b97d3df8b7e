"""What the money would have grown to, how far it fell on the way, and its years."""

from functools import partial

import streamlit as st

from core.charts.lines import lines
from core.portfolio.rebalancing import BANDS, REBALANCINGS

from ...analysis import Lab, backtest, basis, figures, leverage, record, saving
from ...analysis.basis import Names
from ...study.model import Study
from ...text import backtest as say
from ...text import basis as say_basis
from ...text import formats
from ...text import saving as say_saving
from ...text.measures import Measure
from ...text.phrases import look
from .. import controls, fields, places, show, state, tables, views
from .changes import MOST_SIDE_BY_SIDE
from .funds import common_fee

_DWARFING = 8  # a line that climbs this many times higher than another flattens it
_USUAL_LINES, _MOST_LINES = 3, 7


def settings(study: Study) -> bool:
    """Whether to show it all after inflation."""
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        fields.amount("Start with", "saving.start_value", placeholder=formats.number(study.value, 0), width=130)
        help_text = "Paid in at the start of every month. A negative amount is taken out."
        fields.amount("Each month", "saving.monthly", help=help_text, width=135)
        if study.is_dated:
            fields.whole("Since", "saving.since", placeholder="Year", width=75)
        help_text = "When the weights are put back to their targets: by the calendar, or once one has drifted too far."
        rules = {rule: rule.capitalize() for rule in REBALANCINGS}
        controls.setting(st.selectbox, "Rebalance", "rebalance", labels=rules, help=help_text, width=125)
        if study.rebalance == BANDS:
            fields.rate("Band, points", "band", width=90)
        common_fee(study, width=115)
        with st.container(gap=None, width="content"):
            if study.saving.monthly:
                controls.setting(st.toggle, "Payments rise with prices", "saving.indexed")
            help_text = (
                "In the money of the first date: by US consumer prices, or in another currency by the plan's rate."
            )
            return bool(controls.viewed(st.toggle, "After inflation", "real", False, help=help_text))


def on_its_dates(lab: Lab) -> Lab:
    """The year typed here moves no other page."""
    study = saving.since(lab.study)
    if study is lab.study:
        return lab
    kept: Lab = Lab(study, state.view().get("backtest lab"))
    state.view()["backtest lab"] = kept
    return kept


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
        show.chart(say.chart(lab, values, real, log=log and not wiped_out))
    tables.printed(say.outcome(lab, real))
    show.note(
        say_saving.RETURNS * bool(lab.study.saving.monthly),
        say.HINDSIGHT,
        say.beta_key(lab),
        say_basis.dates(lab, lab.study.first, among),
        say_basis.unlike(lab, among),
    )
    with st.container(gap="xsmall"):
        controls.fold("The same plan from every start date", "starts", partial(_every_start, real))
        controls.fold("All at once, or spread over a year?", "spread", _at_once)
        controls.fold("The ways to rebalance, side by side", "rules", _rules)
        if leverage.held(lab):
            controls.fold("How σ eats the growth of a multiple", "leverage", partial(_eaten, lab))


def _mix(key: str) -> str:
    return controls.switch(
        "Mix", key, record.mixes(state.lab()), label_visibility="collapsed", format_func=show.literal
    )


def _every_start(real: bool) -> None:
    lab, mix = state.lab(), _mix("mix of starts")
    show.text(say_saving.every_start(lab, mix, real))
    show.chart(say_saving.every_start_chart(lab, mix, real))


def _at_once() -> None:
    lab, mix = state.lab(), _mix("mix at once")
    show.text(say_saving.at_once(lab, mix))
    tables.printed(say_saving.at_once_table(lab, mix), "After a year, before inflation")


def _rules() -> None:
    lab, mix = on_its_dates(state.lab()), _mix("mix of rules")
    tables.printed(say_saving.rules(lab, mix), "Rebalanced")
    show.note(say_saving.rules_key(lab, mix))


def _eaten(lab: Lab) -> None:
    for name in leverage.held(lab):
        show.text(say_saving.eaten(lab, name))
        tables.printed(say_saving.eaten_table(lab, name))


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
