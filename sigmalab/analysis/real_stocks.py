"""The numbers of the lesson on diversification and beta: the sample's stocks, measured as Historical σ does it."""

from dataclasses import dataclass
from functools import cache

import pandas as pd

from core.statistics import annual_sigma
from core.teaching.lessons import every_equal_split

from ..study.lessons import STOCKS
from ..study.sources import sample_study
from . import beta
from .basis import window
from .lab import Lab


@dataclass(frozen=True)
class RealStocks:
    """By months; each σ is a year's."""

    returns: pd.DataFrame
    market: pd.Series
    market_sigma: float
    figures: pd.DataFrame  # a row per stock: `core.capm`, then sigma, and its market_part and own_part
    splits: pd.DataFrame  # by the number of stocks held: the size, min, mean and max of every choice's σ

    @property
    def staying(self) -> float:
        """The market's part of the average choice's σ, however many stocks it has."""
        return float(self.figures["market_part"].mean())


@cache
def measured() -> RealStocks:
    lab = Lab(sample_study("us-stocks"))
    returns, market = beta.beside_stocks(lab, window.returns(lab)[list(STOCKS)], lab.study.frequency)
    returns = returns.dropna()
    market = market[returns.index]
    figures, market_sigma = beta.of_assets(lab).loc[list(STOCKS)], annual_sigma(market.std(), 12)
    sigmas = annual_sigma(returns.std(), 12)
    figures = figures.assign(
        sigma=sigmas, market_part=figures["beta"] * market_sigma, own_part=sigmas * (1 - figures["r_squared"]) ** 0.5
    )
    splits = every_equal_split(12 * returns.cov()).groupby(level=0).agg(["size", "min", "mean", "max"])
    return RealStocks(returns, market, market_sigma, figures, splits)
