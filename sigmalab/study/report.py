"""What goes on the client report besides the figures."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

from frozendict import frozendict

from .logo import logo_image
from .parts import Part, Settings, Table, one_of, within

PAPERS = ("A4", "Letter")
LETTER_CURRENCIES = ("USD", "CAD")
SECTIONS = ("holdings", "sources", "scenarios", "projection", "trades", "comparison", "rolling", "appendix")
EMPTY_NAMES: Mapping[str, str] = frozendict()
_ON_REQUEST = ("comparison", "rolling", "appendix")


@dataclass(frozen=True)
class Report(Settings):
    firm: str = ""
    client: str = ""
    note: str = ""
    paper: str | None = one_of(PAPERS, None)  # None follows the currency
    sections: tuple[str, ...] = one_of(SECTIONS, tuple(key for key in SECTIONS if key not in _ON_REQUEST))
    logo: str = ""  # as `read_logo` gives it
    disclosure: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.logo:
            logo_image(self.logo)

    def paper_for(self, currency: str) -> str:
        return self.paper or ("Letter" if currency in LETTER_CURRENCIES else "A4")


@dataclass(frozen=True)
class Issued(Part):
    """What was held and what was said when a report was made, for a later review."""

    day: date | None  # None if there was no report, and old values were kept before newer ones took their place
    valued: date  # the day of its prices
    currency: str
    amounts: Table = within(-1e14, 1e14)  # by holding
    series: Mapping[str, str] = EMPTY_NAMES  # by holding
    stand_ins: tuple[str, ...] = ()  # the holdings whose series is not their own
    statement: int = 0  # its number, or 0 if none gave the value
    repriced: float = 0.0  # as in the statement
    year_low: float | None = within(-1.0, 1e300, None)
    year_high: float | None = within(-1.0, 1e300, None)
    uncounted: float = 0.0  # income that was earned, but was not yet in the value

    @property
    def value(self) -> float:
        return sum(self.amounts.values())


def for_a_new_client(report: Report) -> Report:
    """Only what belongs to the firm."""
    return replace(report, client="", note="")
