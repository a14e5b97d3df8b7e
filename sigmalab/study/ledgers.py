"""A list of transactions as a study's holdings, and as its account's history."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

import data
from data import CASH, Holdings, InputError, Ledger, Notice, Position
from data.holdings.model import add_up
from data.symbols import plain_symbol
from data.transactions.model import DUST, OPENING, STARTS_LATE
from data.wording import listed

from . import valuing
from .account import ENTRIES, Account
from .desk import Desk, Upload
from .model import CURRENCIES
from .prices import Prices
from .valuing import Followed


def meanings_in(uploads: Sequence[Upload]) -> dict[str, str]:
    """What the user has said of the transactions' words."""
    return {word: kind for one in uploads for word, kind in one.options.get("meanings", {}).items()}


def read(uploads: Sequence[Upload]) -> Ledger:
    meanings = meanings_in(uploads)
    day_first = next((one.options["day_first"] for one in uploads if "day_first" in one.options), None)
    return data.read_transactions(*(one.content for one in uploads), meanings=meanings, day_first=day_first)


def valued(ledger: Ledger, positions: Holdings | None, prices: Prices, usual: str) -> tuple[Holdings, Account]:
    """With `positions`, those are the holdings, and what the ledger lacks of them was held from its start."""
    stated = ledger.currency or (positions.currency if positions else "") or usual
    currency = stated if stated in CURRENCIES else usual
    entries, securities = valuing.converted(ledger.entries, stated, currency), dict(ledger.securities)
    for one in positions.positions if positions else ():
        key = _key_of(one, securities) or one.symbol
        securities |= {key: one} if one.symbol != CASH else {}
    tickers = {key: one.ticker for key, one in securities.items() if one.ticker}
    listings = valuing.listings(prices, tickers, currency)
    followed = _followed(entries, listings)
    if positions:
        entries, notes = _completed(entries, followed, positions, securities, listings)
        followed = _followed(entries, listings)
        said = [*positions.notes, *notes, *(note for note in ledger.notes if STARTS_LATE not in note)]
        found = add_up(positions.positions, said, positions.currency)
    else:
        found = _holdings(ledger, entries, followed, stated, currency)
    names = {key: one.name if one.name and one.symbol == one.isin else one.symbol for key, one in securities.items()}
    return found, Account(
        entries[list(ENTRIES)],
        valuing.by_day(entries, followed),
        currency,
        tickers,
        tuple(names[key] for key, one in followed.items() if one.listed.empty),
        () if positions else tuple(names[key] for key in ledger.incomplete),
        ledger.unknown,
        ledger.guessed_day_first,
    )


def _followed(entries: pd.DataFrame, listings: Mapping[str, valuing.Listing]) -> dict[str, Followed]:
    moving = entries[(entries["security"] != "") & (entries["shares"] != 0)]
    return {
        str(key): valuing.followed(own, listings.get(str(key))) for key, own in moving.groupby("security", sort=False)
    }


def _key_of(position: Position, securities: Mapping[str, Position]) -> str:
    def names(one: Position) -> set[str]:
        return {plain_symbol(name) for name in (one.isin, one.symbol, one.ticker) if name}

    return next((key for key, one in securities.items() if names(one) & names(position)), "")


def _holdings(
    ledger: Ledger, entries: pd.DataFrame, followed: Mapping[str, Followed], stated: str, currency: str
) -> Holdings:
    rate = valuing.converted(ledger.entries[-1:].assign(cash=1.0), stated, currency)["cash"].iloc[0]
    known = {(one.account, one.symbol): one for one in ledger.positions}
    positions = [replace(one, value=(one.value or 0.0) * rate) for one in ledger.positions if one.symbol == CASH]
    taxes, at_trades, unvalued = {one.account: one.tax for one in ledger.positions}, [], []
    for key, one in followed.items():
        for account, shares in one.shares.groupby(entries["account"]).sum().round(9).items():
            described = ledger.securities[key]
            position = known.get((str(account), described.symbol)) or replace(
                described, account=account, tax=taxes.get(str(account), "")
            )
            if shares > DUST and one.prices.empty:
                unvalued.append(position.symbol)
            elif shares > DUST:
                at_trades += [position.symbol] * one.listed.empty
                cost = position.cost and position.cost * rate
                positions.append(replace(position, shares=shares, value=shares * one.prices.iloc[-1], cost=cost))
    notes = [
        *ledger.notes,
        *[Notice(f"Valued at their last trade, for lack of prices that fit the trades: {listed(at_trades)}.")]
        * bool(at_trades),
        *[Notice(f"Left out, for having no prices and no trades: {listed(unvalued)}.")] * bool(unvalued),
    ]
    if sum(one.value or 0.0 for one in positions) <= 0:
        raise InputError("These transactions leave nothing held. Add the earlier ones, or a file of positions.")
    return add_up(positions, notes, currency)


def _completed(
    entries: pd.DataFrame,
    followed: Mapping[str, Followed],
    positions: Holdings,
    securities: Mapping[str, Position],
    listings: Mapping[str, valuing.Listing],
) -> tuple[pd.DataFrame, list[str]]:
    first, added, surplus = entries["day"].min(), [], []
    opening = {
        "day": first,
        "kind": OPENING,
        "security": "",
        "shares": 0.0,
        "cash": 0.0,
        "size": 0.0,
        "ratio": math.nan,
    }
    for key, described in securities.items():
        own = [one for one in positions.positions if one.symbol == described.symbol]
        held = sum(one.shares or 0.0 for one in own)
        lacking = held - (followed[key].shares.sum() if key in followed else 0.0)
        if lacking > 1e-3:
            is_listed = key in listings and (key not in followed or len(followed[key].listed))
            splits = (
                listings[key].splits
                if is_listed
                else entries[entries["security"] == key].groupby("day")["ratio"].first()
            )
            size = 0.0 if is_listed or key in followed else sum(one.value or 0.0 for one in own)
            added.append(
                opening | {"security": key, "shares": lacking / splits[splits.index > first].prod(), "size": size}
            )
        surplus += [described.symbol] * bool(lacking < -1e-3 and all(one.shares for one in own))
    cash = sum(one.value or 0.0 for one in positions.positions if one.symbol == CASH) - entries["cash"].sum()
    added += [opening | {"cash": cash}] * bool(cash > 1)
    notes = ["What the positions have beyond the transactions is taken as held from the first of them."] * bool(added)
    if surplus:
        notes.append(
            Notice(f"The transactions leave more {listed(surplus)} than the positions have, so some are missing.")
        )
    return (pd.concat([pd.DataFrame(added), entries], ignore_index=True) if added else entries), notes


def with_account(desk: Desk, account: Account | None) -> Desk:
    if account is desk.study.account:
        return desk
    return desk.having(replace(desk.study, account=account)).using(desk.loaded, keep_mixes=True)


def brought_up_to_date(desk: Desk, prices: Prices) -> Desk:
    """As if nothing was traded since the last entry. If fewer prices can be had than before, it stays as it is."""
    account, currency = desk.study.account, desk.study.currency
    if account is None:
        return desk
    entries = valuing.converted(account.entries, account.currency, currency)
    followed = _followed(entries, valuing.listings(prices, account.tickers, currency))
    if sum(one.listed.empty for one in followed.values()) > len(account.at_trades):
        return desk
    at_trades = account.at_trades if any(one.listed.empty for one in followed.values()) else ()
    days = valuing.by_day(entries, followed)
    return with_account(desk, replace(account, entries=entries, days=days, currency=currency, at_trades=at_trades))
