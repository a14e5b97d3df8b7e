"""What was estimated, from what and how well, and the warnings when that is not good enough."""

from functools import partial

import pandas as pd

from core.estimation.younger import FitSummary
from data.wording import listed

from ..analysis import Lab, basis, record, younger
from ..analysis.lab import remembered
from ..analysis.younger import Younger
from ..study.holdings import written_off
from ..study.model import Study, with_assumptions
from . import formats
from .caution import STAND_INS, Caution, Fix
from .formats import percent

BEST_FIT = "The best fit"
TABLE_KEY = (
    "Record and Outlook are the shares of those dates that are estimated. Explains is the share of a holding's real "
    "swings that the fit accounts for; the rest is put back as noise."
)
_FITS = {"close": 0.8, "fair": 0.5, "loose": 0.25, "poor": 0.0}  # the least R² of each
_LEAST_SLOPE = 0.05
_MOST_NAMED = 3


def with_stand_in(study: Study, name: str, stand_in: str | None) -> Study:
    """None goes back to the estimate."""
    picked = {**study.assumptions.early_years, name: stand_in}
    kept = {asset: other for asset, other in picked.items() if other}
    return with_assumptions(study, early_years=kept)


def no_prices(ticker: str) -> str:
    return f"No prices could be had for {ticker[:30]}, so nothing was changed. Check the ticker, or pick from the list."


USE_ESTIMATES = Fix("Use the longer history", partial(with_assumptions, estimate=True))


def _share(value: float) -> str:
    return "under 1%" if 0 < value < 0.005 else percent(value, 0)


@remembered
def summary(lab: Lab) -> str:
    """About the first mix that has estimates, in its past figures or its outlook."""
    for mix in record.own_mixes(lab):
        recorded, longer = younger.share_of_history(lab, mix)
        behind, parts = record.of(lab, mix), [f"{_share(recorded)} of its past figures"] if recorded else []
        if longer:
            behind = basis.outlook(lab, mix)
            parts.append(f"{_share(longer)} of its outlook, which goes back to {behind.span.first.year}")
        if parts:
            names = filter(behind.is_estimate.any().get, record.held(lab))
            return f"In {mix}, missing years of {listed(names, _MOST_NAMED)} are estimated: {listed(parts)}."
    return ""


def _sources(fit: FitSummary) -> str:
    largest = [name for name, slope in fit.slopes.items() if abs(slope) >= _LEAST_SLOPE] or list(fit.slopes)
    return listed(largest[:_MOST_NAMED]) or "its own swings"


def _grade(fit: FitSummary) -> str:
    """A fit that has met no crash is never called close."""
    word = next(word for word, least in _FITS.items() if fit.r_squared >= least) if fit.related else "poor"
    if fit.tested or word == "poor":
        return word
    return f"{'fair' if word == 'close' else word}, untested in a crash"


def _how(one: Younger) -> tuple[str, str]:
    """The source and the fit."""
    estimate = one.estimate
    if estimate.stand_in:
        return estimate.stand_in, "a guess" if estimate.is_guess and not one.is_settled else "your stand-in"
    if estimate.has_collapsed:
        return "its last price, which stands", formats.DASH
    if one.is_cash_like:
        return "the rate on cash", formats.DASH
    return (_sources(estimate.fit), _grade(estimate.fit)) if estimate.fit else (formats.DASH, formats.DASH)


def _explained(one: Younger) -> str:
    fit = one.estimate.fit
    return percent(fit.r_squared, 0) if fit and not (one.estimate.has_collapsed or one.is_cash_like) else ""


def described(lab: Lab, names: list[str]) -> list[str]:
    """A sentence each for the first few of these, and one for the rest."""
    known = {one.name: one for one in younger.holdings(lab)}
    spelled = [known[name] for name in names if name in known][:_MOST_NAMED]
    found = []
    for one in spelled:
        source, fit = _how(one)
        if one.estimate.stand_in:
            found.append(f"{source} stands in for {one.name}.")
        else:
            detail = f" The fit is {fit}: it explains {_explained(one)} of the swings." if _explained(one) else ""
            found.append(f"{one.name} is estimated from {source}.{detail}")
    if rest := [name for name in names if name not in {one.name for one in spelled}]:
        found.append(f"{'Also estimated' if spelled else 'Estimated'}: {listed(rest, 8)}.")
    return found


def table(lab: Lab) -> pd.DataFrame:
    """As printed: a row per holding that is estimated."""
    rows, periods = {}, lab.study.history.periods_per_year
    for one in younger.holdings(lab):
        source, fit = _how(one)
        recorded, longer = one.shares_of_dates
        rows[one.name] = {
            "Real returns": formats.span(one.real[0], one.real[-1], min(periods, 12)),
            "Record": _share(recorded),
            "Outlook": _share(longer),
            "From": source,
            "Fit": fit[0].upper() + fit[1:],
            "Explains": _explained(one) or formats.DASH,
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def cautions(lab: Lab) -> list[Caution]:
    """One of each kind, so that warnings do not bury the page."""
    found, holdings = [], younger.holdings(lab)
    unsettled = [one for one in holdings if one.needs_an_answer]
    for one in [one for one in unsettled if one.estimate.has_collapsed][:1]:
        text = (
            f"{one.name} lost nearly everything, and its prices end in {formats.when(one.real[-1], 12)}. Is it "
            "worthless? Until you say so, the loss stands and what is left of it earns nothing."
        )
        found.append(Caution(text, Fix("Write it off", partial(written_off, series=one.name))))
    guessed = {one.name: str(one.estimate.stand_in) for one in unsettled if one.estimate.is_guess}
    if guessed:
        standing = listed(dict.fromkeys(guessed.values()))
        text = f"{listed(guessed, 4)}: too young to estimate. {standing} stand in for now, and may be far off."
        found.append(Caution(text, Fix(f"Keep {standing}", partial(_with_each, guessed)), STAND_INS))
    unlike = {one.name: one.name for one in unsettled if one.is_unlike and not one.estimate.has_collapsed}
    if unlike:
        text = f"{listed(unlike, 4)}: too unlike any market to estimate, so without a stand-in a crisis may look mild."
        found.append(Caution(text, Fix("Keep the estimate", partial(_with_each, unlike)), STAND_INS))
    for one in [one for one in holdings if one.rougher][:1]:
        text = (
            f"{one.name} swings {formats.number(one.rougher or 0, 1)} times as much as {one.estimate.stand_in}, which "
            "stands in for its early years. That makes it look safer than it is."
        )
        found.append(Caution(text, Fix("Estimate them instead", partial(with_stand_in, name=one.name, stand_in=None))))
    return found


def _with_each(stand_ins: dict[str, str], study: Study) -> Study:
    return with_assumptions(study, early_years={**study.assumptions.early_years, **stand_ins})
