"""Warnings about returns that are more likely faults in the data than moves in the market."""

from collections import defaultdict

import numpy as np
import pandas as pd

from .history import History
from .notes import Notes, when
from .periods import Array, as_days, longest_usual_gap

_STALE_RUN = 5
_LARGE_FALL, _LARGE_RISE = -0.3, 0.4
_SMALL_SPLITS = np.log([1.5, 2, 2.5])


def check_history(history: History, notes: Notes, *, adjusted: bool = False) -> None:
    """With `adjusted`, splits are known to be taken care of."""
    index = history.returns.index
    labels = as_days(index) if isinstance(index, pd.DatetimeIndex) else index.to_numpy()
    calendars: dict[tuple[pd.Timestamp | None, bytes], tuple[Array, list[str]]] = {}  # most series share one
    for name, column in zip(history.returns, history.returns.to_numpy().T, strict=True):
        unknown = np.isnan(column)
        returns, dates = (column[~unknown], labels[~unknown]) if unknown.any() else (column, labels)
        if not len(returns):
            continue
        if returns.min() < _LARGE_FALL or returns.max() > _LARGE_RISE:
            _check_jumps(name, returns, dates, history.kind == "prices", adjusted, notes)
        if history.kind == "prices":
            _check_stale(name, returns, dates, notes)
        else:
            _check_padding(name, returns, dates, notes)
            _check_drift(name, returns, history.periods_per_year, notes)
        calendars.setdefault((history.starts.get(name), unknown.tobytes()), (dates, []))[1].append(name)
    gaps: dict[str, list[str]] = defaultdict(list)
    for (start, _), (dates, names) in calendars.items():
        if gap := _longest_gap(np.insert(dates, 0, start.date()) if start else dates, history.periods_per_year):
            gaps[gap] += names
    effect = "The next return spans it." if history.kind == "prices" else "The returns in it are unknown."
    for gap, names in gaps.items():
        who = names[0] if len(names) == 1 else f"{names[0]} and {len(names) - 1} more"
        notes.warn(f"{who}: there is a gap {gap}. {effect}", "long gaps")


def _check_jumps(name: str, returns: Array, dates: Array, from_prices: bool, adjusted: bool, notes: Notes) -> None:
    large = np.flatnonzero((returns < _LARGE_FALL) | (returns > _LARGE_RISE))
    moves = np.abs(np.log(np.maximum(1 + returns, 1e-12)))
    usual = np.sort(moves)[(len(moves) - 1) // 2]
    for row in large[:50]:
        move = moves[row]
        like_split = move > np.log(2.7) or np.abs(_SMALL_SPLITS - move).min() < max(0.03, 2 * usual)
        if not from_prices:
            if returns[row] < 1 or move < 25 * usual:
                continue
            cause = "Check that it is in the same units as the rest"
        elif abs(move - np.log(100)) < 0.3:
            cause = "That looks like a switch between pence and pounds, or cents and dollars"
        elif move > np.log(20):
            cause = "That looks like a wrong price or a change of units"
        elif like_split and move > 8 * usual and not adjusted:
            cause = "That may be a split that the prices were not adjusted for"
        else:
            continue
        notes.warn(f"{name} moves {returns[row]:+,.0%} on {when(dates[row])}. {cause}. It was kept as it is.", "jumps")


def _check_stale(name: str, returns: Array, dates: Array, notes: Notes) -> None:
    if np.count_nonzero(returns == 0) < _STALE_RUN:
        return
    moved = np.concatenate([[-1], np.flatnonzero(returns), [len(returns)]])
    longest = int(np.diff(moved).argmax())
    first, stop = moved[longest] + 1, moved[longest + 1]
    if stop - first >= _STALE_RUN:
        notes.warn(
            f"{name} does not move from {when(dates[first])} to {when(dates[stop - 1])}. "
            "Stale prices make a series look calmer than it is.",
            "series with stale prices",
        )


def _check_padding(name: str, returns: Array, dates: Array, notes: Notes) -> None:
    moved = np.flatnonzero(returns)
    for run in (dates[: moved[0]], dates[moved[-1] + 1 :]) if len(moved) else (dates,):
        if len(run) >= _STALE_RUN:
            notes.warn(
                f"{name} is exactly 0 from {when(run[0])} to {when(run[-1])}. "
                "If the zeros stand for no data, delete them: they make a series look calmer than it is.",
                "runs of zeros",
            )


def _check_drift(name: str, returns: Array, periods_per_year: int, notes: Notes) -> None:
    """Only interest is as steady as this, and interest is not this large."""
    is_steady = len(returns) > 20 and np.diff(returns).std() < 0.6 * returns.std()
    if is_steady and np.abs(returns).mean() * periods_per_year > 0.2:
        notes.warn(
            f"{name} drifts like a cumulative return or a yearly rate. Each row should hold one period's return.",
            "doubtful columns",
        )


def _longest_gap(dates: Array, periods_per_year: int) -> str | None:
    steps: Array = np.diff(dates.view(np.int64))
    limit = max(3, longest_usual_gap(periods_per_year)) if dates.dtype.kind == "M" else 1
    count = int((steps > limit).sum())
    if not count:
        return None
    row = int(steps.argmax())
    return f"between {when(dates[row])} and {when(dates[row + 1])}" + (f", the longest of {count}" if count > 1 else "")
