"""What if it happens again? The mixes through past crises, their own deepest falls, and dates that the user picks."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import pandas as pd

from core.stress import crises
from core.stress.crises import Crisis, Stretch
from core.stress.replay import Replay, replay, split_covariances
from data import InputError

from . import basis, record
from .basis import Basis, market, weights, window
from .basis.model import Span
from .lab import Lab, bulky, readable, remembered

OWN_DATES = "Your own dates"
_WORST_FALLS = 3  # of the first mix; each other mix adds its worst
_MOST_COMPARED = 8
# A crisis packs a year's moves into months, so an estimate misses by about a year's σ of what it cannot explain.
_MISS_IN_SIGMAS, _LEAST_MISS = 1.25, 0.01


@dataclass(frozen=True)
class Episode:
    """A stretch replayed with each mix that has returns for it. If the first has none, `problem` says why."""

    stretch: Stretch  # the first mix's, as are the periods
    periods: int  # in a year: a crisis from before the data began is replayed by months
    replays: dict[str, Replay] = field(default_factory=dict)
    bases: dict[str, Basis] = field(default_factory=dict)
    by_months: dict[str, float] = field(default_factory=dict)  # changes to compare, if the frequencies differ
    estimates: list[str] = field(default_factory=list)  # the series held whose returns in it are estimated
    problem: str = ""


@remembered
@bulky
def episodes(lab: Lab) -> dict[str, Episode]:
    """The dated crises that the data or the outlook covers, then the mixes' own deepest falls."""
    found = [of_crisis(lab, crisis.name) for crisis in crises.CRISES]
    for mix in record.own_mixes(lab):
        count, periods = _WORST_FALLS if mix == lab.study.first else 1, record.of(lab, mix).periods_per_year
        falls = crises.worst_stretches(record.lived(lab, mix), f"{mix}'s deepest fall no.", count)
        found += [_replayed(lab, partial(_fall_in, fall, periods)) for fall in falls]
    return {episode.stretch.name: episode for episode in found if episode}


@remembered
@bulky
def of_crisis(lab: Lab, name: str) -> Episode | None:
    return _replayed(lab, partial(_crisis_in, next(crisis for crisis in crises.CRISES if crisis.name == name)))


@remembered
def of_mix(lab: Lab, mix: str) -> pd.Series:
    """Its change in each dated crisis, whether or not the other mixes have returns for it."""
    options = {crisis.name: _usable(lab, mix, partial(_crisis_in, crisis)) for crisis in crises.CRISES}
    return pd.Series(
        {name: _lived(lab, mix, *usable[0]).change if usable else math.nan for name, usable in options.items()}
    )


@remembered
def _lived(lab: Lab, mix: str, grain: int, stretch: Stretch) -> Replay:
    """`grain` says on which of the mix's `replayable` returns."""
    behind, held = basis.replayable(lab, mix)[grain], weights.shares_of(lab, mix)
    return replay(behind.returns, held, stretch, lab.study.rebalance, behind.periods_per_year, lab.study.band)


def _crisis_in(crisis: Crisis, behind: Basis) -> Stretch | None:
    return crisis.stretch_of(behind.dates, behind.periods_per_year)


def _fall_in(fall: Stretch, periods: int, behind: Basis) -> Stretch | None:
    if periods == behind.periods_per_year and fall.first in behind.dates and fall.last in behind.dates:
        return fall
    first, last = Span.of(pd.Index([fall.first, fall.last]), periods)
    return crises.snap(fall.name, first - pd.Timedelta(days=1), last, behind.dates, behind.periods_per_year)


@remembered
def own_episode(lab: Lab) -> Episode | None:
    """The returns dated from the user's own start to their own end; None until both are set."""
    study = lab.study
    first, last = study.assumptions.own_start, study.assumptions.own_end
    if first is None or last is None:
        return None

    def own_dates(behind: Basis) -> Stretch | None:
        index, periods = behind.dates, behind.periods_per_year
        if isinstance(index, pd.DatetimeIndex):
            return crises.dated_between(OWN_DATES, pd.Timestamp(first), pd.Timestamp(last), index, periods)
        # Undated rows are numbered at the data's own frequency, which the sidebar may have coarsened.
        size = study.history.periods_per_year // periods
        rows = index[(index * size >= first) & ((index - 1) * size < last)]
        return Stretch(OWN_DATES, rows[0], rows[-1]) if len(rows) else None

    problem = "Choose a start before the end, both within the data."
    return _replayed(lab, own_dates) or Episode(Stretch(OWN_DATES, first, last), study.frequency, problem=problem)


