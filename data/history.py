"""Returns over time, with an account of how they were read."""

import datetime
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import pandas as pd

from core.calendars import compound

from .notices import remedy_of, with_series_renamed

Kind = Literal["prices", "returns"]


@dataclass(frozen=True)
class Detail:
    """What a source says about a series. Saved studies store it, so it is plain text and numbers."""

    name: str | None = None  # such as "Vanguard Total Stock Market ETF"
    kind: str | None = None  # such as "ETF"
    last_price: float | None = None
    currency: str | None = None  # of the last price
    date: str | None = None  # of the last price, as 2024-01-31
    symbol: str | None = None  # the listing that an ISIN or a search matched, such as "AAPL"
    splits: tuple[tuple[str, float], ...] = ()  # each listed one's date, and the new shares for one old

    def __post_init__(self) -> None:
        object.__setattr__(self, "splits", tuple(map(tuple, self.splits)))  # JSON gives lists

    def split_since(self, day: datetime.date) -> float:
        """What one share of that day has become."""
        return math.prod(ratio for dated, ratio in self.splits if dated > day.isoformat()[:10])


@dataclass(frozen=True)
class TablePlace:
    """Where a table stands in a file. `sheet` and `table` are what `read_history` takes to read it."""

    sheet: str  # empty for a file that has no sheets
    table: int  # from 0, down the sheet
    first_row: int  # from 1, as a spreadsheet shows it
    last_row: int
    title: str = ""


@dataclass(frozen=True)
class Origin:
    """Which table of a file was read, and what else there is to choose from."""

    read: TablePlace
    other_tables: tuple[TablePlace, ...] = ()  # on the same sheet
    sheets: tuple[str, ...] = ()  # all that are visible, in order


@dataclass(frozen=True, eq=False)
class History:
    """Simple returns as fractions, one column per series, oldest first.

    The index holds dates, or counts 1..n when there are none. With `kind` "prices", NaN is a date without a
    price and the next return spans the gap. With "returns", NaN is unknown.
    """

    returns: pd.DataFrame
    periods_per_year: int
    kind: Kind
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()  # the notes that deserve attention
    percent: bool = False
    day_first: bool | None = None  # None when the dates raise no such question
    guesses: tuple[str, ...] = ()  # the arguments of read_history that the file could not settle
    starts: Mapping[str, pd.Timestamp] = field(default_factory=dict)  # where each first return runs from
    details: Mapping[str, Detail] = field(default_factory=dict)  # for the series that have any
    origin: Origin | None = None  # None unless it was read from one file

    def renamed(self, names: Mapping[str, str]) -> "History":
        """With new names for some series. `names` maps the old name to the new."""
        return replace(
            self,
            returns=self.returns.rename(columns=names),
            notes=with_series_renamed(self.notes, names),
            warnings=with_series_renamed(self.warnings, names),
            starts={names.get(name, name): day for name, day in self.starts.items()},
            details={names.get(name, name): detail for name, detail in self.details.items()},
        )

    def without(self, names: Collection[str]) -> "History":
        """With some series left out, and with them the notes that offer to mend only those."""

        def still_applies(note: str) -> bool:
            remedy = remedy_of(note)
            return not (remedy and remedy.series and set(remedy.series) <= set(names))

        return replace(
            self,
            notes=tuple(filter(still_applies, self.notes)),
            warnings=tuple(filter(still_applies, self.warnings)),
            returns=self.returns.drop(columns=list(names)),
            starts={name: day for name, day in self.starts.items() if name not in names},
            details={name: detail for name, detail in self.details.items() if name not in names},
        )

    def between(self, start: Any, end: Any) -> "History":
        """The rows from `start` to `end`, both included. None leaves that end open."""
        if isinstance(self.returns.index, pd.DatetimeIndex):
            start, end = (day if day is None or isinstance(day, str) else pd.Timestamp(day) for day in (start, end))
        rows = self.returns.index.slice_indexer(start, end)
        starts = dict(self.starts)
        if rows.start and isinstance(self.returns.index, pd.DatetimeIndex):
            earlier = self.returns.iloc[: rows.start]
            known = earlier.notna().to_numpy()[::-1]
            latest = zip(earlier, earlier.index[::-1][known.argmax(axis=0)], known.any(axis=0), strict=True)
            starts.update({name: day for name, day, has_begun in latest if has_begun})
        return replace(self, returns=self.returns.iloc[rows], starts=starts)

    def frequencies(self) -> tuple[int, ...]:
        """Its own frequency, then the coarser ones at which it can be viewed."""
        own, dated = self.periods_per_year, isinstance(self.returns.index, pd.DatetimeIndex)
        return (own, *(other for other in (52, 12, 4, 1) if other < own and (dated or own % other == 0)))

    def at_frequency(self, periods_per_year: int) -> "History":
        """Compound to a coarser frequency. A period that a series covers only in part is NaN."""
        if periods_per_year == self.periods_per_year:
            return self
        if periods_per_year not in self.frequencies():
            raise ValueError(f"periods_per_year must be one of {self.frequencies()}, not {periods_per_year!r}.")
        returns, starts = compound(
            self.returns, self.periods_per_year, periods_per_year, self.starts, blank_is_unknown=self.kind == "returns"
        )
        return replace(self, returns=returns, periods_per_year=periods_per_year, starts=starts)
