"""Past crises, lived through again."""

import math
from collections.abc import Collection

import pandas as pd

from core.charts import grids
from core.charts.allocation import OTHERS, largest_parts
from core.charts.base import Chart
from core.portfolio.covariance import average_correlation
from data import InputError
from data.reference.classes import CLASSES
from data.wording import listed, period_name

from ..analysis import Lab, record, replays
from ..analysis.replays import Episode
from . import formats, younger
from .figures import own_pair, spoken_of
from .formats import percent
from .measures import Paired
from .phrases import estimated_amount, gain_or_loss, look, money, rebalanced, worth

CHANGE, RECOVERY = "Gain or loss", "Time to recover"
_MOST_BARS = 6
_ROUGH = 0.02  # an estimate that may miss by this much of the money is given as a range


def _dates(episode: Episode) -> str:
    return formats.span(episode.stretch.first, episode.stretch.last, episode.periods)


def _ends(lab: Lab, episode: Episode, mix: str) -> tuple[float, float] | None:
    """In money, if the estimate is rough."""
    change, miss = episode.replays[mix].change, replays.likely_miss(lab, episode, mix)
    if miss < _ROUGH:
        return None
    return estimated_amount(lab, max(change - miss, -1.0)), estimated_amount(lab, change + miss)


def amount(lab: Lab, episode: Episode, mix: str, exact: float) -> str:
    """For a card or a cell: the amount in three digits, or else the range."""
    return " to ".join(money(lab, end, signed=True) for end in _ends(lab, episode, mix) or [formats.rounded(exact)])


def amounts(lab: Lab, episode: Episode) -> dict[str, str]:
    return {mix: amount(lab, episode, mix, exact) for mix, exact in replays.changes(lab, episode).items()}


def repeat_label(episode: Episode) -> str:
    return "A repeat of 2008" + " (estimate)" * bool(episode.estimates)


def give_or_take(lab: Lab, episode: Episode) -> str:
    """For figures that have no room for a range: that of the roughest mix, if any is rough."""
    miss = max(replays.likely_miss(lab, episode, mix) for mix in episode.replays)
    return money(lab, estimated_amount(lab, miss)) * (miss >= _ROUGH)


def outcome(lab: Lab, episode: Episode, mix: str) -> str:
    if ends := _ends(lab, episode, mix):
        near, far = sorted(ends, key=abs)
        until = money(lab, abs(far)) if near * far > 0 else f"a {gain_or_loss(lab, far)}"
        return f"anything from a {gain_or_loss(lab, near)} to {until}"
    change = episode.replays[mix].change
    return f"a {gain_or_loss(lab, estimated_amount(lab, change))} ({percent(change, 1, signed=True)})"


def answer(lab: Lab, episode: Episode) -> str:
    parts = [f"{outcome(lab, episode, mix)} in the {mix} mix" for mix in episode.replays if mix in own_pair(lab)]
    estimated = " This is partly an estimate." if episode.estimates else ""
    return f"If the markets of {_dates(episode)} came again, {worth(lab)} would see {listed(parts)}.{estimated}"


def recovery(episode: Episode, mix: str) -> str:
    wait = episode.replays[mix].recovery
    if math.isnan(wait):
        return "Not yet"
    return formats.duration(wait, episode.bases[mix].periods_per_year) if wait else "No loss"


def from_month_ends(lab: Lab, episode: Episode) -> list[str]:
    """The mixes that have only those, though the data is finer."""
    return [mix for mix, behind in episode.bases.items() if behind.periods_per_year < lab.study.frequency]


def measured_by(lab: Lab, episode: Episode) -> str:
    """Month-ends miss the top and the bottom of a fall, so the other mixes are also given that way."""
    coarse = from_month_ends(lab, episode)
    if not coarse:
        return ""
    said = f"For {listed(coarse)} only month-ends are known, which miss the worst days and make a fall look milder."
    others = [
        f"{mix} has a {gain_or_loss(lab, estimated_amount(lab, change))}"
        for mix, change in episode.by_months.items()
        if mix in spoken_of(lab) and mix not in coarse
    ]
    return f"{said} Measured that way, {listed(others)}." if others else said


