"""What a grid says about positions, and whether that makes it a file of holdings rather than a history."""

import re
from collections.abc import Mapping

import numpy as np
import pyarrow as pa

from ..cells.dates import is_written_date
from ..cells.grid import Grid
from ..cells.numerals import has_money_sign, is_number, parse_numbers
from ..cells.vocabulary import month_number, names_time, role
from ..errors import InputError, LimitError
from ..symbols import TICKER, is_isin
from .labels import is_total
from .locating import WIDEST, Cells, read_tables, rows_of
from .model import MAX_HOLDINGS
from .sectioned import is_sectioned, read_sections
from .statement import Layout, Row, Stated, Statement
from .vocabulary import COUNTED, meaning

MAX_ROWS = 50_000
_FIRST_ROWS = 100
_STATEMENT_ROWS = 2_000  # looked at where rows of many lengths show that there are several tables
_WIDEST_LIST = 6
_ACCOUNT = re.compile(r"(?i)(account|acct|konto|compte|depot)\b")


def is_holdings(grid: Grid) -> bool:
    """Whether the evidence is for holdings. It looks at about a hundred rows, however long the grid."""
    if is_sectioned(grid):
        return True
    if not len(grid) or np.median(grid.lengths) > WIDEST:
        return False
    first = _STATEMENT_ROWS if len(np.unique(grid.lengths[:_STATEMENT_ROWS])) > 5 else _FIRST_ROWS
    # The first rows of a long history may all share one date, so some later rows are looked at too.
    rows = np.union1d(np.arange(min(len(grid), first)), np.linspace(0, len(grid) - 1, 10).astype(int))
    try:
        with np.errstate(all="ignore"):
            found = find_statement(grid.take(rows)).rows
    except InputError:  # a fault in a row under headings of positions
        return True
    if not found or "plain" not in found[0].cells:
        return bool(found)
    labels = [row.label for row in found]
    if len({re.sub(r"\d", "", label) for label in labels if not is_isin(label)}) == 1 or month_number(labels[0]):
        return False
    sizes = parse_numbers(pa.array([row.get("plain") for row in found], pa.string()), None).values
    are_symbols = all(TICKER.fullmatch(label) or is_isin(label) for label in labels)
    return are_symbols or bool(np.isclose(np.nansum(sizes), [1, 100]).any())


def find_statement(grid: Grid, title: str = "", pointed: Mapping[str, int] | None = None) -> Statement:
    """It has no rows if the grid lists no positions. `title` is the sheet's name, which may be an account's."""
    statement = Statement(separator=grid.separator)
    if len(grid) > MAX_ROWS:
        if pointed or is_holdings(grid):
            raise LimitError(f"A holdings file can have up to {MAX_ROWS:,} rows. Export positions only.")
        return statement
    rows = rows_of(grid)
    if is_sectioned(grid) and not pointed:
        read_sections(rows, statement)
        return statement
    read_tables(rows, statement, title, pointed)
    is_by_contents = not any(
        meaning(heading).role for row in statement.rows[:1] for heading in row.layout.headings.values()
    )
    if not pointed and is_by_contents and not statement.has_trades and (listed := _read_list(rows, grid.separator)):
        return listed
    if not pointed and _is_history(statement.rows):
        statement.rows = []
    return statement


def _is_history(rows: list[Row]) -> bool:
    """The same names on many dates, or dates and numbers where the names should be."""
    if any("quantity" in row.cells and meaning(row.layout.heading("value")) == ("value", 0) for row in rows):
        return False  # statements, even if of many dates
    labels = [row.label for row in rows if row.label]
    if sum(is_written_date(label) or bool(month_number(label)) for label in labels) > 0.9 * len(labels):
        return True
    dates = {row.get("date") for row in rows} - {""}
    if len(dates) > 1:
        is_repeated = len(set(labels)) <= len(labels) / 2 or len(dates) < len(labels) / 2
        is_once_each = len(set(labels)) == len(labels) and any("quantity" in row.cells for row in rows)
        return (is_repeated and len(dates) > 2 and not is_once_each) or all(map(is_number, labels))
    return all(is_number(label) and not label.isdigit() for label in labels)


def _read_list(rows: list[Cells], separator: str) -> Statement | None:
    """A name and one number on each row, under any headings or none."""
    if len(rows) > 2 * MAX_HOLDINGS or any(sum(map(bool, cells)) > _WIDEST_LIST for _, cells in rows):
        return None
    statement, layout, is_counted = Statement(separator=separator), Layout(), False
    for place, cells in rows:
        *words, size = [cell for cell in cells if cell] or [""]
        label = " ".join(words).rstrip(":")
        is_share_count = is_counted and "%" not in size and not has_money_sign(size)
        row = Row(place, {"name": label, "quantity" if is_share_count else "plain": size}, layout)
        if not statement.rows and not is_number(size) and not (TICKER.fullmatch(label) and not meaning(label).role):
            is_counted = bool(words and (COUNTED.search(size) or meaning(size).role == "quantity"))
            is_other = role(size) not in (None, "value") or meaning(size).role in ("price", "other")
            if (is_other and not is_counted) or any(map(names_time, [*words, size])):
                return None
        elif not words or is_written_date(label) or is_number(words[-1]) or is_number(words[0]):
            if is_number(size):
                return None
        elif is_total(row):
            statement.remarks.append("Rows of totals were left out.")
            statement.totals += [Stated(place, size)] if is_number(size) else []
        elif not _ACCOUNT.match(label):
            statement.rows.append(row)
    return statement if any(is_number(row.get("plain") or row.get("quantity")) for row in statement.rows) else None
