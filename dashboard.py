"""The Start page: the answer for the data at hand, and the ways to bring other data."""

import streamlit as st

from core.charts.base import CURRENT
from study import cautions, sentences
from study.analysis import Analysis
from study.changes import is_equal_split
from ui import frame, positions, show, sources, views


def body(analysis: Analysis) -> None:
    with st.container():
        sources.open_questions()
    with st.container(), show.explained():
        weights = analysis.weights[CURRENT]
        basis = cautions.basis(analysis)
        show.answer(sentences.year_range(analysis))
        show.paired_figures(analysis.headline_figures())
        hint = (
            "Type your own weights under Portfolio mix." if is_equal_split(analysis.study) and len(weights) > 1 else ""
        )
        show.note(f"Current is {sentences.holdings(weights)}.", hint, basis)
    frame.caveats(analysis)
    with st.container():
        positions.holdings(analysis)

    sources.choices(analysis)

    with st.container(), show.explained():
        if analysis.has_returns:
            st.subheader("Risk and return", anchor=False)
            views.risk_and_return(analysis)

    sources.what_was_read(analysis)


frame.page("Sigma Lab", body)
