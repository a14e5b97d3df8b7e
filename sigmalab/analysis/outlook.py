"""What could happen? The long history behind the mixes, the returns to expect, and a year's outcomes.

It rests on all the data, whatever dates the sidebar shows, so that no choice of years can make a mix look safe.
"""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

import core
from core.calendars import compounded_onto
from core.checks import Floats
from core.estimation.expected_returns import Exposure, unrelated_mean
from core.portfolio.alignment import columns_of, shared_returns
from core.statistics.distribution import year_quantile
from core.stress.one_year import outcomes_of
from data import CASH, reference

from ..study.parts import Label
from . import estimates, markets, record, window
from .lab import Lab, remembered

LEVELS = {"year_low": 0.025, "bad_year": 0.05, "year_high": 0.975}  # the range holds 19 years in 20
_FEWEST_YEARS = 2

# Through the reference market; on real dates by the user's choice; or, failing both, on the record.
Grounds = Literal["markets", "actual dates", "own history", "undated"]


@dataclass(frozen=True)
class Past:
    """Returns without blanks, as they were: what is held, and whatever else covers the same dates."""

    returns: pd.DataFrame
    periods: int
    grounds: Grounds


@remembered
def tied(lab: Lab) -> frozenset[str]:
    """The series that have a place among the markets, by their own returns or through another's."""
    if not markets.has_calendar(lab):
        return frozenset()
    related, filled = estimates.related(lab), estimates.filled_rows(lab)
    through = {name for name, basis in filled.bases.items() if basis.related and related}
    return frozenset({*related, *through, *filled.guessed, *estimates.stand_ins(lab), *markets.class_names(lab)})


@remembered
def _has_long_view(lab: Lab) -> bool:
    risky = record.shares_of(lab, lab.study.first).index.difference([CASH])
    return markets.has_calendar(lab) and bool(tied(lab).intersection(risky) or (risky.empty and estimates.related(lab)))


@remembered
def _months(lab: Lab) -> pd.DataFrame:
    return window.with_cash(lab, estimates.months(lab), markets.periods(lab))


@remembered
def _living(lab: Lab) -> pd.DataFrame:
    return record.living(estimates.real_months(lab).reindex(estimates.months(lab).index))


@remembered
def _long_dates(lab: Lab) -> slice:
    """From the reference's start, or earlier where half of the first mix has real returns, to where that ends."""
    real, held = _living(lab), record.shares_of(lab, lab.study.first)
    known = record.half_real(real, held)
    start = markets.predictors(lab).index[0]
    if not len(known):
        return slice(start, None)
    # Cash and the classes need no data of their own, and must not carry the outlook before the reference.
    is_own = held.index.isin(real.columns).any()
    return slice(min(start, known[0]) if is_own else start, known[-1])


@remembered
def past_of(lab: Lab, held: tuple[str, ...], *, estimating: bool) -> Past:
    if estimating and _has_long_view(lab):
        table, periods = _months(lab).loc[_long_dates(lab)], markets.periods(lab)
        blank = np.isnan(table.to_numpy())
        rows = ~blank[:, table.columns.isin(held)].any(axis=1)
        if rows.sum() >= _FEWEST_YEARS * periods:
            covering = columns_of(table, table.columns[~blank[rows].any(axis=0)])
            return Past(shared_returns(covering, math.inf if window.is_priced(lab) else 0), periods, "markets")
    recorded = record.universe(lab, held, estimating=estimating)
    if not isinstance(recorded.index, pd.DatetimeIndex):
        return Past(recorded, lab.study.frequency, "undated")
    is_chosen = not estimating and _has_long_view(lab)
    return Past(recorded, window.whole_pace(lab, recorded.index), "actual dates" if is_chosen else "own history")


@remembered
def past(lab: Lab) -> Past:
    return past_of(lab, record.held_names(lab), estimating=lab.study.assumptions.estimate)


@remembered
def grounds(lab: Lab) -> Grounds:
    return past(lab).grounds


@remembered
def past_held(lab: Lab, held: tuple[str, ...]) -> Past:
    """`past` of these series alone, so that what rests on it stands when others change."""
    return replace(past(lab), returns=columns_of(past(lab).returns, held))


@remembered
def beside_markets(lab: Lab, held: tuple[str, ...] = ()) -> pd.DataFrame:
    """`past`, or that of the series `held`, on the reference's own dates, as far as both go."""
    returns = (past_held(lab, held) if held else past(lab)).returns
    return shared_returns(compounded_onto(returns, markets.long_run(lab).markets.index), 0)


