"""Read a broker's positions, or a plain list of weights or values. Nothing about the accounts is kept."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from .dates import is_written_date
from .decode import Source
from .errors import InputError, check_series
from .grid import Grid
from .notes import Notes, listing, quoted
from .numerals import Numbers, decimal_mark, is_missing, is_number, parse_numbers
from .periods import Array
from .sheets import read_grids
from .symbols import CASH
from .vocabulary import fold, holdings_role, month_number, names_summary, names_time, role

_HEADING_ROWS = 100
_LABELS = ("symbol", "identifier", "name")
_TICKER = re.compile(r"\^?[A-Z][A-Z0-9]{0,5}([-./=][A-Z0-9]{1,4}){0,2}")
_TOTAL = re.compile(
    r"((account|accounts|positions?|portfolio|grand|overall) )?(sub ?)?(totals?|totale|totaal|sum|summe|gesamt\w*)"
    r"( (account|portfolio|value|market value|assets|holdings|for .*))?\W*"
)
_CASH_LABEL = re.compile(
    r"\W*((usd|eur|gbp|chf|cad|aud|core|free|total) )?(cash|bargeld|liquiditat|liquidites|especes|efectivo|liquidita)"
    r"( ?(&|and) .*| (balance|sweep|reserves?|equivalents?|position|usd|eur|gbp))?\W*|pending activity"
)
_MONEY_FUND = re.compile(r"money (market|mkt|fund)|geldmarkt|(cash|bank|deposit) sweep|cash reserves")


@dataclass(frozen=True, eq=False)
class Holdings:
    weights: pd.Series  # by symbol; cash is CASH
    value: float | None  # None when the file gives only weights
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Position:
    place: str
    cells: dict[str, str]  # by role

    def get(self, role: str) -> str:
        cell = self.cells.get(role, "")
        return "" if role in _LABELS and is_missing(cell) and not (cell == "NA" and role == "symbol") else cell

    @property
    def label(self) -> str:
        return next(filter(None, map(self.get, _LABELS)), "")


def read_holdings(source: Source) -> Holdings:
    """Read positions from a path or a file's bytes. Accounts are merged and money-market funds become cash."""
    for _, grid in read_grids(source):
        notes = Notes()
        if positions := _find_positions(grid, notes):
            with np.errstate(all="ignore"):
                return _weigh(positions, notes)
    raise InputError(
        "No holdings were found. The file needs a column headed Symbol and one headed Value or Weight, "
        "with each holding on its own row."
    )


def is_holdings(grid: Grid) -> bool:
    positions = _find_positions(grid.take(slice(_HEADING_ROWS)), Notes())
    if not positions or "plain" not in positions[0].cells:
        return bool(positions)
    labels = [position.label for position in positions]
    total = np.nansum(parse_numbers(pa.array([position.get("plain") for position in positions]), None).values)
    if any(month_number(label) for label in labels[:1]) or len({re.sub(r"\d", "", label) for label in labels}) == 1:
        return False
    return all(_TICKER.fullmatch(label) for label in labels) or bool(np.isclose(total, [1, 100]).any())


def _roles(cells: list[str]) -> dict[str, int] | None:
    """Where each kind of cell is, if this row is the headings of a table of positions."""
    roles: dict[str, int] = {}
    for column, cell in enumerate(cells[:80]):
        if found := holdings_role(cell) or ("date" if role(cell) == "date" else None):
            roles.setdefault(found, column)
    has_size = roles.keys() & {"value", "amount", "weight"} or roles.keys() >= {"quantity", "price"}
    return roles if has_size and roles.keys() & set(_LABELS) and "trade" not in roles else None


def _find_positions(grid: Grid, notes: Notes) -> list[_Position]:
    head = grid.columns(0, 80)
    top = next((row for row in range(min(len(grid), _HEADING_ROWS)) if _roles(head.row(row))), None)
    if top is None:
        return _plain_list(grid)
    positions = []
    roles: dict[str, int] | None = None
    width = 0
    for row in range(top, len(grid)):
        cells = head.row(row)
        has_numbers = any(map(is_number, cells))
        if not has_numbers and (
            _roles(cells) or sum(bool(holdings_role(cell) or names_time(cell)) for cell in cells) > 2
        ):
            roles, width = _roles(cells), len(cells)
            if roles is None:
                notes.say("A table that does not list positions, such as transactions, was left out.")
        elif roles and (has_numbers or sum(map(bool, cells)) > 1 or _TICKER.fullmatch(cells[0])):
            found = {role: "".join(cells[column : column + 1]) for role, column in roles.items()}
            if any(map(is_number, cells[width:])):
                found["overflow"] = ""
            position = _Position(grid.place(row), found)
            if not _is_total(position) and (position.label or not names_summary(" ".join(cells))):
                positions.append(position)
    return [] if _is_history(positions) else positions


def _is_history(positions: list[_Position]) -> bool:
    """The same names on many dates, or numbers where the names should be."""
    labels = [position.label for position in positions]
    dates = {position.get("date") for position in positions}
    if any("date" in position.cells for position in positions) and len(dates) > 1:
        repeated = len(set(labels)) <= len(labels) / 2 or len(dates) < len(labels) / 2
        return repeated or all(is_number(label) or not label for label in labels)
    return bool(labels) and all(is_number(label) and not label.isdigit() for label in labels)


