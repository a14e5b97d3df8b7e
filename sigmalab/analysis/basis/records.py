"""What happened: the returns of a mix on the record's dates, at the finest frequency that is real for it."""

from collections.abc import Iterable
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd

from core.checks import NOISE
from data import CASH, InputError

from ..lab import Lab, bulky, remembered
from . import market, weights, window
from .measuring import NEAR, measured, with_spread
from .model import Basis, Names, Span

_FEWEST_ROWS = 12  # a σ from fewer, left over where other dates were cut away, says less than one from other dates
_YEAR = pd.Timedelta(days=360)


def names_of(held: pd.Series) -> Names:
    """In an order that no change of weights alters, so that slow results stand."""
    return tuple(sorted(held.index))


def real_span(lab: Lab, held: pd.Series, within: Span) -> Span:
    """The dates on which at least half of this money has real returns; all of it, if nothing is to be estimated.

    Cash always has, but adds no dates.
    """
    if not market.has_calendar(lab):
        return within
    facts, sizes = window.facts(lab), held.abs()
    lives = {name: facts[name].life for name in window.having_role(lab, "own", held.index) if facts[name].life.last}
    lives |= {name: market.class_span(lab, name, real=True) for name in window.having_role(lab, "class", held.index)}
    if not lives:
        usual = market.of(lab).span
        return Span(within.first or min(usual.first, (within.last or usual.last) - _YEAR), within.last or usual.last)
    firsts, lasts = (np.array(ends) for ends in zip(*(life.overlap(within) for life in lives.values()), strict=True))
    days, sizes = np.append(firsts, lasts).astype("datetime64[D]"), sizes[list(lives)].to_numpy()
    is_real = (days[: len(lives)] <= days[:, None]) & (days[:, None] <= days[len(lives) :])
    may_lack = held.abs().sum() / 2 if lab.study.assumptions.estimate else 0.0
    days = days[(~is_real @ sizes <= may_lack + NOISE) & is_real.any(axis=1)]
    if not len(days):
        raise window.too_few(pd.Index(lives)[~is_real.all(axis=0)])
    return Span(pd.Timestamp(days.min()), pd.Timestamp(days.max()))


@remembered
def dates(lab: Lab) -> Span:
    """The record's: the sidebar's, as far as the first mix has real returns."""
    window.returns(lab)  # says why, if the sidebar leaves nothing
    held = weights.shares(lab)[lab.study.first]
    if market.has_calendar(lab):
        return real_span(lab, held, window.chosen(lab))
    return _span_in_rows(lab, measured(lab, names_of(held), window.chosen(lab), lab.study.history.periods_per_year, ()))


def _span_in_rows(lab: Lab, basis: Basis) -> Span:
    """Undated rows are numbered at the data's own frequency, which the sidebar may have coarsened."""
    if lab.study.is_dated:
        return basis.span
    size = lab.study.history.periods_per_year // basis.periods_per_year
    return Span((basis.span.first - 1) * size + 1, basis.span.last * size)


@remembered
def record(lab: Lab, mix: str, among: Names) -> Basis:
    """A mix's own record or, `among` other mixes, the record on the dates and frequency that they all have."""
    held = weights.shares_of(lab, mix)
    footing = common_footing(lab, among) if among else None
    if footing and _has_enough(lab, held, footing[0]):
        return with_spread(lab, measured(lab, names_of(held), *footing, _calendar(lab, held)), held)
    return record_of(lab, held)


def record_of(lab: Lab, held: pd.Series) -> Basis:
    """The record that these weights would have as a mix. With too little on the record's dates, it has its own."""
    names, periods, span = names_of(held), lab.study.frequency, dates(lab)
    if _has_enough(lab, held, span):
        with suppress(InputError):
            return with_spread(lab, measured(lab, names, span, periods, _calendar(lab, held)), held)
    return own_record(lab, held)


def own_record(lab: Lab, held: pd.Series) -> Basis:
    """The record that these weights would have as the first mix."""
    span = real_span(lab, held, window.chosen(lab))
    span = span if _has_enough(lab, held, span) else window.chosen(lab)
    return with_spread(lab, measured(lab, names_of(held), span, lab.study.frequency, ()), held)


