"""Find a grid's tables of positions, and go through their rows."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date

from ..cells.dates import is_written_date
from ..cells.grid import Grid
from ..cells.numerals import is_number
from ..cells.vocabulary import month_number, names_summary, names_time
from ..errors import InputError
from ..symbols import TICKER
from .accounts import account_in, names_account
from .contents import figure_of
from .currencies import currency_code, currency_in
from .headings import is_heading, layout_of, lists_trades, scale_in
from .labels import is_total, names_cash, names_total
from .margins import date_in, read_line, read_summary
from .short_rows import settle_short_row
from .statement import Layout, Place, Row, Stated, Statement
from .vocabulary import LABELS, SIZES, meaning

WIDEST = 120
_SAMPLE_ROWS = 200  # enough to tell what a column holds
_LONGEST_SUMMARY = 30
_YEAR = re.compile(r"(19|20)\d\d")
_SYDNEY = re.compile(r"Sydney Time|\bAE[SD]T\b|^CHESS$")
_SCALED = re.compile(r"(?i)\b(in|of) (thousands|millions|lakhs|crores)\b|\(\W?000'?s?\)")

Cells = tuple[Place, list[str]]


@dataclass
class Table:
    headings: list[str]  # empty for what stands above the first headings
    rows: list[Cells] = field(default_factory=list)

    @property
    def body(self) -> list[list[str]]:
        """A sample of the rows that have figures, ending with the last."""
        rows = [cells for _, cells in self.rows if _has_figures(cells)]
        return [*rows[: -1 : len(rows) // _SAMPLE_ROWS + 1], *rows[-1:]]


def rows_of(grid: Grid) -> list[Cells]:
    return [(Place(int(grid.numbers[row])), grid.row(row)[:WIDEST]) for row in range(len(grid))]


def read_tables(
    rows: list[Cells], statement: Statement, title: str = "", pointed: Mapping[str, int] | None = None
) -> None:
    """Add to the statement the rows under every heading of positions, and what stands around them."""
    tables = list(_tables(rows))
    layouts = [_layout(table, pointed, statement) if table.headings else None for table in tables]
    if pointed:  # the columns are those of one table, and of any that repeats its headings
        fitting = [table for table, layout in zip(tables, layouts, strict=True) if layout]
        main = max(
            fitting, key=lambda table: (not lists_trades(table.headings, []), len(table.rows)), default=tables[0]
        )
        layouts = [one if table.headings == main.headings else None for table, one in zip(tables, layouts, strict=True)]
    if not any(layouts):
        tables[:1] = _under_unknown_headings(tables[0])
        layouts = [None, _layout(tables[1], pointed, statement), *layouts[1:]]
    if not any(layouts):
        return
    # A table that has neither symbols nor shares, and is headed by no name, sums up the one that has.
    if any(one and "quantity" in one.columns for one in layouts):
        layouts = [None if one and _is_summary(one) else one for one in layouts]
    walk = _Walk(statement, [title] if names_account(title) else [])
    for table, layout in zip(tables, layouts, strict=True):
        if layout:
            walk.positions(table, layout)
        else:
            walk.margin(table)


def _is_summary(layout: Layout) -> bool:
    return "quantity" not in layout.columns and not any(meaning(layout.heading(label)).role for label in LABELS)


def _tables(rows: list[Cells]) -> Iterator[Table]:
    table = Table([])
    for place, cells in rows:
        if not _has_figures(cells) and is_heading(cells):
            yield table
            table = Table(cells)
        else:
            table.rows.append((place, cells))
    yield table


def _under_unknown_headings(table: Table) -> list[Table]:
    """What stands above the widest rows of figures; then those rows, under the line of words just before them."""
    filled = [sum(map(bool, cells)) if _has_figures(cells) else 0 for _, cells in table.rows]
    top = next((row for row, count in enumerate(filled) if count > 0.6 * max(filled)), 0)
    is_headed = top > 0 and not filled[top - 1] and sum(map(bool, table.rows[top - 1][1])) > 1
    headings = table.rows[top - 1][1] if is_headed else []
    if sum(bool(_YEAR.fullmatch(cell)) for _, cells in table.rows[top : top + 1] for cell in cells) > 1:
        return [table, Table([])]  # a history whose years run across
    return [Table([], table.rows[: top - is_headed]), Table(headings, table.rows[top:])]


def _layout(table: Table, pointed: Mapping[str, int] | None, statement: Statement) -> Layout | None:
    body = table.body
    if pointed:
        sizes = [pointed[role] for role in SIZES if role in pointed]
        fits = any(is_number(figure_of(cells[n])) for cells in body for n in sizes if n < len(cells))
        return layout_of(table.headings, body, pointed) if fits else None
    if lists_trades(table.headings, body):
        statement.has_trades |= bool(body)
        return None
    if sum(is_written_date(cell) or bool(month_number(cell, foreign=False)) for cell in table.headings) > 2:
        return None  # a history whose dates run across
    return layout_of(table.headings, body) if body else None


@dataclass
class _Walk:
    """Goes down the file, keeping track of the account and the section that each row is in."""

    statement: Statement
    titles: list[str]  # the lines that named an account since the last position
    account: str = ""
    section: int = 0
    scale: float = 1.0
    exchange: str = ""

    def margin(self, table: Table) -> None:
        figures = [(place, cells) for place, cells in table.rows if _has_figures(cells)]
        is_dated = any(map(names_time, table.headings)) and len(figures) > 1
        if len(figures) <= _LONGEST_SUMMARY and not is_dated and not lists_trades(table.headings, []):
            read_summary(table.headings, figures, self.statement)
            for place, cells in table.rows:  # several accounts in a summary are not the title of what follows
                may_name_account = len(figures) < 2 or not table.headings or not _has_figures(cells)
                self._line(place, cells, may_name_account=may_name_account)
        else:
            for place, cells in table.rows[-2:]:
                if not _has_figures(cells):
                    self._line(place, cells)

    def positions(self, table: Table, layout: Layout) -> None:
        self.section += 1
        if layout.scale == 1 and self.scale != 1 and "value" in layout.columns:
            remark = f"The values were multiplied by {self.scale:,.0f}, as the file's title says."
            layout = replace(layout, scale=self.scale, remarks=(*layout.remarks, remark))
        named, client = "", ("", "")
        written: dict[int, list[list[str]]] = defaultdict(list)  # by section
        for place, cells in table.rows:
            found = {role: cells[n] if n < len(cells) else "" for role, n in layout.columns.items()}
            if self.exchange:
                found.setdefault("exchange", self.exchange)
            row = Row(place, found, layout)
            has_size = any(is_number(figure_of(found.get(role, ""))) for role in SIZES)
            sums_others = is_total(row) and sum(map(is_number, cells)) > 1  # other columns than the values
            if not has_size and (sums_others or self._line(place, cells) or not _is_listed(row, cells)):
                self.section += 1
                continue
            if self.titles:
                self.account, self.titles = " | ".join(self.titles), []
            named = account_in(cells, layout.account_columns) or named
            if is_total(row) or (not row.label and names_summary(" ".join(cells))):
                self._total(row, written[self.section])
                continue
            client = _client_in(cells, layout) or client
            if not row.label and any(map(names_cash, cells)) and not row.get("quantity"):
                found["name"] = "Cash"
            self._check_width(place, cells, table.headings)
            if not self.statement.rows:
                self.statement.day = day_of(row) or self.statement.day
            self.statement.rows.append(Row(place, found, layout, named or self.account, self.section, client))
            written[self.section].append(cells)

    def _line(self, place: Place, cells: list[str], *, may_name_account: bool = True) -> bool:
        """A line that is no position. True if it stated an amount or named an account."""
        text = " ".join(filter(None, cells))
        if len(text) < WIDEST and (scaled := _SCALED.search(text)):
            self.scale = scale_in(scaled[0])
        if _SYDNEY.search(text):  # Australian brokers write bare symbols and a bare $
            self.exchange = "ASX"
        if read_line(cells, place, " | ".join(self.titles) or self.account, self.statement):
            return True
        if may_name_account and names_account(text) and (text == cells[0] or not TICKER.fullmatch(cells[0])):
            self.titles.append(text)
            return True
        return False

    def _total(self, row: Row, written: list[list[str]]) -> None:
        self.section += 1
        self.statement.remarks.append("Rows of totals were left out.")
        if is_number(figure_of(cell := row.get("value"))):
            currency = currency_code(row.get("value currency") or row.get("currency")) or currency_in(cell)
            self.statement.totals.append(Stated(row.place, cell, currency=currency, scale=row.layout.scale))
            settle_short_row(self.statement, written, row)

    def _check_width(self, place: Place, cells: list[str], headings: list[str]) -> None:
        if headings and self.statement.separator == "," and any(map(is_number, cells[len(headings) :])):
            raise InputError(
                f"{place} has more cells than there are headings. "
                "Put quotation marks around numbers that contain a comma."
            )


def day_of(row: Row) -> date | None:
    return None if re.search("(?i)movement|last", row.layout.heading("date")) else date_in(row.get("date"))


def _client_in(cells: list[str], layout: Layout) -> tuple[str, str] | None:
    """A household comes before its members."""
    said = {role: "".join(cells[column : column + 1]) for role, column in layout.client_columns.items()}
    pairs = ((said.get(f"{who} name", ""), said.get(f"{who} number", "")) for who in ("household", "client"))
    return next((pair for pair in pairs if any(pair) and not any(map(names_total, pair))), None)


def _is_listed(row: Row, cells: list[str]) -> bool:
    """Whether a row with no figure is a holding all the same, rather than an account's name or a footnote."""
    first = next(row.cells[label] for label in LABELS if label in row.cells)
    if is_total(row) or not row.label or len(cells) < 2:
        return False
    if len(row.label) > WIDEST or meaning(row.label).role in ("account", "other"):
        return False
    if is_number(row.label) and not row.label.isdigit():
        return False
    return any(map(row.cells.get, SIZES)) or bool(TICKER.fullmatch(first)) or _has_figures(cells)


def _has_figures(cells: list[str]) -> bool:
    return any(is_number(figure_of(cell)) for cell in cells if cell)
