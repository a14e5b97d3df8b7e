"""What in the history makes the figures less sure than they look."""

from ..analysis import Lab, doubts, figures, record
from . import formats
from .caution import Caution
from .figures import few_shared_dates
from .formats import percent
from .phrases import period, periods, subject


def smoothing(lab: Lab, name: str) -> str:
    found = doubts.smoothing(lab, name)
    if not found.understated:
        return ""
    plain = figures.of_all(lab).at[name, "sigma_annual"]
    return (
        f"The returns of {subject(lab, name)} tend to carry on from one {period(lab)} to the next "
        f"(autocorrelation {formats.number(found.lag_one)}), so the √time rule understates its σ a year. "
        f"Allowing for that gives {percent(found.sigma_annual)}, not {percent(plain)}."
    )


def thin_history(lab: Lab) -> str:
    if not doubts.is_thin(lab):
        return ""
    return (
        f"These figures rest on only {periods(lab, len(record.shared(lab)))}. An average from under two years is "
        "mostly luck, so do not rely on the growth rate or on the range for a year."
    )


def on_every_page(lab: Lab) -> list[Caution]:
    """Only asked for when the mixes have figures."""
    return [Caution(text) for text in [thin_history(lab)] if text]


def in_documents(lab: Lab) -> list[Caution]:
    """Those, and what the pages say in small print beside the figure concerned."""
    small_print = [few_shared_dates(lab), *(smoothing(lab, mix) for mix in record.mixes(lab))]
    return [*on_every_page(lab), *map(Caution, filter(None, small_print))]
