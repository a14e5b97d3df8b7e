"""Numbers and dates as people read them. All of it is plain text."""

import math
from datetime import date
from typing import Any

import numpy as np

from data.wording import period_name

DASH = "–"  # stands for an undefined figure


def number(value: float, digits: int = 2, *, signed: bool = False, before: str = "", after: str = "") -> str:
    if not math.isfinite(value):
        return DASH
    size = f"{abs(value):,.{digits}f}" if abs(value) < 1e15 else f"{abs(value):.2e}"
    sign = "" if round(value, digits) == 0 else "−" if value < 0 else "+" if signed else ""
    return f"{sign}{before}{size}{after}"


def percent(value: float, digits: int = 2, *, signed: bool = False) -> str:
    return number(100 * value, digits, signed=signed, after="%")


def points(value: float, digits: int = 2, *, signed: bool = False) -> str:
    """A difference between two percentages."""
    return number(100 * value, digits, signed=signed, after=" pts")


def share(value: float) -> str:
    """A weight or a rate as typed: no more decimals than it needs, up to two."""
    return percent(value).removesuffix("%").rstrip("0").rstrip(".") + "%"


def chance(value: float) -> str:
    """Whole percent, without rounding a small chance to none or a large one to certainty."""
    return "under 1%" if 0 < value < 0.01 else "over 99%" if 0.99 < value < 1 else percent(value, 0)


def money(value: float, symbol: str, *, signed: bool = False) -> str:
    return number(value, 0, signed=signed, before=symbol)


def rounded(values: Any) -> Any:
    """A number or an array to three significant digits, which is all that an estimate deserves."""
    if isinstance(values, float):
        return float(f"{values:.3g}")
    return np.vectorize(lambda value: float(f"{value:.3g}"), otypes=[float])(values)[()]


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def duration(periods: float, periods_per_year: int) -> str:
    years = periods / periods_per_year
    if periods_per_year > 1 and years >= 2:
        return f"{years:.1f} years"
    if periods_per_year > 12 and years >= 0.25:
        return count(round(12 * years), "month")
    return count(round(periods), period_name(periods_per_year))


def when(label: date | int, periods_per_year: int) -> str:
    """A row's date, no finer than the data."""
    if not isinstance(label, date):
        return f"{period_name(periods_per_year)} {label}"
    if periods_per_year == 1:
        return str(label.year)
    return f"{label.day} {label:%b %Y}" if periods_per_year > 12 else f"{label:%b %Y}"


def span(first: date | int, last: date | int, periods_per_year: int) -> str:
    return " to ".join(dict.fromkeys(when(label, periods_per_year) for label in (first, last)))
