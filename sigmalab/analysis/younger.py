"""How much of the figures is estimated, from what, and how well?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.estimation.younger import STOCKS, Basis
from core.statistics import annual_sigma

from . import estimates, markets, outlook, record
from .lab import Lab, remembered

_CASH_LIKE_SIGMA = 0.03  # a year; so calm a holding needs no market to explain it
_CASH_LIKE_EDGE = 0.02  # a year; a calm holding that earns more than this over cash runs a risk that it has not shown
_EXPLAINS_A_CALM_EDGE = 0.5  # R²; a weaker fit to such a holding is too often luck
_MUCH_ROUGHER = 1.5
_FEWEST_TO_COMPARE = 6


@dataclass(frozen=True)
class Younger:
    """A series held that is estimated somewhere in the record or the outlook."""

    name: str
    real: pd.Index  # its own dates, at the data's frequency
    basis: Basis | None
    stand_in: str | None
    is_guess: bool  # too young to estimate, and no stand-in is picked
    is_unlike: bool  # no better than chance, and not accepted
    is_cash_like: bool
    rougher: float | None  # its σ over its stand-in's, if that is far calmer


@remembered
def _outlook_marks(lab: Lab) -> pd.DataFrame:
    if outlook.grounds(lab) != "markets":
        return record.estimated_cells(lab)
    return estimates.marks(lab, outlook.past_held(lab, record.held_names(lab)).returns, estimates.real_months(lab))


def holdings(lab: Lab) -> list[Younger]:
    """The largest first."""
    found = _by_name(lab)
    return [found[name] for name in record.own_held(lab) if name in found] if found else []


@remembered
def _by_name(lab: Lab) -> dict[str, Younger]:
    marked = (name for name, shares in _shares(lab).items() if any(shares))
    return {name: _described(lab, name) for name in marked if name in lab.study.assets}


@remembered
def _described(lab: Lab, name: str) -> Younger:
    filled = estimates.filled_months(lab) if outlook.grounds(lab) == "markets" else estimates.filled_rows(lab)
    history, picked = lab.study.history, estimates.stand_ins(lab)
    real, basis = history.returns[name].dropna(), filled.bases.get(name)
    is_open = name not in lab.study.assumptions.early_years
    is_guess = name in filled.guessed
    is_calm, is_too_good = _is_calm(lab, real), _is_too_good(lab, real)
    needed = _EXPLAINS_A_CALM_EDGE if is_too_good else 0.0
    is_unrelated = not is_guess and basis is not None and not (basis.related and basis.r_squared >= needed)
    is_cash_like = bool(is_unrelated and is_calm and not is_too_good)
    is_unlike = is_open and is_unrelated and not is_cash_like
    stand_in = picked.get(name, STOCKS if is_guess else None)
    rougher = _rougher(lab, name, picked[name]) if name in picked else None
    is_guess = is_guess and is_open
    return Younger(name, real.index, basis, stand_in, is_guess, is_unlike, is_cash_like, rougher)


def _is_calm(lab: Lab, real: pd.Series) -> bool:
    return bool(annual_sigma(real.std(), lab.study.history.periods_per_year) < _CASH_LIKE_SIGMA)


def _is_too_good(lab: Lab, real: pd.Series) -> bool:
    periods = lab.study.history.periods_per_year
    return _is_calm(lab, real) and (real - markets.cash(lab, real.index, periods)).mean() * periods >= _CASH_LIKE_EDGE


@remembered
def behind_a_sure_gain(lab: Lab, mix: str) -> list[str]:
    """Where even the mix's bad year is a gain: its holdings that have been as calm as cash and earned far more."""
    if not markets.has_calendar(lab) or not outlook.of_mixes(lab).at[mix, "bad_year"] > 0:
        return []
    held = (name for name in record.shares_of(lab, mix).index if name in lab.study.assets)
    return [name for name in held if _is_too_good(lab, lab.study.history.returns[name].dropna())]


def _rougher(lab: Lab, name: str, stand_in: str) -> float | None:
    history = lab.study.history
    is_loaded = stand_in in history.returns
    own = history.returns[name] if is_loaded else estimates.real_months(lab)[name]
    other = history.returns[stand_in] if is_loaded else markets.classes(lab)[stand_in]
    both = pd.concat([own, other], axis=1, keys=["own", "other"], sort=True).dropna()
    if len(both) < _FEWEST_TO_COMPARE:
        return None
    own_sigma, other_sigma = both.std()
    return own_sigma / other_sigma if own_sigma > _MUCH_ROUGHER * other_sigma > 0 else None


@remembered
def in_record(lab: Lab, mix: str) -> list[str]:
    """The mix's holdings that are estimated on the mixes' own dates, and not only before them."""
    held, shares = record.shares_of(lab, mix), _shares(lab)
    return [one.name for one in holdings(lab) if one.name in held and shares[one.name][0]]


def share_of_money(lab: Lab, mix: str) -> float:
    """In those holdings."""
    sizes = record.shares(lab)[mix].abs()
    return float(sizes[in_record(lab, mix)].sum() / sizes.sum())


@remembered
def _shares(lab: Lab) -> dict[str, tuple[float, float]]:
    recorded, longer = (marks.to_numpy().mean(axis=0) for marks in (record.estimated_cells(lab), _outlook_marks(lab)))
    return dict(zip(record.held_names(lab), zip(recorded, longer, strict=True), strict=True))


def share_of_dates(lab: Lab, name: str) -> tuple[float, float]:
    """The shares of the record's and of the outlook's dates on which this series is estimated."""
    return _shares(lab)[name]


def share_of_history(lab: Lab, mix: str) -> tuple[float, float]:
    """The same for a mix, with each date counted by the share of the money that is estimated on it."""
    held, shares = record.shares_of(lab, mix), _shares(lab)
    recorded, longer = np.average([shares[name] for name in held.index], 0, np.abs(held.to_numpy()))
    return recorded, longer


def stand_in_choices(lab: Lab, name: str) -> list[str]:
    loaded = [other for other in lab.study.history.returns.columns if other != name]
    return [*markets.class_names(lab), *loaded]