def _replayed(lab: Lab, stretch_in: Callable[[Basis], Stretch | None]) -> Episode | None:
    """Each mix on the finest returns that it has, so that no other mix can soften its fall."""
    options = {mix: _usable(lab, mix, stretch_in) for mix in basis.with_records(lab)}
    if not options[lab.study.first]:
        return _refused(lab, stretch_in)

    finest = {mix: usable[0] for mix, usable in options.items() if usable}
    bases = {mix: basis.replayable(lab, mix)[grain] for mix, (grain, _) in finest.items()}
    replays = {mix: _lived(lab, mix, *finest[mix]) for mix in finest}
    is_uneven = len({behind.periods_per_year for behind in bases.values()}) > 1
    by_months = {mix: _lived(lab, mix, *options[mix][-1]).change for mix in finest if is_uneven}
    marks = [bases[mix].is_estimate.loc[one.first : one.last].any() for mix, (_, one) in finest.items()]
    estimates = [name for name in record.held(lab) if any(of_mix.get(name) for of_mix in marks)]
    return Episode(
        finest[lab.study.first][1], bases[lab.study.first].periods_per_year, replays, bases, by_months, estimates
    )


def _usable(lab: Lab, mix: str, stretch_in: Callable[[Basis], Stretch | None]) -> list[tuple[int, Stretch]]:
    """The grains that cover it, each with its own stretch."""
    options = [(grain, behind, stretch_in(behind)) for grain, behind in enumerate(basis.replayable(lab, mix))]
    return [(grain, one) for grain, behind, one in options if one and one.is_whole(priced=behind.is_priced)]


def _refused(lab: Lab, stretch_in: Callable[[Basis], Stretch | None]) -> Episode | None:
    """Why the first mix cannot be replayed over dates that the data has. None if the data does not have them."""
    first = lab.study.first
    for mix in basis.with_records(lab)[: 1 if lab.study.assumptions.estimate else None]:
        for behind in basis.replayable(lab, mix):
            stretch = stretch_in(behind)
            if stretch:
                gap = "The data has a gap within these dates, so they cannot be replayed."
                lack = f"{first} has no returns for these dates, and only actual dates are in use."
                return Episode(stretch, behind.periods_per_year, problem=gap if mix == first else lack)
    return None


def likely_miss(lab: Lab, episode: Episode, mix: str) -> float:
    """How far the mix's change may lie from the truth, for its holdings that are estimated in this stretch."""
    behind, stretch, held = episode.bases[mix], episode.replays[mix].stretch, record.shares(lab)[mix]
    shares = behind.is_estimate.loc[stretch.first : stretch.last].mean()
    fits = {name: one.fit for name, one in behind.estimates.items() if one.fit and name in held}
    misses = (held[name] * shares[name] * (_MISS_IN_SIGMAS * fit.own_sigma + _LEAST_MISS) for name, fit in fits.items())
    return math.hypot(*misses)


def path(lab: Lab, episode: Episode) -> pd.DataFrame:
    """The mixes' value in money, until the last of them has recovered."""
    paths = pd.DataFrame({mix: episode.bases[mix].from_start(one.path, 1.0) for mix, one in episode.replays.items()})
    if not any(math.isnan(one.recovery) for one in episode.replays.values()):
        ends = [one.path.loc[one.stretch.last :].index[int(one.recovery)] for one in episode.replays.values()]
        paths = paths.loc[: max(ends)]
    return paths * lab.study.value


def estimated(episode: Episode) -> pd.DataFrame:
    """For each mix, the dates on which its return is partly an estimate."""
    return pd.DataFrame({mix: behind.is_estimate.any(axis=1) for mix, behind in episode.bases.items()})


def changes(lab: Lab, episode: Episode) -> dict[str, float]:
    """Each mix's gain or loss in money."""
    return {mix: replayed.change * lab.study.value for mix, replayed in episode.replays.items()}


def damage(lab: Lab, episode: Episode) -> pd.DataFrame:
    """Each holding's gain or loss in money in the user's own mixes."""
    own = {mix: replayed.damage for mix, replayed in episode.replays.items() if mix in lab.study.own_names}
    return pd.DataFrame(own) * lab.study.value


@readable()
def covariances(lab: Lab, episode: Episode) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Of the largest holdings with real returns: within the stretch, and at all other times."""
    real = set(lab.study.assets) - set(episode.estimates)
    assets = [asset for asset in record.held(lab) if asset in real][:_MOST_COMPARED]
    if len(assets) < 2:
        raise InputError("Comparing correlations needs two holdings that have real returns for these dates.")
    span = Span() if market.has_calendar(lab) else window.chosen(lab)
    returns = window.returns_within(lab, span, episode.periods)[assets]
    return split_covariances(window.on_shared_dates(lab, returns, episode.periods), episode.stretch)
