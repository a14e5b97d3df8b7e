"""A portfolio as people type it: VTI 50, 60% VTI, VTI: $30,000, a pasted column, "add 10% gold" or "remove bonds"."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from data import CASH, InputError
from data.reference.classes import CLASSES
from data.wording import listed

from . import leverage
from .amounts import AMOUNT, amount_of, currency_of
from .kinds import BONDS, STOCKS
from .model import VALUE, WEIGHT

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
_ADD = re.compile(r"\s*(?:\+|(?:add|plus|buy|more)\s)", re.IGNORECASE)
_REMOVE = re.compile(
    r"\s*(?:remove|sell|drop|delete|without|minus|less|no|replace|swap|switch|move)\s+(?:all\s+)?", re.I
)
_TICKER_FIRST = re.compile(r"\s*[A-Z]+\s+[\d.]+%?\s*[,;]\s*[A-Za-z]")  # MOVE 60, BND 40 gives no order
_MOVING = r"\s*(?:(?P<down>reduce|cut|trim|lower)|(?P<up>raise|increase)|set|make)\s+(?P<what>.+?)\s+"
_BY, _TO = (re.compile(rf"(?i)^{_MOVING}{word}\s+(?P<amount>\S.*)") for word in ("by", "to"))
# More of what? And is "buy 10 AAPL" ten shares or ten percent?
_VAGUE = re.compile(r"(?i)\s*(?:(?:more|less)\s\D+|(?:buy|sell)\s[^%$€£¥₹]*?(?<![\w.])\d{1,3}(?:\s[^%$€£¥₹\d]*)?)")
_INTO = re.compile(r"\s(?:with|for|to|into|by)\s", re.IGNORECASE)
_WHOLE_KINDS = {"bonds": BONDS, "stocks": STOCKS, "equities": STOCKS}  # when they are taken out or set
_BETWEEN = re.compile(r"(?:[\s,;:|=()\[\]\"“”&+/•]|[-–—](?=\s)|\.(?=\s|$)|(?:and|in|of|from|the|my)\s)+")
_HEADINGS = re.compile(r"(?i)\s*(symbol|ticker|holding)s?\W+(weight|value|amount|allocation|percent)s?[\s%]*")
_SYMBOL = re.compile(r"\$?(\^?[A-Za-z0-9]+(?:[.&-][A-Za-z0-9]+)*(?:[/=][A-Za-z]\b)?)(?![\w%$@#])")
_LONGEST_PLAIN_SYMBOL = 6  # letters with no exchange; a longer word is no ticker
_MOST_PERCENT, _LEAST_MONEY = 200, 1000  # for the total of bare numbers
_MOST_AS_FRACTIONS = 1.5
_EXAMPLE = "Type each holding with its share, such as VTI 60, BND 40."
EXAMPLES = "Try VTI 60, BND 40, or add 10% gold, remove bonds, or replace BND with TLT."


@dataclass(frozen=True)
class Typed:
    """`amounts` are money if `in_money`, else fractions. Where no numbers were typed they are all 0."""

    amounts: dict[str, float]
    in_money: bool
    adds: bool  # it changes a mix, rather than being one
    sign: str = ""  # of the money, such as € or CHF
    removes: bool = False  # the amounts are taken out, or with no numbers all of each holding is
    sets: bool = False  # the amounts are what the holdings become, and not what they gain
    direction: int = 0  # in which the words say that setting them goes: 1, −1 or either
    into: str = ""  # where they then go, if not to the rest

    def currency(self, usual: str) -> str:
        return currency_of(self.sign, usual)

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
    unit: str = ""  # as in `Amount`
    sign: str = ""


def parse(text: str, loaded: Iterable[str] = ()) -> Typed:
    """`loaded` are the names that can be typed as they are. Raises an InputError that names what is unclear."""
    known = _known_names(loaded)
    if _TICKER_FIRST.match(text):
        return _listed(text, known, adds=False)
    if _VAGUE.fullmatch(text):
        raise InputError(f"Say how much, in percent or in money. {EXAMPLES}")
    text = _BY.sub(lambda said: f"{'remove' if said['down'] else 'add'} {said['what']} {said['amount']}", text)
    if verb := _REMOVE.match(text):
        return _removal(text[verb.end() :], known)
    if verb := _ADD.match(text):
        return _listed(re.sub(r"(?i)\bmore\b", "", text[verb.end() :]), known, adds=True)
    if said := _TO.fullmatch(text):
        aims = _listed(f"{said['what']} {said['amount']}", known | _WHOLE_KINDS, adds=True)
        return replace(aims, sets=True, direction=bool(said["up"]) - bool(said["down"]))
    headings = _HEADINGS.match(text)
    text = text[headings.end() if headings else 0 :]
    whole = _listed(text, known, adds=False)
    return replace(_listed(text, known | _WHOLE_KINDS, adds=True), sets=True) if whole.adds else whole


def _removal(text: str, known: dict[str, str]) -> Typed:
    source, *rest = _INTO.split(text, maxsplit=1)
    targets = list(_tokens(rest[0], known)) if rest else []
    if rest and not (len(targets) == 1 and targets[0].name):
        raise InputError(f'"{rest[0][:30]}" is not one holding. Try remove 10% gold, or replace BND with TLT.')
    taken = _listed(source, known | _WHOLE_KINDS, adds=True)
    if min(taken.amounts.values()) < 0:
        raise InputError("A negative amount cannot be taken out. Try remove 10% gold, or add 10% gold.")
    return replace(taken, removes=True, into=targets[0].name if targets else "")


def _listed(text: str, known: dict[str, str], *, adds: bool) -> Typed:
    tokens = list(_tokens(text, known))
    if not tokens:
        raise InputError(f"Nothing was typed. {_EXAMPLE}")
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
        if name.upper() != CASH and not AMOUNT.fullmatch(name):
            names |= {name.lower(): name, name.lower().replace("-", " "): name}
    return dict(sorted(names.items(), key=lambda item: -len(item[0])))


def _tokens(text: str, known: dict[str, str]) -> Iterator[_Token]:
    named = re.compile(rf"(?:{'|'.join(map(re.escape, known))})(?!\w|[.-]\w)", re.IGNORECASE)
    at = 0
    while at < len(text):
        if (found := named.match(text, at)) and found[0].lower() in known:
            yield _Token(found[0], known[found[0].lower()])
        elif found := leverage.MULTIPLE.match(text, at):
            of = next(_tokens(text[found.end() :], known))
            yield _Token(found[0] + of.text, leverage.named(float(found[1].replace("−", "-")), of.name or of.text))
            at = text.index(of.text, found.end()) + len(of.text)
            continue
        elif found := AMOUNT.match(text, at):
            yield _Token(found[0], "", *amount_of(found))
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
    if not marked and _MOST_PERCENT < total < _LEAST_MONEY:
        raise InputError(f"The numbers add up to {total:g}. Put % after them if they are shares, or $ before them.")
    if "money" in marked or (not marked and total > _MOST_PERCENT):
        return 1.0, True
    are_fractions = not marked and total <= _MOST_AS_FRACTIONS and any(token.number % 1 for token in numbers)
    return (1.0 if are_fractions else 0.01), False
