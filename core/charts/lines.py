"""Lines through time: growth, drawdown, rolling σ, forecasts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ..stress.crises import Stretch
from .base import GREY, RED, Chart, Colours, axis, colour, layout, or_dash, table, tip

BUCKETS = 200  # fewer would draw faster, but eight pixels to a bucket looks coarse
HOVER_STOPS = 60
ACTUAL, ESTIMATED = "Actual", "Partly estimated"


def thinned(series: pd.Series, buckets: int = BUCKETS) -> pd.Series:
    """The ends, and the highest and lowest point of each bucket, so that no peak is lost."""
    series = series.dropna()
    if len(series) <= 2 * buckets:
        return series
    size = -(-len(series) // buckets)
    rows = np.pad(series.to_numpy(), (0, -len(series) % size), mode="edge").reshape(-1, size)
    starts = np.arange(len(rows)) * size
    return series.iloc[np.unique(np.r_[0, starts + rows.argmin(axis=1), starts + rows.argmax(axis=1), len(series) - 1])]


@dataclass(frozen=True)
class _Panel:
    colours: Colours
    title: str
    unit: str
    x_title: str | None  # None for dates
    height: int
    zero: bool = True
    log: bool = False
    ticks: tuple[int, ...] = ()  # on a log scale, the leading digits that get one
    dots: bool = False
    extras: tuple[str, ...] = ()
    estimates: bool = False


def lines(
    wide: pd.DataFrame,
    colours: Colours,
    title: str,
    unit: str = "percent",
    *,
    levels: Mapping[str, float] | None = None,
    shaded: Sequence[Stretch] = (),
    marked: pd.Series | None = None,
    height: int = 320,
    zero: bool = True,
    log: bool = False,
    estimated: pd.DataFrame | None = None,
) -> Chart:
    """A line per column. `levels` are dashed rules by name, `shaded` grey bands and `marked` red dots.

    A line is dotted on the dates that `estimated` marks in its column.
    """
    panel, tables = _panel(wide, colours, title, unit, height, levels, shaded, marked, estimated)
    reach = wide.max(axis=None) / wide.min(axis=None) if log else 1
    ticks = (1,) if reach > 1000 else (1, 2, 5) if reach > 10 else ()
    drawn = _layers(replace(panel, zero=zero and not log, log=log, ticks=ticks))
    return Chart(drawn, tables, f"Line chart. {title}: {', '.join(wide.columns)}")


def _panel(
    wide: pd.DataFrame,
    colours: Colours,
    title: str,
    unit: str,
    height: int,
    levels: Mapping[str, float] | None = None,
    shaded: Sequence[Stretch] = (),
    marked: pd.Series | None = None,
    estimated: pd.DataFrame | None = None,
) -> tuple[_Panel, dict[str, pd.DataFrame]]:
    wide = wide[[name for name, _ in colours]].dropna(how="all")
    drawn = [thinned(column) for _, column in wide.items()][::-1]  # so that the first lies on top
    stops = wide.iloc[np.unique(np.linspace(0, len(wide) - 1, min(HOVER_STOPS, len(wide))).round().astype(int))]
    dates = np.concatenate([line.index for line in drawn])
    names = np.repeat(wide.columns[::-1], [len(line) for line in drawn])
    tables = {
        "lines": pd.DataFrame({"x": dates, "name": names, "value": np.concatenate(drawn)}),
        "lines_hover": pd.DataFrame({"x": stops.index, **{f"v{at}": v for at, v in enumerate(stops.to_numpy().T)}}),
    }
    estimates = estimated is not None and bool(estimated.filter(wide.columns).any(axis=None))
    if estimates:
        tables["lines"] = pd.concat([_stretches(line, estimated) for line in drawn], ignore_index=True)
    extras: dict[str, Any] = {
        "levels": levels and {"name": list(levels), "value": list(levels.values())},
        "bands": shaded and [{"name": band.name, "x": band.first, "x2": band.last} for band in shaded],
        "marks": marked is not None and len(marked) and {"x": marked.index, "value": marked.to_numpy()},
    }
    tables |= {f"lines_{name}": pd.DataFrame(rows) for name, rows in extras.items() if rows}
    x_title = None if isinstance(wide.index, pd.DatetimeIndex) else str(wide.index.name or "Period")
    present = tuple(name for name, rows in extras.items() if rows)
    dots = len(wide) <= 15
    return _Panel(colours, title, unit, x_title, height, dots=dots, extras=present, estimates=estimates), tables


def _stretches(line: pd.Series, estimated: pd.DataFrame) -> pd.DataFrame:
    """A line cut into actual and estimated stretches, each starting where the last one ended."""
    marks = estimated.get(line.name, pd.Series(False, line.index)).reindex(line.index).bfill().fillna(False)
    rows = pd.DataFrame({"x": line.index, "name": line.name, "value": line.to_numpy()})
    rows["kind"] = np.where(marks, ESTIMATED, ACTUAL)
    rows["stretch"] = (rows["kind"] != rows["kind"].shift()).cumsum()
    following = rows[["kind", "stretch"]].shift(-1)
    joints = rows.assign(**following)[following["stretch"] > rows["stretch"]]
    return pd.concat([rows, joints])


@layout
def _layers(panel: _Panel) -> Any:
    if panel.x_title is None:
        ticks = alt.Axis(tickCount=alt.ExprRef("ceil(width / 90)"))
        x = alt.X("x:T", title=None, axis=ticks)
        when = alt.Tooltip("x:T", title="Date", format="%-d %b %Y")
    else:
        ticks = axis("number", tickMinStep=1)
        x = alt.X("x:Q", title=panel.x_title, axis=ticks, scale=alt.Scale(zero=False, nice=False))
        when = tip("x", panel.x_title, "number")
    scale = alt.Scale(type="log", nice=False, padding=8) if panel.log else alt.Scale(zero=panel.zero)
    # Left to itself, a long log axis rules every digit and labels odd ones, such as 400k, 3M and 900M.
    values = [digit * 10.0**power for power in range(-6, 16) for digit in panel.ticks]
    rounded: dict[str, Any] = {"values": values, "tickCount": 12} if values else {}
    y = alt.Y("value:Q", title=panel.title, scale=scale, axis=axis(panel.unit, minExtent=40, **rounded))
    shade = colour(panel.colours, legend=len(panel.colours) > 1)
    line = table("lines").mark_line(strokeWidth=1.8, point=panel.dots)
    if panel.estimates:
        kinds = alt.Scale(domain=[ACTUAL, ESTIMATED], range=[[1, 0], [3, 1.5]])
        # Under the axis, since a phone has no room for it beside the names.
        place: Any = {"orient": "none", "legendX": 0, "legendY": alt.ExprRef("height + 26")}
        key = alt.Legend(title=None, symbolStrokeColor=GREY, symbolType="stroke", values=[ESTIMATED], **place)
        line = line.encode(strokeDash=alt.StrokeDash("kind:N", scale=kinds, legend=key), detail="stretch:N")
    layers = [line.encode(x, y, shade)]
    names = {f"v{at}": name for at, (name, _) in enumerate(panel.colours)}
    hover = or_dash(table("lines_hover"), names, panel.unit).mark_rule(strokeWidth=16, opacity=0)
    layers.append(hover.encode(x, tooltip=[when, *(tip(f"{field}_text", name) for field, name in names.items())]))
    if "bands" in panel.extras:
        bands = table("lines_bands")
        layers.insert(0, bands.mark_rect(color=GREY, opacity=0.18).encode(x, x2="x2"))
        layers.append(bands.mark_rect(color=GREY, opacity=0.5).encode(x, x2="x2", tooltip=tip("name", "Crisis")))
        layers[-1] = layers[-1].encode(y=alt.value(0), y2=alt.value(8))
    if "levels" in panel.extras:
        rules = table("lines_levels").mark_rule(strokeDash=[5, 4], strokeWidth=1.5)
        layers.append(rules.encode(y, shade, tooltip=[tip("name", "For"), tip("value", "Dashed line", panel.unit)]))
    if "marks" in panel.extras:
        dots = table("lines_marks").mark_circle(color=RED, size=36, opacity=1)
        layers.append(dots.encode(x, y, tooltip=[when, tip("value", panel.title, panel.unit)]))
    return alt.layer(*layers, height=panel.height)
