"""Trades that could be placed: of real holdings, account by account, never selling more than is owned."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, fields

import pandas as pd

from ..checks import Named, Unanswerable, as_named, check_number

SMALLEST_TRADE = 0.5  # anything less would print as 0
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Lot:
    """A holding in one account."""

    symbol: str
    value: float
    account: str = ""
    shares: float | None = None
    cost: float | None = None
    sheltered: bool = False

    @property
    def taxed_share(self) -> float:
        """How much of each unit sold is a taxable gain. NaN without a cost."""
        if self.sheltered:
            return 0.0
        return math.nan if self.cost is None or self.value <= 0 else 1 - self.cost / self.value


@dataclass(frozen=True)
class Trade:
    symbol: str
    account: str
    sheltered: bool
    now: float
    trade: float  # negative for a sale
    shares: float  # about how many change hands; NaN without a price
    gain: float  # what a sale outside a shelter realises; NaN otherwise, or without a cost


def trade_list(
    lots: Sequence[Lot], targets: Named, prices: Mapping[str, float] | None = None, to_shelter: Collection[str] = ()
) -> pd.DataFrame:
    """A row per `Trade`, and `after`, that bring `lots` to the `targets`: weights by symbol that total 1.

    No holding is both bought and sold. Each account buys with what it sold, since money cannot move freely between
    accounts, and sheltered ones buy what is in `to_shelter` first. Only a negative target sells short.
    `prices`, by symbol, give the shares of what is not held yet.
    """
    changes = _changes(lots, as_named(targets, "targets"))
    known = {lot.symbol: lot.value / lot.shares for lot in lots if lot.shares and lot.value}
    price_of = {**(prices or {}), **known}
    sales = sales_for(lots, targets)
    purchases = _purchases(lots, {one: change for one, change in changes.items() if change > 0}, sales, to_shelter)

    def row(lot: Lot, amount: float) -> Trade:
        price = price_of.get(lot.symbol, math.nan)
        shares = abs(amount) / price if price > 0 else math.nan
        gain = -amount * lot.taxed_share if amount < 0 and not lot.sheltered else math.nan
        return Trade(lot.symbol, lot.account, lot.sheltered, lot.value, amount, shares, gain)

    rows = [asdict(row(lot, amount)) for lot, amount in [*sales, *purchases] if abs(amount) > _ROUNDING]
    table = pd.DataFrame(rows, columns=[column.name for column in fields(Trade)])
    table["after"] = table["now"] + table["trade"]
    order = {account: place for place, account in enumerate(dict.fromkeys(lot.account for lot in lots))}
    table = table.assign(place=table["account"].map(order), size=-table["trade"].abs(), buys=table["trade"] > 0)
    return table.sort_values(["place", "buys", "size"]).drop(columns=["place", "buys", "size"]).reset_index(drop=True)


def _changes(lots: Sequence[Lot], targets: pd.Series) -> dict[str, float]:
    """Money to move for each symbol. They sum to zero, even with the specks left out."""
    if abs(targets.sum() - 1) > 1e-6:
        raise ValueError(f"targets must total 1, not {targets.sum():g}.")
    held: dict[str, float] = defaultdict(float)
    for lot in lots:
        check_number(lot.value, f"The value of {lot.symbol}")
        held[lot.symbol] += lot.value
    total = sum(held.values())
    if total <= 0:
        raise Unanswerable("The holdings are worth nothing in all, so there is nothing to trade.")
    changes = (targets * total).sub(pd.Series(held), fill_value=0.0)
    changes = changes[changes.abs() >= SMALLEST_TRADE]
    buying = changes > 0
    if buying.all() or not buying.any():
        return {}
    changes[buying] *= -changes[~buying].sum() / changes[buying].sum()
    return dict(changes.items())


def sales_for(lots: Sequence[Lot], targets: Named) -> list[tuple[Lot, float]]:
    """Each lot that is sold, with its negative amount. Those that realise the least gain go first."""
    changes = _changes(lots, as_named(targets, "targets"))
    return [sale for symbol, change in changes.items() if change < 0 for sale in _sales(lots, symbol, -change)]


def _sales(lots: Sequence[Lot], symbol: str, amount: float) -> list[tuple[Lot, float]]:
    def tax_order(lot: Lot) -> tuple[float, bool, float]:
        # An unknown cost may hide any gain, so such a lot goes last.
        return math.inf if math.isnan(lot.taxed_share) else lot.taxed_share, not lot.sheltered, -lot.value

    sales = []
    for lot in sorted((lot for lot in lots if lot.symbol == symbol and lot.value > 0), key=tax_order):
        sold = min(amount, lot.value)
        sales += [(lot, -sold)] if sold > _ROUNDING else []
        amount -= sold
    if amount >= SMALLEST_TRADE:  # the target is below zero: a short sale, or a loan
        shorts = [lot for lot in lots if lot.symbol == symbol and lot.value < 0]
        account = shorts[0] if shorts else min(lots, key=lambda lot: (lot.sheltered, -lot.value))
        sold_there = sum(sold for lot, sold in sales if lot.account == account.account)
        sales = [sale for sale in sales if sale[0].account != account.account]
        sales.append((_lot_in(lots, symbol, account), sold_there - amount))
    return sales


def _purchases(
    lots: Sequence[Lot], wanted: dict[str, float], sales: list[tuple[Lot, float]], to_shelter: Collection[str]
) -> list[tuple[Lot, float]]:
    cash: dict[str, float] = defaultdict(float)
    for lot, amount in sales:
        cash[lot.account] -= amount
    accounts = {lot.account: lot for lot in lots}
    held = {(lot.account, lot.symbol): lot.value for lot in lots}

    def priority(pair: tuple[str, str]) -> tuple[bool, bool, bool, float]:
        """Cover a short, shelter what should be, add to what is there, and else make the largest trade."""
        account, symbol = pair
        is_sheltering = accounts[account].sheltered and symbol in to_shelter
        return held.get(pair, 0.0) < 0, is_sheltering, pair in held, min(cash[account], wanted[symbol])

    purchases = []
    while pairs := [(at, one) for at in cash for one in wanted if min(cash[at], wanted[one]) > _ROUNDING]:
        account, symbol = max(pairs, key=priority)
        amount = min(cash[account], wanted[symbol])
        cash[account] -= amount
        wanted[symbol] -= amount
        purchases.append((_lot_in(lots, symbol, accounts[account]), amount))
    return purchases


def _lot_in(lots: Sequence[Lot], symbol: str, beside: Lot) -> Lot:
    """The holding in that lot's account, which may be a new one."""
    same = (lot for lot in lots if (lot.symbol, lot.account) == (symbol, beside.account))
    return next(same, Lot(symbol, 0.0, beside.account, sheltered=beside.sheltered))


def without_sales(held: pd.Series, targets: pd.Series, new_money: float) -> pd.Series:
    """The amounts after `new_money` has gone to the holdings that lie furthest below their share, as a ratio."""
    held, targets = held.align(targets.clip(lower=0), fill_value=0.0)
    # Raise the level until what it takes to fill every holding up to level × target is the new money.
    order = (held / targets.where(targets > 0)).dropna().sort_values().index
    level = ((new_money + held[order].cumsum()) / targets[order].cumsum()).min()
    return held.clip(lower=level * targets)
