"""The mixes through history."""

import streamlit as st

from core.portfolio import REBALANCINGS

from ...analysis import Lab, record
from ...text.figures import drift
from .. import controls, show, views


def tab(lab: Lab) -> None:
    with st.container(horizontal=True):
        controls.setting(
            st.segmented_control,
            "Rebalance",
            "rebalance",
            options=list(REBALANCINGS),
            format_func=str.capitalize,
            required=True,
            help="How often the weights are put back to their targets. In between they drift.",
        )
        controls.rate("Fee, % a year", "fee", width=180, help="Taken from growth, drawdowns and the projection.")
    views.growth_and_drawdown(lab, record.mixes(lab))
    show.note(drift(lab))