@remembered
def exposures(lab: Lab) -> dict[str, Exposure]:
    """Of each series that can be laid beside the reference."""
    if not markets.has_calendar(lab):
        return {}
    return {**_asset_exposures(lab), **_exposures(lab, estimates.months(lab)[estimates.held_classes(lab)])}


@remembered
def _asset_exposures(lab: Lab) -> dict[str, Exposure]:
    table, real = estimates.filled_months(lab).returns, estimates.real_months(lab)
    extended = table.loc[:, table.count() > real.count()]
    whole = {name: found for name, found in estimates.real_exposures(lab).items() if found}
    return whole | _exposures(lab, extended)


def _exposures(lab: Lab, table: pd.DataFrame) -> dict[str, Exposure]:
    long_run, real = markets.long_run(lab), estimates.real_months(lab)
    found = {str(name): long_run.exposure(returns, real.get(name)) for name, returns in table.items()}
    return {name: exposure for name, exposure in found.items() if exposure}


def usual_means(lab: Lab, behind: Past) -> pd.Series:
    """Each series' average a year, before anything that the user typed."""
    means = pd.Series(behind.returns.to_numpy().mean(axis=0) * behind.periods, behind.returns.columns)
    if behind.grounds == "undated":
        return means
    if lab.study.assumptions.means == "history":
        return _history_means(lab).reindex(means.index).fillna(means)
    known = exposures(lab) if behind.grounds != "own history" else {}

    def usual(name: str) -> float:
        if name == CASH:
            return float(means[name])
        return known[name].mean if name in known else unrelated_mean(behind.returns[name], behind.periods)

    return pd.Series(list(map(usual, means.index)), means.index)


def _history_means(lab: Lab) -> pd.Series:
    """On the mixes' dates, as the record shows them."""
    return record.shared(lab).mean() * record.pace(lab)


def years_behind_means(lab: Lab) -> float | None:
    """Of the record, where the user has chosen its averages in place of the long run's."""
    if lab.study.assumptions.means != "history" or grounds(lab) == "undated":
        return None
    return len(record.dates(lab)) / record.pace(lab)


def means_of(lab: Lab, behind: Past) -> pd.Series:
    return with_typed(lab, usual_means(lab, behind))


def with_typed(lab: Lab, usual: pd.Series) -> pd.Series:
    typed = lab.study.assumptions.expected_means
    return pd.Series([typed.get(name, mean) for name, mean in usual.items()], usual.index, dtype=float)


@remembered
def means(lab: Lab) -> pd.Series:
    """The average a year that is assumed for each series of `past`."""
    return means_of(lab, past(lab))


def blend(behind: Past, assumed: pd.Series, held: pd.Series) -> pd.Series:
    """The returns of these weights, moved to the assumed average. Undated data keeps its own."""
    return pd.Series(_blends(behind, assumed, held.index, held.to_numpy()), behind.returns.index)


def _blends(behind: Past, assumed: pd.Series, names: pd.Index, shares: Floats) -> Floats:
    """For one row of weights, or for several."""
    columns = behind.returns.columns.get_indexer(names)
    returns = behind.returns.to_numpy()[:, columns]
    if behind.grounds == "undated":
        return np.asarray(shares @ returns.T)
    moved = returns - returns.mean(axis=0) + assumed.to_numpy()[columns] / behind.periods
    return np.asarray(np.maximum(shares @ moved.T, -1.0))


@remembered
def _means_held(lab: Lab, held: tuple[str, ...]) -> pd.Series:
    return pd.Series([means(lab)[name] for name in held], held)


def bad_years(lab: Lab, blends: pd.DataFrame) -> Floats:
    """For each column of weights on series held."""
    held = tuple(blends.index)
    behind = past_held(lab, held)
    histories = _blends(behind, _means_held(lab, held), blends.index, blends.to_numpy().T)
    if behind.grounds == "undated":
        return np.array([bad_year_of(lab, pd.Series(returns), behind) for returns in histories])
    return outcomes_of(histories, behind.periods, np.array([LEVELS["bad_year"]]), lab.study.fee)[:, 0]


def past_of_mix(lab: Lab, mix: str) -> Past:
    return past_held(lab, tuple(record.shares_of(lab, mix).index.tolist()))


@remembered
def series(lab: Lab, mix: str) -> pd.Series:
    """The mix's returns at its target weights and its expected average, before the fee. See `past` for the periods."""
    return blend(past(lab), means(lab), record.shares_of(lab, mix))


