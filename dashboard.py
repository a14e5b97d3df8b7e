"""The Start page: the answer for the data at hand, and the ways to bring other data."""

import streamlit as st

from sigmalab.analysis import Lab, window
from sigmalab.study.sources import is_equal_split
from sigmalab.text import figures, mixes
from sigmalab.ui import frame, show, views
from sigmalab.ui.screens import positions, sources


def body(lab: Lab) -> None:
    with st.container():
        sources.open_questions()
    with st.container(), show.explained():
        show.answer(figures.year_range(lab))
        show.paired_figures(figures.headline_figures(lab))
        is_placeholder = is_equal_split(lab.study) and len(lab.study.assets) > 1
        hint = "Type your own weights under Portfolio mix." if is_placeholder else ""
        show.note(mixes.make_up(lab, lab.study.first), hint, figures.basis(lab))
    frame.caveats(lab)
    with st.container():
        positions.holdings(lab)

    sources.choices(lab)

    with st.container(), show.explained():
        if window.has_returns(lab):
            st.subheader("Risk and return", anchor=False)
            views.risk_and_return(lab)

    sources.what_was_read(lab)


frame.page("Sigma Lab", body)
