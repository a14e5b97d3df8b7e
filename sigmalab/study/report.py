"""What goes on the client report besides the figures."""

from dataclasses import dataclass, replace

from .logo import logo_image
from .parts import Settings, one_of

PAPERS = ("A4", "Letter")
LETTER_CURRENCIES = ("USD", "CAD")
SECTIONS = ("holdings", "sources", "scenarios", "projection", "trades", "comparison", "rolling", "appendix")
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


def for_a_new_client(report: Report) -> Report:
    """Only what belongs to the firm."""
    return replace(report, client="", note="")
