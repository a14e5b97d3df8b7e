"""Read a history: find the table, parse it, decide what it means and check it."""

import os
import re
from dataclasses import dataclass, replace
from pathlib import PurePath

import numpy as np

from ..cells.decoding import Source, load
from ..cells.files import read_grids
from ..cells.grid import Grid
from ..cells.vocabulary import fold, month_number, role
from ..cells.workbooks import opening_rows
from ..combining import merge
from ..errors import HoldingsFileError, InputError, LimitError, check_series
from ..history import History, Kind
from ..holdings.locating import is_holdings
from ..notes import Notes, quoted
from ..periods import Array, counted_index
from ..suspect_returns import check_history
from ..to_returns import build_history, frequency_of
from ..wording import FREQUENCIES, frequency_name, listed
from .layouts import arrange
from .locating import Table, find_table
from .percent_or_fractions import decide_percent
from .prices_or_returns import decide_kind
from .series_values import Panel, read_panel
from .simple_returns import simple_returns
from .unnamed_bars import find_close

_TINY = 1e-30
_FREQUENCY_WORDS = {
    1: "years?|yearly|annual|jahr|annee|ano|anno|jaar",
    4: "quarters?|quarterly|quartal|trimestre",
    12: "months?|monthly|monat|mois|mes|mese|maand",
    52: "weeks?|weekly|woche|semaine|semana",
    252: "days?|daily|tag|jour|dia",
}


@dataclass(frozen=True)
class _Settings:
    kind: Kind | None
    percent: bool | None
    periods_per_year: int | None
    day_first: bool | None
    name: str


def read_history(
    source: Source,
    *,
    kind: Kind | None = None,
    percent: bool | None = None,
    periods_per_year: int | None = None,
    day_first: bool | None = None,
    name: str | None = None,
) -> History:
    """Read prices or returns from a path, an open file or its bytes. A setting left at None is worked out.

    `name` is the file's name, which names a lone series that has only a heading such as Close.
    """
    if kind not in (None, "prices", "returns"):
        raise InputError(f'kind must be "prices", "returns" or None, not {kind!r}.')
    if periods_per_year is not None and periods_per_year not in range(1, 367):
        raise InputError(f"periods_per_year must be a whole number from 1 to 366, not {periods_per_year!r}.")
    if name is None and isinstance(source, str | os.PathLike):
        name = os.fspath(source)
    stem = re.sub(r"(?i)\.(csv|tsv|txt|md|dat|xls[xm]?)$", "", PurePath(name or "").name)
    settings = _Settings(kind, percent, periods_per_year and int(periods_per_year), day_first, stem)
    with np.errstate(all="ignore"):  # absurd values are reported by row, not by numpy
        content = load(source)
        _refuse_too_wide(content, settings)
        return _read_best_sheet(content, settings)


def _refuse_too_wide(content: bytes, settings: _Settings) -> None:
    """A workbook's first rows show that it has too many series, long before all of it could be parsed."""
    try:
        if opening := opening_rows(content):
            _read_best_sheet(opening, settings)
    except LimitError:
        raise
    except InputError:
        return  # any other fault is judged on the whole workbook


def _read_best_sheet(source: Source, settings: _Settings) -> History:
    """A sheet named Returns; else the dated table with the most values; else the largest without dates."""
    read: dict[str, History] = {}
    failures: list[tuple[int, InputError]] = []
    notes = Notes()
    for sheet, grid in read_grids(source, notes):
        try:
            read[sheet] = _read_grid(grid, sheet, settings)
        except LimitError:
            raise
        except InputError as error:
            failures.append((len(grid), type(error)(f"Sheet {quoted(sheet)}: {error}") if sheet else error))
        else:
            if sheet.lower() == "returns":
                read, failures = {sheet: read[sheet]}, []
                break
    best = max(
        read, key=lambda sheet: (read[sheet].returns.index.name == "Date", read[sheet].returns.size), default=None
    )
    rows, failure = max(failures, key=lambda failure: failure[0], default=(0, None))
    # A small table that happens to be readable must not hide the fault in the real one.
    if best is None or (failure and rows > len(read[best].returns) + 5 and read[best].returns.index.name != "Date"):
        raise failure or InputError("The file is empty. Choose one that holds a table.")
    if others := [sheet for sheet in read if sheet != best]:
        notes.warn(f"Only the sheet {quoted(best)} was read, not {listed(map(quoted, others))}.")
    elif best:
        notes.say(f"Read from the sheet {quoted(best)}.")
    if failure and rows > len(read[best].returns):
        notes.warn(f"A longer sheet could not be read. {failure}")
    return notes.added_to(read[best])


