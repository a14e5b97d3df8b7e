"""Read a broker's positions, or a plain list of weights, values or shares."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from math import isnan

import numpy as np

from ..cells import Grid, split_tables
from ..cells.decoding import Source, is_statement, load
from ..cells.files import read_grids
from ..errors import InputError, check_clients
from ..notes import Notes
from ..notices import Notice
from ..wording import listed
from .conversion import Converter, in_one_currency
from .double_counts import latest, main_tables, without_lots, without_repeats, without_subtotals
from .evidence import find_statement
from .exchange import Rates
from .figures import Line, Parser, lines_of
from .households import with_waiting
from .locating import day_of
from .model import Holdings, add_up
from .ofx import read_ofx
from .positions import positions_of
from .reconciling import amounts, reconcile, stated_cash
from .sheets import sheets_to_add
from .statement import Statement

_POINTED_ROLES = ("symbol", "name", "value", "shares", "weight", "price", "cost", "currency")


def read_holdings(
    source: Source,
    *,
    currency: str | None = None,
    rates: Rates | None = None,
    sheet: str | int | None = None,
    table: int | None = None,
    columns: Mapping[str, int] | None = None,
) -> Holdings:
    """Read positions from a path, an open file or its bytes. Money-market funds become cash.

    `currency` is the one wanted; without it, the file's own. `rates` serve where the file has none,
    ahead of the ECB's. `sheet` is a name, or a number from 0, and `table` one of its tables. `columns` gives
    the places, from 0, of "symbol" and of "value", "shares" or "weight";
    and if need be "name", "price", "cost" and "currency".
    """
    if currency is not None and not (isinstance(currency, str) and len(currency) == 3 and currency.isalpha()):
        raise InputError(f'currency must be a code such as "USD", not {currency!r}.')
    notes = Notes()
    statements = _statements(load(source), notes, sheet, table, columns)
    if (count := len(_clients(statements))) > 1:
        notes.warn(f"The file lists {count} clients, and their holdings were added together.")
    return _holdings(statements, (currency or "").upper(), rates, notes)


def read_clients(
    source: Source,
    *,
    rates: Rates | None = None,
    sheet: str | int | None = None,
    table: int | None = None,
    columns: Mapping[str, int] | None = None,
) -> dict[str, Holdings | InputError]:
    """Each client's holdings, or why they cannot be read, by the file's column of clients or households.

    It is empty unless that column names several.
    """
    notes = Notes()
    parts = _clients(_statements(load(source), notes, sheet, table, columns))
    check_clients(len(parts))
    clients: dict[str, Holdings | InputError] = {}
    for name, statements in parts.items() if len(parts) > 1 else ():
        try:
            clients[name] = _holdings(statements, "", rates, deepcopy(notes))
        except InputError as error:
            clients[name] = error
    return clients


def _clients(statements: list[Statement]) -> dict[str, list[Statement]]:
    clients = defaultdict(list)
    for statement in statements:
        for name, own in _by_client(statement).items():
            clients[name].append(own)
    return clients


def _by_client(statement: Statement) -> dict[str, Statement]:
    """A total or cash stated for an account goes with it, if only one client has an account of that name."""
    rows, owners = defaultdict(list), defaultdict(set)
    namesakes = Counter(name for name, _ in {row.client for row in statement.rows})
    for row in statement.rows:
        name, number = row.client
        label = f"{name} ({number})" if name and number and namesakes[name] > 1 else name or number
        rows[label].append(row)
        owners[row.account].add(label)
    unowned = any(len(owners[one.account]) != 1 for one in statement.cash)
    remark = [Notice("The file states cash without saying whose it is, so that was left out.")] * unowned
    return {
        name: replace(
            statement,
            rows=own,
            day=statement.day if len(rows) == 1 else day_of(own[0]) or statement.day,
            totals=[one for one in statement.totals if one.account and owners[one.account] == {name}],
            cash=[one for one in statement.cash if owners[one.account] == {name}],
            remarks=[*statement.remarks, *remark],
        )
        for name, own in rows.items()
    }


@np.errstate(all="ignore")
def _statements(
    content: bytes, notes: Notes, sheet: str | int | None, table: int | None, columns: Mapping[str, int] | None
) -> list[Statement]:
    if is_statement(content):
        return [read_ofx(content)]
    pointed = _pointed(columns)
    grids = read_grids(content, notes, sheet)
    statements = [find_statement(_one_table(grid, table, notes), name, pointed) for name, grid in grids]
    found = [statement for statement in statements if statement.rows]
    if not found:
        raise _nothing_found(statements, is_pointed=bool(pointed))
    headed = [statement for statement in found if "plain" not in statement.rows[0].cells] or found
    return sheets_to_add(headed, notes)


def _one_table(grid: Grid, table: int | None, notes: Notes) -> Grid:
    if table is None:
        return grid
    tables = split_tables(grid)
    if table not in range(len(tables)):
        raise InputError(f"table must be a whole number from 0 to {len(tables) - 1}, not {table!r}.")
    if len(tables) > 1:
        notes.warn(f"Only table {table + 1} of {len(tables)} was read. Holdings in the others are missing.")
    return tables[table]


@np.errstate(all="ignore")
def _holdings(statements: list[Statement], wanted: str, rates: Rates | None, notes: Notes) -> Holdings:
    """Each sheet is checked against its own totals and converted at its own rates before they are added."""
    sheets = [_checked_lines(statement, wanted, rates, notes) for statement in statements]
    own = next((converter.currency for _, converter, _ in sheets if converter.currency), "")
    currency, lines = own, []
    for part, converter, _ in sheets:
        is_other = converter.currency not in ("", wanted or own)
        rate = converter.between(converter.currency, wanted or own) if is_other else 1.0
        lines += [replace(line, value=line.value * (rate or 1), cost=line.cost * (rate or 1)) for line in part]
        currency = (wanted or own) if rate else currency
    positions = positions_of(lines, currency, notes, adds_up=all(adds_up for _, _, adds_up in sheets))
    day = next((statement.day for statement in statements if statement.day), None)
    return with_waiting(add_up([replace(one, day=day) for one in positions], notes.sentences(), currency))


def _checked_lines(
    statement: Statement, wanted: str, rates: Rates | None, notes: Notes
) -> tuple[list[Line], Converter, bool]:
    """The lines in the statement's own currency, and whether its total confirms them."""
    parse = Parser(statement)
    rows = latest(main_tables(statement.rows, notes), statement, notes)
    if statement.has_trades:
        notes.say("A table of transactions was left out.")
    for remark in (*(remark for row in rows for remark in row.layout.remarks), *statement.remarks):
        (notes.warn if isinstance(remark, Notice) else notes.say)(remark)
    lines = without_lots(lines_of(rows, parse, notes), notes)
    lines = without_repeats(without_subtotals(lines, statement, notes), statement, notes)
    lines, converter = in_one_currency(lines, statement, parse, wanted, rates, notes)
    has_values, adds_up = any(not isnan(line.value) for line in lines), False
    if has_values or all(isnan(line.weight) for line in lines):
        totals = amounts(statement.totals, parse, converter) if has_values else []
        lines += stated_cash(lines, amounts(statement.cash, parse, converter), totals, notes)
        adds_up = reconcile(lines, totals, converter, notes)
    return lines, converter, adds_up


