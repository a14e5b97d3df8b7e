"""Currencies as files write them."""

import re

CODES = (
    "USD|EUR|GBP|GBX|CHF|JPY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|RON|BRL|MXN|INR|CNY|CNH|HKD|SGD|ZAR|ILS|KRW|TWD"
    "|THB|MYR|IDR|PHP|TRY|ISK|RUB|AED|SAR|CLP|COP|ARS"
)
PENCE = "GBX"
DOLLAR = "$"  # of some country
DOLLARS = ("USD", "CAD", "AUD", "NZD", "SGD", "HKD")

_SIGNS = {
    "US$": "USD", "CA$": "CAD", "C$": "CAD", "AU$": "AUD", "A$": "AUD", "NZ$": "NZD", "HK$": "HKD", "S$": "SGD",
    "R$": "BRL", "$": DOLLAR, "€": "EUR", "£": "GBP", "¥": "JPY", "円": "JPY", "₹": "INR", "Rs.": "INR",
    "₩": "KRW", "₺": "TRY", "₽": "RUB", "₪": "ILS", "zł": "PLN", "Kč": "CZK", "Fr.": "CHF", "GBp": PENCE,
}  # fmt: skip
_SIGN = re.compile("|".join(map(re.escape, _SIGNS)))
_CODE = re.compile(rf"(?i)(?<![a-z])[TK]?({CODES})(?![a-z])")
_PENCE = re.compile(r"(?i:\bpence\b|\(p\))|\dp$|GBp")


def currency_code(cell: str) -> str:
    """The currency that a cell consists of."""
    code = _SIGNS.get(cell, cell.upper()) if len(cell) < 4 else ""
    return {"CNH": "CNY", "RMB": "CNY"}.get(code) or (code if len(code) == 3 and _CODE.fullmatch(code) else "")


def currency_in(text: str) -> str:
    """The currency that a heading or an amount mentions."""
    if _PENCE.search(text):
        return PENCE
    if code := _CODE.search(text):
        return currency_code(code[1].upper())
    return _SIGNS[sign[0]] if (sign := _SIGN.search(text)) else ""


def major(currency: str) -> str:
    return "GBP" if currency == PENCE else currency
