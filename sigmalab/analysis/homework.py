"""The homework solver: a typed problem, read and answered. What cannot be read or cannot be is an InputError."""

from collections.abc import Sized
from dataclasses import dataclass
from itertools import combinations

import pandas as pd

from core.checks import Unanswerable
from core.portfolio import optimise
from core.teaching import homework
from core.teaching.capm import SecurityMarketLine, betas_from
from core.teaching.homework import Blend, ListFigures, Moments
from data import InputError

from ..study import number_lists, pasted_returns
from ..study.lessons import ASSETS, Lessons
from ..study.number_lists import numbers, percents, shares
from .lab import readable

MOST_STATES = 12
MIX = "The mix"
_CURVE_MARGIN = 0.15  # of the span of the means, drawn beyond them


@dataclass(frozen=True)
class States:
    chances: pd.Series
    outcomes: pd.DataFrame
    moments: Moments
    mix: Blend | None  # None for one asset


@dataclass(frozen=True)
class Best:
    """A best mix with short sales allowed, and without them if that differs; or why there is none."""

    mix: Blend | None = None
    long_only: Blend | None = None
    reason: str = ""


@dataclass(frozen=True)
class Assets:
    moments: Moments
    correlations: dict[tuple[str, str], float]
    mix: Blend
    riskless: float | None
    least: Best
    tangency: Best


@dataclass(frozen=True)
class Capm:
    """`figures` has a row per asset, and one for the mix of several.

    Its columns are beta and required; mean and alpha with forecasts; weight with a mix; and sigma and correlation
    where the betas were found from them.
    """

    line: SecurityMarketLine
    figures: pd.DataFrame
    market_sigma: float | None

    @property
    def assets(self) -> pd.DataFrame:
        return self.figures.drop(MIX, errors="ignore")


def _one_each(values: Sized, what: str, count: int, of: str) -> None:
    if len(values) != count:
        raise InputError(f"Type one number for each {of} in {what}: {count} in all, not {len(values)}.")


def _weights(text: str, count: int) -> list[float]:
    weights = shares(text, "the weights") or [1 / count] * count
    _one_each(weights, "the weights", count, "asset")
    return weights


def _mix(moments: Moments, text: str) -> Blend:
    return homework.blend(moments, _weights(text, len(moments.means)))


@readable()
def states(typed: Lessons) -> States:
    chances = pd.Series(shares(typed.chances, "the probabilities"), dtype=float)
    if not 2 <= len(chances) <= MOST_STATES:
        raise InputError(f"Type the probabilities of 2 to {MOST_STATES} states.")
    read = {name: percents(text, f"the returns of {name}") for name, text in zip(ASSETS, typed.outcomes, strict=False)}
    outcomes = {name: returns for name, returns in read.items() if returns} or {ASSETS[0]: []}
    for name, returns in outcomes.items():
        _one_each(returns, f"the returns of {name}", len(chances), "state")
    table = pd.DataFrame(outcomes)
    moments = homework.state_moments(table, chances)
    return States(chances, table, moments, _mix(moments, typed.split) if len(outcomes) > 1 else None)


def pairs(typed: Lessons) -> list[tuple[str, str]]:
    """The pairs that need a correlation, as far as the means can be read."""
    try:
        return list(combinations(ASSETS[: max(2, len(numbers(typed.means, "")))], 2))
    except InputError:
        return [(ASSETS[0], ASSETS[1])]


@readable()
def assets(typed: Lessons) -> Assets:
    means, sigmas = percents(typed.means, "the expected returns"), percents(typed.sigmas, "the σs")
    if not 2 <= len(means) <= len(ASSETS):
        raise InputError(f"Type the expected returns of 2 to {len(ASSETS)} assets.")
    _one_each(sigmas, "the σs", len(means), "asset")
    correlations = number_lists.correlations(typed.correlations, single=len(means) == 2)
    _one_each(correlations, "the correlations", len(pairs(typed)), "pair of assets")
    moments = homework.given_moments(pd.Series(means, list(ASSETS[: len(means)])), sigmas, correlations)
    rates = percents(typed.riskless, "the risk-free rate", single=True)
    if len(rates) > 1:
        raise InputError("Type one risk-free rate, or none.")
    riskless = rates[0] if rates else None
    by_pair = dict(zip(pairs(typed), correlations, strict=True))
    tangency = Best() if riskless is None else _best(moments, riskless)
    return Assets(moments, by_pair, _mix(moments, typed.parts), riskless, _best(moments, None), tangency)


