"""How each mix divides its money."""

from typing import Any
from unicodedata import east_asian_width

import altair as alt
import pandas as pd

from .base import GREY, INK, PALETTE, Chart, Colours, Look, colour, layout, table, tip

OTHERS = "All others"
MOST_PARTS = 10
LETTER_WIDTH = 7.5  # pixels


def largest_parts(weights: pd.DataFrame, most: int = MOST_PARTS) -> pd.DataFrame:
    """The rows that weigh most in any mix (a column), in the first mix's order, and then the rest as one."""
    weights = weights.fillna(0.0)  # a holding that a mix does not name is not held
    weights = weights[weights.ne(0).any(axis=1)].sort_values(list(weights.columns), ascending=False)
    if len(weights) <= most + 1:
        return weights
    named = weights.index.isin(weights.abs().max(axis=1).nlargest(most).index)
    return pd.concat([weights[named], weights[~named].sum().to_frame(OTHERS).T])


def allocation(weights: pd.DataFrame, look: Look) -> Chart:
    """A bar for each mix (a column of `weights`). What is borrowed or sold short lies left of zero."""
    parts = largest_parts(weights)
    ends = parts.clip(lower=0).cumsum().where(parts >= 0, parts.clip(upper=0).cumsum())
    rows = pd.DataFrame({"share": parts.stack(), "end": ends.stack()}).rename_axis(["name", "mix"]).reset_index()
    rows = rows[rows["share"] != 0].assign(start=rows["end"] - rows["share"], middle=rows["end"] - rows["share"] / 2)
    rows["letters"] = rows["name"].map(_letters)
    rows["figure"] = rows["share"].map("{:.0%}".format)  # rounded as sentences round it
    drawn = _allocation(tuple(parts.columns), _distinct(look.colours(parts.index)))
    return Chart(drawn, {"parts": rows}, "How each mix divides its money")


def _letters(name: str) -> int:
    """Chinese, Japanese and Korean letters are twice as wide."""
    return sum(1 + (east_asian_width(letter) in "WF") for letter in name)


def _distinct(colours: Colours) -> Colours:
    """Each keeps its usual colour, unless a larger part has it already: here colour is the only key."""
    spare = [shade for shade in PALETTE if shade != GREY and shade not in dict(colours).values()]
    chosen: dict[str, str] = {}
    for name, shade in colours:
        taken = name != OTHERS and (shade == GREY or shade in chosen.values())
        chosen[name] = spare.pop(0) if taken and spare else shade
    return tuple(chosen.items())


@layout
def _allocation(mixes: tuple[str, ...], colours: Colours) -> Any:
    y = alt.Y("mix:N", title=None, scale=alt.Scale(domain=mixes, paddingInner=0.25), axis=alt.Axis(labelLimit=140))
    x = alt.X("start:Q", title=None, scale=alt.Scale(nice=False), axis=None)
    tips = [tip("mix", "Mix"), tip("name", "Holding"), tip("share", "Share", "percent")]
    base = table("parts").encode(y, tooltip=tips)
    labels = base.encode(x="middle:Q")
    # A name goes inside its part where it fits, so that the reader seldom needs the legend.
    named = f"abs(datum.share) * width > {LETTER_WIDTH} * datum.letters + 4"
    figure = alt.ExprRef(f"abs(datum.share) * width > {3 * LETTER_WIDTH} ? datum.figure : ''")
    name = alt.ExprRef(f"{named} ? datum.name : ''")
    return alt.layer(
        base.mark_bar(stroke="white", strokeWidth=1).encode(x, colour(colours), x2="end"),
        labels.mark_text(color="white", text=figure, dy=alt.ExprRef(f"{named} ? 7 : 0")),
        labels.mark_text(color="white", text=name, fontWeight="bold", dy=-6),
        height=60 + 42 * len(mixes),
    )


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
