"""What could happen: a mix's months over all of the market's years, whatever the sidebar and the other mixes are."""

from contextlib import suppress
from dataclasses import replace

import pandas as pd

from data import InputError

from ..lab import Lab, bulky, remembered
from . import filling, market, weights, window
from .measuring import as_basis, measured, rows_of, with_spread
from .model import Basis, Grounds, Names, Span
from .records import names_of, own_record, real_span


@remembered
def outlook(lab: Lab, mix: str) -> Basis:
    return outlook_of(lab, weights.shares_of(lab, mix))


def outlook_of(lab: Lab, held: pd.Series) -> Basis:
    """The outlook that these weights would have as a mix. Without the market, it is their own record."""
    is_tied = filling.is_tied(lab, names_of(held))
    if is_tied and lab.study.assumptions.estimate:
        return long_view(lab, held)
    grounds: Grounds = "actual dates" if is_tied else "own history" if lab.study.is_dated else "undated"
    return replace(own_record(lab, held), grounds=grounds)


def long_view(lab: Lab, held: pd.Series) -> Basis:
    """From the market's start, or earlier where half of this money has real returns, to the market's end."""
    first, last = market.of(lab).span
    with suppress(InputError):
        first = min(first, real_span(lab, held, Span()).first)
    return with_spread(lab, _months_within(lab, names_of(held), Span(first, last)), held)


def months_ahead(lab: Lab, held: Names) -> filling.Filled:
    """The months that an outlook draws on, in which smoothed prices are unsmoothed."""
    smoothed = tuple(window.smoothed(lab, held))
    return filling.by_month(lab, held, smoothed) if smoothed else filling.by_month(lab, held)


@remembered
def _months_within(lab: Lab, held: Names, span: Span) -> Basis:
    if window.is_all_cash(lab, held):
        basis = measured(lab, held, market.of(lab).span, market.of(lab).periods, ())
    else:
        basis = as_basis(lab, months_ahead(lab, held), held, span, market.of(lab).periods)
    return replace(basis, grounds="markets", is_priced=False)


@remembered
@bulky
def replayable(lab: Lab, mix: str) -> list[Basis]:
    """What a stretch can be replayed on, the finest first. No choice of dates in the sidebar hides a crisis."""
    held, bases = weights.shares_of(lab, mix), []
    names, periods, behind = names_of(held), lab.study.frequency, outlook(lab, mix)
    if not market.has_calendar(lab):
        return [behind]
    with suppress(InputError):
        if window.is_all_cash(lab, names):
            dates = window.history(lab).returns.index
            bases.append(measured(lab, names, Span(dates[0], dates[-1]), periods, lab.study.assets[:1]))
        elif window.having_role(lab, "class", names):
            bases.append(measured(lab, names, Span(), periods, ()))
        else:
            bases.append(as_basis(lab, rows_of(lab, names), names, Span(), periods))
    if behind.grounds == "markets":
        months = replace(_months_within(lab, names, Span(behind.span.first)), is_priced=window.is_priced(lab))
        bases = [months] if window.smoothed(lab, names) else [*bases, months]
    return [with_spread(lab, basis, held) for basis in bases]


def unsmoothed_covariance(lab: Lab, assets: Basis, covariance: pd.DataFrame) -> pd.DataFrame:
    """`covariance`, a period's of `assets`; or the long view's, if smoothed prices hide a σ and its correlations."""
    smoothed = window.smoothed(lab, covariance.index)
    if not smoothed:
        return covariance
    months = long_view(lab, pd.Series(1.0, covariance.index))
    return months.returns[covariance.index].cov() * months.pace / assets.pace
