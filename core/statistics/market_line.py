"""The line through an asset's returns against the market's: its slope, its intercept and its fit."""

import math

import numpy as np
import pandas as pd

from ..checks import NOISE, Floats, Returns, as_frame, as_series, check_count
from .figures import cash_returns, per_period


def capm(
    returns: pd.DataFrame | Returns, market: Returns, periods_per_year: int, *, risk_free: float | pd.Series = 0.0
) -> pd.DataFrame:
    """A row per asset, by least squares on the returns above `risk_free`: beta, alpha (mean × periods), r_squared.

    Each asset is measured on the rows that it shares with `market`, matched by label if both have labels and
    otherwise in order. `risk_free` is a rate per year, or what cash returned on each row of `returns`.
    """
    frame, market_returns = as_frame(returns), as_series(market, "market")
    check_count(periods_per_year, "periods_per_year")
    if not (isinstance(returns, pd.DataFrame | pd.Series) and isinstance(market, pd.Series)):
        if len(market_returns) != len(frame):
            raise ValueError(f"market has {len(market_returns)} values for {len(frame)} returns.")
    elif not market_returns.index.equals(frame.index):
        if market_returns.index.has_duplicates:
            raise ValueError("market has two returns with one label.")
        market_returns = market_returns.reindex(frame.index)
    cash = cash_returns(risk_free, frame.index)
    safe = per_period(risk_free, periods_per_year) if cash is None else cash
    rows = [_fitted(column - safe, market_returns.to_numpy() - safe) for column in frame.to_numpy().T]
    table = pd.DataFrame(rows, frame.columns, ["beta", "alpha", "r_squared"], dtype=float)
    return table.assign(alpha=table["alpha"] * periods_per_year)


def _fitted(own: Floats, market: Floats) -> tuple[float, float, float]:
    is_shared = ~np.isnan(own + market)
    own, market = own[is_shared], market[is_shared]
    if len(own) < 2 or market.std() <= NOISE:
        return math.nan, math.nan, math.nan
    if own.std() <= NOISE:
        return 0.0, own.mean(), math.nan
    (own_variance, covariance), (_, market_variance) = np.cov(own, market)
    beta = covariance / market_variance
    return beta, own.mean() - beta * market.mean(), min(beta * covariance / own_variance, 1.0)