def _left_by_market(lab: Lab, held: Iterable[str], span: Span) -> Span:
    """The part of these dates that the classes held have, or all of them if next to nothing is lost."""
    spans = (market.class_span(lab, name) for name in window.having_role(lab, "class", held))
    left = reduce(Span.overlap, spans, span)
    is_whole = left == span or all(abs(end - wanted) <= NEAR for end, wanted in zip(left, span, strict=True))
    return span if is_whole else left


def _has_enough(lab: Lab, held: pd.Series, span: Span) -> bool:
    """Whether the market leaves a mix that holds a class either all of these dates, or a year of them."""
    left = _left_by_market(lab, held.index, span)
    return left == span or bool(left.last - left.first >= _YEAR)


def is_limited(lab: Lab, mix: str) -> bool:
    """Whether the market makes a mix's record coarser or shorter than the data and the dates would."""
    own, wanted = record(lab, mix, ()), dates(lab)
    is_cut = _left_by_market(lab, own.returns, wanted) != wanted
    is_cash = window.is_all_cash(lab, own.returns.columns)
    return bool(is_cut or (own.periods_per_year < lab.study.frequency and not is_cash))


def _calendar(lab: Lab, held: pd.Series) -> Names:
    """The first mix's own series, whose days are the record's."""
    first = names_of(weights.shares_of(lab, lab.study.first))
    return () if names_of(held) == first else tuple(window.having_role(lab, "own", first))


@remembered
def with_records(lab: Lab) -> list[str]:
    """The mixes that have a record, the one held now first. If that one has none, an InputError says why."""
    mixes: list[str] = []
    for mix in weights.shares(lab):
        with suppress(InputError) if mixes else nullcontext():
            record(lab, mix, ())
            mixes.append(mix)
    return mixes


@remembered
def compared(lab: Lab) -> Names:
    """The `among` for figures that set the user's mixes side by side. Empty if their own records will have to do.

    A benchmark is left out, so that it never coarsens or shortens the user's own figures.
    """
    study = lab.study
    mixes = tuple(mix for mix in with_records(lab) if mix != study.benchmark or mix in (study.first, study.proposal))
    are_alike = all(record(lab, mix, ()).is_like(record(lab, study.first, ())) for mix in mixes)
    return () if are_alike or not common_footing(lab, mixes) else mixes


@remembered
def common_footing(lab: Lab, mixes: Names) -> tuple[Span, int] | None:
    """The dates that these mixes all have, and the finest frequency. None if that leaves too little."""
    records = [record(lab, mix, ()) for mix in mixes]
    span = reduce(Span.overlap, (_span_in_rows(lab, basis) for basis in records))
    periods = min(basis.periods_per_year for basis in records)
    try:
        helds = [weights.shares_of(lab, mix) for mix in mixes]
        rows = min(len(measured(lab, names_of(held), span, periods, _calendar(lab, held)).dates) for held in helds)
    except InputError:
        return None
    return (span, periods) if rows >= min(_FEWEST_ROWS, len(records[0].dates)) else None


@remembered
@bulky
def assets_beside(lab: Lab, mixes: Names) -> Basis:
    """What these mixes hold, with cash and every other asset that has real returns on all of their dates."""
    base, *others = (record(lab, mix, compared(lab) if len(mixes) > 1 else ()) for mix in mixes)
    parts = [base, *(other for other in others if other.is_like(base))]
    real = window.returns_within(lab, window.chosen(lab), base.periods_per_year)
    is_whole = ~np.isnan(real.reindex(base.dates).to_numpy()).any(axis=0)
    tables = [*(part.returns for part in parts), real.loc[base.dates[0] : base.dates[-1], is_whole]]
    table = window.on_shared_dates(lab, _joined(tables), base.periods_per_year)
    if CASH not in table:
        table = table.assign(**{CASH: market.cash(lab, table.index, base.periods_per_year, base.pace)})
    table = table[[name for name in weights.holdable(lab) if name in table]]
    marks = _joined([part.is_estimate for part in parts]).reindex_like(table).eq(True)
    return replace(base, returns=table, is_estimate=marks)


def _joined(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """Each series from the first table that has it."""
    joined = pd.concat(tables, axis=1, sort=True)
    return joined.loc[:, ~joined.columns.duplicated()].dropna(how="all")
