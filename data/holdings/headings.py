"""Give a table's columns their roles. Of several columns for one purpose, the best says what is held now."""

import re
from collections import defaultdict
from collections.abc import Mapping

from ..cells.dates import is_written_date
from ..cells.numerals import is_missing, is_number
from ..cells.vocabulary import fold, month_number
from ..notes import quoted
from ..notices import Notice
from ..symbols import plain_symbol
from ..wording import listed
from .contents import Body, by_contents, column_of, figure_of
from .currencies import DOLLAR, currency_code, currency_in
from .neighbours import by_neighbours
from .statement import Layout
from .vocabulary import COUNTED, FIGURES, LABELS, SIZES, meaning, words_of

_OF_VALUE = re.compile(r"\bvalu(e|ation)\b")
_LOCAL = re.compile(r"local|lokal|native|original|外貨")
_SCALES = {
    r"\b(millions?|mio|mn|mln)\b|[$€£(] ?mm?\b|百万": 1e6,
    r"(?<![\d,.])(1[,.]?)?000'?s?(?![\d,.])|thousands?\b|\b(tsd|tausend|milliers|t(eur|chf|usd|sek)|keur)\b"
    r"|[$€£(] ?k\b|千円": 1e3,
    r"\b(lakhs?|lacs?)\b": 1e5,
    r"\b(crores?|cr)\b": 1e7,
    "万[円元]": 1e4,
}
_CLIENT = re.compile(
    r"(?:(?P<household>household)|client|customer|kunden?|mandant|cliente)(?: ?name| ?(?P<number>id|no|number|nummer))?"
)
_TRADED = re.compile(r"(?i)(buy|bought|sell|sold|dividend|deposit|kauf|verkauf|achat|vente|kop|salj)\b")


def is_heading(cells: list[str]) -> bool:
    """Whether a row with no figures names columns, of positions or of anything else."""
    roles = [role for cell in cells if (role := meaning(cell).role)]
    return len(roles) > 2 or (len(roles) == 2 and any(role in FIGURES for role in roles))


def scale_in(text: str) -> float:
    return next((scale for pattern, scale in _SCALES.items() if re.search(pattern, fold(text))), 1.0)


def lists_trades(headings: list[str], body: Body) -> bool:
    """Transactions have no present value. A list of lots has both kinds of price, and is no such table."""
    meanings = [meaning(heading) for heading in headings]
    roles = {found.role for found in meanings}
    if ("value", 0) in meanings or (("price", 0) in meanings and "unit cost" in roles and "amount" not in roles):
        return False
    kinds = [column for column, found in enumerate(meanings) if found.role in ("class", "side")]
    is_dated = bool(roles & {"date", "acquired"})
    return "trade" in roles or (is_dated and any(_TRADED.match(fold(c)) for n in kinds for c in column_of(body, n)))


def layout_of(headings: list[str], body: Body, pointed: Mapping[str, int] | None = None) -> Layout | None:
    """None if the table does not list positions. The `pointed` columns are the user's word."""
    rivals = _rivals(headings, body)
    columns = {role: min(found, key=lambda n: _demerit(role, headings[n], body, n)) for role, found in rivals.items()}
    if _names_owner(columns, body):
        rivals["account"].append(columns.pop("name"))
    remarks: list[str] = []
    if pointed:
        overruled = {*LABELS[:1], "value", "amount", "weight", "price"} | set(pointed)
        columns = {role: n for role, n in columns.items() if role not in overruled and n not in pointed.values()}
        columns |= pointed
    else:
        remarks += by_contents(columns, headings, body)
        remarks += by_neighbours(columns, headings, body)
        if not columns.keys() & set(LABELS) and "type" in columns:
            columns["name"] = columns.pop("type")
        if not columns.keys() & set(LABELS) or not columns.keys() & set(SIZES):
            return None
        remarks += _settle_size(columns, rivals, headings)
    if "value" in columns and len(rivals.get("currency", ())) > 1:
        _pair_currencies(columns, rivals["currency"], headings)
    elif "currency" in columns and _OF_VALUE.search(words_of(_at(headings, columns["currency"]))):
        columns["value currency"] = columns["currency"]
    if "value" in columns and currency_in(_at(headings, columns["value"])) not in ("", DOLLAR):
        columns.pop("value currency", None)  # it is that of the local values, which the file has converted
    named = {role: _at(headings, column) for role, column in columns.items()}
    scale = scale_in(named.get("value", ""))
    if scale != 1:
        remarks.append(f"The figures under {quoted(named['value'])} were multiplied by {scale:,.0f}.")
    return Layout(columns, named, tuple(rivals.get("account", ())), scale, tuple(remarks), _client_columns(headings))


