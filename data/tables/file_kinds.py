"""Decide once whether a file lists holdings or transactions, or holds a history."""

import re
from functools import partial
from typing import Literal

import numpy as np

from ..cells import Grid, Source, load
from ..cells.decoding import is_statement
from ..cells.files import open_sheets
from ..cells.numerals import is_missing, is_number
from ..cells.vocabulary import month_number, names_summary, role
from ..errors import HoldingsFileError, InputError
from ..holdings import is_holdings
from ..holdings.evidence import find_statement
from ..holdings.vocabulary import meaning
from ..notes import Notes
from ..transactions import rows_of_transactions
from .layouts import arrange
from .locating import find_table
from .reading import read_best_sheet
from .settings import Settings

FileKind = Literal["holdings", "history", "transactions"]

_JUDGED_ROWS = 200
_MOSTLY = 0.8
_HISTORY_ROLES = ("return", "total return", "log return", "probability")


def file_kind(source: Source) -> FileKind:
    """Which reader to try. A file that holds no table at all raises the InputError that says why."""
    content = load(source)
    if is_statement(content):
        has_positions, has_transactions = (re.search(tag, content) for tag in (rb"(?i)<INVPOS>", rb"(?i)<INVTRAN>"))
        return "transactions" if has_transactions and not has_positions else "holdings"
    with np.errstate(all="ignore"):
        grids = {name: grid for name, read in open_sheets(content, Notes()).items() if len(grid := read())}
        traded = {name: set(rows_of_transactions(grid)) for name, grid in grids.items()}
        if any(traded.values()) and not any(_lists_values(grid, traded[name]) for name, grid in grids.items()):
            return "transactions"
        if not any(is_holdings(grid) or _lists_names(grid) for grid in grids.values()):
            return "history"
        if len(grids) == 1:
            return "holdings"
        # A fund's workbook has its prices beside its holdings, and ours has returns beside weights.
        try:
            history = read_best_sheet({name: partial(grids.__getitem__, name) for name in grids}, Settings())
        except HoldingsFileError:
            return "holdings"
        except InputError:
            has_dates = any(_has_dates(grid) and not is_holdings(grid) for grid in grids.values())
            return "history" if has_dates else "holdings"
    is_plain = history.returns.index.name == "Date" or not history.guesses
    return "history" if is_plain else "holdings"


def _lists_values(grid: Grid, traded: set[int]) -> bool:
    """A statement may have its latest trades beside its positions."""
    try:
        rows = find_statement(grid.take(slice(_JUDGED_ROWS))).rows
    except InputError:
        return False
    return any(
        meaning(row.layout.heading("value")) == ("value", 0)
        or (row.get("value") and not row.layout.columns.keys() & {"date", "acquired"} and row.get("quantity"))
        for row in rows
        if row.place.number not in traded
    )


def _has_dates(grid: Grid) -> bool:
    """Or rows that are counted as periods."""
    try:
        return any(block.key for block in arrange(grid, Notes()))
    except InputError:
        return True  # only a history is too wide to turn


def _lists_names(grid: Grid) -> bool:
    """With no dates, and a name of its own on each row, the rows are assets and not periods."""
    if _has_dates(grid):
        return False
    try:
        table = find_table(grid.take(slice(_JUDGED_ROWS)), None, Notes())
    except InputError:
        return False
    headings = table.above.row(-1) if len(table.above) else []
    roles = {role(heading) for heading in headings}
    if len(table.body) < 2 or (roles.intersection(_HISTORY_ROLES) and "id" not in roles):
        return False
    if table.body.width > len(table.body) * 4 and not headings:  # a series on each row
        return False
    columns = (table.body.column(column).to_pylist() for column in range(min(table.body.width, 4)))
    return any(map(_are_names, columns))


def _are_names(cells: list[str]) -> bool:
    words = [cell for cell in cells if not (is_missing(cell) or is_number(cell) or names_summary(cell))]
    stems = {re.sub(r"[\W\d]", "", word) for word in words} - {""}
    is_calendar = sum(bool(month_number(stem)) for stem in stems) > len(stems) / 2
    return len(stems) > 1 and len(stems) >= _MOSTLY * len(cells) and not is_calendar
