"""The two pictures of beta: a stock's returns against the market's, and the security market line."""

from typing import Any

import altair as alt
import pandas as pd

from .base import GREY, INK, MIX_PALETTE, Chart, axis, colour, layout, table, tip

_BLUE, _ORANGE = MIX_PALETTE[:2]
_FITTED, _BETA_OF_ONE = "The best line", "A beta of 1"


def against_market(returns: pd.DataFrame, stock: str, market: pd.Series, beta: float) -> Chart:
    """The axes span every column of `returns`, so that a higher beta is a steeper line. Rows are labelled by text."""
    own, ends = returns[stock], market.agg(["min", "max"]).to_numpy()
    lines = [
        pd.DataFrame({"name": name, "x": ends, "y": own.mean() + slope * (ends - market.mean())})
        for name, slope in ((_BETA_OF_ONE, 1.0), (_FITTED, beta))
    ]
    tables = {
        "points": pd.DataFrame({"x": market, "y": own}).reset_index(names="when"),
        "lines": pd.concat(lines, ignore_index=True),
        "extent": pd.DataFrame({"x": ends, "y": [returns.min(axis=None), returns.max(axis=None)]}),
    }
    description = f"Returns of {stock} against {market.name}, with the line whose slope is its beta"
    return Chart(_against_market(stock, str(market.name)), tables, description)


@layout
def _against_market(stock: str, market: str) -> Any:
    x = alt.X("x:Q", title=f"{market}, in a month", axis=axis("percent"), scale=alt.Scale(nice=False, padding=8))
    y = alt.Y("y:Q", title=stock, axis=axis("percent"), scale=alt.Scale(nice=False, padding=8))
    tips = [tip("when", "Month"), tip("x", market, "percent"), tip("y", stock, "percent")]
    dashes = alt.ExprRef(f"datum.name == '{_FITTED}' ? [1, 0] : [5, 4]")
    shades = colour(((_FITTED, _ORANGE), (_BETA_OF_ONE, GREY)))
    return alt.layer(
        table("extent").mark_point(opacity=0).encode(x, y),
        table("points").mark_circle(color=_BLUE, opacity=0.6, size=45).encode(x, y, tooltip=tips),
        table("lines").mark_line(strokeWidth=3, strokeDash=dashes).encode(x, y, shades),
        height=400,
    )


def security_market_line(line: pd.DataFrame, assets: pd.DataFrame) -> Chart:
    """`line` has beta and mean; `assets` has a row per name with those, and the return that the line requires."""
    tables = {"line": line, "assets": assets.reset_index(names="name")}
    return Chart(_security_market_line(), tables, "Expected return against beta, with the security market line")


@layout
def _security_market_line() -> Any:
    x = alt.X("beta:Q", title="Beta", axis=axis("number"), scale=alt.Scale(nice=False))
    y = alt.Y("mean:Q", title="Expected return", axis=axis("percent"), scale=alt.Scale(zero=False, padding=15))
    tips = [tip("name", "Name"), tip("beta", "Beta", "number"), tip("required", "Required return", "percent")]
    assets = table("assets").encode(x, y)
    return alt.layer(
        table("line").mark_line(color=_ORANGE, strokeWidth=2.5).encode(x, y),
        assets.mark_rule(color=GREY, strokeWidth=2, strokeDash=[3, 3]).encode(y2="required"),
        assets.mark_circle(color=_BLUE, size=110, opacity=1).encode(tooltip=tips),
        assets.mark_text(color=INK, align="right", baseline="bottom", dx=-6, dy=-4, fontSize=14).encode(text="name:N"),
        height=320,
    )
