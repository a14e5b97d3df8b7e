"""Log and cumulative returns, as a heading, a title or a sheet's name declares them, become simple returns."""

import re

import numpy as np

from core.checks import Array

from ..cells.grid import Grid
from ..notes import Notes
from ..wording import listed
from .series_values import Panel

_LOG = re.compile(
    r"(?i)(?<![a-z])(log|ln|logarithmi[a-z]+)[\W_]*((total|daily|weekly|monthly|excess)[\W_]*)?(ret|rend)"
    r"|ret(urns?)?[\W_]+(log|ln)(?![a-z])|\(log\)|continuously[ -]compounded|stetige rendite|(?-i:[a-zA-Z]LogRet)"
)
_SIMPLE = re.compile(r"(?i)(?<![a-z])(simple|arithmetic|discrete|not log)")
_CUMULATIVE = re.compile(r"(?i)(?<![a-z])(cumulative|cum[\W_]*ret)")
_TITLE_ROWS = 30


def simple_returns(panel: Panel, values: Array, above: Grid, sheet: str, notes: Notes) -> Array:
    rows = [above.row(row) for row in range(len(above))[-_TITLE_ROWS:]]
    labels = {series.column.label for series in panel.series} - {""}
    top = next((n for n, row in enumerate(rows) if labels & {" ".join(cell.split()) for cell in row}), len(rows))
    title = " ".join([sheet, *(cell for row in rows[:top] for cell in row)])
    headings = [
        " ".join([one.column.heading, *("".join(row[one.column.position :][:1]) for row in rows[top:])])
        for one in panel.series
    ]
    all_log = bool(_LOG.search(title)) and not any(map(_LOG.search, headings))
    if all_log and _SIMPLE.search(title):
        all_log = False
        notes.warn("The title names both simple and log returns. They were read as simple: head any others Log return.")
    logs, totals = [], []
    for column, (series, heading) in enumerate(zip(panel.series, headings, strict=True)):
        if series.column.role == "log return" or _LOG.search(heading) or (all_log and not _SIMPLE.search(heading)):
            values[:, column] = np.expm1(values[:, column])
            logs.append(series.name)
        if series.column.role == "cumulative" or _CUMULATIVE.search(heading):
            known = np.flatnonzero(~np.isnan(values[:, column]))
            growth = 1 + values[known, column]
            values[known, column] = np.append(np.nan, growth[1:] / growth[:-1] - 1)
            totals.append(series.name)
    if logs:
        notes.say(f"{listed(logs)}: log returns were converted to simple returns.")
    if totals:
        notes.say(f"{listed(totals)}: cumulative returns were converted to the return of each period.")
    return values
