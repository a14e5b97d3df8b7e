"""Positions from an OFX or QFX statement, in its SGML or its XML form.

The libraries do not fit: ofxtools is under the GPL and refuses a statement that lacks any required
tag, and ofxparse has had no release since 2021. Only a dozen tags are needed.
"""

import html
import re

from ..errors import InputError
from ..notices import Notice
from .labels import names_total
from .margins import date_in
from .statement import Layout, Place, Row, Stated, Statement

_TYPES = {"STOCK": "stock", "MF": "fund", "DEBT": "bond", "OPT": "option", "OTHER": ""}
_TAGS = {"quantity": "UNITS", "price": "UNITPRICE", "value": "MKTVAL", "side": "POSTYPE"}


def read_ofx(content: bytes) -> Statement:
    text = _decoded(content)
    if "</OFX>" not in text.upper():
        raise InputError("This OFX statement is cut short. Download it again.")
    securities = {_field(info, "UNIQUEID"): info for info in _blocks(text, "SECINFO")}
    statement = Statement(currency=_field(text, "CURDEF"), day=date_in(_field(text, "DTASOF")[:8]))
    layout = Layout()
    for number, part in enumerate(_blocks(text, "INVSTMTRS")):
        account = f"{'401k' if re.search('(?i)<INV401K', part) else ''} {_field(part, 'ACCTID') or number}"
        currency = _field(part, "CURDEF")
        pieces = re.split(f"(?i)<POS({'|'.join(_TYPES)})>", part)
        for tag, piece in zip(pieces[1::2], pieces[2::2], strict=True):
            held = re.split(f"(?i)</POS{tag}>", piece)[0]
            cells = _cells(held, securities.get(_field(held, "UNIQUEID"), ""), currency) | {"type": _TYPES[tag.upper()]}
            statement.rows.append(Row(Place(len(statement.rows) + 1, "Position"), cells, layout, account, number))
            if currency == statement.currency and cells["value currency"] != currency:
                statement.rates[cells["value currency"]] = _field(held, "CURRATE")
        place = Place(number + 1, "Account")
        for balance in _blocks(part, "BAL"):
            if names_total(label := _field(balance, "NAME")):
                statement.totals.append(Stated(place, _figure(_field(balance, "VALUE")), label, currency, account))
        for plan in _blocks(part, "INV401KBAL"):
            statement.totals.append(Stated(place, _amount(plan, "TOTAL"), "total", currency, account))
        cash, margin = _amount(part, "AVAILCASH") or _amount(part, "CASHBAL"), _amount(part, "MARGINBALANCE")
        if cash:
            statement.cash.append(Stated(place, cash, "cash", currency, account, has_sweep=True))
        if margin not in ("", cash):  # some brokers give one balance under both tags
            statement.cash.append(Stated(place, margin, "cash", currency, account))
    errors = [status for status in _blocks(text, "STATUS") if _field(status, "SEVERITY").upper() == "ERROR"]
    if errors and not statement.rows:
        said = _field(errors[0], "MESSAGE")[:200].rstrip(".") or f"code {_field(errors[0], 'CODE')[:10]}"
        raise InputError(
            f'This OFX file holds the broker\'s error in place of a statement: "{said}". Download it again.'
        )
    if errors:  # its words may name the account
        statement.remarks.append(Notice("The broker reports an error in this file, so an account may be missing."))
    if not statement.rows:
        raise InputError("This OFX statement lists no positions. Download one that has positions, not only activity.")
    return statement


def _cells(held: str, security: str, currency: str) -> dict[str, str]:
    # Under CURRENCY the amounts are foreign; under ORIGCURRENCY they have been converted already.
    foreign = next((_field(block, "CURSYM") for block in _blocks(held, "CURRENCY")), "")
    return {role: _figure(_field(held, tag)) for role, tag in _TAGS.items()} | {
        "symbol": _field(security, "TICKER"),
        "identifier": _field(held, "UNIQUEID"),
        "name": _field(security, "SECNAME"),
        "currency": _field(held, "CURSYM"),
        "value currency": foreign or currency,
    }


def _amount(text: str, tag: str) -> str:
    """To the cent, so that equal amounts are equal text. Empty for zero."""
    figure = _figure(_field(text, tag))
    return f"{float(figure):.2f}" if re.fullmatch(r"[-+]?\d*\.?\d*", figure) and re.search("[1-9]", figure) else ""


def _figure(text: str) -> str:
    """OFX has no thousands marks, and pads with zeros."""
    return re.sub(r"^([-+]?)0+(?=\d)", r"\1", text).replace(",", ".")


def _blocks(text: str, tag: str) -> list[str]:
    return [re.split(f"(?i)</{tag}>", part, maxsplit=1)[0] for part in re.split(f"(?i)<{tag}>", text)[1:]]


def _field(text: str, tag: str) -> str:
    found = re.search(rf"(?i)<{tag}>\s*(?:<!\[CDATA\[(.*?)\]\]>|([^<]*))", text)
    return html.unescape(found[1] or found[2] or "").strip() if found else ""


def _decoded(content: bytes) -> str:
    if b"\0" in content[:100]:
        return content.decode("utf-16-be" if content[0] in (0, 0xFE) else "utf-16-le", errors="replace")
    try:
        return content.decode()
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")