def table_key(lab: Lab, episodes: list[Episode]) -> str:
    """Which of the table's figures are from month-ends."""
    parts, replayed = [], [episode for episode in episodes if episode.replays]
    for mix in record.mixes(lab):
        names = [episode.stretch.name for episode in replayed if mix in from_month_ends(lab, episode)]
        parts += [f"{mix} in {'all' if len(names) == len(replayed) else listed(names)}"] if names else []
    return f"From month-ends, which make a fall look milder: {'; '.join(parts)}." if parts else ""


def cards(lab: Lab, episode: Episode) -> list[Paired]:
    waits = {mix: recovery(episode, mix) for mix in episode.replays}
    return [
        Paired(CHANGE, "From the start of the stretch to its end.", amounts(lab, episode)),
        Paired(RECOVERY, "From the end of the stretch until the mix was back at its starting value.", waits),
    ]


def table(lab: Lab, among: list[Episode], parts: Collection[str] = (CHANGE, RECOVERY)) -> pd.DataFrame:
    """A row per replayed stretch: Dates, each mix's change in money and its recovery, and a Note."""
    rows: dict[str, dict[str, object]] = {}
    suffix = " recovery" if CHANGE in parts else ""
    for episode in (episode for episode in among if episode.replays):
        miss = give_or_take(lab, episode) if CHANGE in parts else ""
        estimated = f"Estimate, ±{miss}" if miss else "Partly estimated"
        marks = {
            "Too short for this data": episode.stretch.too_short,
            estimated: episode.estimates,
        }
        rows[episode.stretch.name] = {
            "Dates": _dates(episode),
            **(replays.changes(lab, episode) if CHANGE in parts else {}),
            **{mix + suffix: recovery(episode, mix) for mix in episode.replays if RECOVERY in parts},
            "Note": "; ".join(mark for mark, applies in marks.items() if applies),
        }
    cells = pd.DataFrame.from_dict(rows, orient="index")
    return cells if any(row["Note"] for row in rows.values()) else cells.drop(columns="Note", errors="ignore")


def notes(lab: Lab, episode: Episode) -> list[str]:
    absent = [mix for mix in record.own_mixes(lab) if mix not in episode.replays]
    found = younger.described(lab, episode.estimates)
    if episode.estimates and not lab.study.market.is_fetched and set(episode.estimates) - set(CLASSES):
        found.append("Fetch the market, in the sidebar, for better estimates.")
    found.append(f"There are no returns for {listed(absent)} on these dates." * bool(absent))
    if episode.stretch.too_short:
        unit = period_name(episode.periods)
        found.append(f"This stretch is shorter than a {unit}, so the whole {unit} is shown and can hide the fall.")
    return found


def method(lab: Lab) -> str:
    return f"Each mix starts at its target weights and is {rebalanced(lab)}. No fee is taken."


def correlations(inside: pd.DataFrame, outside: pd.DataFrame) -> str:
    during, usually = (formats.number(average_correlation(matrix)) for matrix in (inside, outside))
    return f"The largest holdings' average correlation was {during} in this stretch, and {usually} at other times."


def by_holding(lab: Lab, damage: pd.DataFrame) -> Chart:
    """Each series' gain or loss in money, with a column per mix: the worst first, and the smallest as one."""
    damage = largest_parts(damage, _MOST_BARS)
    if damage.empty:
        raise InputError("Nothing that is held would move.")
    damage = damage.loc[sorted(damage.index, key=lambda name: (name == OTHERS, damage.loc[name].min()))]
    return grids.bars(damage.where(damage != 0), look(lab).colours(damage), "Gain or loss", "money")
