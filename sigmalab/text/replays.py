"""Past crises, lived through again."""

import math
from collections.abc import Collection

import pandas as pd

from core.portfolio.covariance import average_correlation
from core.stress.replay import Replay
from data.wording import listed, period_name

from ..analysis import Lab, replays
from ..analysis.replays import Episode
from . import formats, younger
from .figures import spoken_of
from .formats import percent
from .measures import Paired
from .phrases import gain_or_loss, money, worth

CHANGE, RECOVERY = "Gain or loss", "Time to recover"


def _dates(episode: Episode) -> str:
    return formats.span(episode.stretch.first, episode.stretch.last, episode.periods)


def answer(lab: Lab, episode: Episode) -> str:
    parts = [
        f"a {gain_or_loss(lab, amount)} ({percent(episode.replays[mix].change, 1, signed=True)}) in the {mix} mix"
        for mix, amount in replays.changes(lab, episode).items()
        if mix in spoken_of(lab)
    ]
    estimated = " This is partly an estimate." if episode.estimates else ""
    return f"If the markets of {_dates(episode)} came again, {worth(lab)} would see {listed(parts)}.{estimated}"


def recovery(episode: Episode, found: Replay) -> str:
    if math.isnan(found.recovery):
        return "Not yet"
    return formats.duration(found.recovery, episode.periods) if found.recovery else "No loss"


def cards(lab: Lab, episode: Episode) -> list[Paired]:
    return [
        Paired(
            CHANGE,
            "From the start of the stretch to its end.",
            {mix: money(lab, amount, signed=True) for mix, amount in replays.changes(lab, episode).items()},
        ),
        Paired(
            RECOVERY,
            "From the end of the stretch until the mix was back at its starting value.",
            {mix: recovery(episode, found) for mix, found in episode.replays.items()},
        ),
    ]


def table(lab: Lab, among: list[Episode], parts: Collection[str] = (CHANGE, RECOVERY)) -> pd.DataFrame:
    """A row per replayed stretch: Dates, each mix's change in money and its recovery, and a Note."""
    rows: dict[str, dict[str, object]] = {}
    suffix = " recovery" if CHANGE in parts else ""
    for episode in (episode for episode in among if episode.replays):
        marks = {"Too short for this data": episode.stretch.too_short, "Partly estimated": episode.estimates}
        rows[episode.stretch.name] = {
            "Dates": _dates(episode),
            **(replays.changes(lab, episode) if CHANGE in parts else {}),
            **{mix + suffix: recovery(episode, found) for mix, found in episode.replays.items() if RECOVERY in parts},
            "Note": "; ".join(mark for mark, applies in marks.items() if applies),
        }
    cells = pd.DataFrame.from_dict(rows, orient="index")
    return cells if any(row["Note"] for row in rows.values()) else cells.drop(columns="Note", errors="ignore")


def notes(lab: Lab, episode: Episode) -> list[str]:
    found = younger.described(lab, episode.estimates)
    if episode.stretch.too_short:
        unit = period_name(episode.periods)
        found.append(f"This stretch is shorter than a {unit}, so the whole {unit} is shown and can hide the fall.")
    return found


def method(lab: Lab) -> str:
    rebalanced = "never rebalanced" if lab.study.rebalance == "never" else f"rebalanced {lab.study.rebalance}"
    return f"Each mix starts at its target weights and is {rebalanced}. No fee is taken."


def correlations(inside: pd.DataFrame, outside: pd.DataFrame) -> str:
    during, usually = (formats.number(average_correlation(matrix)) for matrix in (inside, outside))
    return f"The largest holdings' average correlation was {during} in this stretch, and {usually} at other times."
