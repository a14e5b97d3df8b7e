"""Statements in which every row starts with its section's name and Header or Data, as Interactive Brokers' do.

Most sections list symbols and amounts, and only a few of them are holdings.
"""

import re
from collections import defaultdict
from dataclasses import replace

from ..cells.grid import Grid, matches
from .currencies import currency_code
from .locating import Cells, read_tables
from .margins import date_in, read_line
from .statement import Place, Row, Stated, Statement

_POSITIONS = re.compile(r"(?i)^((long|short) )?(open )?positions?( summary)?$|^positions and mark")
_FIRST_ROWS = 5

Record = tuple[Place, dict[str, str]]


def is_sectioned(grid: Grid) -> bool:
    """Whether it is such a statement, with a section of positions."""
    if not any(grid.row(row)[1:2] == ["Header"] for row in range(min(len(grid), _FIRST_ROWS))):
        return False
    return bool(matches(grid.column(0), _POSITIONS.pattern).any())


def read_sections(rows: list[Cells], statement: Statement) -> None:
    records = _records(rows)
    title = ""
    for place, fields in [*records["Account Information"], *records["Statement"]]:
        name, value = fields.get("Field Name", ""), fields.get("Field Value", "")
        if name == "Base Currency":
            read_line([name, value], place, "", statement)
        elif name == "Period":
            statement.day = date_in(value)
        elif name in ("Account Type", "Customer Type"):
            title += f" {value}"
    sections = list(dict.fromkeys(cells[0] for _, cells in rows if _POSITIONS.search(cells[0])))
    wanted = [name for name in sections if "Open" in name] or sections
    held = [(place, cells[1:]) for place, cells in rows if cells[0] in wanted and cells[1:2] != ["Notes"]]
    read_tables(held, statement, title.strip())
    _take_rates(records, statement)
    _take_cash(records, statement)
    known = {fields.get("Symbol"): fields for _, fields in records["Financial Instrument Information"]}
    statement.rows = [_described(row, known.get(row.label, {})) for row in statement.rows]


def _records(rows: list[Cells]) -> dict[str, list[Record]]:
    records: dict[str, list[Record]] = defaultdict(list)
    headings: list[str] = []
    for place, cells in rows:
        if cells[1:2] == ["Header"]:
            headings = cells
        elif cells[1:2] == ["Data"]:
            records[cells[0]].append((place, dict(zip(headings, cells, strict=False))))
    return records


def _take_rates(records: dict[str, list[Record]], statement: Statement) -> None:
    """A currency's closing price is its rate."""
    rates = [(fields.get("Currency"), fields.get("Rate")) for _, fields in records["Base Currency Exchange Rate"]]
    rates += [(_held_currency(fields), fields.get("Close Price")) for _, fields in records["Forex Balances"]]
    rates += [
        (fields.get("Symbol"), fields.get("Current Price"))
        for _, fields in records["Mark-to-Market Performance Summary"]
        if fields.get("Asset Category") == "Forex"
    ]
    for currency, rate in rates:
        if currency and rate and currency_code(currency):
            statement.rates.setdefault(currency_code(currency), rate)


def _take_cash(records: dict[str, list[Record]], statement: Statement) -> None:
    """From the first of three sections that states it, in the base currency."""
    assets = {fields.get("Asset Class", ""): (place, fields) for place, fields in records["Net Asset Value"]}
    summary = [(place, fields.get("Current Total", "")) for name, (place, fields) in assets.items() if name == "Cash"]
    report = [
        (place, fields.get("Total", ""))
        for place, fields in records["Cash Report"]
        if (fields.get("Currency Summary"), fields.get("Currency")) == ("Ending Cash", "Base Currency Summary")
    ]
    balances = [
        (place, next((cell for heading, cell in fields.items() if heading.startswith("Value")), ""))
        for place, fields in records["Forex Balances"]
        if _held_currency(fields)
    ]
    account = statement.rows[0].account if statement.rows else ""
    amounts = summary or report or balances
    statement.cash += [Stated(place, cell, "cash", statement.currency, account) for place, cell in amounts]
    # Accrued interest and dividends are in the statement's total, and are as good as cash.
    for name, (place, fields) in assets.items():
        stated = Stated(place, fields.get("Current Total", ""), "cash", statement.currency, account)
        if name == "Total":
            statement.totals.append(replace(stated, label="net asset value"))
        elif name.endswith("Accruals"):
            statement.cash.append(stated)


def _held_currency(fields: dict[str, str]) -> str:
    return currency_code(fields.get("Description", "")) or currency_code(fields.get("Currency", ""))


def _described(row: Row, fields: dict[str, str]) -> Row:
    added = {"name": "Description", "isin": "Security ID", "exchange": "Listing Exch", "class": "Type"}
    cells = {role: fields[heading] for role, heading in added.items() if heading in fields}
    return replace(row, cells=cells | row.cells | {"value currency": row.get("currency")})