def _plain_list(grid: Grid) -> list[_Position]:
    """A name and one number on each row, under any headings or none."""
    if grid.width > 6 or len(grid) > 2000:
        return []
    positions: list[_Position] = []
    for row in range(len(grid)):
        *words, size = [cell for cell in grid.row(row) if cell]
        label = " ".join(words).rstrip(":")
        if not positions and not is_number(size):
            if any(map(names_time, [*words, size])) or role(size) not in (None, "value"):
                return []
        elif not words or is_written_date(label) or is_number(words[-1]) or is_number(words[0]):
            if is_number(size):
                return []
        elif not _TOTAL.fullmatch(fold(label)):
            positions.append(_Position(grid.place(row), {"name": label, "plain": size}))
    return positions


def _weigh(positions: list[_Position], notes: Notes) -> Holdings:
    for position in positions:
        if "overflow" in position.cells:
            raise InputError(
                f"{position.place} has more cells than there are headings. "
                "Put quotation marks around numbers that contain a comma."
            )
    sizes, is_money = _sizes(positions, notes)
    totals: dict[str, float] = {}
    as_cash, unsized = [], []
    for position, size in zip(positions, sizes, strict=True):
        symbol = _symbol(position)
        if np.isnan(size):
            unsized += [symbol] if symbol else []
        elif not symbol:
            notes.say(f"{position.place} has a figure but no symbol or name, so it was taken for a total and left out.")
        else:
            if _is_cash(position):
                as_cash += [symbol] if _TICKER.fullmatch(symbol) and symbol != CASH else []
                symbol = CASH
            totals[symbol] = totals.get(symbol, 0.0) + size
    check_series(len(totals))
    total = sum(totals.values())
    if not 0 < total < np.inf:
        raise InputError("The holdings do not add up to more than zero. Give each one a value or a weight.")
    weights = pd.Series(totals, dtype=float)
    if as_cash:
        notes.say(f"Counted as cash: {listing(as_cash)}.")
    if unsized:
        notes.say(f"Left out for having no value: {listing(unsized)}.")
    if short := list(weights.index[weights < 0]):
        notes.say(f"Negative, so read as short or borrowed: {listing(short)}.")
    if len(currencies := {position.get("currency") for position in positions} - {""}) > 1 and is_money:
        notes.say(
            f"The holdings are in {listing(sorted(currencies))}. Their values were added as they stand, unconverted."
        )
    if not is_money and abs(total - 1) > 1e-6:
        notes.say(f"The weights add up to {total * 100:.6g}%, not 100%. They were kept as typed.")
    return Holdings(weights / total if is_money else weights, float(total) if is_money else None, notes.sentences())


def _sizes(positions: list[_Position], notes: Notes) -> tuple[Array, bool]:
    """Each position's value, or its weight as a fraction, and whether these are values."""
    figures = ("value", "amount", "weight", "plain", "quantity", "price")
    mark = decimal_mark(pa.array([position.get(role) for position in positions for role in figures], pa.string()))
    present = {role for role in figures if any(not is_missing(position.get(role)) for position in positions)}

    def parse(role: str) -> Numbers:
        numbers = parse_numbers(
            pa.array([position.get(role) for position in positions], pa.string()), mark, amounts=True
        )
        for position, unreadable in zip(positions, numbers.unreadable, strict=True):
            if unreadable and position.label:
                cell = quoted(position.get(role))
                raise InputError(
                    f"{position.place}, {position.label}: {cell} is not a number. Correct it or delete the row."
                )
        if numbers.doubt:
            notes.say(numbers.doubt)
        return numbers

    given = next((role for role in figures[:4] if role in present), None)
    if given is None:
        notes.say("Values were worked out as quantity times price.")
        return parse("quantity").values * parse("price").values, True
    numbers = parse(given)
    total = np.nansum(numbers.values)
    if not numbers.percent.any():
        if numbers.money or given in ("value", "amount") or (given == "plain" and total > 200):
            return numbers.values, True
        if total > 1000:
            notes.say("The weights are far above 100, so they were read as amounts of money.")
            return numbers.values, True
        if total <= 2:
            return numbers.values, False
    return numbers.values / 100, False


def _symbol(position: _Position) -> str:
    label = " ".join(position.label.rstrip("*").split())
    is_symbol = bool(position.get("symbol")) and " " not in label
    return label.upper() if is_symbol else label


def _is_total(position: _Position) -> bool:
    label = position.label
    if _TOTAL.fullmatch(fold(label)):
        return not (label == "SUM" and position.get("quantity"))  # once a listed company
    has_no_quantity = "quantity" in position.cells and is_missing(position.get("quantity"))
    return has_no_quantity and " " in label and "total" in fold(label).split()


def _is_cash(position: _Position) -> bool:
    label = position.label
    if label == CASH and re.search(r"(?i)\b(inc|etf|financial)\b", position.get("name")):
        raise InputError(f"{position.place}: the symbol CASH is kept for cash. Rename this holding.")
    # US money-market funds have five letters ending in XX; Fidelity marks its sweep with two stars.
    if re.fullmatch(r"[A-Z]{3}XX|.+\*\*", label.upper()) or _CASH_LABEL.fullmatch(fold(label)):
        return True
    return bool(_MONEY_FUND.search(fold(f"{label} {position.get('name')} {position.get('type')}")))
