"""Mend a faulty return, or undo the mend, from a Remedy alone: no prices and no network."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from ..errors import InputError
from ..history import History
from ..notes import when
from ..notices import Fault, Notice, Remedy, remedy_of
from ..wording import listed

_DATES_SHOWN = 4
# What the moves look like while they stand.
_SUSPICIONS: dict[Fault | None, str] = {
    "split": "That may be a split that the prices were not adjusted for",
    "pence": "That looks like a switch between pence and pounds, or cents and dollars",
    "spike": "A spike that comes straight back is often a wrong price",
    "units": "That looks like a wrong price or a change of units",
    "capital gain": "Yahoo Finance may have counted a capital gain twice",
    "dividend": "That includes a large dividend which the price does not bear out",
    "adjustment": "Yahoo Finance lists a dividend that its adjusted prices do not match",
    "rate spike": "A spike that comes straight back is often a wrong rate",
}
# What was done, once they are mended.
_MENDS: dict[Fault | None, str] = {
    "split": "That was taken for a split, and adjusted for",
    "pence": "That was taken for a switch between pence and pounds, or cents and dollars, and put in one unit",
    "spike": "That was taken for a wrong price, and the spike was removed",
    "units": "That was taken for a wrong price or a change of units, and the jump was removed",
    "capital gain": "Yahoo Finance had counted a capital gain twice, and it is now counted once",
    "dividend": "That included a large dividend which the price does not bear out, and it was left out",
    "adjustment": "Yahoo Finance's adjusted prices did not match the dividend it lists, which now counts as listed",
    "rate spike": "That was taken for a wrong rate, and the spike was removed",
}


def apply_remedy(history: History, remedy: Remedy) -> History:
    """The history mended, or with a mend undone. The remedy's notice gives way to one with the opposite remedy.

    A remedy that none of the history's notes carries changes nothing, so a second click does no harm.
    """
    if remedy.action == "view weekly":
        weekly = history.at_frequency(min(52, history.periods_per_year))
        return _with_notice(weekly, remedy, None)
    if all(remedy_of(note) != remedy for note in history.notes):
        return history
    if not _is_whole(remedy):
        raise InputError("This mend is damaged and cannot be applied. Load the prices again.")
    returns = history.returns.copy()
    for name in remedy.series:
        if name in returns:
            returns[name] = _rescaled(history, name, remedy)
    opposite = replace(remedy, action="undo" if remedy.action == "mend" else "mend", chosen=True)
    return _with_notice(replace(history, returns=returns), remedy, notice_for(opposite))


def keep_mends(old: History, new: History) -> History:
    """`new`, with the mends and undos that the user chose in `old`. For when prices are fetched again."""
    for choice in filter(None, map(remedy_of, old.notes)):
        for offer in filter(None, map(remedy_of, new.notes)):
            if choice.chosen and offer.action != choice.action and _is_same_fault(offer, choice):
                new = apply_remedy(new, offer)
    return new


def notice_for(remedy: Remedy) -> Notice:
    """The warning that a "mend" answers, or the note of what an "undo" would take back."""
    who = listed(remedy.series)
    who = f"{who}: the exchange rate" if remedy.fault == "rate spike" else who
    moves = [f"{_percent(move)} on {when(day)}" for move, day in zip(remedy.moves, remedy.dates, strict=True)]
    suspicion, mend = _SUSPICIONS[remedy.fault], _MENDS[remedy.fault]
    if remedy.action == "mend":
        return Notice(f"{who} moves {listed(moves, _DATES_SHOWN)}. {suspicion}. It was kept as it is.", remedy)
    if remedy.fault == "split":
        mend += f" ({_split_name(remedy.factors[0])})" if len(moves) == 1 else ""
    if remedy.fault in ("split", "capital gain", "dividend", "adjustment") and len(moves) == 1:
        mend += f", which leaves {_percent((1 + remedy.moves[0]) * remedy.factors[0] - 1)}"
    return Notice(f"{who} showed {listed(moves, _DATES_SHOWN)}. {mend}.", remedy)


def _percent(move: float) -> str:
    return f"{move:+,.1%}" if abs(move) < 0.1 or move < -0.995 else f"{move:+,.0%}"


def _split_name(factor: float) -> str:
    return f"{factor:.4g} for 1" if factor > 1 else f"1 for {1 / factor:.4g}"


def _is_whole(remedy: Remedy) -> bool:
    is_aligned = 0 < len(remedy.dates) == len(remedy.moves) == len(remedy.factors)
    return is_aligned and remedy.fault in _MENDS and all(0 < factor < math.inf for factor in remedy.factors)


def _is_same_fault(one: Remedy, other: Remedy) -> bool:
    shares_dates = bool(set(one.dates) & set(other.dates))
    return one.fault == other.fault and shares_dates and bool(set(one.series) & set(other.series))


def _rescaled(history: History, name: str, remedy: Remedy) -> pd.Series:
    returns = history.returns[name].copy()
    for day, move, factor in zip(remedy.dates, remedy.moves, remedy.factors, strict=True):
        if isinstance(returns.index, pd.DatetimeIndex):
            label = _label_covering(history, name, pd.Timestamp(day))
        else:
            label = _counted_label(returns, int(day), (1 + move) * (factor if remedy.action == "undo" else 1))
        if label is not None:
            returns[label] = (1 + returns[label]) * (factor if remedy.action == "mend" else 1 / factor) - 1
    return returns


def _label_covering(history: History, name: str, day: pd.Timestamp) -> pd.Timestamp | None:
    """The row whose return includes that day's, which `combine` may have compounded into a month. None if cut off."""
    returns = history.returns[name]
    if day <= history.starts.get(name, returns.index[0] - pd.Timedelta(days=1)):
        return None
    later = returns[day:].dropna() if history.kind == "prices" else returns[day:]
    if later.empty:
        return None
    # Among returns, a period that is unknown may have no row at all.
    is_beyond = history.kind == "returns" and (later.index[0] - day).days > 3 + 366 / history.periods_per_year
    return None if is_beyond else later.index[0]


def _counted_label(returns: pd.Series, count: int, growth: float) -> int:
    if not np.isclose(1 + returns.get(count, np.nan), growth):
        raise InputError(
            f"{returns.name} has no dates, and its rows have been compounded since it was read. "
            "Load it on its own to mend it."
        )
    return count


def _with_notice(history: History, remedy: Remedy, notice: Notice | None) -> History:
    """`notice` in the place of whatever carries `remedy`."""
    notes = (notice if remedy_of(note) == remedy else note for note in history.notes)
    warnings = [warning for warning in history.warnings if remedy_of(warning) != remedy]
    if notice and remedy.action == "undo":
        warnings.append(notice)
    return replace(history, notes=tuple(filter(None, notes)), warnings=tuple(warnings))
