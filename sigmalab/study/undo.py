"""The way back from changes to the data and the mixes."""

from dataclasses import dataclass, fields, replace
from typing import Any

from data import InputError

from .desk import Desk
from .model import Study
from .parts import Settings

MOST_STEPS, MOST_BYTES = 20, 20_000_000
_COVERED = ("history", "mixes", "holdings", "statement", "advised", "marked", "yardstick", "models", "market")


@dataclass(frozen=True)
class Step:
    before: Desk
    after: Study
    is_swap: bool = False  # another client's study took the place of this one


def with_step(steps: tuple[Step, ...], before: Desk, after: Study, *, is_swap: bool = False) -> tuple[Step, ...]:
    """The latest step is always kept. Older ones go when there are too many, or their data is too large."""
    if not is_swap and all(getattr(before.study, name) == getattr(after, name) for name in _COVERED):
        return steps
    kept = (*steps, Step(before, after, is_swap))[-MOST_STEPS:]
    while len(kept) > 1 and sum({one.before.study.history: one.before.size() for one in kept}.values()) > MOST_BYTES:
        kept = kept[1:]
    return kept


def undone(step: Step, now: Study) -> Desk:
    """Only what the step changed goes back. What was typed since stays, unless it was for another client."""
    if step.is_swap:
        return step.before
    try:
        return replace(step.before, study=_reverted(step.before.study, step.after, now))
    except InputError:  # such as dates chosen since, which the earlier data lacks
        return step.before


def _reverted(before: Any, after: Any, now: Any) -> Any:
    changes = {}
    for name in (one.name for one in fields(now)):
        old, new = getattr(before, name), getattr(after, name)
        if isinstance(old, Settings):
            changes[name] = _reverted(old, new, getattr(now, name))
        elif old != new:
            changes[name] = old
    return replace(now, **changes)
