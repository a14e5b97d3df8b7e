"""What the words on a row say that it is: a total, cash, or a holding of some kind."""

import re

from ..cells.vocabulary import fold
from ..symbols import CASH, is_cusip
from .currencies import CODES, currency_code
from .model import Kind
from .stand_ins import is_common_fund
from .statement import Row

_ABOVE_PAR = 1.05
_TOTAL = re.compile(
    r"(.* )?(sub.?)?totals?\W*|(totale|totaal|totalt|sum|summa|\w*summe|gesamt\w*|depotwert|razem|yhteensa)\W*"
    r"|sub.?totals?\b.*|.*(合計|合计|总计|小計|합계).*"
    r"|total (for .*|.*:)\W*|(net (worth|assets?|liquidation)|(portfolio|account) (?=value)) ?(value)?\W*"
    r"|total( \(?(of|all|in|net|account|portfolio|market|value|worth|assets?|holdings|investments?|invested|positions"
    rf"|securities|balance|wealth|fixed income|{CODES.lower()}))+\W*"
)
_SURELY_TOTAL = re.compile(r"((grand|account|portfolio|overall) )?total\w*\W*$|sub.?total|summ[ae]|gesamt")
_STATED_TOTAL = re.compile(
    r"(grand |overall |account |portfolio |positions? )?totals?( (net )?(assets|equity|holdings|investments))?"
    r"|((total|net|ending|current|present|closing|account|portfolio|market|mkt|stock|securities|investments?) )+"
    r"(value|valuation|worth)|net liq\w*( value)?|net asset value"
    r"|depotwert|depotgesamtwert|gesamtwert|kurswert gesamt|(valeur|valorisation) totale|valor total|totale? waarde"
    r"|totalt varde|評価額|.*評価額合計|資産合計|总资产|总市值"
)
_CASH_WORDS = frozenset(
    fold(
        "cash bargeld barbestand liquiditat liquidites especes efectivo liquidita liquidez likvider kontanter saldo "
        "guthaben verrechnungskonto sweep 現金 預り金 外貨預り金 现金 可用资金 예수금"
    ).split()
)
_CASH_FILLERS = frozenset(
    "and other core free total net ending settled uninvested available held on in at hand bank account balance "
    "balances reserve reserves equivalent equivalents position investment investments alternatives vehicle fund "
    "funds ftx money market margin credit debit deposits tx us dollar dollars euro "
    f"{CODES.lower().replace('|', ' ')}".split()
)
_MONEY_FUND = re.compile(
    r"money (market|mkt|fund)|geldmarkt|(cash|bank|deposit|fdic) sweep|sweep (account|fund|vehicle|program)"
    r"|cash reserves|insured (bank |cash )?deposit|bank deposit (program|account)|settlement fund|\bmmkt\b"
    r"|^(pending activity|us dollars?|u\.s\. dollars?|margin (balance|debit|loan))$"
)
_OPTION = re.compile(
    r"^-?[a-z.]{1,6}\d? ?\d{6}[cp][\d.]+$|^[a-z.]{1,6} .*\d.* [\d.]+ [cp]$|\d.* (call|put)$|^(call|put) .*\d"
    r"|\d (call|put) .*\d|^[a-z]{1,6}_\d{6}[cp][\d.]+$"
)
_KINDS: dict[Kind, str] = {
    "option": r"\b(options?|opt|fop|call|put|warrants?|optionsschein)\b",
    "fund": r"\b(etfs?|etc|etn|funds?|fonds?|ucits|mutual|sicav|oeic|cef|exchange.traded)|投資信託|基金",
    "bond": r"\b(bonds?|bill|fixed income|debt|corporate credit|treasury|cds?|anleihen?|obliga\w+)\b|債券",
    "stock": r"\b(stocks?|stk|equit(y|ies)|shares?|common|adr|aktien?|azion\w|actions?)\b|株式|股票",
}
_FUND_NAME = re.compile(
    r"\b(etfs?|funds?|fd|fonds|ucits|index|idx|portfolio|pool|accumulation|acc|admiral|ishares|spdr|vanguard|target)\b"
)
ISIN_SHAPE = re.compile(r"[A-Z]{2}[A-Z0-9]{9}\d")
_COUPON = re.compile(r"\d ?%")
_BOND_NAME = re.compile(r"\d ?%.*\d\d|\bdue \d|\b(treas\w*|tsy) (notes?|nts?|bonds?|bds?|bills?)\b|\bt.bills?\b")
_COMPANY = re.compile(
    r"\b(inc|corp|corporation|plc|ltd|co|ag|se|sa|nv|ab|asa|oyj|spa|a/s|adr|com|limited)\b"
    r"(\W*$|\W+(class|cl|common|ord\w*|new|spon\w*)\b)"
)


