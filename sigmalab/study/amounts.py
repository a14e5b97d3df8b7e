"""Amounts as people type them: 60k, $60,000, 1.2m, 60.000 € or 12,5%."""

import re
from typing import NamedTuple

from data import InputError

from .model import CURRENCIES

_SIGN = r"(?:[A-Z]{0,2}\$|[€£¥₹])"
_GROUPED = r"[1-9]\d{0,2}(?:[,'\u00a0\u202f]\d{3}| 0\d\d)+|[1-9]\d?(?:,\d\d)+,\d{3}"  # the last is India's
_DOTTED = r"[1-9]\d{0,2}(?:(?:\.\d{3})+,\d+|(?:\.\d{3}){2,})"
_DIGITS = rf"(?:{_GROUPED})(?:\.\d+)?|{_DOTTED}|\d+(?:[.,]\d+)?|\.\d+"
_SIZES = {"k": 1e3, "thousand": 1e3, "m": 1e6, "mm": 1e6, "million": 1e6, "bn": 1e9, "billion": 1e9}
AMOUNT = re.compile(
    rf"(?P<minus>[-−])?(?P<before>{_SIGN}\s?)?(?P<digits>{_DIGITS})"
    rf"(?P<size>(?i:mm|bn|[km]|\s?(?:thousand|[mb]illion)))?"
    rf"(?P<after>\s?%|\spercent|\s?{_SIGN}(?!\s?\w)|\s(?:USD|EUR|GBP)\b)?(?![\w^=]|[.-]\w)"
)
_CODE = re.compile("|".join(CURRENCIES), re.IGNORECASE)
_LOCAL_SIGNS = {("¥", "CNY"), *(("$", code) for code in ("HKD", "MXN", "NZD", "SGD"))}


class Amount(NamedTuple):
    number: float
    unit: str  # percent, money, or empty for a bare number
    sign: str = ""  # of the money, such as € or CHF


def amount_of(found: re.Match[str], *, is_money: bool = False) -> Amount:
    """From a match of `AMOUNT`. `is_money` says that a bare number is."""
    size, after = ((found[part] or "").strip() for part in ("size", "after"))
    is_percent = after in ("%", "percent")
    sign = (found["before"] or ("" if is_percent else after)).strip()
    digits = re.sub("[' \u00a0\u202f]", "", found["digits"])
    is_whole_money = (sign or is_money) and not (size or is_percent)
    if re.fullmatch(rf"(?:{_GROUPED})(\.\d+)?", digits):
        digits = digits.replace(",", "")
    elif "," in digits or digits.count(".") > 1 or (is_whole_money and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", digits)):
        digits = digits.replace(".", "").replace(",", ".")  # no currency has three decimals
    number = round(float(digits) * _SIZES.get(size.lower(), 1), 10) * (-1 if found["minus"] else 1)
    return Amount(number, "percent" if is_percent else "money" if sign or size else "", sign)


def currency_of(sign: str, usual: str) -> str:
    """A bare $ is the usual currency if that is a dollar, and ¥ if that is the yuan."""
    if sign in ("", usual) or CURRENCIES[usual].endswith(sign) or (sign, usual) in _LOCAL_SIGNS:
        return usual
    codes = {one: code for code, one in CURRENCIES.items()} | {code: code for code in CURRENCIES} | {"US$": "USD"}
    if sign not in codes:
        raise InputError(f'"{sign}" is no currency that Sigma Lab knows. Choose one in the sidebar.')
    return codes[sign]


def _alone(text: str, example: str, *, is_money: bool = False) -> Amount:
    """All of a field, in which spaces part nothing."""
    bare = "".join(_CODE.sub("", text).split()).removeprefix("+").rstrip(".,")
    bare = re.sub(rf"^({_SIGN})([-−])", r"\2\1", re.sub(r"^\((.*)\)$", r"-\1", bare))
    if not (found := AMOUNT.fullmatch(bare)):
        raise InputError(f"“{text.strip()[:30]}” is not a number. Type one such as {example}.")
    amount, code = amount_of(found, is_money=is_money), _CODE.search(text)
    return amount._replace(unit="money", sign=code[0].upper()) if code else amount


def money(text: str, currency: str) -> float:
    amount = _alone(text, "60k, 60,000 or 1.2m", is_money=True)
    if amount.unit == "percent":
        raise InputError(f"“{text.strip()}” is a share, and this takes money, such as 60k.")
    if (typed := currency_of(amount.sign, currency)) != currency:
        raise InputError(f"“{text.strip()}” is in {typed}, and the portfolio is in {currency}. Convert it first.")
    return amount.number


def number(text: str) -> float:
    """A % sign is passed over."""
    amount = _alone(text, "5 or 12.5")
    if amount.sign:
        raise InputError(f"“{text.strip()}” is money, which does not belong here.")
    return amount.number
