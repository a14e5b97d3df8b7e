"""Read a history from a file."""

import os
import re
from collections.abc import Iterable
from pathlib import PurePath

import numpy as np

from ..cells.decoding import Source, is_statement, load
from ..cells.files import open_sheets
from ..cells.workbooks import opening_rows
from ..errors import HoldingsFileError, InputError, LimitError
from ..history import History, Kind
from ..notes import Notes
from .settings import Settings
from .sheet_choice import LOAD_AS_HOLDINGS, read_best_sheet

_EXTENSION = re.compile(r"(?i)\.(csv|tsv|txt|md|dat|xls[xmb]?|ods|xml|html?|mht(ml)?)$")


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
        raise HoldingsFileError(LOAD_AS_HOLDINGS)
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
