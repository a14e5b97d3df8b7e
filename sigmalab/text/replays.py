"""Past crises, lived through again."""

import math

import pandas as pd

from core.covariance import average_correlation
from core.replay import Estimate, Replay
from data.wording import listed

from ..analysis import Lab, replays
from ..analysis.replays import Episode
from . import formats
from .formats import percent
from .measures import Paired
from .phrases import gain_or_loss, money, period, periods, worth

_FITS = {"close": 0.7, "loose": 0.3, "poor": -math.inf}  # the least R² of each
_SPELLED_OUT = 3


def _dates(lab: Lab, episode: Episode) -> str:
    return formats.span(episode.stretch.first, episode.stretch.last, lab.study.frequency)


def answer(lab: Lab, episode: Episode) -> str:
    parts = [
        f"a {gain_or_loss(lab, amount)} ({percent(episode.replays[mix].change, 1, signed=True)}) in the {mix} mix"
        for mix, amount in replays.changes(lab, episode).items()
    ]
    return f"If {_dates(lab, episode)} happened again, {worth(lab)} would see {listed(parts)}."


def recovery(lab: Lab, found: Replay) -> str:
    if math.isnan(found.recovery):
        return "Not within the data"
    return formats.duration(found.recovery, lab.study.frequency) if found.recovery else "No loss"


def cards(lab: Lab, episode: Episode) -> list[Paired]:
    return [
        Paired(
            "Gain or loss",
            "From the start of the stretch to its end.",
            {mix: money(lab, amount, signed=True) for mix, amount in replays.changes(lab, episode).items()},
        ),
        Paired(
            "Time to recover",
            "From the end of the stretch until the mix was back at its starting value.",
            {mix: recovery(lab, found) for mix, found in episode.replays.items()},
        ),
    ]


def table(lab: Lab, among: list[Episode]) -> pd.DataFrame:
    """A row per replayed stretch: Dates, each mix's change in money and its recovery, and a Note."""
    rows: dict[str, dict[str, object]] = {}
    for episode in (episode for episode in among if episode.replays):
        marks = {"Too short for this data": episode.stretch.too_short, "Partly estimated": episode.estimates}
        rows[episode.stretch.name] = {
            "Dates": _dates(lab, episode),
            **replays.changes(lab, episode),
            **{f"{mix} recovery": recovery(lab, found) for mix, found in episode.replays.items()},
            "Note": "; ".join(mark for mark, applies in marks.items() if applies),
        }
    cells = pd.DataFrame.from_dict(rows, orient="index")
    return cells if any(row["Note"] for row in rows.values()) else cells.drop(columns="Note", errors="ignore")


def _estimated(lab: Lab, found: Estimate) -> str:
    fit = next(word for word, least in _FITS.items() if found.r_squared >= least)
    return (
        f"{found.asset} lacks returns for these dates. They are an estimate from {listed(found.predictors)}: "
        f"a {fit} fit, which explains {percent(found.r_squared, 0)} of its swings over {periods(lab, found.periods)}."
    )


def notes(lab: Lab, episode: Episode) -> list[str]:
    found = [_estimated(lab, estimate) for estimate in episode.estimates[:_SPELLED_OUT]]
    if rest := episode.estimates[_SPELLED_OUT:]:
        fits = sorted(estimate.r_squared for estimate in rest)
        found.append(
            f"Also estimated: {listed(estimate.asset for estimate in rest)}, with fits that explain "
            f"{percent(fits[0], 0)} to {percent(fits[-1], 0)}."
        )
    if episode.stretch.too_short:
        unit = period(lab)
        found.append(f"This stretch is shorter than a {unit}, so the whole {unit} is shown and can hide the fall.")
    return found


def method(lab: Lab) -> str:
    return f"Each mix starts at its target weights. Rebalancing: {lab.study.rebalance}. No fee is taken."


def correlations(inside: pd.DataFrame, outside: pd.DataFrame) -> str:
    during, usually = (formats.number(average_correlation(matrix)) for matrix in (inside, outside))
    return f"The largest holdings' average correlation was {during} in this stretch, and {usually} at other times."
