"""A series that is monthly for some years and daily for others is read at the coarser frequency."""

from dataclasses import dataclass

import numpy as np

from core.calendars import longest_usual_gap, period_ends, shared_calendars, step
from core.checks import Array

from ..history import Kind
from ..notes import Notes
from ..wording import frequency_name, listed, period_name

# Coarsest first: the days between rows, and how many such gaps in a row are no accident.
_SPACINGS = {1: (355, 375, 3), 4: (85, 97, 3), 12: (26, 35, 4), 52: (6, 8, 8), 252: (1, 4, 8)}
_SHORTEST_FINE_RUN = 2
_AT_THE_END = 3  # days before a period's end, as when a month ends on a weekend


@dataclass(frozen=True)
class Change:
    columns: list[int]  # those that share these rows
    rows: Array  # the rows on which they have a value
    coarse: int
    fine: int
    stretch: Array  # the rows of the longest run at the coarse frequency


def find_changes(values: Array, days: Array) -> list[Change]:
    changes = []
    for rows, columns in shared_calendars(values):
        gaps = np.diff(days[rows]).astype(int)
        runs = {
            frequency: _longest_run((gaps >= least) & (gaps <= most))
            for frequency, (least, most, _) in _SPACINGS.items()
        }
        coarse = next((one for one, run in runs.items() if len(run) >= _SPACINGS[one][2]), 252)
        finer = [one for one, run in runs.items() if one > coarse and len(run) >= _SHORTEST_FINE_RUN]
        if finer:
            stretch = rows[runs[coarse].start : runs[coarse].stop + 1]
            changes.append(Change(columns, rows, coarse, max(finer), stretch))
    return changes


def _longest_run(fits: Array) -> range:
    misses = np.concatenate([[-1], np.flatnonzero(~fits), [len(fits)]])
    longest = np.diff(misses).argmax()
    return range(misses[longest] + 1, misses[longest + 1])


def at_coarser_frequency(values: Array, days: Array, changes: list[Change], kind: Kind) -> Array:
    """One value in each period. The rows keep their own dates, so the time that passed stays exact."""
    evened = values.copy()
    for change in changes:
        kept = _one_for_each_period(days, change, keep_first=kind == "prices")
        own = values[change.rows][:, change.columns]
        evened[:, change.columns] = np.nan
        evened[change.rows[kept, None], change.columns] = (
            own[kept] if kind == "prices" else _compounded(own, days, change, kept)
        )
    return evened


def _one_for_each_period(days: Array, change: Change, keep_first: bool) -> Array:
    """Positions in `change.rows`, as near as can be to the day on which the coarse rows fall."""
    own, coarse = days[change.rows], days[change.stretch]
    ends = period_ends(own, change.coarse)
    lead = np.median((period_ends(coarse, change.coarse) - coarse).astype(int))
    # A return covers the period up to its end, whichever of its days it is dated on.
    if not keep_first or (lead <= _AT_THE_END and change.coarse != 52):
        distances = (ends - own).astype(int)
    else:
        usual = np.sort(_days_into_period(coarse, change.coarse))[(len(coarse) - 1) // 2]
        distances = np.abs(_days_into_period(own, change.coarse) - usual)
    order = np.lexsort((distances, ends))
    nearest = order[np.unique(ends[order], return_index=True)[1]]
    return np.union1d(nearest, [0, len(own) - 1] if keep_first else [len(own) - 1])


def _days_into_period(days: Array, frequency: int) -> Array:
    elapsed: Array = days - step(period_ends(days, frequency), frequency, -1)
    return elapsed.astype(int)


def _compounded(returns: Array, days: Array, change: Change, kept: Array) -> Array:
    openings = np.append(0, kept[:-1] + 1)
    compounded: Array = np.multiply.reduceat(1 + returns, openings) - 1
    # A blank or a long gap among the fine rows leaves that period's return unknown.
    gaps = np.diff(days[change.rows], prepend=days[change.rows[0]]).astype(int)
    follows_hole = (gaps > longest_usual_gap(change.fine)) | (
        (np.diff(change.rows, prepend=change.rows[0]) > 1) & (change.fine < 252)
    )
    follows_hole[openings] = False
    compounded[np.logical_or.reduceat(follows_hole, openings)] = np.nan
    return compounded


def report_change(change: Change, names: list[str], days: Array, evened: bool, notes: Notes) -> None:
    coarse, fine = frequency_name(change.coarse), frequency_name(change.fine)
    first, last = days[change.stretch[[0, -1]]]
    outcome = (
        f"All were compounded to {coarse}, so no move is lost. For {fine} figures, delete the {coarse} rows."
        if evened
        else f"Each {period_name(change.coarse)} was counted as one period, as you chose, which distorts σ."
    )
    who = listed(names[column] for column in change.columns)
    notes.warn(
        f"{who}: the rows are {coarse} from {first} to {last}, but {fine} at other times. {outcome}",
        "changes of frequency",
    )
