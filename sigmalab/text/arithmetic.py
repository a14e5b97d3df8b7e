"""Arithmetic as LaTeX that a reader can check with a calculator.

Rounded terms need not give the rounded result: 87.95 − 5.01 is not 82.93. So a term knows its value
as printed, and `equation` shows as many more decimals as it takes for the line to be true.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from . import formats

MOST_EXTRA_DIGITS = 6
_EXACT_WITHIN = 2  # a number that ends within this many more decimals is shown whole
_SUM, _PRODUCT, _ATOM = range(3)  # how tightly a term holds together

Step = tuple[str, list[str]]  # a title and its formulas


@dataclass(frozen=True)
class Term:
    printed: Callable[[int], tuple[str, float]]  # from extra decimals to the LaTeX and what that comes to
    binding: int = _ATOM
    digits: int = 0  # a number is right to this many decimals, though it drops its last zeros

    def __str__(self) -> str:
        return self.printed(0)[0]

    def __add__(self, other: "Term") -> "Term":
        return total([self, other])

    def __sub__(self, other: "Term") -> "Term":
        return _joined("{} - {}", lambda a, b: a - b, _SUM, self, _held(other, _PRODUCT))

    def __mul__(self, other: "Term") -> "Term":
        left = _bracketed(self) if self.binding == _SUM else self
        return _joined(r"{} \times {}", lambda a, b: a * b, _PRODUCT, left, _held(other, _PRODUCT))

    def __truediv__(self, other: "Term") -> "Term":
        return _joined(r"\frac{{{}}}{{{}}}", lambda a, b: a / b if b else math.nan, _ATOM, self, other)

    def squared(self) -> "Term":
        is_bare = str(self).replace(".", "").isdigit()
        return _joined("{}^2" if is_bare else "({})^2", lambda a: a * a, _ATOM, self)

    def root(self) -> "Term":
        return _joined(r"\sqrt{{{}}}", lambda a: math.sqrt(a) if a >= 0 else math.nan, _ATOM, self)


def _joined(pattern: str, work: Callable[..., float], binding: int, *terms: Term) -> Term:
    def printed(extra: int) -> tuple[str, float]:
        texts, values = zip(*(term.printed(extra) for term in terms), strict=True)
        return pattern.format(*texts), work(*values)

    return Term(printed, binding)


def _bracketed(term: Term) -> Term:
    return _joined("({})", float, _ATOM, term)


def _held(term: Term, binding: int) -> Term:
    return _bracketed(term) if term.binding < binding or str(term).startswith("-") else term


def decimals(value: float, digits: int) -> int:
    """`digits`; or as many as the value has, if it ends near there. Thus 9, 171.625 and 10.44."""
    for places in range(digits + _EXACT_WITHIN + 1):
        if abs(round(value, places) - value) <= 1e-13 * max(abs(value), 1.0):
            return places
    return digits


def plain(value: float, digits: int = 2) -> str:
    """For a sentence, with the decimals that a formula gives it."""
    return formats.number(value, decimals(value, digits))


def plain_percent(fraction: float, digits: int = 2) -> str:
    return plain(100 * fraction, digits) + "%"


def number(value: float, digits: int = 2, unit: str = "") -> Term:
    value = float(value)

    def printed(extra: int) -> tuple[str, float]:
        places = decimals(value, digits + extra)
        text = formats.number(value, places).replace(",", "{,}").replace("−", "-")
        return text + unit, round(value, places)

    return Term(printed, digits=digits)


def percent(fraction: float, digits: int = 2) -> Term:
    return number(100 * fraction, digits, r"\%")


def percent_squared(fraction: float, digits: int = 2) -> Term:
    return number(1e4 * fraction, digits, r"\,\%^2")


def total(terms: Iterable[Term], most: int = 12) -> Term:
    """More than `most` terms are cut to the first two and the last."""
    every = list(terms)
    if len(every) == 1:
        return every[0]

    def printed(extra: int) -> tuple[str, float]:
        texts, values = zip(*(term.printed(extra) for term in every), strict=True)
        shown = texts if len(texts) <= most else [*texts[:2], r"\dots", texts[-1]]
        return " + ".join(shown).replace("+ -", "- "), sum(values)

    return Term(printed, _SUM)


def yearly_growth(multiple: float, periods: int, periods_per_year: float) -> Term:
    """In percent."""
    pattern = rf"{{}}^{{{{{periods_per_year}/{periods}}}}} - 1"
    return _joined(pattern, lambda a: 100 * (a ** (periods_per_year / periods) - 1), _SUM, number(multiple, 4))


def unseen(value: float) -> Term:
    """Dots that stand for the middle of a long sum."""
    return Term(lambda extra: (r"\dots", value))


def equation(name: str, *sides: Term) -> str:
    """name = side = side. Each side, worked out as printed, rounds to the last one, which is a number."""
    *workings, result = sides
    text, value = result.printed(0)
    places = max(result.digits, len(text.partition("\\")[0].partition(".")[2]))
    parts, line = [name] if name else [], ""
    for side in workings:
        tries = (side.printed(extra) for extra in range(MOST_EXTRA_DIGITS + 1))
        # Short of a half, so that nobody has to wonder which way a tie goes.
        fitting = next((shown for shown, got in tries if abs(got - value) < 0.499999 * 10**-places), None)
        if fitting is None:
            line = r" \approx "
        parts.append(fitting or side.printed(MOST_EXTRA_DIGITS)[0])
    return " = ".join(parts) + (line or " = ") + text


def where(*meanings: tuple[str, str]) -> str:
    """What each symbol stands for. A meaning must fit a phone's line."""
    parts = (rf"{{{symbol}\text{{: {meaning}}}}}" for symbol, meaning in meanings)
    return r"\footnotesize " + r" \quad \allowbreak ".join(parts)
