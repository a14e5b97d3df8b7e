"""Read a broker's list of transactions, or several."""

from collections.abc import Mapping
from dataclasses import replace
from math import isnan

import numpy as np
import pandas as pd

from ..cells import Grid, Source, load, read_grids
from ..cells.decoding import is_statement
from ..errors import InputError
from ..holdings.accounts import generic_labels
from ..holdings.model import Position, Tax
from ..holdings.vocabulary import meaning
from ..notes import Notes, quoted
from ..notices import Notice
from ..symbols import CASH
from ..wording import listed
from . import merging
from .cash import funded, in_one_currency
from .columns import SAMPLE, Table, tables_in
from .corporate import with_legs_together, with_splits
from .costs import costs_of
from .holding import followed
from .model import BUY, CURRENCY, DEPOSIT, DUST, IGNORE, INCOME, MEANINGS, OPTION, SELL, UNKNOWN, WITHDRAWAL, Ledger
from .movements import moved
from .ofx import ofx_grid
from .rows import rows_of
from .securities import identified, shown_names
from .words import Texts


@np.errstate(all="ignore")
def read_transactions(
    source: Source,
    *more: Source,
    meanings: Mapping[str, str] | None = None,
    day_first: bool | None = None,
    splits: Mapping[str, pd.Series] | None = None,
) -> Ledger:
    """From a path, an open file or its bytes. Further exports merge with it, and may overlap.

    `meanings` settles the words in `Ledger.unknown`, each as one of `MEANINGS`. `day_first` settles
    dates that could be read either way. `splits` are those known from elsewhere: each security's ratios by date.
    """
    for word, kind in (meanings or {}).items():
        if kind not in MEANINGS:
            raise InputError(f"The meaning of {word!r} must be one of {listed(MEANINGS, len(MEANINGS))}, not {kind!r}.")
    notes = Notes()
    files = [_of_file(load(one), meanings or {}, day_first, notes) for one in (source, *more)]
    rows, securities = identified(merging.of_files(files, notes))
    unknown = _report(rows, notes)
    rows, currency = in_one_currency(rows, notes)
    labels = generic_labels(rows["account"].unique())
    rows = funded(rows.assign(account=rows["account"].map({raw: label for raw, (label, _) in labels.items()})), notes)
    rows.loc[rows["kind"] == UNKNOWN, "kind"] = np.where(rows["security"] == "", DEPOSIT, INCOME)[
        rows["kind"] == UNKNOWN
    ]
    names = shown_names(securities)
    rows = with_splits(with_legs_together(rows[rows["kind"] != IGNORE]), splits or {})
    entries, incomplete = followed(rows, names, notes)
    positions, said = _positions(entries, securities, dict(labels.values())), notes.sentences()
    warnings = tuple(one for one in said if isinstance(one, Notice))
    guessed = "day first" in notes.guesses if notes.guesses else None
    return Ledger(entries, positions, securities, currency, said, warnings, unknown, incomplete, guessed)


def _grids(content: bytes, notes: Notes) -> list[Grid]:
    return [ofx_grid(content)] if is_statement(content) else [grid for _, grid in read_grids(content, notes)]


def _is_of_transactions(table: Table) -> bool:
    """A list of lots has dates and purchases too, but it says what they are worth now."""
    surest = {role for role, rank in map(meaning, table.headings) if rank == 0}
    is_valued, is_priced = "value" in surest, "price" in surest
    has_figures = len(table.body) and table.roles.keys() & {"amount", "quantity", "debit"}
    return bool(has_figures and not is_priced and (not is_valued or _has_both_sides(table)))


def _has_both_sides(table: Table) -> bool:
    kinds = set(Texts(table.cells("action")[:SAMPLE]).kinds())
    return BUY in kinds and bool(kinds & {SELL, INCOME}) and len(table.cells("date").unique()) > 1


def _of_file(content: bytes, meanings: Mapping[str, str], day_first: bool | None, notes: Notes) -> pd.DataFrame:
    tables = (table for grid in _grids(content, notes) for table in tables_in(grid) if _is_of_transactions(table))
    found = [(table, moved(rows, meanings)) for table in tables if len(rows := rows_of(table, notes, day_first))]
    if not any(
        (rows["kind"] != UNKNOWN).any() or (rows["quantity"].notna() & (rows["word"] != "")).any() for _, rows in found
    ):
        raise InputError(
            "No transactions were found. The file needs a row of headings, and a row for each transaction with its "
            "date, what it was, and its quantity or amount."
        )
    return merging.of_one_file([rows for _, rows in found], notes)


