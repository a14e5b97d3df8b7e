"""What a file says, still as text: its rows of positions, and the totals and cash that it states beside them."""

import re
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from ..cells.numerals import is_missing
from .vocabulary import LABELS

_NO_FIGURE = re.compile(r"(?i)(not (applicable|available|priced)|unavailable|no (price|quote)|unknown|n\.?v\.?)\W*")


@dataclass(frozen=True, order=True)
class Place:
    number: int
    unit: str = "Row"

    def __str__(self) -> str:
        return f"{self.unit} {self.number}"


@dataclass(frozen=True, eq=False)
class Layout:
    """One table's columns, by role. "plain" is a figure under no known heading."""

    columns: dict[str, int] = field(default_factory=dict)
    headings: dict[str, str] = field(default_factory=dict)
    account_columns: tuple[int, ...] = ()
    scale: float = 1.0  # 1,000 for values in thousands
    remarks: tuple[str, ...] = ()  # for the user, if the table is used
    client_columns: dict[str, int] = field(default_factory=dict)  # such as "household name" and "client number"

    def heading(self, role: str) -> str:
        return self.headings.get(role, "")


@dataclass(frozen=True, eq=False)
class Row:
    place: Place
    cells: dict[str, str]  # by role
    layout: Layout
    account: str = ""  # as the file names it, so it never leaves this package
    section: int = 0  # rows with no heading, title or total between them share one
    client: tuple[str, str] = ("", "")  # a name and a number, if columns say whose it is

    def get(self, role: str) -> str:
        cell = self.cells.get(role, "")
        return "" if not cell or (_is_blank(cell) and (role, cell) != ("symbol", "NA")) else cell

    @cached_property
    def label(self) -> str:
        return next(filter(None, map(self.get, LABELS)), "")


@dataclass(frozen=True)
class Stated:
    """An amount that is not a row of positions."""

    place: Place
    cell: str
    label: str = ""  # empty for a row of totals in a table of positions
    currency: str = ""
    account: str = ""
    scale: float = 1.0
    has_sweep: bool = False  # cash that includes any sweep fund among the positions


@dataclass
class Statement:
    rows: list[Row] = field(default_factory=list)
    totals: list[Stated] = field(default_factory=list)
    cash: list[Stated] = field(default_factory=list)
    currency: str = ""  # in which the file says that it reports
    rates: dict[str, str] = field(default_factory=dict)  # what a unit of each currency is worth in that one
    day: date | None = None
    separator: str = ""
    remarks: list[str] = field(default_factory=list)
    has_trades: bool = False  # a table of transactions was passed over


def _is_blank(cell: str) -> bool:
    return not cell[-1].isdigit() and bool(is_missing(cell) or _NO_FIGURE.fullmatch(cell))
