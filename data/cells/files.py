"""The grids of any file: one for text, one for each sheet of a workbook."""

from collections.abc import Iterator

from ..notes import Notes
from .decoding import Source, decode, load
from .grid import Grid, matches
from .numerals import NUMBER
from .separators import split_text
from .workbooks import is_workbook, read_sheets


def read_grids(source: Source, notes: Notes) -> Iterator[tuple[str, Grid]]:
    """Each grid that has cells, with its sheet's name. Text has no name."""
    content = load(source)
    grids = read_sheets(content) if is_workbook(content) else [("", split_text(decode(content, notes)))]
    return ((sheet, _unwrapped(grid)) for sheet, grid in grids if len(grid))


def _unwrapped(grid: Grid) -> Grid:
    """A CSV file opened with the wrong separator, and saved again, has each whole line in one cell."""
    if grid.width == 1:
        lines = grid.column(0)
        if (matches(lines, "[,;\t]") & ~matches(lines, NUMBER)).mean() > 0.8:
            return split_text("\n".join(lines.to_pylist())) or grid
    return grid
