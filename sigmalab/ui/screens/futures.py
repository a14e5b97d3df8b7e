"""The range of futures, and the plan and the model behind it."""

from functools import partial

import streamlit as st

from ...analysis import Lab, record
from ...study.assumptions import MEAN, SIGMA
from ...text import projection as say
from .. import controls, editor, show, state


def tab(lab: Lab) -> None:
    top = st.container()
    _plan(lab)
    with st.container():
        answer = say.answer(lab)
        with top:
            show.answer(answer)
            show.paired_figures(say.cards(lab))
        show.chart(say.fan(lab))
    show.note(say.FAN, say.assumptions(lab))
    show.warning(say.short_history(lab))
    controls.fold("End values, and the cost of assuming a bell curve", "more futures", partial(_end_values, lab))


def _end_values(lab: Lab) -> None:
    show.chart(say.end_values(lab))
    show.note("The best 2% of futures lie beyond the right edge.")
    show.text(say.bell_curve_cost(lab))
    losses = say.model_losses(lab)
    show.table(losses, "One year's gain or loss", {key: show.in_money(key) for key in losses})


def _plan(lab: Lab) -> None:
    years, flow, goal = st.columns(3, gap="medium")
    controls.number(years.slider, "Years ahead", "projection.years")
    with flow:
        help_text = "Type a negative amount to withdraw. It rises with inflation."
        controls.amount("Paid in (+) or out (−) a year", "projection.cash_flow", help=help_text)
    with goal:
        controls.amount("Goal", "projection.goal", step=10_000.0, help="The sum you hope to end with. 0 is no goal.")
    controls.fold("Model and assumptions: mean, σ, correlation, inflation, fee", "model", partial(_model, lab))


def _save_own(field: str, mix: str, value: float | None) -> None:
    table = getattr(state.study().projection, field)
    state.change("projection", **{field: editor.applied(table, {mix: value})})


def _model(lab: Lab) -> None:
    controls.setting(
        st.radio,
        "Model",
        "projection.method",
        options=list(say.MODELS),
        format_func=say.MODELS.get,
        captions=list(say.MODEL_HELP.values()),
    )
    with st.container(horizontal=True):
        for mix in record.mixes(lab):
            for field, title, limits in (("means", "average", MEAN), ("sigmas", "σ", SIGMA)):
                label, value = show.literal(f"{mix} {title}, % a year"), getattr(lab.study.projection, field).get(mix)
                save, options = partial(_save_own, field, mix), {"placeholder": "From history", "width": 190}
                controls.percent_input(label, f"{field}:{mix}", value, save, limits, **options)
    controls.stress("projection")
    with st.container(horizontal=True):
        controls.rate("Inflation, % a year", "projection.inflation", width=190)
        controls.rate("Fee, % a year", "fee", width=190)
        whole = partial(controls.number, st.number_input, width=190)
        whole("Futures", "projection.paths", step=1000, help="More are steadier, and slower.")
        whole("Seed", "projection.seed", help="The same seed gives the same futures.")
    controls.setting(st.toggle, "Show today's money", "projection.todays_money", help="Takes inflation out.")
    help_text = "The history only estimates the average. Each future then gets its own error in it."
    label = "Widen the fan for doubt about the average"
    controls.setting(st.toggle, label, "projection.uncertain_mean", help=help_text)
