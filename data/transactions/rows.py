"""A table's rows as they are written: their dates, figures, securities and words."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from core.checks import Array

from ..cells import Grid
from ..cells.dates import date_rows, parse_dates
from ..cells.grid import Cells, encoded, matches
from ..cells.numerals import NUMBER, decimal_mark, parse_numbers
from ..errors import InputError
from ..holdings.currencies import DOLLAR, currency_code, currency_in
from ..holdings.vocabulary import words_of
from ..notes import Notes, quoted
from .columns import ISIN, SAMPLE, Table, day_cells
from .model import BUY, COST, INCOME, OPTION, RECEIVED, REINVEST, SELL, SPLIT, TRANSFER, UNKNOWN
from .words import CONTRACT, INWARD, NOT_DONE, OUTWARD, REVERSED, SHORT, Texts

_FIGURES = ("quantity", "price", "amount", "debit", "credit", "balance", "rate")
_NEEDED = ("quantity", "amount", "debit", "credit")
_COUNT = r"[0-9](?:[0-9.,']*[0-9])?"
# Such as "Bought 1,550 Alpha", "Koop 1 @ 33,9 USD" and "OPEN BUY 34/42.5 @ 10".
_IN_WORDS = rf"^(?:[^\s0-9]+ ){{1,3}}-?(?P<quantity>{_COUNT})(?:[/ ][^@]*)?(?:@ ?(?P<price>{_COUNT}).*)?$"
_RATIO = r"(?P<new>[0-9.]+) ?(?:-?for-?|:) ?(?P<old>[0-9.]+)(?:[^0-9:]|$)"
_TICKER_IN_WORDS = r".*\((?P<last>[A-Z][A-Z0-9.]{0,6})\)(?:$| )|^(?P<first>[A-Z][A-Z0-9.]{0,8})(?:/[A-Z]{3}$| - )"
_SHARE_CLASS = r"\((ACC|DIST|INC|ADR|ETF|USD|EUR|GBP)\)"
_INTERNAL = r"(?i)\bfrom (?!account)([a-z]{4,}) .* to \1\b"
_OTHER_CODES = {"CAN": "CAD", "US": "USD"}


def rows_of(table: Table, notes: Notes, day_first: bool | None = None) -> pd.DataFrame:
    """In the file's order. What a row lacks is NaN or empty."""
    table = _with_dates(table, notes)
    mark, likely = _decimal_mark(table), "," if table.body.separator == ";" else "."
    kinds, words, quotable, texts = _words(table)

    def figures(cells: Cells, *, is_needed: bool = False) -> Array:
        codes, distinct = encoded(cells) if len(pc.unique(cells[:SAMPLE])) < SAMPLE / 2 else (slice(None), cells)
        found = parse_numbers(distinct := pa.array(distinct, pa.string()), mark, likely=likely)
        values, is_odd = found.values.copy(), found.unreadable
        values[is_odd] = parse_numbers(distinct.filter(is_odd), None).values if is_odd.any() else np.nan
        if is_needed and np.isfinite(values[is_odd]).any():
            notes.warn("The file has both points and commas as decimal marks. Check its figures.")
        if is_needed and (is_odd & np.isnan(values)).any():
            row = int((is_odd & np.isnan(values))[codes].argmax())
            raise InputError(
                f"{table.body.place(row)}: {quoted(cells[row].as_py())} is not a number. Correct it or delete the row."
            )
        return np.asarray(values[codes])

    blank = np.full(len(table.body), np.nan)
    cells = {role: table.cells(role) for role in _FIGURES if role in table.roles}
    if "quantity" in cells:  # 140S is 140 shares surrendered
        cells["quantity"] = pc.replace_substring_regex(cells["quantity"], r"^([0-9.,]+)S$", r"-\1")
    found = dict.fromkeys(_FIGURES, blank) | {
        role: figures(one, is_needed=role in _NEEDED) for role, one in cells.items()
    }
    debit, credit = (np.abs(found.pop(role)) for role in ("debit", "credit"))
    if not np.isnan(debit).all() and not np.isnan(credit).all():
        found["amount"] = np.where(
            np.isnan(debit) & np.isnan(credit), np.nan, np.nan_to_num(credit) - np.nan_to_num(debit)
        )
    fees = [np.abs(np.nan_to_num(figures(table.cells("fee", rank)))) for rank in range(len(table.roles.get("fee", [])))]
    is_trade = np.isin(kinds, (BUY, SELL, REINVEST, SPLIT)) & np.isnan(found["quantity"])
    for text in _sentences(table) if is_trade.any() else ():
        for role, said in _extracted(text, _IN_WORDS).items():
            found[role] = np.where(
                is_trade & np.isnan(found[role]), parse_numbers(said, None, likely=mark or likely).values, found[role]
            )

    def any_text(pattern: str, among: list[Texts]) -> Array:
        return np.asarray(np.any([np.zeros(len(kinds), dtype=bool), *(one.match(pattern) for one in among)], axis=0))

    actions = texts[: len(table.roles.get("action", []))]
    named = [Texts(table.cells(role)) for role in ("symbol", "name", "class") if role in table.roles]
    is_contract = any_text(CONTRACT, [*texts, *named]) & ~np.isnan(found["quantity"]) & (kinds != INCOME)
    rows = pd.DataFrame(
        {
            "row": table.body.numbers,
            "day": _days(table, notes, day_first),
            "kind": np.where(is_contract, OPTION, kinds),
            "said": kinds,
            "word": words,
            "quotable": quotable,
            **found,
            "fees": np.sum([np.zeros(len(kinds)), *fees], axis=0),
            "is_outward": any_text(OUTWARD, actions or texts),
            "is_inward": any_text(INWARD, actions or texts),
            "is_internal": _are_internal(table, kinds == TRANSFER),
            "is_reversed": any_text(REVERSED, actions or texts),
            "is_short": any_text(SHORT, actions or texts),
            "is_distribution": any_text("distrib", actions or texts),
            "said_ratio": _said_ratios(table, kinds == SPLIT),
            "currency": _currencies(table, "amount"),
            "quote": _currencies(table, "price"),
            **_names(table),
            **{role: _strings(table.cells(role)) for role in ("exchange", "class")},
            "account": _strings(pc.binary_join_element_wise(*(table.cells("account", rank) for rank in range(3)), " ")),
            "has_action": bool(actions),
        }
    )
    _in_the_accounts_currency(rows)
    is_undone = Texts(table.cells("status")).match(NOT_DONE)
    if is_undone.any():
        notes.say(f"Orders that were cancelled or are still open were left out: {is_undone.sum():,}.")
    return rows[~is_undone]


