"""A list of clients as one ZIP file. Each study is a member of its own, so that damage to one costs only that one.

Prices, their dates and markets are members too, named by their content, so each is stored once.
"""

import hashlib
import io
import json
import math
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from data import InputError, Market
from data.errors import check_clients

from ..clients import Client, Damaged
from ..desk import Desk
from . import open_study, save_study
from .history import index_of, read_column
from .layout import study_with
from .spelling import ROW, TEXT, WHOLE, Key, Spelling, by_name, many, optional, read_key

INDEX, VERSION = "sigmalab-clients.json", 1
_MOST_UNPACKED, _MOST_IN_A_MEMBER = 1_500_000_000, 60_000_000
_UNREADABLE = (KeyError, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError)


def looks_like_list(content: bytes) -> bool:
    return content.startswith(b"PK") and INDEX.encode() in content[:200] + content[-200_000:]


def save_list(clients: Iterable[Client]) -> bytes:
    members, packed, stored = list(clients), io.BytesIO(), set[str]()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:

        def put(folder: str, content: bytes, make: Callable[[], Any]) -> str:
            name = f"{folder}/{hashlib.sha256(content).hexdigest()[:20]}.json"
            if name not in stored:
                stored.add(name)
                archive.writestr(name, json.dumps(make(), allow_nan=False, separators=(",", ":")))
            return name

        def rows(index: pd.Index) -> str:
            return put("rows", index.to_numpy().tobytes(), lambda: many(ROW).write(index))

        def column(returns: pd.Series) -> dict[str, str]:
            known = returns.dropna()
            return {"rows": rows(known.index), "returns": put("returns", known.to_numpy().tobytes(), known.tolist)}

        def table(returns: pd.DataFrame) -> dict[str, Any]:
            series = {name: column(one) for name, one in returns.items()}
            return {"row_title": returns.index.name, "rows": rows(returns.index), "series": series}

        @cache
        def market(one: Market) -> str | None:
            return put("markets", repr(one.to_json()).encode(), one.to_json) if one.is_fetched else None

        entries = [{"label": one.name, "study": f"studies/{at}.json"} for at, one in enumerate(members, 1)]
        archive.writestr(INDEX, json.dumps({"version": VERSION, "clients": entries}))
        spelling = study_with(Spelling(table, _unused), Spelling(market, _unused))
        for entry, client in zip(entries, members, strict=True):
            archive.writestr(entry["study"], save_study(client.desk.study, spelling))
    return packed.getvalue()


def _unused(*_: Any) -> Any:
    raise NotImplementedError


class SavedList:
    """Its length is known at once, and its studies are opened one by one."""

    def __init__(self, content: bytes) -> None:
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(content))
            if sum(member.file_size for member in self._archive.infolist()) > _MOST_UNPACKED:
                raise InputError("it is larger than any list that Sigma Lab saves")
            index = self._parsed(INDEX)
            version = read_key(index, Key("version", WHOLE), "the list")
            self._entries = (
                read_key(index, Key("clients", many(by_name(TEXT))), "the list") if version <= VERSION else ()
            )
        except (ValueError, *_UNREADABLE) as error:
            raise InputError("This list of clients is damaged or cut short, and cannot be read.") from error
        if version > VERSION:
            raise InputError("This list of clients was saved by a newer Sigma Lab. Update Sigma Lab to open it.")
        check_clients(len(self))

    def __len__(self) -> int:
        return len(self._entries)

    def _member(self, name: str) -> bytes:
        try:
            if self._archive.getinfo(name).file_size > _MOST_IN_A_MEMBER:
                raise InputError("a part of it is too large")
            return self._archive.read(name)
        except _UNREADABLE as error:
            raise InputError("a part of it is missing or cannot be read") from error

    def _parsed(self, name: str) -> Any:
        return json.loads(self._member(name))

    def __iter__(self) -> Iterator[Client | Damaged]:
        rows = cache(lambda name: index_of(many(ROW).read(self._parsed(name), "rows")))
        values = cache(lambda name: read_column(self._parsed(name), "returns"))
        market = cache(lambda name: Market.from_json(name and self._parsed(name)))

        def table(stored: Any, name: str) -> pd.DataFrame:
            index = rows(read_key(stored, Key("rows", TEXT), name))
            series = read_key(stored, Key("series", by_name(by_name(TEXT))), name)
            cells = np.full((len(series), len(index)), math.nan)
            for row, parts in zip(cells, series.values(), strict=True):
                if len(known := values(parts["returns"])):
                    row[index.get_indexer(rows(parts["rows"]))] = known
            title = read_key(stored, Key("row_title", optional(TEXT)), name)
            return pd.DataFrame(cells.T, index.rename(title), list(series))

        spelling = study_with(Spelling(_unused, table), Spelling(_unused, lambda name, _: market(name)))
        for entry in self._entries:
            label = entry.get("label", "")
            try:
                yield Client(Desk.of(open_study(self._member(entry.get("study", "")), spelling)), label)
            except InputError as error:
                said = str(error)
                yield Damaged(label, said if said[0].isupper() else f"This study is damaged: {said}.")
