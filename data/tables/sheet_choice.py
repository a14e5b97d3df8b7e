"""Choose the sheet and the table to read, and say which others there are."""

from dataclasses import replace

import pandas as pd

from ..cells import Grid, split_tables
from ..cells.files import find_sheet
from ..cells.workbooks import Sheets
from ..combining import merge
from ..errors import HoldingsFileError, InputError, LimitError, check_series
from ..history import History, Origin
from ..holdings import is_holdings
from ..notes import Notes, quoted
from ..wording import listed
from .locating import Table, find_table
from .one_table import read_table
from .pointing import blocks_to_read
from .previews import place_of
from .settings import Settings

LOAD_AS_HOLDINGS = "This is a list of holdings, not a history of prices or returns. Load it as holdings."
_SPARE_ROWS = 5  # titles and headings
_MOST_TABLES = 200


def read_best_sheet(sheets: Sheets, settings: Settings) -> History:
    """The sheet that was asked for; else one named Returns; else the first with dates; else the first."""
    names = sorted(sheets, key=lambda name: not _is_returns(name))
    read, failures = _read_sheets(
        sheets, names if settings.sheet is None else [find_sheet(sheets, settings.sheet)], settings
    )
    best = min(read, key=lambda name: (not _is_dated(read[name]), _is_doubtful(read[name])), default=None)
    if best is None or (_is_doubtful(read[best]) and not _is_returns(best)):
        for _, error in failures:
            if isinstance(error, HoldingsFileError):
                raise error
    rows, failure = max(failures, key=lambda failure: failure[0], default=(0, None))
    if best is None:
        raise failure or InputError("The file is empty. Choose one that holds a table.")
    history, notes = read[best], Notes()
    # A small table that happens to be readable must not hide the fault in the real one.
    if failure and rows > len(history.returns) + _SPARE_ROWS and not _is_dated(history):
        raise failure
    if len(read) > 1:
        others = listed(quoted(name) for name in sheets if name != best)
        notes.warn(f"Only the sheet {quoted(best)} was read, not {others}.")
    elif best:
        notes.say(f"Read from the sheet {quoted(best)}.")
    if failure and rows > len(history.returns) and not isinstance(failure, HoldingsFileError):
        notes.warn(f"A longer sheet could not be read. {failure}")
    origin = history.origin and replace(history.origin, sheets=tuple(filter(None, sheets)))
    return notes.added_to(replace(history, origin=origin))


def _read_sheets(
    sheets: Sheets, names: list[str], settings: Settings
) -> tuple[dict[str, History], list[tuple[int, InputError]]]:
    """Stops once a sheet fits and another is known to be readable. A failure comes with its rows."""
    read: dict[str, History] = {}
    failures = []
    for name in names:
        fits = any(_is_dated(one) and not _is_doubtful(one) for one in read.values())
        if fits and len(read) > 1:
            break
        rows = 0
        try:
            if rows := len(grid := sheets[name]()):
                read[name] = _read_grid(grid, name, settings)
        except InputError as error:
            if isinstance(error, LimitError) and not fits:
                raise
            failures.append((rows, type(error)(f"Sheet {quoted(name)}: {error}") if name else error))
        if name in read and _is_returns(name):
            break
    return read, failures


def _is_returns(sheet: str) -> bool:
    return sheet.lower() == "returns"


def _is_dated(history: History) -> bool:
    return isinstance(history.returns.index, pd.DatetimeIndex)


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
        raise HoldingsFileError(LOAD_AS_HOLDINGS)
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
    others = [place_of(table, sheet, n) for n, table in enumerate(tables[:_MOST_TABLES]) if n != number]
    return Origin(place_of(tables[number], sheet, number), tuple(others))


def _block_title(table: Table) -> str:
    """The name above one of several tables that stand side by side."""
    rows = range(len(table.above) - 1)[::-1][:3]
    over_dates = table.key.column if table.key and table.chosen else 0
    return next((cell for row in rows for cell in table.above.row(row)[over_dates:] if cell), "")
