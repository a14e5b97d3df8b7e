"""The market that a study rests on: the edition that ships, or one fetched by the day."""

import hashlib
import threading
from dataclasses import dataclass, field
from datetime import date
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
import pandas as pd

from core.calendars import as_days, as_index

from .. import reference
from ..reference.classes import CLASSES

BILLS, TEN_YEARS = "bills", "ten years"
_RATE_LIFE = pd.Timedelta(days=10)
_TABLES = ("funds", "yields", "dollar")
_IN_USE: WeakValueDictionary[bytes, "Market"] = WeakValueDictionary()
_SHARING = threading.Lock()


def _no_days() -> pd.DataFrame:
    return pd.DataFrame(index=as_index(np.array([], "datetime64[D]")))


@dataclass(frozen=True, eq=False)
class Market:
    """The returns of the asset classes, the bill rate and the 10-year yield. `Market()` is the shipped edition.

    A fetched one adds days to the shipped months. Inflation always comes from `data.reference`.
    """

    funds: pd.DataFrame = field(default_factory=_no_days)  # daily total returns in dollars, all to one last day
    yields: pd.DataFrame = field(default_factory=_no_days)  # BILLS and TEN_YEARS, as fractions a year
    dollar: pd.DataFrame = field(default_factory=_no_days)  # its price in some other currencies
    fetched: date | None = None
    warnings: tuple[str, ...] = ()  # about moves in its prices that look wrong

    @property
    def is_fetched(self) -> bool:
        return not self.funds.empty

    @property
    def last_date(self) -> pd.Timestamp:
        return self.funds.index[-1] if self.is_fetched else reference.last_date()

    @property
    def missing(self) -> list[str]:
        """The classes of a fetched market for which no fund could be had."""
        lacking = (name for name, one in CLASSES.items() if one.funds and self.funds.columns.isin(one.funds).sum() == 0)
        return list(lacking) if self.is_fetched else []

    def dollar_moves(self, currency: str) -> pd.Series:
        """The dollar's return in `currency` on the funds' days: Yahoo's if it was fetched, and else the ECB's."""
        if currency == "USD":
            return pd.Series(0.0, self.funds.index)
        rates = self.dollar[currency] if currency in self.dollar else reference.exchange_rates("USD", currency)
        return rates.dropna().reindex(self.funds.index, method="ffill", tolerance=_RATE_LIFE).pct_change()

    def daily(self, currency: str = "USD") -> pd.DataFrame:
        """The classes' real returns by day. A class is blank until all of its funds have begun."""
        whole = [name for name, one in CLASSES.items() if one.funds and set(one.funds) <= set(self.funds)]
        return in_currency(blended(self.funds)[whole], self.dollar_moves(currency)).dropna(how="all")

    def shared(self) -> "Market":
        """An equal market that is in use already, or else this one, so that all visitors have one copy."""
        digest = hashlib.sha256(repr((self.fetched, self.warnings)).encode())
        for table in (self.funds, self.yields, self.dollar):
            digest.update(repr(list(table)).encode() + as_days(table.index).tobytes())
            digest.update(np.nan_to_num(table.to_numpy(float), nan=-9.0).tobytes())
        with _SHARING:
            return _IN_USE.setdefault(digest.digest(), self)

    def to_json(self) -> dict[str, Any] | None:
        """Plain values, for the cache and a saved study. None is the shipped edition."""
        if not self.is_fetched:
            return None
        tables = {name: _table_to_json(getattr(self, name)) for name in _TABLES}
        return {"fetched": self.fetched and self.fetched.isoformat(), "warnings": list(self.warnings), **tables}

    @classmethod
    def from_json(cls, stored: Any) -> "Market":
        """Raises a KeyError, a TypeError or a ValueError if it is damaged."""
        if stored is None:
            return SHIPPED
        funds, yields, dollar = (_table_from_json(stored[name]) for name in _TABLES)
        if funds.empty or funds.count().min() < 2:
            raise ValueError("its market lacks returns")
        if (funds <= -1).any(axis=None) or (yields.abs() > 1).any(axis=None) or (dollar <= 0).any(axis=None):
            raise ValueError("its market holds an impossible figure")
        fetched = None if stored["fetched"] is None else date.fromisoformat(stored["fetched"])
        return cls(funds, yields, dollar, fetched, tuple(map(str, stored["warnings"]))).shared()


SHIPPED = Market()


def blended(funds: pd.DataFrame) -> pd.DataFrame:
    """Each class from those of its funds that are there."""
    weights = {name: pd.Series(one.funds, dtype=float).filter(funds.columns) for name, one in CLASSES.items()}
    shares = {name: held / held.sum() for name, held in weights.items() if len(held)}
    blends = {name: funds[held.index].to_numpy() @ held.to_numpy() for name, held in shares.items()}
    return pd.DataFrame(blends, funds.index)


def in_currency(classes: pd.DataFrame, dollar_moves: pd.Series) -> pd.DataFrame:
    """Returns in dollars as another currency sees them. A hedged class stays as it is."""
    converted = (1 + classes).mul(1 + dollar_moves, axis="index") - 1 if dollar_moves.any() else classes
    return converted.assign(**{name: classes[name] for name in classes if name in CLASSES and is_hedged(name)})


def is_hedged(name: str) -> bool:
    return CLASSES[name].kind == "hedged"


def _table_to_json(table: pd.DataFrame) -> dict[str, Any]:
    columns = {name: column.astype(object).where(column.notna(), None).tolist() for name, column in table.items()}
    return {"days": as_days(table.index).astype(str).tolist(), "series": columns}


def _table_from_json(stored: Any) -> pd.DataFrame:
    days = as_index(np.array([date.fromisoformat(day).isoformat() for day in stored["days"]], "datetime64[D]"))
    try:
        series = {name: np.array(values, float).reshape(len(days)) for name, values in dict(stored["series"]).items()}
    except OverflowError as error:
        raise ValueError("its market holds an impossible figure") from error
    table = pd.DataFrame(series, days)
    if not (days.is_unique and days.is_monotonic_increasing) or np.isinf(table.to_numpy(float)).any():
        raise ValueError("its market's dates or figures are out of order")
    return table
