"""A warning that carries its remedy, so that no caller has to search its English."""

from dataclasses import dataclass
from typing import Literal, Self


@dataclass(frozen=True)
class Remedy:
    """What would mend a warning. Saved studies store it, so its fields are plain text and numbers."""

    action: Literal["view weekly"]


class Notice(str):
    """A sentence, and so usable wherever text is."""

    remedy: Remedy | None

    def __new__(cls, sentence: str, remedy: Remedy | None = None) -> Self:
        notice = super().__new__(cls, sentence)
        notice.remedy = remedy
        return notice


def remedy_of(sentence: str) -> Remedy | None:
    return sentence.remedy if isinstance(sentence, Notice) else None
