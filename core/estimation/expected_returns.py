"""What holdings can be expected to earn, and which markets their risk comes from."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..checks import NOISE
from .exposure import FEWEST_TO_FIT
from .predictors import Predictors
from .shrinkage import USUAL_CASH, USUAL_MEAN_DOUBT, USUAL_REWARD, believed
from .younger import CASH, STOCKS

TREASURIES = "US Treasuries"
_ANCHORS = [STOCKS, TREASURIES]
# How far lasting edges spread, a year. Costs and the gaps between markets last; a manager's lead hardly does.
EDGE_DOUBT, SKILL_DOUBT, MOST_SKILL = 0.015, 0.003, 0.005
COMPANY_SIGMA = 0.08  # a year, beyond what markets explain: no broad fund has that much, and every company has
_COMPANY_MARGIN = 0.005  # so that it does not beat a fund of its market, which has costs, either
_STOCK_LIKE_SLOPE = 0.6
RATES, CREDIT, OWN = "Interest rates", "Credit", "The holdings' own"


@dataclass(frozen=True)
class Means:
    """Averages a year: cash's, and what each market earns above it."""

    cash: float
    premiums: pd.Series


@dataclass(frozen=True)
class Exposure:
    """A holding's slopes on the markets, and what they leave unexplained. All figures are a year's."""

    slopes: pd.Series
    edge: float
    edge_error: float
    own_sigma: float
    related: bool

    def mean(self, means: Means, doubt: float = EDGE_DOUBT) -> float:
        """What its slopes earn, and as much of its past edge as can be believed where true edges spread by `doubt`."""
        earned = self.slopes.to_numpy() @ means.premiums[self.slopes.index].to_numpy()
        return float(means.cash + earned + believed(self.edge, self.edge_error, doubt))


