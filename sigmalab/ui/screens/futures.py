"""The range of futures, and the plan and the model behind it."""

from functools import partial

import streamlit as st

from ...analysis import Lab, projection, record
from ...study.assumptions import MEAN, SIGMA
from ...text import projection as say
from ...text import start_years, tax
from ...text.measures import Measure
from ...text.timeline import other_sums
from ...text.what_ifs import no_stress
from .. import controls, editor, fields, show, state, tables
from . import flexing, funds, timeline

_MOST_ACROSS = 3


def tab(lab: Lab) -> None:
    top = st.container()
    timeline.payments()
    # The controls stay on the page when a timeline is refused, since they are how it is mended.
    with st.container(), show.explained():
        answer = say.headline(lab)
        with top:
            show.answer(answer)
            show.warning(*say.warnings(lab))
        show.paired_figures(say.cards(lab))
        show.text(start_years.check(lab))
        _fans(lab)
        show.note(say.FAN, say.shortfall(lab), tax.in_the_plan(lab), other_sums(lab), say.assumptions(lab))
        show.note(say.glide_path(lab))
    with st.container(gap="xsmall"):
        controls.fold("Pensions and one-off sums", "other sums", timeline.other_sums)
        controls.fold("Flexible spending: guardrails", "guardrails", partial(flexing.guardrails, lab))
        controls.fold("A glide path from one mix to another", "glide", partial(flexing.glide, lab))
        controls.fold("Would it have lasted, from every start year since 1928?", "start-years", partial(_starts, lab))
        controls.fold("Model and assumptions: mean, σ, correlation, inflation, fee", "model", partial(_model, lab))


def _starts(lab: Lab) -> None:
    mix = controls.which_mix(list(record.shares(lab)))
    show.text(start_years.answer(lab, mix))
    show.warning(*start_years.warnings(lab, [mix]))
    show.chart(start_years.chart(lab, mix))
    show.text(start_years.ORDER, start_years.against_futures(lab, mix))
    tables.printed(start_years.table(lab))
    show.note(start_years.blends(lab))


def _fans(lab: Lab) -> None:
    fans = list(say.fans(lab).items())
    across = 2 if len(fans) == 4 else min(len(fans), _MOST_ACROSS)
    for first in range(0, len(fans), across):
        for column, (mix, fan) in zip(st.columns(across), fans[first : first + across], strict=False):
            with column:
                show.heading(mix)
                show.chart(fan)


def _bell_curve(lab: Lab) -> None:
    show.text(say.bell_curve_cost(lab))
    losses = say.model_losses(lab)
    tables.of_figures(losses, "One year's gain or loss", {key: Measure(key, "money") for key in losses})


def _save_own(field: str, mix: str, value: float | None) -> None:
    table = getattr(state.study().projection, field)
    state.change("projection", **{field: editor.applied(table, {mix: value})})


def _model(lab: Lab) -> None:
    captions = list(say.MODEL_HELP.values())
    controls.setting(st.radio, "Model", "projection.method", labels=say.MODELS, captions=captions)
    with st.container(horizontal=True):
        for mix in record.mixes(lab):
            for field, title, limits in (("means", "average", MEAN), ("sigmas", "σ", SIGMA)):
                label, value = show.literal(f"{mix} {title}, % a year"), getattr(lab.study.projection, field).get(mix)
                save, options = partial(_save_own, field, mix), {"placeholder": "From the outlook", "width": 190}
                fields.typed(label, f"{field}:{mix}", "percent", value, save, limits, **options)
    fields.stress("projection")
    if record.mixes(lab):
        show.warning(no_stress(lab, lab.study.projection.correlation))
    help_text = (
        "The outlook rests on recent decades, which may have paid less than the whole century did. "
        "This adds the difference, for the plan alone, unless you chose the returns yourself."
    )
    controls.setting(
        st.toggle, "Let the futures earn what markets did since 1928", "projection.since_1928", help=help_text
    )
    known = bool(record.mixes(lab)) and projection.knows_inflation(lab)
    if known:
        help_text = "Each stretch of history comes with its own US inflation. Turn this off to type a steady rate."
        controls.setting(st.toggle, "Inflation as it was in history", "projection.past_inflation", help=help_text)
    historical = known and lab.study.projection.past_inflation
    with st.container(horizontal=True):
        fields.rate("Inflation, % a year", "projection.inflation", width=190, disabled=historical)
        funds.common_fee(lab.study, width=190)
        whole = partial(fields.whole, width=190)
        whole("Futures", "projection.paths", help="More are steadier, and slower.")
        whole("Seed", "projection.seed", help="The same seed gives the same futures.")
    controls.setting(st.toggle, "Show today's money", "projection.todays_money", help="Takes inflation out.")
    help_text = "The history only estimates the average. Each future then gets its own error in it."
    label = "Widen the fan for doubt about the average"
    controls.setting(st.toggle, label, "projection.uncertain_mean", help=help_text)
    controls.fold("The cost of assuming a bell curve", "more futures", partial(_bell_curve, lab))
