"""The blocks that report.typ lays out."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import fmean
from typing import Any

import pandas as pd
import vl_convert

from core.charts.base import Chart, Look

from ..text.names import in_chart

Block = dict[str, Any]
CHART_WIDTH = 660
FEWEST_ROWS_ON_A_PAGE = 5
MOST_ROWS_UNBROKEN = 14
_LONGEST_WORD = 24
_FIRST_COLUMN = 2.1  # times the width of a column of figures
_AXIS_ROOM, _LOWEST_PLOT = (95, 60), 40  # pixels, across and down
# A reader on paper cannot hover over a name that was cut short.
_LABEL_LIMIT, _WIDEST_LABEL = re.compile(r'(?<="labelLimit": )\d+'), "290"
_FONT = "Libertinus Serif"  # ships inside Typst, so the report looks the same on every machine
_PRINT = {"gridColor": "#E6E9ED", "domain": False, "ticks": False, "titleFontWeight": "normal", "labelFontSize": 12}


def prose(kind: str, *sentences: str) -> Block:
    """`kind` is section, heading, lead, text (kept with what follows), paragraph, small, note or warning."""
    text = " ".join(filter(None, sentences))
    return {"kind": kind if text else "nothing", "text": text}


END_OF_FIRST_PAGE: Block = {"kind": "first page ends"}


def bullets(items: Iterable[str]) -> Block:
    kept = [item for item in items if item]
    return {"kind": "list" if kept else "nothing", "items": kept}


def together(*blocks: Block) -> Block:
    """Kept on one page, so they must fit on one."""
    return {"kind": "together", "blocks": list(blocks)}


def table(cells: pd.DataFrame, first: str, look: Look | None = None, *, noted: bool = False) -> Block:
    """`cells` are text already. With `look`, a mix's heading has its colour. `noted` keeps it with what follows."""
    rows = [("", row) for row in cells.itertuples()]
    block = grouped([first, *cells.columns], rows, look=look)
    widths = [_FIRST_COLUMN, *[1] * cells.shape[1]]
    return block | {"widths": widths, "sticky": noted and len(rows) <= MOST_ROWS_UNBROKEN}


def grouped(
    header: Sequence[str],
    rows: Sequence[tuple[str, Sequence[str]]],
    *,
    worded: int = 1,
    look: Look | None = None,
) -> Block:
    """A row is a style ("group", "total", a mark's colour or "") and cells, of which the first `worded` are words."""
    shades = dict(look.colours(look.mixes)) if look else {}
    ties = _ties([style for style, _ in rows])
    return {
        "kind": "table",
        "header": [[_breakable(title), shades.get(title)] for title in header],
        "widths": [1, *[0] * (len(header) - 1)],
        "worded": worded,
        "sticky": False,
        "rows": [
            {"style": style, "tie": tie, "cells": [_breakable(cell) for cell in cells]}
            for (style, cells), tie in zip(rows, ties, strict=True)
        ],
    }


def wordy_table(cells: pd.DataFrame, first: str) -> Block:
    """For cells of words: each column is as wide as its usual cell needs."""
    header, rows = [first, *cells.columns], list(cells.itertuples())
    widths = [max(fmean(len(row[at]) for row in rows), len(title)) + 4 for at, title in enumerate(header)]
    return grouped(header, [("", row) for row in rows], worded=len(header)) | {"widths": widths}


def _ties(styles: Sequence[str]) -> list[int]:
    """For each row, how many rows from it on must share a page; 0 if it is tied to the row before."""
    count, least = len(styles), FEWEST_ROWS_ON_A_PAGE
    inner = range(least, count - least + 1) if count > MOST_ROWS_UNBROKEN else ()
    groups = [at for at, style in enumerate(styles) if style == "group"]
    # A short group stays whole, and a long one keeps its heading with its first rows.
    held = {
        at
        for start, end in pairwise([*groups, count])
        for at in range(start + 1, end if end - start <= MOST_ROWS_UNBROKEN else start + least)
    }
    breaks = [at for at in inner if at not in held]
    ties = [0] * count
    for start, end in zip([0, *breaks], [*breaks, count], strict=True):
        ties[start : start + 1] = [end - start]
    return ties[:count]


def _breakable(text: str) -> str:
    """A name with no spaces must still be able to wrap, or it would run over the next column."""

    def broken(word: str) -> str:
        return "\u200b".join(word[at : at + _LONGEST_WORD] for at in range(0, len(word), _LONGEST_WORD))

    return "\n".join(" ".join(map(broken, line.split(" "))) for line in text.split("\n"))


def chart(drawn: Chart, look: Look, height: int | None = None, width: int = CHART_WIDTH) -> Block:
    drawn = in_chart(drawn, dict(look.labels))
    spec = replace(drawn, layout=_LABEL_LIMIT.sub(_WIDEST_LABEL, drawn.layout)).standalone(look)
    spec["config"] |= {"font": _FONT, "view": {"stroke": None}, "axis": spec["config"]["axis"] | _PRINT}
    spec |= {
        "width": width - _AXIS_ROOM[0],
        "height": max((height or spec["height"]) - _AXIS_ROOM[1], _LOWEST_PLOT),
        # The picture grows to hold every label and is then scaled to the page, so none can be clipped.
        "autosize": {"type": "pad"},
        # Labels are measured in another font than they are printed in, so those at the edges need slack.
        "padding": {"left": 6, "top": 6, "right": 12, "bottom": 4},
    }
    return {"kind": "chart", "svg": vl_convert.vegalite_to_svg(spec, allowed_base_urls=[]), "alt": drawn.description}


def panels(charts: Mapping[str, Chart], look: Look, height: int, widths: Sequence[int] = ()) -> Block:
    """Small charts side by side, each under its title. One with long labels needs less of its even share of width."""
    columns = 2 if len(charts) == 4 else min(len(charts), 3)
    shades = dict(look.colours(look.mixes))
    drawn = [
        chart(one, look, height, width) | {"title": name, "colour": shades.get(name)}
        for (name, one), width in zip(charts.items(), widths or [CHART_WIDTH // columns] * len(charts), strict=True)
    ]
    return {"kind": "panels", "columns": columns, "panels": drawn}