class LongRun:
    """The reference markets' long-run returns. `references` has columns for cash, stocks and Treasuries.

    Those three keep their own averages. Every other market is a holding of them, so that
    a golden age for gold is no more taken at its word than one for a stock.
    """

    def __init__(self, references: pd.DataFrame, periods_per_year: int) -> None:
        self.periods = periods_per_year
        self.markets = references.drop(columns=CASH).dropna(how="all")
        self.cash = references[CASH].reindex(self.markets.index)
        self._all, anchors = self._predictors(list(self.markets.columns)), self._predictors(_ANCHORS)
        others = self.markets.columns.difference(_ANCHORS)
        self._on_anchors = {name: self._exposure(anchors, _ANCHORS, self.markets[name], None) for name in others}

    def means(self, cash: float | None = None, premiums: Mapping[str, float] | None = None) -> Means:
        """The long run's, or with today's `cash` rate and bonds' `premiums`. Stocks earn the same either way."""
        usual_cash = float(self.cash.mean()) * self.periods
        anchors = self.markets[_ANCHORS].sub(self.cash, axis="index").mean() * self.periods
        cash, known = usual_cash if cash is None else cash, dict(premiums or {})
        anchors[STOCKS] += usual_cash - cash
        anchors[TREASURIES] = known.get(TREASURIES, anchors[TREASURIES])
        others = {name: one.mean(Means(0.0, anchors)) if one else 0.0 for name, one in self._on_anchors.items()}
        return Means(cash, pd.Series({**anchors, **others, **known})[self.markets.columns])

    def holding_mean(self, exposure: Exposure, means: Means) -> float:
        """A fund keeps its costs and little of its past edge. A single company keeps none, nor beats its market."""
        from_markets = replace(exposure, edge=min(exposure.edge, 0.0))
        if exposure.own_sigma < COMPANY_SIGMA:
            skill = believed(max(exposure.edge, 0.0), exposure.edge_error, SKILL_DOUBT)
            return from_markets.mean(means) + min(skill, MOST_SKILL)
        in_stocks = exposure.slopes[self._stock_markets].sum()
        one_share = replace(from_markets, slopes=exposure.slopes / max(in_stocks, 1.0))
        return min(one_share.mean(means), most_for_a_company(means))

    @cached_property
    def _stock_markets(self) -> list[str]:
        exposed = self._on_anchors.items()
        return [STOCKS, *(name for name, one in exposed if one and one.slopes[STOCKS] >= _STOCK_LIKE_SLOPE)]

    def exposure(self, returns: pd.Series, real: pd.Series | None = None) -> Exposure | None:
        """None if too few dates are shared. Only the `real` returns, if some are estimates, show an edge."""
        return self._exposure(self._all, list(self.markets.columns), returns, real)

    def sources(self, returns: pd.Series, slopes: pd.Series, source_of: Mapping[str, str]) -> pd.Series:
        """Each source's share of the variance of `returns`. They sum to 1, and a hedge is negative.

        The part of a credit market that moves with Treasuries counts as interest rates, as does cash.
        """
        held = slopes[slopes != 0]
        markets = self.markets.to_numpy()[:, self.markets.columns.get_indexer([TREASURIES, *held.index])]
        cash = self.cash.to_numpy()
        table = np.column_stack([returns.reindex(self.markets.index), cash, markets - cash[:, None]])
        table = table[~np.isnan(table).any(axis=1)]
        shares = dict.fromkeys([*source_of.values(), RATES], 0.0)
        if len(table) < FEWEST_TO_FIT or table[:, 0].std() < NOISE:
            return pd.Series(math.nan, [*shares, OWN])
        with_mix, _, with_rates, *_ = np.cov(table, rowvar=False)
        with_mix, with_rates = with_mix / with_mix[0], with_rates / with_rates[2]
        shares[RATES] = with_mix[1]
        for at, (name, slope) in enumerate(held.items(), 3):
            from_rates = max(with_rates[at], 0) * with_mix[2] if source_of[name] == CREDIT else 0.0
            shares[RATES] += slope * from_rates
            shares[source_of[name]] += slope * (with_mix[at] - from_rates)
        return pd.Series(shares | {OWN: 1 - sum(shares.values())})

    def _predictors(self, names: list[str]) -> Predictors:
        return Predictors(self.markets[names].to_numpy(), self.cash.to_numpy(), self.periods, names.index(STOCKS))

    def _exposure(
        self, predictors: Predictors, names: list[str], returns: pd.Series, real: pd.Series | None
    ) -> Exposure | None:
        target = returns.reindex(self.markets.index).to_numpy()
        fitted = next(predictors.segments(target, ~np.isnan(target)), None)
        if fitted is None:
            return None
        known = target if real is None else real.reindex(self.markets.index).to_numpy()
        edges = (known - predictors.explained(fitted.slopes)) * self.periods
        edges = edges[~np.isnan(edges)]
        is_known = len(edges) >= FEWEST_TO_FIT
        edge, error = (edges.mean(), edges.std(ddof=1) / math.sqrt(len(edges))) if is_known else (0.0, 1.0)
        own_sigma = fitted.fit.noise.std() * math.sqrt(self.periods)
        return Exposure(pd.Series(fitted.slopes, names), edge, error, own_sigma, fitted.fit.related)


def unrelated_mean(returns: pd.Series, periods_per_year: int) -> float:
    """For a series that no market explains: its own average a year, unless that is too good for its σ."""
    past = float(returns.mean()) * periods_per_year
    if returns.count() < 2:
        return past
    sigma = float(returns.std()) * math.sqrt(periods_per_year)
    usual, error = USUAL_CASH + USUAL_REWARD * sigma, sigma * math.sqrt(periods_per_year / returns.count())
    return min(past, usual + believed(max(past - usual, 0), error, USUAL_MEAN_DOUBT))


def most_for_a_company(means: Means) -> float:
    return float(means.cash + means.premiums[STOCKS] - _COMPANY_MARGIN)