def _best(moments: Moments, riskless: float | None) -> Best:
    """The tangency mix; without a rate, the least-risk mix."""
    try:
        mix = homework.least_risk(moments) if riskless is None else homework.tangency(moments, riskless)
    except Unanswerable as reason:
        return Best(reason=str(reason))
    if mix.weights.min() >= 0 or (riskless is not None and moments.means.max() <= riskless):
        return Best(mix)
    if riskless is None:
        weights = optimise.minimum_sigma(moments.covariance)
    else:
        weights = optimise.highest_sharpe(moments.means, moments.covariance, riskless)
    return Best(mix, homework.blend(moments, weights))


def curve(found: Assets) -> pd.DataFrame:
    """The least σ for each mean, far enough to pass every asset and mix."""
    mixes = [mix.mean for mix in (found.mix, found.least.mix, found.tangency.mix) if mix]
    low, high = min(*found.moments.means, *mixes), max(*found.moments.means, *mixes)
    margin = _CURVE_MARGIN * (high - low)
    return homework.boundary(found.moments, low - margin, high + margin)


@readable()
def listed(typed: Lessons) -> ListFigures:
    returns = percents(pasted_returns.read(typed.returns).returns, "the returns")
    if len(returns) < 2:
        raise InputError("Type at least 2 returns.")
    if min(returns) < -1:
        raise InputError(f"A return of {100 * min(returns):g}% would lose more than everything.")
    return homework.list_figures(returns, typed.per, population=typed.population)


def _one_percent(text: str, what: str) -> float:
    found = percents(text, what, single=True)
    if len(found) != 1:
        raise InputError(f"Type one number for {what}.")
    return found[0]


def _by_asset(values: list[float], what: str) -> pd.Series:
    if not 1 <= len(values) <= len(ASSETS):
        raise InputError(f"Type {what} of 1 to {len(ASSETS)} assets.")
    return pd.Series(values, [*ASSETS[: len(values)]])


def _betas(typed: Lessons) -> tuple[pd.DataFrame, float | None]:
    """The assets as far as their betas, and the market's σ if it was needed."""
    if not typed.find_beta:
        return _by_asset(numbers(typed.betas, "the betas"), "the betas").to_frame("beta"), None
    rows = _by_asset(percents(typed.stock_sigmas, "the σs"), "the σs").to_frame("sigma")
    correlations = number_lists.correlations(typed.market_correlations, single=len(rows) == 1)
    _one_each(correlations, "the correlations", len(rows), "asset")
    rows["correlation"], market_sigma = correlations, _one_percent(typed.market_sigma, "the market's σ")
    return rows.assign(beta=betas_from(rows["sigma"], rows["correlation"], market_sigma)), market_sigma


@readable()
def capm(typed: Lessons) -> Capm:
    line = SecurityMarketLine(
        _one_percent(typed.safe, "the risk-free rate"), _one_percent(typed.market_return, "the market's return")
    )
    rows, market_sigma = _betas(typed)
    if forecasts := percents(typed.forecasts, "the forecast returns", single=len(rows) == 1):
        _one_each(forecasts, "the forecast returns", len(rows), "asset")
        rows["mean"] = forecasts
    if len(rows) > 1:
        rows["weight"] = _weights(typed.stakes, len(rows))
        homework.check_total(rows["weight"])
        rows.loc[MIX] = rows["weight"] @ rows.filter(["beta", "mean"])
    rows["required"] = line.required(rows["beta"])
    if forecasts:
        rows["alpha"] = (rows["mean"] - rows["required"]).round(12)  # so that one on the line has exactly 0
    return Capm(line, rows, market_sigma)
