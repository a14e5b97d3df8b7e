"""What holdings can be expected to earn, and which markets their risk comes from."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..checks import NOISE, Floats
from .exposure import FEWEST_TO_FIT
from .predictors import Predictors, Segment
from .shrinkage import USUAL_CASH, USUAL_MEAN_DOUBT, USUAL_REWARD, believed
from .younger import CASH, STOCKS

TREASURIES = "US Treasuries"
# How far lasting edges spread, a year. Twenty years of a fund that tracks its market show most of
# its edge, and twenty years of a single stock almost none.
EDGE_DOUBT = 0.015
RATES, CREDIT, OWN = "Interest rates", "Credit", "The holdings' own"


@dataclass(frozen=True)
class Exposure:
    """A holding's average a year is what its slopes on the markets earned, and the edge that is believed."""

    slopes: pd.Series
    from_markets: float
    edge: float
    related: bool

    @property
    def mean(self) -> float:
        return self.from_markets + self.edge


class LongRun:
    """The reference markets' long-run returns. `references` has columns for cash, stocks and Treasuries.

    Those three keep their own averages. Every other market is a holding of them, so that
    a golden age for gold is no more taken at its word than one for a stock.
    """

    def __init__(self, references: pd.DataFrame, periods_per_year: int) -> None:
        self.periods = periods_per_year
        self.markets = references.drop(columns=CASH).dropna(how="all")
        self.cash = references[CASH].reindex(self.markets.index)
        self.cash_mean = float(self.cash.mean()) * periods_per_year
        self.premiums = self.markets.sub(self.cash, axis="index").mean() * periods_per_year
        anchors = self._predictors([STOCKS, TREASURIES])
        for name in self.markets.columns.difference([STOCKS, TREASURIES]):
            found = self._exposure(anchors, self.premiums[[STOCKS, TREASURIES]], self.markets[name], None)
            self.premiums[name] = found.mean - self.cash_mean if found else 0.0
        self._all = self._predictors(list(self.markets.columns))

    def exposure(self, returns: pd.Series, real: pd.Series | None = None) -> Exposure | None:
        """None if too few dates are shared. Only the `real` returns, if some are estimates, show an edge."""
        return self._exposure(self._all, self.premiums, returns, real)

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
        self, predictors: Predictors, premiums: pd.Series, returns: pd.Series, real: pd.Series | None
    ) -> Exposure | None:
        target = returns.reindex(self.markets.index).to_numpy()
        found: Segment | None = next(predictors.segments(target, ~np.isnan(target)), None)
        if found is None:
            return None
        known = target if real is None else real.reindex(self.markets.index).to_numpy()
        edge = _believed_mean(known - predictors.explained(found.slopes), self.periods, EDGE_DOUBT)
        from_markets = self.cash_mean + float(found.slopes @ premiums.to_numpy())
        return Exposure(pd.Series(found.slopes, premiums.index), from_markets, edge, found.fit.related)


def unrelated_mean(returns: pd.Series, periods_per_year: int) -> float:
    """For a series that no market explains: its own average a year, unless that is too good for its σ."""
    past = float(returns.mean()) * periods_per_year
    if returns.count() < 2:
        return past
    sigma = float(returns.std()) * math.sqrt(periods_per_year)
    usual, error = USUAL_CASH + USUAL_REWARD * sigma, sigma * math.sqrt(periods_per_year / returns.count())
    return min(past, usual + believed(max(past - usual, 0), error, USUAL_MEAN_DOUBT))


def _believed_mean(edges: Floats, periods: int, doubt: float) -> float:
    edges = edges[~np.isnan(edges)] * periods
    if len(edges) < FEWEST_TO_FIT:
        return 0.0
    return believed(float(edges.mean()), float(edges.std(ddof=1)) / math.sqrt(len(edges)), doubt)
