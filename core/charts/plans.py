"""Charts of a plan: each mix's futures in a panel of its own, and the paths that history really took."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import pandas as pd

from .base import GREY, INK, RED, Chart, Colours, Look, axis, colour, layout, table, tip

# The luckiest futures grow so far that they would flatten the rest, which is where a plan fails.
# So a fan ends at its upper quarter, and only its tooltip tells of the best.
HEADROOM = 1.25
_BANDS = {
    "p95": "Best 1 in 20",
    "p75": "Upper quarter",
    "p50": "Middle",
    "p25": "Lower quarter",
    "p5": "Worst 1 in 20",
}
LASTED, RAN_OUT = "Lasted", "Ran out"


def fans(
    percentiles: Mapping[str, pd.DataFrame], look: Look, across: str, up: str, goal: float | None = None
) -> dict[str, Chart]:
    """A panel for each mix, all on one scale. `percentiles` are indexed by the years or ages to print."""
    highest = max(frame[75].max() for frame in percentiles.values())
    top = _round_up(max(float(highest), HEADROOM * (goal or 0.0), 1.0))

    def panel(name: str, frame: pd.DataFrame) -> Chart:
        bands = {f"p{level}": values for level, values in zip(frame, frame.to_numpy().T, strict=True)}
        rows = pd.DataFrame({"year": frame.index, **bands, "top": top})
        tables = {"fan": rows, "goal": pd.DataFrame({"p50": [goal]})} if goal else {"fan": rows}
        drawn = _fan(look.colour(name), across, up, bool(goal))
        return Chart(drawn, tables, f"The range of futures for {name}, year by year")

    return {name: panel(name, frame) for name, frame in percentiles.items()}


def _round_up(amount: float) -> float:
    """To two significant digits, so that a small edit leaves the axis still."""
    step = 10.0 ** (len(str(int(amount))) - 2)
    return float(-(-amount // step) * step)


def _time(title: str) -> alt.X:
    ticks = axis("number", tickMinStep=1, grid=False, labelFlush=True)
    return alt.X("year:Q", title=title, axis=ticks, scale=alt.Scale(nice=False, zero=False))


def _money(field: str, title: str, top: float | alt.ExprRef) -> alt.Y:
    scale = alt.Scale(domain=[0, top], nice=False)
    return alt.Y(f"{field}:Q", title=title, axis=axis("money", tickCount=5), scale=scale)


@layout
def _fan(shade: str, across: str, up: str, goal: bool) -> Any:
    top = alt.ExprRef("(data('fan')[0] || {}).top")
    base, middle = table("fan").encode(_time(across)), _money("p50", up, top)
    tips = [tip("year", across, "number"), *(tip(*item, "money") for item in _BANDS.items())]
    layers = [
        base.mark_area(color=shade, opacity=0.16).encode(_money("p5", up, top), y2="p75"),
        base.mark_area(color=shade, opacity=0.28).encode(_money("p25", up, top), y2="p75"),
        base.mark_line(color=shade, strokeWidth=2.5).encode(middle),
        base.mark_line(color=shade, strokeWidth=1.5, strokeDash=[4, 3]).encode(_money("p5", up, top)),
        base.mark_rule(strokeWidth=12, opacity=0).encode(tooltip=tips),
    ]
    if goal:
        layers.append(table("goal").mark_rule(color=INK, strokeWidth=1).encode(middle))
        layers.append(table("goal").mark_text(color=INK, align="right", x="width", dy=-7, text="Goal").encode(middle))
    return alt.layer(*layers, height=230)


def past_paths(values: pd.DataFrame, lasted: pd.Series, worst: int, across: str, up: str) -> Chart:
    """A line for each start year (the columns of `values`), red if it ran out. The `worst` is named."""
    rows = values.rename_axis(index="year", columns="start").stack().rename("value").reset_index()
    rows["name"] = rows["start"].map(lasted).map({True: LASTED, False: RAN_OUT})
    called = f"Starting in {worst}"
    path = rows[rows["start"] == worst].assign(name=called)
    top = _round_up(max(HEADROOM * float(values.quantile(0.75, axis=1).max()), float(path["value"].max()), 1.0))
    colours = ((LASTED, GREY), *[(RAN_OUT, RED)] * (not lasted.all()), (called, INK))
    drawn = _past_paths(across, up, top, colours)
    return Chart(drawn, {"paths": rows, "worst": path}, "The plan's value from every start year in history")


@layout
def _past_paths(across: str, up: str, top: float, colours: Colours) -> Any:
    x, y = _time(across), _money("value", up, top)
    start = alt.Tooltip("start:O", title="Starting in")
    tips = [start, tip("year", across, "number"), tip("value", "Value", "money")]
    faint = alt.condition(alt.datum.name == RAN_OUT, alt.value(0.75), alt.value(0.4))
    lines = table("paths").mark_line(strokeWidth=1, clip=True)
    return alt.layer(
        lines.encode(x, y, colour(colours), detail="start:O", opacity=faint, tooltip=tips),
        table("worst").mark_line(strokeWidth=2.5).encode(x, y, colour(colours), tooltip=tips),
        height=320,
    )
