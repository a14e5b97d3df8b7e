"""An account's own history in a saved study."""

import math
from typing import Any

import pandas as pd

from data import InputError

from ..account import DAYS, ENTRIES, Account
from .history import index_of
from .spelling import DAY, NUMBER, TEXT, Key, Spelling, by_name, many, optional, read_key, record

_OF_COLUMN = {"day": DAY, "security": TEXT, "kind": TEXT, "ratio": optional(NUMBER)}


def _table(columns: tuple[str, ...]) -> Spelling:
    spellings = {name: many(_OF_COLUMN.get(name, NUMBER)) for name in columns}

    def write(table: pd.DataFrame) -> dict[str, Any]:
        known = table.astype(object).where(table.notna(), None)
        return {name: spelling.write(known[name]) for name, spelling in spellings.items()}

    def read(stored: Any, name: str) -> pd.DataFrame:
        table = pd.DataFrame(
            {column: read_key(stored, Key(column, spelling), name) for column, spelling in spellings.items()}
        )
        figures = table.drop(columns=list(_OF_COLUMN), errors="ignore").to_numpy(float)
        if table.empty or not all(map(math.isfinite, figures.sum(axis=0))):
            raise InputError("its account holds no figures, or an impossible one")
        table["day"] = pd.to_datetime(table["day"])
        return table.astype({"ratio": float}) if "ratio" in table else table

    return Spelling(write, read)


_DAYS = _table(("day", *DAYS))


def _read_days(stored: Any, name: str) -> pd.DataFrame:
    table = _DAYS.read(stored, name)
    return table.set_axis(index_of(list(table.pop("day"))).rename("Date"))


ACCOUNT = record(
    Account,
    entries=Key("entries", _table(ENTRIES)),
    days=Key("days", Spelling(lambda days: _DAYS.write(days.reset_index(names="day")), _read_days)),
    currency=Key("currency", TEXT),
    tickers=Key("tickers", by_name(TEXT)),
    symbols=Key("symbols", by_name(TEXT)),
    at_trades=Key("at_trades", by_name(TEXT)),
    incomplete=Key("incomplete", many(TEXT)),
)
