"""The assets' returns with their missing years estimated, whatever the mixes and the sidebar's dates are."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from core.calendars import LONGEST_HOLIDAY, alive, as_days, as_index, period_ends
from core.estimation.expected_returns import Exposure
from core.estimation.younger import STOCKS, Basis, extend, on_rows_of
from data import History

from . import markets, weights
from .lab import Lab, remembered


@dataclass(frozen=True)
class Filled:
    returns: pd.DataFrame
    bases: Mapping[str, Basis] = field(default_factory=dict)
    guessed: tuple[str, ...] = ()  # too young to estimate: stocks stand in until the user picks


@remembered
def _own(lab: Lab) -> History:
    history = lab.study.history
    return replace(history, returns=history.returns[list(lab.study.assets)])


@remembered
def real_months(lab: Lab) -> pd.DataFrame:
    """The assets' own returns at the reference's frequency."""
    return _as_months(lab, _own(lab))


@remembered
def real_exposures(lab: Lab) -> dict[str, Exposure | None]:
    long_run = markets.long_run(lab)
    return {str(name): long_run.exposure(returns) for name, returns in real_months(lab).items()}


@remembered
def related(lab: Lab) -> frozenset[str]:
    """The assets whose real returns move with some market."""
    return frozenset(name for name, found in real_exposures(lab).items() if found and found.related)


def stand_ins(lab: Lab) -> dict[str, str]:
    """Those that the user picked for early years, as far as both series are still there."""
    known = {*lab.study.history.returns.columns, *markets.CLASSES}
    picked = lab.study.assumptions.early_years.items()
    return {asset: other for asset, other in picked if asset in lab.study.assets and other in known - {asset}}


@remembered
def filled_rows(lab: Lab) -> Filled:
    """On the data's own rows."""
    own = _own(lab)
    wanted = _unknown(own)
    if not wanted.any(axis=None):
        return Filled(own.returns)
    return _filled(lab, own.returns, wanted, lab.study.history.returns)


@remembered
def filled_months(lab: Lab) -> Filled:
    """At the reference's frequency, and back to its start."""
    by_row = filled_rows(lab)
    months = _as_months(lab, _with_returns(lab, by_row.returns))
    if months.empty:
        return replace(by_row, returns=months)
    first = min(months.index[0], markets.predictors(lab).index[0])
    months = months.reindex(pd.date_range(first, months.index[-1], freq=markets.PERIOD_ENDS[markets.periods(lab)]))
    # Months that a file of returns leaves out are unknown too, and may hold a crash.
    wanted = months.isna().cummin() | (months.isna() & alive(months.to_numpy()) & (_own(lab).kind == "returns"))
    earlier = _filled(lab, months.rename_axis("Date"), wanted, months[[]])
    return Filled(earlier.returns, {**earlier.bases, **by_row.bases}, (*by_row.guessed, *earlier.guessed))


@remembered
def held_classes(lab: Lab) -> list[str]:
    """The first mix's come first, so that no other mix can change them."""
    names = markets.class_names(lab)
    return list(dict.fromkeys(name for held in weights.shares(lab).values() for name in held.index if name in names))


@remembered
def class_rows(lab: Lab) -> pd.DataFrame:
    """The classes held, on the data's own rows, and estimated from the assets beyond the reference's dates."""
    rows, names = filled_rows(lab).returns, held_classes(lab)
    placed = on_rows_of(rows, markets.classes(lab)[names])
    if rows.index[0] < markets.classes(lab).index[0] and markets.periods(lab) > 1:
        placed = placed.fillna(on_rows_of(rows, markets.yearly_classes(lab)[names]))
    table = pd.concat([rows, placed], axis=1)
    return extend(table, markets.predictors(lab), table.isna() & table.columns.isin(names)).returns[names]


@remembered
def _assets_at_frequency(lab: Lab, *, estimating: bool) -> pd.DataFrame:
    rows = filled_rows(lab).returns if estimating and markets.has_calendar(lab) else _own(lab).returns
    return _with_returns(lab, rows).at_frequency(lab.study.frequency).returns


@remembered
def at_frequency(lab: Lab, *, estimating: bool) -> pd.DataFrame:
    """The assets and the classes held, at the sidebar's frequency, on all dates."""
    assets = _assets_at_frequency(lab, estimating=estimating)
    if not held_classes(lab):
        return assets
    classes = _with_returns(lab, class_rows(lab)).at_frequency(lab.study.frequency).returns.reindex(assets.index)
    both = np.vstack([assets.to_numpy().T, classes.to_numpy().T]).T  # one block, which is read without a copy
    return pd.DataFrame(both, assets.index, assets.columns.append(classes.columns), copy=False)


