"""An account's own history, as a study keeps it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from core.portfolio.account import time_weighted
from data import History

SERIES = "Your account"
ENTRIES = ("day", "security", "kind", "shares", "cash", "size", "ratio")
DAYS = ("value", "paid_in", "at_the_close", "invested", "at_trades", "overdrawn")
_MOST_AT_TRADES, _NOTABLY_AT_TRADES, _FEWEST_DAYS = 0.5, 0.05, 20
_LONGEST_PAUSE = 10  # days
_NONE_INVESTED, _LITTLE_LEFT = 0.001, 0.25  # of the largest value so far


@dataclass(frozen=True, eq=False)
class Account:
    entries: pd.DataFrame  # as in a Ledger, of all its accounts together
    # By date: the value, the flows of `time_weighted`, what is invested, what rests on trades, and any loan.
    days: pd.DataFrame
    currency: str
    tickers: Mapping[str, str] = field(default_factory=dict)  # by security
    symbols: Mapping[str, str] = field(default_factory=dict)  # the holding that each security is
    at_trades: Mapping[str, str] = field(default_factory=dict)  # the names of the securities that have no prices
    incomplete: tuple[str, ...] = ()  # those from before the first entry, in an unknown number
    # Not saved, since only the file can settle them, and a word may be a name.
    unknown: Mapping[str, int] = field(default_factory=dict)  # the rows of each word that is not understood
    guessed_day_first: bool | None = None  # None where the dates leave no doubt

    @property
    def returns(self) -> pd.Series:
        """None while it stands emptied, when a late dividend or a fee would dwarf what is left."""
        peak = self.days["value"].cummax()
        is_emptied = (self.days["invested"] < _NONE_INVESTED * peak) & (self.days["value"] < _LITTLE_LEFT * peak)
        returns = time_weighted(*(self.days[name] for name in DAYS[:3]))
        return returns.mask(is_emptied & is_emptied.shift(fill_value=False))

    @property
    def share_at_trades(self) -> float:
        """Of the value, over all its days."""
        return float(self.days["at_trades"].sum() / (self.days["value"].abs().sum() or 1.0))

    @property
    def history(self) -> History | None:
        """None where so much has no prices that its swings would mean nothing. The first day is only part of one."""
        returns, share = self.returns.iloc[1:], self.share_at_trades
        # Returns on either side of an empty year would be taken for those of a calm one.
        stretches = (returns.isna().rolling(_LONGEST_PAUSE).sum() == _LONGEST_PAUSE).cumsum()[returns.notna()]
        returns = returns[stretches.index[stretches == stretches.mode().max()]]
        unpriced = self.days["at_trades"].sum() / (self.days["invested"].sum() or 1.0)
        if unpriced > _MOST_AT_TRADES or len(returns) < _FEWEST_DAYS:
            return None
        warning = f"{SERIES} swings more than it seems to: {share:.0%} of it has no prices, and moves only when traded."
        warnings = (warning,) * (share > _NOTABLY_AT_TRADES)
        notes = (f"{SERIES} stood empty for a time, so its σ is of its longest stretch.",) * (stretches.nunique() > 1)
        return History(returns.rename_axis("Date").to_frame(SERIES), 252, "prices", warnings + notes, warnings)
