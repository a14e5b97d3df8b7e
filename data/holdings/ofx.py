"""Positions from an OFX or QFX statement, in its SGML or its XML form.

The libraries do not fit: ofxtools is under the GPL and refuses a statement that lacks any required
tag, and ofxparse has had no release since 2021. Only a dozen tags are needed.
"""

import html
import re

from ..errors import InputError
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
        place, cash, margin = Place(number + 1, "Account"), _field(part, "AVAILCASH"), _field(part, "MARGINBALANCE")
        for balance in _blocks(part, "BAL"):
            if names_total(label := _field(balance, "NAME")):
                statement.totals.append(Stated(place, _figure(_field(balance, "VALUE")), label, currency, account))
        owed = [margin] if margin.startswith("-") and margin != cash else []
        statement.cash += [Stated(place, _figure(cell), "cash", currency, account) for cell in (cash, *owed) if cell]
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
