"""Each table of a file as it stands, to show to a user who will choose one and point at its columns."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..cells import Grid, Source, read_grids, split_tables
from ..cells.numerals import is_number
from ..errors import InputError
from ..history import TablePlace
from ..notes import Notes

_TITLE_ROWS = 30
_LONGEST_TEXT = 80
MOST_TABLES = 200  # of one sheet
_MOST_COLUMNS = 600


@dataclass(frozen=True, eq=False)
class Preview:
    place: TablePlace
    cells: pd.DataFrame  # text, indexed by the file's rows from 1 and by its columns from 0
    headings: tuple[str, ...]  # the text above each column's first figure, to label a choice


def preview(source: Source, *, rows: int = 12) -> tuple[Preview, ...]:
    """The first rows of every table on every sheet, whether or not a reader understands it."""
    previews = tuple(
        _preview(place_of(table, sheet, number), table, rows)
        for sheet, grid in read_grids(source, Notes())
        for number, table in enumerate(split_tables(grid)[:MOST_TABLES])
    )
    if not previews:
        raise InputError("The file is empty. Choose one that holds a table.")
    return previews


def place_of(table: Grid, sheet: str, number: int) -> TablePlace:
    lines = (list(filter(None, table.row(row))) for row in range(min(len(table), 3)))
    title = next((cells[0] for cells in lines if len(cells) == 1 and not is_number(cells[0])), "")
    return TablePlace(sheet, number, int(table.numbers[0]), int(table.numbers[-1]), title[:_LONGEST_TEXT])


def _preview(place: TablePlace, table: Grid, rows: int) -> Preview:
    head = table.take(slice(_TITLE_ROWS + rows)).columns(0, _MOST_COLUMNS)
    lines = [[cell[:_LONGEST_TEXT] for cell in head.row(row)] for row in range(len(head))]
    width = min(table.width, _MOST_COLUMNS)
    lines = [cells + [""] * (width - len(cells)) for cells in lines]
    heading = _heading_row(lines)
    top = max(0, (heading or 0) - 2)  # long titles would leave no room for the figures
    shown = slice(top, top + rows)
    cells = pd.DataFrame(lines[shown], pd.Index(head.numbers[shown], name="Row"), range(width), dtype=str)
    return Preview(place, cells, tuple([""] * width if heading is None else lines[heading]))


def _heading_row(lines: list[list[str]]) -> int | None:
    """Of the rows of words that figures follow, the fullest."""
    has_figures = np.array([any(map(is_number, cells)) for cells in lines])
    candidates = np.flatnonzero(~has_figures[:-1] & has_figures[1:]).tolist()
    return max(candidates, key=lambda row: sum(map(bool, lines[row])), default=None)
