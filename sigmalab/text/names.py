"""Holdings go by name. A ticker is one, but an ISIN or a CUSIP gives way to it wherever people read."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from textwrap import shorten

from core.charts.base import Chart

from ..analysis import Lab
from ..analysis.lab import remembered
from ..study.holdings import symbols
from ..study.kinds import name_of

_CODE = re.compile(r"\b(?=[A-Z]*\d)[A-Z\d]{6,12}(?:\.[A-Z]{1,3})?\b")
_LONGEST = 48

Names = Mapping[str, str]


@remembered
def of(lab: Lab) -> Names:
    """By code. Two that share a name keep the ends of their codes."""
    codes = filter(is_code, dict.fromkeys([*symbols(lab.study), *lab.study.history.details]))
    names = {
        code: shorten(name.replace("\\", "/"), _LONGEST, placeholder="…")
        for code in codes
        if (name := name_of(lab.study, code))
    }
    uses = Counter([*names.values(), *lab.study.mix_names, *lab.study.assets])
    return {code: name if uses[name] == 1 else f"{name} ({code[-4:]})" for code, name in names.items()}


def is_code(symbol: str) -> bool:
    return bool(_CODE.fullmatch(symbol))


def in_text(text: str, names: Names) -> str:
    return _CODE.sub(lambda code: names.get(code[0], code[0]), text) if names else text


def in_chart(chart: Chart, names: Names) -> Chart:
    if not names:
        return chart
    tables = {key: rows.replace(dict(names)) for key, rows in chart.tables.items()}
    # Only whole strings, so that no name lands inside a colour or an expression.
    layout = re.sub(f'"({_CODE.pattern})"', lambda code: json.dumps(names.get(code[1], code[1])), chart.layout)
    return replace(chart, layout=layout, tables=tables, description=in_text(chart.description, names))
