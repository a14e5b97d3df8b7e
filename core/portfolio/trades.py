"""Trades that could be placed: of real holdings, account by account, never selling more than is owned."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields

import pandas as pd

from ..checks import Named, Unanswerable, as_named, check_number

SMALLEST_TRADE = 0.5  # anything less would print as 0
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Lot:
    """A holding in one account. `key` is what the mixes call it, which may be a stand-in shared with others."""

    key: str
    symbol: str
    value: float
    name: str = ""
    account: str = ""
    shares: float | None = None
    cost: float | None = None
    sheltered: bool = False

    @property
    def gain_share(self) -> float:
        """How much of each unit sold is gain. NaN without a cost."""
        return math.nan if self.cost is None or self.value <= 0 else 1 - self.cost / self.value


@dataclass(frozen=True)
class Trade:
    key: str
    symbol: str
    name: str
    account: str
    sheltered: bool
    now: float
    trade: float  # negative for a sale
    shares: float  # about how many change hands; NaN without a price
    gain: float  # what a sale outside a shelter realises; NaN otherwise, or without a cost


def trade_list(lots: Sequence[Lot], targets: Named, prices: Mapping[str, float] | None = None) -> pd.DataFrame:
    """A row per `Trade`, and `after`, that bring `lots` to the `targets`: weights by key that total 1.

    Sales come from sheltered accounts first, and then from the lots with the least gain. Each account buys with
    what it sold, since money cannot move freely between accounts. Only a negative target sells short.
    `prices`, by symbol, give the shares of what is not held yet.
    """
    changes = _changes(lots, as_named(targets, "targets"))
    known = {lot.symbol: lot.value / lot.shares for lot in lots if lot.shares and lot.value}
    price_of = {**(prices or {}), **known}
    sales = [sale for key, change in changes.items() if change < 0 for sale in _sales(lots, key, -change)]
    purchases = _purchases(lots, {key: change for key, change in changes.items() if change > 0}, sales)

    def row(lot: Lot, amount: float) -> Trade:
        price = price_of.get(lot.symbol, math.nan)
        shares = abs(amount) / price if price > 0 else math.nan
        gain = -amount * lot.gain_share if amount < 0 and not lot.sheltered else math.nan
        return Trade(lot.key, lot.symbol, lot.name, lot.account, lot.sheltered, lot.value, amount, shares, gain)

    rows = [asdict(row(lot, amount)) for lot, amount in [*sales, *purchases] if abs(amount) > _ROUNDING]
    table = pd.DataFrame(rows, columns=[column.name for column in fields(Trade)])
    table["after"] = table["now"] + table["trade"]
    order = {account: place for place, account in enumerate(dict.fromkeys(lot.account for lot in lots))}
    table = table.assign(place=table["account"].map(order), size=-table["trade"].abs(), buys=table["trade"] > 0)
    return table.sort_values(["place", "buys", "size"]).drop(columns=["place", "buys", "size"]).reset_index(drop=True)


def _changes(lots: Sequence[Lot], targets: pd.Series) -> dict[str, float]:
    """Money to move for each key. They sum to zero, even with the specks left out."""
    if abs(targets.sum() - 1) > 1e-6:
        raise ValueError(f"targets must total 1, not {targets.sum():g}.")
    held: dict[str, float] = defaultdict(float)
    for lot in lots:
        check_number(lot.value, f"The value of {lot.symbol}")
        held[lot.key] += lot.value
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


def _sales(lots: Sequence[Lot], key: str, amount: float) -> list[tuple[Lot, float]]:
    def tax_order(lot: Lot) -> tuple[bool, float, float]:
        # An unknown cost may hide any gain, so such a lot goes last.
        gain = 0.0 if lot.sheltered else 1.0 if math.isnan(lot.gain_share) else lot.gain_share
        return not lot.sheltered, gain, -lot.value

    sales = []
    for lot in sorted((lot for lot in lots if lot.key == key and lot.value > 0), key=tax_order):
        sold = min(amount, lot.value)
        sales.append((lot, -sold))
        amount -= sold
    if amount >= SMALLEST_TRADE:  # the target is below zero: a short sale, or a loan
        account = min(lots, key=lambda lot: (lot.sheltered, -lot.value))
        shorts = [lot for lot in lots if lot.key == key and lot.value < 0]
        sales.append((shorts[0] if shorts else _new_lot(lots, key, account), -amount))
    return sales


def _purchases(
    lots: Sequence[Lot], wanted: dict[str, float], sales: list[tuple[Lot, float]]
) -> list[tuple[Lot, float]]:
    """Adds to what an account already holds where it can, and then pairs the largest needs with the most cash."""
    cash: dict[str, float] = defaultdict(float)
    for lot, amount in sales:
        cash[lot.account] -= amount
    purchases = []

    def buy(lot: Lot) -> None:
        amount = min(wanted[lot.key], cash[lot.account])
        wanted[lot.key] -= amount
        cash[lot.account] -= amount
        purchases.append((lot, amount))

    for lot in sorted(lots, key=lambda lot: (lot.value >= 0, -lot.value)):  # shorts are covered first
        if lot.key in wanted and (lot.value < 0 or lot.symbol == _bought_as(lots, lot.key).symbol):
            buy(lot)
    accounts = {lot.account: lot for lot in lots}
    while wanted and min(max(wanted.values()), max(cash.values())) > _ROUNDING:
        key, account = max(wanted, key=wanted.__getitem__), max(cash, key=cash.__getitem__)
        buy(_new_lot(lots, key, accounts[account]))
    return purchases


def _bought_as(lots: Sequence[Lot], key: str) -> Lot:
    """The holding of that very symbol, else the largest that it stands in for, else a new one."""
    same = [lot for lot in lots if lot.key == key]
    return max(same, key=lambda lot: (lot.symbol == key, lot.value), default=Lot(key, key, 0.0))


def _new_lot(lots: Sequence[Lot], key: str, beside: Lot) -> Lot:
    model = _bought_as(lots, key)
    return Lot(key, model.symbol, 0.0, model.name, beside.account, sheltered=beside.sheltered)
