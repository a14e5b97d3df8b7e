"""From an xlsx, xlsb, xls or ods workbook to a grid for each sheet."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial

from ..errors import MAX_BYTES, MAX_SERIES, MAX_UNPACKED_BYTES, InputError, LimitError
from . import ods, xlsb, xlsx
from .decoding import SAVE_AS
from .grid import Grid
from .typed_values import grid_of_values

Sheets = dict[str, Callable[[], Grid]]  # each is read only when it is called

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OPENING_ROWS, _OPENING_BYTES = 12, 2_000_000


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def workbook_sheets(content: bytes) -> Sheets:
    """The visible sheets, in order."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _damage_reported():
        parts = _unpacked(content) if content.startswith(_ZIP) else {}
        # Packed afresh, because calamine refuses the slightly irregular archives that SharePoint writes.
        book = CalamineWorkbook.from_filelike(io.BytesIO(_packed(parts) if parts else content))

    def read(name: str) -> Grid:
        with _damage_reported():
            percent_cells = xlsx.survey(parts, name) if xlsx.BOOK in parts else None
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        return grid_of_values(rows, percent_cells)

    return {
        sheet.name: partial(read, sheet.name)
        for sheet in book.sheets_metadata
        if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet
    }


def opening_rows(content: bytes) -> bytes | None:
    """An xlsx workbook cut to each sheet's first rows, if one is wider than the limit on series."""
    if not content.startswith(_ZIP):
        return None
    with _damage_reported():
        archive = _open_archive(content)
        heads = {
            name: archive.open(name).read(_OPENING_BYTES).split(b"</row>")[:-1][:_OPENING_ROWS]
            for name in archive.namelist()
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)
        }
        if not any(row.count(b"</c>") > MAX_SERIES for rows in heads.values() for row in rows):
            return None
        ending = b"</sheetData></worksheet>"
        cut = {name: b"</row>".join([*rows, ending]) for name, rows in heads.items() if rows}
        copy = _packed({name: cut.get(name) or archive.read(name) for name in archive.namelist()})
    return copy if len(copy) <= MAX_BYTES else None


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise InputError(f"The workbook is damaged or protected by a password. {SAVE_AS}") from error


def _open_archive(content: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        limit = MAX_UNPACKED_BYTES // 10**6
        raise LimitError(f"The workbook unpacks to more than {limit} MB. Keep fewer sheets or rows.")
    return archive


def _unpacked(content: bytes) -> dict[str, bytes]:
    archive = _open_archive(content)
    parts = {name.replace("\\", "/").lstrip("/"): archive.read(name) for name in archive.namelist()}
    if xlsb.BOOK in parts:
        xlsb.check_sizes(parts)
    elif parts.get("mimetype", b"").startswith(ods.MIME_TYPE):
        parts[ods.CONTENT] = ods.prepared(parts[ods.CONTENT])
    elif xlsx.BOOK not in parts:
        raise InputError(f"This file is a zip archive or a document, not an Excel workbook. {SAVE_AS}")
    return parts


def _packed(parts: Mapping[str, bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return file.getvalue()
