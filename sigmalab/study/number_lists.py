"""Lists of numbers as a teacher types or pastes them: 20, 10, -10 or 1/3 1/3 1/3 or 1,5; 2,5."""

import re

from data import InputError

LARGEST = 10_000
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:/([1-9]\d*))?%?")
_PERCENT_TOTAL = 3  # shares with no % sign that total more than this were typed in percent


def tidy(text: str) -> str:
    """With plain minus signs, and each % sign beside its number."""
    return re.sub(r"(?<=\d)\s+(?=%)", "", re.sub("[−–]", "-", text))


def is_number(word: str) -> bool:
    """With either decimal mark."""
    return bool(_NUMBER.fullmatch(word.replace(",", ".")))


def has_decimal_commas(text: str, *, single: bool = False) -> bool:
    """True if commas stand inside numbers, and something else sets the numbers apart."""
    words = tidy(text).replace(";", " ").split()
    inside = all(re.fullmatch(r"[^,.]*\d(,\d+)?%?,?", word) for word in words)
    # In 20,10, -10 the one comma without a space is likelier a slip.
    fewest = 2 if any(word.endswith(",") for word in words) else 1
    return inside and len(re.findall(r"\d,\d", text)) >= fewest and (single or len(words) > 1)


def _words(text: str, *, single: bool = False) -> list[str]:
    if has_decimal_commas(text, single=single):
        text = re.sub(r",(?=\d)", ".", text)
    return re.findall(r"[^\s,;]+", tidy(text))


def numbers(text: str, what: str, *, single: bool = False) -> list[float]:
    """A % sign is passed over. With `single`, one number is expected, so 0,3 is 0.3."""
    if re.search(r"[,;]\s*[,;]", text):
        raise InputError(f"A number is missing between two separators in {what}.")
    return [_number(word, what) for word in _words(text, single=single)]


def _number(word: str, what: str) -> float:
    if not (match := _NUMBER.fullmatch(word)):
        raise InputError(f"“{word[:20]}” in {what} is not a number.")
    value = float(match[1]) / float(match[2] or 1)
    if not abs(value) <= LARGEST:
        raise InputError(f"{word[:20]} in {what} is too large: the most is {LARGEST:,}.")
    return value


def _with_signs(text: str, what: str, *, single: bool = False) -> list[tuple[float, bool]]:
    """Each number, and whether it has a % sign."""
    signs = ["%" in word for word in _words(text, single=single)]
    return list(zip(numbers(text, what, single=single), signs, strict=True))


def percents(text: str, what: str, *, single: bool = False) -> list[float]:
    """As fractions."""
    return [value / 100 for value in numbers(text, what, single=single)]


def shares(text: str, what: str) -> list[float]:
    """Parts of a whole, typed as fractions or in percent."""
    found = _with_signs(text, what)
    in_percent = abs(sum(value for value, has_sign in found if not has_sign)) > _PERCENT_TOTAL
    return [value / 100 if has_sign or in_percent else value for value, has_sign in found]


def correlations(text: str, *, single: bool) -> list[float]:
    """Only a % sign makes one a percentage, since a bare 3 may as well be a slip for 0.3."""
    found = _with_signs(text, "the correlations", single=single)
    for value, has_sign in found:
        if not has_sign and 1 < abs(value) <= 100:
            raise InputError(
                f"A correlation of {value:g} is impossible: it must lie between −1 and 1. "
                f"If you mean {value:g} percent, type {value:g}% or {value / 100:g}."
            )
    return [value / 100 if has_sign else value for value, has_sign in found]
