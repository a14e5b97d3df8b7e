"""Decide whether a table holds prices or returns, from a verdict on each of its columns."""

import re
from dataclasses import dataclass

import numpy as np

from core.checks import Array

from ..cells.vocabulary import fold, role
from ..history import Kind
from ..notes import Notes
from ..wording import listed
from .headings import PRICE_ROLES
from .magnitudes import known, typical_size, typical_step
from .series_values import Panel, Series

_YIELD = re.compile(r"(?i)(?<!high[ -])(?<!dividend )\byields?\b|interest rate|^(DGS|GS|DTB|TB)\d|^FEDFUNDS|^SOFR")
_HIGHEST_YIELD = 20
_FAR_LARGER = 10  # times the largest returns
_NEAR_ONE = 0.2
_ENOUGH_ROWS = 20
_RESTLESS = 1.1  # σ of the steps over σ of the values; 1.41 for independent draws

# By periods in a year.
_STEADY_RETURN = {252: 0.5, 52: 1.5, 12: 4.0, 4: 10.0, 1: 30.0}  # in percent: nothing earns this period after period
_PRICE_STEP = {252: 0.1, 52: 0.15, 12: 0.2, 4: 0.3, 1: 0.35}  # as a share of the level: prices usually move less

_RETURN_ROLES = ("return", "total return", "log return", "change")

# Typical sizes, as written.
_INTEREST_SIZE = 0.02
_SMALL_PRICE = 3
_LIKELY_PRICE = 30
_LARGE_PRICE = 50
_BEYOND_RETURNS = 100

# Shares of the values that are negative.
_STRAY_NEGATIVES = 0.05
_MANY_NEGATIVES = 0.35

_JUMPY_STEP = 0.15
_LONG_RUN = 30  # rows; returns do not stay level for so long


@dataclass(frozen=True)
class Verdict:
    kind: Kind
    sure: bool
    size: float


def decide_kind(panel: Panel, frequency: int | None, kind: Kind | None, title: str, notes: Notes) -> tuple[Panel, Kind]:
    """The series that are of the file's kind, and that kind."""
    verdicts = [
        _judge(series, known(values), frequency or 1, title)
        for series, values in zip(panel.series, panel.values.T, strict=True)
    ]
    settled = _settle(verdicts, has_signs=any(series.percent_signs for series in panel.series))
    kinds = list(dict.fromkeys(found for found in settled if found))
    if kind is None:
        kind = max(kinds, key=settled.count) if kinds else _guess(verdicts, notes)
    for column, (series, verdict) in enumerate(zip(panel.series, verdicts, strict=True)):
        if kind == "prices" and settled[column] != "returns":
            _check_prices(series.name, panel.values[:, column], verdict.size, notes)
        elif kinds == [kind] == ["returns"] and verdict.kind == "prices" and verdict.size > 1:
            doubt = f"{series.name} was read as returns like the rest, but may be prices."
            notes.warn(doubt, "doubtful columns")
    return (_keep_one_kind(panel, settled, kind, notes) if len(kinds) > 1 else panel), kind


def _settle(verdicts: list[Verdict], has_signs: bool) -> list[Kind | None]:
    """Each column's kind, or None where it stays in doubt."""
    returns = [verdict.size for verdict in verdicts if verdict.sure and verdict.kind == "returns"]

    def stands_out(verdict: Verdict) -> bool:
        """Beside plain returns, a doubtful column of far larger numbers is a price after all."""
        if not returns or verdict.kind != "prices":
            return False
        return has_signs or verdict.size > _FAR_LARGER * max(returns)

    return [verdict.kind if verdict.sure or stands_out(verdict) else None for verdict in verdicts]


def _guess(verdicts: list[Verdict], notes: Notes) -> Kind:
    like_prices = sum(verdict.kind == "prices" for verdict in verdicts)
    kind: Kind = "prices" if like_prices >= len(verdicts) / 2 else "returns"
    notes.guess("kind", f"The numbers could be prices or returns. They were read as {kind}, which is a guess.")
    return kind


