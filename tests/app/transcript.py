"""A screen as plain text: its sentences, figures, controls, tables and chart values, in order."""

import html
import json
import re

import pandas as pd
import pyarrow

_PROSE = ("title", "subheader", "markdown", "caption", "info", "warning", "error", "success", "latex", "code")
_WHOLE_ROWS = 16


def unescaped(text):
    return re.sub(r"\\(?=[^\w\s%,;])|\u2060", "", text).replace("\u00a0", " ")


def cells_of(markup):
    """The rows of a table, each a list of texts."""
    rows = re.findall(r"<tr>(.*?)</tr>", markup, re.DOTALL) if markup.startswith('<div class="table') else []
    return [
        [
            html.unescape(re.sub("</?button.*?>", "", cell))
            for cell in re.findall(r"<t[hd][^>]*>(.*?)</t[hd]>", row, re.DOTALL)
        ]
        for row in rows
    ]


def transcript(block):
    return "\n".join(line for element in block for line in _lines(element))


def _lines(element):
    kind = element.type
    if kind in _PROSE:
        yield f"{kind}: {unescaped(element.value)}"
    elif kind == "metric":
        yield f"figure: {unescaped(' | '.join(filter(None, [element.label, element.value, element.delta])))}"
    elif kind in ("dataframe", "data_editor"):
        yield "table:"
        yield from _rows(element.value)
    elif kind == "html" and (rows := cells_of(element.proto.body)):
        yield "table:"
        yield from map(_row, rows if len(rows) <= 2 * _WHOLE_ROWS else [*rows[:3], rows[-1]])
    elif kind == "page_link":
        yield f"link: {unescaped(element.proto.label)}"
    elif kind == "vega_lite_chart":
        yield f"chart: {', '.join(dict.fromkeys(_titles(json.loads(element.proto.spec))))}"
        for dataset in element.proto.datasets:
            yield from _chart_rows(pyarrow.ipc.open_stream(dataset.data.data).read_pandas())
    elif kind in ("button", "download_button", "expander"):
        yield f"{kind}: {unescaped(element.label)}"
    elif str(getattr(element, "key", "")).startswith("control:"):
        yield f"control: {unescaped(element.label)} = {element.value}"


def _titles(spec):
    """The axes' titles."""
    for axis in ("x", "y"):
        if title := spec.get("encoding", {}).get(axis, {}).get("title"):
            yield title
    for part in [*spec.get("layer", []), *spec.get("vconcat", [])]:
        yield from _titles(part)


def _cell(value):
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{round(value, 9) + 0.0:.4g}"
    return f"{value:%Y-%m-%d}" if isinstance(value, pd.Timestamp) else str(value)


def _row(cells):
    return "  " + " | ".join(map(_cell, cells))


def _rows(rows):
    """A long table gives its ends, and each column's extremes."""
    if rows.index.name:
        rows = rows.reset_index()
    yield _row(rows.columns)
    if len(rows) <= _WHOLE_ROWS:
        yield from map(_row, rows.itertuples(index=False))
        return
    yield from map(_row, rows.iloc[[0, -1]].itertuples(index=False))
    ranges = [
        f"{name} {_cell(cells.min())} to {_cell(cells.max())}" for name, cells in rows.select_dtypes(float).items()
    ]
    yield f"  (first and last of {len(rows)} rows{'; ' if ranges else ''}{', '.join(ranges)})"


def _chart_rows(rows):
    if "v0" in rows:  # a line's tooltips repeat its points
        return
    if "row" in rows and len(rows) > _WHOLE_ROWS:  # a heat map
        cells = rows.pivot(index="row", columns="name", values="value")
        yield from _rows(cells.round(2))
        return
    rows = rows.drop(columns=[name for name in rows if name.startswith(("side", "label"))])
    apart = "name" in rows and len(rows) > _WHOLE_ROWS
    for _, part in rows.groupby("name", sort=False, dropna=False) if apart else [(None, rows)]:
        yield from _rows(part)
