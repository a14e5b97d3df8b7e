"""How values are spelled in a saved study's JSON. The format is built from these, apart from any class."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any

from data import InputError

_REQUIRED: Any = object()


@dataclass(frozen=True)
class Spelling:
    write: Callable[[Any], Any]
    read: Callable[[Any, str], Any]  # takes the JSON value, and its key to name in an error


@dataclass(frozen=True)
class Key:
    """Where an attribute is stored. A dot in `path` leads into a group of keys.

    A key must be there, unless `absent` gives the JSON value that a file without it means. That value is
    part of the format: a class's default in its place could change figures without a word.
    """

    path: str
    spelling: Spelling
    absent: Any = _REQUIRED


def expect(value: Any, name: str, *kinds: type) -> Any:
    if type(value) not in kinds:
        raise InputError(f"{name} holds the wrong kind of value")
    return value


def _plain(kind: type, *also: type) -> Spelling:
    return Spelling(kind, lambda value, name: kind(expect(value, name, kind, *also)))


def _read_day(value: Any, name: str) -> date:
    try:
        return date.fromisoformat(expect(value, name, str))
    except ValueError as error:
        raise InputError(f"{name} holds something other than a date") from error


TEXT, NUMBER, WHOLE, FLAG = _plain(str), _plain(float, int), _plain(int), _plain(bool)
DAY = Spelling(lambda day: day.isoformat()[:10], _read_day)
ROW = Spelling(
    lambda label: DAY.write(label) if isinstance(label, date) else int(label),
    lambda value, name: value if type(value) is int else _read_day(value, name),
)


def optional(inner: Spelling) -> Spelling:
    return Spelling(
        lambda value: None if value is None else inner.write(value),
        lambda value, name: None if value is None else inner.read(value, name),
    )


def many(inner: Spelling) -> Spelling:
    return Spelling(
        lambda values: [inner.write(value) for value in values],
        lambda values, name: tuple(inner.read(value, name) for value in expect(values, name, list)),
    )


def by_name(inner: Spelling) -> Spelling:
    return Spelling(
        lambda table: {key: inner.write(value) for key, value in table.items()},
        lambda table, name: {key: inner.read(value, name) for key, value in expect(table, name, dict).items()},
    )


TABLE = by_name(NUMBER)


def record(make: Callable[..., Any], /, **keys: Key) -> Spelling:
    """An object with a key for each of the attributes named, which are also the arguments of `make`."""

    def write(value: Any) -> dict[str, Any]:
        document: dict[str, Any] = {}
        for attribute, key in keys.items():
            *groups, last = key.path.split(".")
            owner = document
            for group in groups:
                owner = owner.setdefault(group, {})
            owner[last] = key.spelling.write(getattr(value, attribute))
        return document

    def read(document: Any, name: str) -> Any:
        return make(**{attribute: read_key(document, key, name) for attribute, key in keys.items()})

    return Spelling(write, read)


def read_key(document: Any, key: Key, name: str) -> Any:
    for step in key.path.split("."):
        if step not in expect(document, name, dict):
            if key.absent is _REQUIRED:
                raise InputError(f"{step!r} is missing")
            return key.spelling.read(key.absent, step)
        document, name = document[step], step
    return key.spelling.read(document, name)
