"""What if it happens again? The mixes through past crises, their own worst falls, and dates that the user picks."""

import math
from dataclasses import dataclass

import pandas as pd

from core.checks import Unanswerable
from core.portfolio.alignment import shared_returns
from core.stress import crises
from core.stress.crises import Stretch
from core.stress.replay import Replay, replay, split_covariances, usable_returns, with_estimates
from data import InputError

from . import estimates, markets, outlook, record, window
from .lab import Lab, readable, remembered

OWN_DATES = "Your own dates"
_WORST_FALLS = 3  # of the first mix; each other mix adds its worst
_MOST_COMPARED = 8


@dataclass(frozen=True)
class Episode:
    """A stretch replayed with each mix. If it cannot be, `replays` is empty and `problem` says why."""

    stretch: Stretch
    replays: dict[str, Replay]
    estimates: list[str]  # the series held whose returns in it are estimated
    problem: str = ""
    periods: int = 12  # in a year: a crisis from before the data began is replayed by months
    dates: pd.Index | None = None  # of the table that it was taken from


@dataclass(frozen=True)
class _Table:
    returns: pd.DataFrame
    real: pd.DataFrame
    periods: int


@remembered
def _rows(lab: Lab) -> _Table:
    """At the sidebar's frequency. With dates it has all of them, so that no choice of years hides a crisis."""
    if not markets.has_calendar(lab):
        return _Table(window.with_cash(lab, window.returns(lab)), window.returns(lab), lab.study.frequency)
    returns = estimates.at_frequency(lab, estimating=lab.study.assumptions.estimate)
    real = estimates.at_frequency(lab, estimating=False).filter(lab.study.assets)
    return _Table(window.with_cash(lab, returns), real, lab.study.frequency)


@remembered
def episodes(lab: Lab) -> dict[str, Episode]:
    """The dated crises that the data or the outlook covers, then the mixes' own worst falls."""
    tables, behind = [_rows(lab)], outlook.past(lab)
    if behind.grounds == "markets":
        tables.append(_Table(behind.returns, estimates.real_months(lab), behind.periods))
    found: dict[str, Episode] = {}
    for table in tables:
        for stretch in crises.covered_crises(table.returns.index, table.periods):
            if stretch.name not in found or found[stretch.name].problem:
                found[stretch.name] = _replayed(lab, table, stretch)
    found = {crisis.name: found[crisis.name] for crisis in crises.CRISES if crisis.name in found}
    for mix, returns in record.histories(lab).items():
        count = _WORST_FALLS if mix == lab.study.first else int(mix in lab.study.own_names)
        for stretch in crises.worst_stretches(returns, f"{mix}'s worst fall no.", count):
            found[stretch.name] = _replayed(lab, _rows(lab), stretch)
    return found


@remembered
def own_episode(lab: Lab) -> Episode | None:
    """The returns dated from the user's own start to their own end; None until both are set."""
    study, index = lab.study, _rows(lab).returns.index
    first, last = study.assumptions.own_start, study.assumptions.own_end
    if first is None or last is None:
        return None
    if isinstance(index, pd.DatetimeIndex):
        stretch = crises.dated_between(OWN_DATES, pd.Timestamp(first), pd.Timestamp(last), index, study.frequency)
    else:
        # Undated rows are numbered at the data's own frequency, which the sidebar may have coarsened.
        size = study.history.periods_per_year // study.frequency
        rows = index[(index * size >= first) & ((index - 1) * size < last)]
        stretch = Stretch(OWN_DATES, rows[0], rows[-1]) if len(rows) else None
    if stretch is None:
        reason = "Choose a start before the end, both within the data."
        return Episode(Stretch(OWN_DATES, index[0], index[-1]), {}, [], reason, study.frequency)
    return _replayed(lab, _rows(lab), stretch)


def _replayed(lab: Lab, table: _Table, stretch: Stretch) -> Episode:
    holiday = window.holiday(lab) if table.periods == lab.study.frequency else 0
    marks = estimates.marks(lab, table.returns.loc[stretch.first : stretch.last, record.own_held(lab)], table.real)
    replays, estimated = {}, set(marks.columns[marks.any()])
    try:
        usable = usable_returns(table.returns, stretch, holiday, priced=window.is_priced(lab))
        within = usable.loc[stretch.first : stretch.last]
        for mix, held in record.shares(lab).items():
            absent = held.index[within[held.index].isna().any()]
            if len(absent) and mix not in lab.study.own_names:
                continue
            if len(absent) and not lab.study.assumptions.estimate:
                raise Unanswerable(f"{absent[0]} has no returns for these dates, and only actual dates are in use.")
            returns, _ = with_estimates(usable, list(held.index), stretch)
            replays[mix] = replay(returns, held, stretch, lab.study.rebalance, table.periods)
            estimated.update(absent)
    except Unanswerable as error:
        return Episode(stretch, {}, [], str(error), table.periods)
    names = [name for name in record.own_held(lab) if name in estimated]
    return Episode(stretch, replays, names, periods=table.periods, dates=table.returns.index)


def path(lab: Lab, episode: Episode) -> pd.DataFrame:
    """The mixes' value in money, until the last of them has recovered."""
    paths = pd.DataFrame({mix: found.path for mix, found in episode.replays.items()})
    waits = [found.recovery for found in episode.replays.values()]
    if not any(map(math.isnan, waits)):
        paths = paths.iloc[: len(paths.loc[: episode.stretch.last]) + int(max(waits))]
    return window.from_start(lab, paths, 1.0, episode.dates) * lab.study.value


def estimated(lab: Lab, episode: Episode) -> pd.DataFrame:
    """For each mix, the dates of `path` on which its return is partly an estimate."""
    rows = _rows(lab)
    is_by_row = episode.dates is not None and episode.dates.equals(rows.returns.index)
    returns, real = (rows.returns, rows.real) if is_by_row else (outlook.past(lab).returns, estimates.real_months(lab))
    marks = estimates.marks(lab, returns[record.held(lab)], real)
    return pd.DataFrame({mix: marks[record.shares(lab)[mix].index].any(axis=1) for mix in episode.replays})


def changes(lab: Lab, episode: Episode) -> dict[str, float]:
    """Each mix's gain or loss in money."""
    return {mix: found.change * lab.study.value for mix, found in episode.replays.items()}


def damage(lab: Lab, episode: Episode) -> pd.DataFrame:
    """Each holding's gain or loss in money in the user's own mixes, worst first."""
    own = {mix: found.damage for mix, found in episode.replays.items() if mix in lab.study.own_names}
    amounts = pd.DataFrame(own) * lab.study.value
    return amounts.loc[amounts.min(axis=1).sort_values().index]


@readable()
def covariances(lab: Lab, episode: Episode) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Of the largest holdings with real returns: within the stretch, and at all other times."""
    real = set(lab.study.assets) - set(episode.estimates)
    assets = [asset for asset in record.own_held(lab) if asset in real][:_MOST_COMPARED]
    if len(assets) < 2:
        raise InputError("Comparing correlations needs two holdings that have real returns for these dates.")
    return split_covariances(shared_returns(_rows(lab).real[assets], window.longest_closure(lab)), episode.stretch)
