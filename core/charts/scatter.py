"""Risk against return, and other charts of points."""

import math
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ..checks import Floats
from .base import GREY, INK, MIX_PALETTE, PALETTE, RED, Chart, Colours, Look, axis, colour, layout, or_dash, table, tip
from .lines import ACTUAL, ESTIMATED

HEIGHT = 400
PICK = "pick"  # the selection that reports a click on the frontier
Span = tuple[float, float]
_AXIS, _KEY = 60, 36  # pixels that each takes from the plot's height
_LONGEST_LABEL, _MOST_NAMED = 24, 5
_MOST_WITHOUT_KEY = 3  # more mixes crowd together, and a label may then seem to name its neighbour


def risk_return(points: pd.DataFrame, look: Look, frontier: pd.DataFrame | None = None) -> Chart:
    """`points`: a row per name, most important first, with sigma and mean a year, and optionally low and high.

    A point that an `estimated` column marks is drawn hollow.
    """
    extent = pd.concat([points, frontier])
    x = _span(0.0, extent.filter(["sigma", "high"]).max().max())
    y = _span(min(0.0, extent["mean"].min()), extent["mean"].max())
    rows = points.rename_axis("name").reset_index()
    labels = rows["name"].replace(dict(look.labels))
    rows["label"] = [name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…" for name in labels]
    rows["kind"] = np.where(rows.get("estimated", False), ESTIMATED, ACTUAL)
    rows["mix"] = rows["name"].isin(look.mixes)
    spots = np.column_stack([(extent["sigma"] - x[0]) / (x[1] - x[0]), (y[1] - extent["mean"]) / (y[1] - y[0])])
    mixes = look.colours(rows["name"][rows["mix"]])
    keyed = mixes if len(mixes) > _MOST_WITHOUT_KEY else ()
    for width in _WIDTHS:
        height = HEIGHT - _AXIS - (_KEY if keyed else 0)
        rows[f"side{width}"] = _label_sides(list(rows["label"]), spots * [width, height], width, look.mixes)
    if (rows.filter(like="side")[rows["mix"]] < 0).any(axis=None):
        keyed = mixes
    tables = {"points": rows} if frontier is None else {"points": rows, "frontier": frontier}
    parts = "low" in rows, frontier is not None, ESTIMATED in set(rows["kind"])
    return Chart(_risk_return(look.colours(rows["name"]), keyed, x, y, *parts), tables, "Risk against return")


def _span(low: float, high: float) -> Span:
    """Round limits with room to spare, so that a small change in the data leaves the axes still."""
    size = max(high - low, 0.01)
    step = 10 ** math.floor(math.log10(size)) / 10
    return (math.floor(low / step - 0.5) * step if low < 0 else 0.0), math.ceil((high + size * 0.05) / step) * step


# Where a label may go: its offset from the point in pixels, and how much of its width lies to the left.
_SIDES = (
    *((0, -14, 0.5), (0, 15, 0.5), (7, -10, 0.0), (-7, -10, 1.0), (7, 11, 0.0), (-7, 11, 1.0)),
    *((10, 0, 0.0), (-10, 0, 1.0), (-15, 0, 1.0), (15, 0, 0.0)),
)
# Labels are placed for each of these plot widths, and the browser takes the placing that suits its own.
_WIDTHS = (800, 540, 280)
_SIDE = "(width > 760 ? datum.side800 : width > 500 ? datum.side540 : datum.side280)"


def _label_sides(labels: list[str], spots: Floats, width: int, mixes: tuple[str, ...]) -> list[int]:
    """For each label, the first side on which it covers no spot and no label; −1 leaves it to the tooltip.

    The first spots are the labels' own. A label that would seem to name another of them is left off too.
    """
    radii = np.array([8.0 if label in mixes else 5.0 for label in labels] + [3.0] * (len(spots) - len(labels)))
    taken = np.hstack([spots - radii[:, None], spots + radii[:, None]])
    offsets, sides, named = np.array(_SIDES), [-1] * len(labels), spots[: len(labels)]
    # The mixes choose first, then the long names, which have the fewest places that fit, then the rest in order.
    for at, label in sorted(enumerate(labels), key=lambda one: (one[1] not in mixes, -max(len(one[1]), 14))):
        size = sum(7.2 if letter.isupper() else 5.8 for letter in label) * (1.08 if label in mixes else 1)
        left, middle = spots[at, 0] + offsets[:, 0] - size * offsets[:, 2], spots[at, 1] + offsets[:, 1]
        boxes = np.column_stack([left - 2, middle - 6, left + size + 2, middle + 6])
        meets = (boxes[:, None, :2] < taken[:, 2:]) & (taken[:, :2] < boxes[:, None, 2:])
        overlaps = meets[..., 0] & meets[..., 1]
        overlaps[:, at] = False
        across = named[:, 0] - np.clip(named[:, 0], left[:, None], left[:, None] + size)
        gaps = np.hypot(across, named[:, 1] - middle[:, None])
        is_clear = ~overlaps.any(axis=1) & (gaps[:, at] <= gaps.min(axis=1) + 1)
        free = np.flatnonzero(is_clear & (left >= 0) & (left + size <= width))
        sides[at] = int(free[0]) if len(free) else -1
        taken = np.vstack([taken, boxes[free[:1]]])
    return sides


@layout
def _risk_return(
    colours: Colours, keyed: Colours, x_span: Span, y_span: Span, intervals: bool, frontier: bool, estimates: bool
) -> Any:
    x = alt.X("sigma:Q", title="Risk: σ a year", axis=axis("percent"), scale=alt.Scale(domain=x_span, nice=False))
    reward = "Expected return a year" if frontier else "Average return a year"
    y = alt.Y("mean:Q", title=reward, axis=axis("percent"), scale=alt.Scale(domain=y_span, nice=False))
    tips = [tip("sigma", "σ a year", "percent"), tip("mean", reward, "percent")]
    points, layers = table("points").encode(x, y, colour(colours, legend=False)), []
    if frontier:
        pick = alt.selection_point(name=PICK, fields=["point"], toggle=False)
        curve = table("frontier").encode(x, y, order="point:Q")
        dots = curve.mark_circle(color=GREY, size=45, opacity=1, cursor="pointer", stroke="transparent", strokeWidth=8)
        layers += [curve.mark_line(color=GREY), dots.encode(tooltip=[*tips, tip("holds", "Holds")]).add_params(pick)]
    if intervals:
        layers.append(points.mark_rule(opacity=0.4, strokeWidth=1.5).encode(x="low:Q", x2="high"))
        points = or_dash(points, ["low", "high"], "percent")
        tips += [tip("low_text", "Likely σ from"), tip("high_text", "Likely σ to")]

    def by_side(options: list[Any]) -> alt.ExprRef:
        return alt.ExprRef(f"{options}[max(0, {_SIDE})]")

    marks = points.mark_point(
        filled=True,
        opacity=1,
        size=alt.ExprRef("datum.mix ? 240 : 80"),
        shape=alt.ExprRef("datum.mix ? 'diamond' : 'circle'"),
    )
    if estimates:
        shades = alt.Scale(domain=[name for name, _ in colours], range=[shade for _, shade in colours])
        hollow = alt.Scale(domain=[ACTUAL, ESTIMATED], range=[1, 0.1])
        marks = marks.encode(
            stroke=alt.Stroke("name:N", scale=shades, legend=None),
            fillOpacity=alt.FillOpacity("kind:N", scale=hollow, legend=None),
        )
    labels = table("points").mark_text(
        color=INK,
        fontSize=12,
        fontWeight=alt.ExprRef("datum.mix ? 'bold' : 'normal'"),
        opacity=alt.ExprRef(f"{_SIDE} < 0 ? 0 : 0.9"),
        dx=by_side([side[0] for side in _SIDES]),
        dy=by_side([side[1] for side in _SIDES]),
        align=by_side([{0.0: "left", 0.5: "center", 1.0: "right"}[side[2]] for side in _SIDES]),
    )
    named = marks.encode(tooltip=[tip("name", "Name"), *tips])
    drawn = alt.layer(*layers, labels.encode(x, y, text="label:N"), named)
    if keyed:
        key = table("points").transform_filter("false").mark_point(shape="diamond", filled=True).encode(colour(keyed))
        drawn = alt.layer(drawn, key).resolve_scale(color="independent")
    return drawn.properties(height=HEIGHT)


def pair(shared: pd.DataFrame, most: int = 600) -> Chart:
    """One asset's returns against another's. A long history keeps its extremes and an even selection."""
    points = pd.DataFrame(shared.to_numpy(), columns=["x", "y"])
    if len(points) > most:
        furthest = np.argsort((points**2 / (points.var() + 1e-30)).sum(axis=1).to_numpy())[-most // 10 :]
        points = points.iloc[np.union1d(furthest, np.linspace(0, len(points) - 1, most).astype(int))]
    return Chart(_pair(*shared.columns), {"points": points}, f"Returns of {' against '.join(shared.columns)}")


@layout
def _pair(first: str, second: str) -> Any:
    x = alt.X("x:Q", title=first, axis=axis("percent"))
    y = alt.Y("y:Q", title=second, axis=axis("percent"))
    tips = [tip("x", first, "percent"), tip("y", second, "percent")]
    dots = table("points").mark_circle(color=GREY, opacity=0.65, size=32)
    return dots.encode(x, y, tooltip=tips).properties(height=320)


def opportunities(curve: pd.DataFrame, assets: pd.DataFrame, mixes: pd.DataFrame, line: pd.DataFrame | None) -> Chart:
    """A textbook problem: every mix of some assets, and the capital allocation line.

    Each table has sigma and mean; `assets` and `mixes` have a row per name.
    """
    tables = {"assets": assets.reset_index(names="name"), "mixes": mixes.reset_index(names="name")}
    tables |= {name: rows for name, rows in (("curve", curve), ("line", line)) if rows is not None and len(rows)}
    colours = tuple(zip(mixes.index, (MIX_PALETTE[0], MIX_PALETTE[2], PALETTE[4]), strict=False))
    return Chart(_opportunities(colours, tuple(tables)), tables, "Risk against expected return of the assets and mixes")


@layout
def _opportunities(colours: Colours, present: tuple[str, ...]) -> Any:
    x = alt.X("sigma:Q", title="Risk: σ", axis=axis("percent"), scale=alt.Scale(zero=True))
    y = alt.Y("mean:Q", title="Expected return", axis=axis("percent"), scale=alt.Scale(zero=False, padding=15))
    tips = [tip("name", "Name"), tip("sigma", "σ", "percent"), tip("mean", "Expected return", "percent")]
    assets, layers = table("assets").encode(x, y), []
    if "curve" in present:
        layers.append(table("curve").mark_line(color=GREY, strokeWidth=2).encode(x, y, order="mean:Q"))
    if "line" in present:
        layers.append(table("line").mark_line(color=MIX_PALETTE[1], strokeDash=[6, 4]).encode(x, y))
    layers += [
        assets.mark_circle(color=INK, size=60, opacity=1).encode(tooltip=tips),
        assets.mark_text(color=INK, dx=12, dy=6, fontSize=14).encode(text="name:N"),
        table("mixes").mark_point(shape="diamond", size=200, strokeWidth=3).encode(x, y, colour(colours), tooltip=tips),
    ]
    return alt.layer(*layers, height=320)


def against_limit(points: pd.DataFrame) -> Chart:
    """`points` has a row per client: name, limit, risk and is_past."""
    top = _span(0.0, points[["limit", "risk"]].max().max())[1]
    rows = points.copy()
    named = (rows["risk"] - rows["limit"]).nlargest(_MOST_NAMED).index
    rows["label"] = rows["name"].str[:_LONGEST_LABEL].where(rows.index.isin(named), "")
    line = pd.DataFrame({"limit": [0.0, top], "risk": [0.0, top]})
    return Chart(_against_limit(), {"clients": rows, "line": line}, "Each client's risk against their limit")


@layout
def _against_limit() -> Any:
    x = alt.X("limit:Q", title="The limit", axis=axis("percent"), scale=alt.Scale(nice=False))
    y = alt.Y("risk:Q", title="The risk", axis=axis("percent"), scale=alt.Scale(nice=False))
    shades = alt.condition("datum.is_past", alt.value(RED), alt.value(MIX_PALETTE[0]))
    tips = [tip("name", "Client"), tip("risk", "Risk", "percent"), tip("limit", "Limit", "percent")]
    return alt.layer(
        table("line").mark_line(color=GREY, strokeDash=[5, 4]).encode(x, y),
        table("clients").mark_circle(size=90, opacity=0.8).encode(x, y, color=shades, tooltip=tips),
        table("clients").mark_text(color=INK, align="right", dx=-9).encode(x, y, text="label:N"),
        height=300,
    )
