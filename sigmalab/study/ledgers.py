"""A list of transactions as a study's holdings, and as its account's history."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

import data
from data import CASH, Holdings, InputError, Ledger, Notice
from data.holdings.model import add_up
from data.transactions.model import DUST, STARTS_LATE
from data.transactions.securities import shown_names
from data.wording import listed

from . import completing, valuing
from .account import ENTRIES, Account
from .desk import Desk, Upload
from .model import CURRENCIES, Study
from .prices import Prices
from .revaluing import with_positions
from .valuing import Followed

_AT_TRADES = "Valued at their last trade, for lack of prices that fit the trades"
_MOST_GEARED = 10


def meanings_in(uploads: Sequence[Upload]) -> dict[str, str]:
    """What the user has said of the transactions' words."""
    return {word: kind for one in uploads for word, kind in one.options.get("meanings", {}).items()}


def read(uploads: Sequence[Upload], splits: Mapping[str, pd.Series] | None = None) -> Ledger:
    day_first = next((one.options["day_first"] for one in uploads if "day_first" in one.options), None)
    contents = (one.content for one in uploads)
    return data.read_transactions(*contents, meanings=meanings_in(uploads), day_first=day_first, splits=splits)


def valued(
    uploads: Sequence[Upload], positions: Holdings | None, prices: Prices, usual: str
) -> tuple[Holdings, Account]:
    """With `positions`, those are the holdings, and what the ledger lacks of them was held from its start."""
    ledger = read(uploads)
    stated = ledger.currency or (positions.currency if positions else "") or usual
    currency = stated if stated in CURRENCIES else usual
    securities = completing.with_securities(ledger.securities, positions) if positions else ledger.securities
    tickers = {key: one.ticker for key, one in securities.items() if one.ticker}
    listings = valuing.listings(prices, tickers, currency)
    entries = valuing.converted(ledger.entries, stated, currency)
    followed = valuing.all_followed(entries, listings)
    if splits := _listed_splits(followed, entries["day"].min()):
        # What a later sale leaves, and what that cost, depend on them.
        ledger = read(uploads, splits)
        entries = valuing.converted(ledger.entries, stated, currency)
        followed = valuing.all_followed(entries, listings)
    if positions:
        entries, notes = completing.completed(entries, followed, positions, securities, listings)
        followed = valuing.all_followed(entries, listings)
        said = [*positions.notes, *notes, *(note for note in ledger.notes if STARTS_LATE not in note)]
        found = add_up(completing.with_costs(positions, ledger), said, positions.currency)
    else:
        found = _holdings(ledger, entries, followed, stated, currency)
    names = shown_names(securities)
    return found, Account(
        entries[list(ENTRIES)],
        valuing.by_day(entries, followed),
        currency,
        tickers,
        {key: one.symbol for key, one in securities.items()},
        {key: names[key] for key, one in followed.items() if one.listed.empty},
        () if positions else tuple(names[key] for key in ledger.incomplete),
        ledger.unknown,
        ledger.guessed_day_first,
    )


def _listed_splits(followed: Mapping[str, Followed], since: pd.Timestamp) -> dict[str, pd.Series]:
    splits = {key: one.splits[one.splits.index > since] for key, one in followed.items() if len(one.listed)}
    return {key: ratios for key, ratios in splits.items() if len(ratios)}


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
            is_held = shares > DUST or (shares < -DUST and (position.shares or 0.0) < 0)
            if is_held and one.prices.empty:
                unvalued.append(position.symbol)
            elif is_held:
                at_trades += [position.symbol] * one.listed.empty
                cost = position.cost and position.cost * rate
                positions.append(replace(position, shares=shares, value=shares * one.prices.iloc[-1], cost=cost))
    notes = [
        *ledger.notes,
        *[Notice(f"{_AT_TRADES}: {listed(at_trades)}.")] * bool(at_trades),
        *[Notice(f"Left out, for having no prices and no trades: {listed(unvalued)}.")] * bool(unvalued),
    ]
    values = [one.value or 0.0 for one in positions]
    if _MOST_GEARED * sum(values) <= max(map(abs, values), default=0.0):
        left = "almost as much owed as held, or more" if max(values, default=0.0) > 1 else "nothing held"
        raise InputError(f"These transactions leave {left}. Add the earlier ones, or a file of positions.")
    return add_up(positions, notes, currency)


def with_account(desk: Desk, account: Account | None) -> Desk:
    if account is desk.study.account:
        return desk
    return desk.having(replace(desk.study, account=account)).using(desk.loaded, keep_mixes=True)


def brought_up_to_date(desk: Desk, prices: Prices) -> Desk:
    """As if nothing was traded since the last entry. If fewer prices can be had than before, it stays as it is."""
    study, account = desk.study, desk.study.account
    if account is None:
        return desk
    corrected = {one.symbol: one.ticker for one in study.holdings if one.ticker}
    tickers = {**account.tickers, **{key: corrected[one] for key, one in account.symbols.items() if one in corrected}}
    entries = valuing.converted(account.entries, account.currency, study.currency)
    followed = valuing.all_followed(entries, valuing.listings(prices, tickers, study.currency))
    unlisted = {key for key, one in followed.items() if one.listed.empty}
    if not unlisted <= account.at_trades.keys():
        return desk
    for key in account.at_trades.keys() - unlisted:
        before = valuing.followed(account.entries[account.entries["security"] == key], None)
        study = _at_its_prices(study, account.symbols[key], before, followed[key])
    if study.statement and not unlisted:
        notes, warnings = (
            tuple(one for one in said if not one.startswith(_AT_TRADES))
            for said in (study.statement.notes, study.statement.warnings)
        )
        study = replace(study, statement=replace(study.statement, notes=notes, warnings=warnings))
    at_trades = {key: name for key, name in account.at_trades.items() if key in unlisted}
    days = valuing.by_day(entries, followed)
    account = replace(
        account, entries=entries, days=days, currency=study.currency, tickers=tickers, at_trades=at_trades
    )
    return with_account(desk.having(study), account)


def _at_its_prices(study: Study, symbol: str, before: Followed, now: Followed) -> Study:
    """A holding that was valued at its last trade, now that it has prices."""
    statement = study.statement
    if (
        not (statement and any(note.startswith(_AT_TRADES) for note in statement.notes))
        or abs(before.shares.sum()) < DUST
    ):
        return study
    split, price = now.shares.sum() / before.shares.sum(), now.prices.iloc[-1]
    positions = [
        replace(one, shares=one.shares * split, value=one.shares * split * price)
        if one.symbol == symbol and one.shares
        else one
        for one in statement.positions
    ]
    return with_positions(study, positions, {})
