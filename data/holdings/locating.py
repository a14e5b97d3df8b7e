"""Find the rows of a table of positions. Only the cells that are needed are kept, never an account's name."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from ..cells.dates import is_written_date
from ..cells.grid import Grid, matches
from ..cells.numerals import NUMBER, is_missing, is_number, money_sign, parse_numbers
from ..cells.vocabulary import CURRENCY_CODES, fold, holdings_role, month_number, names_summary, names_time, role
from ..errors import LimitError
from ..notes import Notes
from .headings import COUNTED, LABELS, position_roles

TICKER = re.compile(r"\^?[A-Z][A-Z0-9]{0,5}([-./=][A-Z0-9]{1,4}){0,2}|[A-Z0-9][A-Z0-9&-]{0,19}\.[A-Z]{1,3}")
MAX_POSITIONS = 20_000
_HEADING_ROWS = 100
_WIDEST = 80
_TOTALS_NOTE = "Rows of totals were left out."
_ACCOUNT = re.compile(r"(?i)(account|acct|konto|compte|depot)\b")
_TOTAL = re.compile(
    r"(.* )?(sub ?)?totals?\W*|(totale|totaal|sum|summe|gesamt\w*)\W*"
    r"|total (for .*|.*:)\W*|(net (worth|assets?|liquidation)|(portfolio|account) (?=value)) ?(value)?\W*"
    r"|total( \(?(of|all|net|account|portfolio|market|value|worth|assets?|holdings|investments?|invested|positions"
    rf"|securities|balance|wealth|fixed income|{CURRENCY_CODES.lower()}))+\W*"
)


@dataclass(frozen=True)
class Position:
    place: str
    cells: dict[str, str]  # by role; "plain" is a figure under no known heading
    overflows: bool = False  # it has more cells than there are headings

    def get(self, role: str) -> str:
        cell = self.cells.get(role, "")
        return "" if role in LABELS and is_missing(cell) and (role, cell) != ("symbol", "NA") else cell

    @property
    def label(self) -> str:
        return next(filter(None, map(self.get, LABELS)), "")

    @property
    def is_total(self) -> bool:
        return bool(_TOTAL.fullmatch(fold(self.label))) and not (self.label == "SUM" and self.get("quantity"))


def is_holdings(grid: Grid) -> bool:
    # The first rows of a long history may all share one date, so some later rows are looked at too.
    rows = np.union1d(np.arange(min(len(grid), _HEADING_ROWS)), np.linspace(0, len(grid) - 1, 10).astype(int))
    positions = find_positions(grid.take(rows), Notes())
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
    top = next((row for row in worded.tolist() if position_roles(grid.row(row))), None)
    if top is None:
        return _plain_list(grid, notes)
    if len(grid) > MAX_POSITIONS:
        raise LimitError(f"A holdings file can have up to {MAX_POSITIONS:,} rows. Export positions only.")
    positions, roles, width = [], None, 0
    for row in range(top, len(grid)):
        cells = grid.row(row)
        has_numbers = any(map(is_number, cells))
        if not has_numbers and (
            position_roles(cells) or sum(bool(holdings_role(c) or names_time(c)) for c in cells) > 2
        ):
            roles, width = position_roles(cells, notes), len(cells)
            if roles is None:
                notes.say("A table that does not list positions, such as transactions, was left out.")
        elif roles and (has_numbers or (_is_listed(cells, roles) and not _heads_table(grid, row))):
            found = {role: "".join(cells[column : column + 1]) for role, column in roles.items()}
            position = Position(grid.place(row), found, any(map(is_number, cells[width:])))
            if position.is_total or (not position.label and names_summary(" ".join(cells))):
                notes.say(_TOTALS_NOTE)
            else:
                positions.append(position)
    return [] if _is_history(positions) else positions


def _heads_table(grid: Grid, row: int) -> bool:
    return row + 1 < len(grid) and position_roles(grid.row(row + 1)) is not None


def _is_listed(cells: list[str], roles: dict[str, int]) -> bool:
    """Whether a row with no figure is a holding all the same, rather than an account's name or a footnote."""
    column = next(roles[label] for label in LABELS if label in roles)
    return len(cells) > max(1, column) and (sum(map(bool, cells)) > 1 or bool(TICKER.fullmatch(cells[column])))


def _is_history(positions: list[Position]) -> bool:
    """The same names on many dates, or numbers where the names should be."""
    labels = [position.label for position in positions]
    dates = {position.get("date") for position in positions}
    if any("date" in position.cells for position in positions) and len(dates) > 1:
        repeated = len(set(labels)) <= len(labels) / 2 or len(dates) < len(labels) / 2
        return (repeated and len(dates) > 2) or all(is_number(label) or not label for label in labels)
    return bool(labels) and all(is_number(label) and not label.isdigit() for label in labels)


def _plain_list(grid: Grid, notes: Notes) -> list[Position]:
    """A name and one number on each row, under any headings or none."""
    if grid.width > 6 or len(grid) > 2000:
        return []
    positions: list[Position] = []
    is_counted = False
    for row in range(len(grid)):
        *words, size = [cell for cell in grid.row(row) if cell]
        label = " ".join(words).rstrip(":")
        if not positions and not is_number(size) and not (TICKER.fullmatch(label) and not holdings_role(label)):
            is_other = role(size) not in (None, "value") or holdings_role(size) in ("quantity", "price")
            is_counted = bool(words and COUNTED.search(size))
            if is_other or any(map(names_time, [*words, size])):
                return []
        elif not words or is_written_date(label) or is_number(words[-1]) or is_number(words[0]):
            if is_number(size):
                return []
        elif _TOTAL.fullmatch(fold(" ".join(words))):
            notes.say(_TOTALS_NOTE)
        elif is_counted and is_number(size) and "%" not in size and not money_sign(size) and re.search("[1-9]", size):
            return []
        elif not _ACCOUNT.match(label):
            positions.append(Position(grid.place(row), {"name": label, "plain": size}))
    return positions if any(is_number(position.get("plain")) for position in positions) else []
