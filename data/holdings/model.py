"""What is held: each position in each account, and the weights that they add up to."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from math import inf
from typing import Literal

import pandas as pd

from ..errors import InputError, LimitError
from ..notices import Notice
from ..symbols import CASH, plain_symbol

MAX_HOLDINGS = 5_000

Tax = Literal["taxable", "sheltered", ""]
Kind = Literal["stock", "fund", "bond", "option", "cash", ""]


@dataclass(frozen=True)
class Position:
    """One holding in one account. What the file does not say is None or empty."""

    symbol: str = ""  # its key in the weights
    name: str = ""
    value: float | None = None  # in the currency of the Holdings
    shares: float | None = None
    cost: float | None = None  # the whole basis, in the same currency as the value
    account: str = ""  # such as "Roth IRA" or "Brokerage 2"; never a number or a person's name
    tax: Tax = ""
    kind: Kind = ""
    ticker: str = ""  # what to ask Yahoo for; empty when nothing can be fetched
    currency: str = ""  # of its quote
    weight: float | None = None  # only when the file gives weights and no values
    isin: str = ""
    day: date | None = None  # on which its shares and value were true, if its file says


@dataclass(frozen=True, eq=False)
class Holdings:
    weights: pd.Series  # by symbol; cash is CASH. Empty while shares wait for their prices
    value: float | None  # None when the file gives only weights, or only shares
    notes: tuple[str, ...] = ()
    positions: tuple[Position, ...] = ()
    warnings: tuple[str, ...] = ()  # the notes that deserve attention
    currency: str = ""  # empty if the file does not say

    @property
    def day(self) -> date | None:
        """That of its positions, if they all have the same."""
        days = {one.day for one in self.positions}
        return days.pop() if len(days) == 1 else None

    @property
    def shares(self) -> pd.Series:
        """By symbol, over all accounts, for the holdings whose every position gives them."""
        unknown = {one.symbol for one in self.positions if one.shares is None} | {CASH}
        return _sums((one.symbol, one.shares) for one in self.positions if one.symbol not in unknown)

    @property
    def unpriced(self) -> tuple[Position, ...]:
        """The positions that have shares and no value. They are not in the weights until `valued`."""
        return tuple(one for one in self.positions if one.shares and one.value is None and one.weight is None)


def add_up(positions: Iterable[Position], notes: Sequence[str], currency: str) -> Holdings:
    """Holdings whose weights and value follow from the positions. A note that is a Notice is a warning."""
    merged = _merged(_one_spelling(list(positions)))
    if (count := len({one.symbol for one in merged})) > MAX_HOLDINGS:
        raise LimitError(f"There are {count:,} holdings, and the limit is {MAX_HOLDINGS:,}. Keep the largest.")
    values = _sums((one.symbol, one.value) for one in merged)
    weights = _sums((one.symbol, one.weight) for one in merged)
    said = tuple(dict.fromkeys(notes))
    warnings = tuple(note for note in said if isinstance(note, Notice))
    holdings = Holdings(weights, None, said, tuple(merged), warnings, currency)
    if holdings.unpriced and weights.empty and set(values.index) <= {CASH}:
        return holdings  # cash alone would pass for the whole portfolio
    total = float(sum(values if len(values) else weights))
    if not 0 < total < inf:
        raise InputError("The holdings do not add up to more than zero. Give each one a value or a weight.")
    return replace(holdings, weights=values / total, value=total) if len(values) else holdings


def _sums(amounts: Iterable[tuple[str, float | None]]) -> pd.Series:
    totals: dict[str, float] = {}
    for symbol, amount in amounts:
        if amount is not None:
            totals[symbol] = totals.get(symbol, 0.0) + amount
    return pd.Series(totals, dtype=float)


def _one_spelling(positions: list[Position]) -> list[Position]:
    """BRK/B and BRK.B take the first one's spelling; SAN in Madrid and SAN in Paris stay apart."""
    firsts: dict[str, Position] = {}
    spelled = []
    for one in positions:
        first = firsts.setdefault(plain_symbol(one.symbol), one)
        tickers = {plain_symbol(first.ticker), plain_symbol(one.ticker)}
        is_other = len(tickers) > 1 and "" not in tickers and not (one.isin and one.isin == first.isin)
        if not is_other:
            spelled.append(replace(one, symbol=first.symbol, ticker=first.ticker))
        else:
            spelled.append(replace(one, symbol=one.ticker if one.ticker != first.symbol else f"{one.ticker} (US)"))
    return spelled


def _merged(positions: list[Position]) -> list[Position]:
    """The lots of one holding in one account become one position."""
    merged: dict[tuple[str, str, str, bool], Position] = {}
    for one in positions:
        key = (one.account, one.symbol, one.currency if one.symbol == CASH else "", one.value is None)
        if (other := merged.get(key)) is None:
            merged[key] = one
            continue
        merged[key] = replace(
            other,
            value=_both(other.value, one.value),
            shares=_both(other.shares, one.shares),
            cost=_both(other.cost, one.cost),
            weight=_both(other.weight, one.weight),
        )
    return list(merged.values())


def _both(first: float | None, second: float | None) -> float | None:
    return None if first is None or second is None else first + second
