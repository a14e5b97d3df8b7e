"""Six short lessons for a projector, and a homework solver. They need no data, and use the other pages' maths."""

from functools import partial

import streamlit as st

from sigmalab.analysis import Lab
from sigmalab.ui import classroom, frame, sliders, tabs
from sigmalab.ui.screens import homework, lessons


def body(lab: Lab) -> None:
    with st.container():
        sliders.prepare()
        classroom.open_link()
        classroom.projector()
    sections: tabs.Tabs = {
        "1": ("1 Same mean, different ride", partial(lessons.same_mean, lab)),
        "2": ("2 Why n − 1", lessons.n_minus_one),
        "3": ("3 Why √12 and √252", lessons.root_of_time),
        "4": ("4 Correlation", lessons.correlation),
        "5": ("5 Fat tails", lessons.fat_tails),
        "beta": ("6 Diversification and beta", lessons.diversification_and_beta),
        "6": ("Homework", homework.tab),
    }
    tabs.show("classroom", sections)


frame.page("classroom", body, with_data=False)
