"""The picture of a textbook problem: every mix of some assets, and the capital allocation line."""

from typing import Any

import altair as alt
import pandas as pd

from .base import GREY, INK, MIX_PALETTE, PALETTE, Chart, Colours, axis, colour, layout, table, tip


def opportunities(curve: pd.DataFrame, assets: pd.DataFrame, mixes: pd.DataFrame, line: pd.DataFrame | None) -> Chart:
    """Each table has sigma and mean; `assets` and `mixes` have a row per name."""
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
