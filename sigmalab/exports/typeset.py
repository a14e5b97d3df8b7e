"""The blocks that report.typ lays out, and the call that turns them into a PDF, all in memory."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import typst
import vl_convert

from core.charts.base import Chart, Look

from ..text.measures import Paired

Block = dict[str, Any]
CHART_WIDTH = 640
_FONT = "Libertinus Serif"  # ships inside Typst, so the report looks the same on every machine
_PRINT = {"gridColor": "#E6E9ED", "domain": False, "ticks": False, "titleFontWeight": "normal", "labelFontSize": 12}


def prose(kind: str, *sentences: str) -> Block:
    """`kind` is section, heading, lead, text (kept with what follows), paragraph, small, note or break."""
    return {"kind": kind, "text": " ".join(filter(None, sentences))}


def cards(figures: Sequence[Paired], look: Look) -> Block:
    def lines(card: Paired) -> list[dict[str, str]]:
        return [{"mix": mix, "value": value, "colour": look.colour(mix)} for mix, value in card.values.items()]

    return {"kind": "cards", "cards": [{"label": card.label, "values": lines(card)} for card in figures]}


def table(cells: pd.DataFrame, first: str) -> Block:
    """`cells` are text already."""
    return {
        "kind": "table",
        "header": [first, *cells.columns],
        "rows": [[_breakable(cell) for cell in row] for row in cells.itertuples()],
    }


def _breakable(text: str) -> str:
    """A name with no spaces must still be able to wrap, or it would run over the next column."""
    return " ".join("\u200b".join(word[at : at + 28] for at in range(0, len(word), 28)) for word in text.split(" "))


def chart(drawn: Chart, look: Look, height: int | None = None) -> Block:
    spec = drawn.standalone(look)
    spec["config"] |= {"font": _FONT, "view": {"stroke": None}, "axis": spec["config"]["axis"] | _PRINT}
    spec |= {
        "width": CHART_WIDTH,
        "height": height or spec["height"],
        "autosize": {"type": "fit", "contains": "padding"},
    }
    return {"kind": "chart", "svg": vl_convert.vegalite_to_svg(spec, allowed_base_urls=[]), "alt": drawn.description}


def compile_pdf(document: dict[str, Any]) -> bytes:
    pdf = typst.compile(
        Path(__file__).with_name("report.typ").read_bytes(), sys_inputs={"report": json.dumps(document)}
    )
    assert isinstance(pdf, bytes)
    return pdf
