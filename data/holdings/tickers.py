"""Build the symbol that Yahoo would know from a broker's symbol, the exchange, the currency and the ISIN."""

import csv
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from ..cells.vocabulary import fold
from ..symbols import CASH, TICKER, is_cusip, yahoo_spellings
from .currencies import PENCE, currency_code, major
from .labels import ISIN_SHAPE, is_option
from .model import Kind
from .stand_ins import is_common_fund
from .statement import Row


class _Market(NamedTuple):
    suffix: str
    currency: str
    country: str  # as ISINs begin
    codes: str  # of exchanges, as brokers and data vendors write them
    names: str  # a pattern for the exchanges and the country in words


with Path(__file__).with_name("markets.csv").open(encoding="utf-8", newline="") as _file:
    _MARKETS = [_Market(**row) for row in csv.DictReader(_file)]
_US = _MARKETS[0]
_BY_SUFFIX = {market.suffix: market for market in _MARKETS[1:]}
_BY_CODE = {code: market for market in _MARKETS for code in market.codes.split()}
_BY_COUNTRY = {market.country: market for market in _MARKETS if market.country}
_BY_CURRENCY = {market.currency: market for market in _BY_COUNTRY.values() if market.currency != "EUR"}
_NUMBERED = ("JPY", "HKD", "CNY", "KRW", "TWD")  # their own exchanges have numbers for symbols
_SEDOL = re.compile(r"[0-9B][0-9A-Z]{5}\d")
_LOCAL_SYMBOL = re.compile(r"[A-Z0-9][A-Z0-9&-]{0,19}([-./ ][A-Z0-9]{1,3}){0,2}\.?")
_BRACKETED = re.compile(r"\((?!ACC|DIST|INC|ADR|ETF)((?:[A-Z]+:)?[A-Z][A-Z0-9.]{0,6})\)$")
_CODE_AND_NAME = re.compile(r"(\d{3}[\dA-Z]|\d{6})\s+([^\x00-\x7f].*)")


def symbol_and_name(row: Row, kind: Kind = "") -> tuple[str, str]:
    """The holding's key, as the file writes it, and its name."""
    label = " ".join(unicodedata.normalize("NFKC", row.label).strip("*").split())
    name = " ".join(row.get("name").split())
    if coded := _CODE_AND_NAME.fullmatch(label):
        return coded[1], coded[2]
    if label == CASH:  # a company's ticker, here
        return name, name
    if kind == "option" and re.fullmatch("[A-Z./]{1,6}", label):  # the ticker is its stock's
        return row.get("contract") or (name if is_option(name) else f"{label} option"), name
    is_symbol = bool(row.get("symbol")) and " " not in label
    return label.upper() if is_symbol else label or f"Unnamed ({str(row.place).lower()})", name


def isin_of(row: Row) -> str:
    cells = map(row.get, ("isin", "symbol", "identifier", "name"))
    return next(filter(ISIN_SHAPE.fullmatch, cells), "")


def ticker_of(row: Row, kind: Kind, quote: str) -> str:
    """Empty where nothing can be fetched. A bare ISIN, or a stock's CUSIP, is left for Yahoo's search."""
    if kind in ("cash", "option", "bond"):
        return ""
    isin = isin_of(row)
    symbol, market = _split(_local_symbol(row))
    if kind == "stock" and not isin and is_cusip(row.label):
        return row.label
    if not symbol or symbol == isin or is_cusip(symbol) or not _LOCAL_SYMBOL.fullmatch(symbol):
        return isin or (symbol if TICKER.fullmatch(symbol) else "")
    if "crypto" in fold(row.get("type") + row.get("class")) and symbol.isalnum():
        return f"{symbol}-USD"  # the bare symbol is often a fund's or a company's
    market = market or _market(row, symbol, quote, isin)
    if market is None and isin:
        return isin
    if _SEDOL.fullmatch(symbol) or (symbol == CASH and market in (None, _US)):
        return isin
    if market is None or market is _US:
        return yahoo_spellings(symbol)[0] if len(symbol) < 12 else ""
    if market.suffix == ".HK" and symbol.isdigit():
        symbol = symbol.lstrip("0").zfill(4)
    if market.currency == "INR":
        symbol = re.sub(r"-(EQ|BE|BZ)$", "", symbol)  # the exchange's series, which Yahoo leaves off
    return re.sub(r"[./ ]", "-", symbol.rstrip("./")) + market.suffix