def _strings(cells: Cells) -> Array:
    codes, texts = encoded(cells)
    return np.asarray(np.array(["" if text in ("-", "--") else text.strip() for text in texts], dtype=object)[codes])


def _first_dates(table: Table) -> Cells:
    """Each row's best date."""
    cells = day_cells(table.cells("date"))
    for rank in range(1, len(table.roles["date"])):
        cells = pc.if_else(matches(cells, "[0-9]"), cells, day_cells(table.cells("date", rank)))
    return cells


def _with_dates(table: Table, notes: Notes) -> Table:
    """A total has no date. Any other row with figures that lacks one is named."""
    is_dated = date_rows(_first_dates(table), table.date_form)
    for grid in (table.body.take(~is_dated), table.undated):
        lost = (grid.count(NUMBER) > 1) & (grid.count(r"(?i)total|^sum|gesamt|balance") == 0) if len(grid) else []
        for row in np.flatnonzero(lost):
            notes.warn(f"{grid.place(int(row))} has figures but no date, so it was left out.", "rows without a date")
    return replace(table, body=table.body.take(is_dated))


def _days(table: Table, notes: Notes, day_first: bool | None) -> Array:
    cells, count = pa.concat_arrays([_first_dates(table), pa.array([""])]), len(table.body)
    grid = Grid(cells, np.arange(count), np.ones(count, dtype=int), table.body.numbers, table.body.separator)
    is_abroad = any(
        currency_in(" ".join([*table.headings, *table.body.row(row)])) not in ("", DOLLAR, "USD")
        for row in range(min(count, 3))
    )
    own, grid = Notes(), replace(grid, separator=";" if is_abroad else grid.separator)
    shown = _is_day_first(table)
    dates = parse_dates(grid, 0, table.date_form, day_first if shown is None else shown, own)
    for sentence in own.sentences():
        notes.warn(sentence)
        if own.guesses:
            notes.guess("day first" if dates.day_first else "month first", sentence)
    return dates.days


