"""Excel 2003's XML workbooks, which many fund companies and banks save as .xls."""

import re
from functools import partial
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ..errors import InputError, check_cells, check_rows
from .decoding import SAVE_AS
from .grid import Grid
from .typed_values import grid_of_values
from .workbooks import Sheets
from .xlsx import is_percent_format

_SCHEMA = "urn:schemas-microsoft-com:office:spreadsheet"
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9a-fA-F]+);)")
_BARE_BRACKET = re.compile(r"<(?![A-Za-z/?!])")


def is_xml_workbook(text: str) -> bool:
    head = text[:5000]
    return _SCHEMA in head and bool(re.search(r"<(\w+:)?Workbook\s", head))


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
        if is_percent_format(_attribute(shown, "Format").replace("Percent", "%"))
    }
    return {
        _attribute(sheet, "Name") or f"Sheet{number}": partial(_grid, sheet, percent_styles)
        for number, sheet in enumerate(book.iterfind("{*}Worksheet"), 1)
        if "Hidden" not in sheet.findtext("{*}WorksheetOptions/{*}Visible", "")
    }


def _grid(sheet: Element, percent_styles: set[str]) -> Grid:
    rows: list[list[str | float]] = []
    earlier_cells = 0
    for row in sheet.iterfind("{*}Table/{*}Row"):
        check_rows(number := _count(row, "Index"))
        rows += [[]] * (number - 1 - len(rows))
        cells: list[str | float] = []
        for cell in row.iterfind("{*}Cell"):
            skipped, merged = _count(cell, "Index") - 1 - len(cells), _count(cell, "MergeAcross")
            check_cells(earlier_cells + len(cells) + max(skipped, 0) + merged)
            value = _value(cell, _attribute(cell, "StyleID") in percent_styles)
            cells += [*[""] * skipped, value, *[""] * merged]
        rows.append(cells)
        earlier_cells += len(cells)
    width = max(map(len, rows), default=0)
    check_cells(len(rows) * width)
    return grid_of_values([cells + [""] * (width - len(cells)) for cells in rows])


def _value(cell: Element, in_percent: bool) -> str | float:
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
    return element.get(f"{{{_SCHEMA}}}{name}") or element.get(name, "")


def _count(element: Element, name: str) -> int:
    text = _attribute(element, name)
    return int(text[:12]) if text.isdecimal() else 0
