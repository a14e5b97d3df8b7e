"""A name and one number on each row, under any headings or none."""

import re

from ..cells.dates import is_written_date
from ..cells.numerals import is_number, money_sign
from ..cells.vocabulary import names_time, role
from ..symbols import TICKER
from .labels import is_total
from .locating import Cells
from .model import MAX_HOLDINGS
from .statement import Layout, Row, Stated, Statement
from .vocabulary import COUNTED, meaning

_WIDEST = 6
_ACCOUNT = re.compile(r"(?i)(account|acct|konto|compte|depot)\b")


def read_list(rows: list[Cells]) -> Statement | None:
    if len(rows) > 2 * MAX_HOLDINGS or any(sum(map(bool, cells)) > _WIDEST for _, cells in rows):
        return None
    statement, layout, is_counted = Statement(), Layout(), False
    for place, cells in rows:
        *words, size = [cell for cell in cells if cell] or [""]
        label = " ".join(words).rstrip(":")
        is_share_count = is_counted and "%" not in size and not money_sign(size)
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
