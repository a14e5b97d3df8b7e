"""Charts of a spread of outcomes: histograms, the Q-Q plot, the volatility cone and next year's outcomes."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ..statistics.distribution import Distribution
from .base import GREY, INK, RED, Chart, Colours, axis, colour, layout, table, tip

_UNSEEN = 0.02  # of a curve's peak: the thin end of the gains would take half the chart


def histogram(shape: Distribution, shade: str, period: str) -> Chart:
    """Returns against their bell curve, over bands of ±1σ and ±2σ."""
    bands = [
        {"low": shape.mean - k * shape.sigma, "high": shape.mean + k * shape.sigma, "label": f"±{k}σ", "drop": 12 * k}
        for k in (2, 1)
    ]
    tables = {"bins": shape.bins, "curve": shape.curve, "bands": pd.DataFrame(bands)}
    return Chart(_histogram(shade, period), tables, "Histogram of returns against a bell curve")


@layout
def _histogram(shade: str, period: str) -> Any:
    x = alt.X("low:Q", title=f"Return in a {period}", axis=axis("percent"), scale=alt.Scale(nice=False))
    y = alt.Y("seen:Q", title=f"Number of {period}s", axis=axis("number"))
    tips = [tip("low", "From", "percent"), tip("high", "To", "percent"), tip("seen", "Seen", "number")]
    bars = table("bins").mark_rect(color=shade, opacity=0.85, x2Offset=-0.5)
    labels = table("bands").mark_text(color=INK, align="left", dx=3, dy=alt.ExprRef("datum.drop - 6"))
    return alt.layer(
        table("bands").mark_rect(color=GREY, opacity=0.14).encode(x, x2="high"),
        bars.encode(x, y, x2="high", y2=alt.datum(0), tooltip=[*tips, tip("expected", "Bell curve", "number")]),
        table("curve").mark_line(color=INK, strokeWidth=1.5).encode(x="value:Q", y="expected:Q"),
        labels.encode(x="high:Q", y=alt.value(0), text="label:N"),
        height=320,
    )


def quantile_plot(shape: Distribution, shade: str) -> Chart:
    return Chart(_quantile_plot(shade), {"points": shape.quantiles}, "Q-Q plot of returns against a bell curve")


@layout
def _quantile_plot(shade: str) -> Any:
    x = alt.X("normal:Q", title="What a bell curve would give", axis=axis("percent"))
    y = alt.Y("seen:Q", title="What happened", axis=axis("percent"))
    tips = [tip("seen", "Happened", "percent"), tip("normal", "Bell curve", "percent")]
    return alt.layer(
        table("points").mark_circle(color=shade, size=30, opacity=0.8).encode(x, y, tooltip=tips),
        table("points").mark_line(color=INK, strokeWidth=1).encode(x, y="normal:Q"),
        height=320,
    )


def cone(ranges: pd.DataFrame, shade: str, period: str) -> Chart:
    """`ranges` is an annualised `volatility_cone`."""
    rows = ranges.dropna().rename_axis("window").reset_index()
    return Chart(_cone(shade, period), {"cone": rows}, "The latest σ against its past range")


@layout
def _cone(shade: str, period: str) -> Any:
    x = alt.X("window:O", title=f"Window, in {period}s", axis=alt.Axis(labelAngle=0))
    names = {"latest": "Latest", "highest": "Highest", "median": "Middle", "lowest": "Lowest"}
    base = table("cone").encode(x, tooltip=[tip(*item, "percent") for item in names.items()])
    y = alt.Y("latest:Q", title="σ a year", axis=axis("percent"))
    bands = [
        base.mark_area(color=GREY, opacity=0.2).encode(y=f"{low}:Q", y2=high)
        for low, high in (("lowest", "highest"), ("p10", "p90"), ("p25", "p75"))
    ]
    return alt.layer(
        *bands,
        base.mark_line(color=INK, strokeDash=[5, 4], strokeWidth=1).encode(y="median:Q"),
        base.mark_line(color=shade, point=alt.OverlayMarkDef(color=shade, size=70)).encode(y),
        height=320,
    )


def next_year(curves: Mapping[str, pd.Series], colours: Colours, marks: Mapping[str, float]) -> Chart:
    """`curves` are each mix's chances by gain or loss in money. The first is filled, and red below the first mark.

    `marks` are amounts by their words: the bad year, and then any limit.
    """
    (_, first), bad_year = next(iter(curves.items())), next(iter(marks.values()))
    rows = pd.concat(curves, names=["name", "amount"]).rename("chance").reset_index()
    low, high = rows["amount"].min(), rows["amount"].max()
    seen = rows[(rows["chance"] >= _UNSEEN * rows.groupby("name")["chance"].transform("max")) | (rows["amount"] < 0)]
    tail = pd.concat([first[first.index < bad_year], pd.Series({bad_year: np.interp(bad_year, first.index, first)})])
    rules = pd.DataFrame({"label": list(marks), "amount": list(marks.values()), "row": range(len(marks))})
    rules["at_left"] = rules["amount"] < low + 0.75 * (high - low)
    tables = {"curves": seen, "tail": tail.rename_axis("amount").reset_index(name="chance"), "marks": rules}
    return Chart(_next_year(colours), tables, f"Next year's gains and losses, and how likely. {'. '.join(marks)}")


@layout
def _next_year(colours: Colours) -> Any:
    ticks = axis("money", grid=False, labelOverlap="greedy", labelSeparation=2, labelFlush=16, labelFontSize=11)
    x = alt.X("amount:Q", title="Gain or loss in a year", axis=ticks, scale=alt.Scale(nice=False, padding=4))
    below_labels = alt.Scale(nice=False, range=[alt.ExprRef("height"), 30])
    y = alt.Y("chance:Q", axis=None, stack=None, scale=below_labels)
    (first, shade), marks = colours[0], table("marks").encode(x)
    own = table("curves").transform_filter(alt.FieldEqualPredicate(first, "name"))
    ink, top = alt.ExprRef(f"datum.row ? '{INK}' : '{RED}'"), alt.ExprRef("16 * datum.row")
    side, gap = alt.ExprRef("datum.at_left ? 'left' : 'right'"), alt.ExprRef("datum.at_left ? 5 : -5")
    return alt.layer(
        own.mark_area(color=shade, opacity=0.15).encode(x, y),
        table("tail").mark_area(color=RED, opacity=0.55).encode(x, y),
        table("curves").mark_line(strokeWidth=2).encode(x, y, colour(colours, beside=0)),
        marks.mark_rule(color=ink, strokeWidth=1.5, y=top, y2=alt.ExprRef("height")),
        marks.mark_text(color=INK, align=side, baseline="top", dx=gap, y=top, fontSize=12).encode(text="label:N"),
        height=250,
    )
