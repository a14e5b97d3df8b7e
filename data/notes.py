"""The account of a reading: what was done, what deserves attention and what was guessed."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from .history import History
from .notices import Notice, Remedy, remedy_of
from .wording import listed

_SHOWN = 5


class Notes:
    def __init__(self) -> None:
        self._sentences: dict[str, bool] = {}
        self._topics: Counter[str] = Counter()
        self.guesses: list[str] = []

    def say(self, sentence: str) -> None:
        self._sentences.setdefault(sentence, False)

    def warn(self, sentence: str, topic: str | None = None, remedy: Remedy | None = None) -> None:
        """Only the first few warnings on one topic (a plural, such as "long gaps") are spelled out."""
        if topic:
            self._topics[topic] += 1
        if not topic or self._topics[topic] <= _SHOWN:
            self._sentences[Notice(sentence, remedy or remedy_of(sentence))] = True

    def guess(self, setting: str, sentence: str) -> None:
        self.guesses.append(setting)
        self.say(sentence)

    def added_to(self, history: History) -> History:
        sentences = {note: note in history.warnings for note in history.notes} | self._sentences
        sentences |= dict.fromkeys(self._not_listed(), True)
        return replace(
            history,
            notes=tuple(sentences),
            warnings=tuple(sentence for sentence, is_warning in sentences.items() if is_warning),
            guesses=tuple(dict.fromkeys([*history.guesses, *self.guesses])),
        )

    def sentences(self) -> tuple[str, ...]:
        return (*self._sentences, *self._not_listed())

    def _not_listed(self) -> list[str]:
        surplus = {topic: count - _SHOWN for topic, count in self._topics.items() if count > _SHOWN}
        return [Notice(f"Not listed: {count:,} more {topic}.") for topic, count in surplus.items()]


def quoted(cell: str) -> str:
    return f'"{cell}"' if len(cell) <= 40 else f'"{cell[:40]}…"'


def when(label: Any) -> str:
    """A date, or the count that stands in for one."""
    return f"period {label}" if str(label).isdigit() else pd.Timestamp(label).date().isoformat()


def distinct(names: Iterable[str], notes: Notes) -> list[str]:
    """The same names, with (2), (3) and so on after any that repeat."""
    wanted = list(names)
    taken, counts, result = set(wanted), Counter[str](), []
    for name in wanted:
        counts[name] += 1
        if counts[name] == 1:
            result.append(name)
            continue
        while (numbered := f"{name} ({counts[name]})") in taken:
            counts[name] += 1
        taken.add(numbered)
        result.append(numbered)
    if renamed := [new for new, old in zip(result, wanted, strict=True) if new != old]:
        notes.say(f"Series that shared a name were numbered: {listed(renamed)}.")
    return result
