"""An account's own history, as a study keeps it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from core.portfolio.account import time_weighted
from data import History

SERIES = "Your account"
ENTRIES = ("day", "security", "kind", "shares", "cash", "size", "ratio")
DAYS = ("value", "paid_in", "at_the_close", "at_trades", "overdrawn")
_MOST_AT_TRADES, _NOTABLY_AT_TRADES, _FEWEST_DAYS = 0.5, 0.05, 20


@dataclass(frozen=True, eq=False)
class Account:
    entries: pd.DataFrame  # as in a Ledger, of all its accounts together
    days: pd.DataFrame  # by date: the value, the two flows of `time_weighted`, what rests on trades, and any loan
    currency: str
    tickers: Mapping[str, str] = field(default_factory=dict)  # by security
    at_trades: tuple[str, ...] = ()  # the holdings that have no prices
    incomplete: tuple[str, ...] = ()  # those from before the first entry, in an unknown number
    unknown: Mapping[str, int] = field(default_factory=dict)  # the rows of each word that is not understood
    guessed_day_first: bool | None = None  # None where the dates leave no doubt

    @property
    def returns(self) -> pd.Series:
        return time_weighted(*(self.days[name] for name in DAYS[:3]))

    @property
    def share_at_trades(self) -> float:
        """Of the value, over all its days."""
        return float(self.days["at_trades"].sum() / (self.days["value"].abs().sum() or 1.0))

    @property
    def history(self) -> History | None:
        """None where so much has no prices that its swings would mean nothing. The first day is only part of one."""
        returns, share = self.returns.iloc[1:].dropna(), self.share_at_trades
        if share > _MOST_AT_TRADES or len(returns) < _FEWEST_DAYS:
            return None
        warning = f"{SERIES} swings more than it seems to: {share:.0%} of it has no prices, and moves only when traded."
        notes = (warning,) * (share > _NOTABLY_AT_TRADES)
        return History(returns.rename_axis("Date").to_frame(SERIES), 252, "prices", notes, notes)
