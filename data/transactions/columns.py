"""The tables of transactions in a grid, and what their columns are: by heading, and by what they hold."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.checks import Array

from ..cells import Grid
from ..cells.dates import form_of
from ..cells.grid import Cells, matches
from ..cells.numerals import MISSING, NUMBER, parse_numbers
from ..holdings.currencies import CODES
from ..holdings.vocabulary import meaning, words_of
from .model import UNKNOWN
from .words import Texts

SAMPLE = 300
ISIN = r"[A-Z]{2}[A-Z0-9]{9}[0-9]"
_MOST_TABLES, _WIDEST, _MOSTLY, _SOME = 200, 120, 0.6, 0.3
_CURRENCY = rf"^(?:{CODES}|GBp|CAN|US)$"
# The first that fits a heading decides, among the columns that hold figures.
_OF_FIGURES = {
    "": r"\b(id|ids|ref\w*|order|number$|nr|no$|result\w*|realized|gain|profit|accrued|equity|cost basis|strike|wkn"
    r"|cusip|local|lokale?|multiplier|per ?cent|eligible|yield)\b|^account|^konto",
    "balance": r"balance|\bsaldo|\bsolde|kontostand",
    "rate": r"exchange rate|fx ?rate|conversion rate|^fx$|"
    r"^rate$|wisselkoers|wechselkurs|devisenkurs|valutakurs|taux|cambio",
    "fee": r"\bfees?\b|comm\b|commis|comisi|\btax(es)?\b|stamp|charges|\bcosts\b|brokerage|\bgst\b|kosten|gebuhr|steuer"
    r"|provision|belasting|courtage|kulut|frais|avgift|kurtasje|spese|taxas?\b",
    "price": r"price|unit cost|preis|\bkurs|koers|kurssi|\bprix|\bcours|prezzo|precio|preco|\bcena|\bnav\b|単価",
    "quantity": r"quantit|\bqty|shares|\bunits?\b|"
    r"volume|filled|anzahl|stuck|nominal|aantal|antal|maara|cantidad|number|数量",
    "debit": r"^(debit|withdrawals?|paid out|money out|soll)",
    "credit": r"^(credit|deposits?|paid in|money in|haben)",
    "amount": r"amount|\bamt|total|totaal|\bnet|value|\bcost\b|proceeds|money|consideration|\bcash|change|mutati|betrag"
    r"|\bwert|bedrag|waarde|belop|summa|\bsum|montant|importo?|valor|variaz|anderung|kwota|gross|principal|金額",
}
_NET, _GROSS = r"\bnet|total|totaal|gesamt", r"gross|brut|principal"
_SECOND_DATE = r"settle|process|value|valuta|valeur|reglement|post|book|kirjaus|bokf|maksu|\bex\b|pay|expir|report"
_ACTION = (
    r"action|type|\btyp|tipo|code|side|buy|event|activity|operat|transa|categor|art\b|tyyppi|direction|segno|reference"
)
_NOT_ACTION = r"account|asset|security|instrument|order type|product|konto"
_SYMBOL = r"symbol|ticker|^epic$|^(asset|instrument|stock|security|share|fund)( code)?$"
_ACCOUNT = r"^(account|konto)( (name|number|no|id|type))?$|^kontonummer|wrapper"
_OPINION = r"rating|recommend|signal|advice|consensus|outlook"
_TEXT = r"descri|detail|comment|notes?\b|memo|narrat|omschrijving|opmerking|beschreibung|libelle|text"


@dataclass(frozen=True)
class Table:
    headings: list[str]
    body: Grid  # only the rows that have a date
    undated: Grid
    date_form: str
    roles: dict[str, list[int]]  # the best column first

    def cells(self, role: str, rank: int = 0) -> Cells:
        columns = self.roles.get(role, [])
        return self.body.column(columns[rank]) if rank < len(columns) else pa.repeat("", len(self.body))

    def heading(self, role: str) -> str:
        return next((self.headings[column] for column in self.roles.get(role, [])), "")


def tables_in(grid: Grid) -> Iterator[Table]:
    """A table runs from a row of headings to the next."""
    if not len(grid) or np.median(grid.lengths) > _WIDEST:
        return
    wordy = np.flatnonzero((grid.lengths > 2) & (grid.count(r"^[^A-Za-z]*[0-9]") == 0))[: 10 * _MOST_TABLES]
    firsts = [int(row) for row in wordy if _are_headings(grid.row(row))][:_MOST_TABLES]
    for first, end in zip(firsts, [*firsts[1:], len(grid)], strict=False):
        if end > first + 1 and (table := _table(grid.row(first), grid.take(slice(first + 1, end)))):
            yield table


def _are_headings(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    known = sum(bool(meaning(cell).role or _role_of_figures(cell)) for cell in filled)
    return len(filled) > 2 and max(map(len, filled)) < 80 and known >= 2


def _role_of_figures(heading: str) -> str | None:
    words = words_of(heading)
    if re.fullmatch(r"(no|number) of (shares|units)", words):
        return "quantity"
    return next((role for role, pattern in _OF_FIGURES.items() if re.search(pattern, words)), None)


def day_cells(cells: Cells) -> Cells:
    """The date alone. "07/15/2024 as of 07/12/2024" happened on the second."""
    return pc.replace_substring_regex(cells, r"(?i)^.* as of |[T,; ]+(at )?\d\d?:\d\d.*$|;\d{6}$", "")


def _date_form(cells: list[str], heading: str) -> str | None:
    forms = [form_of(cell) for cell in day_cells(pa.array(cells[:12], pa.string())).to_pylist()]
    form = max(forms, key=forms.count)
    is_named = meaning(heading).role in ("date", "acquired", "trade") or re.search("date|datum|time", words_of(heading))
    return form if form == "written" or (is_named and form in ("yyyymmdd", "serial", "epoch")) else None


def _table(headings: list[str], body: Grid) -> Table | None:
    sample = body.take(np.unique(np.linspace(0, len(body) - 1, min(len(body), SAMPLE)).astype(int)))
    headings = [*headings, *[""] * (body.width - len(headings))][: body.width]
    roles: dict[str, list[int]] = defaultdict(list)
    forms, unnamed = {}, list[int]()
    for column, heading in enumerate(headings):
        cells = sample.column(column)
        if not len(cells := cells.filter(~matches(cells, MISSING))):
            continue
        is_named_before = column and not heading and column - 1 in roles["currency"]
        if form := _date_form(cells.to_pylist(), heading):
            is_second = bool(re.search(_SECOND_DATE, words_of(heading)))
            forms[column] = form, (len(cells) < 0.9 * len(sample), len(cells.unique()) == 1, is_second)
        elif re.search(_ACCOUNT, words_of(heading)) or meaning(heading).role == "account":
            roles["" if matches(cells, "(?i)^(cash|margin)$").all() else "account"].append(column)
        elif matches(cells, rf"{NUMBER}|^[\d.,]+S$").mean() >= (_SOME if _role_of_figures(heading) else _MOSTLY):
            headings[column] = heading = headings[column - 1] if is_named_before else heading
            role = _role_of_figures(heading) if meaning(heading).role != "symbol" else "symbol"
            (unnamed if role is None else roles[role]).append(column)
        else:
            roles[_role_of_texts(heading, cells)].append(column)
    if not forms:
        return None
    roles["date"] = sorted(forms, key=lambda column: forms[column][1])
    _by_their_figures(roles, unnamed, sample)
    roles["quantity"].sort(key=lambda column: "volume" in words_of(headings[column]))
    roles["symbol"].sort(key=lambda column: not re.search("symbol|ticker", words_of(headings[column])))
    roles["balance"] = [column for column in roles["balance"] if len(sample.column(column).unique()) > 1]
    _rank_amounts(roles, headings, sample)
    if roles["isin"] and roles["name"] and not _names_each(*(sample.column(roles[one][0]) for one in ("name", "isin"))):
        del roles["name"][0]
    is_dated = np.zeros(len(body), dtype=bool)
    for column in roles["date"]:
        is_dated |= matches(body.column(column), r"^\W*(\w+\W+){0,2}\d")
    roles_found = {role: columns for role, columns in roles.items() if role and columns}
    return Table(headings, body.take(is_dated), body.take(~is_dated), forms[roles["date"][0]][0], roles_found)


def _role_of_texts(heading: str, cells: Cells) -> str:
    words, known = words_of(heading), meaning(heading).role
    if matches(cells, _CURRENCY).mean() > 0.9 and known != "symbol":
        return "currency"
    if matches(cells, f"^{ISIN}$").mean() >= _MOSTLY:
        return "isin"
    if known in ("symbol", "short name", "identifier", "isin") or re.search(_SYMBOL, words):
        is_code = matches(cells, r"^\S{1,16}$").mean() >= _MOSTLY and not matches(cells, "[a-z]{5}").any()
        return "symbol" if is_code or known == "symbol" else "name"
    if known == "exchange" or re.fullmatch("(market|exchange) code", words):
        return "exchange"
    if re.search(r"status|state$", words):
        return "status"
    if re.search(_NOT_ACTION, words) and re.search("type|class|categ", words):
        return "class"
    is_letters = matches(cells, "^.$").all()
    is_understood = np.mean(Texts(cells).kinds(is_sentence=True) != UNKNOWN) >= (1 if is_letters else 0.3)
    if re.search(_OPINION, words):
        return ""
    if re.search(_TEXT, words) and not re.search(r"security|symbol", words):
        return "text"
    if known == "name" or re.search(r"name|title|security|vardepapper|arvopaperi|investment", words):
        return "name"
    is_headed = re.search(_ACTION, words) and not re.search(r"\b(id|reference)\b", words)
    return "action" if is_understood or is_headed else ""


def _by_their_figures(roles: dict[str, list[int]], unnamed: list[int], sample: Grid) -> None:
    """Under headings in no language that we know: two columns whose product is a third, and a running total."""
    if not unnamed or all(roles[role] for role in ("quantity", "amount")):
        return
    choices = {role: roles[role][:1] or unnamed[:6] for role in ("quantity", "price", "amount")}
    figures = {at: parse_numbers(sample.column(at), None).values for columns in choices.values() for at in columns}

    def fits(columns: tuple[int, ...]) -> tuple[int, float]:
        quantity, price, amount = (np.abs(figures[at]) for at in columns)
        return int((np.abs(quantity * price - amount) < 0.03 * amount).sum()), _whole_share(quantity)

    triples = [
        one
        for one in permutations(figures, 3)
        if all(at in among for at, among in zip(one, choices.values(), strict=True))
    ]
    if triples and fits(best := max(triples, key=fits))[0]:
        for role, column in zip(choices, best, strict=True):
            roles[role] = roles[role] or [column]


def _rank_amounts(roles: dict[str, list[int]], headings: list[str], sample: Grid) -> None:
    """One that goes with the quantity times the price is best, and then a net one."""
    if len(roles["amount"]) < 2:
        return

    def sizes(columns: list[int]) -> Array:
        return (
            np.abs(parse_numbers(sample.column(columns[0]), None).values) if columns else np.full(len(sample), np.nan)
        )

    product, rate = sizes(roles["quantity"]) * sizes(roles["price"]), sizes(roles["rate"])

    def demerits(column: int) -> tuple[bool, ...]:
        ratios, words = sizes([column]) / product, words_of(headings[column])
        gaps = np.abs(np.log([ratios * scale * factor for scale in (1, 100) for factor in (1, rate, 1 / rate)]))
        fits = (gaps < np.log(2)).any(axis=0)[np.isfinite(gaps[0])]
        is_bare = bool((gaps[0] < 1e-5).sum() >= len(fits))  # no fee is in it
        return 2 * fits.sum() <= len(fits), bool(re.search(_GROSS, words)), not re.search(_NET, words), is_bare

    roles["amount"].sort(key=demerits)


def _names_each(names: Cells, isins: Cells) -> bool:
    """One that stays the same while the ISIN changes is the account's."""
    is_coded = matches(isins, f"^{ISIN}$")
    return 2 * len(names.filter(is_coded).unique()) > len(isins.filter(is_coded).unique())


def _whole_share(values: Array) -> float:
    return float(np.mean(values[~np.isnan(values)] % 1 == 0)) if (~np.isnan(values)).any() else 0.0
