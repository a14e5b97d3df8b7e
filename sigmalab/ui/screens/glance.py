"""The portfolio at a glance: its losses, what it holds, next year, and what deserves a look."""

import streamlit as st

from ...analysis import Lab, record, review
from ...text import basis, holdings, mixes, outlook, younger
from ...text import review as say_review
from ...text import start as say
from .. import show
from . import review as reviewing


def answer(lab: Lab) -> None:
    past = review.since(lab) if record.mixes(lab) else None
    show.answer(say_review.answer(lab, past) if past else say.answer(lab))


def dashboard(lab: Lab) -> None:
    with st.container():
        if past := review.since(lab):
            reviewing.panel(lab, past)
    show.paired_figures(say.cards(lab))
    held, ahead = st.columns([2, 3], gap="medium")
    with held, st.container(gap="xsmall"):
        show.heading("What is held")
        show.chart(say.held_chart(lab))
    with ahead, st.container(gap="xsmall"):
        show.heading("What next year could bring", "The higher the curve, the likelier. The red part is 1 year in 20.")
        show.chart(say.year_chart(lab))
    with st.container(gap=None, key="findings"):
        for lead in say.leads(lab):
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                show.text(lead.text)
                show.link(lead.place)
    few_stand_ins = "" if holdings.many_stand_ins(lab) else holdings.stand_ins(lab)
    show.note(
        mixes.make_up(lab, lab.study.first),
        mixes.hint(lab),
        say.held_key(lab),
        mixes.benchmark(lab),
        outlook.assumed(lab),
        outlook.spread(lab),
    )
    show.note(few_stand_ins, holdings.left_out(lab), younger.summary(lab), *basis.of_own_mixes(lab), basis.unlike(lab))
