"""Which reference class could stand in for a holding that has no prices.

The classes in common_funds.csv are model-labelled. In doubt, the riskier class is chosen.
"""

import csv
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ..cells.vocabulary import fold
from ..symbols import CASH, plain_symbol

_US, _WORLD, _ASIA = "US stocks", "World stocks", "Asia ex-Japan stocks"
_TREASURIES, _CREDIT = "US Treasuries", "Investment-grade bonds"

_BONDS = re.compile(
    r"\b(bonds?|bd|bnd|notes?|nts?|debt|debentures?|fixed (income|interest)|credit|treasur\w+|treas|tsy|gilts?|muni\w*"
    r"|aggregate|anleihen?|\w*renten\w*|obliga\w+|tips|high.?yield(?! div)|inflation.\w+)\b|\d ?%.*\d\d"
)
_WITH_STOCKS = re.compile(r"\b(stocks?|equit\w+|balanced|target (date|ret\w+))\b")
_TREASURY_CUSIP = ("912", "US912")
_NO_CLASS = re.compile(
    r"\b([2-5]x|ultrapro|ultra(?!.?short.?(term|bond|dur|inc))\w*|leveraged|inverse|bear|vix"
    r"|proshares short|short (s ?& ?p|qqq|dow|russell|msci|dax|ftse)\w*|bitcoin|btc|ethereum|crypto\w*)\b"
)
_NEAR_CASH = re.compile(
    r"\b(money (market|mkt)|stable value|guaranteed (int|inc|acc)\w*|t.?bills?|treas\w* bills?"
    r"|certificates? of deposit|cd|gic|savings account|g fund|tagesgeld|festgeld|geldmarkt\w*)\b|^cash$"
)
_BOND_CLASSES = {
    r"\btips\b|inflation|infl\b|index.linked": "US TIPS",
    r"emerging|\bem\b": "Emerging-market bonds",
    r"high.?y(ie)?ld|junk|bank loan|senior loan|convertible": "High-yield bonds",
    r"treas|\btsy\b|\bust\b|gov(ernmen)?t|\bgilts?\b|\bbund|staats|total bond|aggregate|bond index": _TREASURIES,
}
_OTHER_CLASSES = {
    r"\bf fund\b": _TREASURIES,
    r"\b(miners?|mining)\b": _WORLD,
    r"\b(gold|silver|platinum|precious|bullion)\b": "Precious metals",
    r"commodit|rohstoff|crude oil": "Commodities",
    r"hedge fund|managed futures|market neutral|absolute return|long.short": "Hedge funds",
    r"emerging|emrg|\bem\b|\basia|china|india|korea|taiwan": _ASIA,
    r"world|global|internat|\bintl?\b|eafe|acwi|ex.?u\.?s\b|developed|foreign|overseas|europ|euro stoxx|japan|pacific"
    r"|\buk\b|ftse|\bdax\b|\btsx\b|\basx\b|\bi fund\b|target|retire|life(cycle|path|strategy)|freedom|balanced"
    r"|\b20[2-7][05]\b": _WORLD,
    r"s ?& ?p|\b500\b|russell|nasdaq|dow jones|(large|mid|small|lg|sm).?cap|stock|equit|growth|\bvalue\b|dividend"
    r"|total market|extended market|real estate|\breit|\b[cs] fund\b|aktien": _US,
}
_RISKIER = re.compile(
    r"\b(long|20\+|25\+|extended|zero|strips?|small|sm|nasdaq|tech\w*|semicond\w*|biotech\w*|energy|miners?|mining"
    r"|silver|real estate|reits?|china|india)\b"
)
_FAR_MATURITY = re.compile(r"\b20(3[5-9]|[4-9]\d)\b|\d/\d\d?/(3[5-9]|[4-7]\d)\b")
_PUT = re.compile(r"\bputs?\b|\d ?p ?\d|\d p$")


@dataclass(frozen=True)
class CommonFund:
    name: str
    reference_class: str
    is_riskier: bool  # it swings clearly more than its class


def common_fund(symbol: str) -> CommonFund | None:
    return _common_funds().get(plain_symbol(symbol))


def is_common_fund(symbol: str) -> bool:
    """Whether the stand-in is looked up, rather than guessed from the description."""
    return common_fund(symbol) is not None


def suggest_stand_in(symbol: str, name: str = "", kind: str = "") -> str | None:
    """A reference class or CASH; None where none would be fair, as for a leveraged fund or a coin."""
    if symbol == CASH or kind == "cash":
        return CASH
    if fund := common_fund(symbol):
        return fund.reference_class
    text = _description(symbol, name)
    if kind == "option":  # a put moves against its stock, so stocks in its place would have the wrong sign
        return CASH if _PUT.search(fold(f"{symbol} {name}").strip()) else _US
    if kind == "stock":
        return _WORLD if re.search(r"\.[A-Z]{2,3}$|\.[LTVF]$|^(?!US)[A-Z]{2}\w{9}\d$", symbol) else _US
    if _NO_CLASS.search(text):
        return None
    if _NEAR_CASH.search(text):
        return CASH
    if kind == "bond" or (_BONDS.search(text) and not _WITH_STOCKS.search(text)):
        return _first_match(_BOND_CLASSES, text) or (_TREASURIES if symbol.startswith(_TREASURY_CUSIP) else _CREDIT)
    return _first_match(_OTHER_CLASSES, text)


def stand_in_caution(symbol: str, name: str = "", kind: str = "") -> str:
    """A sentence for a holding that its suggested class would make look safer than it is; else empty."""
    if kind == "option":
        return f"{symbol} is an option. Its risk is not modelled, and can be many times its value."
    if kind == "stock":
        return f"{symbol} is one company's stock, which swings more than the market that stands in for it."
    fund = common_fund(symbol)
    text = _description(symbol, name)
    if fund.is_riskier if fund else _RISKIER.search(text) or (kind == "bond" and _FAR_MATURITY.search(text)):
        return f"{symbol} probably swings more than the class that stands in for it."
    return ""


def _description(symbol: str, name: str) -> str:
    """A bare ticker describes nothing: GOLD and CD are companies."""
    return fold(name or ("" if symbol.isupper() and " " not in symbol else symbol))


def _first_match(classes: dict[str, str], text: str) -> str | None:
    return next((found for pattern, found in classes.items() if re.search(pattern, text)), None)


@cache
def _common_funds() -> dict[str, CommonFund]:
    with Path(__file__).with_name("common_funds.csv").open(encoding="utf-8", newline="") as file:
        return {
            plain_symbol(row["symbol"]): CommonFund(row["name"], row["class"], row["riskier"] == "yes")
            for row in csv.DictReader(file)
        }
