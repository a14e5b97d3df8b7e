"""A file of positions and a list of transactions of one account, each supplying what the other lacks."""

import math
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from data import CASH, Holdings, Ledger, Notice, Position
from data.symbols import plain_symbol
from data.transactions.model import OPENING
from data.wording import listed

from .valuing import Followed, Listing

_OPENING = {"kind": OPENING, "security": "", "shares": 0.0, "cash": 0.0, "size": 0.0, "ratio": math.nan}
_ROUNDING = 1e-3  # of a share
_PRICES_APART, _NOTABLE_CASH = 0.1, 0.02  # of a holding that has only a value, and of the account


def with_securities(securities: Mapping[str, Position], positions: Holdings) -> dict[str, Position]:
    held = (one for one in positions.positions if one.symbol != CASH)
    return {**securities, **{_key_of(one, securities) or one.symbol: one for one in held}}


def _key_of(position: Position, securities: Mapping[str, Position]) -> str:
    def names(one: Position) -> set[str]:
        return {plain_symbol(name) for name in (one.isin, one.symbol, one.ticker) if name}

    return next((key for key, one in securities.items() if names(one) & names(position)), "")


def with_costs(positions: Holdings, ledger: Ledger) -> list[Position]:
    """The ledger's cost serves for a position that has none, and the same shares."""
    if ledger.currency not in ("", positions.currency) and positions.currency:
        return list(positions.positions)
    costs = {
        (_key_of(one, ledger.securities), round(one.shares, 3)): one.cost for one in ledger.positions if one.shares
    }
    return [
        replace(one, cost=costs.get((_key_of(one, ledger.securities), round(one.shares, 3))))
        if one.cost is None and one.shares
        else one
        for one in positions.positions
    ]


def completed(
    entries: pd.DataFrame,
    followed: Mapping[str, Followed],
    positions: Holdings,
    securities: Mapping[str, Position],
    listings: Mapping[str, Listing],
) -> tuple[pd.DataFrame, list[str]]:
    """The entries, opening with what the positions have beyond them; and notes."""
    first, added, surplus = entries["day"].min(), [], []
    for key, described in securities.items():
        own = [one for one in positions.positions if one.symbol == described.symbol]
        lacking, size = _lacking(own, followed.get(key), listings.get(key), first)
        if lacking > _ROUNDING:
            added.append(_OPENING | {"day": first, "security": key, "shares": lacking, "size": size})
        elif lacking < -_ROUNDING:
            surplus.append(described.symbol)
    cash = sum(one.value or 0.0 for one in positions.positions if one.symbol == CASH) - entries["cash"].sum()
    if cash > 1:
        added.append(_OPENING | {"day": first, "cash": cash})
    elif -cash > _NOTABLE_CASH * (positions.value or math.inf):
        surplus.append("cash")
    notes = ["What the positions have beyond the transactions is taken as held from the first of them."] * bool(added)
    if surplus:
        notes.append(
            Notice(
                f"The transactions leave more {listed(surplus)} than the positions have. Some rows are missing, so the "
                "account's own history may be far off."
            )
        )
    return (pd.concat([pd.DataFrame(added), entries], ignore_index=True) if added else entries), notes


def _lacking(
    own: list[Position], followed: Followed | None, listing: Listing | None, first: pd.Timestamp
) -> tuple[float, float]:
    """In the shares of the first day; and their value, where nothing else gives a price."""
    value, known = sum(one.value or 0.0 for one in own), followed.shares.sum() if followed else 0.0
    if followed:
        prices, splits = followed.prices, followed.splits
    elif listing:
        prices, splits = listing.closes, listing.real_splits(listing.splits[:0])
    else:
        return (sum(one.shares or 0.0 for one in own) or float(value > 0)), value
    if all(one.shares for one in own):
        lacking = sum(one.shares or 0.0 for one in own) - known
    else:
        lacking = value / prices.iloc[-1] - known if len(prices) else 0.0
        lacking *= abs(lacking) > _PRICES_APART * known
    size = value * lacking / (lacking + known) if prices.empty and lacking > 0 else 0.0
    return lacking / splits[splits.index > first].prod(), size
