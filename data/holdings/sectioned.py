"""Statements in which every row starts with its section's name and Header or Data, as Interactive Brokers' do.

Most sections list symbols and amounts, and only a few of them are holdings.
"""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import pyarrow as pa

from ..cells.grid import Grid, matches
from ..cells.numerals import parse_numbers
from .currencies import currency_code
from .locating import Cells, read_tables
from .margins import date_in, read_line
from .statement import Place, Row, Stated, Statement

_POSITIONS = re.compile(r"(?i)^((long|short) )?(open )?positions?( summary)?$|^positions and mark")
_FIRST_ROWS = 5

Record = tuple[Place, dict[str, str]]


def is_sectioned(grid: Grid) -> bool:
    """Whether it is such a statement, with a section of positions."""
    if not any(_mark(grid.row(row)) == "header" for row in range(min(len(grid), _FIRST_ROWS))):
        return False
    return bool(matches(grid.column(0), _POSITIONS.pattern).any())


def read_sections(rows: list[Cells], statement: Statement) -> None:
    records = _records(rows)
    title = ""
    for place, fields in [*records["account information"], *records["statement"]]:
        name, value = fields.get("field name", ""), fields.get("field value", "")
        if name == "Base Currency":
            read_line([name, value], place, "", statement)
        elif name == "Period":
            statement.day = date_in(value)
        elif name in ("Account Type", "Customer Type"):
            title += f" {value}"
    sections = list(dict.fromkeys(cells[0] for _, cells in rows if _POSITIONS.search(cells[0])))
    wanted = [name for name in sections if "open" in name.lower()] or sections
    held = [(place, cells[1:]) for place, cells in rows if cells[0] in wanted and _mark(cells) != "notes"]
    read_tables(held, statement, title.strip())
    _take_rates(records, statement)
    _take_cash(records, statement)
    known = {fields.get("symbol"): fields for _, fields in records["financial instrument information"]}
    statement.rows = [_described(row, known.get(row.label, {})) for row in statement.rows]


def _mark(cells: list[str]) -> str:
    return "".join(cells[1:2]).lower()


def _records(rows: list[Cells]) -> dict[str, list[Record]]:
    records: dict[str, list[Record]] = defaultdict(list)
    headings: list[str] = []
    for place, cells in rows:
        if _mark(cells) == "header":
            headings = [cell.lower() for cell in cells]
        elif _mark(cells) == "data":
            records[cells[0].lower()].append((place, dict(zip(headings, cells, strict=False))))
    return records


def _take_rates(records: dict[str, list[Record]], statement: Statement) -> None:
    """A currency's closing price is its rate."""
    rates = [(fields.get("currency"), fields.get("rate")) for _, fields in records["base currency exchange rate"]]
    rates += [(_held_currency(fields), fields.get("close price")) for _, fields in records["forex balances"]]
    rates += [
        (fields.get("symbol"), fields.get("current price"))
        for _, fields in records["mark-to-market performance summary"]
        if fields.get("asset category") == "Forex"
    ]
    # A total in a foreign currency is followed at once by the same total in the base currency.
    for local, base in pairwise(statement.totals):
        if base.place.number == local.place.number + 1 and local.currency != base.currency == statement.currency:
            before, after = parse_numbers(pa.array([local.cell, base.cell]), ".").values
            rates += [(local.currency, f"{after / before:.10f}")] if before else []
    for currency, rate in rates:
        if currency and rate and currency_code(currency):
            statement.rates.setdefault(currency_code(currency), rate)


def _take_cash(records: dict[str, list[Record]], statement: Statement) -> None:
    """From the first of three sections that states it, in the base currency."""
    assets = {fields.get("asset class", ""): (place, fields) for place, fields in records["net asset value"]}
    summary = [(place, fields.get("current total", "")) for name, (place, fields) in assets.items() if name == "Cash"]
    report = [
        (place, fields.get("total", ""))
        for place, fields in records["cash report"]
        if (fields.get("currency summary"), fields.get("currency")) == ("Ending Cash", "Base Currency Summary")
    ]
    balances = [
        (place, next((cell for heading, cell in fields.items() if heading.startswith("value")), ""))
        for place, fields in records["forex balances"]
        if _held_currency(fields)
    ]
    account = statement.rows[0].account if statement.rows else ""
    amounts = summary or report or balances
    statement.cash += [Stated(place, cell, "cash", statement.currency, account) for place, cell in amounts]
    # Accrued interest and dividends are in the statement's total, and are as good as cash.
    for name, (place, fields) in assets.items():
        stated = Stated(place, fields.get("current total", ""), "cash", statement.currency, account)
        if name == "Total":
            statement.totals.append(replace(stated, label="net asset value"))
        elif name.endswith("Accruals"):
            statement.cash.append(stated)


def _held_currency(fields: dict[str, str]) -> str:
    return currency_code(fields.get("description", "")) or currency_code(fields.get("currency", ""))


def _described(row: Row, fields: dict[str, str]) -> Row:
    added = {"name": "description", "isin": "security id", "exchange": "listing exch", "class": "type"}
    cells = {role: fields[heading] for role, heading in added.items() if heading in fields}
    return replace(row, cells=cells | row.cells | {"value currency": row.get("currency")})
