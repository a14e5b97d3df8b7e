"""Stretches of history worth replaying, and the rows of a table that they cover."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..calendars import LONG_WEEKEND_DAYS, LONGEST_CLOSURE_DAYS, as_index, edges
from ..portfolio.backtest import falls


@dataclass(frozen=True)
class Crisis:
    """From a peak of US stocks to the trough, by daily closes, by month-ends, and by years if it shows in them."""

    name: str
    days: tuple[str, str]
    months: tuple[str, str]
    years: tuple[int, int] | None = None

    def dates(self, periods_per_year: int) -> tuple[pd.Timestamp, pd.Timestamp]:
        if periods_per_year == 1 and self.years:
            return pd.Timestamp(self.years[0] - 1, 12, 31), pd.Timestamp(self.years[1], 12, 31)
        peak, trough = self.days if periods_per_year > 12 else self.months
        return pd.Timestamp(peak), pd.Timestamp(trough)

    def stretch_of(self, index: pd.Index, periods_per_year: int) -> "Stretch | None":
        """Its rows, if the data can show it: a fall that fills under half a period may leave no trace."""
        peak, trough = self.dates(periods_per_year)
        is_long_enough = trough - peak >= pd.Timedelta(days=365 / periods_per_year / 2)
        return snap(self.name, peak, trough, index, periods_per_year) if is_long_enough else None


CRISIS_OF_2008 = "Financial crisis, 2008"
CRISES = (
    Crisis("Great Depression, 1929–32", ("1929-09-16", "1932-06-01"), ("1929-08-31", "1932-06-30"), (1929, 1932)),
    Crisis("Oil shock, 1973–74", ("1973-01-11", "1974-10-03"), ("1972-12-31", "1974-09-30"), (1973, 1974)),
    Crisis("Crash of 1987", ("1987-08-25", "1987-12-04"), ("1987-08-31", "1987-11-30")),
    Crisis("Dot-com bust, 2000–02", ("2000-03-24", "2002-10-09"), ("2000-08-31", "2002-09-30"), (2000, 2002)),
    Crisis(CRISIS_OF_2008, ("2007-10-09", "2009-03-09"), ("2007-10-31", "2009-02-28"), (2008, 2008)),
    Crisis("Debt scare, 2011", ("2011-04-29", "2011-10-03"), ("2011-04-30", "2011-09-30")),
    Crisis("Late 2018", ("2018-09-20", "2018-12-24"), ("2018-09-30", "2018-12-31")),
    Crisis("Covid crash, 2020", ("2020-02-19", "2020-03-23"), ("2020-01-31", "2020-03-31")),
    Crisis("Inflation shock, 2022", ("2022-01-03", "2022-10-12"), ("2021-12-31", "2022-09-30"), (2022, 2022)),
)


@dataclass(frozen=True)
class Stretch:
    """The returns labelled `first` to `last`."""

    name: str
    first: pd.Timestamp | int
    last: pd.Timestamp | int
    too_short: bool = False  # the dates asked for fill less than one period
    gap_inside: bool = False  # rows are missing between the first and the last
    gap_at_end: bool = False  # rows are missing where it starts or ends

    def is_whole(self, *, priced: bool) -> bool:
        """With prices the next return spans a gap, but at an end nobody knows on which side the move fell."""
        return not self.gap_at_end and (priced or not self.gap_inside)


def snap(name: str, peak: pd.Timestamp, trough: pd.Timestamp, index: pd.Index, periods_per_year: int) -> Stretch | None:
    """The periods that lie mostly between the two dates, or None if the data does not cover them."""
    if not isinstance(index, pd.DatetimeIndex) or index.empty or trough <= peak:
        return None
    opens, closes = map(as_index, edges(index, periods_per_year))
    length = closes[0] - opens[0]
    slack = max(length / 2, pd.Timedelta(days=LONG_WEEKEND_DAYS))
    if peak < opens[0] - slack or trough > closes[-1] + slack:
        return None
    too_short = trough - peak < 0.9 * length
    middles = opens + (closes - opens) / 2
    rows = np.flatnonzero((closes > peak) & (opens < trough) if too_short else (middles > peak) & (middles <= trough))
    if not len(rows):
        return None
    first, last = rows[0], rows[-1]
    closure = pd.Timedelta(days=LONGEST_CLOSURE_DAYS if periods_per_year >= 252 else LONG_WEEKEND_DAYS)
    gap_before = np.append(False, opens[1:] - closes[:-1] > closure)
    at_end = gap_before[first] or trough - closes[last] > max(slack, closure)
    return Stretch(name, index[first], index[last], too_short, any(gap_before[first + 1 : last + 1]), bool(at_end))


def dated_between(
    name: str, first: pd.Timestamp, last: pd.Timestamp, index: pd.DatetimeIndex, periods_per_year: int
) -> Stretch | None:
    """The returns dated from `first` to `last`; if there are none, the period that holds those days."""
    opens, closes = map(as_index, edges(index[(index >= first) & (index <= last)], periods_per_year))
    ends = (opens[0], closes[-1]) if len(opens) else (first - pd.Timedelta(days=1), last)
    return snap(name, *ends, index, periods_per_year)


def covered_crises(index: pd.Index, periods_per_year: int) -> list[Stretch]:
    return list(filter(None, (crisis.stretch_of(index, periods_per_year) for crisis in CRISES)))


def worst_stretches(returns: pd.Series, name: str, count: int = 3) -> list[Stretch]:
    """The deepest separate falls from a peak to its trough, deepest first."""
    dates, deepest = returns.dropna().index, enumerate(falls(returns)[:count], 1)
    return [Stretch(f"{name} {rank}", dates[fall.first], dates[fall.trough]) for rank, fall in deepest]
