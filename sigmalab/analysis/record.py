"""What happened to the mixes: their returns, on the dates that all of them are measured on."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

import core
from core.calendars import alive, as_index, edges
from core.checks import NOISE, Floats, Mask
from core.portfolio.alignment import columns_of
from core.portfolio.covariance import sample_covariance
from core.statistics import drawdown, growth, per_period
from data import CASH, InputError, reference

from . import estimates, markets, weights, window
from .lab import Lab, remembered

MOST_CHARTED = 12


def half_real(living: pd.DataFrame, held: pd.Series) -> pd.Index:
    """The dates on which at least half of this money has real returns. Cash and the classes always have."""
    sizes, columns = np.abs(held.to_numpy()), living.columns.get_indexer(held.index)
    missing = ~living.to_numpy()[:, columns[columns >= 0]] @ sizes[columns >= 0]
    return living.index[missing <= sizes.sum() / 2 + NOISE]


def living(real: pd.DataFrame) -> pd.DataFrame:
    """Whether each date lies between a series' first return and its last."""
    return pd.DataFrame(alive(real.to_numpy()), real.index, real.columns)


@remembered
def _living(lab: Lab) -> pd.DataFrame:
    return living(window.returns(lab))


@remembered
def first_mix_dates(lab: Lab) -> pd.Index:
    return half_real(_living(lab), weights.shares(lab)[lab.study.first])


@remembered
def _table(lab: Lab, *, estimating: bool) -> pd.DataFrame:
    """The assets and the classes held, on the dates that the sidebar and the first mix allow."""
    real = window.returns(lab)
    if not markets.has_calendar(lab):
        return real
    table = estimates.at_frequency(lab, estimating=estimating).reindex(real.index)
    if not estimating:
        return table
    known = first_mix_dates(lab)
    return table.loc[known[0] : known[-1]] if len(known) >= 2 else table.iloc[:0]


@remembered
def _covered(lab: Lab, held: tuple[str, ...], *, estimating: bool) -> pd.DataFrame:
    table = _table(lab, estimating=estimating)
    names, is_held = [name for name in held if name in table], table.columns.isin(held)
    rows = ~np.isnan(table.to_numpy()[:, is_held]).any(axis=1)
    if rows.sum() < 2:
        return window.on_shared_dates(lab, table[names], names)
    # What nobody holds joins only on its own returns.
    wanted = is_held | ~_lacking(lab, estimating=estimating)[rows].any(axis=0)
    return window.on_shared_dates(lab, table if wanted.all() else table.loc[:, wanted], names)


@remembered
def _lacking(lab: Lab, *, estimating: bool) -> Mask:
    """The cells of `_table` that are blank, or an estimate of an asset."""
    table, real = _table(lab, estimating=estimating), window.returns(lab)
    lacking: Mask = np.isnan(table.to_numpy())
    lacking[:, table.columns.get_indexer(real.columns)] = np.isnan(real.reindex(table.index).to_numpy())
    return lacking


def universe(lab: Lab, held: Iterable[str], *, estimating: bool) -> pd.DataFrame:
    """`held` on the dates they share, with cash and every other series that has a return on all of those dates."""
    return window.with_cash(lab, _covered(lab, tuple(sorted(held)), estimating=estimating))


@remembered
def _dates_set_by(lab: Lab) -> tuple[str, ...]:
    """What the user's own mixes hold. A benchmark that is none of them must never shorten the dates."""
    own = [held for mix, held in weights.shares(lab).items() if mix in lab.study.own_names]
    return tuple(sorted({name for held in own for name in held.index}))


@remembered
def _is_covered(lab: Lab, names: tuple[str, ...]) -> bool:
    estimating = lab.study.assumptions.estimate
    own = _covered(lab, _dates_set_by(lab), estimating=estimating).index
    table = _table(lab, estimating=estimating)
    rows = table.index.slice_indexer(own[0], own[-1])
    return bool(alive(table.to_numpy()[rows, table.columns.isin(names)]).all())


@remembered
def shares(lab: Lab) -> dict[str, pd.Series]:
    """`weights.shares`, without a benchmark that cannot be had on all of the other mixes' dates."""
    found = weights.shares(lab).items()
    return {mix: held for mix, held in found if mix in lab.study.own_names or _is_covered(lab, tuple(held.index))}


@remembered
def shares_of(lab: Lab, mix: str) -> pd.Series:
    """One mix's, so that what rests on it stands when another mix changes."""
    return shares(lab)[mix]


@remembered
def held(lab: Lab) -> list[str]:
    """What the mixes with figures hold, largest first."""
    names = {name for held in shares(lab).values() for name in held.index}
    return [name for name in weights.held(lab) if name in names]


@remembered
def held_names(lab: Lab) -> tuple[str, ...]:
    """The same in an order that no change of weights alters, so that slow results stand."""
    return tuple(sorted(held(lab)))


@remembered
def own_held(lab: Lab) -> list[str]:
    """The same without what only the benchmark holds."""
    own = set(_dates_set_by(lab))
    return [name for name in held(lab) if name in own]


@remembered
def shared(lab: Lab) -> pd.DataFrame:
    """What is held, with its missing years estimated, and every other asset that is real on all of those dates."""
    return window.with_cash(lab, _before_cash(lab))


@remembered
def _before_cash(lab: Lab) -> pd.DataFrame:
    return _covered(lab, held_names(lab), estimating=lab.study.assumptions.estimate)


@remembered
def dates(lab: Lab) -> pd.Index:
    """Those on which every mix is measured."""
    return _before_cash(lab).index


