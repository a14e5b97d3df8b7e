"""From prices or returns by date to a History at one frequency."""

from dataclasses import replace

import numpy as np
import pandas as pd

from core.calendars import as_index, counted_index, infer_frequency, is_weekend, spans
from core.checks import Array

from .combining import merge
from .errors import InputError
from .history import History, Kind
from .notes import Notes
from .wording import listed


def build_history(
    values: Array, names: list[str], days: Array | None, kind: Kind, frequency: int, notes: Notes
) -> History:
    """`frequency` is that of the rows. A series with a calendar of its own is read on it, and then merged."""
    if days is None:
        history = _convert(values, names, None, kind, frequency)
        return _with_enough(history, notes)
    if frequency == 365 and kind == "prices":
        values = _without_filled_weekends(values, names, days, notes)
    known = ~np.isnan(values)
    first, last = spans(known)
    groups: dict[int, list[int]] = {}
    counts = known.sum(axis=0)
    may_differ = (counts < 0.8 * (last - first + 1)) | (frequency >= 252 and is_weekend(days).any())
    for column in range(len(names)):
        is_own = may_differ[column] and 3 < counts[column] < len(days)
        own, settled = infer_frequency(days[known[:, column]]) if is_own else (frequency, True)
        groups.setdefault(own if settled else frequency, []).append(column)
    parts = []
    for own, columns in groups.items():
        rows = known[:, columns].any(axis=1)
        if kind == "returns" and len(groups) == 1 and own == infer_frequency(days)[0]:
            rows = np.ones(len(days), dtype=bool)  # a blank on its own calendar is an unknown return
        block = values if rows.all() and len(groups) == 1 else values[rows][:, columns]
        parts.append(_convert(block, [names[column] for column in columns], days[rows], kind, own))
    history = parts[0] if len(parts) == 1 else merge(parts, notes)
    if len(parts) > 1:
        history = replace(history, returns=history.returns[[name for name in names if name in history.returns]])
    return _with_enough(history, notes)


def _without_filled_weekends(values: Array, names: list[str], days: Array, notes: Notes) -> Array:
    weekend = is_weekend(days)
    repeated = values[1:][weekend[1:]] == values[:-1][weekend[1:]]
    filled = (repeated.sum(axis=0) >= 4) & (repeated | np.isnan(np.diff(values, axis=0)[weekend[1:]])).all(axis=0)
    if not filled.any():
        return values
    notes.say(f"Weekend rows only repeat Friday's price, and were left out for {listed(np.array(names)[filled])}.")
    return np.where(weekend[:, None] & filled, np.nan, values)


def _convert(values: Array, names: list[str], days: Array | None, kind: Kind, frequency: int) -> History:
    starts = {}
    if kind == "prices":
        known = ~np.isnan(values)
        if days is not None:
            starts = dict(zip(names, as_index(days[known.argmax(axis=0)]), strict=True))
            days = days[1:]
        previous = values if known.all() else pd.DataFrame(values).ffill().to_numpy()
        values = values[1:] / previous[:-1]
        values -= 1
    filled = np.flatnonzero(~np.isnan(values).all(axis=1))
    rows = slice(filled[0], filled[-1] + 1) if len(filled) else slice(0)
    index = counted_index(np.arange(len(values[rows])) + 1, frequency) if days is None else as_index(days[rows])
    return History(pd.DataFrame(values[rows], index, names, copy=False), frequency, kind, starts=starts)


def _with_enough(history: History, notes: Notes) -> History:
    counts = history.returns.count()
    if counts.max() < 2:
        needed = "three prices" if history.kind == "prices" else "two returns"
        raise InputError(f"There is too little data: measuring risk takes at least {needed}. Add more rows.")
    if short := list(counts.index[counts == 0]):
        notes.warn(f"Left out for having only one price: {listed(short)}.")
        return history.without(short)
    return history


def frequency_of(values: Array, days: Array) -> tuple[int, bool]:
    """The frequency of the dates that have a value, and whether their spacing settles it."""
    filled = days[~np.isnan(values).all(axis=1)]
    if len(filled) < 2:
        raise InputError("There is too little data: only one date has a value. Add at least three rows.")
    found, of_all_rows = infer_frequency(filled), infer_frequency(days)
    return of_all_rows if of_all_rows[1] and not found[1] else found
