"""Both mixes through past crises, their own worst falls, and dates that the user picks."""

import math
from dataclasses import dataclass

import pandas as pd

from core import crises
from core.charts.base import CURRENT
from core.crises import Stretch
from core.replay import Estimate, Replay, replay, usable_returns, with_estimates

from . import words
from .analysis import Analysis
from .measures import Paired
from .sentences import change
from .words import percent

OWN_DATES = "Your own dates"


@dataclass(frozen=True)
class Episode:
    """A stretch replayed with each mix. If it cannot be, `replays` is empty and `problem` says why."""

    stretch: Stretch
    replays: dict[str, Replay]
    estimates: list[Estimate]
    problem: str = ""


def episodes(analysis: Analysis) -> dict[str, Episode]:
    """The dated crises that the data covers, then the mixes' own worst falls."""

    def replay_all() -> dict[str, Episode]:
        dated = crises.covered_crises(analysis.returns.index, analysis.periods_per_year)
        worst = [
            stretch
            for mix, returns in analysis.histories.items()
            for stretch in crises.worst_stretches(returns, f"{mix}'s worst fall no.", 3 if mix == CURRENT else 1)
        ]
        return _replayed(analysis, [*dated, *worst])

    study = analysis.study
    return analysis.window.remember("episodes", (analysis.mix_key, study.rebalance, study.fee), replay_all)


def own_episode(analysis: Analysis) -> Episode | None:
    """The returns dated from the user's own start to their own end; None until both are set."""
    first, last, index = analysis.study.own_start, analysis.study.own_end, analysis.returns.index
    if first is None or last is None:
        return None
    if isinstance(index, pd.DatetimeIndex):
        stretch = crises.dated_between(
            OWN_DATES, pd.Timestamp(first), pd.Timestamp(last), index, analysis.periods_per_year
        )
    else:
        # Undated rows are numbered at the data's own frequency, which the sidebar may have coarsened.
        size = analysis.study.history.periods_per_year // analysis.periods_per_year
        rows = index[(index * size >= first) & ((index - 1) * size < last)]
        stretch = Stretch(OWN_DATES, rows[0], rows[-1]) if len(rows) else None
    if stretch is None:
        reason = f"Choose a start before the end, both within {analysis.window.span(index)}."
        return Episode(Stretch(OWN_DATES, index[0], index[-1]), {}, [], reason)
    return _replayed(analysis, [stretch])[OWN_DATES]


def _replayed(analysis: Analysis, stretches: list[Stretch]) -> dict[str, Episode]:
    periods, rule = analysis.periods_per_year, analysis.study.rebalance
    found = {}
    for stretch in stretches:
        try:
            usable = usable_returns(analysis.returns, stretch, analysis.window.holiday, priced=analysis.window.priced)
            returns, estimates = with_estimates(usable, analysis.held, stretch)
        except ValueError as error:
            found[stretch.name] = Episode(stretch, {}, [], str(error))
            continue
        replays = {mix: replay(returns, weights, stretch, rule, periods) for mix, weights in analysis.weights.items()}
        found[stretch.name] = Episode(stretch, replays, estimates)
    return found


def episode_path(analysis: Analysis, episode: Episode) -> pd.DataFrame:
    """The mixes' value in money, until the last of them has recovered."""
    paths = pd.DataFrame({mix: found.path for mix, found in episode.replays.items()})
    waits = [found.recovery for found in episode.replays.values()]
    if not any(map(math.isnan, waits)):
        paths = paths.iloc[: len(paths.loc[: episode.stretch.last]) + int(max(waits))]
    return analysis.window.from_start(paths, 1.0) * analysis.study.value


def episode_damage(analysis: Analysis, episode: Episode) -> pd.DataFrame:
    """Each holding's gain or loss in money, worst first."""
    damage = pd.DataFrame({mix: found.damage for mix, found in episode.replays.items()}) * analysis.study.value
    return damage.loc[damage.min(axis=1).sort_values().index]


def recovery_text(analysis: Analysis, found: Replay) -> str:
    if math.isnan(found.recovery):
        return "Not within the data"
    return words.duration(found.recovery, analysis.periods_per_year) if found.recovery else "No loss"


def episode_figures(analysis: Analysis, episode: Episode) -> list[Paired]:
    replays, value = episode.replays.items(), analysis.study.value
    return [
        Paired(
            "Gain or loss",
            "From the start of the stretch to its end.",
            {mix: analysis.money(found.change * value, signed=True) for mix, found in replays},
        ),
        Paired(
            "Time to recover",
            "From the end of the stretch until the mix was back at its starting value.",
            {mix: recovery_text(analysis, found) for mix, found in replays},
        ),
    ]


def episode_table(analysis: Analysis, among: list[Episode]) -> pd.DataFrame:
    """A row per replayed stretch: Dates, each mix's change in money and its recovery, and a Note."""
    rows: dict[str, dict[str, object]] = {}
    for episode in (episode for episode in among if episode.replays):
        stretch = episode.stretch
        marks = {"Too short for this data": stretch.too_short, "Partly estimated": episode.estimates}
        rows[stretch.name] = {
            "Dates": words.span(stretch.first, stretch.last, analysis.periods_per_year),
            **{mix: found.change * analysis.study.value for mix, found in episode.replays.items()},
            **{f"{mix} recovery": recovery_text(analysis, found) for mix, found in episode.replays.items()},
            "Note": "; ".join(mark for mark, applies in marks.items() if applies),
        }
    table = pd.DataFrame.from_dict(rows, orient="index")
    return table if any(row["Note"] for row in rows.values()) else table.drop(columns="Note", errors="ignore")


def replayed(analysis: Analysis, episode: Episode) -> str:
    value, stretch = analysis.study.value, episode.stretch
    parts = [
        f"a {change(analysis, found.change * value)} ({percent(found.change, 1, signed=True)}) in the {mix} mix"
        for mix, found in episode.replays.items()
    ]
    dates = words.span(stretch.first, stretch.last, analysis.periods_per_year)
    return f"If {dates} happened again, {analysis.money(value)} would see {words.listed(parts)}."


def episode_notes(analysis: Analysis, episode: Episode) -> list[str]:
    most = 3
    notes = [
        f"{found.asset} lacks returns for these dates. They are an estimate from {words.listed(found.predictors)}: "
        f"a {'close' if found.r_squared >= 0.7 else 'loose' if found.r_squared >= 0.3 else 'poor'} fit, which explains "
        f"{percent(found.r_squared, 0)} of its swings over {words.count(found.periods, analysis.window.period)}."
        for found in episode.estimates[:most]
    ]
    if rest := episode.estimates[most:]:
        fits = sorted(found.r_squared for found in rest)
        notes.append(
            f"Also estimated: {words.listed((found.asset for found in rest), 8)}, with fits that explain "
            f"{percent(fits[0], 0)} to {percent(fits[-1], 0)}."
        )
    if episode.stretch.too_short:
        period = analysis.window.period
        notes.append(f"This stretch is shorter than a {period}, so the whole {period} is shown and can hide the fall.")
    return notes
