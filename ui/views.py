"""Charts, with their captions, that more than one page shows."""

import pandas as pd
import streamlit as st

from core.charts import grids, lines, scatter
from core.covariance import cluster_order, correlation_of
from study import sentences
from study.analysis import Analysis

from . import controls, show


def risk_and_return(analysis: Analysis) -> None:
    points, mixes = analysis.points, len(analysis.mixes)
    show.text(sentences.extremes(analysis))
    show.chart(scatter.risk_return(points, analysis.look))
    show.note(
        "Further right is riskier, and higher earned more.",
        "Each bar is the likely range of the long-run σ (a 95% interval).",
        "An asset uses all of its own returns in the chosen dates.",
        sentences.few_of(len(points) - mixes, len(analysis.subjects) - mixes),
    )


def growth_and_drawdown(analysis: Analysis, names: list[str]) -> None:
    colours, values = analysis.look.colours(names), analysis.growth(names)
    with st.container(horizontal=True, vertical_alignment="center"):
        show.heading(f"Growth of {analysis.money(analysis.study.value)}")
        wiped_out = bool((values <= 0).any(axis=None))
        log = controls.viewed(
            st.toggle,
            "Log scale",
            "log",
            False,
            disabled=wiped_out,
            help="A log scale cannot show a value of zero." if wiped_out else "Equal percent moves look equally large.",
        )
    show.chart(lines.lines(values, colours, "Value", "money", log=log and not wiped_out))
    show.heading("Drawdown", "How far the value stood below its highest point so far.")
    show.chart(lines.lines(analysis.drawdowns(names), colours, "Below the peak", height=260))


def correlations(covariance: pd.DataFrame, order: list[str] | None = None) -> list[str]:
    """Draws the heat map, and returns its order so that a second one can match."""
    correlation = correlation_of(covariance)
    order = order or cluster_order(correlation)
    show.chart(grids.correlation_map(correlation.loc[order, order]))
    if correlation.isna().any(axis=None):
        show.note("A blank cell belongs to an asset that never moved, which has no correlation.")
    return order
