"""From a table that has been located to a History: decide what it means, and check it."""

import re
from dataclasses import replace

import numpy as np

from core.calendars import counted_index
from core.checks import Array

from ..cells.vocabulary import fold, month_number, role
from ..errors import InputError
from ..faults.suspect_returns import check_history
from ..history import History, Kind
from ..notes import Notes
from ..to_returns import build_history, frequency_of
from ..wording import FREQUENCIES, frequency_name
from .frequency_changes import Change, at_coarser_frequency, find_changes, report_change
from .locating import Table
from .prices_or_returns import decide_kind
from .return_units import decide_percent, simple_returns
from .series_values import Panel, read_panel
from .settings import Settings
from .trimming import (
    find_close,
    without_empty_series,
    without_holidays,
    without_padding,
    without_running_totals,
    without_stub,
)

_LIKE_DAYS, _LIKE_MONTHS = 400, 20  # rows with no dates
_TINY = 1e-30
_FREQUENCY_WORDS = {
    1: "years?|yearly|annual|jahr|annee|ano|anno|jaar",
    4: "quarters?|quarterly|quartal|trimestre",
    12: "months?|monthly|monat|mois|mes|mese|maand",
    52: "weeks?|weekly|woche|semaine|semana",
    252: "days?|daily|tag|jour|dia",
}


def read_table(table: Table, sheet: str, settings: Settings, notes: Notes) -> History:
    stated = settings.periods_per_year
    panel = read_panel(table, settings.day_first, settings.name, notes)
    if table.chosen is None:
        panel = find_close(panel, settings.name, notes)
    found, settled = _stated_frequency(table, panel) if panel.days is None else frequency_of(panel.values, panel.days)
    if found and settled:
        panel = without_stub(panel, found, notes)
    panel = without_empty_series(panel, notes)
    panel, kind = decide_kind(panel, stated or found, settings.kind, sheet, notes)
    panel = without_empty_series(without_padding(panel, kind, notes), notes)
    values, in_percent = panel.values, np.zeros(1, dtype=bool)
    if kind == "returns":
        if panel.intraday:
            raise InputError("There are several returns on each day. Give one return a day, or prices instead.")
        in_percent = decide_percent(panel, stated or found, settings.percent, notes)
        values = values / np.where(in_percent, 100, 1)
        if table.chosen is None:
            kept = without_running_totals(panel, values, notes)
            panel, values = panel.keep(kept), values[:, kept]
        values = simple_returns(panel, values, table.above, sheet, notes)
    _check_range(panel, values, kind)
    if kind == "prices" and (found or 0) >= 252 and stated in (None, 252):
        values = without_holidays(panel, notes)

    names, days = [series.name for series in panel.series], panel.days
    if days is None:
        frequency = stated or found or _likely_frequency(len(values))
    else:
        changes = _changes_to_even(values, names, days, stated, notes)
        if changes:
            values = at_coarser_frequency(values, days, changes, kind)
            filled = ~np.isnan(values).all(axis=1)
            values, days = values[filled], days[filled]
        frequency, settled = frequency_of(values, days)
        settled |= any(change.coarse == frequency for change in changes)
    history = build_history(values, names, days, kind, frequency, notes)
    history = _with_frequency_told(history, stated, settled, notes)
    check_history(history, notes, adjusted=all(series.column.role == "adjusted" for series in panel.series))
    frequency = stated or history.periods_per_year
    if days is None:
        history = replace(history, returns=history.returns.set_axis(counted_index(history.returns.index, frequency)))
    return replace(history, periods_per_year=frequency, percent=bool(in_percent.any()), day_first=panel.day_first)


def _likely_frequency(rows: int) -> int:
    return 252 if rows > _LIKE_DAYS else 12 if rows > _LIKE_MONTHS else 1


def _changes_to_even(values: Array, names: list[str], days: Array, stated: int | None, notes: Notes) -> list[Change]:
    """Months must not be made of days and then counted as days, because the user said daily."""
    changes = find_changes(values, days)
    is_evened = all((stated or 0) <= change.coarse for change in changes)
    for change in changes:
        report_change(change, names, days, is_evened, notes)
    return changes if is_evened else []


def _with_frequency_told(history: History, stated: int | None, settled: bool, notes: Notes) -> History:
    is_dated, seen = history.returns.index.name == "Date", frequency_name(history.periods_per_year)
    if stated:
        if is_dated and settled and stated != history.periods_per_year:
            notes.warn(f"The dates look {seen}, but were read as {frequency_name(stated)}.")
    elif not settled:
        if is_dated:
            return _evened(history, notes)
        notes.guess(
            "periods_per_year", f"There are no dates, so the rows were read as {seen}, oldest first. That is a guess."
        )
    return history


def _stated_frequency(table: Table, panel: Panel) -> tuple[int | None, bool]:
    """What the headings or labels of a table without dates say, such as Year or Monthly return."""
    first = table.body.row(0)[table.key.column if table.key else 0]
    if month_number(first):
        return 12, True
    headings = table.above.row(-1) if len(table.above) else []
    assets = {series.column.label for series in panel.series if series.column.role is None}
    labels = [cell for cell in headings if role(cell) and cell not in assets] + [re.sub(r"\d", "", first)]
    for frequency, words in _FREQUENCY_WORDS.items():
        if any(re.search(rf"\b({words})\b", fold(label)) for label in labels):
            return frequency, True
    return None, False


def _check_range(panel: Panel, values: Array, kind: Kind) -> None:
    lowest, highest = np.nanmin(values, initial=1), np.nanmax(values, initial=1)
    if lowest >= (_TINY if kind == "prices" else -1) and highest <= 1 / _TINY:
        return
    if kind == "prices":
        low = values <= 0
        problem = "is not a possible price. Correct the cell or leave it blank; if these are returns, head them Return"
    else:
        low = values < -1
        problem = "would be a loss of more than 100%. Correct the cell; if the returns are in percent, add % signs"
    absurd = (values > 1 / _TINY) | ((values < _TINY) & (kind == "prices"))
    for bad, reason in ((low, problem), (absurd, "is too extreme to be real. Correct the cell or leave it blank")):
        if bad.any():
            row, column = np.argwhere(bad)[0]
            sign = "%" if panel.series[column].percent_signs else ""
            raise InputError(f"{panel.place(row, column)}: {panel.values[row, column]:g}{sign} {reason}.")


def _evened(history: History, notes: Notes) -> History:
    """Dates at no usual spacing are compounded to the next usual frequency, where enough of it remains."""
    own = history.periods_per_year
    if own not in FREQUENCIES:
        coarser = history.at_frequency(history.frequencies()[1])
        if coarser.returns.count().min() >= 2:
            name = frequency_name(coarser.periods_per_year)
            notes.warn(f"The dates come about {own} times a year, so the returns were compounded to {name}.")
            return coarser
        own = min(FREQUENCIES, key=lambda usual: abs(np.log(usual / history.periods_per_year)))
    notes.guess(
        "periods_per_year", f"The dates are unevenly spaced. They were read as {frequency_name(own)}, which is a guess."
    )
    return replace(history, periods_per_year=own)
