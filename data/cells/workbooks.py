"""From an xlsx, xlsb, xls, ods or Excel 2003 XML workbook to a grid for each sheet."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..errors import MAX_BYTES, MAX_SERIES, MAX_UNPACKED_BYTES, InputError, LimitError, check_cells, check_rows
from . import ods, xlsb, xlsx
from .decoding import SAVE_AS
from .grid import Grid
from .typed_values import grid_of_values

Sheets = dict[str, Callable[[], Grid]]  # each is read only when it is called

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OPENING_ROWS, _OPENING_BYTES = 12, 2_000_000
_XML_SCHEMA = "urn:schemas-microsoft-com:office:spreadsheet"
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)")
_BARE_BRACKET = re.compile(r"<(?![A-Za-z/?!])")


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


def is_xml_workbook(text: str) -> bool:
    """Excel 2003's XML, which many fund companies and banks save as .xls."""
    head = text[:5000]
    return _XML_SCHEMA in head and bool(re.search(r"<(\w+:)?Workbook\s", head))


def xml_sheets(text: str) -> Sheets:
    """The visible sheets, in order. The programs that write these often leave & and < unescaped."""
    text = _BARE_BRACKET.sub("&lt;", _BARE_AMPERSAND.sub("&amp;", text.replace("&nbsp;", " ")))
    try:
        book = ElementTree.fromstring(text.strip())
    except ElementTree.ParseError as error:
        raise InputError(f"The workbook is damaged at line {error.position[0]}. {SAVE_AS}") from error
    percent_styles = {
        _attribute(style, "ID")
        for style in book.iterfind("{*}Styles/{*}Style")
        for shown in style.iterfind("{*}NumberFormat")
        if xlsx.is_percent_format(_attribute(shown, "Format").replace("Percent", "%"))
    }
    return {
        _attribute(sheet, "Name") or f"Sheet{number}": partial(_xml_grid, sheet, percent_styles)
        for number, sheet in enumerate(book.iterfind("{*}Worksheet"), 1)
        if "Hidden" not in sheet.findtext("{*}WorksheetOptions/{*}Visible", "")
    }


def _xml_grid(sheet: Element, percent_styles: set[str]) -> Grid:
    rows: list[list[str | float]] = []
    earlier_cells = 0
    for row in sheet.iterfind("{*}Table/{*}Row"):
        check_rows(number := _count(row, "Index"))
        rows += [[]] * (number - 1 - len(rows))
        cells: list[str | float] = []
        for cell in row.iterfind("{*}Cell"):
            skipped, merged = _count(cell, "Index") - 1 - len(cells), _count(cell, "MergeAcross")
            check_cells(earlier_cells + len(cells) + max(skipped, 0) + merged)
            value = _xml_value(cell, _attribute(cell, "StyleID") in percent_styles)
            cells += [*[""] * skipped, value, *[""] * merged]
        rows.append(cells)
        earlier_cells += len(cells)
    width = max(map(len, rows), default=0)
    check_cells(len(rows) * width)
    return grid_of_values([cells + [""] * (width - len(cells)) for cells in rows])


def _xml_value(cell: Element, in_percent: bool) -> str | float:
    content = next((child for child in cell if child.tag.endswith("Data")), None)
    if content is None:
        return ""
    text, kind = "".join(content.itertext()), _attribute(content, "Type")
    if kind != "Number":
        return text.removesuffix("T00:00:00.000") if kind == "DateTime" else text
    try:
        return f"{float(text) * 100:#.15g}%" if in_percent else float(text)
    except ValueError:
        return text


def _attribute(element: Element, name: str) -> str:
    return element.get(f"{{{_XML_SCHEMA}}}{name}") or element.get(name, "")


def _count(element: Element, name: str) -> int:
    text = _attribute(element, name)
    return int(text[:12]) if text.isdecimal() else 0
