"""From a mix's filled series to a Basis: on some dates, by the data's rows if they reach and otherwise by months."""

from dataclasses import replace

import numpy as np
import pandas as pd

from core import calendars
from data import History, InputError
from data.wording import listed

from ..lab import Lab, bulky, remembered
from . import filling, market, window
from .filling import Filled
from .model import Basis, Names, Span

NEAR = pd.Timedelta(days=14)


@remembered
@bulky
def measured(lab: Lab, held: Names, span: Span, periods: int, calendar: Names) -> Basis:
    """At `periods` a year, or by months if only those are real. `calendar` is as in `filling.by_row`."""
    if window.is_all_cash(lab, held):
        return _cash_alone(lab, held, span, periods, calendar)
    classes = market.by_month_only(lab, window.having_role(lab, "class", held))
    rows = None if classes else _rows_that_reach(lab, held, span, calendar)
    if rows:
        return as_basis(lab, rows, held, span, periods)
    try:
        return as_basis(lab, _months(lab, held), held, _whole_months(lab, span), min(periods, market.of(lab).periods))
    except InputError as error:
        if not classes:
            raise
        first, last = market.class_span(lab, classes[0])
        raise InputError(
            f"The returns of {listed(classes, 4)} are known by month from {first:%B %Y} to {last:%B %Y}, and the "
            "chosen dates hold too few of those. Widen the dates."
        ) from error


def rows_of(lab: Lab, held: Names) -> Filled:
    if lab.study.assumptions.estimate:
        return filling.by_row(lab, held, ())
    return Filled(filling.real_rows(lab, held), filling.real_rows(lab, held))


def _rows_that_reach(lab: Lab, held: Names, span: Span, calendar: Names) -> Filled | None:
    """None if months cover more of these dates."""
    rows = rows_of(lab, held)
    if not (lab.study.assumptions.estimate and filling.is_tied(lab, held)) or _reaches(rows, span):
        return rows
    wanted = _extent(filling.by_month(lab, held)).overlap(span)
    if calendar and not market.has_days(lab) and not _reaches(rows, wanted):
        rows = filling.by_row(lab, held, calendar)
    return rows if _reaches(rows, wanted) else None


def _extent(filled: Filled) -> Span:
    table = filled.whole.returns
    return Span.of(table.index[~np.isnan(table.to_numpy()).any(axis=1)], filled.whole.periods_per_year)


def _reaches(filled: Filled, span: Span) -> bool:
    first, last = _extent(filled)
    return None not in (first, *span) and bool(first <= span.first + NEAR and last >= span.last - NEAR)


def _months(lab: Lab, held: Names) -> Filled:
    """Monthly data keeps its own labels, which need not be the month's last day."""
    real = filling.real_months(lab, held)
    months = filling.by_month(lab, held) if lab.study.assumptions.estimate else Filled(real, real)
    loaded = window.history(lab)
    if loaded.periods_per_year > 12:
        return months
    labels = dict(zip(market.ends_of(lab, loaded.returns.index), loaded.returns.index, strict=True))
    whole, real = (replace(one, returns=one.returns.rename(labels)) for one in (months.whole, months.real))
    return Filled(whole, real, months.estimates)


def _whole_months(lab: Lab, span: Span) -> Span:
    """The labels of the months that lie wholly within these days."""
    periods = lab.study.history.periods_per_year
    if periods <= 12:
        return span
    before = span.first and calendars.period_ends(calendars.step(calendars.as_days([span.first]), 252, -1), 12)[0]
    after = span.last and calendars.step(calendars.as_days([span.last]), periods, 1)[0]
    return Span(before and pd.Timestamp(before + 1), after and pd.Timestamp(after - 1))


def as_basis(lab: Lab, filled: Filled, held: Names, span: Span, periods: int) -> Basis:
    """The one place where estimates are marked: a return is one if the real series lacks it."""
    whole = window.at_frequency(filled.whole.between(*span), periods)
    returns = window.on_shared_dates(lab, whole.returns, periods)
    if _starts_unevenly(whole, returns):
        returns = window.on_shared_dates(lab, returns.iloc[1:], periods)
    # In one layout, so that sums come out the same to the last bit however the data was read.
    returns = pd.DataFrame(np.asfortranarray(returns), returns.index, returns.columns, copy=False)
    marks = np.zeros(returns.shape, dtype=bool)
    if filled.estimates:
        real = window.at_frequency(filled.real.between(*span), periods).returns
        marks = np.isnan(real.reindex(index=returns.index, columns=returns.columns).to_numpy())
    is_estimate = pd.DataFrame(marks, returns.index, returns.columns)
    basis = Basis(returns, is_estimate, periods, "record", filled.estimates, window.is_priced(lab))
    return _with_cash(lab, held, basis)


def _starts_unevenly(whole: History, shared: pd.DataFrame) -> bool:
    """Whether the first returns run from different dates, as they do after one market's holiday."""
    return whole.kind == "prices" and len(set(whole.between(shared.index[0], None).starts.values())) > 1


def _with_cash(lab: Lab, held: Names, basis: Basis) -> Basis:
    cash = window.having_role(lab, "cash", held)
    if not cash:
        return basis
    returns = basis.returns.assign(
        **dict.fromkeys(cash, market.cash(lab, basis.dates, basis.periods_per_year, basis.pace))
    )
    return replace(basis, returns=returns, is_estimate=basis.is_estimate.assign(**dict.fromkeys(cash, False)))


def with_spread(lab: Lab, basis: Basis, held: pd.Series) -> Basis:
    """Borrowed cash costs more than cash earns. Undated data is a textbook's, which borrows at the risk-free rate."""
    loans = window.having_role(lab, "cash", held.index[held.to_numpy() < 0])
    if not (loans and lab.study.is_dated):
        return basis
    spread = lab.study.assumptions.spread / basis.pace
    return replace(basis, returns=basis.returns.assign(**{name: basis.returns[name] + spread for name in loans}))


def _cash_alone(lab: Lab, held: Names, span: Span, periods: int, calendar: Names) -> Basis:
    """Cash has no dates of its own, so it takes those of `calendar`, or the months, or undated data's rows."""
    if calendar or not market.has_calendar(lab):
        dates = measured(lab, calendar or lab.study.assets[:1], span, periods, ()).dates
    else:
        periods = min(periods, 12)
        dates = market.period_ends(*span, periods)
    nothing = pd.DataFrame(index=dates)
    basis = Basis(window.on_shared_dates(lab, nothing, periods), nothing, periods, "record", {}, window.is_priced(lab))
    return _with_cash(lab, held, basis)
