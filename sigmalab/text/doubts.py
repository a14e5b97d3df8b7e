"""What in the history makes the figures less sure than they look."""

import math
from dataclasses import replace
from functools import partial

from data.wording import listed

from ..analysis import Lab, basis, doubts, figures, outlook, record
from ..analysis.basis import market, window
from ..analysis.lab import remembered
from ..analysis.younger import holdings
from ..study.model import with_assumptions
from . import basis as say_basis
from . import formats, younger
from . import market as say_market
from . import outlook as say_outlook
from .caution import STAND_INS, WEIGHTS, Caution, Fix, UpdatePrices
from .formats import percent
from .phrases import estimated_amount, gain_or_loss, period, periods, subject

_FEWEST_YEARS_FOR_A_MEAN = 15


def smoothing(lab: Lab, name: str) -> str:
    found = doubts.smoothing(lab, name)
    is_cash = window.is_all_cash(lab, record.of(lab, name).returns.columns)
    if is_cash or not found.understated:
        return ""
    plain = figures.of_all(lab).at[name, "sigma_annual"]
    return (
        f"The returns of {subject(lab, name)} tend to carry on from one {period(lab, name)} to the next "
        f"(autocorrelation {formats.number(found.lag_one)}), so the √time rule understates its σ a year. "
        f"Allowing for that gives {percent(found.sigma_annual)}, not {percent(plain)}."
    )


def thin_history(lab: Lab) -> str:
    if not doubts.is_thin(lab):
        return ""
    first = lab.study.first
    is_long = basis.outlook(lab, first).grounds == "markets"
    shaky = "the growth rate" if is_long else "the growth rate or on the range for a year"
    return (
        f"These figures rest on only {periods(lab, len(record.of(lab, first).dates), first)}. An average from under "
        f"two years is mostly luck, so do not rely on {shaky}."
    )


def actual_dates(lab: Lab) -> list[Caution]:
    """A shortened history, beside the figure that the longer one gives."""
    for mix in record.own_mixes(lab):
        longer = outlook.longer_bad_year(lab, mix)
        if longer:
            changes, since = (outlook.of_mixes(lab).at[mix, "bad_year"], longer[0]), longer[1].year
            short, long = (gain_or_loss(lab, estimated_amount(lab, change)) for change in changes)
            text = (
                f"Only actual dates are in use, {say_outlook.dates(lab, mix)}, and a short history can make a mix look "
                f"safe. They give the {mix} mix a {short} in a bad year. Going back to {since}, it is a {long}."
            )
            return [Caution(text, younger.USE_ESTIMATES)]
    return []


def short_average(lab: Lab) -> list[Caution]:
    years, mix = min((outlook.years_behind_means(lab, mix) or math.inf, mix) for mix in record.own_mixes(lab))
    if years >= _FEWEST_YEARS_FOR_A_MEAN:
        return []
    text = (
        f"The outlook assumes that {mix} earns {percent(outlook.expected_return(lab, mix), 1)} a year, as it did "
        f"over only {formats.number(years, 1)} years. So short an average is mostly luck, and a lucky one hides risk."
    )
    return [Caution(text, Fix("Use the long run", partial(with_assumptions, means="long run")), bears_on="ahead")]


def ended(lab: Lab) -> list[Caution]:
    """A sample says by itself that it is old, and a collapse has a warning of its own."""
    study, behind = lab.study, basis.outlook(lab, lab.study.first)
    collapsed = [one.name for one in holdings(lab) if one.estimate.has_collapsed]
    ends = {name: end for name, end in doubts.ended(lab).items() if name not in collapsed}
    if not (ends and behind.is_tied) or (study.source.sample and not study.source.tickers):
        return []
    names = listed((f"{name} ({formats.when(end, study.history.periods_per_year)})" for name, end in ends.items()), 4)
    years = (market.of(lab).span.last - min(ends.values())).days // 365
    age = f", at least {formats.count(years, 'year')} ago" if years > 0 else ""
    later = " What came later is estimated." if behind.grounds == "markets" else ""
    text = f"Prices end early for {names}{age}, so the weights and the value may be out of date.{later}"
    return [Caution(text, UpdatePrices() if ends.keys() & study.history.details.keys() else None)]


def out_of_step(lab: Lab) -> str:
    names = doubts.out_of_step(lab)
    return bool(names) * (
        f"The returns of {listed(names, 4)} do not line up with the market's, as happens with mid-month prices and "
        "monthly averages. Crises, shocks and a bad year may look too mild. Month-end or daily prices avoid that."
    )


def own_history(lab: Lab) -> str:
    mixes = [mix for mix in record.own_mixes(lab) if basis.outlook(lab, mix).grounds == "own history"]
    if not (mixes and market.has_calendar(lab)):
        return ""
    return (
        f"The holdings of {listed(mixes)} could not be tied to the markets: their history is too short, or too unlike "
        f"any. So the outlook rests on {say_outlook.dates(lab, mixes[0])} alone, and knows of no crisis outside those "
        "dates."
    )


def ruin(lab: Lab) -> str:
    periods_per_year = min(lab.study.frequency, 12) if market.has_calendar(lab) else lab.study.frequency
    ends = {mix: outlook.ruin(lab, mix) for mix in record.own_mixes(lab)}
    return " ".join(
        f"The {mix} mix would have lost everything in {formats.when(end, periods_per_year)}, and can do so again."
        for mix, end in ends.items()
        if end is not None
    )


def margin_calls(lab: Lab) -> str:
    calls = {mix: doubts.margin_calls(lab, mix) for mix in record.own_mixes(lab)}
    said = [
        f"{mix} would have had a margin call in {listed(map(str, years), 6)}" for mix, years in calls.items() if years
    ]
    return bool(said) * (
        f"{listed(said)}: its owner's share fell below {formats.share(doubts.MAINTENANCE)} of what it held. A broker "
        "then sells near the bottom, and the figures leave that out."
    )


def smoothed_prices(lab: Lab) -> str:
    names = window.smoothed(lab, record.held(lab))
    return bool(names) * (
        f"The prices of {listed(names, 4)} lag behind their worth, as appraised prices do, so the past σ looks too "
        "calm. Suggestions, the outlook and crises use the returns with that smoothing taken out."
    )


@remembered
def gravest(lab: Lab) -> list[Caution]:
    """Only asked for when the mixes have figures."""
    all_dates = Fix("Use all dates", partial(replace, start=None, end=None))
    found = [
        *ended(lab),
        Caution(ruin(lab), place=WEIGHTS),
        Caution(margin_calls(lab), place=WEIGHTS),
        Caution(own_history(lab), place=STAND_INS, bears_on="ahead"),
        Caution(out_of_step(lab), bears_on="ahead"),
        Caution(smoothed_prices(lab), bears_on="past"),
        *say_market.cautions(lab),
        Caution(thin_history(lab), all_dates if lab.study.start or lab.study.end else None),
        *actual_dates(lab),
        *short_average(lab),
        *younger.cautions(lab),
    ]
    return [one for one in found if one.text]


def in_documents(lab: Lab) -> list[Caution]:
    """Those, and what the pages say in small print beside the figure concerned."""
    small_print = [younger.summary(lab), *say_basis.of_own_mixes(lab), say_basis.few_shared_dates(lab)]
    small_print += [say_outlook.spread(lab), *(smoothing(lab, mix) for mix in record.own_mixes(lab))]
    return [*gravest(lab), *map(Caution, filter(None, small_print))]
