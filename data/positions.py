"""Find the rows of a table of positions. Only the cells that are needed are kept, never an account's name."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from .dates import is_written_date
from .errors import LimitError
from .grid import Grid, matches
from .notes import Notes
from .numerals import NUMBER, is_missing, is_number, parse_numbers
from .vocabulary import fold, holdings_role, month_number, names_summary, names_time, role

TICKER = re.compile(r"\^?[A-Z][A-Z0-9]{0,5}([-./=][A-Z0-9]{1,4}){0,2}")
MAX_POSITIONS = 20_000
_HEADING_ROWS = 100
_WIDEST = 80
_LABELS = ("symbol", "identifier", "name")
_ACCOUNT = re.compile(r"(?i)(account|acct|konto|compte|depot)\b")
_TOTAL = re.compile(
    r"(.* )?(sub ?)?totals?\W*|(totale|totaal|sum|summe|gesamt\w*)\W*"
    r"|total (account|portfolio|value|market value|assets|holdings|for .*|.*:)\W*"
)


@dataclass(frozen=True)
class Position:
    place: str
    cells: dict[str, str]  # by role; "plain" is a figure under no known heading
    overflows: bool = False  # it has more cells than there are headings

    def get(self, role: str) -> str:
        cell = self.cells.get(role, "")
        return "" if role in _LABELS and is_missing(cell) and (role, cell) != ("symbol", "NA") else cell

    @property
    def label(self) -> str:
        return next(filter(None, map(self.get, _LABELS)), "")

    @property
    def is_total(self) -> bool:
        return bool(_TOTAL.fullmatch(fold(self.label))) and not (self.label == "SUM" and self.get("quantity"))


def is_holdings(grid: Grid) -> bool:
    positions = find_positions(grid.take(slice(_HEADING_ROWS)), Notes())
    if not positions or "plain" not in positions[0].cells:
        return bool(positions)
    labels = [position.label for position in positions]
    if month_number(labels[0]) or len({re.sub(r"\d", "", label) for label in labels}) == 1:
        return False
    sizes = parse_numbers(pa.array([position.get("plain") for position in positions]), None).values
    return all(TICKER.fullmatch(label) for label in labels) or bool(np.isclose(np.nansum(sizes), [1, 100]).any())


def find_positions(grid: Grid, notes: Notes) -> list[Position]:
    """The rows under every heading of positions, or else those of a plain list."""
    grid = grid.columns(0, _WIDEST)
    head = grid.take(slice(_HEADING_ROWS))
    worded = np.flatnonzero(~matches(head.cells.take(head.starts + head.lengths - 1), NUMBER))
    top = next((row for row in worded.tolist() if _roles(grid.row(row))), None)
    if top is None:
        return _plain_list(grid)
    if len(grid) > MAX_POSITIONS:
        raise LimitError(f"A holdings file can have up to {MAX_POSITIONS:,} rows. Export positions only.")
    positions, roles, width = [], None, 0
    for row in range(top, len(grid)):
        cells = grid.row(row)
        has_numbers = any(map(is_number, cells))
        if not has_numbers and (_roles(cells) or sum(bool(holdings_role(c) or names_time(c)) for c in cells) > 2):
            roles, width = _roles(cells), len(cells)
            if roles is None:
                notes.say("A table that does not list positions, such as transactions, was left out.")
        elif roles and (has_numbers or (_is_listed(cells, roles) and not _heads_table(grid, row))):
            found = {role: "".join(cells[column : column + 1]) for role, column in roles.items()}
            position = Position(grid.place(row), found, any(map(is_number, cells[width:])))
            if not position.is_total and (position.label or not names_summary(" ".join(cells))):
                positions.append(position)
    return [] if _is_history(positions) else positions


def _heads_table(grid: Grid, row: int) -> bool:
    return row + 1 < len(grid) and _roles(grid.row(row + 1)) is not None


def _is_listed(cells: list[str], roles: dict[str, int]) -> bool:
    """Whether a row with no figure is a holding all the same, rather than an account's name or a footnote."""
    column = next(roles[label] for label in _LABELS if label in roles)
    return len(cells) > max(1, column) and (sum(map(bool, cells)) > 1 or bool(TICKER.fullmatch(cells[column])))


def _roles(cells: list[str]) -> dict[str, int] | None:
    """Where each kind of cell is, if this row is the headings of a table of positions."""
    roles: dict[str, int] = {}
    for column, cell in enumerate(cells):
        if found := holdings_role(cell) or ("date" if role(cell) == "date" else None):
            roles.setdefault(found, column)
    has_size = roles.keys() & {"value", "amount", "weight"} or roles.keys() >= {"quantity", "price"}
    return roles if has_size and roles.keys() & set(_LABELS) and "trade" not in roles else None


def _is_history(positions: list[Position]) -> bool:
    """The same names on many dates, or numbers where the names should be."""
    labels = [position.label for position in positions]
    dates = {position.get("date") for position in positions}
    if any("date" in position.cells for position in positions) and len(dates) > 1:
        repeated = len(set(labels)) <= len(labels) / 2 or len(dates) < len(labels) / 2
        return repeated or all(is_number(label) or not label for label in labels)
    return bool(labels) and all(is_number(label) and not label.isdigit() for label in labels)


def _plain_list(grid: Grid) -> list[Position]:
    """A name and one number on each row, under any headings or none."""
    if grid.width > 6 or len(grid) > 2000:
        return []
    positions: list[Position] = []
    for row in range(len(grid)):
        *words, size = [cell for cell in grid.row(row) if cell]
        label = " ".join(words).rstrip(":")
        if not positions and not is_number(size) and not (TICKER.fullmatch(label) and not holdings_role(label)):
            is_other = role(size) not in (None, "value") or holdings_role(size) in ("quantity", "price")
            if is_other or any(map(names_time, [*words, size])):
                return []
        elif not words or is_written_date(label) or is_number(words[-1]) or is_number(words[0]):
            if is_number(size):
                return []
        elif not _TOTAL.fullmatch(fold(" ".join(words))) and not _ACCOUNT.match(label):
            positions.append(Position(grid.place(row), {"name": label, "plain": size}))
    return positions if any(is_number(position.get("plain")) for position in positions) else []
