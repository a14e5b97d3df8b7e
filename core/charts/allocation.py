"""How each mix divides its money."""

from typing import Any

import altair as alt
import pandas as pd

from .base import INK, Chart, Colours, colour, layout, table

OTHERS = "All others"
MOST_PARTS = 10


def largest_parts(weights: pd.DataFrame, most: int = MOST_PARTS) -> pd.DataFrame:
    """The rows that weigh most in any mix (a column), in the first mix's order, and then the rest as one."""
    weights = weights.fillna(0.0)  # a holding that a mix does not name is not held
    weights = weights[weights.ne(0).any(axis=1)].sort_values(list(weights.columns), ascending=False)
    if len(weights) <= most + 1:
        return weights
    named = weights.index.isin(weights.abs().max(axis=1).nlargest(most).index)
    return pd.concat([weights[named], weights[~named].sum().to_frame(OTHERS).T])


def by_kind(shares: pd.DataFrame, labels: list[str], colours: Colours, second: str) -> Chart:
    """A bar for each row of the first column, with its label. A second column is a tick in the colour `second`."""
    rows = pd.DataFrame({"name": shares.index, "share": shares.iloc[:, 0].to_numpy(), "label": labels})
    rows["other"] = shares.iloc[:, -1].to_numpy()
    drawn = _by_kind(colours, second if shares.shape[1] > 1 else "")
    return Chart(drawn, {"kinds": rows}, f"What is held: {'; '.join(rows['name'] + ' ' + rows['label'])}")


@layout
def _by_kind(colours: Colours, second: str) -> Any:
    names = alt.Axis(labelLimit=130, labelFontSize=13, domain=False, ticks=False)
    y = alt.Y("name:N", title=None, scale=alt.Scale(domain=[name for name, _ in colours]), axis=names)
    x = alt.X("share:Q", axis=None, scale=alt.Scale(nice=False))
    base = table("kinds").encode(y)
    layers = [
        base.mark_bar(size=20, cornerRadiusEnd=3).encode(x, colour(colours, legend=False)),
        base.mark_text(color=INK, align="left", dx=8, fontSize=13).encode(x=alt.value("width"), text="label:N"),
    ]
    if second:
        layers.append(base.mark_tick(color=second, thickness=3, size=28, opacity=1).encode(x="other:Q"))
    return alt.layer(*layers, height=min(max(44 * len(colours), 130), 250))
