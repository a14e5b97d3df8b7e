"""What all charts share: colours, axes, and a layout kept apart from its data.

Altair takes tens of milliseconds to build a layered chart. So each layout is built once, against named tables,
and a changed control sends only new tables. The browser, too, builds a chart anew when its layout changes, so what
varies with the figures belongs in the tables. Users' names travel as values, never as field names.
"""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ParamSpec, cast

import altair as alt
import pandas as pd

CURRENT, PROPOSED = "Current", "Proposed"
# Both palettes began as Okabe and Ito's and Paul Tol's, and were moved until colours that appear together stay apart
# for colour-blind readers, on a light page and a dark one. tests/core/test_colours.py holds them to that.
MIX_PALETTE = ("#2B7BD6", "#E07B00", "#127524", "#B45A63", "#B4A26C", "#5AB4F3")  # by a mix's place in the study
PALETTE = (
    *("#519975", "#A25109", "#7E5AA2", "#00ABBD", "#BD2D75", "#A2A251"),
    *("#007575", "#905A51", "#A27500", "#AB5A90", "#6C7EAB", "#D85A3F"),
    # A client's holdings and a proposal's together pass twelve.
    *("#515AC6", "#639951", "#BD87B4", "#0990C6", "#C68763", "#995AC6"),
    *("#77772A", "#00AB75", "#EA5A99", "#9987E1", "#90637E", "#4F7A63"),
)
INK = "currentColor"  # the page's text colour, in either theme
GREY, RED = "#8A8F98", "#D1495B"
_WIDEST_LABEL = 170  # pixels, in a legend
BESIDE_NUMBERS, BESIDE_NAMES = 80, 170  # pixels that a plot gives to an axis of either

_CONFIG = {
    # Describing each of thousands of points is slow. The chart has one description, and marks name their tooltips.
    "mark": {"aria": False, "tooltip": False},
    "axis": {"titlePadding": 8, "labelPadding": 6, "titleFontSize": 12, "labelFlush": False},
    "legend": {"offset": 6, "padding": 0, "labelFontSize": 12, "columnPadding": 14},
}

Colours = tuple[tuple[str, str], ...]
Arguments = ParamSpec("Arguments")


@dataclass(frozen=True)
class Look:
    """The order of `assets` and `mixes` fixes their colours; `symbol` goes before amounts of money."""

    assets: tuple[str, ...] = ()
    symbol: str = "$"
    mixes: tuple[str, ...] = (CURRENT, PROPOSED)
    neutral: str | None = None  # a benchmark, which is grey
    labels: tuple[tuple[str, str], ...] = ()  # what to print for some names
    fixed: Colours = ()  # those that keep one colour wherever they stand

    def colours(self, names: Iterable[str]) -> Colours:
        known = {name: PALETTE[at % len(PALETTE)] for at, name in enumerate(self.assets)}
        known |= dict(zip(self.mixes, MIX_PALETTE, strict=False)) | {self.neutral or "": GREY} | dict(self.fixed)
        return tuple((name, known.get(name, GREY)) for name in dict.fromkeys(names))

    def colour(self, name: str) -> str:
        return self.colours([name])[0][1]


@dataclass(frozen=True)
class Chart:
    layout: str
    tables: dict[str, pd.DataFrame]
    description: str  # for readers who cannot see it

    def spec(self, look: Look) -> dict[str, Any]:
        """A Vega-Lite specification whose datasets are DataFrames."""
        number = {"decimal": ".", "thousands": ",", "grouping": [3], "currency": [look.symbol, ""]}
        drawn = json.loads(self.layout)
        config = {"locale": {"number": number}, **_CONFIG}
        config |= {part: config[part] | own for part, own in drawn.get("config", {}).items()}
        return {**drawn, "config": config, "datasets": dict(self.tables)}

    def standalone(self, look: Look) -> dict[str, Any]:
        """The same as plain JSON values, for a renderer other than Streamlit."""
        records = {
            name: json.loads(table.to_json(orient="records", date_format="iso")) for name, table in self.tables.items()
        }
        return self.spec(look) | {"datasets": records}


