"""Read a history from a file: choose the sheet and the table, and say which others there are."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from core.calendars import is_dated

from ..cells import Grid, split_tables
from ..cells.decoding import Source, is_statement, load
from ..cells.files import find_sheet, open_sheets
from ..cells.workbooks import Sheets, opening_rows
from ..combining import merge
from ..errors import HoldingsFileError, InputError, LimitError, check_series
from ..history import History, Kind, Origin
from ..holdings import is_holdings
from ..notes import Notes, quoted
from ..wording import listed
from .layouts import blocks_to_read
from .locating import Table, find_key, find_table
from .one_table import read_table
from .previews import MOST_TABLES, place_of
from .settings import Settings

_EXTENSION = re.compile(r"(?i)\.(csv|tsv|txt|md|dat|xls[xmb]?|ods|xml|html?|mht(ml)?)$")
_DATA = re.compile(r"(?i)(raw[ _]?)?dat(a|en)(?![a-z])")  # the other sheets are worked out from it
_LOAD_AS_HOLDINGS = "This is a list of holdings, not a history of prices or returns. Load it as holdings."
_SPARE_ROWS = 5  # titles and headings


class _Failure(NamedTuple):
    error: InputError
    rows: int
    had_turn: bool  # it has dates and comes before any that fits, so it would have been read


def read_history(
    source: Source,
    *,
    kind: Kind | None = None,
    percent: bool | None = None,
    periods_per_year: int | None = None,
    day_first: bool | None = None,
    name: str | None = None,
    sheet: str | int | None = None,
    table: int | None = None,
    date_column: int | None = None,
    value_columns: Iterable[int] | None = None,
    force: bool = False,
) -> History:
    """Read prices or returns from a path, an open file or its bytes. A setting left at None is worked out.

    `name` is the file's name, which names a lone series that has only a heading such as Close.
    `sheet` is a name or a position. Positions, tables and columns count from 0, as `preview` shows them.
    `force` reads a file that looks like a list of holdings, and so does pointing at its columns.
    """
    if periods_per_year is not None and periods_per_year not in range(1, 367):
        raise InputError(f"periods_per_year must be a whole number from 1 to 366, not {periods_per_year!r}.")
    if name is None and isinstance(source, str | os.PathLike):
        name = os.fspath(source)
    if value_columns is not None and not isinstance(value_columns, Iterable):
        raise InputError(f"value_columns must be a list of numbers, such as [1], not {value_columns!r}.")
    settings = Settings(
        kind=kind,
        percent=percent,
        periods_per_year=periods_per_year and int(periods_per_year),
        day_first=day_first,
        name=_EXTENSION.sub("", PurePath(name or "").name),
        sheet=sheet,
        table=table,
        date_column=date_column,
        value_columns=None if value_columns is None else tuple(value_columns),
        force=force,
    )
    content, notes = load(source), Notes()
    if is_statement(content):
        raise HoldingsFileError(_LOAD_AS_HOLDINGS)
    with np.errstate(all="ignore"):  # absurd values are reported by row, not by numpy
        _refuse_too_wide(content, settings)
        history = read_best_sheet(open_sheets(content, notes), settings)
    return notes.added_to(history)


def _refuse_too_wide(content: bytes, settings: Settings) -> None:
    """A workbook's first rows show that it has too many series, long before all of it could be parsed."""
    try:
        if opening := opening_rows(content):
            read_best_sheet(open_sheets(opening, Notes()), settings)
    except LimitError:
        raise
    except InputError:
        return  # any other fault is judged on the whole workbook


def read_best_sheet(sheets: Sheets, settings: Settings) -> History:
    """The sheet that was asked for; else one named Returns; else the first with dates, Data before others."""
    if settings.sheet is None:
        names = sorted(sheets, key=lambda name: (not _is_returns(name), not _DATA.match(name)))
    else:
        names = [find_sheet(sheets, settings.sheet)]
    read, failures = _read_sheets(sheets, names, settings)
    best = _choose(read, failures)
    history, notes = read[best], Notes()
    if len(read) > 1:
        others = listed(quoted(name) for name in sheets if name != best)
        notes.warn(f"Only the sheet {quoted(best)} was read, not {others}.")
    elif best:
        notes.say(f"Read from the sheet {quoted(best)}.")
    for failure in failures:
        is_faulty = not isinstance(failure.error, HoldingsFileError)
        if is_faulty and (failure.had_turn or failure.rows > len(history.returns)):
            which = "An earlier" if failure.had_turn else "A longer"
            notes.warn(f"{which} sheet could not be read. {failure.error}")
            break
    origin = history.origin and replace(history.origin, sheets=tuple(filter(None, sheets)))
    return notes.added_to(replace(history, origin=origin))


