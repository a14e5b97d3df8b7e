"""Charts of a spread of outcomes: histograms, the Q-Q plot, the volatility cone and a year's range."""

from typing import Any

import altair as alt
import pandas as pd

from ..statistics.distribution import Distribution
from .base import GREY, INK, Chart, Colours, axis, colour, layout, table, tip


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


def year_ranges(figures: pd.DataFrame, colours: Colours, start: float) -> Chart:
    """A bar from each mix's year_low to its year_high, and a line at the value today."""
    rows = figures[["year_low", "year_high"]].rename_axis("name").reset_index().assign(start=start)
    return Chart(_year_ranges(colours), {"ranges": rows}, "The range of a year's outcomes for each mix")


@layout
def _year_ranges(colours: Colours) -> Any:
    scale = alt.Scale(zero=False, padding=80, nice=False)
    ticks = axis("money", grid=False, labelSeparation=8, labelOverlap=True, labelBound=True)
    x = alt.X("year_low:Q", title="Value in a year (the line marks today)", scale=scale, axis=ticks)
    base = table("ranges").encode(alt.Y("name:N", title=None, scale=alt.Scale(domain=[name for name, _ in colours])))
    ends = [
        base.mark_text(color=INK, align=align, dx=dx, fontSize=13).encode(
            x=f"{field}:Q", text=alt.Text(f"{field}:Q", format="$,.0f")
        )
        for field, align, dx in (("year_low", "right", -6), ("year_high", "left", 6))
    ]
    return alt.layer(
        base.mark_bar(size=22, cornerRadius=3).encode(x, colour(colours, legend=False), x2="year_high"),
        *ends,
        table("ranges").mark_rule(color=INK).encode(x="start:Q"),
        height=60 + 45 * len(colours),
    )
