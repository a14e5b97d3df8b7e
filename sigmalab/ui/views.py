"""Charts, with their captions, that more than one page shows."""

import pandas as pd
import streamlit as st

from core.charts import grids, lines, scatter
from core.covariance import cluster_order, correlation_of

from ..analysis import Lab, figures, record
from ..text import figures as say
from ..text.phrases import look
from . import controls, show


def risk_and_return(lab: Lab) -> None:
    show.text(say.extremes(lab))
    show.chart(scatter.risk_return(figures.points(lab), look(lab)))
    show.note(say.scatter_key(lab))


def growth_and_drawdown(lab: Lab, names: list[str]) -> None:
    colours, values = look(lab).colours(names), record.values(lab, names)
    with st.container(horizontal=True, vertical_alignment="center"):
        show.heading(say.growth_title(lab))
        wiped_out = bool((values <= 0).any(axis=None))
        log = controls.viewed(
            st.toggle,
            "Log scale",
            "log",
            False,
            disabled=wiped_out,
            help="A log scale cannot show a value of zero." if wiped_out else "Equal percent moves look equally large.",
        )
    show.chart(
        lines.lines(values, colours, "Value", "money", log=log and not wiped_out, estimated=record.estimated_lines(lab))
    )
    show.heading("Drawdown", "How far the value stood below its highest point so far.")
    show.chart(
        lines.lines(
            record.drawdowns(lab, names), colours, "Below the peak", height=260, estimated=record.estimated_lines(lab)
        )
    )


def correlations(covariance: pd.DataFrame, order: list[str] | None = None) -> list[str]:
    """Draws the heat map, and returns its order so that a second one can match."""
    correlation = correlation_of(covariance)
    order = order or cluster_order(correlation)
    show.chart(grids.correlation_map(correlation.loc[order, order]))
    if correlation.isna().any(axis=None):
        show.note("A blank cell belongs to an asset that never moved, which has no correlation.")
    return order