@remembered
def expected_return(lab: Lab, mix: str) -> float:
    """The average a year that the outlook assumes, before the fee."""
    return float(series(lab, mix).mean() * past_of_mix(lab, mix).periods)


def year_of(returns: pd.Series, behind: Past, levels: tuple[float, ...], fee: float) -> pd.Series:
    """A return per level, for returns that `blend` made. Undated data is a textbook's, and keeps its bell curve."""
    if behind.grounds != "undated":
        return core.year_outcomes(returns, behind.periods, levels, mean=returns.mean() * behind.periods, fee=fee)
    bell = [year_quantile(returns.mean(), returns.std(), behind.periods, level) for level in levels]
    return pd.Series(bell, levels) * (1 - fee) - fee


@remembered
def year_outcomes(lab: Lab, mix: str, levels: tuple[float, ...]) -> pd.Series:
    """For each level, the return after the fee that this share of years falls below."""
    return year_of(series(lab, mix), past_of_mix(lab, mix), levels, lab.study.fee)


def bad_year_of(lab: Lab, returns: pd.Series, behind: Past) -> float:
    return float(year_of(returns, behind, (LEVELS["bad_year"],), lab.study.fee).iloc[0])


@remembered
def of_mixes(lab: Lab) -> pd.DataFrame:
    """A row per mix: year_low, bad_year, year_high and expected_return."""
    levels = tuple(LEVELS.values())
    rows = {mix: [*year_outcomes(lab, mix, levels), expected_return(lab, mix)] for mix in record.shares(lab)}
    return pd.DataFrame.from_dict(rows, orient="index", columns=[*LEVELS, "expected_return"])


@remembered
def of_assets(lab: Lab) -> pd.DataFrame:
    """The same for each asset alone, with no fee."""
    own, settings, rows = window.returns(lab), lab.study.assumptions, {}
    is_dated = isinstance(own.index, pd.DatetimeIndex)
    for name, column in own.items():
        returns = column.dropna()
        behind = Past(own, window.whole_pace(lab, returns.index), "own history" if is_dated else "undated")
        mean = returns.mean() * behind.periods
        exposure = _asset_exposures(lab).get(name) if name in tied(lab) else None
        if is_dated and settings.means != "history":
            mean = exposure.mean if exposure else unrelated_mean(returns, behind.periods)
        if exposure and settings.estimate:
            behind = Past(estimates.filled_months(lab).returns, markets.periods(lab), "markets")
            returns = behind.returns[name].dropna()
        if is_dated:
            mean = settings.expected_means.get(name, mean)
            returns = returns - returns.mean() + mean / behind.periods
        is_enough = min(len(returns), column.count()) >= 2
        rows[name] = [*year_of(returns, behind, tuple(LEVELS.values()), 0.0), mean] if is_enough else [None] * 4
    return pd.DataFrame.from_dict(rows, orient="index", columns=[*LEVELS, "expected_return"], dtype=float)


@remembered
def longer_bad_year(lab: Lab) -> tuple[float, pd.Timestamp] | None:
    """On actual dates only: the first mix's bad year with the estimates, and their start, if they reach further."""
    if grounds(lab) != "actual dates":
        return None
    held = record.shares(lab)[lab.study.first]
    longer, dates = past_of(lab, tuple(sorted(held.index)), estimating=True), past(lab).returns.index
    if longer.returns.index[-1] - longer.returns.index[0] - (dates[-1] - dates[0]) < pd.Timedelta(days=360):
        return None
    returns = blend(longer, means_of(lab, longer), held)
    return bad_year_of(lab, returns, longer), returns.index[0]


@remembered
def ruin(lab: Lab, mix: str) -> Label | None:
    """The date or row on which the mix, as it is rebalanced, would have lost everything."""
    held, behind = record.shares_of(lab, mix), past_of_mix(lab, mix)
    if held.min() >= 0 and behind.returns.to_numpy().min() > -1:
        return None
    longer = core.portfolio_returns(behind.returns, held, lab.study.rebalance, periods_per_year=behind.periods)
    lived = [record.histories(lab)[mix].dropna(), longer]
    return next((returns.index[-1] for returns in lived if returns.iloc[-1] <= -1 + 1e-9), None)


@remembered
def usual_inflation(lab: Lab) -> float | None:
    """US inflation a year over the span that the long-run means come from; None if they are not in use."""
    if grounds(lab) in ("own history", "undated") or lab.study.assumptions.means == "history":
        return None
    ends = markets.long_run(lab).markets.index
    return float((1 + reference.inflation_over(ends)).prod() ** (markets.periods(lab) / len(ends)) - 1)
