"""Cut a grid into the tables that stand one above another, whatever they hold."""

from itertools import pairwise

import numpy as np

from core.checks import Array

from .dates import is_written_date
from .grid import Grid, matches
from .numerals import NUMBER, is_missing
from .vocabulary import names_time

_FEWEST_ROWS = 2  # of figures; a lone row is part of the next table's title
_MOST_CUTS = 2000


def split_tables(grid: Grid) -> list[Grid]:
    """Each table with its titles and headings. Together they hold every row."""
    figures = np.flatnonzero(_has_figures(grid))
    if not len(figures):
        return [grid]
    line_step = np.diff(grid.numbers).min(initial=len(grid))  # some files space all their lines
    cuts, opening = [0], 0
    for position in np.flatnonzero(np.diff(figures) > 1)[:_MOST_CUTS] + 1:
        last, following = figures[position - 1], figures[position]
        blanks = np.flatnonzero(np.diff(grid.numbers[last : following + 1]) > line_step)
        if not _starts_table(grid, figures[opening:position], following, set_apart=len(blanks) > 0):
            continue
        if position - opening >= _FEWEST_ROWS:
            cuts.append(last + 1 + (blanks[0] if len(blanks) and last + blanks[0] + 1 < following else 0))
        opening = int(position)
    return [grid.take(slice(start, stop)) for start, stop in pairwise([*cuts, len(grid)])]


def _has_figures(grid: Grid) -> Array:
    """A few columns settle most rows, so a large table's other cells are never looked at."""
    found = matches(grid.column(max(grid.width - 1, 0)), r"^-?[0-9]+\.?[0-9]*$")
    for columns in np.split(np.arange(grid.width)[::-1], [2, 16, 64]):
        rows = np.flatnonzero(~found)
        if len(rows) and len(columns):
            numeric = matches(grid.take(rows).block(columns), NUMBER)
            found[rows] = numeric.reshape(len(rows), -1).any(axis=1)
    return found


def _starts_table(grid: Grid, earlier: Array, row: int, set_apart: bool) -> bool:
    heading = grid.row(row - 1)
    words = [cell for cell in heading if not is_missing(cell)]
    if not words or any(map(is_written_date, words[:2])):
        return False
    if earlier[0] and heading == grid.row(earlier[0] - 1):  # a new page, if nothing else says otherwise
        is_titled = row - earlier[-1] > 2
        return bool(is_titled) or grid.row(row)[0] == grid.row(earlier[0])[0]
    is_wider = len(words) > sum(map(bool, grid.row(earlier[-1])))
    return is_wider or any(map(names_time, words[:2])) or (set_apart and (len(words) > 1 or not heading[0]))
