"""Judge one column on its own: prices or returns, and how surely."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.checks import Array

from ..cells.vocabulary import fold, role
from ..history import Kind
from .headings import PRICE_ROLES, Column
from .magnitudes import typical_size, typical_step
from .series_values import Series


class _Limits(NamedTuple):
    steady_return: float  # in percent: nothing earns this period after period
    price_step: float  # as a share of the level: prices usually move less


_LIMITS_BY_FREQUENCY = {
    252: _Limits(0.5, 0.1),
    52: _Limits(1.5, 0.15),
    12: _Limits(4.0, 0.2),
    4: _Limits(10.0, 0.3),
    1: _Limits(30.0, 0.35),
}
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


def judge(series: Series, values: Array, frequency: int, title: str) -> Verdict:
    """The evidence, strongest first: signs and headings, losses, a steady level, loose words."""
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
    roles = _roles_of_words(f"{series.column.heading} {title}")
    says_returns = series.column.percent or not roles.isdisjoint(_RETURN_ROLES)
    if is_level:
        is_plain = size > _LIKELY_PRICE or len(values) > _LONG_RUN
        return Verdict("prices", is_plain or not says_returns, size)
    if says_returns and size < _BEYOND_RETURNS:
        return Verdict("returns", _is_headed_return(series.column) or step > _JUMPY_STEP, size)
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
    limits = next(limits for least, limits in _LIMITS_BY_FREQUENCY.items() if frequency >= least)
    leeway = 2 if size > _LARGE_PRICE else 1
    return size > limits.steady_return and step < limits.price_step * leeway


def _roles_of_words(text: str) -> set[str | None]:
    return {role(word) for word in re.findall(r"[^\W_]+", fold(text))}


def _is_headed_return(column: Column) -> bool:
    return column.percent or column.role in _RETURN_ROLES


def _likelier_kind(size: float, step: float, frequency: int) -> Kind:
    like_interest = size < _INTEREST_SIZE and frequency < 252
    is_steady = step < _JUMPY_STEP and not like_interest
    return "prices" if size > _LARGE_PRICE or is_steady else "returns"