@remembered
def months(lab: Lab) -> pd.DataFrame:
    """The assets and the classes held, at the reference's frequency."""
    assets = filled_months(lab).returns
    if not (names := held_classes(lab)):
        return assets
    beyond = _as_months(lab, _with_returns(lab, class_rows(lab)))
    classes = markets.classes(lab)[names].reindex(assets.index).fillna(beyond)
    return pd.concat([assets, extend(classes, markets.predictors(lab)).returns], axis=1)


def marks(lab: Lab, table: pd.DataFrame, real: pd.DataFrame) -> pd.DataFrame:
    """Which cells of `table` are estimates. A class is real in every month that the reference has."""
    known, rows = ~np.isnan(real.to_numpy()), real.index.get_indexer(table.index)
    found = ~np.isnan(table.to_numpy())
    for at, name in enumerate(table.columns.tolist()):
        if name in real.columns:
            found[:, at] &= (rows < 0) | ~known[rows, real.columns.get_loc(name)]
        elif name in markets.CLASSES:
            found[:, at] &= ~np.isin(period_ends(as_days(table.index), markets.periods(lab)), _class_periods(lab, name))
        else:
            found[:, at] = False
    return pd.DataFrame(found, table.index, table.columns)


@remembered
def _class_periods(lab: Lab, name: str) -> NDArray[np.int64]:
    return as_days(markets.classes(lab)[name].dropna().index)


def _with_returns(lab: Lab, returns: pd.DataFrame) -> History:
    """A series that was extended no longer starts where the file says."""
    own = _own(lab)
    if returns is own.returns:
        return own
    starts = {
        name: day
        for name, day in own.starts.items()
        if name in returns and name in own.returns and returns[name].count() == own.returns[name].count()
    }
    return replace(own, returns=returns, starts=starts)


def _as_months(lab: Lab, history: History) -> pd.DataFrame:
    """Labelled by the period's last day, as the reference is."""
    periods = markets.periods(lab)
    table = history.at_frequency(periods).returns
    table = table.set_axis(as_index(period_ends(as_days(table.index), periods)))
    return table[~table.index.duplicated()]


def _unknown(history: History) -> pd.DataFrame:
    """The blanks that are no closed market, and no price that is merely a few days late."""
    blank = history.returns.isna().to_numpy()
    if not blank.any():
        return pd.DataFrame(blank)
    rows = np.arange(len(blank))[:, None]
    before = np.maximum.accumulate(np.where(blank, -1, rows))
    after = np.minimum.accumulate(np.where(blank, len(rows), rows)[::-1])[::-1]
    is_long = after - before - 1 > (LONGEST_HOLIDAY if history.periods_per_year >= 252 else 0)
    spanned = alive(history.returns.to_numpy()) & (history.kind == "prices")
    return pd.DataFrame(blank & is_long & ~spanned, history.returns.index, history.returns.columns)


def _filled(lab: Lab, own: pd.DataFrame, wanted: pd.DataFrame, loaded: pd.DataFrame) -> Filled:
    """The user's stand-ins go in first, then the estimates, then stocks for what is too young for either."""
    picked = stand_ins(lab)
    table = _spliced(lab, own, wanted, picked, loaded)
    # Invented figures with dates must not be given the real markets' past.
    is_market_data = bool(related(lab) or picked)
    found = extend(table, markets.predictors(lab) if is_market_data else None, wanted)
    if not is_market_data:
        bases = {name: basis for name, basis in found.bases.items() if basis.related}
        return Filled(table.fillna(found.returns[list(bases)]) if bases else table, bases)
    left = (wanted & table.isna()).any() & table.notna().any()
    young = [name for name in left.index[left] if name not in found.bases and name not in picked]
    guessed = _spliced(lab, table, wanted, dict.fromkeys(young, STOCKS), own[[]])
    if not (young := [name for name in young if guessed[name].count() > table[name].count()]):
        return Filled(found.returns, found.bases)
    # The months between the reference's end and such a holding's start are still blank.
    rest = extend(found.returns.fillna(guessed), markets.predictors(lab), wanted & own.columns.isin(young))
    return Filled(rest.returns, found.bases, tuple(young))


def _spliced(
    lab: Lab, own: pd.DataFrame, wanted: pd.DataFrame, picked: Mapping[str, str], loaded: pd.DataFrame
) -> pd.DataFrame:
    if not picked:
        return own
    names = [name for name in dict.fromkeys(picked.values()) if name not in loaded and name in markets.CLASSES]
    sources = pd.concat([loaded, on_rows_of(own, markets.classes(lab)[names])], axis=1)
    early = {asset: sources[other].where(wanted[asset]) for asset, other in picked.items() if other in sources}
    return own.fillna(pd.DataFrame(early, own.index))
