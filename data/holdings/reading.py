"""Read a broker's positions, or a plain list of weights or values. Nothing about the accounts is kept."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa

from ..cells.decoding import Source
from ..cells.files import read_grids
from ..cells.numerals import Numbers, decimal_mark, is_missing, is_number, money_sign, parse_numbers
from ..cells.vocabulary import fold
from ..errors import InputError, check_series
from ..notes import Notes, quoted
from ..periods import Array
from ..symbols import CASH
from ..wording import listed
from .double_counts import latest, subtotals, without_lots
from .locating import TICKER, Position, find_positions
from .model import Holdings, add_up
from .model import Position as Held

_CASH_LABEL = re.compile(
    r"\W*((usd|eur|gbp|chf|cad|aud|core|free|total) )?(cash|bargeld|liquiditat|liquidites|especes|efectivo|liquidita)"
    r"( ?(&|and) .*| (balance|sweep|reserves?|equivalents?|position|usd|eur|gbp))?\W*|pending activity"
)
_MONEY_FUND = re.compile(r"money (market|mkt|fund)|geldmarkt|(cash|bank|deposit) sweep|cash reserves")


def read_holdings(source: Source) -> Holdings:
    """Read positions from a path, an open file or its bytes. Accounts are merged and money-market funds become cash."""
    notes = Notes()
    sheets = [(find_positions(grid, notes), grid.separator) for _, grid in read_grids(source, notes)]
    found = [(positions, separator) for positions, separator in sheets if positions]
    if not found:
        raise InputError(
            "No holdings were found. The file needs a column headed Symbol and one headed Value or Weight, "
            "with each holding on its own row. Numbers of shares need a column headed Price beside them."
        )
    headed = [(positions, separator) for positions, separator in found if "plain" not in positions[0].cells] or found
    if len(headed) > 1:  # a sheet's name is often an account's, so it is not repeated
        notes.say(f"{len(headed)} sheets list holdings. Only the first was read.")
    positions, separator = headed[0]
    with np.errstate(all="ignore"):
        return _weigh(latest(without_lots(positions, notes), notes), separator, notes)


def _weigh(positions: list[Position], separator: str, notes: Notes) -> Holdings:
    for position in positions:
        if position.overflows:
            raise InputError(
                f"{position.place} has more cells than there are headings. "
                "Put quotation marks around numbers that contain a comma."
            )
    sizes, is_money = _sizes(positions, separator, notes)
    sizes = np.where(list(map(_is_short, positions)), -np.abs(sizes), sizes)
    sums = subtotals(positions, sizes, list(map(_is_cash, positions)), notes)
    totals: dict[str, float] = {}
    as_cash, unsized = [], []
    for position, size, is_subtotal in zip(positions, sizes, sums, strict=True):
        symbol = _symbol(position)
        if is_subtotal:
            notes.say(f"{position.place} is the sum of the rows next to it, so it was left out.")
        elif np.isnan(size):
            unsized += [symbol] if symbol else []
        elif not symbol:
            notes.say(f"{position.place} has a figure but no symbol or name, so it was taken for a total and left out.")
        else:
            if _is_cash(position):
                as_cash += [symbol] if TICKER.fullmatch(symbol) and symbol != CASH else []
                symbol = CASH
            totals[symbol] = totals.get(symbol, 0.0) + size
    check_series(len(totals))
    total = sum(totals.values())
    if not 0 < total < np.inf:
        raise InputError("The holdings do not add up to more than zero. Give each one a value or a weight.")
    weights = pd.Series(totals, dtype=float)
    if as_cash:
        notes.say(f"Counted as cash: {listed(as_cash)}.")
    if unsized:
        notes.say(f"Left out for having no value: {listed(unsized)}.")
    if short := list(weights.index[weights < 0]):
        notes.say(f"Negative, so read as short or borrowed: {listed(short)}.")
    if is_money:
        _report_currencies(positions, notes)
    if not is_money and abs(total - 1) > 1e-6:
        notes.say(f"The weights add up to {total * 100:.6g}%, not 100%. They were kept as typed.")
    held = [
        Held(symbol, value=float(size) if is_money else None, weight=None if is_money else float(size), ticker=symbol)
        for symbol, size in totals.items()
    ]
    return add_up(held, notes.sentences(), "")


def _sizes(positions: list[Position], separator: str, notes: Notes) -> tuple[Array, bool]:
    """Each position's value, or its weight as a fraction, and whether these are values."""
    figures = ("value", "amount", "weight", "plain", "quantity", "price")
    mark = decimal_mark(pa.array([position.get(role) for position in positions for role in figures], pa.string()))
    present = {role for role in figures if any(not is_missing(position.get(role)) for position in positions)}

    def parse(role: str) -> Numbers:
        cells = pa.array([position.get(role) for position in positions], pa.string())
        numbers = parse_numbers(cells, mark, likely=None if role == "weight" else "," if separator == ";" else ".")
        unsigned = numbers.percent.any() & ~numbers.percent & (np.abs(numbers.values) > 0)
        for position, unreadable, lacks_sign in zip(positions, numbers.unreadable, unsigned, strict=True):
            if lacks_sign:
                raise InputError(f"{position.place} has no % sign, but other rows do. Write them all the same way.")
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
    if given == "amount" and "price" in present and "quantity" not in present:
        notes.say("The amounts were read as money. If they are numbers of shares, head that column Quantity.")
    numbers = parse(given)
    total = np.nansum(numbers.values)
    if not numbers.percent.any():
        if numbers.money or given in ("value", "amount"):
            return numbers.values, True
        if given == "plain" and total > 200:
            notes.say("The figures were read as money. If they are numbers of shares, give values instead.")
            return numbers.values, True
        if total > 1000:
            notes.say("The weights are far above 100, so they were read as amounts of money.")
            return numbers.values, True
        if total <= 2:
            return numbers.values, False
    return numbers.values / 100, False


def _is_short(position: Position) -> bool:
    """Some brokers give a short position a positive value, and say short elsewhere in the row."""
    side = position.get("side") or (position.get("name") if position.get("symbol") else "")
    quantity = position.get("quantity")
    return fold(side) in ("short", "s", "sell") or (is_number(quantity) and quantity[0] in "-−(")


def _report_currencies(positions: list[Position], notes: Notes) -> None:
    cells = (one.get("value") or one.get("amount") or one.get("plain") or one.get("price") for one in positions)
    signs = set(map(money_sign, cells)) - {""}
    currencies = signs if len(signs) > 1 else {position.get("currency") for position in positions} - {""}
    if len(currencies) > 1:
        notes.say(
            f"The holdings are in {listed(sorted(currencies))}. Their values were added as they stand, unconverted."
        )


def _symbol(position: Position) -> str:
    label = " ".join(position.label.strip("*").split())
    is_symbol = bool(position.get("symbol")) and " " not in label
    return label.upper() if is_symbol else label


def _is_cash(position: Position) -> bool:
    label = position.label
    if label == CASH and re.search(r"(?i)\b(inc|etf|financial)\b", position.get("name")):
        raise InputError(f"{position.place}: the symbol CASH is kept for cash. Rename this holding.")
    # US money-market funds have five letters ending in XX; Fidelity marks its sweep with two stars.
    if re.fullmatch(r"[A-Z]{3}XX|\w+\*\*", label.upper()) or _CASH_LABEL.fullmatch(fold(label)):
        return True
    return bool(_MONEY_FUND.search(fold(f"{label} {position.get('name')} {position.get('type')}")))
