"""The grids of any file: one for text, one for each sheet of a workbook."""

from collections.abc import Iterator

from .decode import Source, decode, load
from .delimited import split_text
from .grid import Grid
from .workbook import is_workbook, read_sheets


def read_grids(source: Source) -> Iterator[tuple[str, Grid]]:
    """Each grid that has cells, with its sheet's name. Text has no name."""
    content = load(source)
    grids = read_sheets(content) if is_workbook(content) else [("", split_text(decode(content)))]
    return ((sheet, grid) for sheet, grid in grids if len(grid))
