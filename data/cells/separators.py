"""From text to a grid: find the separator and split on it."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pyarrow as pa

from ..errors import MAX_CELLS, InputError, check_cells, check_rows
from .dates import is_written_date
from .grid import Grid
from .numerals import is_number

SPACES = " "
_ONE_COLUMN = "\x1f"
_ALIGNED = "  "
_SPARE_ROWS = 100  # the limit is on the table, not on its title and headings
_CHUNK = 2**17  # bytes that stay in the processor's cache


def split_text(text: str) -> Grid:
    separator = _find_separator(text)
    if len(text) > MAX_CELLS:
        check_cells(text.count(separator))
    if separator == "|":  # Markdown
        lines = (line.removeprefix("|").removesuffix("|") for line in _unruled_lines(text))
        return _split(re.sub(r"\*\*([^*|\n]+)\*\*", r"\1", "\n".join(lines)), "|", "|")
    if separator in (SPACES, _ALIGNED):
        gap = re.compile(rf"\s{{{len(separator)},}}")
        return _split("\n".join(gap.sub("\t", line) for line in _unruled_lines(text)), "\t", SPACES)
    return _split(text, separator, separator)


def _unruled_lines(text: str) -> Iterator[str]:
    """Trimmed lines, with rules such as |---|---| left blank."""
    check_rows(text.count("\n") - _SPARE_ROWS)
    lines = (line.strip() for line in text.split("\n"))
    return (line if line.strip("-=|+: `") else "" for line in lines)


def _split(text: str, delimiter: str, separator: str) -> Grid:
    # Only lines up to the last quotation mark need the csv module; the rest are split far faster.
    quoted_end = (text.find("\n", text.rfind('"')) + 1 or len(text)) if '"' in text else 0
    check_rows(text.count("\n", 0, quoted_end) - _SPARE_ROWS)
    reader = csv.reader(io.StringIO(text[:quoted_end]), delimiter=delimiter, skipinitialspace=True)
    rows: list[list[str]] = []
    numbers = [1]
    try:
        for row in reader:
            if reader.line_num - numbers[-1] > 1 and max(cell.count(delimiter) for cell in row) > 0:
                _check_quotes(row, numbers[-1])
            rows.append(row)
            numbers.append(reader.line_num + 1)
    except csv.Error as error:
        raise InputError(f"Row {numbers[-1]} has a quotation mark that is never closed. Remove it.") from error
    if rows and text.count('"') % 2 and rows[-1] and rows[-1][-1].endswith("\n"):
        raise InputError(f"Row {numbers[-2]} has a quotation mark that is never closed. Remove it.")
    plain = _split_plain(text[quoted_end:], delimiter)
    lists = pa.concat_arrays([pa.array(rows, plain.type), plain]) if rows else plain
    positions = np.concatenate([np.array(numbers[:-1], dtype=int), numbers[-1] + np.arange(len(plain))])
    return Grid.from_lists(lists, positions, separator)


def _split_plain(text: str, delimiter: str) -> pa.ListArray:
    """Each cell ends in a space where its delimiter was, for the grid to trim. That saves copying them one by one."""
    content = np.frombuffer(bytearray(text if text.endswith("\n") else text + "\n", "utf-8"), dtype=np.uint8)
    cell_ends, row_ends = [np.zeros(1, dtype=np.int32)], [np.zeros(1, dtype=np.int32)]
    for start in range(0, len(content), _CHUNK):
        chunk = content[start : start + _CHUNK]
        is_row_end = chunk == ord("\n")
        ends = np.flatnonzero((chunk == ord(delimiter)) | is_row_end)
        chunk[ends] = ord(" ")
        cell_ends.append(ends.astype(np.int32) + (start + 1))
        row_ends.append(np.flatnonzero(is_row_end).astype(np.int32) + (start + 1))
        check_rows(sum(map(len, row_ends)) - _SPARE_ROWS)
    offsets = np.concatenate([*cell_ends, cell_ends[-1][-1:]])  # and the empty cell with which a grid ends
    row_offsets = np.append(np.searchsorted(offsets, np.concatenate(row_ends)), len(offsets) - 1).astype(np.int32)
    cells = pa.StringArray.from_buffers(len(offsets) - 1, pa.py_buffer(offsets), pa.py_buffer(content))
    return pa.ListArray.from_arrays(row_offsets, cells)


def _check_quotes(row: list[str], number: int) -> None:
    """A cell of several lines that each start like a row of data has swallowed them."""
    if any(len(re.findall(r"\n\d", cell)) > 1 for cell in row):
        raise InputError(f"Row {number} has a quotation mark that is not closed on that row. Remove it.")


def _find_separator(text: str) -> str:
    sample = [line[:2000].strip(" ") for line in text[:200_000].split("\n")[:300] if line.strip()]
    sample = [re.sub(r'"[^"]*"', lambda cell: "0" if re.search(r"\d", cell[0]) else "x", line) for line in sample]
    lines = [line for line in sample if re.search(r"\d", line)][-30:]
    if not lines:
        return ","
    counts = {mark: sum(mark in line.strip() for line in lines) for mark in "\t|;,"}
    # These three are never part of a number or a date, as commas and spaces can be.
    # Of two that are on as many rows, the separator is in the headings too.
    rare = max("\t|;", key=lambda mark: (counts[mark], sum(mark in line.strip() for line in sample)))
    if counts[rare] > counts[","] / 2 or (counts[rare] > 1 and _fit(lines, rare) > _fit(lines, ",")):
        return rare
    commas = {line.count(",") for line in lines}
    if len(commas) == 1 and any({line.count(",")} == commas != {0} for line in sample if not re.search(r"\d", line)):
        return ","  # the headings have as many as every row
    candidates = [",", _ONE_COLUMN, _ALIGNED, SPACES] if counts[","] else [_ONE_COLUMN, _ALIGNED, SPACES]
    if all(is_number(line) for line in lines) and not any("," in line for line in sample if not re.search(r"\d", line)):
        leading = [re.split("[, ]", line) for line in lines]
        counted = len(lines) > 2 and all(len(parts) == 2 and parts[0].isdecimal() for parts in leading)
        if not (counted and all(float(b[0]) - float(a[0]) == 1 for a, b in pairwise(leading))):
            return _ONE_COLUMN
        candidates.remove(_ONE_COLUMN)
    # A comma also wins when it does nearly as well: titles and names can fit spaces by chance.
    return max(candidates, key=lambda separator: (_fit(lines, separator) + 0.4) * (1.5 if separator == "," else 1))


def _fit(lines: list[str], separator: str) -> int:
    """On how many lines every cell with a digit in it is a number or a date. Sentences split by spaces do not count."""

    def fits(cells: list[str]) -> bool:
        others = [cell for cell in cells if cell and not is_number(cell) and not is_written_date(cell)]
        return (separator != SPACES or len(others) <= 2) and not any(re.search(r"\d", cell) for cell in others)

    return sum(fits([cell.strip() for cell in line.split(separator)[:12]]) for line in lines)
