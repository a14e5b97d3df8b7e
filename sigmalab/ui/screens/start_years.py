"""The plan from every start year in history."""

import streamlit as st

from ...analysis import Lab, record
from ...text import start_years as say
from ...text.timeline import other_sums
from .. import controls, show
from . import futures, timeline


def tab(lab: Lab) -> None:
    top = st.container()
    timeline.fields()
    with st.container(), show.explained():
        record.shares(lab)  # says why, if no mix has figures
        mix = controls.which_mix(record.mixes(lab))
        with top:
            show.answer(say.answer(lab, mix))
            show.warning(*say.warnings(lab, [mix]))
        show.chart(say.chart(lab, mix))
        show.text(say.ORDER, say.against_futures(lab, mix))
        if say.against_futures(lab, mix) or lab.study.projection.since_1928:
            futures.since_1928()
        show.printed(say.table(lab))
        show.note(say.blends(lab), other_sums(lab))
    timeline.other_sums()
