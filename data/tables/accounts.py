"""Find an account's balance beside its deposits and withdrawals, and take those out: the time-weighted return."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from core.checks import Array

from ..cells.grid import Grid
from ..cells.numerals import parse_numbers
from ..cells.vocabulary import fold
from ..errors import InputError
from ..notes import Notes, quoted
from ..wording import listed
from .headings import BEST_FIRST, FLOW_ROLES, FLOWS_LEFT_IN, PRICE_ROLES, Column

_BALANCE = re.compile(
    r"balance|valu|valeur|valor|wert|waarde|varde|saldo|solde|worth|liquidation|equity$|^total$"
    r"|portfolio|account|depot|残高|評価額|市值|总资产"
)
_CLOSING = re.compile(r"\b(end|ending|closing|final|total)\b")
_WORKINGS = re.compile(
    r"\b(begin\w*|start\w*|open\w*|previous|prior|gains?|loss(es)?|profit|p ?[&/n] ?l|change|income"
    r"|interest|fees?|tax(es)?|cost|earnings|returns?|cash)\b"
)
_INWARD = re.compile(r"deposit|contribut|(?<!out)flows?\b|transfer(?!s? out)|rollover|top.?up|added|\bin ?[/&] ?out")
_OUTWARD = re.compile(r"withdraw|outflow|\bout\b")
_MOST_DISTINCT = 0.7  # of the rows
_LARGE_FLOW = 0.1  # of the balance
_LONG_PERIOD = np.timedelta64(10, "D")
_MOST = 0.5  # of the balance; counted from the start, such a withdrawal would multiply the period's return
_CLEARLY_BETTER = 0.25  # of the squared moves that the usual reading leaves


@dataclass(frozen=True)
class Account:
    balance: Column
    flows: list[Column]
    workings: list[Column]  # what a statement works out from those, such as the gain


class Reading(NamedTuple):
    """One way in which a column of flows may be meant."""

    description: str
    paid_in: Callable[[Array], Array]  # from the column, to what came in at the start of each period


AT_START = Reading(
    "Each counts from the start of the period that ends on its row; a withdrawal of over half, from its end.",
    lambda flows: flows,
)
RUNNING_TOTAL = Reading("They were read as a running total, which fits the values.", partial(np.diff, prepend=0))
UNRELATED = Reading("", np.zeros_like)
_OTHER_READINGS = (
    RUNNING_TOTAL,
    Reading("Their signs were turned round, as only that fits the values.", np.negative),
    Reading("Each was counted in the next row's value, as only that fits.", partial(np.roll, shift=1)),
)


def with_worded_flows(columns: list[Column], sample: Grid) -> list[Column]:
    """Beside a balance, a heading such as Employer contributions names flows, if its cells agree."""
    if not any(_BALANCE.search(fold(column.label)) for column in columns):
        return columns
    return [replace(column, role=column.role or _worded_flow(column, sample)) for column in columns]


def _worded_flow(column: Column, sample: Grid) -> str | None:
    inward, outward = (words.search(fold(column.label)) for words in (_INWARD, _OUTWARD))
    if not (inward or outward) or column.percent:
        return None
    numbers = parse_numbers(sample.column(column.position), None)
    amounts = np.unique(numbers.values[np.abs(numbers.values) > 0])
    # A series such as Bank deposits has a new value on every row.
    if numbers.percent.any() or len(amounts) > _MOST_DISTINCT * len(sample):
        return None
    return "flow" if inward and outward else "inflow" if inward else "outflow"


def find_accounts(columns: list[Column]) -> list[Account]:
    """One for each owner whose headings name flows and leave no doubt about the balance."""
    accounts = []
    for owner in dict.fromkeys(column.owner for column in columns if column.role in FLOW_ROLES):
        group = [column for column in columns if column.owner == owner]
        flows = [column for column in group if column.role in FLOW_ROLES]
        if balance := _balance_among(group):
            rest = (column for column in group if column not in (balance, *flows))
            workings = [column for column in rest if _is_working(column)]
            accounts.append(Account(balance, flows, workings))
    return accounts


def _is_working(column: Column) -> bool:
    is_return = column.role in BEST_FIRST and column.role not in PRICE_ROLES
    return is_return or bool(_WORKINGS.search(fold(column.label)))


def _balance_among(group: list[Column]) -> Column | None:
    levels = [column for column in group if column.role in (None, "value", *PRICE_ROLES)]
    levels = [column for column in levels if column.label and not _is_working(column)]
    named = [column for column in levels if _BALANCE.search(fold(column.label))]
    closing = [column for column in named if _CLOSING.search(fold(column.label))]
    return next((found[0] for found in (named, closing, levels) if len(found) == 1), None)


def without_flows(
    account: Account, balances: Array, body: Grid, times: Array, mark: str | None, notes: Notes
) -> Array | None:
    """Unit prices in place of the balances, or None if the flows are not in them.

    `times` orders the rows. Of several rows at one time the flows add up, and the last balance counts.
    """
    paid_in = sum(_paid_in(column, body, mark) for column in account.flows)
    rows = pd.DataFrame({"time": times, "balance": balances, "flow": paid_in})
    rows = rows.iloc[::-1] if times[0] > times[-1] else rows
    rows = rows[~rows.duplicated() | rows["balance"].isna()].sort_values("time", kind="stable")
    valued = rows.dropna(subset="balance").drop_duplicates("time", keep="last")
    if len(valued) < 2 or (valued["balance"] < 0).any():
        notes.warn(FLOWS_LEFT_IN)
        return None
    # A flow on a date with no balance belongs to the next balance.
    periods = np.searchsorted(valued["time"].to_numpy(), rows["time"].to_numpy())
    flows = np.bincount(periods, rows["flow"].to_numpy())[: len(valued)]
    values = valued["balance"].to_numpy()
    is_price = account.balance.role in PRICE_ROLES  # a fund's flows do not move its price
    reading = _best_reading(values, flows, UNRELATED if is_price else AT_START)
    if reading is UNRELATED:
        if not is_price:
            names = listed(column.title for column in account.flows)
            notes.warn(f"{account.balance.title} does not move with {names}, so nothing was taken out.")
        return None
    prices = np.full(len(balances), np.nan)
    prices[valued.index] = _unit_prices(values, flows, reading)
    if (impossible := prices < 0).any():
        row = next(row for row in valued.index if impossible[row])
        raise InputError(
            f"{body.place(row)}: the balance cannot follow from the one before and the money paid "
            "in or out. Correct the row."
        )
    if flows[1:].any():
        _report(account, reading, notes)
    if reading is AT_START and times.dtype.kind == "M":
        _check_timing(valued["time"].to_numpy(), values, flows, notes)
    return prices


def _paid_in(column: Column, body: Grid, mark: str | None) -> Array:
    """Money into the account is positive. A blank means that none moved."""
    numbers = parse_numbers(body.column(column.position), mark, likely="," if body.separator == ";" else ".")
    if numbers.unreadable.any():
        row = int(numbers.unreadable.argmax())
        cell = quoted(body.row(row)[column.position])
        raise InputError(
            f"{body.place(row)}, column {quoted(column.label)}: {cell} is not a number. "
            "Correct it, or the money will count as a gain or a loss."
        )
    amounts: Array = np.nan_to_num(numbers.values)
    # Statements write withdrawals with a minus or without.
    return -amounts if column.role == "outflow" and amounts.sum() > 0 else amounts


def _report(account: Account, reading: Reading, notes: Notes) -> None:
    tell = notes.say if reading in (AT_START, RUNNING_TOTAL) else notes.warn
    tell(
        f"The money under {listed(column.title for column in account.flows)} was taken out of "
        f"{account.balance.title}, so the returns are time-weighted. {reading.description}"
    )


def _check_timing(times: Array, balances: Array, flows: Array, notes: Notes) -> None:
    least = np.where(np.diff(times) > _LONG_PERIOD, _LARGE_FLOW, _MOST)
    if (unsure := (np.abs(flows[1:]) > least * balances[:-1]) & (balances[:-1] > 0)).any():
        ends = listed(np.datetime_as_string(times[1:][unsure], "D"), most=4)
        notes.warn(
            f"More than {least[unsure].min():.0%} of the account was paid in or out in the period to {ends}. "
            "The return depends on when it moved, so it is approximate."
        )


def without_workings(columns: list[Column], accounts: list[Account], notes: Notes) -> list[Column]:
    workings = [column for account in accounts for column in account.workings]
    if workings:
        notes.say(f"Left out as part of the account's statement: {listed(c.title for c in workings)}.")
    flows = [column for account in accounts for column in account.flows]
    return [column for column in columns if column not in workings and column not in flows]


def as_pointed(
    columns: list[Column], chosen: tuple[int, ...], accounts: list[Account], notes: Notes
) -> tuple[list[Column], list[Account]]:
    """The columns that the user chose. If that is one, any flows beside it are its own."""
    by_position = {column.position: column for column in columns}
    pointed = [by_position.get(position, Column(position, "", None)) for position in chosen]
    flows = [column for column in columns if column.role in FLOW_ROLES and column not in pointed]
    accounts = [account for account in accounts if account.balance in pointed]
    if flows and not accounts:
        if len(pointed) == 1 and len({column.owner for column in flows}) == 1:
            return pointed, [Account(pointed[0], flows, [])]
        notes.warn(FLOWS_LEFT_IN)
    return pointed, accounts


def _best_reading(balances: Array, flows: Array, usual: Reading) -> Reading:
    """The usual reading, unless it leaves jumps that another plainly explains."""
    misfits = {
        reading: _misfit(_growth(balances, flows, reading)) for reading in (UNRELATED, AT_START, *_OTHER_READINGS)
    }
    best = min(misfits, key=misfits.__getitem__)
    return best if misfits[best] < _CLEARLY_BETTER * misfits[usual] else usual


def _growth(balances: Array, flows: Array, reading: Reading) -> Array:
    """1 + each period's return, with the flows taken out."""
    before, after, paid_in = balances[:-1], balances[1:], reading.paid_in(flows)[1:]
    emptied = (paid_in < 0) & ((-paid_in > _MOST * before) | (after == 0))
    growth: Array = np.where(emptied, (after - paid_in) / before, after / (before + paid_in))
    return growth


def _misfit(growth: Array) -> float:
    growth = growth[~np.isnan(growth)]  # an empty account
    return float(np.square(np.log(growth)).sum()) if (growth > 0).all() else np.inf


def _unit_prices(balances: Array, flows: Array, reading: Reading) -> Array:
    """What one unit of the account was worth, from 100. NaN while the account is empty."""
    growth = _growth(balances, flows, reading)
    is_opening = (balances[:-1] == 0) & ((growth == 1) | np.isinf(growth))  # nothing was earned yet
    is_invested = ~np.isnan(growth) & ~is_opening
    prices = 100 * np.cumprod([1, *np.where(is_invested, growth, 1)])
    is_priced = np.append(False, is_invested)
    is_priced[is_invested.argmax()] = True
    return np.where(is_priced, prices, np.nan)
