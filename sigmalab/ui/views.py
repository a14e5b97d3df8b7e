"""Charts, with their captions, that more than one page shows."""

import pandas as pd

from core.charts import grids
from core.portfolio.covariance import cluster_order, correlation_of

from ..analysis import Lab, figures, record
from . import show


def largest_holdings(lab: Lab, mix: str) -> list[str]:
    """The assets that have a σ, led by this mix's largest, or else by the first mix's."""
    shares = record.shares(lab) if record.mixes(lab) else {}
    held = shares.get(mix, next(iter(shares.values()), pd.Series()))
    return sorted(figures.measured(lab), key=lambda asset: -abs(held.get(asset, 0.0)))


def correlations(covariance: pd.DataFrame, order: list[str] | None = None) -> list[str]:
    """Draws the heat map, and returns its order so that a second one can match."""
    correlation = correlation_of(covariance)
    order = order or cluster_order(correlation)
    show.chart(grids.correlation_map(correlation.loc[order, order]))
    if correlation.isna().any(axis=None):
        show.note("A blank cell belongs to an asset that never moved, which has no correlation.")
    return order
