"""An OFX statement's transactions as a table, for the one reader."""

import re

from ..cells import Grid
from ..holdings.ofx import _blocks, _decoded, _field, _figure

_ACTIONS = {
    "BUY(?:STOCK|MF|DEBT|OTHER)": "Buy",
    "SELL(?:STOCK|MF|DEBT|OTHER)": "Sell",
    "BUYOPT|SELLOPT|CLOSUREOPT": "Buy to open",
    "INCOME|RETOFCAP": "Dividend",
    "REINVEST": "Reinvest",
    "INVEXPENSE|MARGININTEREST": "Fee",
    "SPLIT": "Split",
    "TRANSFER": "Transfer",
    "INVBANKTRAN": "Deposit",
}
_OF_THE_BANK = {"INT": "Interest", "DIV": "Dividend", "FEE": "Fee", "SRVCHG": "Fee"}
_HEADINGS = ["Date", "Action", "Account", "Symbol", "Name", "Quantity", "Price", "Net amount", "Currency"]


def ofx_grid(content: bytes) -> Grid:
    text, rows = _decoded(content), [_HEADINGS]
    securities = {_field(info, "UNIQUEID"): info for info in _blocks(text, "SECINFO")}
    for statement in _blocks(text, "INVSTMTRS"):
        account = f"{'401k ' if re.search('(?i)<INV401K', statement) else ''}{_field(statement, 'ACCTID')} account"
        pieces = re.split(f"(?i)<({'|'.join(_ACTIONS)})>", "".join(_blocks(statement, "INVTRANLIST")))
        for tag, piece in zip(pieces[1::2], pieces[2::2], strict=True):
            action = next(word for pattern, word in _ACTIONS.items() if re.fullmatch(pattern, tag.upper()))
            code, day = _field(piece, "UNIQUEID"), (_field(piece, "DTTRADE") or _field(piece, "DTPOSTED"))[:8]
            units = _figure(_field(piece, "UNITS"))
            if action == "Split":
                action = f"Split {_field(piece, 'NUMERATOR')} for {_field(piece, 'DENOMINATOR')}"
                units = _figure(_field(piece, "NEWUNITS"))
            elif _field(piece, "TFERACTION").upper() == "OUT":
                units = f"-{units.lstrip('-')}"
            security, foreign = securities.get(code, ""), "".join(_blocks(piece, "CURRENCY"))
            rows.append(
                [
                    f"{day[:4]}-{day[4:6]}-{day[6:]}",
                    _OF_THE_BANK.get(_field(piece, "TRNTYPE").upper(), action),
                    account,
                    _field(security, "TICKER") or code,
                    _field(security, "SECNAME"),
                    units,
                    _figure(_field(piece, "UNITPRICE")),
                    _figure(_field(piece, "TOTAL") or _field(piece, "TRNAMT")),
                    _field(foreign, "CURSYM") or _field(statement, "CURDEF"),
                ]
            )
    return Grid.from_rows(rows)
