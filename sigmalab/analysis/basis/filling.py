"""A mix's series with their missing returns estimated, from one another and the market and from nothing else.

The data's own rows are filled first, since days show far more than months do. Those become months, which then
reach over all of the market's years. A class is never estimated from a holding.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from core.calendars import LONGEST_HOLIDAY, alive, as_days, compounded_onto, frequency_of, period_ends
from core.estimation.expected_returns import TREASURIES
from core.estimation.exposure import FEWEST_TO_FIT
from core.estimation.predictors import FEWEST_DAYS_TO_FIT
from core.estimation.unsmoothing import unsmoothed
from core.estimation.younger import CASH as BILLS
from core.estimation.younger import STOCKS, extend
from core.statistics import annual_sigma
from data import History
from data.reference.classes import CLASSES

from ..lab import Lab, bulky, remembered
from . import market, window
from .model import Estimate, Names
from .views import whole_class

_LEAST_EXPLAINED = 0.25  # R², for a holding too young for the market to lean on the others alone
_BOND_LIKE_SIGMA = 0.06  # a year
_FEWEST_TO_TELL = 20  # returns, to tell a calm holding from a lull


@dataclass(frozen=True)
class Filled:
    """Series over all of their dates, blank where nothing is known. `records.measured` makes a Basis of it."""

    whole: History
    real: History
    estimates: Mapping[str, Estimate] = field(default_factory=dict)


def stand_ins(lab: Lab, names: list[str]) -> dict[str, str]:
    """Those that the user picked for missing years, as far as they are still there."""
    known, picked = {*window.facts(lab), *CLASSES}, lab.study.assumptions.early_years
    return {name: picked[name] for name in names if name in picked and picked[name] in known - {name}}


@remembered
def is_tied(lab: Lab, held: Names) -> bool:
    """Whether these are returns of real markets. Invented figures with dates must not be given the markets' past."""
    if not market.has_calendar(lab):
        return False
    own = window.having_role(lab, "own", held)
    holds_class = window.having_role(lab, "class", held)
    return bool(not own or holds_class or stand_ins(lab, own) or any(_is_of_the_markets(lab, name) for name in own))


def _is_of_the_markets(lab: Lab, name: str) -> bool:
    """It moves with one or was fetched; or a collapse drowns that out; or its daily prices are too recent to tell."""
    facts, history = window.facts(lab)[name], lab.study.history
    if name in history.details or facts.collapsed_from:
        return True
    if facts.exposure:
        return facts.exposure.related
    is_long_run = history.periods_per_year >= 252 and history.returns[name].count() >= FEWEST_DAYS_TO_FIT
    return bool(is_long_run and facts.life.last > market.of(lab).span.first)


@remembered
@bulky
def real_rows(lab: Lab, held: Names) -> History:
    """The mix's own series at the data's frequency, with those of its classes that are known as finely."""
    real = window.only(window.history(lab), window.having_role(lab, "own", held))
    classes = _daily_classes(lab, held)
    if not classes:
        return real
    days = _on_rows(lab, market.of(lab).real_days[classes], real.returns.index)
    return replace(real, returns=pd.concat([real.returns, days.dropna(how="all")], axis=1, sort=True))


def _daily_classes(lab: Lab, names: Iterable[str]) -> list[str]:
    classes = window.having_role(lab, "class", names)
    return [name for name in classes if not market.by_month_only(lab, [name])]


def _on_rows(lab: Lab, days: pd.DataFrame, own: pd.Index) -> pd.DataFrame:
    """The market's days or, beside weekly data, weeks that end when its own do."""
    if lab.study.history.periods_per_year != 52:
        return days
    weeks = pd.date_range(
        days.index[0], days.index[-1], freq=pd.offsets.Week(weekday=own[-1].weekday() if len(own) else 4)
    )
    return compounded_onto(days, _widened(own, weeks))


def _widened(own: pd.Index, lent: pd.Index) -> pd.Index:
    """With the lent dates from before and after its own."""
    return own.union(lent[(lent < own[0]) | (lent > own[-1])]) if len(own) else lent


@remembered
def by_row(lab: Lab, held: Names, calendar: Names) -> Filled:
    """`real_rows`, filled over the market's days if it has any, and else over those of `calendar` too."""
    real, own = real_rows(lab, held), window.only(window.history(lab), window.having_role(lab, "own", held))
    if not market.has_calendar(lab):
        return Filled(real, real)
    table, estimates = _own_rows(lab, held, own, calendar) if len(own.returns) else (own.returns, {})
    classes = _daily_classes(lab, held)
    if classes:
        days = _on_rows(lab, market.of(lab).days[classes], own.returns.index)
        table, estimates = pd.concat([table, days], axis=1, sort=True), estimates | dict.fromkeys(classes, Estimate())
    # A series that was extended no longer starts where the file says.
    starts = {name: day for name, day in own.starts.items() if name not in estimates}
    return Filled(replace(real, returns=table, starts=starts), real, estimates)


