"""How much of the figures is estimated, from what, and how well?"""

from dataclasses import dataclass

import pandas as pd

from core.statistics import annual_sigma

from . import basis, outlook, record
from .basis import market, window
from .basis.model import Estimate
from .basis.views import whole_class
from .lab import Lab, remembered

_CASH_LIKE_SIGMA = 0.03  # a year; so calm a holding needs no market to explain it
_CASH_LIKE_EDGE = 0.02  # a year; a calm holding that earns more than this over cash runs a risk that it has not shown
_EXPLAINS_A_CALM_EDGE = 0.5  # R²; a weaker fit to such a holding is too often luck
_MUCH_ROUGHER = 1.5
_FEWEST_TO_COMPARE = 6


@dataclass(frozen=True)
class Younger:
    """A series held that is estimated somewhere in a mix's record or outlook."""

    name: str
    real: pd.Index  # its own dates, at the data's frequency
    estimate: Estimate
    shares_of_dates: tuple[float, float]  # that are estimated: of the record's, and of the outlook's
    is_settled: bool  # the user picked a stand-in, or accepted the estimate
    is_unlike: bool  # no better than chance
    is_cash_like: bool
    rougher: float | None  # its σ over its stand-in's, if that is far calmer

    @property
    def needs_an_answer(self) -> bool:
        return not self.is_settled and (self.is_unlike or self.estimate.is_guess or self.estimate.has_collapsed)


def holdings(lab: Lab) -> list[Younger]:
    """The largest first. Each is as the first mix to hold it has it, unless it is in doubt in another."""
    by_name: dict[str, Younger] = {}
    for one in (one for mix in record.own_mixes(lab) for one in _of_mix(lab, mix)):
        if one.name not in by_name or one.needs_an_answer:
            by_name[one.name] = one
    return [by_name[name] for name in record.held(lab) if name in by_name]


@remembered
def _of_mix(lab: Lab, mix: str) -> list[Younger]:
    recorded, ahead = record.of(lab, mix), basis.outlook(lab, mix)
    estimates = {**recorded.estimates, **ahead.estimates}
    shares = {name: (recorded.is_estimate[name].mean(), ahead.is_estimate[name].mean()) for name in estimates}
    loaded = [name for name in estimates if name in lab.study.assets and any(shares[name])]
    return [_described(lab, name, estimates[name], shares[name]) for name in loaded]


def _described(lab: Lab, name: str, estimate: Estimate, shares: tuple[float, float]) -> Younger:
    real, fit = window.history(lab).returns[name].dropna(), estimate.fit
    is_too_good = _is_too_good(lab, real)
    needed = _EXPLAINS_A_CALM_EDGE if is_too_good else 0.0
    is_unrelated = fit is not None and not (fit.related and fit.r_squared >= needed)
    is_cash_like = is_unrelated and _is_calm(lab, real) and not is_too_good
    is_settled = name in lab.study.assumptions.early_years
    rougher = _rougher(lab, name, estimate.stand_in) if estimate.stand_in and is_settled else None
    is_unlike = is_unrelated and not is_cash_like
    return Younger(name, real.index, estimate, shares, is_settled, is_unlike, is_cash_like, rougher)


def _is_calm(lab: Lab, real: pd.Series) -> bool:
    return bool(annual_sigma(real.std(), lab.study.history.periods_per_year) < _CASH_LIKE_SIGMA)


def _is_too_good(lab: Lab, real: pd.Series) -> bool:
    periods = lab.study.history.periods_per_year
    return _is_calm(lab, real) and (real - market.cash(lab, real.index, periods)).mean() * periods >= _CASH_LIKE_EDGE


@remembered
def behind_a_sure_gain(lab: Lab, mix: str) -> list[str]:
    """Where even the mix's bad year is a gain: its holdings that have been as calm as cash and earned far more."""
    if not market.has_calendar(lab) or not outlook.of_mixes(lab).at[mix, "bad_year"] > 0:
        return []
    own = window.having_role(lab, "own", record.shares(lab)[mix].index)
    return [name for name in own if _is_too_good(lab, window.history(lab).returns[name].dropna())]


def _rougher(lab: Lab, name: str, stand_in: str) -> float | None:
    history = window.history(lab)
    if stand_in in history.returns:
        both = history.returns[[name, stand_in]].dropna()
    else:
        months = window.as_months(lab, window.only(history, [name])).returns
        both = months.join(whole_class(market.of(lab), stand_in).returns).dropna()
    if len(both) < _FEWEST_TO_COMPARE:
        return None
    own_sigma, other_sigma = both.std()
    return own_sigma / other_sigma if own_sigma > _MUCH_ROUGHER * other_sigma > 0 else None


@remembered
def share_of_history(lab: Lab, mix: str) -> list[float]:
    """What is estimated of the mix's record and of its outlook, with each date counted by the money estimated on it."""
    sizes, bases = record.shares(lab)[mix].abs(), (record.of(lab, mix), basis.outlook(lab, mix))
    return [behind.is_estimate.to_numpy().mean(axis=0) @ behind.in_order(sizes) / sizes.sum() for behind in bases]


def untied(lab: Lab) -> list[str]:
    """The assets of the mixes that rest on their own history, which a stand-in would tie to the markets."""
    outlooks = [basis.outlook(lab, mix) for mix in record.own_mixes(lab)]
    names = {name for behind in outlooks if behind.grounds == "own history" for name in behind.returns}
    return [name for name in record.held(lab) if name in names and name in lab.study.assets]


def stand_in_choices(lab: Lab, name: str) -> list[str]:
    loaded = [other for other in lab.study.history.returns.columns if other != name]
    return [*market.class_names(lab), *loaded]
