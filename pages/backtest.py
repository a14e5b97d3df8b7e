"""What would have happened to my money? The mixes through history, and the account's own."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from sigmalab.analysis import Lab, record
from sigmalab.text import backtest as say
from sigmalab.text import saving
from sigmalab.ui import controls, frame, show, tabs
from sigmalab.ui.screens import account, backtest


def what_if(lab: Lab, rest: Callable[[Lab, bool], None]) -> None:
    record.shares(lab)  # says why, if no mix has figures
    top = st.container(gap=None)
    frame.warnings(lab, "past")
    real = backtest.settings(lab.study)
    lab = backtest.on_its_dates(lab)
    with top:
        show.answer(say.answer(lab, real))
        show.text(saving.paid(lab, real), say.without_luck(lab, real))
    rest(lab, real)


def in_two_tabs(lab: Lab, real: bool) -> None:
    sections = {
        "growth": ("Growth", partial(backtest.growth, lab, real)),
        "falls": ("Falls and years", partial(backtest.falls_and_years, lab, real)),
    }
    tabs.show("backtest", sections)


def in_one_tab(lab: Lab, real: bool) -> None:
    backtest.growth(lab, real)
    controls.fold("Falls and years", "falls", partial(backtest.falls_and_years, lab, real))


def body(lab: Lab) -> None:
    if lab.study.account is None:
        with show.explained():
            what_if(lab, in_two_tabs)
        return
    if st.query_params.get("tab") == "falls":
        st.query_params["tab"], st.session_state["asked for"] = "growth", "falls"
    sections = {
        "account": ("Your account", partial(account.tab, lab)),
        "growth": ("What would have been", partial(what_if, lab, in_one_tab)),
    }
    tabs.show("backtest", sections)


frame.page("backtest", body)
