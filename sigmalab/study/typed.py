"""A portfolio as people type it: VTI 50, 60% VTI, VTI: $30,000, a pasted column, or "add 10% gold"."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from data import CASH, InputError
from data.reference.classes import CLASSES
from data.wording import listed

from .model import CURRENCIES, VALUE, WEIGHT

_WORDS_FOR = {
    "US stocks": ("stocks", "equities", "us equities", "u.s. stocks"),
    "World stocks": ("global stocks",),
    "International stocks": ("foreign stocks", "ex-us stocks", "non-us stocks"),
    "Emerging stocks": ("emerging markets", "emerging-market stocks", "emerging market stocks"),
    "US small stocks": ("small stocks", "small caps", "small cap"),
    "US value stocks": ("value stocks",),
    "US growth stocks": ("growth stocks",),
    "US energy stocks": ("energy stocks",),
    "Property": ("real estate", "reits"),
    "Short Treasuries": ("short bonds", "short-term treasuries"),
    "7–10-year Treasuries": ("7-10-year treasuries", "7-10 year treasuries", "intermediate treasuries"),
    "Long Treasuries": ("long bonds", "long-term treasuries"),
    "Municipal bonds": ("munis",),
    "US Treasuries": ("bonds", "treasuries", "government bonds", "us bonds"),
    "US TIPS": ("tips",),
    "Investment-grade bonds": ("corporate bonds",),
    "High-yield bonds": ("high yield", "junk bonds"),
    "Precious metals": ("gold",),
    CASH: ("cash",),
}
OTHER_NAMES = {word: name for name, words in _WORDS_FOR.items() for word in words}
_ADD = re.compile(r"\s*(?:\+|(?:add|plus)\s)", re.IGNORECASE)
_BETWEEN = re.compile(r"(?:[\s,;:|=()\[\]\"“”&+/•]|[-–—](?=\s)|\.(?=\s|$)|(?:and|in|of)\s)+")
_HEADINGS = re.compile(r"(?i)\s*(symbol|ticker|holding)s?\W+(weight|value|amount|allocation|percent)s?[\s%]*")
_SIGN = r"(?:[A-Z]{0,2}\$|[€£¥₹])"
_DIGITS = r"[1-9]\d{0,2}(?:[,'\u00a0\u202f]\d{3}| 0\d\d)+(?:\.\d+)?|[1-9]\d{0,2}(?:\.\d{3})+,\d+|\d+(?:[.,]\d+)?|\.\d+"
_AMOUNT = re.compile(
    rf"(?P<minus>[-−])?(?P<before>{_SIGN}\s?)?(?P<digits>{_DIGITS})"
    rf"(?P<after>\s?%|\spercent|[kKmM]|\s?{_SIGN}(?!\s?\w)|\s(?:USD|EUR|GBP)\b)?(?![\w^=]|[.-]\w)"
)
_SYMBOL = re.compile(r"\$?(\^?[A-Za-z0-9]+(?:[.&-][A-Za-z0-9]+)*(?:[/=][A-Za-z]\b)?)(?![\w%$@#])")
_LOCAL_SIGNS = {("¥", "CNY"), *(("$", code) for code in ("HKD", "MXN", "NZD", "SGD"))}
_LONGEST_PLAIN_SYMBOL = 6  # letters with no exchange; a longer word is no ticker
_MOST_PERCENT = 200  # bare numbers that total more are money
_MOST_AS_FRACTIONS = 1.5
_EXAMPLE = "Type each holding with its share, such as VTI 60, BND 40."


@dataclass(frozen=True)
class Typed:
    """`amounts` are money if `in_money`, else fractions. Where no numbers were typed they are all 0."""

    amounts: dict[str, float]
    in_money: bool
    adds: bool  # to the mix, rather than being one
    sign: str = ""  # of the money, such as € or CHF

    def currency(self, usual: str) -> str:
        """A bare $ is the usual currency if that is a dollar, and ¥ if that is the yuan."""
        if self.sign in ("", usual) or CURRENCIES[usual].endswith(self.sign) or (self.sign, usual) in _LOCAL_SIGNS:
            return usual
        codes = {sign: code for code, sign in CURRENCIES.items()} | {code: code for code in CURRENCIES} | {"US$": "USD"}
        if self.sign not in codes:
            raise InputError(f'"{self.sign}" is no currency that Sigma Lab knows. Choose one in the sidebar.')
        return codes[self.sign]

    @property
    def total(self) -> float:
        return sum(self.amounts.values())

    @property
    def weights(self) -> dict[str, float]:
        """As a mix of its own. Percentages stay as typed, whatever they total."""
        if not any(self.amounts.values()):
            return dict.fromkeys(self.amounts, 1 / len(self.amounts))
        return {name: amount / (self.total if self.in_money else 1) for name, amount in self.amounts.items()}


@dataclass(frozen=True)
class _Token:
    text: str
    name: str = ""
    number: float = 0.0
    sign: str = ""
    unit: str = ""  # percent, money, or empty for a bare number


def parse(text: str, loaded: Iterable[str] = ()) -> Typed:
    """`loaded` are the names that can be typed as they are. Raises an InputError that names what is unclear."""
    adding = _ADD.match(text) or _HEADINGS.match(text)
    tokens = list(_tokens(text[adding.end() if adding else 0 :], _known_names(loaded)))
    if not tokens:
        raise InputError(f"Nothing was typed. {_EXAMPLE}")
    adds = bool(_ADD.match(text))
    names, numbers = [one for one in tokens if one.name], [one for one in tokens if not one.name]
    if not numbers:
        return Typed(dict.fromkeys((one.name for one in names), 0.0), False, adds)
    _check_pairs(tokens)
    scale, in_money = _unit(numbers)
    amounts: dict[str, float] = {}
    for name, number in zip(names, numbers, strict=True):
        if not in_money and not WEIGHT[0] <= number.number * scale <= WEIGHT[1]:
            raise InputError(f'"{number.text}" is too large a share for {name.text}.')
        amounts[name.name] = amounts.get(name.name, 0.0) + round(number.number * scale, 12)
    total = sum(amounts.values())
    # One holding at less than 100% cannot be a whole portfolio.
    adds = adds or (len(amounts) == 1 and not in_money and total < 1)
    if not adds and not (VALUE[0] <= total <= VALUE[1] if in_money else total > 0):
        raise InputError(f"The numbers add up to {total * (1 if in_money else 100):,.0f}, which is no portfolio.")
    signs = list(dict.fromkeys(token.sign for token in numbers if token.sign))
    if len({"$" if sign == "USD" else sign for sign in signs}) > 1:
        raise InputError(f"The amounts are in {listed(signs)}. Give them all in one currency.")
    return Typed(amounts, in_money, adds, "".join(signs[:1]))


def _known_names(loaded: Iterable[str]) -> dict[str, str]:
    """By their spelling in lower case, longest first."""
    names = dict(OTHER_NAMES)
    for name in (*CLASSES, *loaded):
        if name.upper() != CASH and not _AMOUNT.fullmatch(name):
            names |= {name.lower(): name, name.lower().replace("-", " "): name}
    return dict(sorted(names.items(), key=lambda item: -len(item[0])))


def _tokens(text: str, known: dict[str, str]) -> Iterator[_Token]:
    named = re.compile(rf"(?:{'|'.join(map(re.escape, known))})(?!\w|[.-]\w)", re.IGNORECASE)
    at = 0
    while at < len(text):
        if (found := named.match(text, at)) and found[0].lower() in known:
            yield _Token(found[0], known[found[0].lower()])
        elif found := _AMOUNT.match(text, at):
            yield _amount(found)
        elif found := _BETWEEN.match(text, at):
            pass
        elif (found := _SYMBOL.match(text, at)) and _is_symbol(found[1]):
            yield _Token(found[0], found[1].upper())
        else:
            part = re.split(r"[\s;]|,(?!\d)", text[at:])[0]
            raise InputError(f'"{part[:30]}" is not a symbol or a number. {_EXAMPLE}')
        at = found.end()


def _is_symbol(word: str) -> bool:
    is_long_word = word.isalpha() and len(word) > _LONGEST_PLAIN_SYMBOL
    return not is_long_word and len(word) <= 20 and bool(re.search("[A-Za-z]", word))


def _amount(found: re.Match[str]) -> _Token:
    digits, after = re.sub("[' \u00a0\u202f]", "", found["digits"]), (found["after"] or "").strip().lower()
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", digits):
        digits = digits.replace(",", "")
    elif "," in digits:
        digits = digits.replace(".", "").replace(",", ".")
    elif (found["before"] or after not in ("", "%", "percent", "k", "m")) and re.fullmatch(
        r"[1-9]\d{0,2}\.\d{3}", digits
    ):
        digits = digits.replace(".", "")  # no currency has three decimals
    number = float(digits) * {"k": 1e3, "m": 1e6}.get(after, 1) * (-1 if found["minus"] else 1)
    unit = "percent" if after in ("%", "percent") else "money" if after or found["before"] else ""
    sign = (found["before"] or ("" if after in ("%", "percent", "k", "m") else after)).strip().upper()
    return _Token(found[0], number=number, unit=unit, sign=sign)


def _check_pairs(tokens: list[_Token]) -> None:
    """Names and numbers take turns, or come as two columns, one after the other."""
    kinds = [bool(token.name) for token in tokens]
    half = len(kinds) // 2
    if kinds == [True] * half + [False] * half:
        return
    for one, other in pairwise(tokens):
        if bool(one.name) == bool(other.name):
            lack = "a number" if one.name else "a holding"
            raise InputError(f'"{one.text} {other.text}" lacks {lack} for each part. {_EXAMPLE}')
    if len(tokens) % 2:
        last = tokens[-1]
        raise InputError(f'"{last.text}" has no {"number" if last.name else "holding"}. {_EXAMPLE}')


def _unit(numbers: list[_Token]) -> tuple[float, bool]:
    """What to multiply the numbers by, and whether they are money."""
    marked = {token.unit: token.text for token in numbers if token.unit}
    if len(marked) > 1:
        raise InputError(f'"{marked["money"]}" is money and "{marked["percent"]}" a share. Use one or the other.')
    total = sum(token.number for token in numbers)
    if "money" in marked or (not marked and total > _MOST_PERCENT):
        return 1.0, True
    are_fractions = not marked and total <= _MOST_AS_FRACTIONS and any(token.number % 1 for token in numbers)
    return (1.0 if are_fractions else 0.01), False
