"""A warning about a study, with the way to mend it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from ..study.model import Study

Subject = Literal["past", "ahead", "trades"]


@dataclass(frozen=True)
class Fix:
    """A button. Streamlit keeps its callback for good, so `change` must not hold on to a study."""

    label: str
    change: Callable[[Study], Study]


@dataclass(frozen=True)
class UpdatePrices:
    """A remedy that needs the network."""

    label: str = "Update prices"


@dataclass(frozen=True)
class FetchMarket:
    label: str = "Fetch the market"


@dataclass(frozen=True)
class Place:
    """A link within the app, by the words of an address. `part` is a fold to open, and `show` an asset to pick."""

    label: str
    page: str
    tab: str = ""
    part: str = ""
    show: str = ""


HOLDINGS = Place("See the holdings", "start", part="holdings")
STAND_INS = Place("Pick a stand-in", "start", part="assumptions")
WEIGHTS = Place("Change the weights", "mix", "weights")


@dataclass(frozen=True)
class Caution:
    text: str
    fix: Fix | UpdatePrices | FetchMarket | None = None
    place: Place | None = None  # where it is mended, if no button can
    bears_on: Subject | None = None  # None is every figure
    other_fix: Fix | None = None
