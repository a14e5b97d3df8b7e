"""Find the table in a grid: its date column, its headings and its rows."""

import re
from dataclasses import dataclass

import numpy as np

from core.checks import Array

from ..cells.dates import date_form, date_rows
from ..cells.grid import Grid, matches
from ..cells.numerals import NUMBER, is_missing, is_number
from ..cells.separators import SPACES
from ..cells.vocabulary import names_summary, names_time, role
from ..errors import InputError, check_rows, check_series
from ..notes import Notes, quoted

HEAD = 400  # rows that are searched for the start of a table
MAX_WIDTH = 5000  # room for ten fields of each series
_COUNT = r"^(?:[^\d\s$(.+-]{1,10} ?)?\d{1,6}(?:[.,]0*)?$"
_COARSE_FORMS = {"yyyymm": 1, "dotted month": 1, "year": 2}


@dataclass(frozen=True)
class Key:
    """The column that orders the rows."""

    column: int
    form: str  # "written", one of NUMERIC_FORMS, or "count" for 1, 2, 3


@dataclass(frozen=True)
class Table:
    above: Grid  # titles and headings
    body: Grid
    key: Key | None
    chosen: tuple[int, ...] | None = None  # the columns of values that the user pointed at


def find_key(grid: Grid) -> Key | None:
    """Of several date columns: the finest, then one headed Date, then a period's end, then the first."""
    head = grid.take(slice(HEAD))
    middle = head.row(len(head) // 2)
    ranked = []
    for column in range(min(head.width, 30)):
        cells = head.column(column).to_pylist()
        if form := date_form(cells, first=not any(map(is_number, middle[1:column]))):
            is_named = any(role(cell) == "date" for cell in cells[:30])
            is_end = any(re.fullmatch(r"(?i)to|bis|(period )?end( date)?", cell) for cell in cells[:30])
            ranked.append((_COARSE_FORMS.get(form, 0), not is_named, not is_end, column, form))
            if is_named and form == "written":
                break
    return Key(*min(ranked)[3:]) if ranked else None


def find_counter(grid: Grid) -> Key | None:
    """A column that counts the rows, as 1, 2, 3 or Year 1, Year 2, Year 3: the first, or one headed as such."""
    head = grid.take(slice(HEAD))
    columns = [head.column(column).to_pylist() for column in range(min(head.width, 30))]
    filled = [(column, cells) for column, cells in enumerate(columns) if any(cells)]
    for column, cells in filled if len(filled) > 1 else []:
        counted = [cell for cell in cells if re.match(_COUNT, cell, re.ASCII)]
        if len(counted) < 2 or sum(map(is_number, cells)) > len(counted):
            continue
        counts = counts_in(counted)
        steps = np.diff(counts)
        labels = [*cells[:30], counted[0].rstrip("0123456789")]
        if any(names_time(label) or role(label) == "counter" or label == "#" for label in labels):
            is_counter = max(np.mean(steps == 1), np.mean(steps == -1)) >= 0.5
        else:
            is_first = column == filled[0][0] and is_number(counted[0])
            is_counter = is_first and counts[0] <= 1 and len(counts) > 2 and (steps == 1).all()
        if is_counter:
            return Key(column, "count")
    return None


def counts_in(cells: list[str]) -> list[int]:
    return [int(re.findall("[0-9]+", cell)[0]) for cell in cells]


def find_table(grid: Grid, key: Key | None, notes: Notes) -> Table:
    """The first table of any size. Rows around and inside it that are not data are left out, and reported."""
    if grid.width > MAX_WIDTH:
        check_series(grid.width - 1)
    is_data = _data_rows(grid, key)
    if not is_data.any():
        raise InputError("No numbers were found. The table needs a column of prices or returns, one date on each row.")
    tables = _separate(grid, key, np.flatnonzero(is_data))
    rows = next((rows for rows in tables if len(rows) > 2), max(tables, key=len))
    check_rows(len(rows))
    end = next((int(later[0]) for later in tables if later[0] > rows[-1]), len(grid))
    if len(tables) > 1:
        span = f"{grid.place(rows[0]).lower()} to {grid.place(rows[-1]).lower()}"
        if sum(len(other) > 2 for other in tables) > 1 or end < len(grid):
            notes.say(f"The file holds several tables. Only the first was read, from {span}.")
        else:
            notes.say(f"The table was read from {span}; the figures above it were left out.")
    _report_strays(grid, key, rows, end if end == len(grid) else int(rows[-1]) + 1, notes)
    table = Table(grid.take(slice(rows[0])), grid.take(rows), key)
    if key and len(table.above):
        # A first row whose date is unreadable must not pass for the headings.
        last = table.above.row(-1)
        values = [cell for cell in last[key.column + 1 :] if not is_missing(cell)]
        figures = list(filter(is_number, values))
        headed = len(table.above) > 1 and names_time("".join(table.above.row(-2)[key.column : key.column + 1]))
        is_data_row = len(figures) > len(values) / 2 if headed else figures == values
        if figures and is_data_row and (headed or not all(cell.isdigit() for cell in values)):
            notes.warn(_stray_sentence(table.above, key, -1))
            table = Table(table.above.take(slice(-1)), table.body, key)
    return table


def _data_rows(grid: Grid, key: Key | None) -> Array:
    if key:
        cells = grid.column(key.column)
        return matches(cells, _COUNT) if key.form == "count" else date_rows(cells, key.form)
    is_data: Array = grid.count(NUMBER) > 0
    labels = grid.column(0)
    for row in np.flatnonzero(is_data & ~matches(labels, NUMBER)):
        is_data[row] = not (names_summary(label := labels[row].as_py()) or names_time(label))
    return is_data


def _separate(grid: Grid, key: Key | None, rows: Array) -> list[Array]:
    """Split the data rows where new headings begin. The same headings above new dates only mark a new page."""
    breaks: list[int] = []
    labels = grid.column(key.column).to_pylist() if key and (np.diff(rows) > 1).any() else []
    seen: set[str] = set()
    start = scanned = 0
    for position in np.flatnonzero(np.diff(rows) > 1) + 1:
        between = [grid.row(row) for row in range(rows[position - 1] + 1, rows[position])]
        own = grid.row(rows[start] - 1) if rows[start] else []
        is_set_apart = grid.numbers[rows[position]] - grid.numbers[rows[position - 1]] > 2
        headings = [
            cells
            for cells in between
            if _is_heading(cells, own) and (is_set_apart or cells == own or names_time(cells[0]))
        ]
        seen.update(labels[row] for row in rows[scanned:position] if labels)
        scanned = int(position)
        is_long = any(role(cell) == "id" for cell in own)
        repeats = bool(labels) and not is_long and all(labels[row] in seen for row in rows[position : position + 2])
        if repeats or (headings and (not labels or any(cells != own for cells in between))):
            breaks.append(start := scanned)
            seen.clear()
    return np.split(rows, breaks)


def _is_heading(cells: list[str], own: list[str]) -> bool:
    words = [cell for cell in cells if not is_missing(cell)]
    if cells == own or any(map(names_time, words[:1])):
        return True
    return len(words) > (bool(cells[0]) or len(own) < 2) and not any(map(is_number, words))


def _report_strays(grid: Grid, key: Key | None, rows: Array, end: int, notes: Notes) -> None:
    own = grid.row(rows[0] - 1) if rows[0] else []
    for row in np.delete(np.arange(rows[0], end), rows - rows[0]):
        cells = [cell for cell in grid.row(row) if not is_missing(cell)]
        if not cells or (row < rows[-1] and grid.row(row) == own):
            continue
        has_numbers = any(map(is_number, cells))
        if has_numbers and names_summary(cells[0]):
            notes.say("Rows of totals or averages were left out.")
        elif rows[-1] < row < end - 1 and _is_heading(grid.row(row), own) and any(map(is_number, grid.row(row + 1))):
            notes.say(f"The file holds several tables. Only the first was read, to {grid.place(rows[-1]).lower()}.")
            return
        elif has_numbers or row < rows[-1] or (row == rows[-1] + 1 and not key and " " not in cells[0]):
            notes.warn(_stray_sentence(grid, key, row), "rows that were left out")


def _stray_sentence(grid: Grid, key: Key | None, row: int) -> str:
    cells = grid.row(row)
    if key is None:
        column = next(column for column, cell in enumerate(cells) if not is_missing(cell))
        return (
            f"{grid.place(row)}, column {column + 1}: {quoted(cells[column])} is not a number, so the row was left out."
        )
    label = "".join(cells[key.column : key.column + 1])
    problem = f"{quoted(label)} is not a date like the others" if label else "the date is blank"
    return f"{grid.place(row)}: {problem}, so it was left out. Correct it if it belongs in the table."


def check_row_lengths(body: Grid, width: int, notes: Notes) -> None:
    """A row with too many or too few cells may have its numbers under the wrong headings."""
    for row in np.flatnonzero(body.lengths > width)[:1000]:
        if any(is_number(cell) for cell in body.row(row)[width:]):
            raise InputError(
                f"{body.place(row)} has {body.lengths[row]} cells where {width} are expected. "
                "Give every column a heading, and put quotation marks around numbers that contain a comma."
            )
    short = body.lengths < width
    if short.any() and body.separator == SPACES:
        raise InputError(
            f"{body.place(int(short.argmax()))} has fewer cells than there are headings, and spaces do not show which "
            "are blank. Separate the columns with commas or tabs."
        )
    if 0 < short.sum() <= len(body) / 2:
        notes.warn(
            f"{body.place(int(short.argmax()))} has fewer cells than there are headings. "
            "The last ones were taken to be blank: check that none is missing in the middle."
        )
