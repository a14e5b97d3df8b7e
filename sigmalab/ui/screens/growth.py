"""What money grew to, and how far it fell on the way."""

import pandas as pd
import streamlit as st

from core.charts.lines import lines

from ...analysis import Lab, record
from ...analysis.basis import Names
from ...text.figures import growth_title
from ...text.phrases import look
from .. import controls, show

_DWARFING = 8  # a line that climbs this many times higher than another flattens it


def charts(lab: Lab, values: pd.DataFrame, drawdowns: pd.DataFrame, among: Names = ()) -> None:
    colours, estimated = look(lab).colours(values), record.estimated(lab, values, among)
    wiped_out = bool((values <= 0).any(axis=None))
    help_text = "A log scale cannot show a value of zero." if wiped_out else "Equal percent moves look equally large."
    peaks = values.max()
    dwarfed = not wiped_out and bool(peaks.max() > _DWARFING * peaks.min())
    with st.container(horizontal=True, vertical_alignment="center"):
        show.heading(growth_title(lab))
        log = controls.viewed(st.toggle, "Log scale", "log", dwarfed, disabled=wiped_out, help=help_text)
    show.chart(lines(values, colours, "Value", "money", log=log and not wiped_out, estimated=estimated))
    show.heading("Falls from the peak", "Drawdown: how far the value stood below its highest point so far.")
    show.chart(lines(drawdowns, colours, "Below the peak", height=260, estimated=estimated))
