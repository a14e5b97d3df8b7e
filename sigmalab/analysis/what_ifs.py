"""What if markets jump, or turn rougher? The mixes under the user's own scenarios."""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import product

import pandas as pd

import core
from core.calendars import compounded_onto
from core.checks import NOISE
from core.portfolio.alignment import shared_returns
from core.portfolio.covariance import sample_covariance, stressed
from core.statistics import annual_sigma
from core.stress import shocks as shocking
from data import CASH, InputError
from data.reference.classes import CLASSES

from ..study.assumptions import Scenario
from . import basis, outlook, record
from .basis import Names, market, weights, window
from .lab import Lab, remembered

_NARROWER = {f"{name} (market)": name for name, one in CLASSES.items() if one.approximation and one.kind != "hedged"}
# What a shock may name whatever the tickers are, and the market's series for it.
MARKETS = {
    "Stocks (market)": "US stocks",
    "Treasuries (market)": "US Treasuries",
    "High-yield bonds (market)": "High-yield bonds",
    "Commodities (market)": "Commodities",
    "Gold (market)": "Precious metals",
} | _NARROWER
RATES = "The 10-year yield"
EXAMPLE_MOVE = -0.3
_FEWEST_BESIDE_MARKETS, _YEARS_FOR_RATES = 20, 10
_PULLS, _MULTIPLES = (0.0, 0.25, 0.5, 0.75, 1.0), (1.0, 1.5, 2.0, 2.5, 3.0)


def _moving_together(lab: Lab, held: pd.Series, shocked: Names) -> pd.DataFrame:
    """The covariance over a mix's outlook, with those of the shocked markets and assets that can be laid beside it."""
    behind = basis.outlook_of(lab, held)
    others = [name for name in shocked if name not in held and name in weights.holdable(lab)]
    beside = [basis.outlook_of(lab, pd.Series({name: 1.0})) for name in others]
    tables = [one.returns for one in (behind, *beside) if one.periods_per_year == behind.periods_per_year]
    if behind.is_tied:
        known = market.of(lab).predictors
        markets = pd.DataFrame({name: known[series] for name, series in MARKETS.items() if series in known})
        markets = markets.assign(**{RATES: market.of(lab).yield_changes}) if RATES in shocked else markets
        months = [compounded_onto(one.returns, markets.index) for one in (behind, *beside)]
        if len(months[0].dropna()) >= _FEWEST_BESIDE_MARKETS:
            tables = [*months, markets.drop(columns=[*held.index, *others], errors="ignore")]
    returns = tables[0]
    for table in tables[1:]:
        joined = shared_returns(pd.concat([returns, table], axis=1, sort=True), 0)
        returns = joined if len(joined) >= min(len(returns), _FEWEST_BESIDE_MARKETS) else returns
    if RATES in returns:  # durations change, and so does what a rise in rates means for stocks
        returns = returns.iloc[-_YEARS_FOR_RATES * market.of(lab).periods :]
    # Interest drifts over the years, but no sudden move changes what cash is worth.
    return sample_covariance(returns.assign(**dict.fromkeys(window.having_role(lab, "cash", held.index), 0.0)))


@remembered
def _covariance(lab: Lab, mix: str, shocked: Names) -> pd.DataFrame:
    return _moving_together(lab, weights.shares_of(lab, mix), shocked)


def in_hand(lab: Lab) -> Scenario:
    """The user's what-if. Until there is one, an example: a fall in stocks, or else in the largest holding."""
    scenario = lab.study.assumptions.what_if
    if not scenario.is_blank:
        return scenario
    held = weights.shares_of(lab, lab.study.first)
    shocked = next(iter(MARKETS)) if knows_rates(lab) else str(held.idxmax())
    return replace(scenario, shocks={shocked: EXAMPLE_MOVE})


def shocks_of(scenario: Scenario) -> dict[str, float]:
    return {**scenario.shocks, **({RATES: scenario.rates} if scenario.rates else {})}


def _moves_in(covariance: pd.DataFrame, scenario: Scenario) -> pd.Series:
    """Unknown if the scenario has shocks, and none of them can be laid beside these series."""
    shocks = {name: move for name, move in shocks_of(scenario).items() if name in covariance}
    if shocks:
        return shocking.bounded_moves(shocks, covariance)
    return pd.Series(math.nan if shocks_of(scenario) else 0.0, covariance.index)


def _moves_of(lab: Lab, mix: str, scenario: Scenario) -> pd.Series:
    return _moves_in(_covariance(lab, mix, tuple(shocks_of(scenario))), scenario)


