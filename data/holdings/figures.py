"""From a statement's text to figures: each row's value or weight, its shares and its cost."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from math import isnan, nan

import numpy as np
import pyarrow as pa

from core.checks import Array

from ..cells.numerals import Numbers, decimal_mark, parse_numbers
from ..cells.vocabulary import fold
from ..errors import InputError
from ..notes import Notes, quoted
from ..wording import listed
from .contents import figure_of
from .labels import kind_of
from .model import Kind
from .statement import Row, Statement

_ROLES = ("value", "weight", "plain", "quantity", "price", "cost", "unit cost", "multiplier", "rate")
_SHARES_PER_OPTION = 100
_SMALLEST_FACE = 1_000
_LARGEST_PLAIN_WEIGHTS = 200
_LARGEST_WEIGHTS = 1_000


@dataclass(frozen=True, eq=False)
class Line:
    """A row in figures. NaN stands for what it does not give."""

    row: Row
    kind: Kind
    value: float = nan
    weight: float = nan  # as a fraction; beside a value it is only a check
    shares: float = nan
    price: float = nan  # for one of `shares`, so that of a whole option contract
    cost: float = nan
    unit_cost: float = nan
    rate: float = nan
    is_worked_out: bool = False  # the value is shares times price
    quote: str = ""  # the currency of the price
    currency: str = ""  # of the value

    @property
    def size(self) -> float:
        return self.weight if isnan(self.value) else self.value


class Parser:
    """Reads all of a statement's numbers with one decimal mark, unless a column proves another."""

    def __init__(self, statement: Statement) -> None:
        cells = [row.cells[role] for row in statement.rows for role in _ROLES if role in row.cells]
        self._mark = decimal_mark(pa.array(map(figure_of, cells), pa.string()))
        self._likely = "," if statement.separator == ";" else "."

    def __call__(self, cells: list[str], *, are_weights: bool = False) -> Numbers:
        if not any(cells):
            return _blanks(len(cells))
        texts = pa.array(map(figure_of, cells), pa.string())
        return parse_numbers(texts, self._mark, likely=None if are_weights else self._likely)


@lru_cache(maxsize=64)
def _blanks(count: int) -> Numbers:
    """Most roles have no column, and a file of many clients is read in many small parts."""
    return parse_numbers(pa.array([""] * count, pa.string()), None)


def lines_of(rows: list[Row], parse: Parser, notes: Notes) -> list[Line]:
    numbers = {role: parse([row.get(role) for row in rows], are_weights=role == "weight") for role in _ROLES}
    given = next((role for role in _ROLES[:3] if any(row.get(role) for row in rows)), "quantity")
    for role in (given, "price") if given == "quantity" else (given,):
        _check(rows, role, numbers[role], notes)
    figures = {role: found.values for role, found in numbers.items()}
    figures["weight"] = _fractions(numbers["weight"])
    if given != "quantity":
        is_money = _is_money(given, numbers[given], notes)
        figures["value"] = numbers[given].values if is_money else np.full(len(rows), nan)
        if not is_money:
            figures["weight"] = _fractions(numbers[given])
        elif given == "weight":
            figures["weight"] = np.full(len(rows), nan)
    table = zip(*(figures[role].tolist() for role in _ROLES), strict=True)
    lines = [_line(row, dict(zip(_ROLES, cells, strict=True))) for row, cells in zip(rows, table, strict=True)]
    if np.isfinite(figures["value"]).any() or _prices_come_first(lines):
        lines = _worked_out(lines, notes)
    return _with_costs_placed(_scaled_by_evidence(lines, notes))


def _check(rows: list[Row], role: str, numbers: Numbers, notes: Notes) -> None:
    unsigned = numbers.percent.any() & ~numbers.percent & (np.abs(numbers.values) > 0) & (role != "price")
    for row, is_unreadable, lacks_sign in zip(rows, numbers.unreadable, unsigned, strict=True):
        if lacks_sign:
            raise InputError(f"{row.place} has no % sign, but other rows do. Write them all the same way.")
        if is_unreadable and row.label:
            cell = quoted(row.get(role))
            raise InputError(f"{row.place}, {row.label}: {cell} is not a number. Correct it or delete the row.")
    if numbers.doubt:
        notes.say(numbers.doubt)


def _is_money(role: str, numbers: Numbers, notes: Notes) -> bool:
    total = np.nansum(numbers.values)
    if numbers.percent.any():
        return False
    if numbers.money or role == "value":
        return True
    if role == "plain" and total > _LARGEST_PLAIN_WEIGHTS:
        notes.say("The figures were read as money. If they are numbers of shares, head their column Shares.")
        return True
    if total > _LARGEST_WEIGHTS:
        notes.say("The weights are far above 100, so they were read as amounts of money.")
    return bool(total > _LARGEST_WEIGHTS)