@np.errstate(all="ignore")
def rows_of_transactions(grid: Grid) -> list[int]:
    """Among its first rows: tables with trades, or with the words of an account and the names of securities."""
    found: list[int] = []
    for table in filter(_is_of_transactions, tables_in(grid.take(slice(SAMPLE)))):
        if not table.roles.keys() & {"text", "symbol", "isin", "name"}:
            continue
        try:
            rows = moved(rows_of(table, Notes()), {})
        except InputError:  # a fault in a row, under the headings of transactions
            found += table.body.numbers.tolist() * ({"action", "quantity"} <= table.roles.keys())
            continue
        is_worded = rows["said"] != UNKNOWN
        is_trade = rows["kind"].isin((BUY, SELL)) & (rows["shares"] != 0)
        is_paid = (rows["amount"] * rows["quantity"] < 0) | ((rows["quantity"] < 0) & rows["symbol"].duplicated())
        is_named = (rows[["symbol", "isin"]] != "").any(axis=None)
        is_of_an_account = is_named and "action" in table.roles and is_worded.mean() > 0.8
        if (is_trade & (is_worded | is_paid)).any() or is_of_an_account or _has_both_sides(table):
            found += table.body.numbers.tolist()
    return found


def has_transactions(content: bytes) -> bool:
    return any(map(rows_of_transactions, _grids(content, Notes())))


def _report(rows: pd.DataFrame, notes: Notes) -> dict[str, int]:
    """Says what was set apart, and returns the words that are not understood."""
    if count := (rows["kind"] == OPTION).sum():
        notes.warn(
            f"Rows of options and other contracts: {count:,}. Their cash counts, but they are not among the "
            f"holdings, and their risk is missing."
        )
    is_trade = rows["kind"].isin((BUY, SELL))
    is_bare = is_trade & (rows["shares"] == 0) & (rows["cash"] != 0)
    is_blank = rows["kind"].isin((BUY, SELL, DEPOSIT, WITHDRAWAL)) & rows["amount"].isna() & (rows["size"] == 0)
    is_blank &= rows["kind"] == rows["said"]
    if is_bare.any() and is_blank.any():  # a trade may have its shares on one row and its money on another
        events = pd.MultiIndex.from_frame(rows[["day", "account", "security"]])
        is_bare, is_blank = is_bare & ~events.isin(events[is_blank]), is_blank & ~events.isin(events[is_bare])
    if is_blank.any():
        first = rows["row"][is_blank].iloc[0]
        notes.warn(f"Trades or payments with no amount: {is_blank.sum():,}, from row {first}. Their cash is missing.")
    if is_bare.any():
        if is_bare.sum() == is_trade.sum():
            raise InputError(
                "These are transactions, but no number of shares was found, or no security. Head those columns "
                "Quantity and Symbol."
            )
        first = rows["row"][is_bare].iloc[0]
        notes.warn(f"Trades with no number of shares: {is_bare.sum():,}, from row {first}. Only their cash counts.")
    if count := ((rows["kind"] == CURRENCY) & rows["said"].isin((BUY, SELL))).sum():
        notes.say(f"Trades of a currency, or of nothing that is named, were left out: {count:,}.")
    # Shares that came or went for nothing might be a split or a transfer, though their number is plain.
    is_doubted = (rows["kind"] == UNKNOWN) | (
        (rows["said"] == UNKNOWN) & (rows["kind"] == "received") & (rows["word"] != "")
    )
    doubted = rows[is_doubted & ~rows["is_settled"]]
    if len(doubted):
        words = (_rows_with(str(word), own) for word, own in doubted["row"].groupby(doubted["quotable"], sort=False))
        notes.warn(
            f"Not understood: {listed(words, 12)}. The cash counts as the file has it, and shares only where its "
            "signs make that plain. Say what each means."
        )
    return {str(word): int(count) for word, count in doubted["word"].value_counts().items()}


def _rows_with(word: str, numbers: pd.Series) -> str:
    if word:
        return f"{len(numbers):,} row{'s' * (len(numbers) > 1)} with {quoted(word)}"
    return f"row {numbers.min()}" + f" and {len(numbers) - 1:,} more" * (len(numbers) > 1)


def _positions(
    entries: pd.DataFrame, securities: Mapping[str, Position], taxes: Mapping[str, Tax]
) -> tuple[Position, ...]:
    shares = entries[entries["security"] != ""].groupby(["account", "security"], sort=False)["shares"].sum()
    costs, positions = costs_of(entries), []
    for (account, security), count in shares[shares.abs() > DUST].round(9).to_dict().items():
        cost = None if count < 0 or isnan(costs[account, security]) else float(costs[account, security])
        positions.append(replace(securities[security], shares=count, cost=cost, account=account, tax=taxes[account]))
    balances = entries.groupby("account", sort=False)["cash"].sum().round(2)
    for account, cash in balances[balances != 0].to_dict().items():
        positions.append(Position(CASH, "Cash", cash, account=account, tax=taxes[account], kind="cash"))
    return tuple(positions)
