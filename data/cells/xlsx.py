"""What calamine does not tell about an xlsx workbook: a sheet's size, and its percent formats."""

import re
from collections.abc import Mapping
from xml.etree import ElementTree

import numpy as np
import pyarrow as pa

from core.checks import Array

from ..errors import check_cells, check_rows
from .grid import matches

BOOK = "xl/workbook.xml"
_SPARE_ROWS = 100
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\b(?=[^<>]*? r="([A-Z]{1,3})(\d+)")(?:[^<>]*? s="(\d+)")?[^<>]*(?<!/)>')
# Up to column ZZ and row 39,999, a sheet is within every limit.
_FAR_CELL = r' r="(?:[A-Z]{3}|[A-Z]*(?:\d{6}|[4-9]\d{4}))'
_STYLE_FIRST = r'<(?:\w+:)?c s="'
_BUILT_IN_PERCENT = {"9", "10"}  # 0% and 0.00%


def survey(parts: Mapping[str, bytes], sheet: str) -> Array:
    """The row and column of each cell shown as a percentage. Refuses a sheet too large to lay out."""
    xml = parts[_part_of(parts, sheet)]
    styles = _percent_styles(parts)
    is_unusual = matches(pa.array([xml], pa.large_binary()), f"{_FAR_CELL}|{_STYLE_FIRST}")[0]
    found = None if is_unusual else _styled_cells(xml, styles)
    return _scan(xml, styles) if found is None else found


def _styled_cells(xml: bytes, styles: set[bytes]) -> Array | None:
    """The quick way, for cells written as <c r="B7" s="3">. None if any is written otherwise."""
    if not styles:
        return np.empty((0, 2), dtype=int)
    content = np.frombuffer(xml, dtype=np.uint8)
    letters_s = np.flatnonzero(content == ord("s")) - 2
    starts = np.concatenate([_followed_by(content, letters_s, b'" s="%s"' % style) for style in styles])
    rows, columns = np.zeros((2, len(starts)), dtype=np.int32)
    tens, alphabets = np.ones((2, len(starts)), dtype=np.int32)
    is_open = np.ones(len(starts), dtype=bool)
    while is_open.any():  # backwards through the digits and letters of each reference
        starts -= is_open
        codes = content[starts]
        is_digit, is_letter = codes - np.uint8(48) < 10, codes - np.uint8(65) < 26
        rows += tens * ((codes - 48) * is_digit)
        columns += alphabets * ((codes - 64) * is_letter)
        np.multiply(tens, 10, out=tens, where=is_digit)
        np.multiply(alphabets, 26, out=alphabets, where=is_letter)
        is_open = is_digit | is_letter
    if len(_followed_by(content, starts - 3, b' r="')) < len(starts):
        return None
    return np.column_stack([rows - 1, columns - 1])[columns > 0]  # a whole row can have a style


def _followed_by(content: Array, starts: Array, text: bytes) -> Array:
    for offset, code in enumerate(text):
        fits = content[offset:].take(starts, mode="clip") == code
        starts = starts if fits.all() else starts[fits]
    return starts


def _scan(xml: bytes, styles: set[bytes]) -> Array:
    check_rows(xml.count(b"</row>") - _SPARE_ROWS)
    columns: dict[bytes, int] = {}
    percent_cells: list[int] = []
    height = 0
    for cell in _FILLED_CELL.finditer(xml):
        letters, digits, style = cell.groups()
        if letters not in columns:
            columns[letters] = sum((code - 64) * 26**n for n, code in enumerate(letters[::-1]))
        row = int(digits)
        if row > height:
            height = row
        if style in styles:
            percent_cells += row, columns[letters]
    check_cells(height * max(columns.values(), default=0))
    return np.reshape(np.array(percent_cells, dtype=int) - 1, (-1, 2))


def _part_of(parts: Mapping[str, bytes], sheet: str) -> str:
    (entry,) = (item for item in _elements(parts[BOOK], "sheet") if item.get("name") == sheet)
    link = next(value for key, value in entry.items() if key.endswith("}id"))
    links = _elements(parts["xl/_rels/workbook.xml.rels"], "Relationship")
    target = next(item.attrib["Target"] for item in links if item.get("Id") == link)
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _percent_styles(parts: Mapping[str, bytes]) -> set[bytes]:
    if not (xml := parts.get("xl/styles.xml")):
        return set()
    formats = _BUILT_IN_PERCENT | {
        item.get("numFmtId") for item in _elements(xml, "numFmt") if is_percent_format(item.get("formatCode", ""))
    }
    styles = (style for group in _elements(xml, "cellXfs") for style in group)
    return {b"%d" % n for n, style in enumerate(styles) if style.get("numFmtId") in formats}


def is_percent_format(code: str) -> bool:
    """A % sign that is quoted or escaped is only text, and does not scale the number."""
    return "%" in re.sub(r'"[^"]*"|[\\_].', "", code)


def _elements(xml: bytes, tag: str) -> list[ElementTree.Element]:
    return ElementTree.fromstring(xml).findall(f".//{{*}}{tag}")
