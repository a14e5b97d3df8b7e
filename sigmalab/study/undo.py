"""The way back from each change to one study, and forth again."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

from data import InputError

from .desk import Desk
from .model import Study
from .parts import Settings

MOST_STEPS, MOST_BYTES = 50, 10_000_000


@dataclass(frozen=True)
class Step:
    before: Desk
    after: Study
    followers: tuple[str, ...] = ()  # the other clients, by key, whom its change to the firm reached


def with_step(steps: tuple[Step, ...], before: Desk, after: Study) -> tuple[Step, ...]:
    """The latest step is always kept. Older ones go when there are too many, or their data is too large."""
    kept = (*steps, Step(before, after))[-MOST_STEPS:]
    while len(kept) > 1 and sum({one.before.study.history: one.before.size() for one in kept}.values()) > MOST_BYTES:
        kept = kept[1:]
    return kept


def differences(one: Any, other: Any, path: str = "") -> Iterator[str]:
    """The paths of the fields in which two studies differ."""
    for name in (field.name for field in fields(one)):
        own, others = getattr(one, name), getattr(other, name)
        if isinstance(own, Settings):
            yield from differences(own, others, f"{path}{name}.")
        elif own != others:
            yield path + name


def undone(step: Step, now: Study) -> Desk:
    """Only what the step changed goes back. What came by itself since, such as the record of a report, stays."""
    before = step.before.study
    try:
        study = _reverted(before, step.after, now)
    except InputError:
        study = before
    since = [one for one in now.issued if one not in (*step.after.issued, *before.issued)]
    if step.after.statement and _number(before) != step.after.statement.number:  # they were of the undone holdings
        since = [one for one in since if one.statement != step.after.statement.number]
    kept = [one for one in before.issued if one in now.issued or one not in step.after.issued]
    return replace(step.before, study=replace(study, issued=(*kept, *since)))


def _number(study: Study) -> int:
    return study.statement.number if study.statement else 0


def _reverted(before: Any, after: Any, now: Any) -> Any:
    changes = {}
    for name in (one.name for one in fields(now)):
        old, new = getattr(before, name), getattr(after, name)
        if isinstance(old, Settings):
            changes[name] = _reverted(old, new, getattr(now, name))
        elif old != new:
            changes[name] = old
    return replace(now, **changes)
