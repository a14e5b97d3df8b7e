"""Is it calm now, and what comes next? σ through time, and its forecast."""

from functools import partial

import streamlit as st

from sigmalab.analysis import Lab, figures, volatility
from sigmalab.text import formats
from sigmalab.text import volatility as say
from sigmalab.text.phrases import period
from sigmalab.ui import controls, frame, show, tabs
from sigmalab.ui.screens import rolling


def body(lab: Lab) -> None:
    with show.explained():
        top, pickers = st.columns([2, 1], gap="medium")
        with pickers, st.container(horizontal=True, wrap=False, gap="xsmall"):
            name = controls.choose("Show", "subject", figures.subjects(lab))
            windows = volatility.windows(lab, name)
            size = controls.choose(
                "Window",
                f"window:{volatility.frequency(lab, name)}",
                windows,
                volatility.usual_window(lab, name),
                format_func=partial(formats.count, noun=period(lab, name)),
                help="How many returns each point looks back over. Shorter reacts sooner, and is noisier.",
                width=130,
            )
        with top:
            show.answer(say.latest(lab, name, size))
        frame.warnings(lab, "past")
        sections = {
            "history": ("Through time", partial(rolling.through_time, lab, name, size)),
            "together": ("Moving together", partial(rolling.together, lab, name, size)),
            "forecast": ("Forecast", partial(rolling.forecast, lab, name)),
        }
        tabs.show("rolling", sections)


frame.page("rolling", body)
