"""From an Excel workbook to a grid for each sheet."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree

import numpy as np

from ..errors import MAX_BYTES, MAX_SERIES, MAX_UNPACKED_BYTES, InputError, LimitError, check_cells, check_rows
from .decoding import SAVE_AS, tidy
from .grid import Grid

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OPENING_ROWS, _OPENING_BYTES = 12, 2_000_000
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\b(?=[^<>]*? r="([A-Z]{1,3})(\d+)")(?:[^<>]*? s="(\d+)")?[^<>]*(?<!/)>')


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(content: bytes) -> Iterator[tuple[str, Grid]]:
    """The visible sheets in order, except that one named Returns comes first."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _damage_reported():
        archive = _open_archive(content) if content.startswith(_ZIP) else None
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet
        ]
    for name in sorted(names, key=lambda name: name.lower() != "returns"):
        with _damage_reported():
            percent_cells = _survey(archive, name) if archive else []
            values: list[list[Any]] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for row, column in percent_cells:
                if type(value := values[row][column] if row < len(values) and column < len(values[0]) else "") is float:
                    values[row][column] = _number(value * 100) + "%"
        yield name, Grid.from_rows([[_text(value) for value in row] for row in values], np.arange(1, len(values) + 1))


def opening_rows(content: bytes) -> bytes | None:
    """A copy of an xlsx workbook with only each sheet's first rows, if one has more columns than the series limit."""
    if not content.startswith(_ZIP):
        return None
    with _damage_reported():
        archive, copy = _open_archive(content), io.BytesIO()
        sheets = (name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name))
        heads = {name: archive.open(name).read(_OPENING_BYTES).split(b"</row>")[:-1][:_OPENING_ROWS] for name in sheets}
        if not any(row.count(b"</c>") > MAX_SERIES for rows in heads.values() for row in rows):
            return None
        with zipfile.ZipFile(copy, "w") as short:
            for name in dict.fromkeys(archive.namelist()):
                rows = heads.get(name)
                short.writestr(
                    name, b"</row>".join([*rows, b"</sheetData></worksheet>"]) if rows else archive.read(name)
                )
    return copy.getvalue() if copy.tell() <= MAX_BYTES else None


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
        raise LimitError(
            f"The workbook unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB. Keep fewer sheets or rows."
        )
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError(f"This file is a zip archive or a document, not an Excel workbook. {SAVE_AS}")
    return archive


def _survey(archive: zipfile.ZipFile, sheet: str) -> list[tuple[int, int]]:
    """The cells shown as percentages, which calamine does not report. Refuses a sheet too large to lay out."""
    (entry,) = (item for item in _elements(archive, "xl/workbook.xml", "sheet") if item.get("name") == sheet)
    link = next(value for key, value in entry.items() if key.endswith("}id"))
    targets = {
        item.get("Id"): item.attrib["Target"]
        for item in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    }
    xml = archive.read(targets[link][1:] if targets[link].startswith("/") else f"xl/{targets[link]}")
    check_rows(xml.count(b"</row>") - 100)
    styles = _percent_styles(archive)
    columns: dict[bytes, int] = {}
    percent_cells, height = [], 0
    for cell in _FILLED_CELL.finditer(xml):
        letters, row, style = cell.groups()
        if letters not in columns:
            columns[letters] = sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1]))
        height = max(height, int(row))
        if style in styles:
            percent_cells.append((int(row) - 1, columns[letters] - 1))
    check_cells(height * max(columns.values(), default=0))
    return percent_cells


def _percent_styles(archive: zipfile.ZipFile) -> set[bytes]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    formats = {"9", "10"} | {  # Excel's built-in 0% and 0.00%
        item.get("numFmtId")
        for item in _elements(archive, "xl/styles.xml", "numFmt")
        if "%" in re.sub(r'"[^"]*"|[\\_].', "", item.get("formatCode", ""))
    }
    styles = (style for group in _elements(archive, "xl/styles.xml", "cellXfs") for style in group)
    return {b"%d" % number for number, style in enumerate(styles) if style.get("numFmtId") in formats}


def _elements(archive: zipfile.ZipFile, member: str, tag: str) -> list[ElementTree.Element]:
    return ElementTree.fromstring(archive.read(member)).findall(f".//{{*}}{tag}")


def _text(value: Any) -> str:
    if isinstance(value, float):
        return _number(value)
    return value.isoformat() if isinstance(value, dt.date) else tidy(str(value))


def _number(value: float) -> str:
    text = repr(value).removesuffix(".0")
    return text + "0" if text[-4:-3] == "." and "e" not in text else text  # 1.234 could be taken for a thousand