def _own_rows(lab: Lab, held: Names, own: History, calendar: Names) -> tuple[pd.DataFrame, dict[str, Estimate]]:
    loaded, view, dates = window.history(lab), market.of(lab), own.returns.index
    has_days, picked = market.has_days(lab) and is_tied(lab, held), stand_ins(lab, list(own.returns))
    fewest = FEWEST_DAYS_TO_FIT if own.periods_per_year > 52 else FEWEST_TO_FIT
    beside = own.returns.loc[: view.days.index[-1]].count() if has_days else pd.Series()
    guessed = {name: _guess(own, name) for name in beside.index[beside < fewest] if name not in picked}
    picked |= guessed
    classes = window.having_role(lab, "class", picked.values())
    lent = window.only(loaded, [other for other in dict.fromkeys(picked.values()) if other not in classes]).returns
    if _daily_classes(lab, classes):
        days = _on_rows(lab, view.days[list(dict.fromkeys(_daily_classes(lab, classes)))], dates)
        lent = pd.concat([lent, days], axis=1, sort=True)
    lenders = {name: other for name, other in picked.items() if other in lent}
    table = _spliced(own, lent, lenders)
    more = _on_rows(lab, view.days[[BILLS]], dates) if has_days else window.only(loaded, calendar).returns
    table = table.reindex(_widened(table.index, more.index))
    # A holding waits for the months if its stand-in is known only by those.
    wanted = _unknown(table, own) & ~table.columns.isin(picked.keys() - lenders.keys())
    filled, estimates = _extended(lab, held, table, wanted, view.daily_predictors if has_days else view.predictors)
    for name in [
        name for name, estimate in estimates.items() if not (has_days or _is_sound(lab, held, name, estimate))
    ]:
        filled[name] = table[name]
        del estimates[name]
    for name, other in picked.items():
        estimates[name] = replace(estimates.get(name, Estimate()), fit=None, stand_in=other, is_guess=name in guessed)
    return filled, estimates


def _is_sound(lab: Lab, held: Names, name: str, estimate: Estimate) -> bool:
    """Where the market cannot speak, a fit to the other holdings alone must be a real one."""
    fit = estimate.fit
    if fit is None or (is_tied(lab, held) and window.facts(lab)[name].exposure):
        return True
    return fit.related and (fit.r_squared >= _LEAST_EXPLAINED or not is_tied(lab, held))


@remembered
def by_month(lab: Lab, held: Names, smoothed: Names = ()) -> Filled:
    """The mix's series and classes at the market's frequency, over all of the market's dates and their own.

    The series named `smoothed` are unsmoothed, which makes all of their returns estimates.
    """
    real = real_months(lab, held)
    has_own = window.having_role(lab, "own", held)
    table, estimates = _own_months(lab, held, real, smoothed) if has_own else (real.returns[[]], {})
    for name in window.having_role(lab, "class", held):
        whole = whole_class(market.of(lab), name)
        table[name] = whole.returns[name]
        if table[name].count() > real.returns[name].count():
            estimates[name] = Estimate(whole.fits.get(name))
    reported = replace(real, returns=real.returns.assign(**dict.fromkeys(smoothed, np.nan)))
    return Filled(replace(real, returns=table), reported, dict.fromkeys(smoothed, Estimate()) | estimates)


def _own_months(lab: Lab, held: Names, real: History, smoothed: Names) -> tuple[pd.DataFrame, dict[str, Estimate]]:
    rows, (first, last) = by_row(lab, held, ()), market.of(lab).span
    table = window.as_months(lab, rows.whole).returns[window.having_role(lab, "own", held)].reindex(real.returns.index)
    for name in smoothed:
        table[name] = unsmoothed(real.returns[name], window.facts(lab)[name].smoothing)
    for name in table:
        _keep_last_loss(lab, table, rows.real.returns[name].dropna())
    picked, facts = stand_ins(lab, list(table)), window.facts(lab)
    in_market = {name: table[name][first:last][: facts[name].collapsed_from].count() for name in table}
    standing = {name: other for name, other in picked.items() if window.having_role(lab, "class", [other])}
    young = [name for name in table if in_market[name] < FEWEST_TO_FIT and name not in standing]
    standing |= {name: _guess(rows.real, name) for name in young}
    lent = pd.DataFrame({name: whole_class(market.of(lab), name).returns[name] for name in standing.values()})
    table = _spliced(replace(real, returns=table), lent, standing)
    if table.loc[last:, list(standing)].iloc[:2].isna().any(axis=None):
        table = table.loc[:last]  # nothing bridges the market's end and such a holding's start
    table, estimates = _extended(lab, held, table, _unknown(table, real), market.of(lab).predictors)
    for name in table.columns.intersection(list(rows.estimates)).difference(smoothed):
        of_rows = rows.estimates[name]
        of_months = estimates.get(name, Estimate())
        estimates[name] = replace(of_months if of_months.has_collapsed else of_rows, fit=of_rows.fit or of_months.fit)
    for name, other in (picked | standing).items():
        estimates[name] = replace(estimates.get(name, Estimate()), fit=None, stand_in=other, is_guess=name in young)
    return table, estimates


