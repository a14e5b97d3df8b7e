"""The size of a binary workbook's sheets. Calamine would lay out every cell up to a stray one."""

import struct
from collections.abc import Iterator, Mapping

from ..errors import MAX_CELLS, check_cells

BOOK = "xl/workbook.bin"
_ROW, _DIMENSIONS = 0, 148
_FILLED_CELLS = range(2, 12)


def check_sizes(parts: Mapping[str, bytes]) -> None:
    for name, part in parts.items():
        if name.startswith("xl/worksheets/") and name.endswith(".bin"):
            check_cells(_spread(part))


def _spread(sheet: bytes) -> int:
    row = height = width = 0
    for kind, start in _records(sheet):
        if kind == _DIMENSIONS:  # they count cells that are only formatted, so may be far too large
            _, last_row, _, last_column = struct.unpack_from("<4I", sheet, start)
            if 1 < (stated := int((last_row + 1) * (last_column + 1))) <= MAX_CELLS:
                return stated
        elif kind == _ROW:
            (row,) = struct.unpack_from("<I", sheet, start)
        elif kind in _FILLED_CELLS:
            (column,) = struct.unpack_from("<I", sheet, start)
            height, width = max(height, row + 1), max(width, column + 1)
    return height * width


def _records(sheet: bytes) -> Iterator[tuple[int, int]]:
    """Each record's kind, and where its content starts."""
    place = 0
    while place < len(sheet):
        kind, place = _varint(sheet, place)
        size, place = _varint(sheet, place)
        yield kind, place
        place += size


def _varint(sheet: bytes, place: int) -> tuple[int, int]:
    value = 0
    for count, byte in enumerate(sheet[place : place + 4], 1):
        value |= (byte & 0x7F) << (7 * count - 7)
        if byte < 0x80:
            return value, place + count
    raise ValueError("A record is cut short.")