def listing_currency(ticker: str) -> str:
    """The currency in which a ticker's exchange quotes, if its suffix names one."""
    market = _BY_SUFFIX.get(ticker[ticker.rfind(".") :]) if "." in ticker else None
    return "" if market is None else PENCE if market.suffix == ".L" else market.currency


def _local_symbol(row: Row) -> str:
    label = row.get("short name") or symbol_and_name(row)[0]
    if row.label == CASH:
        return CASH
    if row.get("symbol") or row.get("short name"):
        is_wordy = " " in label and not label.removesuffix(" Equity").isupper()
        return "" if is_wordy else label.upper()
    if bracketed := _BRACKETED.search(row.get("name")):
        return "" if currency_code(bracketed[1]) else bracketed[1]
    is_typed = label.islower() and TICKER.fullmatch(label.upper())
    is_code = " " not in label and label == label.upper() and not row.get("identifier")
    return label.upper() if is_typed or is_code else ""


def _split(symbol: str) -> tuple[str, _Market | None]:
    """VOD.L, LSE:VOD, VOD:XLON and VOD LN Equity all name their market."""
    symbol = symbol.removesuffix(" EQUITY")
    if parts := re.fullmatch(r"(.+)([:. ])([A-Z0-9]+)", symbol):
        first, mark, last = parts.groups()
        if mark == "." and f".{last}" in _BY_SUFFIX:
            return first, _BY_SUFFIX[f".{last}"]
        if mark == ":" and (market := _named(first)) and len(first) > 2:
            return last, market
        if last in _BY_CODE and (mark != "." or last in ("US", "UK", "FR", "NL", "SH", "PL")):
            return first, _BY_CODE[last]
    return symbol, None


def _market(row: Row, symbol: str, quote: str, isin: str) -> _Market | None:
    """By the exchange; else by the currency of the quote; else by the country; else by the look of the file."""
    if market := _named(row.get("exchange")) or _BY_CODE.get(row.layout.heading("symbol").partition(" ")[0]):
        return market
    home = _BY_COUNTRY.get(isin[:2]) or (None if isin else _named(row.get("country")))
    if home is _US or is_common_fund(symbol):
        return _US if home is _US or not isin else None
    if quote == "USD" or (quote in _NUMBERED and symbol.isalpha()):
        return None if isin[:2] in ("IE", "LU") and re.search(r"(?i)ucits|\betf\b", row.get("name")) else _US
    if quote == "CNY" or (symbol.isdigit() and len(symbol) == 6 and _is_written_in(row, "[一-鿿]")):
        return _BY_SUFFIX[".SS" if symbol[0] in "569" else ".SZ"]
    if quote:
        return _BY_CURRENCY.get(major(quote)) or (home if home and home.currency == quote else None)
    if isin:
        return home
    if re.fullmatch(r"\d{3}[\dA-Z]", symbol) and _is_written_in(row, "銘柄|コード"):
        return _BY_SUFFIX[".T"]
    if symbol.isdigit() and _is_written_in(row, "종목"):
        return _BY_SUFFIX[".KS"]
    if re.fullmatch(r"[A-Z]{4}([3-6]|11|3[2-9])", symbol):
        return _BY_SUFFIX[".SA"]
    return _BY_SUFFIX[".NS"] if _is_written_in(row, r"\b(LTP|CMP)\b") else None


def _named(place: str) -> _Market | None:
    if not place:
        return None
    text = fold(place)
    return _BY_CODE.get(place.upper()) or next((one for one in _MARKETS if re.search(one.names, text)), None)


def _is_written_in(row: Row, pattern: str) -> bool:
    return any(re.search(pattern, heading) for heading in row.layout.headings.values())
