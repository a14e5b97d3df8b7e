"""The account's own history."""

import streamlit as st

from ...analysis import Lab
from ...study.account import SERIES
from ...text import account as say
from ...text import holdings
from ...text.caution import Place
from .. import show, tables


def tab(lab: Lab) -> None:
    show.answer(say.answer(lab))
    show.warning(*say.warnings(lab))
    show.cautions(holdings.file_warnings(lab))
    show.chart(say.chart(lab))
    tables.printed(say.table(lab))
    if say.has_sigma(lab):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.text(say.sigma(lab))
            show.link(Place("See its swings", "historical", "swings", show=SERIES))
            show.link(Place("See it through time", "rolling", "history", show=SERIES))
    show.note(say.key(lab))
