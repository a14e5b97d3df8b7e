"""Prepare an OpenDocument spreadsheet for calamine: check its size, and keep its percent signs."""

import re

from ..errors import check_cells

CONTENT = "content.xml"
MIME_TYPE = b"application/vnd.oasis.opendocument.spreadsheet"
_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^<>]*)>")
_REPEATS = re.compile(rb'number-(?:rows|columns)-repeated="(\d+)"')
_PERCENT_CELL = re.compile(rb'<table:table-cell\s[^<>]*office:value-type="percentage"[^<>]*>')
_VALUE = re.compile(rb'office:value="([^"]+)"')


def prepared(content: bytes) -> bytes:
    _check_size(content)
    return _PERCENT_CELL.sub(_as_text, content)


def _check_size(content: bytes) -> None:
    """A few bytes can repeat a cell a billion times. Calamine reads all the sheets at once."""
    row = column = height = width = earlier_sheets = 0
    for tag in _TAG.finditer(content):
        name, attributes = tag.groups()
        repeats = int(found[1]) if (found := _REPEATS.search(attributes)) else 1
        if name == b"table":
            earlier_sheets += height * width
            row = height = width = 0
        elif name == b"table-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value" in attributes:
                height, width = row, max(width, column)
    check_cells(earlier_sheets + height * width)


def _as_text(cell: re.Match[bytes]) -> bytes:
    def percentage(value: re.Match[bytes]) -> bytes:
        return b'office:string-value="%#.15g%%"' % (float(value[1]) * 100)

    return _VALUE.sub(percentage, cell[0]).replace(b'"percentage"', b'"string"')