def _check_prices(name: str, values: Array, size: float, notes: Notes) -> None:
    """Numbers that only pass for prices."""
    if size < _HIGHEST_YIELD and _YIELD.search(name):
        doubt = "an interest rate, whose changes are not an investor's returns"
    elif abs(size - 1) < _NEAR_ONE and _is_restless(known(values)):
        doubt = "1 + return. If so, subtract 1 from each value"
    else:
        return
    notes.warn(f"{name} was read as prices, but looks like {doubt}.", "doubtful columns")


def _is_restless(values: Array) -> bool:
    """A price would stay near its last value."""
    return len(values) > _ENOUGH_ROWS and bool(np.diff(values).std() > _RESTLESS * values.std())


def _keep_one_kind(panel: Panel, settled: list[Kind | None], kind: Kind, notes: Notes) -> Panel:
    differs = [found not in (kind, None) for found in settled]
    first = differs.index(True)
    # After a block of returns and a matching block of balances, what follows is worked out from them.
    rest_is_derived = kind == "returns" and first > 1 and differs[first : 2 * first] == [True] * first
    candidates = range(first if rest_is_derived else len(differs))
    kept = [column for column in candidates if not differs[column]]
    left_out = listed(one.name for column, one in enumerate(panel.series) if column not in kept)
    notes.warn(f"The table mixes prices and returns. It was read as {kind}, without {left_out}.")
    return panel.keep(kept)


def _judge(series: Series, values: Array, frequency: int, title: str) -> Verdict:
    """One column on its own. The evidence, strongest first: signs and headings, losses, a steady level, loose words."""
    size = typical_size(values)
    negatives = np.count_nonzero(values < 0) / len(values)
    if declared := _declared_kind(series, size, negatives):
        return Verdict(declared, True, size)
    step = typical_step(values)
    is_level = _is_level(size, step, frequency)
    if negatives:
        are_typos = negatives <= _STRAY_NEGATIVES
        # Some databases mark a quoted price, as against a traded one, with a minus.
        are_marks = negatives < _MANY_NEGATIVES and size > _LIKELY_PRICE
        return Verdict("prices" if is_level and (are_typos or are_marks) else "returns", True, size)
    roles = {role(word) for word in re.findall(r"[^\W_]+", fold(f"{series.column.heading} {title}"))}
    says_returns = series.column.percent or not roles.isdisjoint(_RETURN_ROLES)
    if is_level:
        is_plain = size > _LIKELY_PRICE or len(values) > _LONG_RUN
        return Verdict("prices", is_plain or not says_returns, size)
    if says_returns and size < _BEYOND_RETURNS:
        is_headed_return = series.column.percent or series.column.role in _RETURN_ROLES
        return Verdict("returns", is_headed_return or step > _JUMPY_STEP, size)
    if not roles.isdisjoint(PRICE_ROLES):
        return Verdict("prices", False, size)
    return Verdict(_likelier_kind(size, step, frequency), False, size)


def _declared_kind(series: Series, size: float, negatives: float) -> Kind | None:
    column = series.column
    if series.percent_signs or column.role in ("log return", "cumulative"):
        return "returns"
    # Returns worked out from a Close column often keep its heading.
    allowed = _MANY_NEGATIVES if size > _SMALL_PRICE else _STRAY_NEGATIVES
    is_headed_price = column.role in PRICE_ROLES and not column.percent and negatives < allowed
    return "prices" if series.money_signs or is_headed_price else None


def _is_level(size: float, step: float, frequency: int) -> bool:
    """Too high and too steady to be returns."""
    usual = next(least for least in _STEADY_RETURN if frequency >= least)
    leeway = 2 if size > _LARGE_PRICE else 1
    return size > _STEADY_RETURN[usual] and step < _PRICE_STEP[usual] * leeway


def _likelier_kind(size: float, step: float, frequency: int) -> Kind:
    like_interest = size < _INTEREST_SIZE and frequency < 252
    is_steady = step < _JUMPY_STEP and not like_interest
    return "prices" if size > _LARGE_PRICE or is_steady else "returns"
