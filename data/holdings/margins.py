"""What a file says around its tables: totals, cash, its date, its currency and whose account it is."""

import re
from contextlib import suppress
from datetime import date
from itertools import pairwise

from ..cells.dates import days_in, is_written_date
from ..cells.numerals import is_number
from ..cells.vocabulary import fold
from ..errors import InputError
from ..notes import Notes
from .accounts import account_in
from .contents import figure_of
from .currencies import CODES, currency_code, currency_in
from .labels import names_cash, names_total
from .statement import Place, Stated, Statement
from .vocabulary import meaning

_DATE = re.compile(
    r"(?<![\d.])(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d\d(?:\d\d)?|[A-Za-z]{3,9}\.? \d\d?,? \d{4}"
    r"|\d\d?[- ][A-Za-z]{3,9}\.?[- ]\d{4})(?![\d.])"
)
_OTHER_DATE = re.compile(r"(?i)inception|launch|since|opened|birth|maturity")
_RATE = re.compile(rf"\b1(?:[.,]0+)? ({CODES}) ?= ?(\d[\d.,]*) ({CODES})\b")
_REPORTING = re.compile(r"(base|reporting|account|valuation) currency\W*|(values?|amounts?) (are )?(shown )?in \w+\W*")


def read_line(cells: list[str], place: Place, account: str, statement: Statement) -> bool:
    """Take what a line such as "Total cash:, 3,000" states. True if it stated an amount."""
    filled = [cell for cell in cells if cell]
    if len(filled) == 1 and ": " in filled[0]:
        filled = [part.strip() for part in filled[0].rsplit(": ", 1)]
    if not statement.day and not _OTHER_DATE.search(filled[0]):
        statement.day = date_in(" ".join(filled))
    if rate := _RATE.search(" ".join(filled)):
        statement.currency = statement.currency or rate[3]
        if rate[3] == statement.currency:
            statement.rates.setdefault(rate[1], rate[2])
    if _REPORTING.fullmatch(fold(filled[0])):
        statement.currency = statement.currency or currency_in(" ".join(filled[:2]))
    currency = next(filter(None, map(currency_code, filled)), "")
    pairs = pairwise(cell for cell in filled if not currency_code(cell))
    found = [_state(label, cell, place, currency, account, statement) for label, cell in pairs]
    return any(found)


def read_summary(headings: list[str], rows: list[tuple[Place, list[str]]], statement: Statement) -> None:
    """Take the totals and cash from a table with a row for each account or currency."""
    whole = [(place, cells) for place, cells in rows if re.search(r"(?i)\b(base.summary|total)", " ".join(cells[:4]))]
    accounts = [column for column, heading in enumerate(headings) if meaning(heading).role == "account"]
    for place, cells in whole[-1:] or rows:
        currency = next(filter(None, map(currency_code, cells)), "")
        account = account_in(cells, accounts)
        for heading, cell in zip(headings, cells, strict=False):
            _state(heading, cell, place, currency, account, statement)


def date_in(text: str) -> date | None:
    """The last date in the text, since a period ends on it."""
    if re.fullmatch(r"20\d\d[01]\d[0-3]\d", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    for found in reversed(_DATE.findall(text[:300])):
        with suppress(InputError):
            if is_written_date(found):
                day: date = days_in([found], "written", Notes())[0].item()
                return day
    return None


def _state(label: str, cell: str, place: Place, currency: str, account: str, statement: Statement) -> bool:
    if not is_number(figure_of(cell)) or "%" in cell + label or is_number(label):
        return False
    stated = Stated(place, cell, fold(label), currency or currency_in(cell) or currency_in(label), account)
    if names_total(label):
        statement.totals.append(stated)
    elif names_cash(label):
        statement.cash.append(stated)
    return names_total(label) or names_cash(label)
