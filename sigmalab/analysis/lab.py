"""A study and the results remembered for it.

`@remembered` notes what a function reads: fields of the study, and other remembered results. On a changed
study it runs again only if one of those changed. Hand-kept lists of inputs would go stale with each new field.
"""

import threading
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import reduce, wraps
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar, cast

import numpy as np
import pandas as pd

from core.checks import Unanswerable
from data import InputError, Market, Notice

from ..study.model import Study
from ..study.parts import Settings

MOST_REMEMBERED = 500
_SHED = object()  # in the place of a result that still holds, but is no longer kept
# Threads that all work at once finish no sooner, and each holds its working arrays meanwhile.
_TURNS = threading.BoundedSemaphore(2)
_BULKY: set[object] = set()
_ESCAPED = "A remembered function may return the fields of a study's settings, but not the settings themselves."

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Function = TypeVar("Function")
Path = tuple[str, ...]


class _Call(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple[Hashable, ...]
    options: tuple[tuple[str, Hashable], ...]


@dataclass
class _Entry:
    result: Any
    reason: str | None  # why there is no result
    version: object  # stays the same for as long as the result does
    read: dict[Path | _Call, Any]  # a field's value or a call's version, in the order read
    checked_by: object


_reading: ContextVar[dict[Path | _Call, Any] | None] = ContextVar("reading", default=None)


class _Watched:
    """Stands for a study or a group of its settings during one call, and notes each field that is read.

    Kept beyond that call it would show an old study, so it then refuses to be read.
    """

    __hash__ = None  # type: ignore[assignment]  # it must not become an argument of a remembered call

    def __init__(self, settings: Settings, path: Path) -> None:
        self._settings, self._path, self._read = settings, path, _reading.get()

    def __getattr__(self, name: str) -> Any:
        method = getattr(type(self._settings), name, None)
        if callable(method):
            return method.__get__(self)
        value, path = getattr(self._settings, name), (*self._path, name)
        read = self._notes()
        if isinstance(value, Settings):
            return _Watched(value, path)
        read[path] = value
        return value

    def __eq__(self, other: object) -> bool:
        return self._whole() == (other._whole() if isinstance(other, _Watched) else other)

    def __repr__(self) -> str:
        return repr(self._whole())

    def _whole(self) -> Settings:
        self._notes()[self._path] = self._settings
        return self._settings

    def _notes(self) -> dict[Path | _Call, Any]:
        if self._read is None or self._read is not _reading.get():
            raise TypeError(_ESCAPED)
        return self._read


class Lab:
    """With `earlier`, it takes over whatever still holds of that one's results."""

    def __init__(self, study: Study, earlier: "Lab | None" = None, *, by_series: dict[Any, Any] | None = None) -> None:
        self.by_series = {} if by_series is None else by_series  # by a series' content, so that studies can share it
        self._study, self._token = study, object()
        # Results on other data are of no use, and would keep that data in memory.
        carries_over = earlier is not None and earlier._study.history is study.history
        self._entries: dict[_Call, _Entry] = earlier._entries if earlier and carries_over else {}
        self.progress: Callable[[float], object] = lambda share: None  # slow work reports to it

    @property
    def study(self) -> Study:
        return self._study if _reading.get() is None else cast(Study, _Watched(self._study, ()))

    def let_go(self) -> None:
        """Of all results. They are worked out again if they are asked for."""
        self._entries = {}

    def shed(self) -> None:
        """Its bulky results. What was worked out from them stays good. Another thread may be using it."""
        entries = self._entries
        for call, entry in list(entries.items()):
            if call.function in _BULKY:
                entries[call] = replace(entry, result=_SHED)

    def _whole_entry(self, call: _Call) -> _Entry:
        entry = self._entry(call)
        if entry.result is _SHED:
            entry = self._entries[call] = replace(self._run(call, None), version=entry.version)
        return entry

    def _entry(self, call: _Call) -> _Entry:
        entry = self._entries.pop(call, None)
        if entry is None or not (entry.checked_by is self._token or self._still_holds(entry)):
            entry = self._run(call, entry)
        entry.checked_by = self._token
        self._entries[call] = entry
        if len(self._entries) > MOST_REMEMBERED:
            for stale in list(self._entries)[:-MOST_REMEMBERED]:
                self._entries.pop(stale, None)
        return entry

    def _still_holds(self, entry: _Entry) -> bool:
        return all(
            self._entry(source).version is seen
            if isinstance(source, _Call)
            else _same(reduce(getattr, source, self._study), seen)
            for source, seen in entry.read.items()
        )

    def _run(self, call: _Call, before: _Entry | None) -> _Entry:
        read: dict[Path | _Call, Any] = {}
        turn = _TURNS if _reading.get() is None else nullcontext()
        result, reason, outer = None, None, _reading.set(read)
        try:
            with turn, readable():
                result = call.function(self, *call.arguments, **dict(call.options))
        except InputError as error:
            reason = str(error)
        finally:
            _reading.reset(outer)
        if isinstance(result, _Watched):
            raise TypeError(_ESCAPED)
        if before and before.reason == reason and _same(before.result, result):
            return _Entry(before.result, reason, before.version, read, self._token)
        return _Entry(result, reason, object(), read, self._token)


def remembered(
    function: Callable[Concatenate[Lab, Arguments], Result],
) -> Callable[Concatenate[Lab, Arguments], Result]:
    """Its other arguments must be hashable, and nobody may change its result in place."""

    @wraps(function)
    def recall(lab: Lab, /, *arguments: Arguments.args, **options: Arguments.kwargs) -> Result:
        call = _Call(function, arguments, tuple(options.items()))
        entry = lab._whole_entry(call)
        read = _reading.get()
        if read is not None:
            read[call] = entry.version
        if entry.reason is not None:
            raise InputError(entry.reason)
        return cast(Result, entry.result)

    return recall


def bulky(function: Function) -> Function:
    """Under `remembered`: its result takes megabytes but little time, so a busy server may drop it."""
    _BULKY.add(function)
    return function


@contextmanager
def readable() -> Iterator[None]:
    """Passes core's reasons on to the user. Remembered functions have it; others take it as a decorator."""
    try:
        yield
    except Unanswerable as error:
        first, space, rest = str(error).partition(" ")
        is_argument = first in ("returns", "sigma")
        raise InputError(f"{first.capitalize() if is_argument else first}{space}{rest}") from error


def _same(one: Any, other: Any) -> bool:
    if one is other:
        return True
    if type(one) is not type(other):
        return False
    if isinstance(one, pd.Index):  # `equals` overlooks names
        return bool(one.names == other.names and one.equals(other))
    if isinstance(one, pd.Series | pd.DataFrame):
        is_renamed = isinstance(one, pd.Series) and one.name != other.name
        return not is_renamed and _same(one.axes, other.axes) and bool(one.equals(other))
    if isinstance(one, Notice):
        return bool(one == other and one.remedy == other.remedy)
    if isinstance(one, np.ndarray):
        return bool(np.array_equal(one, other))
    if isinstance(one, Mapping):
        return list(one) == list(other) and _same(list(one.values()), list(other.values()))
    if isinstance(one, list | tuple):
        return len(one) == len(other) and all(map(_same, one, other))
    if is_dataclass(one) and not isinstance(one, Market):  # equal markets are one object
        return all(_same(getattr(one, part.name), getattr(other, part.name)) for part in fields(one))
    return bool(one == other)
