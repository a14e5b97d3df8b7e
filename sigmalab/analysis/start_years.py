"""Would it have lasted? The plan from every start year since 1928, with each mix as a blend of US markets."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from core.checks import NOISE
from core.estimation.blends import Blend, judged, nearest_blend
from core.simulation.draws import Draws
from core.simulation.futures import balances
from core.simulation.spending import highest_spending
from core.simulation.start_years import past_draws
from core.statistics import annual_sigma
from data import InputError, reference

from ..study.kinds import BONDS, COMPANIES, MONEY, PROPERTY, STOCKS, class_of
from ..study.leverage import parts_of
from . import basis, kinds, outlook, tax, timeline, trades
from .basis import market, window
from .lab import Lab, remembered

SERIES = ["US stocks", "10-year Treasuries", "Baa corporate bonds", "Treasury bills"]
_STOCKS, _TREASURIES, _BAA, _BILLS = SERIES
_RISKY_BONDS = ["High-yield bonds", "Emerging-market bonds"]
_OF_BONDS = {
    "Short Treasuries": {_TREASURIES: 0.25, _BILLS: 0.75},
    "Investment-grade bonds": {_TREASURIES: 0.75, _BAA: 0.25},  # Baa is the lowest of their grades
    **{name: {_BAA: 0.7, _STOCKS: 0.3} for name in _RISKY_BONDS},
}
_SHORT_SIGMA = 0.025  # a year
_WHOLE_YEAR = 0.95  # of a year's usual number of returns
_LOOSE_FIT = 0.7
_NOTABLY_RISKIER = 1.15
_NEGLIGIBLE_TRACKING = 0.02  # a year


@dataclass(frozen=True)
class Starts:
    """Everything is by start year, and in the money of that year."""

    values: pd.DataFrame  # a row for each year of the plan
    years_lasted: pd.Series  # the whole years in which every payment was met
    spending: pd.Series  # the most a year that would have lasted; NaN if the plan has no years of spending
    reached: pd.Series  # whether it lasted, and ended at or above the goal
    worst: int  # it could bear the least spending or, if nothing is drawn, ended with the least

    @property
    def lasted(self) -> pd.Series:
        return self.years_lasted == len(self.values) - 1


def _annual() -> pd.DataFrame:
    table = reference.annual()
    return table.set_axis(table.index.year)


def _calendar_years(lab: Lab, mix: str, returns: pd.Series) -> pd.Series:
    if not isinstance(returns.index, pd.DatetimeIndex):
        raise InputError("This data has no dates, so it cannot be matched to the markets since 1928.")
    by_year = (1 + returns).groupby(returns.index.year)
    return by_year.prod()[by_year.size() >= _WHOLE_YEAR * basis.outlook(lab, mix).rows_a_year] - 1


@remembered
def blend(lab: Lab, mix: str) -> Blend:
    """Each holding goes by what it is. Only what has no like since 1928, such as gold, goes by how it has moved."""
    own, annual = _calendar_years(lab, mix, outlook.series(lab, mix)), _annual()[SERIES]
    weights = pd.Series(0.0, SERIES)
    for symbol, weight in trades.held(lab, mix).items():
        returns = basis.outlook(lab, mix).returns[lab.study.holding(symbol).series]
        for kind, share in kinds.of_holding(lab, symbol).items():
            parts = _known_parts(lab, symbol, kind, returns)
            parts = parts or dict(nearest_blend(_calendar_years(lab, mix, returns), annual).weights)
            weights = weights.add(weight * share * pd.Series(parts), fill_value=0.0)
    return judged(own, annual, weights[SERIES][weights[SERIES].abs() > NOISE])


def _known_parts(lab: Lab, symbol: str, kind: str, returns: pd.Series) -> dict[str, float]:
    if returns.name in SERIES:
        return {str(returns.name): 1.0}
    multiple = (parts_of(symbol) or (1.0,))[0]
    if kind in (COMPANIES, STOCKS, PROPERTY):
        return {_STOCKS: multiple, _BILLS: 1 - multiple}
    if kind != BONDS:
        return {_BILLS: 1.0} if kind == MONEY else {}
    named, exposure = class_of(lab.study, symbol), getattr(window.facts(lab).get(str(returns.name)), "exposure", None)
    if named in _OF_BONDS or exposure is None:
        return _OF_BONDS.get(named or "", {_TREASURIES: 1.0})
    if exposure.slopes.filter(_RISKY_BONDS).sum() >= 0.5:
        return _OF_BONDS[_RISKY_BONDS[0]]
    is_short = annual_sigma(returns.std(), market.of(lab).periods) < _SHORT_SIGMA
    return _OF_BONDS["Short Treasuries"] if is_short else {_TREASURIES: 1.0}


@remembered
def past(lab: Lab, mix: str) -> tuple[pd.Index, Draws]:
    """The start years, and the blend's history from each."""
    parts, annual = blend(lab, mix).weights, _annual()
    returns = (annual[parts.index] @ parts).clip(lower=-1.0)
    return past_draws(returns, annual["Inflation"], 1, years=timeline.years(lab), fee=lab.study.fee_of(mix))


def is_riskier(found: Blend) -> bool:
    return found.tracking > _NEGLIGIBLE_TRACKING and found.sigma_ratio > _NOTABLY_RISKIER


def is_loose(found: Blend) -> bool:
    return found.tracking > _NEGLIGIBLE_TRACKING and found.explained < _LOOSE_FIT


@remembered
def starts(lab: Lab, mix: str) -> Starts:
    times, value, (first_years, draws) = timeline.timeline(lab), tax.start_value(lab, mix), past(lab, mix)
    values, ran_out = balances(draws, value, times.flows)
    plan = lab.study.projection
    highest = np.full(len(first_years), np.nan)
    if times.retire_in < times.years:
        terms: dict[str, Any] = {"start": times.retire_in, "leave": plan.goal, "todays_money": plan.todays_money}
        highest = np.nan_to_num(highest_spending(draws, value, times.besides_spending, **terms))
    prices = draws.price_levels(0.0)
    reached = ~ran_out[-1] & (values[-1] >= plan.goal * (prices[-1] if plan.todays_money else 1.0))
    values /= prices
    order = np.lexsort([values[-1], np.nan_to_num(highest) * times.draws, ~ran_out[-1]])
    return Starts(
        values=pd.DataFrame(values, columns=first_years),
        years_lasted=pd.Series((~ran_out[1:]).sum(axis=0), first_years),
        spending=pd.Series(highest, first_years),
        reached=pd.Series(reached, first_years),
        worst=int(first_years[order[0]]),
    )


def real_returns(lab: Lab, mix: str) -> pd.Series:
    """The blend's, by year: after inflation and before the fee."""
    parts, annual = blend(lab, mix).weights, _annual()
    return (1 + annual[parts.index] @ parts) / (1 + annual["Inflation"]) - 1


@remembered
def longer_edge(lab: Lab, mix: str) -> float:
    """How much more the blend earned a year since 1928 than in the outlook's own years. 0 if it has no blend."""
    try:
        real = real_returns(lab, mix)
    except InputError:
        return 0.0
    return float(real.mean() - real.reindex(_calendar_years(lab, mix, outlook.series(lab, mix)).index).mean())
