"""What goes on the client report besides the figures."""

from dataclasses import dataclass

from .parts import Settings, one_of

PAPERS = ("A4", "Letter")
SECTIONS = ("comparison", "sources", "trades", "scenarios", "projection", "rolling")


@dataclass(frozen=True)
class Report(Settings):
    firm: str = ""
    client: str = ""
    note: str = ""
    paper: str = one_of(PAPERS, "A4")
    sections: tuple[str, ...] = one_of(SECTIONS, SECTIONS)


def for_a_new_client(report: Report) -> Report:
    """Only what belongs to the firm."""
    return Report(firm=report.firm, paper=report.paper, sections=report.sections)
