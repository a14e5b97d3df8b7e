"""Ticker symbols as people type them, as brokers write them and as Yahoo wants them."""

import re
import unicodedata
from collections.abc import Iterable

CASH = "CASH"
TICKER = re.compile(r"\^?[A-Z][A-Z0-9]{0,5}([-./=][A-Z0-9]{1,4}){0,2}|[A-Z0-9][A-Z0-9&-]{0,19}\.[A-Z]{1,3}")


def split_tickers(text: str) -> list[str]:
    """The distinct symbols in what a user typed, in upper case."""
    words = (word.strip("\"'“”‘’$[]()").rstrip(".") for word in re.split(r"[\s,;|]+", text.upper()))
    return list(dict.fromkeys(filter(None, words)))


def yahoo_spellings(symbol: str) -> list[str]:
    """What to ask Yahoo for, in order. It writes a share class with a hyphen and an exchange with a dot."""
    symbol = re.sub("[/ ]", "-", symbol)
    hyphenated = re.sub(r"^([A-Z]+)\.([A-Z]|UN)(?=$|\.)", r"\1-\2", symbol)
    if hyphenated == symbol or re.search(r"^[A-Z]+\.[LTVF]$", symbol):  # London, Tokyo, Toronto Venture, Frankfurt
        return [symbol]
    return [hyphenated, symbol]


def match_symbol(symbol: str, names: Iterable[str]) -> str | None:
    """The series that a holding refers to, whatever its case and however its share class is set off."""
    candidates = list(names)
    if symbol in candidates:
        return symbol
    return next((name for name in candidates if plain_symbol(name) == plain_symbol(symbol)), None)


def plain_symbol(symbol: str) -> str:
    """One form for BRK/B, BRK.B and brk-b."""
    return re.sub(r"[-./_\s]+", "-", unicodedata.normalize("NFKC", symbol).casefold()).strip("-")


def is_isin(text: str) -> bool:
    """Twelve characters, the last of which checks the rest."""
    if not re.fullmatch(r"[A-Z]{2}[A-Z0-9]{9}[0-9]", text):
        return False
    digits = "".join(str(int(character, 36)) for character in text)
    return _checks([int(digit) for digit in digits])


def is_cusip(text: str) -> bool:
    """Nine characters, the last of which checks the rest."""
    if not re.fullmatch(r"[A-Z0-9][0-9]{2}[A-Z0-9]{5}[0-9]", text):
        return False
    return _checks([int(character, 36) for character in text])


def _checks(numbers: list[int]) -> bool:
    """Luhn's rule: with every second number from the right doubled, the digits sum to a multiple of ten."""
    doubled = (number * (1 + place % 2) for place, number in enumerate(reversed(numbers)))
    return sum(number // 10 + number % 10 for number in doubled) % 10 == 0
