"""The saved study: one JSON file that restores every figure. The format is in docs/saved-study.md."""

import dataclasses
import json
import math
from datetime import date
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np
import pandas as pd

from data import History, InputError
from study.model import Study

FORMAT = "sigmalab-study"
VERSION = 1
# At up to 24 bytes each, this many returns fit the 200 MB that the Start page accepts.
MOST_RETURNS = 8_000_000


def save_study(study: Study) -> bytes:
    history = study.history
    index = history.returns.index
    stored = {
        "index": list(index.strftime("%Y-%m-%d")) if isinstance(index, pd.DatetimeIndex) else index.tolist(),
        "index_name": index.name,
        "returns": {
            name: [None if math.isnan(value) else value for value in column.tolist()]
            for name, column in history.returns.items()
        },
        "starts": {name: day.date() for name, day in history.starts.items()},
    }
    document = {"format": FORMAT, "version": VERSION, **_fields(study), "history": _fields(history) | stored}
    return json.dumps(document, default=_plain, allow_nan=False, ensure_ascii=False, separators=(",", ":")).encode()


def _fields(record: Any) -> dict[str, Any]:
    return {field.name: getattr(record, field.name) for field in dataclasses.fields(record)}


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    return value.isoformat() if isinstance(value, date) else _fields(value)


def looks_like_study(name: str, content: bytes) -> bool:
    return name.lower().endswith(".json") or FORMAT.encode() in content[:200]


def open_study(content: bytes) -> Study:
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError("This saved study is damaged or cut short, and cannot be read. Save it again.") from error
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("This JSON file is not a Sigma Lab study. Upload returns as CSV or Excel instead.")
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise InputError(
            f"This study was saved by a newer Sigma Lab (format {version}; this one reads up to {VERSION}). "
            "Update Sigma Lab to open it."
        )
    try:
        if version != VERSION:
            raise ValueError("it has no valid version number.")
        study: Study = _record(Study, document, history=_history(document["history"]))
    except KeyError as error:
        raise InputError(f"This saved study is damaged: {error} is missing. Save it again.") from error
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(f"This saved study is damaged: {str(error).rstrip('.')}. Save it again.") from error
    return study


def _history(stored: dict[str, Any]) -> History:
    labels = _typed(tuple[int | date, ...], stored["index"], "index")
    name = _typed(str | None, stored["index_name"], "index_name")
    index = pd.Index(labels, name=name)
    if labels and isinstance(labels[0], date):
        index = pd.DatetimeIndex(index)
    columns = stored["returns"]
    if not isinstance(columns, dict) or not columns or index.empty:
        raise ValueError("it holds no returns")
    if not (index.is_unique and index.is_monotonic_increasing):
        raise ValueError("its dates are out of order")
    if any(len(values) != len(index) or set(map(type, values)) - {float, int, NoneType} for values in columns.values()):
        raise ValueError("its returns are not one number for each date")
    values = np.array(list(columns.values()), dtype=float).T
    if np.isinf(values).any() or (values < -1).any():
        raise ValueError("it holds an impossible return")
    if stored["kind"] not in ("prices", "returns") or stored["periods_per_year"] not in range(1, 367):
        raise ValueError("its data has no valid kind or frequency")
    starts = {asset: pd.Timestamp(day) for asset, day in _typed(dict[str, date], stored["starts"], "starts").items()}
    returns = pd.DataFrame(values, index, list(columns))
    history: History = _record(History, stored, returns=returns, starts=starts, kind=stored["kind"])
    return history


def _record(kind: Any, stored: dict[str, Any], /, **ready: Any) -> Any:
    """Every field must be there: a default in its place would change figures without a word."""
    hints = get_type_hints(kind)
    return kind(
        **ready, **{name: _typed(hint, stored[name], name) for name, hint in hints.items() if name not in ready}
    )


def _typed(hint: Any, value: Any, name: str) -> Any:
    """A JSON value as the type that the study declares for it."""
    origin, parts = get_origin(hint), get_args(hint)
    if origin is UnionType:
        # No union in a study has two members that JSON spells alike.
        fitting = [part for part in parts if _is_spelled_as(part, value)]
        return _typed(fitting[0] if fitting else parts[0], value, name)
    if not _is_spelled_as(hint, value):
        raise ValueError(f"{name} holds the wrong kind of value")
    if origin is tuple:
        return tuple(_typed(parts[0], item, name) for item in value)
    if origin is dict:
        return {key: _typed(parts[1], item, name) for key, item in value.items()}
    if dataclasses.is_dataclass(hint):
        return _record(hint, value)
    return date.fromisoformat(value) if hint is date else float(value) if hint is float else value


def _is_spelled_as(hint: Any, value: Any) -> bool:
    kind = dict if dataclasses.is_dataclass(hint) else get_origin(hint) or hint
    spellings: dict[Any, tuple[type, ...]] = {tuple: (list,), date: (str,), float: (float, int)}
    return type(value) in spellings.get(kind, (kind,))
