"""How much did it swing? One mix's or asset's σ, its working, and every figure."""

from functools import partial

import streamlit as st

from sigmalab.analysis import Lab, figures
from sigmalab.text.figures import swings
from sigmalab.ui import controls, frame, show, tabs
from sigmalab.ui.screens import shape, working


def body(lab: Lab) -> None:
    with show.explained():
        subjects = figures.subjects(lab)
        top, picker = st.columns([4, 1], gap="medium")
        with picker:
            name = controls.choose("Show", "subject", subjects, label_visibility="collapsed")
        with top:
            show.answer(swings(lab, name))
        frame.warnings(lab, "past")
        sections = {
            "swings": ("Swings", partial(shape.tab, lab, name)),
            "working": ("The working", partial(working.tab, lab, name)),
            "figures": ("All figures", partial(working.every_figure, lab)),
        }
        tabs.show("historical", sections)


frame.page("historical", body)