def is_total(row: Row) -> bool:
    text = fold(row.label)
    is_traded = row.get("quantity") and (row.label == "SUM" or re.search("[1-9]", row.get("price")))
    if is_traded and not _SURELY_TOTAL.match(text):
        return False  # a company, or a fund whose name is cut short
    return len(text) < 100 and bool(_TOTAL.fullmatch(text))


def names_total(label: str) -> bool:
    """For a line outside the table, where Total could also be a gain or a count."""
    return bool(_STATED_TOTAL.fullmatch(" ".join(_words(label, dropping=CODES.lower().split("|")))))


def names_cash(label: str) -> bool:
    """Cash and its like, in so many words. A fund of Cash Cows is not."""
    words = set(_words(label))
    return bool(words & _CASH_WORDS) and words <= _CASH_WORDS | _CASH_FILLERS


def is_option(text: str) -> bool:
    """Whether the text names one contract."""
    return bool(_OPTION.search(fold(" ".join(text.split()))))


def kind_of(row: Row, price: float) -> Kind:
    if _is_cash(row, price):
        return "cash"
    label, name = fold(" ".join(row.label.split())), fold(row.get("name"))
    stated = fold(f"{row.get('type')} {row.get('class')}").replace("_", " ")
    found = next((kind for kind, pattern in _KINDS.items() if re.search(pattern, stated)), None)
    # A callable bond is named like an option, but has a coupon, or is filed as a bond under its code.
    is_bond = found != "option" and (_COUPON.search(name) or (found == "bond" and ISIN_SHAPE.fullmatch(row.label)))
    if not is_bond and (is_option(label) or (is_option(name) and not _FUND_NAME.search(name))):
        return "option"
    if is_common_fund(row.label) or re.fullmatch("[A-Z]{4}X", row.label) or _FUND_NAME.search(name):
        return "fund"
    is_ticker = bool(re.fullmatch("[A-Z]{1,5}", row.label))
    if found == "bond" and is_ticker:
        return "fund"
    if found and not (found == "option" and is_ticker and re.search(_KINDS["stock"], stated)):
        return found
    if (_BOND_NAME.search(name) and not is_ticker) or (is_cusip(row.label) and not row.label[6:8].isdigit()):
        return "bond"
    return "stock" if _COMPANY.search(name) else ""


def _is_cash(row: Row, price: float) -> bool:
    label, name = row.label, row.get("name")
    if label == CASH and re.search(r"(?i)\b(inc|etf|financial)\b", name):
        return False
    # US money-market funds have five letters ending in XX; Fidelity marks its sweep with two stars.
    is_marked = re.fullmatch(r"(?!IDEXX|STOXX)[A-Z]{3}XX|\w+\*\*", label.upper()) and not price > _ABOVE_PAR
    if is_marked or names_cash(label) or names_cash(name):
        return True
    if any(_MONEY_FUND.search(fold(text)) for text in (label, name, row.get("type"))) or names_cash(row.get("type")):
        return True
    if "預り金" in row.get("class") or (currency_code(label) and fold(row.get("type")) in ("forex", "currency", "fx")):
        return True
    # Under a bare Type, Cash may only mean that a stock was not bought on margin.
    is_called_cash = names_cash(row.get("class")) or bool(currency_code(label))
    is_security = row.get("symbol") or row.get("quantity") or label.isupper()
    return is_called_cash and ((price == 1 and not name) or not is_security)


def _words(label: str, dropping: list[str] | None = None) -> list[str]:
    text = re.sub(r"\([^()]*\)", " ", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label[:100])))
    return [word for word in re.findall(r"[^\W_]+", text) if word not in (dropping or ())]
