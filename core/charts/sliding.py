"""Charts with a slider of their own. Each stop's figures travel with the chart, and the browser only picks one."""

import json
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import altair as alt
import pandas as pd

from .base import BESIDE_NAMES, GREY, INK, Chart, Colours, axis, colour, layout, room, table, tip

_PHONE_WIDTH, _PHONE_LETTERS = 440, 44


@dataclass(frozen=True)
class Slider:
    """`key` names the parameter, and the input that the browser draws for it."""

    key: str
    label: str
    low: float
    high: float
    step: float
    start: float

    @property
    def stops(self) -> list[float]:
        count = round((self.high - self.low) / self.step)
        return [round(self.low + at * self.step, 9) + 0.0 for at in range(count + 1)]


@dataclass(frozen=True)
class Readout:
    """What is written above the chart at one stop."""

    headline: str
    detail: str


@dataclass(frozen=True)
class Scale:
    title: str
    unit: str
    zero: bool = True


def curves(
    slider: Slider,
    points: pd.DataFrame,
    readouts: Sequence[Readout],
    colours: Colours,
    x: Scale,
    y: Scale,
) -> Chart:
    """`points` has stop (counted from 0), name, x and y, in drawing order, and may mark some as a dot.

    The axes span every stop, so that it is the curve that moves. A grey curve is dashed.
    """
    tables = {
        "curves": points.assign(order=range(len(points))),
        "extent": points[["x", "y"]].agg(["min", "max"]).reset_index(drop=True),
        "readouts": _readouts(readouts),
    }
    description = f"{y.title} against {x.title}, with a slider: {slider.label}"
    return Chart(_curves(slider, colours, x, y, "dot" in points), tables, description)


def bars(slider: Slider, sizes: pd.DataFrame, readouts: Sequence[Readout], ends: Colours) -> Chart:
    """A bar for each column of `sizes`, which has a row per stop. Ticks mark the two `ends` of the slide."""
    names = {0: ends[0][0], len(sizes) - 1: ends[1][0]}
    rows = [(at, measure, size, names.get(at)) for measure in sizes for at, size in enumerate(sizes[measure])]
    tables = {"bars": pd.DataFrame(rows, columns=["stop", "measure", "value", "name"]), "readouts": _readouts(readouts)}
    return Chart(_bars(slider, ends), tables, f"{' and '.join(sizes.columns)}, with a slider: {slider.label}")


def _readouts(readouts: Sequence[Readout]) -> pd.DataFrame:
    def wrapped(text: str, letters: int) -> str:
        return text if len(text) <= letters else "\n".join(textwrap.wrap(text, letters))

    rows = []
    for stop, said in enumerate(readouts):
        narrow = wrapped(said.headline, _PHONE_LETTERS - 6), wrapped(said.detail, _PHONE_LETTERS)
        rows.append((stop, said.headline, said.detail, *narrow))
    return pd.DataFrame(rows, columns=["stop", "headline", "detail", "headline_narrow", "detail_narrow"])


def _with_slider(slider: Slider, layers: list[Any], height: int, font_size: int) -> Any:
    control = alt.binding_range(min=slider.low, max=slider.high, step=slider.step, name=slider.label)

    def said(field: str) -> alt.ExprRef:
        row = "(data('readouts')[stop] || {})"
        return alt.ExprRef(f"split((narrow ? {row}.{field}_narrow : {row}.{field}) || '', '\\n')")

    title = alt.Title(
        said("headline"),
        color=INK,
        subtitleColor=INK,
        fontSize=font_size,
        subtitleFontSize=font_size - 1,
        subtitlePadding=6,
        offset=10,
    )
    title.subtitle = said("detail")  # Vega takes an expression here, though Altair's check does not
    # Vega-Lite drops a table that no mark uses.
    keeper = table("readouts").transform_filter("false").mark_text()
    chart = alt.layer(*layers, keeper, height=height, title=title)
    stop = alt.param(name="stop", expr=f"round(({slider.key} - ({slider.low})) / {slider.step})")
    narrow = alt.param(name="narrow", expr=f"{room(BESIDE_NAMES)} < {_PHONE_WIDTH}")
    return chart.add_params(alt.param(name=slider.key, value=slider.start, bind=control), stop, narrow)


@layout
def _curves(slider: Slider, colours: Colours, x: Scale, y: Scale, dots: bool) -> Any:
    across = alt.X("x:Q", title=x.title, axis=axis(x.unit), scale=alt.Scale(zero=x.zero, nice=False))
    up = alt.Y("y:Q", title=y.title, axis=axis(y.unit, minExtent=40), scale=alt.Scale(zero=y.zero))
    now = table("curves").transform_filter("datum.stop == stop").encode(across, up, colour(colours))
    greys = [name for name, shade in colours if shade == GREY]
    dashes = alt.ExprRef(f"indexof({json.dumps(greys)}, datum.name) < 0 ? [1, 0] : [5, 4]")
    layers = [
        table("extent").mark_point(opacity=0).encode(across, up),
        now.mark_line(strokeWidth=2.5, strokeDash=dashes).encode(order="order:Q"),
    ]
    if dots:
        tips = [tip("x", x.title, x.unit), tip("y", y.title, y.unit)]
        layers.append(now.transform_filter("datum.dot").mark_circle(size=130, opacity=1).encode(tooltip=tips))
    return _with_slider(slider, layers, 370 if x.unit != "money" else 290, 16)


@layout
def _bars(slider: Slider, ends: Colours) -> Any:
    across = alt.X("value:Q", title=None, axis=axis("percent", tickCount=4))
    down = alt.Y("measure:N", title=None, sort=None)
    bar = table("bars").transform_filter("datum.stop == stop").mark_bar(color=GREY, opacity=0.55, size=14)
    ticks = table("bars").transform_filter("isValid(datum.name)").mark_tick(thickness=3, size=22, opacity=1)
    tips = [tip("name", "Mix"), tip("value", "At", "percent")]
    layers = [
        table("bars").mark_point(opacity=0).encode(across, down),  # so that the axis spans every stop
        bar.encode(across, down),
        ticks.encode(across, down, colour(ends, beside=BESIDE_NAMES), tooltip=tips),
    ]
    return _with_slider(slider, layers, 185, 14)
