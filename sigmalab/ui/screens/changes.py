"""What the proposal changes, and the mixes side by side."""

import streamlit as st

from ...analysis import Lab, basis, record
from ...text import basis as say_basis
from ...text import comparison as say
from ...text import doubts, figures, mixes, slide
from ...text.caution import WEIGHTS
from ...text.measures import MEASURES
from .. import show, sliders, tables
from . import proposals

MOST_SIDE_BY_SIDE = 3  # with more mixes, a table of them needs the page's whole width


def tab(lab: Lab) -> None:
    if not record.mixes(lab):
        show.link(WEIGHTS)
        return
    is_crowded = len(lab.study.own_names) > MOST_SIDE_BY_SIDE
    left, right = (st.container(), st.container()) if is_crowded else st.columns([2, 3], gap="medium")
    proposal, among = record.contender(lab), basis.compared(lab)
    with left, show.explained():
        sliders.prepare()
        show.chart(slide.chart(lab, proposal) if proposal else mixes.swings_and_falls(lab))
        show.note(mixes.make_up(lab, proposal) if proposal else "")
    with right:
        meanings = {MEASURES[key].label: figures.meaning(lab, key) for key in say.FOR_CLIENTS}
        tables.printed(say.table(lab), meanings=meanings)
        show.note(figures.luck(lab, record.own_mixes(lab), among))
    with st.container(), show.explained():
        proposals.suggestions(lab)
    show.note(
        say.beyond_noise(lab),
        say_basis.dates(lab, lab.study.first, among),
        say_basis.unlike(lab, among),
        say.month_ends(lab),
        *(doubts.smoothing(lab, mix) for mix in record.mixes(lab)),
        *mixes.credits(lab.study),
    )