def _is_day_first(table: Table) -> bool | None:
    """Where points or any of its columns of dates show it."""
    cells = pa.concat_arrays([table.body.column(at).unique() for at in table.roles["date"]])
    by_day = matches(cells, r"^(\d\d?\.\d\d?\.|(1[3-9]|[23]\d)[-/]\d\d?[-/])\d{4}").any()
    by_month = matches(cells, r"^\d\d?[-/.](1[3-9]|[23]\d)[-/.]\d{4}").any()
    return None if by_day == by_month else bool(by_day)


def _decimal_mark(table: Table) -> str | None:
    sample = table.body.take(slice(0, None, max(len(table.body) // SAMPLE, 1)))
    columns = [sample.column(at) for role in _FIGURES for at in table.roles.get(role, [])]
    return decimal_mark(pa.concat_arrays(columns)) if columns else None


def _sentences(table: Table) -> list[Cells]:
    return [table.body.column(at) for role in ("action", "text") for at in table.roles.get(role, [])]


def _words(table: Table) -> tuple[Array, Array, Array, list[Texts]]:
    """Each row's kind, the word to ask about if it has none, and as much of that as cannot be a person's name.

    A description speaks where the action does not.
    """
    texts, actions = list(map(Texts, _sentences(table))), len(table.roles.get("action", []))
    kinds, words = np.full(len(table.body), UNKNOWN, dtype=object), np.full(len(table.body), "", dtype=object)
    quotable = words
    for at, text in enumerate(texts):
        is_vague = np.isin(kinds, (UNKNOWN, RECEIVED, TRANSFER)) | ((kinds == INCOME) & (at < actions))
        if not is_vague.any():
            break
        is_sentence = at >= actions or max(map(len, text.written)) > 40
        said = text.kinds(is_sentence=is_sentence)
        # A name such as "Income Fund" or "Best Buy" must not overrule an action that we merely do not know.
        is_silent = (kinds == UNKNOWN) & ((words == "") | (at < actions))
        is_finer = np.isin(said, (SPLIT, COST, REINVEST) if at >= actions else (BUY, SELL, SPLIT, COST, REINVEST))
        is_finer |= (kinds == RECEIVED) & (said == INCOME)
        kinds = np.where((is_silent | (is_vague & is_finer)) & (said != UNKNOWN), said, kinds)
        if (kinds == UNKNOWN).any():
            written = [_word(one, is_sentence=is_sentence) for one in text.written]
            safe = [one.partition(" ")[0] if is_sentence else one for one in written]
            if at < actions:
                quotable = np.where(words == "", np.array(safe, dtype=object)[text.codes], quotable)
            words = np.where(words == "", np.array(written, dtype=object)[text.codes], words)
    return kinds, words, quotable, texts


def _word(text: str, *, is_sentence: bool) -> str:
    """A sentence may go on to a person's name or an account's number."""
    plain = re.sub(r"\S*\d\S*", "", text).split()
    return " ".join(plain[: 2 if is_sentence else 5])


def _extracted(cells: Cells, pattern: str) -> dict[str, Cells]:
    found = pc.extract_regex(cells, pattern)
    return {field.name: pc.fill_null(pc.struct_field(found, field.name), "") for field in found.type}


def _said_ratios(table: Table, is_split: Array) -> Array:
    ratios = np.full(len(is_split), np.nan)
    for cells in _sentences(table) if is_split.any() else ():
        for row in np.flatnonzero(is_split):
            if (said := re.search(_RATIO, cells[row].as_py().lower())) and pd.to_numeric(said["old"], errors="coerce"):
                ratios[row] = pd.to_numeric(said["new"], errors="coerce") / pd.to_numeric(said["old"], errors="coerce")
    return ratios


def _are_internal(table: Table, is_transfer: Array) -> Array:
    """Such as "from Revolut Ltd to Revolut UAB", which only repeats what is held."""
    found = np.zeros(len(is_transfer), dtype=bool)
    for cells in _sentences(table) if is_transfer.any() else ():
        found[is_transfer] |= [bool(re.search(_INTERNAL, text)) for text in cells.filter(is_transfer).to_pylist()]
    return found


def _in_the_accounts_currency(rows: pd.DataFrame) -> None:
    """A single column of currencies is the prices', if the amounts are converted at the file's rate."""
    ratios = (rows["amount"] / rows["quantity"] / rows["price"]).abs()
    is_foreign = (rows["rate"] > 0) & ((rows["rate"] - 1).abs() > 0.05)
    gaps = (np.abs(np.log(ratios)) - np.abs(np.log(rows["rate"])))[is_foreign & (ratios > 0)].abs()
    if len(gaps) and gaps.median() < 0.025 and (rows["currency"] == rows["quote"]).all():
        at_home = rows["currency"][~(rows["rate"] > 0) | (rows["rate"] == 1)]
        rows["currency"] = next(iter(at_home[at_home != ""].mode()), "")


def _currencies(table: Table, role: str) -> Array:
    """From the figure's own sign or heading, or else from the column of currencies that belongs to it."""
    if role not in table.roles:
        return (
            _currencies(table, "price")
            if role == "amount" and "price" in table.roles
            else np.full(len(table.body), "", dtype=object)
        )
    column, heading = table.roles[role][0], table.heading(role)
    if stated := currency_in(heading):
        return np.full(len(table.body), stated, dtype=object)

    def nearness(at: int) -> tuple[bool, bool, bool, float]:
        words = words_of(table.headings[at])
        is_of_price = bool(re.search("price|instrument|asset|quote|local", words))
        is_of_other = bool(re.search("fee|comm|tax|result|stamp|original", words))
        is_own = words_of(heading) in words or (not words and at == column + 1)
        return not is_own, is_of_other, is_of_price != (role == "price"), abs(at - column - 0.1) // 1

    nearest = min(table.roles.get("currency", []), key=nearness, default=None)
    signs = pc.replace_substring_regex(table.body.column(column), r"[-+−0-9.,()\s]+", "")
    codes, texts = encoded(
        signs if nearest is None else pc.if_else(pc.equal(cells := table.body.column(nearest), ""), signs, cells)
    )
    return np.asarray(
        np.array(
            [_OTHER_CODES.get(text) or currency_code(text) or currency_in(f"1{text}") for text in texts], dtype=object
        )[codes]
    )


def _names(table: Table) -> dict[str, Array]:
    """A ticker or an ISIN may stand in brackets in a name or a sentence."""
    found = {role: table.cells(role) for role in ("isin", "symbol", "name")}
    is_isin = matches(found["symbol"], f"^{ISIN}$")
    is_coin = ~matches(found["isin"], f"^({ISIN})?$")
    found["isin"], found["symbol"] = (
        pc.if_else(is_isin, found["symbol"], pc.if_else(is_coin, "", found["isin"])),
        pc.if_else(is_isin, "", pc.if_else(is_coin & matches(found["symbol"], "^$"), found["isin"], found["symbol"])),
    )
    if not table.roles.keys() & {"symbol", "isin"}:
        for cells in (found["name"], *_sentences(table)):
            tickers = _extracted(pc.replace_substring_regex(cells, _SHARE_CLASS, ""), _TICKER_IN_WORDS)
            ticker = pc.binary_join_element_wise(*tickers.values(), "")
            for role, said in (("symbol", ticker), ("isin", _extracted(cells, rf"\b(?P<isin>{ISIN})\b")["isin"])):
                found[role] = pc.if_else(pc.equal(found[role], ""), said, found[role])
    return {role: _strings(cells) for role, cells in found.items()} | {"text": _strings(table.cells("text"))}