def _read_sheets(sheets: Sheets, names: list[str], settings: Settings) -> tuple[dict[str, History], list[_Failure]]:
    """Stops once a sheet fits and another is known to be readable."""
    read: dict[str, History] = {}
    failures = []
    for name in names:
        fits = any(is_dated(one.returns) and not _is_doubtful(one) for one in read.values())
        if fits and len(read) > 1:
            break
        grid = None
        try:
            if grid := sheets[name]():
                read[name] = _read_grid(grid, name, settings)
        except InputError as error:
            if isinstance(error, LimitError) and not fits:
                raise
            named = type(error)(f"Sheet {quoted(name)}: {error}") if name else error
            had_turn = not fits and grid is not None and find_key(grid) is not None
            failures.append(_Failure(named, len(grid or ()), had_turn))
        if name in read and _is_returns(name):
            return {name: read[name]}, []
    return read, sorted(failures, key=lambda failure: (not failure.had_turn, -failure.rows))


def _choose(read: dict[str, History], failures: list[_Failure]) -> str:
    """A small table that happens to be readable must not hide holdings, or the fault in the real one."""
    best = min(read, key=lambda name: (not is_dated(read[name].returns), _is_doubtful(read[name])), default=None)
    if best is None or _is_doubtful(read[best]):
        for failure in failures:
            if isinstance(failure.error, HoldingsFileError):
                raise failure.error
    if best is None:
        raise failures[0].error if failures else InputError("The file is empty. Choose one that holds a table.")
    for failure in failures:
        if not is_dated(read[best].returns) and failure.rows > len(read[best].returns) + _SPARE_ROWS:
            raise failure.error
    return best


def _is_returns(sheet: str) -> bool:
    return sheet.lower() == "returns"


def _is_doubtful(history: History) -> bool:
    """Its rows may be transactions or facts, and not periods."""
    return "periods_per_year" in history.guesses


def _read_grid(grid: Grid, sheet: str, settings: Settings) -> History:
    tables = split_tables(grid)
    if settings.table is not None:
        if settings.table >= len(tables):
            raise InputError(f"There is no table {settings.table + 1}: only {len(tables)} were found.")
        grid = tables[settings.table]
    if not (settings.force or settings.columns) and is_holdings(grid):
        raise HoldingsFileError(_LOAD_AS_HOLDINGS)
    notes = Notes()
    blocks = blocks_to_read(grid, settings, notes)
    check_series(len(blocks))
    parts, bodies = [], []
    for block in blocks:
        table = replace(find_table(block.grid, block.key, notes), chosen=block.chosen)
        name = settings.name if len(blocks) == 1 else _block_title(table) or settings.name
        parts.append(read_table(table, sheet, replace(settings, name=name), notes))
        bodies.append(table.body)
    history = parts[0] if len(parts) == 1 else merge(parts, notes)
    return notes.added_to(replace(history, origin=_origin(tables, bodies[0], sheet, settings.table)))


def _origin(tables: list[Grid], body: Grid, sheet: str, number: int | None) -> Origin:
    if number is None and body.turned:
        number = max(range(len(tables)), key=lambda n: tables[n].width)
    elif number is None:
        number = next(n for n, table in enumerate(tables) if table.numbers[-1] >= body.numbers.min())
    others = [place_of(table, sheet, n) for n, table in enumerate(tables[:MOST_TABLES]) if n != number]
    return Origin(place_of(tables[number], sheet, number), tuple(others))


def _block_title(table: Table) -> str:
    """The name above one of several tables that stand side by side."""
    rows = range(len(table.above) - 1)[::-1][:3]
    over_dates = table.key.column if table.key and table.chosen else 0
    return next((cell for row in rows for cell in table.above.row(row)[over_dates:] if cell), "")
