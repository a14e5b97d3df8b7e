"""Warnings about returns that are more likely faults in the data than moves in the market."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from core.calendars import as_days, is_dated, longest_usual_gap, shared_calendars
from core.checks import Array

from ..history import History
from ..notes import Notes, when
from ..notices import Remedy
from ..wording import listed
from .jumps import LEAST_SUSPECT_STEP, Finding, find_spikes, pence_switches
from .mending import notice_for

_STALE_RUN = 5
_LARGE_FALL, _LARGE_RISE = -0.3, 0.4
_SPLITS = np.log([1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50])
_ANY_SPLIT = np.log(2.7)  # from here on a move is suspect, however far from a round ratio
_BEYOND_SPLITS = np.log(20)
_SPLIT_TOLERANCE = 0.03
_MOST_JUMPS = 50  # of one series
_MOST_OFFERS = 30  # of mends, in one history
_MANY_MISSING = 0.12  # of the weekdays; the markets with the most holidays close on 8%
_MANY_MISSING_OF_SEVEN = 0.03
_FEWEST_MISSING = 10
_LONG_GAP = 10  # days; these get a warning of their own


def check_history(history: History, notes: Notes, *, adjusted: bool) -> None:
    """Prices that are `adjusted` can still miss a split, but a fall by a third is then taken to be real."""
    if history.kind == "prices":
        offer_mends(_mends_for(history, adjusted), notes)
    check_all_but_jumps(history, notes)
    _check_missing_days(history, notes)


def offer_mends(remedies: Iterable[Remedy], notes: Notes) -> None:
    """A mend that awaits the user is a warning."""
    for count, remedy in enumerate(remedies):
        notes.warn(notice_for(remedy), "jumps" if count >= _MOST_OFFERS else None)


def suspect_steps(steps: Array, *, adjusted: bool) -> Iterator[Finding]:
    """What looks wrong in the log returns of prices. No step is in two findings."""
    steps = steps.copy()
    if switches := pence_switches(steps):
        yield switches
        steps[switches.rows] = 0
    for spike in find_spikes(steps)[:_MOST_JUMPS]:
        yield spike.finding(steps)
        steps[[spike.out, spike.back]] = 0
    large = np.flatnonzero((steps < np.log1p(_LARGE_FALL)) | (steps > np.log1p(_LARGE_RISE)))
    usual = _usual_size(steps) if len(large) else 0
    for row in large[:_MOST_JUMPS]:
        size = abs(steps[row])
        splits = _SPLITS[1:] if adjusted else _SPLITS
        split = splits[np.abs(splits - size).argmin()]
        is_round = abs(split - size) < max(_SPLIT_TOLERANCE, 2 * usual)
        if size > _BEYOND_SPLITS and not is_round:
            yield Finding("units", np.array([row]), -steps[[row]])
        elif size > _BEYOND_SPLITS or (size > 8 * usual and (is_round or size > _ANY_SPLIT)):
            yield Finding("split", np.array([row]), -np.sign(steps[[row]]) * split)


def check_all_but_jumps(history: History, notes: Notes) -> None:
    """Gaps, stale prices, and returns that cannot be what they claim."""
    labels = _labels(history)
    calendars: dict[tuple[pd.Timestamp | None, bytes], tuple[Array, list[str]]] = {}  # most series share one
    for name, column in zip(history.returns, history.returns.to_numpy().T, strict=True):
        unknown = np.isnan(column)
        returns, dates = (column[~unknown], labels[~unknown]) if unknown.any() else (column, labels)
        if not len(returns):
            continue
        if history.kind == "prices":
            _check_stale(name, returns, dates, notes)
        else:
            _check_units(name, returns, dates, notes)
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


def _labels(history: History) -> Array:
    index = history.returns.index
    return as_days(index) if isinstance(index, pd.DatetimeIndex) else np.asarray(index)


def _steps(returns: Array) -> Array:
    steps: Array = np.log(np.maximum(1 + returns, 1e-12))
    return steps


def _usual_size(steps: Array) -> float:
    return float(np.sort(np.abs(steps))[(len(steps) - 1) // 2])


def _mends_for(history: History, adjusted: bool) -> Iterator[Remedy]:
    labels, values = _labels(history), history.returns.to_numpy()
    lowest, highest = np.fmin.reduce(values, initial=0), np.fmax.reduce(values, initial=0)
    for column in np.flatnonzero(np.maximum(-_steps(lowest), _steps(highest)) >= LEAST_SUSPECT_STEP):
        known = ~np.isnan(values[:, column])
        steps = _steps(values[:, column][known])
        for finding in suspect_steps(steps, adjusted=adjusted):
            yield finding.remedy((history.returns.columns[column],), steps, labels[known])


def _check_units(name: str, returns: Array, dates: Array, notes: Notes) -> None:
    for row in np.flatnonzero(returns >= 1)[:_MOST_JUMPS]:
        if np.log1p(returns[row]) >= 25 * _usual_size(_steps(returns)):
            notes.warn(
                f"{name} moves {returns[row]:+,.0%} on {when(dates[row])}. "
                "Check that it is in the same units as the rest. It was kept as it is.",
                "jumps",
            )


def _check_stale(name: str, returns: Array, dates: Array, notes: Notes) -> None:
    if np.count_nonzero(returns == 0) < _STALE_RUN:
        return
    moved = np.concatenate([[-1], np.flatnonzero(returns), [len(returns)]])
    longest = int(np.diff(moved).argmax())
    first, stop = moved[longest] + 1, moved[longest + 1]
    if _STALE_RUN <= stop - first < len(returns):  # one that never moves at all is cash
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


def _check_missing_days(history: History, notes: Notes) -> None:
    """Warn when daily data lacks many single days, none of them a long gap."""
    if history.periods_per_year < 252 or not is_dated(history.returns):
        return
    days = as_days(history.returns.index)
    for rows, columns in shared_calendars(history.returns.to_numpy()):
        if share := _missing_share(days[rows], seven_days=history.periods_per_year == 365):
            effect = (
                "have no price. The next return spans them, so no move is lost."
                if history.kind == "prices"
                else "have no return. What happened on them is unknown."
            )
            sentence = f"{listed(history.returns.columns[columns])}: about {share:.0%} of the trading days {effect}"
            notes.warn(sentence, "series with missing days")


def _missing_share(days: Array, seven_days: bool) -> float:
    """0 unless more days are missing than holidays explain."""
    gaps = np.diff(days).astype(int)
    spans = gaps if seven_days else np.maximum(np.busday_count(days[:-1], days[1:]), 1)
    spans = spans[gaps <= _LONG_GAP]
    missing = int(spans.sum()) - len(spans)
    if missing < _FEWEST_MISSING or missing < (_MANY_MISSING_OF_SEVEN if seven_days else _MANY_MISSING) * spans.sum():
        return 0.0
    trading_days = spans.sum() * (1 if seven_days else 252 / 261)
    return float(1 - len(spans) / trading_days)
