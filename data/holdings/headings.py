"""Read the headings of a table of positions. Of several columns for one purpose, the best says what is held now."""

import re
from collections import defaultdict

from ..cells.vocabulary import CURRENCY_CODES, fold, holdings_role, role
from ..notes import Notes, quoted
from ..wording import listed

LABELS = ("symbol", "identifier", "name")
SIZES = ("value", "amount", "weight")
COUNTED = re.compile(r"(?i)\b(shares|units|qty|quantity|positions?|holdings?|contracts)\b")
_NOT_CURRENT = re.compile(
    r"cost|book|paid|purchase|\b(buy|avg|average|open|par|face)\b|einstand|kauf|change|gain|prev|prior|start|target"
)
_LOCAL = re.compile(r"local|lokal|native|original")
_CONVERTED = re.compile(rf"(?i)\b(base|{CURRENCY_CODES})\b|[$€£¥]")


def position_roles(cells: list[str], notes: Notes | None = None) -> dict[str, int] | None:
    """Where each kind of cell is, if this row is the headings of a table of positions."""
    columns = defaultdict(list)
    for column, cell in enumerate(cells):
        if found := holdings_role(cell) or ("date" if role(cell) == "date" else None):
            columns[found].append(column)
    roles = {found: min(rivals, key=lambda column: _demerit(cells[column])) for found, rivals in columns.items()}
    size = next((size for size in SIZES if size in roles), "price")
    if size == "price" and "quantity" not in roles and "symbol" in roles:
        counted = [column for column in columns["name"] if COUNTED.search(cells[column])]
        roles |= {"quantity": counted[0]} if counted else {}
    has_size = size != "price" or roles.keys() >= {"quantity", "price"}
    if not has_size or not roles.keys() & set(LABELS) or "trade" in roles:
        return None
    used = cells[roles[size]]
    if _CONVERTED.search(used):
        roles.pop("currency", None)
    if "date" in roles and not re.search("trade|price|nav", fold(cells[roles["date"]])):
        roles["as of"] = roles["date"]
    unused = [quoted(cells[column]) for column in columns[size] if column != roles[size]]
    if notes and (unused or any(_demerit(used)[:2])):
        notes.say(f"Read from the column {quoted(used)}{', not ' if unused else ''}{listed(unused)}.")
    if notes and re.search(r"000|thousand|million", used, re.IGNORECASE):
        notes.say(f"{quoted(used)} was read as it stands, not multiplied up. Check the portfolio value.")
    return roles


def _demerit(heading: str) -> tuple[bool, bool, bool]:
    text = fold(heading)
    return bool(_NOT_CURRENT.search(text)), bool(_LOCAL.search(text)), not re.search("market|mkt|current", text)
