"""What if it happens again? The mixes through past crises, their own worst falls, and dates that the user picks."""

import math
from dataclasses import dataclass

import pandas as pd

from core import crises
from core.checks import Unanswerable
from core.crises import Stretch
from core.replay import Estimate, Replay, replay, split_covariances, usable_returns, with_estimates
from data import CASH, InputError

from . import record, weights, window
from .lab import Lab, readable, remembered

OWN_DATES = "Your own dates"
_WORST_FALLS = 3  # of the first mix; each other mix adds its worst
_MOST_COMPARED = 8


@dataclass(frozen=True)
class Episode:
    """A stretch replayed with each mix. If it cannot be, `replays` is empty and `problem` says why."""

    stretch: Stretch
    replays: dict[str, Replay]
    estimates: list[Estimate]
    problem: str = ""


@remembered
def episodes(lab: Lab) -> dict[str, Episode]:
    """The dated crises that the data covers, then the mixes' own worst falls."""
    stretches = crises.covered_crises(window.returns(lab).index, lab.study.frequency)
    for mix, returns in record.histories(lab).items():
        count = _WORST_FALLS if mix == lab.study.first else 1
        stretches += crises.worst_stretches(returns, f"{mix}'s worst fall no.", count)
    return {stretch.name: _replayed(lab, stretch) for stretch in stretches}


@remembered
def own_episode(lab: Lab) -> Episode | None:
    """The returns dated from the user's own start to their own end; None until both are set."""
    study, index = lab.study, window.returns(lab).index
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
        reason = "Choose a start before the end, both within the dates of the sidebar."
        return Episode(Stretch(OWN_DATES, index[0], index[-1]), {}, [], reason)
    return _replayed(lab, stretch)


def _replayed(lab: Lab, stretch: Stretch) -> Episode:
    try:
        usable = usable_returns(window.with_cash(lab), stretch, window.holiday(lab), priced=window.is_priced(lab))
        returns, estimates = with_estimates(usable, weights.held(lab), stretch)
    except Unanswerable as error:
        return Episode(stretch, {}, [], str(error))
    rule, periods = lab.study.rebalance, lab.study.frequency
    replays = {mix: replay(returns, held, stretch, rule, periods) for mix, held in weights.shares(lab).items()}
    return Episode(stretch, replays, estimates)


def path(lab: Lab, episode: Episode) -> pd.DataFrame:
    """The mixes' value in money, until the last of them has recovered."""
    paths = pd.DataFrame({mix: found.path for mix, found in episode.replays.items()})
    waits = [found.recovery for found in episode.replays.values()]
    if not any(map(math.isnan, waits)):
        paths = paths.iloc[: len(paths.loc[: episode.stretch.last]) + int(max(waits))]
    return window.from_start(lab, paths, 1.0) * lab.study.value


def changes(lab: Lab, episode: Episode) -> dict[str, float]:
    """Each mix's gain or loss in money."""
    return {mix: found.change * lab.study.value for mix, found in episode.replays.items()}


def damage(lab: Lab, episode: Episode) -> pd.DataFrame:
    """Each holding's gain or loss in money, worst first."""
    amounts = pd.DataFrame({mix: found.damage for mix, found in episode.replays.items()}) * lab.study.value
    return amounts.loc[amounts.min(axis=1).sort_values().index]


@readable()
def covariances(lab: Lab, episode: Episode) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Of the largest holdings with real returns: within the stretch, and at all other times."""
    absent = [CASH, *(estimate.asset for estimate in episode.estimates)]
    assets = [asset for asset in weights.held(lab) if asset not in absent][:_MOST_COMPARED]
    if len(assets) < 2:
        raise InputError("Comparing correlations needs two holdings that have real returns for these dates.")
    return split_covariances(window.share_dates(lab, assets), episode.stretch)
