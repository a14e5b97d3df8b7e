"""How a table writes its returns: in percent or in fractions, and as simple, log or cumulative returns."""

import re

import numpy as np

from core.checks import Array

from ..cells.grid import Grid
from ..notes import Notes
from ..wording import listed
from .magnitudes import known, typical_size
from .series_values import Panel

_SIGMA_PER_MEDIAN = 1.5  # on a bell curve, σ over the median size

# The annual σ that the numbers would have as fractions.
_CALM_SWING = 0.15
_HEADED_SWING = 0.25  # above it, a heading that says % is believed
_USUAL_DAILY_SWING = 0.4
_USUAL_SWING = 0.6
_WILD_SWING = 1.5
_ABSURD_SWING = 8

# The yearly gain, as fractions, of a series that never loses.
_HIGH_GAIN = 0.15
_ABSURD_GAIN = 1

_ROWS_PER_TYPO = 50
_FEW_ROWS = 12
_PERCENT_DECIMALS = 3
_FAR_SMALLER = 40
_REGULAR_LOSSES = 0.2

_LOG = re.compile(
    r"(?i)(?<![a-z])(log|ln|logarithmi[a-z]+)[\W_]*((total|daily|weekly|monthly|excess)[\W_]*)?(ret|rend)"
    r"|ret(urns?)?[\W_]+(log|ln)(?![a-z])|\(log\)|continuously[ -]compounded|stetige rendite|(?-i:[a-zA-Z]LogRet)"
)
_SIMPLE = re.compile(r"(?i)(?<![a-z])(simple|arithmetic|discrete|not log)")
_CUMULATIVE = re.compile(r"(?i)(?<![a-z])(cumulative|cumulated|cum[\W_]*ret)")
_TITLE_ROWS = 30


class _AsFractions:
    """What the columns would mean if they held fractions."""

    def __init__(self, columns: list[Array], frequency: int) -> None:
        self.columns = columns
        self.frequency = frequency
        self.sizes = np.array([typical_size(values) for values in columns])
        never_loses = np.array([values.min() >= 0 for values in columns])
        self.swing = float(_SIGMA_PER_MEDIAN * self.sizes.max() * np.sqrt(frequency))  # the liveliest's rough annual σ
        self.gain = float((self.sizes * never_loses).max() * frequency)  # the yearly gain of the best that never loses
        self.impossible = sum(int((values < -1).sum()) for values in columns)  # losses of more than everything

    def is_implausible(self) -> bool:
        typos = sum(map(len, self.columns)) / _ROWS_PER_TYPO + 1
        allowed = 0 if self.swing > _USUAL_SWING else typos
        return self.swing > _WILD_SWING or self.gain > _ABSURD_GAIN or self.impossible > allowed

    def is_ordinary(self) -> bool:
        usual = _USUAL_DAILY_SWING if self.frequency > 12 else _USUAL_SWING
        return self.swing < usual and not self._may_be_calm_percent()

    def _may_be_calm_percent(self) -> bool:
        """Cash in percent is as large as shares in fractions, which lose and need more decimals."""
        if self.frequency > 1 and self.gain > _HIGH_GAIN and max(map(len, self.columns)) > _FEW_ROWS:
            return True
        is_coarse = ((values == values.round(_PERCENT_DECIMALS)).all() for values in self.columns)
        return self.frequency > 12 and self.swing > _CALM_SWING and all(is_coarse)


def decide_percent(panel: Panel, frequency: int | None, percent: bool | None, notes: Notes) -> Array:
    """Which series of returns are in percent. A % sign in the cells always means so."""
    signed = np.array([series.percent_signs for series in panel.series])
    if percent is not None or signed.all():
        return np.where(signed, True, bool(percent))
    unsigned = np.flatnonzero(~signed)
    reading = _AsFractions([known(panel.values[:, column]) for column in unsigned], frequency or 1)
    percent, sure = _weigh(reading, headed=any(series.column.percent for series in panel.series))
    _report(reading.columns, percent, sure, notes)
    if percent:
        _check_alike([panel.series[column].name for column in unsigned], reading, notes)
    return np.where(signed, True, percent)


def _weigh(reading: _AsFractions, headed: bool) -> tuple[bool, bool]:
    """Whether the numbers are in percent, and whether that is sure."""
    if headed and reading.swing > _HEADED_SWING:
        return True, True
    if reading.is_implausible():
        return True, reading.impossible > 0 or reading.swing > _ABSURD_SWING
    return False, not headed and reading.is_ordinary()


def _report(columns: list[Array], percent: bool, sure: bool, notes: Notes) -> None:
    example = next((float(value) for values in columns for value in values[:50] if value), 0.0)
    unit, shown = ("percent", example) if percent else ("fractions", example * 100)
    sentence = f"Returns were read as {unit}, so {example:g} is {shown:g}%."
    if sure:
        notes.say(sentence)
    else:
        notes.guess("percent", f"{sentence} That is a guess.")


def _check_alike(names: list[str], reading: _AsFractions, notes: Notes) -> None:
    for name, values, size in zip(names, reading.columns, reading.sizes, strict=True):
        if size < reading.sizes.max() / _FAR_SMALLER and np.mean(values < 0) > _REGULAR_LOSSES:
            doubt = f"{name} is far smaller than the rest: it may be in fractions, not percent."
            notes.warn(doubt, "doubtful columns")


def simple_returns(panel: Panel, values: Array, above: Grid, sheet: str, notes: Notes) -> Array:
    """Log and cumulative returns, as a heading, a title or a sheet's name declares them, become simple returns."""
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
            filled = np.flatnonzero(~np.isnan(values[:, column]))
            growth = 1 + values[filled, column]
            values[filled, column] = np.append(np.nan, growth[1:] / growth[:-1] - 1)
            totals.append(series.name)
    if logs:
        notes.say(f"{listed(logs)}: log returns were converted to simple returns.")
    if totals:
        notes.say(f"{listed(totals)}: cumulative returns were converted to the return of each period.")
    return values
