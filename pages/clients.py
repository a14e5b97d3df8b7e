"""Who needs a call? Every client in a row, and what can be done for all of them at once."""

from datetime import date
from functools import partial

import streamlit as st

from sigmalab.analysis import Lab
from sigmalab.text import clients as say
from sigmalab.text.caution import Place
from sigmalab.ui import frame, show, state
from sigmalab.ui.screens import clients


def body(lab: Lab) -> None:
    if not state.clients().is_list:
        show.answer("This page lists your studies once there are two.")
        show.link(Place("Drop saved studies, or a file of several households", "start"))
        return
    with st.container():
        rows = say.rows(state.clients(), partial(state.each, what="Working out the figures"))
    show.answer(say.answer(rows, len(state.clients().damaged)))
    with st.container():
        show.warning(say.old_prices(rows, date.today()))
    clients.actions()
    clients.table(rows)
    clients.chart(rows)
    clients.removing()


frame.page("clients", body)
