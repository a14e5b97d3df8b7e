"""The returns in a pasted table, without its heading and the labels of its rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from data import InputError
from data.cells.dates import form_of, is_written_date
from data.cells.vocabulary import month_number, names_time

from .number_lists import is_number, tidy

Row = list[str]
_ANY_GAP = r"[\s,]+"
_GAP_OUTSIDE_NUMBERS = r"(?:\s|(?<!\d),|,(?!\d))+"
_WORD = re.compile(r"[^\W\d_]+")
_SURE_RUN = 4  # so many whole numbers in a run are no accident; from 1, one fewer will do


@dataclass(frozen=True)
class Pasted:
    returns: str  # as `number_lists` reads them
    heading: str = ""
    labels: tuple[str, ...] = ()
    is_block: bool = False  # several lines of several numbers, all taken as returns


def read(text: str) -> Pasted:
    lines = [line.strip() for line in tidy(text).replace('"', " ").splitlines() if line.strip(' \t",;\xa0')]
    if across := _across(lines):
        return across
    heading = lines.pop(0) if len(lines) > 1 and _is_heading(lines[0]) else ""
    rows = _rows(lines, heading)
    is_block = len(rows) > 1 and max(map(len, rows)) > 1
    if is_block and _has_labels(rows, heading):
        return _down(rows, heading)
    if is_block and heading and len(set(map(len, rows))) == 1 and len(_split(heading, _ANY_GAP)) > 1:
        raise InputError(f"There are several columns of numbers under “{heading[:40]}”. Paste only one of returns.")
    if any("," in cell for row in rows for cell in row):
        # A list has no set length to betray a misreading, so one decimal comma is enough here: 1,5, 2, 3.
        lines = [re.sub(r"(?<=[\d%]),(?=\s+[^\s,;]|$)", "", line) for line in lines]
    return Pasted("\n".join(lines), heading, is_block=is_block)


def _split(line: str, gap: str) -> Row:
    """Tabs or semicolons, where a line has them, are its only gaps."""
    cells = re.split(r"[\t;]" if re.search(r"\w.*[\t;]", line) else gap, line)
    return [cell.strip().rstrip(":") for cell in cells if cell.strip(" :")]


def _is_heading(line: str) -> bool:
    """Jan n/a is no heading, but a row without its return."""
    first, *_ = cells = _split(line, _ANY_GAP) or [""]
    is_dated = month_number(first) or is_written_date(first)
    return bool(_WORD.search(line)) and not (first[:1].isdigit() or is_dated or any(map(is_number, cells)))


def _rows(lines: list[str], heading: str) -> list[Row]:
    """A comma between two digits is a decimal mark, unless something shows that it parts two columns."""
    kept, parted = ([_split(line, gap) or [line] for line in lines] for gap in (_GAP_OUTSIDE_NUMBERS, _ANY_GAP))
    if kept == parted or not all(is_number(cell) for row in kept for cell in row if "," in cell):
        return parted
    if any(re.search(r"\d,[-+]", line) for line in lines):
        return parted
    if min(map(len, parted)) < 2:
        return kept
    titles = [title for title in heading.split(",") if _WORD.search(title)]
    before_comma = [row[-2] for row in parted]
    if all(line.count(",") == len(titles) - 1 for line in lines) or all(map(form_of, before_comma)):
        return parted
    lacks_labels = len({tuple(row[:-1]) for row in kept}) == 1
    if lacks_labels and not heading and _counts_rows(before_comma):
        raise InputError(
            f"“{lines[0]}” could be one return with a decimal comma, or a row's number and its return. "
            "Add a first line to say which: “Return” or “Row,Return”."
        )
    return kept


def _counts_rows(cells: Sequence[str], *, is_headed: bool = False) -> bool:
    """Row numbers, or months' numbers, which start again after 12."""
    if not all(re.fullmatch(r"\d{1,5}\.?", cell) for cell in cells):
        return False
    counts = [float(cell) for cell in cells]
    is_run = all(after - before == 1 or (before, after) == (12, 1) for before, after in pairwise(counts))
    return is_run and (is_headed or len(counts) + (counts[0] == 1) >= _SURE_RUN)


def _are_names(cells: Sequence[str]) -> bool:
    """Words, years or dates: what no return looks like."""
    return all(not is_number(cell) or form_of(cell) for cell in cells)


def _has_labels(rows: list[Row], heading: str) -> bool:
    firsts = [row[0] for row in rows]
    if _are_names(firsts) or all(is_written_date(" ".join(row[:-1])) for row in rows):
        return True
    if len(titles := _split(heading, _ANY_GAP)) > 1 and names_time(titles[0]):
        return True
    # A wider block of bare numbers is likelier to be returns throughout.
    is_narrow = len(rows[0]) == 2 or _are_names([cell for row in rows for cell in row[1:2]])
    return is_narrow and _counts_rows(firsts, is_headed=bool(heading))


def _down(rows: list[Row], heading: str) -> Pasted:
    """Each row ends in its return. Before that stands its label, which may be of several cells: Month 1, 5 Jan 2024."""
    seconds = [cell for row in rows for cell in row[1:2]]
    label_cells = 2 if _counts_rows(seconds, is_headed=True) and min(map(len, rows)) > 2 else 1
    for row in rows:
        *label, last = row
        line = " ".join(row)[:40]
        if not label or not is_number(last) or (form_of(last) == "year" and is_written_date(line)):
            raise InputError(f"The row “{line}” needs a label and then its return.")
        if not (_are_names(label[label_cells:]) or is_written_date(" ".join(label))):
            raise InputError(f"The row “{line}” has several numbers. Paste one column of returns, with its labels.")
    return Pasted("\n".join(row[-1] for row in rows), heading, tuple(" ".join(row[:-1]) for row in rows))


def _across(lines: list[str]) -> Pasted | None:
    """A row of labels over a row of returns, perhaps each with a title."""
    rows = [_split(line, _GAP_OUTSIDE_NUMBERS) for line in lines]
    if len(rows) != 2 or len(rows[0]) != len(rows[1]) or len(rows[0]) < 3:
        return None
    has_titles = not is_number(rows[1][0])
    labels, returns = (row[has_titles:] for row in rows)
    if all(map(is_number, returns)) and (_are_names(labels) or (has_titles and names_time(rows[0][0]))):
        return None if has_titles and rows[0][0] == rows[1][0] else Pasted("\n".join(returns), labels=tuple(labels))
    return None
