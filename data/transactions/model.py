"""What a list of transactions comes to."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from ..holdings.model import Holdings, Position, add_up
from ..symbols import CASH

BUY, SELL, INCOME, COST, DEPOSIT, WITHDRAWAL = "buy", "sell", "income", "cost", "deposit", "withdrawal"
TRANSFER, SPLIT, RECEIVED, OPTION, CURRENCY, IGNORE = "transfer", "split", "received", "option", "currency", "ignore"
REINVEST, OPENING, UNKNOWN = "reinvest", "opening", "unknown"
# What the user may say that a word means.
MEANINGS = {
    BUY: "A purchase",
    SELL: "A sale",
    INCOME: "A dividend or interest",
    COST: "A fee or a tax",
    DEPOSIT: "Money paid in",
    WITHDRAWAL: "Money taken out",
    TRANSFER: "Shares moved in or out",
    SPLIT: "A split",
    RECEIVED: "Shares from a merger, a spin-off or a reward",
    IGNORE: "Nothing that counts",
}
FROM_OUTSIDE = (DEPOSIT, WITHDRAWAL, TRANSFER, OPENING)
STARTS_LATE = "The file starts after"
DUST = 1e-6  # of a share


@dataclass(frozen=True, eq=False)
class Ledger:
    """`entries` has a row for each, oldest first: day, account, security, kind, shares, cash and ratio.

    Shares and cash are signed changes, and cash is in `currency`. A split has its ratio. Accounts have generic names.
    """

    entries: pd.DataFrame
    positions: tuple[Position, ...]  # at the end, by account, with shares and cost but no value; and the cash
    securities: Mapping[str, Position]  # how each is named, by the ISIN, ticker or name that `entries` has
    currency: str = ""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()  # the notes that deserve attention
    unknown: Mapping[str, int] = field(default_factory=dict)  # the rows of each word that is not understood
    incomplete: tuple[str, ...] = ()  # the securities that were held before the file starts
    guessed_day_first: bool | None = None  # None where the dates leave no doubt

    @property
    def shares(self) -> pd.Series:
        """At the end, by ISIN or else ticker."""
        totals = self.entries[self.entries["security"] != ""].groupby("security", sort=False)["shares"].sum()
        return totals[totals.abs() > DUST].round(9).rename(None).rename_axis(None)

    @property
    def cash(self) -> float:
        return sum(one.value or 0.0 for one in self.positions if one.symbol == CASH)

    def holdings(self, prices: Mapping[str, float]) -> Holdings:
        """At these prices by symbol. One that has none waits for it."""
        positions = [
            replace(one, value=one.shares * prices[one.symbol]) if one.shares and one.symbol in prices else one
            for one in self.positions
        ]
        return add_up(positions, self.notes, self.currency)
