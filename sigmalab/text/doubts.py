"""What in the history makes the figures less sure than they look."""

from data.wording import listed

from ..analysis import Lab, doubts, figures, markets, outlook, record
from ..analysis.lab import remembered
from ..study.model import Study, with_assumptions
from . import formats, younger
from . import outlook as say_outlook
from .caution import Caution, Fix, UpdatePrices
from .figures import few_shared_dates
from .formats import percent
from .phrases import estimated_amount, gain_or_loss, period, periods, span, subject

_FEWEST_YEARS_FOR_A_MEAN = 15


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
    shaky = "the growth rate" if outlook.grounds(lab) == "markets" else "the growth rate or on the range for a year"
    return (
        f"These figures rest on only {periods(lab, len(record.dates(lab)))}. An average from under two years is "
        f"mostly luck, so do not rely on {shaky}."
    )


def actual_dates(lab: Lab) -> list[Caution]:
    """A shortened history, beside the figure that the longer one gives."""
    if not (longer := outlook.longer_bad_year(lab)):
        return []
    first, (bad_year, since) = lab.study.first, longer
    short, long = (
        gain_or_loss(lab, estimated_amount(lab, one)) for one in (outlook.of_mixes(lab).at[first, "bad_year"], bad_year)
    )
    text = (
        f"Only actual dates are in use, {say_outlook.dates(lab)}, and a short history can make a mix look safe. "
        f"They give the {first} mix a {short} in a bad year. Going back to {since.year}, it is a {long}."
    )
    return [Caution(text, younger.USE_ESTIMATES)]


def _with_long_run(study: Study) -> Study:
    return with_assumptions(study, means="long run")


def short_average(lab: Lab) -> list[Caution]:
    years = outlook.years_behind_means(lab)
    if years is None or years >= _FEWEST_YEARS_FOR_A_MEAN:
        return []
    first = lab.study.first
    text = (
        f"The outlook assumes that {first} earns {percent(outlook.expected_return(lab, first), 1)} a year, as it did "
        f"over only {formats.number(years, 1)} years. So short an average is mostly luck, and a lucky one hides risk."
    )
    return [Caution(text, Fix("Use the long run", _with_long_run))]


def left_behind(lab: Lab) -> list[Caution]:
    if not (ends := doubts.left_behind(lab)):
        return []
    names = listed((f"{name} ({formats.when(end, 365)})" for name, end in ends.items()), 4)
    return [Caution(f"Prices end early for {names}, so the weights and the value may be out of date.", UpdatePrices())]


def own_history(lab: Lab) -> str:
    if outlook.grounds(lab) != "own history" or not markets.has_calendar(lab):
        return ""
    return (
        "These holdings could not be tied to the markets: their history is too short, or too unlike any. So the "
        f"outlook rests on {say_outlook.dates(lab)} alone, and knows of no crisis outside those dates. "
        "You can pick stand-ins for their early years under Assumptions."
    )


def shortened(lab: Lab) -> str:
    """Where a holding could not be estimated."""
    if not (markets.has_calendar(lab) and lab.study.assumptions.estimate) or doubts.years_lost(lab) < 1:
        return ""
    return (
        f"{listed(doubts.shortening_assets(lab)) or 'A holding'} could not be estimated on other dates, so "
        f"every mix is measured on {span(lab, record.dates(lab))} only. "
        "A short history can make a mix look safe."
    )


def ruin(lab: Lab) -> str:
    periods_per_year = min(lab.study.frequency, 12) if markets.has_calendar(lab) else lab.study.frequency
    ends = {mix: outlook.ruin(lab, mix) for mix in record.mixes(lab) if mix in lab.study.own_names}
    return " ".join(
        f"The {mix} mix would have lost everything in {formats.when(end, periods_per_year)}, and can do so again."
        for mix, end in ends.items()
        if end is not None
    )


@remembered
def on_every_page(lab: Lab) -> list[Caution]:
    """Only asked for when the mixes have figures."""
    plain = [ruin(lab), shortened(lab), own_history(lab), thin_history(lab)]
    with_fixes = [*actual_dates(lab), *short_average(lab), *younger.cautions(lab)]
    return [*left_behind(lab), *map(Caution, filter(None, plain)), *with_fixes]


def in_documents(lab: Lab) -> list[Caution]:
    """Those, and what the pages say in small print beside the figure concerned."""
    own = [mix for mix in record.mixes(lab) if mix in lab.study.own_names]
    small_print = [younger.summary(lab), few_shared_dates(lab), *(smoothing(lab, mix) for mix in own)]
    return [*on_every_page(lab), *map(Caution, filter(None, small_print))]
