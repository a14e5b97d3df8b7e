"""The Start page: what is held and how risky it is, and the ways to bring a portfolio."""

# ruff: noqa: E402
from functools import partial

import streamlit as st

from sigmalab.ui.internals import fetch_scripts_early

fetch_scripts_early()  # a new server takes a second or two over the imports below

from sigmalab.analysis import Lab, record
from sigmalab.study.sources import is_sample
from sigmalab.ui import controls, frame, show
from sigmalab.ui.screens import assumptions, glance, positions, reading, sources


def body(lab: Lab) -> None:
    is_waiting = positions.is_waiting(lab.study)
    ways_in_lead = is_sample(lab.study) or not (record.mixes(lab) or is_waiting)
    with st.container(gap="xsmall"):
        sources.whose_holdings(lab)
        reading.open_questions(lab)
    with st.container():
        if ways_in_lead:
            sources.ways_in(lab, leading=True)
    with st.container(), show.explained():
        glance.answer(lab)
    frame.warnings(lab, "past", "ahead", "trades")
    with st.container(border=is_waiting):
        if is_waiting:
            positions.panel(lab)
        elif record.mixes(lab):
            glance.dashboard(lab)
    with st.container():
        if not ways_in_lead:
            sources.ways_in(lab, leading=False)
    with st.container(gap="xsmall"):
        if lab.study.holdings and not is_waiting:
            controls.fold("The holdings and their prices", "holdings", partial(positions.panel, lab))
        if record.mixes(lab):
            controls.fold("Assumptions and estimates", "assumptions", partial(assumptions.panel, lab))
        reading.what_was_read(lab)


frame.page("start", body)
