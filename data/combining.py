"""Several histories as one. No move is lost and none is invented."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from core.calendars import as_days, compound, period_ends, spans

from .errors import InputError, check_series
from .history import History, Kind
from .notes import Notes, distinct, when
from .notices import Notice, remedy_of
from .placing import placed
from .wording import FREQUENCIES, frequency_name, listed, period_name


def combine(histories: Iterable[History]) -> History:
    """Every series with its full history, at the coarsest frequency, on the union of their dates."""
    parts = list(histories) if isinstance(histories, Iterable) else [histories]
    if not all(isinstance(part, History) for part in parts):
        raise InputError(
            "combine takes a list of histories, as read_history and fetch_history return them. "
            "For a dict, pass its values; for a DataFrame, use read_history(frame.to_csv().encode())."
        )
    if not parts:
        raise InputError("There is nothing to combine. Load at least one file or ticker.")
    if len(parts) == 1:
        return parts[0]
    check_series(sum(part.returns.shape[1] for part in parts))
    notes = Notes()
    parts = _with_distinct_names(parts, notes)
    for part in parts:
        names = tuple(part.returns)
        label = f"{names[0]} and others" if len(names) > 1 else "".join(names)
        # A note that all sources share stands once; the others say which source they are about.
        for note in part.notes:
            is_clear = note.startswith(names) or all(note in other.notes for other in parts)
            labelled = note if is_clear else Notice(f"{label}: {note}", remedy_of(note))
            (notes.warn if note in part.warnings else notes.say)(labelled)
    return notes.added_to(merge(parts, notes))


def merge(parts: list[History], notes: Notes) -> History:
    undated = [part for part in parts if not isinstance(part.returns.index, pd.DatetimeIndex)]
    if 0 < len(undated) < len(parts):
        names = listed(name for part in undated for name in part.returns)
        raise InputError(f"There are no dates for {names}, but there are for the rest. Add dates, or load them apart.")
    if undated:
        notes.warn("The sources have no dates, so their rows were lined up from the first.")
    frequency = min(part.periods_per_year for part in parts)
    parts = _with_distinct_names(parts, notes)
    if any(
        part.periods_per_year != frequency or not part.returns.index.equals(parts[0].returns.index) for part in parts
    ):
        parts = [_on_calendar(part, frequency, notes) for part in parts]
    returns = pd.concat([part.returns for part in parts], axis=1, sort=True)
    if empty := [name for name, count in returns.count().items() if not count]:
        notes.warn(f"Left out for covering no whole {frequency_name(frequency)} period: {listed(empty)}.")
        returns = returns.drop(columns=empty)
    if returns.empty:
        raise InputError("No source covers a whole period. Load longer histories.")
    kind = _kind_of(parts, returns)
    starts = {name: day for part in parts for name, day in part.starts.items() if name not in empty}
    if kind == "returns":
        priced = [name for part in parts if part.kind == "prices" for name in part.returns if name not in empty]
        returns, starts = _without_bridges(returns, priced, starts, frequency, notes)
    if returns.notna().all(axis=1).sum() < 2:
        notes.warn("These series share fewer than two dates, so they cannot all be compared or mixed.")
    orders = {part.day_first for part in parts} - {None}
    return History(
        returns,
        frequency,
        kind,
        percent=any(part.percent for part in parts),
        day_first=orders.pop() if len(orders) == 1 else None,
        guesses=tuple(dict.fromkeys(guess for part in parts for guess in part.guesses)),
        starts=starts,
        details={name: one for part in parts for name, one in part.details.items() if name in returns},
    )


def _without_bridges(
    returns: pd.DataFrame, priced: list[str], starts: dict[str, pd.Timestamp], frequency: int, notes: Notes
) -> tuple[pd.DataFrame, dict[str, pd.Timestamp]]:
    """Once a blank means unknown, a return that spans a missing price would pass for one period's."""
    returns, starts = returns.copy(), dict(starts)
    holiday = 7 if frequency >= 252 else 0  # so few blanks in daily data are a closed market, whatever the kind
    for name in priced:
        rows = np.flatnonzero(returns[name].notna())
        bridges = rows[1:][np.diff(rows) > 1 + holiday]
        if name in starts and rows[0] and (returns.index[rows[0] - 1] - starts[name]).days > holiday + 183 / frequency:
            bridges, starts[name] = np.insert(bridges, 0, rows[0]), returns.index[rows[0]]
        if len(bridges):
            returns.loc[returns.index[bridges], name] = np.nan
            notes.warn(
                f"{name}: the return after a missing price ({listed(map(when, returns.index[bridges]))}) "
                "spans several periods, so it was made unknown. To keep it, fill the blanks in the file of returns.",
                "series with returns made unknown",
            )
    return returns, starts


def _with_distinct_names(parts: list[History], notes: Notes) -> list[History]:
    fresh = iter(distinct((name for part in parts for name in part.returns), notes))
    return [part.renamed({name: next(fresh) for name in part.returns}) for part in parts]


def _on_calendar(part: History, frequency: int, notes: Notes) -> History:
    """Compounded to `frequency` and dated at each period's end, so that 29 and 31 March are one month."""
    own, names = part.periods_per_year, listed(part.returns)
    dated = isinstance(part.returns.index, pd.DatetimeIndex)
    if own == frequency and (not dated or own >= 252 or own not in FREQUENCIES or part.returns.empty):
        return part
    if frequency not in FREQUENCIES or (not dated and own % frequency):
        raise InputError(
            f"{names}: {frequency_name(own)} returns do not add up to {frequency_name(frequency)}. Load them apart."
        )
    if own == frequency:
        part = placed(part)
        days = as_days(part.returns.index)
        if np.median((period_ends(days, own) - days).astype(int)) > 3:
            notes.warn(f"{names}: each date was taken to stand for the end of its {frequency_name(own)} period.")
    elif frequency == 252:
        notes.say(f"{names}: weekend moves were compounded into Monday, to match the markets that close.")
    else:
        straddle = " A week counts toward the period in which it ends." if own == 52 else ""
        notes.say(f"{names}: {frequency_name(own)} returns were compounded to {frequency_name(frequency)}.{straddle}")
        if frequency < 12:
            period = period_name(frequency)
            notes.warn(
                f"One source is {frequency_name(frequency)}, so all the others now are. A fall that was made back "
                f"within a {period} no longer shows, and risk looks smaller. Remove that source to see it again."
            )
    returns, starts = compound(part.returns, own, frequency, part.starts, blank_is_unknown=part.kind == "returns")
    return replace(part, returns=returns, starts=starts)


def _has_holes(returns: pd.DataFrame) -> bool:
    if returns.empty:
        return False
    known = returns.notna().to_numpy()
    first, last = spans(known)
    return bool((known.any(axis=0) & (known.sum(axis=0) <= last - first)).any())


def _kind_of(parts: list[History], returns: pd.DataFrame) -> Kind:
    """The kind says what a NaN means: unknown ("returns"), or a closed market ("prices")."""
    given = [part.returns for part in parts if part.kind == "returns"]
    if any(map(_has_holes, given)):
        return "returns"
    if len(given) < len(parts):
        monthly_holes = parts[0].periods_per_year < 252 and any(
            _has_holes(returns.filter(frame.columns)) for frame in given
        )
        return "returns" if monthly_holes else "prices"
    return "prices" if min(part.periods_per_year for part in parts) >= 252 and _has_holes(returns) else "returns"