def returns_of(lab: Lab, names: Sequence[str]) -> pd.DataFrame:
    """Columns of `shared`. Unless cash is among them, what rests on them stands when its rate changes."""
    return columns_of(shared(lab) if CASH in names else _before_cash(lab), names)


def choices(lab: Lab, among: Iterable[str]) -> list[str]:
    """Without the classes that only the benchmark brought in."""
    wanted = {*lab.study.assets, *_dates_set_by(lab), CASH}
    return [name for name in among if name in wanted]


@remembered
def estimated_cells(lab: Lab) -> pd.DataFrame:
    """For each series held, the dates on which its return is an estimate."""
    return estimates.marks(lab, returns_of(lab, held_names(lab)), window.returns(lab))


@remembered
def estimated(lab: Lab) -> pd.DataFrame:
    """For each mix, the dates on which its return is partly an estimate."""
    return pd.DataFrame({mix: estimated_cells(lab)[held.index].any(axis=1) for mix, held in shares(lab).items()})


def estimated_lines(lab: Lab) -> pd.DataFrame | None:
    """`estimated`, for charts that are also drawn when no mix has figures."""
    return estimated(lab) if mixes(lab) else None


def partly_estimated(lab: Lab, names: pd.Index) -> pd.Series:
    """For each of these mixes and assets, whether any return on the mixes' dates is an estimate."""
    return pd.concat([estimated(lab).any(), estimated_cells(lab).any()]).reindex(names, fill_value=False)


@remembered
def pace(lab: Lab, name: str = "") -> float:
    """Returns a year, for annualising: of an asset, or else of the mixes."""
    is_asset = name in lab.study.assets
    return window.pace(lab, series(lab, name).index if is_asset else dates(lab))


@remembered
def inflation(lab: Lab) -> pd.Series:
    """On each of the mixes' dates: US consumer prices, or where they do not apply the plan's typed rate."""
    index, periods = dates(lab), lab.study.frequency
    if not markets.is_american(lab):
        return pd.Series(per_period(lab.study.projection.inflation, pace(lab)), index)
    if periods > 12 or window.is_priced(lab):
        ends = as_index(edges(index, periods)[1])
        return reference.inflation_over(ends).set_axis(index)
    # A missing period is unknown, and its inflation belongs to no return.
    ends = as_index(edges(index, periods)[1])
    every = pd.date_range(ends[0], ends[-1], freq=markets.PERIOD_ENDS[periods])
    return reference.inflation_over(every)[ends].set_axis(index)


@remembered
def covariance(lab: Lab) -> pd.DataFrame:
    """Per period."""
    return sample_covariance(shared(lab))


@remembered
def _target(lab: Lab, mix: str) -> Floats:
    held = shares_of(lab, mix)
    return np.asarray(returns_of(lab, held.index).to_numpy() @ held.to_numpy())


@remembered
def targets(lab: Lab) -> pd.DataFrame:
    """Each mix's returns if always at its target weights. Their σ is √(wᵀΣw)."""
    return pd.DataFrame({mix: _target(lab, mix) for mix in shares(lab)}, dates(lab))


@remembered
def history(lab: Lab, mix: str) -> pd.Series:
    study = lab.study
    held = shares_of(lab, mix)
    lived = core.portfolio_returns(returns_of(lab, held.index), held, study.rebalance, periods_per_year=study.frequency)
    return (1 + lived) * (1 + per_period(-study.fee, pace(lab))) - 1 if study.fee else lived


@remembered
def histories(lab: Lab) -> pd.DataFrame:
    """Each mix's returns as lived: drifting between rebalancings, after the fee."""
    return pd.DataFrame({mix: history(lab, mix) for mix in shares(lab)})


@remembered
def mixes(lab: Lab) -> list[str]:
    """The mixes that have figures, the one held now first; empty if that one has none."""
    try:
        return list(targets(lab))
    except InputError:
        return []


def benchmark(lab: Lab) -> str | None:
    """If it has figures."""
    return lab.study.benchmark if lab.study.benchmark in mixes(lab) else None


@remembered
def proposal(lab: Lab) -> str | None:
    """The mix that trades lead to, if it has figures."""
    return lab.study.proposal if lab.study.proposal in mixes(lab) else None


@remembered
def series(lab: Lab, name: str) -> pd.Series:
    """The returns behind a mix's or an asset's σ."""
    if name in lab.study.mix_names:
        return pd.Series(_target(lab, name), dates(lab), name=name)
    return window.returns(lab)[name].dropna()


def lived(lab: Lab, name: str) -> pd.Series:
    """The returns behind its growth and drawdown."""
    return (histories if name in mixes(lab) else window.returns)(lab)[name].dropna()


def leading(lab: Lab, among: Iterable[str], most: int = MOST_CHARTED) -> list[str]:
    """The few assets that matter: the largest holdings, then the rest in the data's order."""
    names = dict.fromkeys(among)
    largest = [name for name in own_held(lab) if name in names] if mixes(lab) else []
    return list(dict.fromkeys([*largest, *names]))[:most]


def values(lab: Lab, names: list[str]) -> pd.DataFrame:
    """What the portfolio value would have grown to."""
    grown = pd.DataFrame({name: growth(lived(lab, name), lab.study.value) for name in names}).sort_index()
    started = window.from_start(lab, grown, lab.study.value)
    # An asset that starts later begins at its own first return.
    started.iloc[0] = started.iloc[0].where(grown.iloc[0].notna(), math.nan)
    return started


def drawdowns(lab: Lab, names: list[str]) -> pd.DataFrame:
    return pd.DataFrame({name: drawdown(lived(lab, name)) for name in names}).sort_index()
