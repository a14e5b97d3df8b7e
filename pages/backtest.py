"""What would have happened to my money? The mixes through history."""

from functools import partial

import streamlit as st

from sigmalab.analysis import Lab, record
from sigmalab.text import backtest as say
from sigmalab.text import saving
from sigmalab.ui import frame, show, tabs
from sigmalab.ui.screens import backtest


def body(lab: Lab) -> None:
    with show.explained():
        record.shares(lab)  # says why, if no mix has figures
        top = st.container(gap=None)
        frame.warnings(lab, "past")
        real = backtest.settings(lab.study)
        lab = backtest.on_its_dates(lab)
        with top:
            show.answer(say.answer(lab, real))
            show.text(saving.paid(lab, real), say.without_luck(lab, real))
        sections = {
            "growth": ("Growth", partial(backtest.growth, lab, real)),
            "falls": ("Falls and years", partial(backtest.falls_and_years, lab, real)),
        }
        tabs.show("backtest", sections)


frame.page("backtest", body)
