"""From text to a grid: find the separator and split on it."""

import csv
import io
import re
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .dates import is_written_date
from .errors import InputError, check_rows
from .grid import Grid
from .numerals import is_number

SPACES = " "
_ONE_COLUMN = "\x1f"
_RULE = re.compile(r"^[ |+]*:?[-=]{2,}[-=|+: ]*$|^\|[-|: ]*-[-|: ]*$|^```.*$", re.MULTILINE)


def split_text(text: str) -> Grid:
    check_rows(text.count("\n") - 100)  # the limit is on the table, not on its title and headings
    separator = _find_separator(text)
    if separator == "|":
        text = re.sub(r"^ *\||\| *$", "", _RULE.sub("", text), flags=re.MULTILINE)
        text = re.sub(r"\*\*([^*|\n]+)\*\*", r"\1", text)
    elif separator.isspace() and separator not in ("\t", _ONE_COLUMN):
        lines = (line.strip() for line in _RULE.sub("", text).split("\n"))
        text = "\n".join(re.sub(rf"\s{{{len(separator)},}}", "\t", line) for line in lines)
        return _split(text, "\t", SPACES)
    return _split(text, separator, separator)


def _split(text: str, delimiter: str, separator: str) -> Grid:
    # Only lines up to the last quotation mark need the csv module; the rest are split far faster.
    quoted_end = (text.find("\n", text.rfind('"')) + 1 or len(text)) if '"' in text else 0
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
    plain = pc.split_pattern(pc.split_pattern(pa.array([text[quoted_end:]]), "\n").flatten(), delimiter)
    lists = pa.concat_arrays([pa.array(rows, plain.type), plain])
    positions = np.concatenate([np.array(numbers[:-1], dtype=int), numbers[-1] + np.arange(len(plain))])
    return Grid.from_lists(lists, positions, separator)


def _check_quotes(row: list[str], number: int) -> None:
    """A cell of several lines that each start like a row of data has swallowed them."""
    if any(len(re.findall(r"\n\d", cell)) > 1 for cell in row):
        raise InputError(f"Row {number} has a quotation mark that is not closed on that row. Remove it.")


def _find_separator(text: str) -> str:
    sample = [line[:2000].strip(" ") for line in text[:200_000].split("\n")[:300] if line.strip()]
    sample = [re.sub(r'"[^"]*"', lambda cell: "0" if re.search(r"\d", cell[0]) else "x", line) for line in sample]
    lines = [line for line in sample if re.search(r"\d", line)][-60:]
    counts = {mark: sum(mark in line.strip() for line in lines) for mark in "\t|;,"}
    # These three are never part of a number or a date, as commas and spaces can be.
    rare = max("\t|;", key=counts.__getitem__)
    if counts[rare] > counts[","] / 2 or (counts[rare] > 1 and _fit(lines, rare) > _fit(lines, ",")):
        return rare
    candidates = [",", _ONE_COLUMN, "  ", " "] if counts[","] else [_ONE_COLUMN, "  ", " "]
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
        return (separator != " " or len(others) <= 2) and not any(re.search(r"\d", cell) for cell in others)

    return sum(fits([cell.strip() for cell in line.split(separator)[:12]]) for line in lines)
