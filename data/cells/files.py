"""The grids of any file: one for text, one for each sheet of a workbook."""

import re
from collections.abc import Iterator
from functools import partial

from ..errors import InputError
from ..notes import Notes, quoted
from ..wording import listed
from .decoding import SAVE_AS, Source, decode, load
from .grid import Grid, matches
from .numerals import NUMBER
from .separators import split_text
from .web_tables import is_markup, page_grid
from .workbooks import Sheets, is_workbook, is_xml_workbook, workbook_sheets, xml_sheets

_JSON = re.compile(r'\s*(\{\s*"|\[\s*[{\[])')


def open_sheets(source: Source, notes: Notes) -> Sheets:
    """A reader for each sheet, in the file's order. Text is one sheet with no name."""
    sheets = _sheets(load(source), notes)
    return {name: partial(_unwrapped, sheets, name) for name in sheets}


def read_grids(source: Source, notes: Notes, sheet: str | int | None = None) -> Iterator[tuple[str, Grid]]:
    """Each grid that has cells, with its sheet's name; or only that of `sheet`."""
    sheets = open_sheets(source, notes)
    names = list(sheets) if sheet is None else [find_sheet(sheets, sheet)]
    return ((name, grid) for name in names if len(grid := sheets[name]()))


def find_sheet(sheets: Sheets, wanted: str | int) -> str:
    """The name of a sheet that is given by its name, in any case, or by its position from 0."""
    for position, name in enumerate(sheets):
        if wanted in (name, position):
            return name
    for name in sheets:
        if name.strip().casefold() == str(wanted).strip().casefold():
            return name
    if not any(sheets):
        raise InputError("This file is not a workbook, so it has no sheets to choose from.")
    shown = quoted(wanted) if isinstance(wanted, str) else f"at position {wanted}, counting from 0"
    raise InputError(f"There is no sheet {shown}. The workbook has {listed(map(quoted, sheets))}.")


def _sheets(content: bytes, notes: Notes) -> Sheets:
    if is_workbook(content):
        return workbook_sheets(content)
    text = decode(content, notes)
    if _JSON.match(text[:1000]):
        raise InputError(f"This file is JSON, not a table. {SAVE_AS}")
    if is_xml_workbook(text):
        return xml_sheets(text)
    grid = page_grid(text) if is_markup(text) else split_text(text)
    return {"": lambda: grid}


def _unwrapped(sheets: Sheets, name: str) -> Grid:
    """A CSV file opened with the wrong separator, and saved again, has each whole line in one cell."""
    grid = sheets[name]()
    if grid.width == 1:
        lines = grid.column(0)
        if (matches(lines, "[,;\t]") & ~matches(lines, NUMBER)).mean() > 0.8:
            return split_text("\n".join(lines.to_pylist())) or grid
    return grid
