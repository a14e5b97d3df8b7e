"""The assumptions that every page shows."""

from ...analysis import Lab
from ...study.model import Study
from .. import controls


def sidebar(lab: Lab) -> None:
    help_text = "What CASH earns, and what Sharpe is measured against."
    controls.rate("Risk-free rate, % a year", "assumptions.risk_free", help=help_text)


def in_sidebar(study: Study) -> object:
    """All that `sidebar` shows, so that it is redrawn when one of these changes."""
    return study.assumptions.risk_free


def caveats(lab: Lab) -> None:
    """Drawn under each page's answer, when the mixes have figures."""
