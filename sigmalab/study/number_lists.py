"""Lists of numbers as a teacher types or pastes them: 20, 10, -10 or 1/3 1/3 1/3 or 1,5; 2,5."""

import re

from data import InputError

LARGEST = 10_000
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:/([1-9]\d*))?%?")
_PERCENT_TOTAL = 3  # shares with no % sign that total more than this were typed in percent


def has_decimal_commas(text: str, *, single: bool = False) -> bool:
    """True if commas stand only inside numbers, and something else sets the numbers apart."""
    words = re.sub(r"\s+%", "%", text).replace(";", " ").split()
    inside = all(re.fullmatch(r"[^,.]*\d(,\d+)?%?", word) for word in words)
    return "," in text and inside and (single or len(words) > 1)


def _words(text: str, *, single: bool = False) -> list[str]:
    text = re.sub(r"\s+(?=%)", "", re.sub("[−–]", "-", text))
    if has_decimal_commas(text, single=single):
        text = text.replace(",", ".")
    return re.findall(r"[^\s,;]+", text)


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


def percents(text: str, what: str, *, single: bool = False) -> list[float]:
    """As fractions."""
    return [value / 100 for value in numbers(text, what, single=single)]


def shares(text: str, what: str) -> list[float]:
    """Parts of a whole, typed as fractions or in percent."""
    values = numbers(text, what)
    signed = ["%" in word for word in _words(text)]
    bare = sum(value for value, has_sign in zip(values, signed, strict=True) if not has_sign)
    in_percent = abs(bare) > _PERCENT_TOTAL
    return [value / 100 if has_sign or in_percent else value for value, has_sign in zip(values, signed, strict=True)]