def movable(lab: Lab) -> list[str]:
    """What a shock may be put on: the broad markets, the assets with the largest holdings first, and other markets."""
    assets = list(dict.fromkeys([*record.held(lab), *lab.study.assets, CASH]))
    markets = _covariance(lab, lab.study.first, ()).index.intersection(list(MARKETS))
    names = [*(name for name in MARKETS if name in markets and name not in assets), *assets]
    return sorted(names, key=_NARROWER.__contains__)


def knows_rates(lab: Lab) -> bool:
    return basis.outlook(lab, lab.study.first).is_tied


def applied_shocks(lab: Lab, scenario: Scenario) -> dict[str, float]:
    """Those that reach the first mix."""
    reached = _covariance(lab, lab.study.first, tuple(shocks_of(scenario)))
    return {name: move for name, move in shocks_of(scenario).items() if name in reached}


def contradictions(lab: Lab, scenario: Scenario) -> list[tuple[str, str]]:
    covariance = _covariance(lab, lab.study.first, tuple(shocks_of(scenario)))
    applied = applied_shocks(lab, scenario)
    return shocking.contradictions(applied, covariance) if applied else []


def damage(lab: Lab, mix: str, scenario: Scenario) -> pd.Series:
    """What each series held adds to the mix's return."""
    held = weights.shares_of(lab, mix)
    return _moves_of(lab, mix, scenario)[held.index] * held


@remembered
def moves(lab: Lab, scenario: Scenario) -> pd.Series:
    """The move of all that is `movable`. A holding's is the one that it has in the first mix to hold it."""
    unheld = pd.Series(1.0, pd.Index(lab.study.assets).difference(record.held(lab)).union([CASH]))
    every = [_moves_of(lab, mix, scenario) for mix in record.own_mixes(lab)]
    with suppress(InputError):  # they may share no dates
        every.append(_moves_in(_moving_together(lab, unheld, tuple(shocks_of(scenario))), scenario))
    return pd.concat(every).groupby(level=0).first().reindex(movable(lab))


def _sigma(lab: Lab, mix: str, correlation: float = 0.0) -> float:
    """A year's, with the correlations pulled this share of the way to 1."""
    covariance = stressed(record.mix_covariance(lab, mix), 1.0, correlation)
    return float(annual_sigma(core.portfolio_sigma(weights.shares_of(lab, mix), covariance), record.of(lab, mix).pace))


def widening(lab: Lab, mix: str, volatility: float, correlation: float) -> float:
    """How many times its usual σ the mix has in a rougher market.

    The pull is measured on the outlook, since the record's dates are the first mix's and the sidebar's.
    """
    held, covariance = weights.shares_of(lab, mix), sample_covariance(basis.outlook(lab, mix).returns)
    usual = core.portfolio_sigma(held, covariance) if correlation else 0.0
    return volatility * (
        core.portfolio_sigma(held, stressed(covariance, 1.0, correlation)) / usual if usual > NOISE else 1
    )


def _stressed(lab: Lab, mix: str, volatility: float, correlation: float) -> dict[str, float]:
    histories = outlook.with_and_without_interest(lab, outlook.parts(lab, mix))
    means = histories.mean(axis=1, keepdims=True)
    widened = means + (histories - means) * widening(lab, mix, volatility, correlation)
    return {
        "sigma_annual": volatility * _sigma(lab, mix, correlation),
        "bad_year": float(outlook.bad_years_of(basis.outlook(lab, mix), widened, lab.study.fee_of(mix))),
    }


def shock_returns(lab: Lab, scenario: Scenario) -> pd.Series:
    return pd.Series({mix: damage(lab, mix, scenario).sum(skipna=False) for mix in record.shares(lab)})


@remembered
def outcome(lab: Lab, scenario: Scenario) -> pd.DataFrame:
    """A row per mix: the shock's return, and sigma_annual and bad_year under the stress."""
    rows = {mix: _stressed(lab, mix, scenario.volatility, scenario.correlation) for mix in record.shares(lab)}
    return shock_returns(lab, scenario).to_frame("shock").join(pd.DataFrame.from_dict(rows, orient="index"))


def calmed(lab: Lab, correlation: float) -> list[str]:
    """The mixes that higher correlations make calmer, since their short holdings then offset the long ones."""
    short = [mix for mix, held in record.shares(lab).items() if held.min() < 0]
    return [mix for mix in short if _sigma(lab, mix, correlation) < _sigma(lab, mix) - NOISE]


@remembered
def stress_cells(lab: Lab, mix: str) -> pd.DataFrame:
    """σ a year and the bad year, over a grid of multiples of every σ and of pulls on the correlations."""
    return pd.DataFrame(
        {"volatility": volatility, "correlation": correlation} | _stressed(lab, mix, volatility, correlation)
        for correlation, volatility in product(_PULLS, _MULTIPLES)
    )