def _client_columns(headings: list[str]) -> dict[str, int]:
    """An owner may be one of a couple, so is no client."""
    found = {at: said for at, heading in enumerate(headings) if (said := _CLIENT.fullmatch(words_of(heading)))}
    return {
        f"{said['household'] or 'client'} {'number' if said['number'] else 'name'}": at for at, said in found.items()
    }


def _rivals(headings: list[str], body: Body) -> dict[str, list[int]]:
    """The columns that could serve each role: by heading, unless their cells belie it."""
    rivals = defaultdict(list)
    for column, heading in enumerate(headings):
        role = meaning(heading).role
        cells = [cell for cell in column_of(body, column) if not is_missing(cell)] if role else []
        figures = sum(is_number(figure_of(cell)) for cell in cells)
        if role == "name" and figures > len(cells) / 2:
            role = "quantity" if COUNTED.search(heading) else "" if any("." in cell for cell in cells) else role
        elif role in FIGURES and cells and all(map(currency_code, cells)):
            role = "currency"
        elif role == "value" and not figures and len(cells) > 1 and fold(heading) in ("valeur", "valor"):
            role = "name"  # also the word for a security
        elif role == "date" and not any(
            is_written_date(cell) or is_number(cell) or month_number(cell) for cell in cells
        ):
            role = ""
        if role and role != "other" and cells:
            rivals[role].append(column)
    return rivals


def _demerit(role: str, heading: str, body: Body, column: int) -> tuple[bool | int, ...]:
    cells = [cell for cell in column_of(body, column) if not is_missing(cell)]
    text, rank = fold(heading), meaning(heading).rank
    if role in LABELS:  # a column that says one thing throughout names the fund or its owner
        return len(set(cells)) == 1 < len(cells), len(cells) < len(body) / 2, rank
    if role not in FIGURES:
        return (rank,)
    is_void = not any(re.search("[1-9]", cell) for cell in cells)
    is_converted = role != "price" and bool(currency_in(heading) or "base" in text)
    is_past = bool(re.search("target|prev", text))
    return is_void, len(cells) < len(body) / 2, is_past, bool(_LOCAL.search(text)), not is_converted, rank


def _names_owner(columns: dict[str, int], body: Body) -> bool:
    """A name that stands beside several symbols is a person's or an account's."""
    if not columns.keys() >= {"name", "symbol"}:
        return False
    names, symbols = column_of(body, columns["name"]), column_of(body, columns["symbol"])
    pairs = set(filter(all, zip(names, symbols, strict=True)))
    return 0 < len({name for name, _ in pairs}) <= len({plain_symbol(symbol) for _, symbol in pairs}) / 2


def _settle_size(columns: dict[str, int], rivals: dict[str, list[int]], headings: list[str]) -> list[str]:
    """An amount, or failing all else a cost, serves as the value."""
    remarks: list[str] = []
    if "amount" in columns and "value" not in columns:
        columns["value"] = columns["amount"]
        if "price" in columns and "quantity" not in columns:
            remarks.append(Notice("The amounts were read as money. If they are shares, head that column Quantity."))
    elif not columns.keys() & {"value", "weight", "quantity"}:
        columns["value"] = columns["cost"]
        remarks.append(Notice(f"There is no present value, so {quoted(headings[columns['cost']])} was read instead."))
    size = next((role for role in ("value", "weight", "price") if role in columns), "quantity")
    if unused := [quoted(headings[column]) for column in rivals.get(size, ()) if column != columns[size]]:
        remarks.append(f"Read from the column {quoted(_at(headings, columns[size]))}, not {listed(unused)}.")
    return remarks


def _pair_currencies(columns: dict[str, int], found: list[int], headings: list[str]) -> None:
    """Of several columns of currencies, one may be that of the values and another that of the quotes."""
    texts = {column: words_of(headings[column]) for column in found}
    of_value = [n for n in found if _OF_VALUE.search(texts[n]) and meaning(headings[n]).role == "currency"]
    of_value += [n for n in found if n == columns["value"] + 1]
    of_quote = [n for n in found if n not in of_value and re.search("price|market|local|trad|quot", texts[n])]
    of_quote += [n for n in found if n == columns.get("price", -2) + 1]
    if of_quote:
        columns["currency"] = of_quote[0]
        of_value += [n for n in found if texts[n] == "currency" and n not in of_quote]
    if of_value:
        columns["value currency"] = of_value[0]


def _at(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""
