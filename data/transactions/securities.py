"""One key for each security, however its rows name it, and what is known of it."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..cells.vocabulary import fold
from ..holdings.currencies import CODES, DOLLAR, major
from ..holdings.labels import kind_of
from ..holdings.model import Position
from ..holdings.statement import Layout, Place, Row
from ..holdings.tickers import symbol_and_name, ticker_of
from .model import BUY, CURRENCY, DEPOSIT, IGNORE, INCOME, OPTION, REINVEST, SELL, TRANSFER

_NAMES = ["isin", "symbol", "name"]
_PAIR = re.compile(rf"(?:{CODES})(?:[./]?(?:{CODES}))?")


def identified(rows: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, Position]]:
    """With `security`: the ISIN, or else the ticker, or else the name. Currencies and money funds are cash."""
    is_unnamed = (rows[_NAMES].to_numpy() == "").all(axis=1) & (rows["shares"] != 0)
    # A trade's description names the security. That of a transfer may name a person.
    is_described = (rows["name"] == "") & (rows["symbol"] != "") & rows["kind"].isin((BUY, SELL, REINVEST))
    texts = rows["text"].where(is_unnamed | is_described, "")
    plain = texts.map({text: _name_in(text) for text in texts.unique()})
    plain[is_unnamed] = list(map(_without_count, plain[is_unnamed], rows["shares"][is_unnamed]))
    rows = rows.assign(name=rows["name"].where(rows["name"] != "", plain))
    rows = rows.assign(**{role: _in_one_spelling(rows[role]) for role in ("symbol", "name")})
    groups = rows.groupby(_NAMES, sort=False).ngroup().to_numpy()
    firsts = rows.iloc[np.unique(groups, return_index=True)[1]]
    by_symbol = dict(firsts.loc[(firsts["isin"] != "") & (firsts["symbol"] != ""), ["symbol", "isin"]].to_numpy())
    keys = [isin or by_symbol.get(symbol, symbol) for isin, symbol in firsts[["isin", "symbol"]].to_numpy()]
    by_name = {name: key for name, key in zip(firsts["name"], keys, strict=True) if name and key}
    keys = [key or by_name.get(name, name) for name, key in zip(firsts["name"], keys, strict=True)]
    rows = rows.assign(security=np.array(keys, dtype=object)[groups])
    rows.loc[rows["kind"] == OPTION, "security"] = ""
    # Where the trades have codes, income under a mere name may be interest or a refund.
    is_coded = (rows["isin"] != "") | (rows["symbol"] != "")
    is_paid_on = (rows["kind"] == INCOME) & (is_coded | (not is_coded.any()) & (rows["held"] > 0))
    moving = rows[(rows["security"] != "") & ((rows["shares"] != 0) | is_paid_on)]
    traded_first = moving.iloc[np.argsort(~moving["kind"].isin((BUY, SELL)).to_numpy(), kind="stable")]
    securities = {
        one["security"]: _described(one) for one in traded_first.drop_duplicates("security").to_dict("records")
    }
    is_pair = rows["security"].isin([key for key in securities if _PAIR.fullmatch(key)])
    is_pair |= (rows["security"] == "") & (rows["shares"] != 0) & bool(securities)
    is_fund = rows["security"].isin([key for key, one in securities.items() if one.kind == "cash"]) & ~is_pair
    is_traded = rows["kind"].isin((BUY, SELL))
    rows.loc[is_fund & (rows["kind"] == REINVEST), "cash"] = rows["size"]
    is_moved = is_fund & (rows["kind"] == TRANSFER)
    rows.loc[is_moved, "cash"] = rows["size"].where(rows["size"] > 0, rows["shares"].abs()) * np.sign(rows["shares"])
    rows.loc[is_moved, "kind"] = DEPOSIT
    rows.loc[is_pair & is_traded, ["kind", "cash"]] = CURRENCY, 0.0
    rows.loc[is_fund & is_traded, ["kind", "cash"]] = IGNORE, 0.0
    rows.loc[is_pair | is_fund | ~rows["security"].isin(securities), ["security", "shares"]] = "", 0.0
    return rows, {key: one for key, one in securities.items() if one.kind != "cash" and not _PAIR.fullmatch(key)}


def shown_names(securities: Mapping[str, Position]) -> dict[str, str]:
    """By key. A name says more than a bare ISIN."""
    return {key: one.name if one.name and one.symbol == one.isin else one.symbol for key, one in securities.items()}


def _name_in(text: str) -> str:
    return re.sub(r"^(\S+ ){1,2}[\d.,]+ (?!@)| ?@.*|\n.*", "", text, flags=re.DOTALL).strip() if text else ""


def _without_count(name: str, shares: float) -> str:
    """As in "Vodafone Group plc 400"."""
    rest, _, last = name.rpartition(" ")
    return rest if rest and last.replace(",", "").rstrip("0.") == f"{abs(shares):f}".rstrip("0.") else name


def _in_one_spelling(names: pd.Series) -> pd.Series:
    """The commonest of those that differ only in case, accents or a last point."""
    usual: dict[str, str] = {}
    spelled = {name: usual.setdefault(fold(name).rstrip("."), name) for name in map(str, names.value_counts().index)}
    return names.map(spelled) if len(usual) < len(spelled) else names


def _described(row: dict[str, object]) -> Position:
    # Cash or Margin says how a trade was paid for.
    stated = re.sub(r"(?i)^(cash|margin)$", "", str(row["class"]))
    cells = {role: str(row[role]) for role in (*_NAMES, "exchange")} | {"type": stated, "quantity": "1"}
    described, price = Row(Place(0), cells, Layout()), row["price"]
    kind = kind_of(described, price if isinstance(price, float) else np.nan)
    quote = "" if row["quote"] == DOLLAR else str(row["quote"])
    symbol, name = symbol_and_name(described, kind)
    ticker = ticker_of(described, kind, quote)
    return Position(
        symbol, name * (name != symbol), kind=kind, ticker=ticker, currency=major(quote), isin=cells["isin"]
    )
