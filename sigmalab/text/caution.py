"""A warning about a study, with the change that would mend it."""

from collections.abc import Callable
from dataclasses import dataclass

from ..study.model import Study


@dataclass(frozen=True)
class Fix:
    """A button. Streamlit keeps its callback for good, so `change` must not hold on to a study."""

    label: str
    change: Callable[[Study], Study]


@dataclass(frozen=True)
class UpdatePrices:
    """The one remedy that needs the network."""

    label: str = "Update prices"


@dataclass(frozen=True)
class Caution:
    text: str
    fix: Fix | UpdatePrices | None = None
