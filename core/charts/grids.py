"""Bars and heat maps: one figure for each of several names."""

from typing import Any

import altair as alt
import pandas as pd

from .base import BESIDE_NAMES, GREY, INK, Chart, Colours, Look, axis, colour, layout, long_form, or_dash, table, tip

_LABELS = {"percent": ".1%", "money": "$,.3~r", "number": ".2f"}
_NAMES = alt.Axis(labelLimit=alt.ExprRef("width > 300 ? 180 : 110"), labelOverlap=False)


def bars(wide: pd.DataFrame, colours: Colours, title: str, unit: str = "percent") -> Chart:
    """A group of bars per row and a bar per column, in the order given. A blank draws no bar."""
    rows = long_form(wide)
    rows = rows.dropna() if rows["value"].hasnans else rows
    drawn = _bars(rows["row"].nunique(), colours, title, unit)
    return Chart(drawn, {"bars": rows}, f"Bar chart. {title}: {', '.join(wide.columns)}")


@layout
def _bars(groups: int, colours: Colours, title: str, unit: str) -> Any:
    given = alt.EncodingSortField("place", "min")  # left unsorted, the rows would keep the order of an earlier table
    y = alt.Y("row:N", title=None, sort=given, scale=alt.Scale(paddingInner=0.25), axis=_NAMES)
    within_group = alt.YOffset("name:N", scale=alt.Scale(domain=[name for name, _ in colours]))
    tips = [tip("row", "Name"), tip("name", "For"), tip("value", title, unit)]
    base = table("bars").transform_window(place="row_number()").encode(y, within_group, tooltip=tips)
    x = alt.X("value:Q", title=title, axis=axis(unit, tickCount=4, grid=True, labelSeparation=8, labelOverlap=True))
    text = alt.Text("value:Q", format=_LABELS[unit])
    # Labels stand in a column at the right, where no bar and no name can run into them.
    labels = base.mark_text(color=INK, align="left", dx=6, fontSize=11).encode(x=alt.value("width"), text=text)
    drawn = base.mark_bar().encode(x, colour(colours, legend=len(colours) > 1, beside=BESIDE_NAMES))
    return alt.layer(drawn, labels, height=(90 if len(colours) > 1 else 60) + groups * (16 * len(colours) + 10))


def against_limit(risks: pd.Series, limit: float | None, look: Look, title: str, unit: str) -> Chart:
    """A bar for each mix, and a line at the limit."""
    tables = {"bars": risks.rename_axis("name").reset_index(name="value")}
    tables |= {} if limit is None else {"limit": pd.DataFrame({"value": [limit]})}
    drawn = _against_limit(look.colours(risks.index), title, unit, limit is not None)
    return Chart(drawn, tables, f"Bar chart. {title}: {', '.join(risks.index)}")


@layout
def _against_limit(colours: Colours, title: str, unit: str, has_limit: bool) -> Any:
    x = alt.X("value:Q", title=title, axis=axis(unit, tickCount=4, labelOverlap=True))
    mixes = table("bars").encode(alt.Y("name:N", title=None, sort=[name for name, _ in colours], axis=_NAMES))
    text = alt.Text("value:Q", format=_LABELS[unit])
    layers = [
        mixes.mark_bar(size=22).encode(x, colour(colours, legend=False)),
        mixes.mark_text(color=INK, align="left", dx=6, fontSize=13).encode(x=alt.value("width"), text=text),
    ]
    if has_limit:
        layers.append(table("limit").mark_rule(color=INK, strokeWidth=2).encode(x))
        layers.append(table("limit").mark_text(color=INK, y=-8, text="Limit", fontSize=13).encode(x))
    return alt.layer(*layers, height=80 + 40 * len(colours))


def money_and_risk(shares: pd.DataFrame, mix: str, look: Look) -> Chart:
    return bars(shares, tuple(zip(shares, (GREY, look.colour(mix)), strict=True)), "Share")


def correlation_map(correlation: pd.DataFrame) -> Chart:
    drawn = _correlation_map(tuple(correlation.index))
    return Chart(drawn, {"cells": long_form(correlation)}, "Heat map of correlations")


@layout
def _correlation_map(names: tuple[str, ...]) -> Any:
    order = alt.Scale(domain=names, paddingInner=0.04)
    slanted = alt.Axis(labelAngle=-45, labelLimit=130, labelOverlap=False)
    base = or_dash(table("cells"), ["value"], "number").encode(
        alt.X("name:N", title=None, scale=order, axis=slanted),
        alt.Y("row:N", title=None, scale=order, axis=_NAMES),
        tooltip=[tip("row", "Asset"), tip("name", "With"), tip("value_text", "Correlation")],
    )
    scale = alt.Scale(domain=[-1, 0, 1], range=["#1B7F79", "#F4F4F2", "#7B3294"], interpolate="lab")
    key = alt.Legend(title="Correlation", orient="top", gradientLength=140, gradientThickness=8)
    labels = base.mark_text(
        fontSize=11,
        color=alt.ExprRef("abs(datum.value) > 0.62 ? 'white' : '#222'"),
        opacity=alt.ExprRef(f"width / {len(names)} > 27 ? 1 : 0"),
    )
    return alt.layer(
        base.mark_rect().encode(alt.Color("value:Q", scale=scale, legend=key)),
        labels.transform_filter("isValid(datum.value)").encode(alt.Text("value:Q", format=".2f")),
        height=170 + len(names) * max(20, min(44, 330 // len(names))),
    )


def stress_map(grid: pd.DataFrame) -> Chart:
    """`grid` has the columns volatility, correlation, sigma_annual and loss, which is the bad year in money."""
    return Chart(_stress_map(), {"cells": grid}, "Heat map of the bad year in rougher markets")


@layout
def _stress_map() -> Any:
    times = alt.Axis(labelExpr="datum.value + '×'", labelAngle=0)
    base = table("cells").encode(
        alt.X("volatility:O", title="Every asset's σ", axis=times),
        alt.Y("correlation:O", title="Correlations pulled toward 1", sort="descending", axis=alt.Axis(format=".0%")),
        tooltip=[tip("sigma_annual", "σ a year", "percent"), tip("loss", "Bad year", "money")],
    )
    scale = alt.Scale(domain=[-0.6, 0], range=["#E4777F", "#FBF3F0"], clamp=True)
    return alt.layer(
        base.mark_rect(stroke=GREY, strokeWidth=0.3).encode(alt.Color("bad_year:Q", scale=scale, legend=None)),
        base.mark_text(color="#222").encode(alt.Text("bad_year:Q", format=".0%")),
        height=260,
    )
