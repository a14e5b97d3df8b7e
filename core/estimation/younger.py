"""Estimating the years before a holding began, from older series and reference markets.

The oldest goes first and helps to estimate the next (Stambaugh 1997), and each gets its own noise back
(Page 2013), since fitted values alone understate σ. With daily returns and monthly references, the months
are estimated from everything, and the days from the older holdings and then matched to those months.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..calendars import Grouping, alive, as_days, as_index, compounded_onto, frequency_of, is_dated, period_ends
from ..checks import NOISE, Floats, Mask, as_frame
from ..portfolio.backtest import falls
from .predictors import Predictors, Segment, standing

# References with these names have a part to play, if they are there.
CASH, STOCKS = "Cash", "US stocks"
LONG_RUN_SHARE = 0.5
MOST_ROUGHER = 3.0  # than its own days: a series that hardly moves would otherwise be multiplied without bound
TESTING_FALL, TESTING_YEARS = -0.2, 5


@dataclass(frozen=True)
class FitSummary:
    """What an estimate rests on."""

    slopes: Mapping[str, float]  # the largest first
    r_squared: float
    years: float  # of real returns that were fitted
    related: bool  # the fit is better than chance
    tested: bool  # those were several years, with a deep fall of stocks among them
    own_sigma: float = 0.0  # a year, of what the fit leaves unexplained


@dataclass(frozen=True)
class Extension:
    returns: pd.DataFrame
    fits: dict[str, FitSummary]  # for each series that was estimated


def extend_history(returns: pd.DataFrame, references: pd.DataFrame | None = None) -> pd.DataFrame:
    """`returns` with each series' leading blanks estimated. Real returns are untouched, and nothing is random.

    `references` are the returns of markets at any frequency, such as `data.reference.monthly()`. A blank
    stays if nothing older covers its date, or if its series has under 8 returns (40 if daily) to go on.
    """
    return extend(returns, references).returns


def extend(
    returns: pd.DataFrame, references: pd.DataFrame | None = None, wanted: pd.DataFrame | None = None
) -> Extension:
    """`extend_history`, with what each estimate rests on. `wanted` marks the blanks to fill, if not the leading."""
    frame = as_frame(returns)
    blank = frame.isna().to_numpy()
    leading = np.logical_and.accumulate(blank)
    to_fill = (leading if wanted is None else blank & wanted.to_numpy()) & ~blank.all(axis=0)
    if not to_fill.any():
        return Extension(frame.copy(), {})
    estimator = _Estimator(frame, references)
    values, fits, ages = frame.to_numpy().copy(order="F"), {}, leading.sum(axis=0)
    for at in sorted(np.flatnonzero(to_fill.any(axis=0)), key=lambda at: ages[at]):
        # A series that has ended may lean on any other that goes on.
        only_leading = not (to_fill[:, at] & ~leading[:, at]).any()
        others = np.flatnonzero(ages < ages[at] if only_leading else np.arange(len(ages)) != at)
        rows = to_fill[:, at] & estimator.trading_rows(values[:, at])
        estimates, summary = estimator.estimate(int(at), values[:, at], others, rows)
        if summary:
            values[rows, at], fits[frame.columns[at]] = estimates[rows], summary
            estimator.learn(int(at), values[:, at])
    return Extension(pd.DataFrame(values, frame.index, frame.columns), fits)


class _Estimator:
    """The holdings and references on the holdings' rows, and on the references' rows if those are coarser."""

    def __init__(self, frame: pd.DataFrame, references: pd.DataFrame | None) -> None:
        markets = frame[[]] if references is None or references.empty else as_frame(references, "references")
        if is_dated(markets) != is_dated(frame):
            raise ValueError("returns and references must both have dates, or neither.")
        markets = markets.sort_index()
        self.index, self.periods = frame.index, frequency_of(frame.index)
        self.weekdays = frame.index.day_of_week.to_numpy(dtype=np.intp) if self.periods >= 252 else None
        self.coarse_periods = frequency_of(markets.index)
        is_coarser = self.coarse_periods < self.periods
        self.groups = Grouping.of(frame.index, self.periods, self.coarse_periods) if is_coarser else None
        if self.groups:
            ends = as_index(period_ends(as_days(markets.index), self.coarse_periods))
            markets = markets.set_axis(ends)[~ends.duplicated()].reindex(self.groups.ends)
        else:
            markets = compounded_onto(markets, frame.index) if is_dated(frame) else markets.reindex(frame.index)
        cash = markets.pop(CASH) if CASH in markets else pd.Series(0.0, markets.index)
        self.cash = cash.ffill().bfill().fillna(0.0).to_numpy()
        self.markets = standing(markets.to_numpy(dtype=float))
        self.stocks = markets.columns.get_loc(STOCKS) if STOCKS in markets else None
        crashes = [] if self.stocks is None else _deep_falls(self.markets[:, self.stocks])
        self.backdrop = np.column_stack([np.nan_to_num(self.markets), *crashes])
        self.market_names, self.names = list(markets.columns), frame.columns.to_numpy()
        self.holdings = np.asfortranarray(standing(frame.to_numpy()))  # columns are picked far more often than rows
        if self.groups:
            self.coarse_holdings = self.groups.compound(self.holdings)
            self.fine_cash = self.groups.each_row(np.expm1(np.log1p(self.cash) / self.groups.sizes))

    def trading_rows(self, target: Floats) -> Mask:
        """Beside a seven-day market, a fund gets no returns on the days of the week that it never trades."""
        if self.weekdays is None:
            return np.ones(len(target), dtype=bool)
        return np.asarray(np.bincount(self.weekdays[~np.isnan(target)], minlength=7)[self.weekdays] > 0)

    def learn(self, at: int, values: Floats) -> None:
        self.holdings[:, at] = standing(values)
        if self.groups:
            self.coarse_holdings[:, at] = self.groups.compound(self.holdings[:, at])

    def estimate(self, at: int, target: Floats, others: np.ndarray, rows: Mask) -> tuple[Floats, FitSummary | None]:
        if self.groups:
            return self._in_two_steps(self.groups, at, target, others, rows)
        predictors = self._with_markets(self.holdings[:, others], self.periods)
        estimates, main = _filled(predictors, target, rows)
        return estimates, self._summary(main, main.slopes, others, predictors) if main else None

    def _in_two_steps(
        self, groups: Grouping, at: int, target: Floats, others: np.ndarray, rows: Mask
    ) -> tuple[Floats, FitSummary | None]:
        fine = Predictors(self.holdings[:, others], self.fine_cash, self.periods)
        estimates, by_day = _filled(fine, target, rows)
        # What the days show joins the predictors of the months, since it rests on far more returns.
        blend = by_day.slopes if by_day else np.zeros(len(others))
        explained = fine.explained(blend)
        blended = groups.compound(explained)
        coarse = self._with_markets(np.column_stack([self.coarse_holdings[:, others], blended]), self.coarse_periods)
        wanted = np.logical_or.reduceat(rows, groups.firsts) & groups.whole
        wanted &= ~np.logical_or.reduceat(~np.isnan(target), groups.firsts)
        real_totals = self.coarse_holdings[:, at]
        totals, by_month = _filled(coarse, real_totals, wanted)
        if not by_month:
            return estimates, self._summary(by_day, blend, others, fine) if by_day else None

        # A few calm years understate how far days move, and how closely together. The months show the long run.
        rougher = min(_sigma(totals) / (_sigma(real_totals) + NOISE), MOST_ROUGHER) if wanted.any() else 1.0
        if by_day:
            estimates[by_day.rows] += max(rougher - 1, 0) * (estimates - explained)[by_day.rows]
            old = Predictors(self.coarse_holdings[:, others], self.cash, self.coarse_periods)
            for segment in old.segments(totals, ~np.isnan(totals)):
                days = by_day.rows & groups.each_row(segment.rows)
                estimates[days] += LONG_RUN_SHARE * (fine.explained(segment.slopes, days) - explained[days])
        if (alone := rows & np.isnan(estimates)).any():
            sample = np.flatnonzero(~np.isnan(target))
            alone &= alive(np.where(np.isnan(target), groups.each_row(totals), target))
            estimates[alone] = fine.recycled(target[sample], sample, alone) * rougher
        idle = ~rows & groups.each_row(wanted)
        for _ in range(8 if idle.any() else 1):  # the part of a nudge that fell on a closed day is spread again
            estimates = groups.matched(np.where(idle, 0.0, estimates), totals)
        on_holdings, on_blend, on_markets = np.split(by_month.slopes, [len(others), len(others) + 1])
        slopes = np.append(on_holdings + on_blend * blend, on_markets)
        return estimates, self._summary(by_month, slopes, others, coarse)

    def _with_markets(self, holdings: Floats, periods: int) -> Predictors:
        stocks = None if self.stocks is None else holdings.shape[1] + self.stocks
        return Predictors(np.hstack([holdings, self.markets]), self.cash, periods, stocks, self.backdrop)

    def _summary(self, segment: Segment, slopes: Floats, others: np.ndarray, predictors: Predictors) -> FitSummary:
        named: dict[str, float] = {}
        for name, slope in zip([*self.names[others], *self.market_names], slopes, strict=False):
            if slope:
                named[name] = named.get(name, 0.0) + float(slope)
        years = len(segment.sample) / predictors.periods_per_year
        tested = predictors.stocks is not None and years >= TESTING_YEARS
        tested = tested and _has_deep_fall(predictors.values[segment.sample, predictors.stocks])
        ordered = dict(sorted(named.items(), key=lambda item: -abs(item[1])))
        own_sigma = float(segment.fit.noise.std() * np.sqrt(predictors.periods_per_year))
        return FitSummary(ordered, float(segment.fit.r_squared), years, segment.fit.related, bool(tested), own_sigma)


def _sigma(values: Floats) -> float:
    return float(values[~np.isnan(values)].std())


def _has_deep_fall(returns: Floats) -> bool:
    values = np.append(1.0, np.cumprod(1 + np.nan_to_num(returns)))
    return bool((values / np.maximum.accumulate(values)).min() - 1 <= TESTING_FALL)


def _deep_falls(returns: Floats) -> list[Mask]:
    """The rows of each, from the peak to the trough."""
    deep, rows = [fall for fall in falls(np.nan_to_num(returns)) if fall.depth <= TESTING_FALL], np.arange(len(returns))
    return [(fall.first <= rows) & (rows <= fall.trough) for fall in deep]


def _filled(predictors: Predictors, target: Floats, rows: Mask) -> tuple[Floats, Segment | None]:
    """Estimates on as many of `rows` as can be had, and the segment that gave the most."""
    estimates, segments = np.full(len(target), np.nan), list(predictors.segments(target, rows))
    for segment in segments:
        estimates[segment.rows] = predictors.estimate(segment)
    return estimates, max(segments, key=lambda segment: segment.rows.sum(), default=None)
