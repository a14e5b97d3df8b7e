"""What every part of a study has in common: it cannot be changed, and it checks itself."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import reduce
from typing import Any, TypeVar

from frozendict import frozendict

from core.checks import check_choice, check_count, check_number
from data import InputError

Label = date | int  # a row of the data: its date, or its number if there are no dates
Table = Mapping[str, float]  # a number for each name
EMPTY: Table = frozendict()
Owner = TypeVar("Owner", bound="Part")


def within(low: float, high: float, default: Any = EMPTY) -> Any:
    """A field whose number, or every number of whose table, has limits. Whole limits ask for a whole number."""
    return field(default=default, metadata={"limits": (low, high)})


def one_of(choices: Any, default: Any) -> Any:
    """A field whose text, or every text of whose tuple, is one of `choices`."""
    return field(default=default, metadata={"choices": tuple(choices)})


def limits_of(part: Any, name: str) -> tuple[float, float]:
    """The limits that a control must keep to. `part` is a class or an instance."""
    limits: tuple[float, float] = part.__dataclass_fields__[name].metadata["limits"]
    return limits


@contextmanager
def refused() -> Iterator[None]:
    """For checks of the user's own numbers, whose ValueErrors are theirs to read."""
    try:
        yield
    except InputError:
        raise
    except ValueError as error:
        raise InputError(str(error)) from error


@dataclass(frozen=True)
class Part:
    """Dicts and lists that it is given are copied and frozen, so that no caller can change it afterwards."""

    def __post_init__(self) -> None:
        for described in fields(self):
            value = getattr(self, described.name)
            if isinstance(value, Mapping | list):
                value = frozendict(value) if isinstance(value, Mapping) else tuple(value)
                object.__setattr__(self, described.name, value)
            with refused():
                _check(value, described.name, described.metadata)


@dataclass(frozen=True)
class Settings(Part):
    """A group of unrelated choices. A remembered result depends only on those that it read."""


def _check(value: Any, name: str, rules: Mapping[str, Any]) -> None:
    if value is None or not rules:
        return
    items = value.values() if isinstance(value, Mapping) else value if isinstance(value, tuple) else [value]
    for item in items:
        if "choices" in rules:
            check_choice(item, name, rules["choices"])
        else:
            check = check_count if isinstance(rules["limits"][0], int) else check_number
            check(item, name, *rules["limits"])


def value_at(owner: Any, path: str) -> Any:
    """A path is such as "fee" or "projection.years"; an empty one is `owner` itself."""
    return reduce(getattr, filter(None, path.split(".")), owner)


def changed(owner: Owner, path: str, value: Any) -> Owner:
    name, _, rest = path.partition(".")
    return replace(owner, **{name: changed(getattr(owner, name), rest, value) if rest else value})