_LAYOUTS: list[Any] = []


def layout(build: Callable[Arguments, Any]) -> Callable[Arguments, str]:
    """Remembers the JSON of the Altair chart that `build` returns for these (hashable) arguments."""

    def built(*arguments: Arguments.args, **options: Arguments.kwargs) -> str:
        spec = build(*arguments, **options).to_dict(validate=False)
        return json.dumps({key: value for key, value in spec.items() if key != "config"})

    _LAYOUTS.append(remembering := lru_cache(maxsize=64)(built))
    return cast(Callable[Arguments, str], remembering)


def forget_layouts() -> None:
    """They hold the names of holdings and mixes."""
    for remembering in _LAYOUTS:
        remembering.cache_clear()


def table(name: str) -> Any:
    return alt.Chart(alt.NamedData(name))


FORMATS = {"percent": ".2%", "money": "$,.0f", "number": ",.3~f"}
_SHORT_MONEY = "abs(datum.value) < 1e3 ? format(datum.value, '$,~r') : replace(format(datum.value, '$~s'), 'G', 'B')"


def axis(unit: str, **options: Any) -> alt.Axis:
    """`unit` is "percent", "money" or "number"."""
    labels: dict[str, Any] = {"labelExpr": _SHORT_MONEY} if unit == "money" else {}
    return alt.Axis(**{"format": "~%" if unit == "percent" else ",~f", "tickCount": 6, **labels, **options})


def tip(field: str, title: str, unit: str | None = None) -> alt.Tooltip:
    # Vega-Lite pastes a title into an expression, where a backslash would escape what follows.
    title = title.replace("\\", "\\\\")
    if unit is None:
        return alt.Tooltip(f"{field}:N", title=title)
    return alt.Tooltip(f"{field}:Q", title=title, format=FORMATS[unit])


def or_dash(chart: Any, fields: Iterable[str], unit: str) -> Any:
    """Adds "<field>_text" for each field, so that a tooltip shows a dash and not NaN."""
    texts = {
        f"{field}_text": f"isValid(datum.{field}) ? format(datum.{field}, '{FORMATS[unit]}') : '–'" for field in fields
    }
    return chart.transform_calculate(**texts)


def room(beside: int) -> str:
    """An expression for the plot's width, where its axes take about `beside` pixels.

    On a resize Vega makes space above the plot while `width` is still the whole box's. What wrapped only after the
    axes had been taken from that would be cut off at the top.
    """
    return f"min(width, containerSize()[0] - {beside} || width)"


def colour(colours: Colours, *, legend: bool = True, beside: int = BESIDE_NUMBERS) -> alt.Color:
    scale = alt.Scale(domain=[name for name, _ in colours], range=[shade for _, shade in colours])
    columns = alt.ExprRef(_legend_columns([name for name, _ in colours], beside))
    key = alt.Legend(title=None, orient="top", columns=columns, labelLimit=_WIDEST_LABEL, symbolOpacity=1)
    return alt.Color("name:N", scale=scale, legend=key if legend else None)


def _legend_columns(names: list[str], beside: int) -> str:
    """An expression for the most columns, up to six, that fit the plot's width in pixels."""
    sizes = [34 + min(6.5 * len(name), _WIDEST_LABEL) for name in names]
    needed = {count: sum(max(sizes[at::count], default=0) for at in range(count)) for count in (6, 5, 4, 3, 2)}
    return "".join(f"{room(beside)} >= {width} ? {count} : " for count, width in needed.items()) + "1"


def long_form(wide: pd.DataFrame) -> pd.DataFrame:
    """Columns row, name and value."""
    rows, names = wide.index.repeat(wide.shape[1]), list(wide.columns) * len(wide)
    return pd.DataFrame({"row": rows, "name": names, "value": wide.to_numpy(dtype=float).ravel()})
