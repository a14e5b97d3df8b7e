"""A warning that carries its remedy, so that no caller has to search its English."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, Self

Fault = Literal["split", "pence", "spike", "units", "capital gain", "dividend", "adjustment", "rate spike"]

_MEND_LABELS: dict[Fault | None, str] = {
    "split": "Adjust for the split",
    "pence": "Use one unit",
    "spike": "Remove the spike",
    "units": "Remove the jump",
    "capital gain": "Count it once",
    "dividend": "Leave out the dividend",
    "adjustment": "Count the dividend as listed",
    "rate spike": "Remove the spike",
}


@dataclass(frozen=True)
class Remedy:
    """What would mend a warning, or undo a mend. Saved studies store it, so its fields are plain text and numbers."""

    action: Literal["view weekly", "mend", "undo"]
    fault: Fault | None = None
    series: tuple[str, ...] = ()
    dates: tuple[str, ...] = ()  # of the faulty returns, as 2024-01-31; where there are no dates, their counts
    moves: tuple[float, ...] = ()  # the return on each date, unmended
    factors: tuple[float, ...] = ()  # mending multiplies 1 + each return by its factor, and undoing divides
    chosen: bool = False  # the user, not the evidence, left it as it now stands

    @property
    def label(self) -> str:
        """For its button."""
        if self.action == "mend":
            return _MEND_LABELS.get(self.fault, "Mend")
        return "Undo" if self.action == "undo" else "View weekly"


class Notice(str):
    """A sentence, and so usable wherever text is."""

    remedy: Remedy | None

    def __new__(cls, sentence: str, remedy: Remedy | None = None) -> Self:
        notice = super().__new__(cls, sentence)
        notice.remedy = remedy
        return notice


def remedy_of(sentence: str) -> Remedy | None:
    return sentence.remedy if isinstance(sentence, Notice) else None


def with_series_renamed(sentences: Iterable[str], names: Mapping[str, str]) -> tuple[str, ...]:
    """The same sentences, with remedies that follow their series to its new name."""

    def follow(sentence: str) -> str:
        if (remedy := remedy_of(sentence)) is None:
            return sentence
        return Notice(sentence, replace(remedy, series=tuple(names.get(name, name) for name in remedy.series)))

    return tuple(map(follow, sentences))