def _read_grid(grid: Grid, sheet: str, settings: _Settings) -> History:
    if is_holdings(grid):
        raise HoldingsFileError("This is a list of holdings, not a history of prices or returns. Load it as holdings.")
    notes = Notes()
    blocks = arrange(grid, notes)
    check_series(len(blocks))
    parts = []
    for block, key in blocks:
        table = find_table(block, key, notes)
        name = settings.name if len(blocks) == 1 else _block_title(table) or settings.name
        parts.append(_read_table(table, sheet, replace(settings, name=name), notes))
    return notes.added_to(parts[0] if len(parts) == 1 else merge(parts, notes))


def _block_title(table: Table) -> str:
    """The name above one of several tables that stand side by side."""
    cells = (cell for row in range(len(table.above) - 1)[::-1][:3] for cell in table.above.row(row))
    return next(filter(None, cells), "")


def _read_table(table: Table, sheet: str, settings: _Settings, notes: Notes) -> History:
    panel = find_close(read_panel(table, settings.day_first, settings.name, notes), settings.name, notes)
    found, settled = _stated_frequency(table, panel) if panel.days is None else frequency_of(panel.values, panel.days)
    if found and settled:
        panel = _without_stub(panel, found, notes)
    panel = _without_empty_series(panel, notes)
    frequency = settings.periods_per_year or found
    panel, kind = decide_kind(panel, frequency, settings.kind, sheet, notes)
    if frequency is None:
        frequency = 252 if len(panel.values) > 400 else 12 if len(panel.values) > 20 else 1
    values, in_percent = panel.values, np.zeros(1, dtype=bool)
    if kind == "returns":
        if panel.intraday:
            raise InputError("There are several returns on each day. Give one return a day, or prices instead.")
        in_percent = decide_percent(panel, settings.periods_per_year or found, settings.percent, notes)
        values = simple_returns(panel, values / np.where(in_percent, 100, 1), table.above, sheet, notes)
    _check_range(panel, values, kind)
    names = [series.name for series in panel.series]
    history = build_history(
        values, names, panel.days, kind, found if found and panel.days is not None else frequency, notes
    )
    if settings.periods_per_year:
        if panel.days is not None and settled and frequency != history.periods_per_year:
            seen = frequency_name(history.periods_per_year)
            notes.warn(f"The dates look {seen}, but were read as {frequency_name(frequency)}.")
    elif panel.days is None and not settled:
        reading = f"were read as {frequency_name(frequency)}, oldest first"
        notes.guess("periods_per_year", f"There are no dates, so the rows {reading}. That is a guess.")
    elif not settled:
        history = _evened(history, notes)
    check_history(history, notes, adjusted=all(series.column.role == "adjusted" for series in panel.series))
    frequency = settings.periods_per_year or history.periods_per_year
    if panel.days is None:
        history = replace(history, returns=history.returns.set_axis(counted_index(history.returns.index, frequency)))
    return replace(history, periods_per_year=frequency, percent=bool(in_percent.any()), day_first=panel.day_first)


def _without_stub(panel: Panel, frequency: int, notes: Notes) -> Panel:
    """A weekly or monthly download often ends with the day on which it was made."""
    days = panel.days
    if days is None or frequency > 52 or len(days) < 5 or (days[-1] - days[-2]).astype(int) > 0.65 * 365 / frequency:
        return panel
    notes.warn(f"The last row, {days[-1]}, covers only part of a period and was left out.")
    return replace(panel, values=panel.values[:-1], rows=panel.rows[:-1], days=days[:-1])


def _without_empty_series(panel: Panel, notes: Notes) -> Panel:
    empty = np.isnan(panel.values).all(axis=0)
    if empty.any():
        names = listed(panel.series[column].name for column in np.flatnonzero(empty))
        notes.warn(f"Left out for having no values: {names}.")
    return panel.keep(np.flatnonzero(~empty).tolist())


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
    if (_TINY if kind == "prices" else -1) <= np.nanmin(values, initial=1) and np.nanmax(
        values, initial=1
    ) <= 1 / _TINY:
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