def _fractions(numbers: Numbers) -> Array:
    are_percent = numbers.percent.any() or np.nansum(numbers.values) > 2
    return numbers.values / 100 if are_percent else numbers.values


def _line(row: Row, figures: dict[str, float]) -> Line:
    kind, shares = kind_of(row, figures["price"]), figures["quantity"]
    each = figures["multiplier"]
    if not each > 0:
        is_per_hundred = kind == "bond" and abs(shares) >= _SMALLEST_FACE and 20 < figures["price"] < 200
        each = _SHARES_PER_OPTION if kind == "option" else 0.01 if is_per_hundred else 1
    is_short = _is_short(row) or shares < 0

    def signed(figure: float) -> float:
        return -abs(figure) if is_short else figure

    return Line(
        row,
        kind,
        value=signed(figures["value"] * row.layout.scale),
        weight=signed(figures["weight"]),
        shares=signed(shares),
        price=figures["price"] * each,
        cost=signed(figures["cost"] * row.layout.scale),
        unit_cost=abs(figures["unit cost"]) * each,
        rate=figures["rate"],
    )


def _is_short(row: Row) -> bool:
    """Some brokers give a short position a positive value, and say short elsewhere in the row."""
    sides = [row.get("side"), row.get("class"), row.get("name") if row.get("symbol") else ""]
    is_sale = not row.get("value") and bool(re.fullmatch("sell|sold|short", fold(row.get("trade"))))
    return is_sale or sides[0] in ("S", "s") or any(fold(side) in ("short", "sell") for side in sides)


def _prices_come_first(lines: list[Line]) -> bool:
    """Whether shares times price is to be preferred to the weights: they are absent, targets, or agree."""
    weighed = [line for line in lines if not isnan(line.weight)]
    if not weighed:
        return True
    values = np.array([line.shares * line.price for line in weighed])
    if np.isnan(values).any():
        return False
    weights = np.array([line.weight for line in weighed])
    is_target = "target" in fold(weighed[0].row.layout.heading("weight"))
    return is_target or bool(np.allclose(values / values.sum(), weights / weights.sum(), atol=0.001))


def _worked_out(lines: list[Line], notes: Notes) -> list[Line]:
    prices = {line.row.label: line.price for line in lines if line.row.label and not isnan(line.price)}

    def with_value(line: Line) -> Line:
        price = prices.get(line.row.label, 1 if line.kind == "cash" else nan) if isnan(line.price) else line.price
        value = line.shares * price
        return replace(line, value=value, is_worked_out=True) if isnan(line.value) and not isnan(value) else line

    lines = list(map(with_value, lines))
    worked = [line for line in lines if line.is_worked_out and line.kind != "cash"]
    if worked:
        notes.say("Values were worked out as quantity times price.")
    if any(line.kind == "option" and not line.row.get("multiplier") for line in worked):
        notes.say(f"Each option was taken to cover {_SHARES_PER_OPTION} shares.")
    if bonds := [line.row.label for line in worked if line.kind == "bond"]:
        notes.warn(f"Bonds are quoted in more than one way. Check the values worked out for {listed(bonds)}.")
    return lines


def _scaled_by_evidence(lines: list[Line], notes: Notes) -> list[Line]:
    """Values in thousands that no heading owns up to."""
    ratios = np.array([line.shares * line.price / line.value for line in lines if line.value and line.kind != "cash"])
    ratios = ratios[np.isfinite(ratios)]
    if len(ratios) < 2 or not np.allclose(ratios, 1000, rtol=0.02):
        return lines
    notes.warn("Every value is a thousandth of quantity times price, so the values were multiplied by 1,000.")
    return [replace(line, value=line.value * 1000, cost=line.cost * 1000) for line in lines]


def _with_costs_placed(lines: list[Line]) -> list[Line]:
    """A column headed Cost may be for one share: it is then nearer the price than the value."""
    telling = [line for line in lines if line.shares > 4 and line.cost > 0 and line.value > 0]
    nearer_price = [line.cost / line.value < line.shares**-0.5 for line in telling]
    if not telling or np.mean(nearer_price) < 0.8 or any(line.row.get("unit cost") for line in telling):
        return lines
    return [replace(line, cost=nan, unit_cost=abs(line.cost)) for line in lines]


def total_value(lines: list[Line], *, cash: bool = True) -> float:
    """Of the lines that have a value."""
    return sum(line.value for line in lines if not isnan(line.value) and (cash or line.kind != "cash"))
