"""The market as this study sees it: its edition, in its currency, with its cash."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from core import calendars
from core.estimation.expected_returns import CREDIT, RATES
from core.statistics import per_period
from data import reference
from data.reference.classes import CLASSES

from ..lab import Lab, remembered
from .model import Basis, Span
from .views import DOLLAR, HEDGED, View, view_of, whole_class

USUAL_RATE = 0.02  # for cash, where there are no bills and no rate is typed
_SOURCES = {"stocks": "Stock markets", "rates": RATES, "credit": CREDIT, "commodities": "Commodities and gold"}
SOURCE_OF = {name: _SOURCES[one.kind] for name, one in CLASSES.items() if one.kind in _SOURCES}
SOURCE_OF |= dict.fromkeys(HEDGED, _SOURCES["stocks"]) | {DOLLAR: "The dollar"}
_PERIOD_ENDS = {12: "ME", 4: "QE", 1: "YE"}


@remembered
def of(lab: Lab) -> View:
    """By months, unless the data is slower."""
    study = lab.study
    return view_of(study.market, study.currency, min(study.history.periods_per_year, 12))


@remembered
def has_calendar(lab: Lab) -> bool:
    """Whether the rows are days, weeks, months, quarters or years that the market can be laid beside."""
    history = lab.study.history
    periods = 252 if history.periods_per_year == 365 else history.periods_per_year
    return calendars.is_dated(history.returns) and calendars.frequency_of(history.returns.index) == periods


def has_days(lab: Lab) -> bool:
    """Whether the market is as fine as the data's days or weeks."""
    return lab.study.market.is_fetched and has_calendar(lab) and lab.study.history.periods_per_year > 12


def by_month_only(lab: Lab, classes: Iterable[str]) -> list[str]:
    return [name for name in classes if not (has_days(lab) and name in of(lab).days)]


def class_span(lab: Lab, name: str, *, real: bool = False) -> Span:
    """The dates that a class has, or only its `real` ones within the outlook's, if it has any."""
    view = of(lab)
    if by_month_only(lab, [name]):
        known, whole, periods = view.classes[name], whole_class(view, name).returns[name], view.periods
    else:
        known, whole, periods = view.real_days[name][view.span.first :], view.days[name], 252
    return Span.of((known if real and known.count() else whole).dropna().index, periods)


def class_names(lab: Lab) -> list[str]:
    """The classes that a mix may hold by name. A loaded series or a mix of the same name comes first."""
    taken = {*lab.study.history.returns.columns, *_mix_names(lab)}
    return [name for name in CLASSES if name not in taken] if has_calendar(lab) else []


@remembered
def _mix_names(lab: Lab) -> list[str]:
    return [name for name in lab.study.own_names if name in CLASSES]


def is_copy(lab: Lab, returns: pd.Series, name: str) -> bool:
    """Whether a loaded series, labelled as the market is, is this one of the market's, as in the samples."""
    own, view = returns.dropna(), of(lab)
    if own.empty:
        return False
    known = (view.real_days.loc[own.index[0] :] if has_days(lab) else view.classes).get(name, own[:0]).dropna()
    return own.index.equals(known.index) and bool(np.allclose(own, known))


def ends_of(lab: Lab, dates: pd.Index) -> pd.DatetimeIndex:
    """The market's label for each date: the last day of its period."""
    return calendars.as_index(calendars.period_ends(calendars.as_days(dates), of(lab).periods))


def period_ends(first: pd.Timestamp, last: pd.Timestamp, periods_per_year: int) -> pd.DatetimeIndex:
    return pd.date_range(first, last, freq=_PERIOD_ENDS[periods_per_year], name="Date")


def is_american(lab: Lab) -> bool:
    """Bills and consumer prices are American, so they serve only a dated study in dollars."""
    return lab.study.currency == "USD" and has_calendar(lab)


def uses_bills(lab: Lab) -> bool:
    return lab.study.assumptions.risk_free is None and is_american(lab)


def fixed_rate(lab: Lab) -> float:
    """Cash's rate a year, where bills are not used."""
    typed = lab.study.assumptions.risk_free
    return USUAL_RATE if typed is None else typed


def cash(lab: Lab, index: pd.Index, periods: int, pace: float | None = None) -> pd.Series:
    """What cash returned on each row, at the average rate of its days. Beyond the bills, the nearest rate holds."""
    logs = np.full(len(index), np.log1p(fixed_rate(lab)))
    if uses_bills(lab) and len(index):
        rates, totals = of(lab).in_dollars.bill_rates, of(lab).in_dollars.bill_totals
        start = calendars.as_days(rates.index[:1])
        opens, closes = ((edge - start).astype(int) + 1 for edge in calendars.edges(index, periods))
        closes = closes.clip(1, len(rates))
        opens = np.minimum(opens.clip(0), closes - 1)
        logs = (totals[closes] - totals[opens]) / (closes - opens)
    return pd.Series(np.expm1(logs / (pace or periods)), index)


def inflation(lab: Lab, basis: Basis) -> pd.Series:
    """On each of these dates: US consumer prices, or where they do not apply the plan's typed rate."""
    if not is_american(lab):
        return pd.Series(per_period(lab.study.projection.inflation, basis.pace), basis.dates)
    ends = calendars.as_index(calendars.edges(basis.dates, basis.periods_per_year)[1])
    if basis.periods_per_year > 12 or basis.is_priced:
        return reference.inflation_over(ends).set_axis(basis.dates)
    # A missing period is unknown, and its inflation belongs to no return.
    every = period_ends(ends[0], ends[-1], basis.periods_per_year)
    return reference.inflation_over(every)[ends].set_axis(basis.dates)
