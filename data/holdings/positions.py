"""From lines of figures to positions, with what the user should know about them."""

from collections import defaultdict
from dataclasses import replace
from math import isfinite, isnan, nan

from ..notes import Notes
from ..symbols import CASH, TICKER, plain_symbol
from ..wording import listed
from .accounts import generic_labels
from .currencies import DOLLAR, major
from .figures import Line
from .model import Position, Tax
from .stand_ins import common_fund
from .statement import Row
from .tickers import isin_of, listing_currency, symbol_and_name, ticker_of

_ROUNDED_WEIGHTS = 0.005
_MUCH_FOREIGN_CASH = 0.1


def positions_of(lines: list[Line], currency: str, notes: Notes, *, adds_up: bool) -> list[Position]:
    has_values = any(not isnan(line.value) for line in lines)
    lines = [replace(line, weight=nan) for line in lines] if has_values else lines
    if any(not isnan(line.weight) for line in lines):
        lines = [line if not isnan(line.weight) else replace(line, shares=nan) for line in lines]
    unsized = [line.row for line in lines if isnan(line.size) and not abs(line.shares) > 0]
    if names := [row.label for row in unsized if row.label and not _heads_section(row)]:
        (notes.say if adds_up else notes.warn)(f"Left out for having no value: {listed(names)}.")
    lines = _net_of_sales([line for line in lines if not isnan(line.size) or abs(line.shares) > 0])
    accounts = generic_labels(line.row.account for line in lines)
    positions = [_position(line, *accounts[line.row.account]) for line in lines]
    _report(lines, positions, currency, notes)
    return positions


def _heads_section(row: Row) -> bool:
    """One word, alone on its row of a wide table."""
    return len(row.layout.columns) > 3 and sum(bool(row.cells[role]) for role in row.layout.columns) == 1


def _position(line: Line, account: str, tax: Tax) -> Position:
    symbol, name = symbol_and_name(line.row, line.kind)
    quote = "" if line.quote == DOLLAR else line.quote
    value, weight = _known(line.value), _known(line.weight)
    if line.kind == "cash":
        return Position(
            CASH, "Cash", value, account=account, tax=tax, kind="cash", currency=major(quote), weight=weight
        )
    ticker = ticker_of(line.row, line.kind, quote)
    fund = common_fund(ticker)
    return Position(
        symbol,
        name=name if name and name not in (ticker, ticker.partition(".")[0]) else fund.name if fund else "",
        value=value,
        shares=_known(line.shares),
        cost=_known(line.cost),
        account=account,
        tax=tax,
        kind=line.kind or ("fund" if fund else ""),
        ticker=ticker,
        currency=major(quote or listing_currency(ticker)),
        weight=weight,
        isin=isin_of(line.row),
    )


def _net_of_sales(lines: list[Line]) -> list[Line]:
    """A sale takes away shares at their average cost, not at its own price. What was all sold is not held."""
    lots = defaultdict(list)
    for line in lines:
        lots[_key(line)].append(line)
    kept = []
    for line in lines:
        same = lots[_key(line)]
        bought = [lot for lot in same if lot.shares > 0] if line.shares < 0 else []
        if bought:
            line = replace(line, cost=line.shares * sum(lot.cost for lot in bought) / sum(lot.shares for lot in bought))
        kept.append(line)
    closed = {
        key
        for key, same in lots.items()
        if abs(sum(lot.shares for lot in same)) < 1e-9 and not abs(sum(lot.size for lot in same)) > 1e-6
    }
    return [line for line in kept if _key(line) not in closed]


def _key(line: Line) -> tuple[str, str]:
    return line.row.account, plain_symbol(symbol_and_name(line.row, line.kind)[0])


def _report(lines: list[Line], positions: list[Position], currency: str, notes: Notes) -> None:
    sizes: dict[str, float] = defaultdict(float)
    for one in positions:
        sizes[one.symbol] += one.value or one.weight or 0.0
    total = sum(sizes.values())
    labels = [line.row.label.strip("*").upper() for line in lines if line.kind == "cash"]
    if as_cash := [label for label in labels if TICKER.fullmatch(label) and label != CASH]:
        notes.say(f"Counted as cash: {listed(as_cash)}.")
    if short := [symbol for symbol, size in sizes.items() if size < 0]:
        notes.say(f"Negative, so read as short or borrowed: {listed(short)}.")
    if options := [one.symbol for one in positions if one.kind == "option"]:
        notes.warn(f"The risk of options is not modelled, and can be many times their value: {listed(options)}.")
    foreign = [one for one in positions if one.kind == "cash" and currency and one.currency not in ("", currency)]
    if foreign:
        is_much = sum(abs(one.value or 0.0) for one in foreign) > _MUCH_FOREIGN_CASH * total
        currencies = listed(one.currency for one in foreign)
        sentence = f"Cash in {currencies} is counted without the risk of its exchange rate."
        (notes.warn if is_much else notes.say)(sentence)
    if any(one.weight is not None for one in positions) and abs(total - 1) > 1e-6:
        sentence = f"The weights add up to {total * 100:.6g}%, not 100%. They were kept as typed."
        (notes.warn if abs(total - 1) > _ROUNDED_WEIGHTS else notes.say)(sentence)


def _known(figure: float) -> float | None:
    return float(figure) if isfinite(figure) else None