@remembered
def real_months(lab: Lab, held: Names) -> History:
    """What is real of `by_month`."""
    own = window.as_months(lab, window.only(window.history(lab), window.having_role(lab, "own", held)))
    classes = market.of(lab).classes[window.having_role(lab, "class", held)]
    dates = own.returns.index.union(classes.index)
    every = market.period_ends(dates[0], dates[-1], own.periods_per_year)
    return replace(own, returns=pd.concat([own.returns.reindex(every), classes.reindex(every)], axis=1))


def _guess(real: History, name: str) -> str:
    returns = real.returns[name].dropna()
    is_calm = len(returns) >= _FEWEST_TO_TELL and annual_sigma(returns.std(), real.periods_per_year) < _BOND_LIKE_SIGMA
    return TREASURIES if is_calm else STOCKS


def _keep_last_loss(lab: Lab, months: pd.DataFrame, returns: pd.Series) -> None:
    """A month that a series covers in part is left out, but the one in which it collapsed must count."""
    if window.facts(lab)[returns.name].collapsed_from:
        ends = market.ends_of(lab, returns.index)
        if ends[-1] <= market.of(lab).span.last:
            months.loc[ends[-1], returns.name] = (1 + returns[ends == ends[-1]]).prod() - 1


def _unknown(table: pd.DataFrame, like: History) -> pd.DataFrame:
    """The blanks that are no closed market, and no price that is merely a few days late."""
    blank = np.isnan(table.to_numpy())
    if blank.any():
        rows = np.arange(len(blank))[:, None]
        before = np.maximum.accumulate(np.where(blank, -1, rows))
        after = np.minimum.accumulate(np.where(blank, len(rows), rows)[::-1])[::-1]
        is_long = after - before - 1 > (LONGEST_HOLIDAY if like.periods_per_year >= 252 else 0)
        blank &= is_long & ~(alive(table.to_numpy()) & (like.kind == "prices"))
    return pd.DataFrame(blank, table.index, table.columns)


def _spliced(own: History, lenders: pd.DataFrame, picked: Mapping[str, str]) -> pd.DataFrame:
    """With each picked stand-in's returns, as they are, wherever the series has none."""
    if not picked:
        return own.returns
    table = own.returns.reindex(own.returns.index.union(lenders.index))
    lent = pd.DataFrame({name: lenders[other] for name, other in picked.items()}, table.index)
    table = table.fillna(lent.where(_unknown(table, own)))
    return table[table.notna().any(axis=1) | table.index.isin(own.returns.index)]


def _extended(
    lab: Lab, held: Names, table: pd.DataFrame, wanted: pd.DataFrame, markets: pd.DataFrame
) -> tuple[pd.DataFrame, dict[str, Estimate]]:
    """A collapse is left out of the fit, or it would be repeated, and after it the last price stands."""
    from_peak, is_over = np.zeros((2, *table.shape), dtype=bool)
    for column, name in enumerate(table):
        facts = window.facts(lab)[name]
        if facts.collapsed_from and not stand_ins(lab, [name]):
            last_row = period_ends(as_days([facts.life.last]), frequency_of(table.index))
            from_peak[:, column], is_over[:, column] = table.index > facts.collapsed_from, table.index > last_row[0]
    is_over &= (wanted | table.notna()).to_numpy()
    extension = extend(table.mask(from_peak), markets if is_tied(lab, held) else None, wanted & ~from_peak)
    estimates = {name: Estimate(fit) for name, fit in extension.fits.items()}
    for name in table.columns[is_over.any(axis=0)]:
        estimates[name] = Estimate(extension.fits.get(name), has_collapsed=True)
    return extension.returns.fillna(table).mask(is_over, 0.0), estimates