def _pointed(columns: Mapping[str, int] | None) -> dict[str, int] | None:
    if columns is None:
        return None
    for role, column in columns.items():
        if role not in _POINTED_ROLES:
            raise InputError(f"columns cannot have {role!r}. It takes {listed(_POINTED_ROLES)}.")
        if not isinstance(column, int | np.integer) or column < 0:
            raise InputError(f"The column of the {role} must be a whole number from 0, not {column!r}.")
    if not columns.keys() & {"symbol", "name"} or not columns.keys() & {"value", "shares", "weight"}:
        raise InputError("Choose the column of symbols, and one of values, shares or weights.")
    if len(set(columns.values())) < len(columns):
        raise InputError("One column was chosen twice. Choose a different column for each.")
    return {"quantity" if role == "shares" else role: int(column) for role, column in columns.items()}


def _nothing_found(statements: list[Statement], *, is_pointed: bool) -> InputError:
    if is_pointed:
        return InputError("No holdings were found in those columns. Choose one of symbols and one of numbers.")
    if any(statement.has_trades for statement in statements):
        return InputError(
            "No holdings were found: this is a list of transactions. Read it as one, or export the positions."
        )
    return InputError(
        "No holdings were found. The file needs a column headed Symbol and one headed Value, Weight or Shares, "
        "with each holding on its own row."
    )
