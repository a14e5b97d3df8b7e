"""What calamine does not tell about an xlsx workbook: a sheet's size, and its percent formats."""

import re
from collections.abc import Mapping
from xml.etree import ElementTree

import numpy as np
import pyarrow as pa

from ..errors import check_cells, check_rows
from ..periods import Array
from .grid import matches

BOOK = "xl/workbook.xml"
_SPARE_ROWS = 100
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\b(?=[^<>]*? r="([A-Z]{1,3})(\d+)")(?:[^<>]*? s="(\d+)")?[^<>]*(?<!/)>')
# Up to column ZZ and row 39,999, a sheet is within every limit.
_FAR_CELL = r' r="(?:[A-Z]{3}|[A-Z]*(?:\d{6}|[4-9]\d{4}))'
_BUILT_IN_PERCENT = {"9", "10"}  # 0% and 0.00%


def survey(parts: Mapping[str, bytes], sheet: str) -> Array | None:
    """The row and column of each cell shown as a percentage. Refuses a sheet too large to lay out."""
    xml = parts[_part_of(parts, sheet)]
    styles = _percent_styles(parts)
    of_note = "|".join([_FAR_CELL, *(f' s="{style.decode()}"' for style in styles)])
    if not matches(pa.array([xml], pa.large_binary()), of_note)[0]:
        return None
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
