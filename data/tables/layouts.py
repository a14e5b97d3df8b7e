"""Bring other arrangements to the usual one: dates down one column, series across."""

import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..cells.dates import date_form, form_of
from ..cells.grid import Grid
from ..cells.numerals import is_missing, is_number
from ..cells.vocabulary import month_number, names_time, role, shortened_month
from ..errors import InputError, check_series
from ..notes import Notes, quoted
from .locating import HEAD, MAX_WIDTH, Key, find_counter, find_key, find_table
from .settings import Settings

_HEADING_ROWS = 30


class Block(NamedTuple):
    grid: Grid
    key: Key | None
    chosen: tuple[int, ...] | None = None


def arrange(grid: Grid, notes: Notes, key: Key | None = None) -> list[Block]:
    """One block, or several when tables with their own dates stand side by side."""
    key = key or find_key(grid)
    if key is None and (top := _sideways_start(grid)) is not None:
        check_series(min(len(grid) - top - _HEADING_ROWS, len(grid) // 10))
        grid = grid.take(slice(top, None)).transposed()
        key = find_key(grid)
        notes.say("The table runs from left to right, so each row was read as a series.")
    if key and key.form == "year" and (joined := _unfold_calendar(grid, key, notes) or _join_parts(grid, key)):
        return [Block(joined, Key(0, "written"))]
    if key is None:
        return [Block(grid, find_counter(grid))]
    keys = [key, *_further_keys(grid, key)]
    edges = [0, *(other.column for other in keys[1:]), grid.width]
    if len(keys) == 1:
        return [Block(grid, key)]
    return [
        Block(grid.columns(first, stop), Key(own.column - first, own.form))
        for own, first, stop in zip(keys, edges, edges[1:], strict=False)
    ]


def _sideways_start(grid: Grid) -> int | None:
    """The row at which a table that runs left to right begins."""
    rows = [grid.row(row)[:HEAD] for row in range(min(len(grid), _HEADING_ROWS))]
    is_labelled = not any(is_number(cells[0]) for cells in rows)
    for number, cells in enumerate(rows):
        filled = [cell for cell in cells if cell]
        if len(filled) > 2 and number + 1 < len(grid) and (date_form(cells) or (is_labelled and _counts_up(cells))):
            return number
        if sum(map(is_number, cells)) > 1:  # figures begin, with no dates above them
            is_list = len(grid) == number + 1 and (number == 0 or len(rows[0]) == 1)
            return number if is_list or (is_labelled and number == 0 and len(filled) > len(grid) + 1) else None
    return None


def _counts_up(cells: list[str]) -> bool:
    """A corner cell, then 1, 2, 3 or Year 1, Year 2, Year 3 or Jan, Feb, Mar."""
    if all(month_number(cell, foreign=False) for cell in cells[1:4]):
        return True
    words = {cell.rstrip("0123456789") for cell in cells[1:]}
    counts = [re.sub(r"^\D+", "", cell) for cell in cells[1:]]
    is_timed = names_time(cells[0]) or words == {""} or all(map(names_time, words))
    return is_timed and len(counts) > 2 and counts == [str(count) for count in range(1, len(cells))]


def _unfold_calendar(grid: Grid, key: Key, notes: Notes) -> Grid | None:
    """A year on each row, and its months or quarters across, becomes one row for each."""
    table = find_table(grid, key, Notes())
    headings = table.above.row(-1) if len(table.above) else []
    periods = {column: f"{cell[-1]}Q" for column, cell in enumerate(headings) if re.fullmatch("[QqTt][1-4]", cell)}
    if len(headings) > 12 or sum(cell[:3].lower() in ("jan", "feb", "mar") for cell in headings) == 3:
        months = {column: shortened_month(cell) for column, cell in enumerate(headings)}
        if [cell.lstrip("0M") for cell in headings[key.column + 1 : key.column + 13]] == [str(n) for n in range(1, 13)]:
            months = {key.column + month: month for month in range(1, 13)}
        if len(set(months.values()) - {None}) >= 3:
            periods = {column: f"{month}/" for column, month in months.items() if month}
    if len(periods) < 3:
        return None
    body = find_table(grid, key, notes).body
    notes.say("The calendar table was read as one period after another. Its yearly totals were left out.")
    label_columns = [column for column in range(min(periods)) if column != key.column][:1]
    rows, numbers = [["Date", *("Name" for _ in label_columns), "Value"]], [0]
    for row in sorted(range(len(body)), key=lambda row: body.row(row)[key.column]):
        cells = body.row(row) + [""] * len(headings)
        labels = [cells[column] or "Value" for column in label_columns]
        rows += [[period + cells[key.column][:4], *labels, cells[column]] for column, period in periods.items()]
        numbers += [body.numbers[row]] * len(periods)
    titles = [table.above.row(row) for row in range(len(table.above) - 1)]
    unfolded = Grid.from_rows([*titles, *rows], np.array([0] * len(titles) + numbers), grid.separator)
    return replace(unfolded, turned=grid.turned)


def _join_parts(grid: Grid, key: Key) -> Grid | None:
    """Year, month and day in columns of their own become one date in front."""
    for top in range(min(len(grid), _HEADING_ROWS)):
        headings = grid.row(top)
        below = (grid.row(top + 1) if top + 1 < len(grid) else []) + [""] * len(headings)
        # MO and DIA above prices are tickers.
        parts = {
            role(cell): column
            for column, cell in enumerate(headings)
            if column == key.column or not is_number(below[column]) or re.fullmatch(r"\d\d?(\.0)?", below[column])
        }
        part = next((part for part in ("month", "quarter", "week", "date") if part in parts), None)
        if part and parts.get("year") == key.column:
            break
    else:
        return None
    rows, year = [["Date" if row == top else "", *grid.row(row)] for row in range(top + 1)], ""
    for row in range(top + 1, len(grid)):
        cells = grid.row(row)
        padded = cells + [""] * len(headings)
        year, within = padded[key.column] or year, padded[parts[part]]  # a year is often written only once
        if within.isdigit():
            within = {"quarter": f"Q{within}", "week": f"W{within:0>2}"}.get(part, within)
        day = padded[parts["day"]] if "day" in parts else ""
        rows.append([f"{year} {within} {day}", *cells])
    return replace(Grid.from_rows(rows, grid.numbers, grid.separator), turned=grid.turned)


def _further_keys(grid: Grid, key: Key) -> list[Key]:
    """Later date columns that have values before and after them, and so begin another table."""
    head = grid.take(slice(_HEADING_ROWS * 2))
    marks = head.column(key.column).to_pylist()
    first = next((row for row, cell in enumerate(marks) if date_form(["Date", cell]) == key.form), None)
    if first is None or head.width > MAX_WIDTH:
        return []
    cells = head.row(first)
    headings = (head.row(first - 1) if first else []) + [""] * len(cells)
    keys, has_values = [], False
    for column in range(key.column + 1, len(cells) - 1):
        alike = headings[column] == headings[key.column] or names_time(headings[column])
        if has_values and (alike or not is_number(cells[column])) and is_number(cells[column + 1]):
            own = head.column(column).to_pylist()
            is_dated = date_form(own) == key.form and (alike or not is_missing(cells[column]))
            if is_dated and role(headings[column + 1]) != "extra":
                keys.append(Key(column, key.form))
                has_values = False
                continue
        has_values |= is_number(cells[column])
    return keys


def blocks_to_read(grid: Grid, settings: Settings, notes: Notes) -> list[Block]:
    """Follow the user who points at the columns of dates and of values, or else work them out."""
    if not settings.columns:
        return arrange(grid, notes)
    if (last := max(settings.columns)) >= grid.width:
        raise InputError(f"There is no column {last + 1}: the table has {grid.width}.")
    values = settings.value_columns
    key = find_key(grid) if settings.date_column is None else _key_at(grid, settings.date_column)
    if key is None or (settings.date_column is None and key.column in (values or ())):
        counter = find_counter(grid)
        return [Block(grid, None if counter and counter.column in (values or ()) else counter, values)]
    if key.form == "year" and (joined := _join_parts(grid, key)):
        return [Block(joined, Key(0, "written"), values and tuple(column + 1 for column in values))]
    if values is None:
        return arrange(grid, notes, key)
    if settings.date_column is not None:
        return [Block(grid, key, values)]
    # Of tables side by side, each column goes with the nearest dates to its left.
    keys, chosen = [key, *_further_keys(grid, key)], dict[Key, list[int]]()
    for column in values:
        own = next((one for one in reversed(keys) if one.column < column), key)
        chosen.setdefault(own, []).append(column)
    return [Block(grid, own, tuple(columns)) for own, columns in chosen.items()]


def _key_at(grid: Grid, column: int) -> Key:
    cells = [cell for cell in grid.take(slice(HEAD)).column(column).to_pylist() if cell]
    if forms := Counter(filter(None, map(form_of, cells))):
        return Key(column, forms.most_common(1)[0][0])
    if find_counter(grid) == Key(column, "count"):
        return Key(column, "count")
    problem = f"holds {quoted(cells[len(cells) // 2])}, which is not a date" if cells else "is empty"
    raise InputError(f"Column {column + 1} {problem}. Choose another, or write dates like 2024-01-31.")
