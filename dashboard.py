"""The Start page: the answer for the portfolio at hand, and the ways to bring another."""

# ruff: noqa: E402
import streamlit as st

from sigmalab.ui.internals import fetch_scripts_early

fetch_scripts_early()  # a new server takes a second or two over the imports below

from sigmalab.analysis import Lab, record
from sigmalab.text import basis, figures, mixes
from sigmalab.ui import frame, show
from sigmalab.ui.screens import positions, reading, sources


def answer(lab: Lab) -> None:
    show.answer(figures.year_range(lab))
    show.paired_figures(figures.headline_figures(lab))
    show.note(basis.unlike(lab))


def body(lab: Lab) -> None:
    with st.container(gap="xsmall"):
        sources.whose_holdings(lab)
        reading.open_questions(lab)
    with st.container(), show.explained():
        answer(lab)
    frame.caveats(lab)
    is_waiting = positions.is_waiting(lab.study)
    with st.container():
        if is_waiting:
            positions.panel(lab)
    ways_in, chart = st.columns([5, 6], gap="medium")
    with ways_in:
        sources.ways_in(lab)
    with chart, show.explained():
        if record.mixes(lab):
            show.chart(mixes.year_ranges(lab))
            show.note(mixes.make_up(lab, lab.study.first), mixes.benchmark(lab), mixes.hint(lab), basis.dates(lab))
    with st.container():
        if not is_waiting:
            positions.panel(lab)
    reading.what_was_read(lab)


frame.page("Sigma Lab", body)
