"""Rows that would count the same money twice: other tables, earlier dates, lots and subtotals."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import takewhile
from math import isclose, isnan

import numpy as np

from core.checks import Array

from ..cells.dates import date_form, days_in, is_written_date
from ..cells.vocabulary import fold, month_number
from ..errors import InputError
from ..notes import Notes
from ..symbols import TICKER
from .figures import Line, total_value
from .statement import Row, Stated, Statement
from .vocabulary import LABELS

_GROUP = re.compile(
    r"equit(y|ies)|stocks|bonds|(mutual )?funds|etfs|options|alternatives|fixed income|portfolio|aktien|anleihen"
)
_LOTS_NOTE = "The rows under a holding were read as its lots, not as holdings of their own."
_ROUNDING = 1e-4
_MOST_LOTS = 500


def main_tables(rows: list[Row], notes: Notes) -> list[Row]:
    """Beside a table of positions, one of dated payments or one without values lists something else."""

    def is_main(row: Row) -> bool:
        roles = row.layout.columns.keys()
        return roles >= {"quantity", "price"} or ("value" in roles and ("quantity" in roles or "date" not in roles))

    kept = [row for row in rows if is_main(row)]
    if kept and len(kept) < len(rows):
        notes.say("A table that does not list positions with their values was left out.")
    return kept or rows


def latest(rows: list[Row], statement: Statement, notes: Notes) -> list[Row]:
    """A holding that is listed on several dates shows that the file has several statements."""
    dated = [row for row in rows if row.label and row.get("date")]
    dated = [row for row in dated if not re.search("price|nav", fold(row.layout.heading("date")))]
    texts = [row.get("date") for row in dated]
    if len(set(texts)) < 2:
        return rows
    if len({(row.account, row.label, row.get("date")) for row in dated}) == len({(r.account, r.label) for r in dated}):
        notes.say("The rows have different dates, but no holding is on two of them, so all were counted.")
        return rows
    form = date_form(["Date", *texts])
    if form is None or any(date_form(["Date", text]) != form for text in set(texts)):
        raise InputError("The rows have different dates, and not all can be read. Keep only the latest date's rows.")
    days = days_in(texts, form, notes, np.array([row.place.number for row in dated]))
    earlier = {text for text, day in zip(texts, days, strict=True) if day < days.max()}
    if earlier:
        statement.day, statement.totals = days.max().item(), []
        notes.warn(
            f"Only the rows of the latest date, {days.max()}, were read. "
            "If the dates are those of purchases, head that column Date acquired."
        )
    return [row for row in rows if row.get("date") not in earlier]


def without_repeats(lines: list[Line], statement: Statement, notes: Notes) -> list[Line]:
    """A table under other headings that comes to the same money is a summary, or another view."""
    tables: dict[tuple[str, ...], list[Line]] = defaultdict(list)
    for line in lines:
        tables[tuple(line.row.layout.headings.values())].append(line)
    for table in sorted(tables.values(), key=lambda table: (len(table[0].row.cells), len(table)))[:-1]:
        own = set(table)
        others = [line for line in lines if line not in own]
        sums = [total_value(table), total_value(table, cash=False)]
        if "quantity" not in table[0].row.cells:
            sums += [line.value for line in table if line.kind != "cash" and not TICKER.fullmatch(line.row.label)]
        if any(one and _is_same(one, total_value(others, cash=cash)) for one in sums for cash in (True, False)):
            notes.say(f"The table from {str(table[0].row.place).lower()} repeats other rows, so it was left out.")
            rows = [line.row for line in table if line.kind == "cash"]
            statement.cash += [Stated(r.place, r.get("value"), "cash", scale=r.layout.scale) for r in rows]
            lines = others
    return lines


def without_lots(lines: list[Line], notes: Notes) -> list[Line]:
    """Lots count only where their holding has no figure of its own."""
    summarised = {line.row.label for line in lines if fold(line.row.get("level")) == "summary"}
    marked = [
        line for line in lines if fold(line.row.get("level")) in ("", "summary") or line.row.label not in summarised
    ]
    kept: list[Line] = []
    at = 0
    while at < len(marked):
        holding = marked[at]
        lots = _lots_of(holding, marked, at + 1)
        at += 1 + len(lots)
        if lots and (isnan(holding.size) or any(lot.kind == "option" for lot in lots)):
            kept += [_as_part_of(holding, lot) for lot in lots]
        elif lots and isnan(holding.shares):
            kept.append(replace(holding, shares=sum(lot.shares for lot in lots)))
        else:
            kept.append(holding)
        if lots or len(marked) < len(lines):
            notes.say(_LOTS_NOTE)
    return kept


def _lots_of(holding: Line, lines: list[Line], start: int) -> list[Line]:
    """The rows below that are called lots, or else that add up to the holding."""
    row = holding.row
    below = (lines[at] for at in range(start, min(len(lines), start + _MOST_LOTS)))
    if start < len(lines) and _is_lot(lines[start].row.label):
        return list(takewhile(lambda line: _is_lot(line.row.label), below))
    is_ticker = bool(TICKER.fullmatch(row.label))
    lots: list[Line] = []
    for line in below:
        is_purchase = line.row.label == row.label and _is_dated(line.row) and not _is_dated(row)
        is_same = line.row.account == row.account and (not line.row.label or is_purchase)
        is_detail = is_ticker and isnan(holding.shares) and " " in line.row.label and holding.kind != "cash"
        if not row.label or isnan(line.shares) or not (is_same or is_detail):
            break
        lots.append(line)
        if _is_same(total_value(lots), holding.value) or _is_same(sum(lot.shares for lot in lots), holding.shares):
            return lots
    return lots if isnan(holding.size) and isnan(holding.shares) and not any(lot.row.label for lot in lots) else []


def _is_dated(row: Row) -> bool:
    return is_written_date(row.get("acquired"))


def _as_part_of(holding: Line, lot: Line) -> Line:
    if lot.kind == "option":
        contract = {label: f"{holding.row.label} {lot.row.label}" for label in LABELS if lot.row.get(label)}
        return replace(lot, row=replace(lot.row, cells=lot.row.cells | contract))
    cells = lot.row.cells | {label: holding.row.get(label) for label in LABELS}
    return replace(lot, row=replace(lot.row, cells=cells), kind=holding.kind)


def _is_lot(label: str) -> bool:
    if not re.search(r"\d", label):
        return False
    text = re.sub(r"^\W*((tax )?lot|acquired|bought|purchased)\b\W*", "", fold(label))
    is_date = is_written_date(text) and all(map(month_number, re.findall("[a-z]+", text)))  # not an option's expiry
    return (is_date and not text.isalnum()) or bool(re.fullmatch(r"(?i)lot #?\d+", label))


def without_subtotals(lines: list[Line], statement: Statement, notes: Notes) -> list[Line]:
    """A row with a figure and neither name nor shares is a total too, and is then held against the rest."""
    sizes = np.array([line.size for line in lines])
    is_bare = np.array([not line.row.label and isnan(line.shares) for line in lines], dtype=bool)
    found = _subtotals(lines, np.where(is_bare, 0, sizes), notes)
    kept: list[Line] = []
    passed = 0
    for line, is_subtotal, is_nameless in zip(lines, found, is_bare & ~np.isnan(sizes), strict=True):
        row = line.row
        if is_subtotal:
            notes.say(f"{row.place} is the sum of the rows next to it, so it was left out.")
        elif is_nameless:
            notes.say(f"{row.place} has a figure but no symbol or name, so it was taken for a total and left out.")
        else:
            kept.append(replace(line, row=replace(row, section=row.section + passed)) if passed else line)
            continue
        passed += 1
        if row.get("value"):
            statement.totals.append(Stated(row.place, row.get("value"), scale=row.layout.scale))
    return kept


def _subtotals(lines: list[Line], sizes: Array, notes: Notes) -> Array:
    """Rows such as Equities, which have no ticker or quantity and equal the sum of the rows just above or below."""
    found = np.zeros(len(lines), dtype=bool)
    if np.isclose(np.nansum(sizes), 1):
        return found
    unlisted = [at for at, line in enumerate(lines) if _is_worded(line.row.label) and isnan(line.shares)]
    edges = [-1, *unlisted, len(lines)]
    for above, at, below in zip(edges, edges[1:], edges[2:], strict=False):
        row, is_cash = lines[at].row, lines[at].kind == "cash"
        words = fold(row.label).split()
        groups = (lines[above + 1 : at], lines[at + 1 : below])
        has_shares = any(not isnan(line.shares) for group in groups for line in group)
        is_group = has_shares and _GROUP.fullmatch(fold(row.label))
        is_named = is_group or ("total" in words and (len(words) < 3 or has_shares))
        if not sizes[at]:
            continue
        if is_named or (("symbol" in row.cells or has_shares) and not is_cash):
            runs = (sizes[above + 1 : at][::-1], sizes[at + 1 : below])
            sums = np.concatenate([np.nancumsum(run)[0 if is_named else 1 :] for run in runs])
            found[at] = np.isclose(sums, sizes[at]).any()
        if not found[at] and ("total" in words or at == len(lines) - 1) and (not is_cash or "total" in words):
            sums = np.nancumsum(sizes[:at][~found[:at]][::-1])[0 if is_cash else 1 :]
            if "total" in words:
                found[at] = np.isclose(sums, sizes[at]).any() and (not is_cash or lines[at - 1].kind == "cash")
            elif np.isclose(sums[-1:], sizes[at]).any():
                notes.warn(f"{row.place} equals the sum of all the rest. It was kept: delete it if it is a total.")
    return found


def _is_worded(label: str) -> bool:
    """Equities or Fixed income, but not RELIANCE.NS, 0700.HK or an ISIN."""
    is_word = label.isalpha() and label.istitle() and len(label) > 4
    return not label or " " in label or is_word or bool(_GROUP.fullmatch(fold(label)))


def _is_same(first: float, second: float) -> bool:
    return isclose(first, second, rel_tol=_ROUNDING)
