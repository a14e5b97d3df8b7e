"""A chart for the back of a room."""

import json
from dataclasses import replace
from typing import Any

from .base import INK, Chart

# By the window, which only the browser knows: 1.6 times at 1366 pixels, and no larger on a phone.
_TIMES = "clamp(windowSize()[0] / 850, 1, 2.1)"
_SIZES = ("fontSize", "subtitleFontSize", "labelLimit", "strokeWidth")
_LABEL_SIZE, _TALLER = 12, 1.2


def _larger(size: float) -> dict[str, str]:
    return {"expr": f"{size} * {_TIMES}"}


def _enlarged(part: dict[str, Any]) -> dict[str, Any]:
    return part | {key: _larger(part[key]) for key in _SIZES if isinstance(part.get(key), int | float)}


def projected(chart: Chart) -> Chart:
    """With larger text, in full contrast, and thicker lines."""
    drawn, size = json.loads(chart.layout, object_hook=_enlarged), _larger(_LABEL_SIZE)
    text = {"labelFontSize": size, "titleFontSize": size, "labelColor": INK, "titleColor": INK}
    drawn |= {"height": round(_TALLER * drawn["height"]), "config": {"axis": text, "legend": text}}
    return replace(chart, layout=json.dumps(drawn))
