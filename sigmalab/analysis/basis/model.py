"""The returns behind a figure, and what is known about them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from core import calendars
from core.checks import Floats
from core.estimation.younger import FitSummary

# What happened; or an outlook through the market, on real dates by choice, or on data that no market explains.
Grounds = Literal["record", "markets", "actual dates", "own history", "undated"]
Names = tuple[str, ...]


class Span(NamedTuple):
    """The first and the last day, or row if there are no dates. None leaves that end open."""

    first: Any = None
    last: Any = None

    @classmethod
    def of(cls, rows: pd.Index, periods_per_year: int) -> "Span":
        """All the days of these rows' periods."""
        if rows.empty or not isinstance(rows, pd.DatetimeIndex):
            return cls(*rows[:1], *rows[-1:])
        opens, closes = calendars.edges(rows[[0, -1]], periods_per_year)
        return cls(pd.Timestamp(opens[0] + 1), pd.Timestamp(closes[-1]))

    def overlap(self, other: "Span") -> "Span":
        """It ends before it begins if there is none."""
        firsts, lasts = ([end for end in ends if end is not None] for ends in zip(self, other, strict=True))
        return Span(max(firsts, default=None), min(lasts, default=None))


@dataclass(frozen=True)
class Estimate:
    """How a series' missing returns were filled."""

    fit: FitSummary | None = None
    stand_in: str | None = None
    is_guess: bool = False  # it is too young to fit, so we chose the stand-in
    has_collapsed: bool = False  # it lost nearly everything and ended, so its last price stands


@dataclass(frozen=True)
class Basis:
    """Returns without blanks: a column for each series, oldest first."""

    returns: pd.DataFrame
    is_estimate: pd.DataFrame  # for each of the returns
    periods_per_year: int
    grounds: Grounds
    estimates: Mapping[str, Estimate] = field(default_factory=dict)
    is_priced: bool = False  # each return runs from the row before, however long ago that was

    @property
    def dates(self) -> pd.Index:
        return self.returns.index

    @cached_property
    def pace(self) -> float:
        """Returns a year, for annualising: fewer than `periods_per_year` where prices are missing."""
        return calendars.pace(self.dates, self.periods_per_year) if self.is_priced else self.periods_per_year

    @property
    def rows_a_year(self) -> int:
        return max(round(self.pace), 1)

    @property
    def is_tied(self) -> bool:
        """Whether it is an outlook of holdings that have a place among the markets."""
        return self.grounds in ("markets", "actual dates")

    @cached_property
    def span(self) -> Span:
        return Span.of(self.dates, self.periods_per_year)

    def shares_end(self, other: "Basis", end: int) -> bool:
        """Whether both begin together (`end` is 0) or finish together (−1), give or take a holiday."""
        slack = pd.Timedelta(days=calendars.LONGEST_HOLIDAY) if calendars.is_dated(self.returns) else 0
        return bool(abs(self.span[end] - other.span[end]) <= slack)

    def has_dates_of(self, other: "Basis") -> bool:
        return self.shares_end(other, 0) and self.shares_end(other, -1)

    def is_like(self, other: "Basis") -> bool:
        """Whether figures from the two can be compared."""
        return self.periods_per_year == other.periods_per_year and self.has_dates_of(other)

    def in_order(self, by_name: pd.Series) -> Floats:
        """A number for each column."""
        return np.array([by_name.get(name, 0.0) for name in self.returns.columns.tolist()])

    def at_weights(self, weights: pd.Series) -> pd.Series:
        """The returns of a mix that is always at these weights. Their σ is √(wᵀΣw)."""
        return pd.Series(self.returns.to_numpy() @ self.in_order(weights), self.dates)

    def from_start(self, values: pd.Series, start_value: float) -> pd.Series:
        """`values`, which are on some of these dates, led by the moment before the first of them."""
        row = self.dates.get_loc(values.index[0])
        step = pd.Timedelta(days=1) if calendars.is_dated(self.returns) else 1
        before = self.dates[row - 1] if row else self.span.first - step
        return pd.concat([pd.Series(start_value, [before]), values]).rename_axis(self.dates.name)
