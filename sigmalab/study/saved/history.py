"""A History in a saved study."""

import math
from collections.abc import Sequence
from datetime import date
from types import NoneType
from typing import Any

import numpy as np
import pandas as pd

from data import Detail, History, InputError
from data.notices import Notice, Remedy, remedy_of

from .spelling import (
    DAY,
    FLAG,
    NUMBER,
    ROW,
    TEXT,
    WHOLE,
    Key,
    Spelling,
    by_name,
    expect,
    many,
    optional,
    read_key,
    record,
)


def _write_returns(returns: pd.DataFrame) -> dict[str, Any]:
    return {
        "row_title": returns.index.name,
        "rows": many(ROW).write(returns.index),
        "series": {
            name: [None if math.isnan(value) else value for value in column.tolist()]
            for name, column in returns.items()
        },
    }


def _read_returns(stored: Any, name: str) -> pd.DataFrame:
    labels = read_key(stored, Key("rows", many(ROW)), name)
    columns = read_key(stored, Key("series", by_name(Spelling(list, read_column))), name)
    index = index_of(labels).rename(read_key(stored, Key("row_title", optional(TEXT)), name))
    if not columns or any(len(values) != len(index) for values in columns.values()):
        raise InputError("its returns are not one number for each date" if columns else "it holds no returns")
    return pd.DataFrame(np.array(list(columns.values())).T, index, list(columns))


def index_of(labels: Sequence[Any]) -> pd.Index:
    if not labels:
        raise InputError("it holds no returns")
    if len(set(map(type, labels))) > 1:
        raise InputError("its rows mix dates and numbers")
    index = pd.Index(labels)
    if isinstance(labels[0], date):
        index = pd.DatetimeIndex(index)
    if not (index.is_unique and index.is_monotonic_increasing):
        raise InputError("its dates are out of order")
    return index


def read_column(stored: Any, name: str) -> Any:
    if set(map(type, expect(stored, name, list))) - {float, int, NoneType}:
        raise InputError("its returns are not one number for each date")
    values = np.array(stored, dtype=float)
    if np.isinf(values).any() or (values < -1).any():
        raise InputError("it holds an impossible return")
    return values


def _remedy(**stored: Any) -> Remedy:
    if not len(stored["dates"]) == len(stored["moves"]) == len(stored["factors"]):
        raise InputError("a remedy does not give one move and one factor for each date")
    return Remedy(**stored)


def _read_splits(stored: Any, name: str) -> tuple[tuple[str, float], ...]:
    splits = by_name(NUMBER).read(stored, name)
    if not all(0 < ratio < math.inf for ratio in splits.values()):
        raise InputError("it holds an impossible split")
    return tuple(splits.items())


_REMEDY = optional(
    record(
        _remedy,
        action=Key("action", TEXT),
        fault=Key("fault", optional(TEXT), None),
        series=Key("series", many(TEXT), []),
        dates=Key("dates", many(TEXT), []),
        moves=Key("moves", many(NUMBER), []),
        factors=Key("factors", many(NUMBER), []),
        chosen=Key("chosen", FLAG, False),
    )
)
_DETAIL = record(
    Detail,
    last_price=Key("last_price", optional(NUMBER)),
    **{name: Key(name, optional(TEXT)) for name in ("name", "kind", "currency", "date", "symbol")},
    splits=Key("splits", Spelling(dict, _read_splits), {}),
)
NOTICE = Spelling(
    lambda notice: {"text": str(notice), "remedy": _REMEDY.write(remedy_of(notice))},
    lambda stored, name: Notice(*(read_key(stored, key, name) for key in (Key("text", TEXT), Key("remedy", _REMEDY)))),
)


def _history(**stored: Any) -> History:
    if stored["kind"] not in ("prices", "returns") or stored["periods_per_year"] not in range(1, 367):
        raise InputError("its data has no valid kind or frequency")
    stored["starts"] = {name: pd.Timestamp(day) for name, day in stored["starts"].items()}
    return History(**stored)


def history_with(returns: Spelling) -> Spelling:
    return record(
        _history,
        periods_per_year=Key("periods_per_year", WHOLE),
        kind=Key("read_as.kind", TEXT),
        percent=Key("read_as.percent", FLAG),
        day_first=Key("read_as.day_first", optional(FLAG)),
        guesses=Key("read_as.guesses", many(TEXT)),
        notes=Key("notes", many(NOTICE)),
        warnings=Key("warnings", many(NOTICE)),
        starts=Key("starts", by_name(DAY)),
        details=Key("details", by_name(_DETAIL), {}),
        returns=Key("returns", returns),
    )


RETURNS = Spelling(_write_returns, _read_returns)
