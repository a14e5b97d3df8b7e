"""Put a table's rows in order of date, and settle dates that appear twice."""

import numpy as np

from core.checks import Array

from ..cells.dates import Dates
from ..cells.grid import Grid
from ..errors import InputError, check_cells
from ..notes import Notes


def place_rows(dates: Dates, codes: Array, values: Array, body: Grid, notes: Notes) -> tuple[Array, Array, bool]:
    """The distinct dates, the row for each date and asset (-1 for none), and whether days had several times."""
    days = dates.days
    by_owner = np.argsort(codes, kind="stable")
    steps = np.diff(days[by_owner]).astype(np.int64) * (np.diff(codes[by_owner]) == 0)
    newest_first = (steps < 0).sum() > (steps > 0).sum()
    if (against := steps > 0 if newest_first else steps < 0).any():
        row = by_owner[against.argmax() + 1]
        notes.warn(f"{body.place(row)} ({days[row]}) is out of order. The rows were sorted by date: check for a typo.")
    distinct_days, position = np.unique(days, return_inverse=True)
    owner_count = int(codes.max()) + 1
    check_cells(len(distinct_days) * owner_count)
    slots = position * owner_count + codes
    blanks = np.isnan(values).sum(axis=1, dtype=np.int16)
    # Of rows that share a slot the fullest wins, and of those the latest.
    order = np.lexsort((np.arange(len(days)) * (-1 if newest_first else 1), -blanks, slots))
    wins = np.append(np.diff(slots[order]) != 0, True)
    rows = np.full(len(distinct_days) * owner_count, -1)
    rows[slots[order[wins]]] = order[wins]
    losers = order[~wins]
    intraday = dates.timed and len(losers) > len(days) / 5
    if intraday:
        notes.say("There are several times on each day, so the last of each day was used.")
    elif len(losers):
        differs = ((values[losers] != values[rows[slots[losers]]]) & ~np.isnan(values[losers])).any(axis=1)
        loser = losers[differs.argmax()]
        winner = body.place(rows[slots[loser]]).lower()
        twice = f"{days[loser]} appears twice, in {body.place(loser).lower()} and {winner}"
        if differs.sum() > max(2, len(days) / 5):
            raise InputError(
                f"{twice}, and many other dates repeat with different values. "
                "Keep one row for each date, or add a column headed Ticker that says which asset each row is."
            )
        outcome = f"with different values; {winner} was used" if differs.any() else "and was counted once"
        more = f" Duplicate dates removed in all: {len(losers):,}." if len(losers) > 1 else ""
        notes.warn(f"{twice}, {outcome}.{more}")
    return distinct_days, rows.reshape(-1, owner_count), intraday
