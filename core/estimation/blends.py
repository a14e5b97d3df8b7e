"""A mix as its nearest blend of a few long series, so that it can be followed through years before it existed."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..checks import NOISE, Returns, Unanswerable, as_frame, as_series

FEWEST_PERIODS = 8
SMALLEST_PART = 0.005
_BINDING = 1e4  # the weight, in the least squares, of the row that makes the parts total 1


@dataclass(frozen=True)
class Blend:
    weights: pd.Series  # they total 1
    explained: float  # the share of the mix's variance that the blend follows
    sigma_ratio: float  # the mix's σ over the blend's: above 1, the blend is the calmer
    tracking: float  # σ of their difference, per period


def nearest_blend(returns: Returns, series: pd.DataFrame) -> Blend:
    """The long-only blend whose returns differ least in variance from the mix's (Sharpe's style analysis, 1992).

    Averages play no part, so a lucky run cannot pass for a larger share of stocks.
    """
    from scipy.optimize import nnls

    mix, table = _shared(returns, series)
    rows = np.vstack([table - table.mean(), np.full(table.shape[1], _BINDING)])
    weights = pd.Series(nnls(rows, np.append(mix - mix.mean(), _BINDING))[0], table.columns)
    weights = weights[weights >= SMALLEST_PART]
    return judged(mix, table, weights / weights.sum())


def _shared(returns: Returns, series: pd.DataFrame) -> tuple[pd.Series, pd.DataFrame]:
    mix = as_series(returns).dropna()
    table = as_frame(series, "series").reindex(mix.index).dropna()
    if len(table) < FEWEST_PERIODS:
        raise Unanswerable(f"Matching a mix to the long history takes at least {FEWEST_PERIODS} whole years of it.")
    return mix[table.index], table


def judged(returns: Returns, series: pd.DataFrame, weights: pd.Series) -> Blend:
    """How well these weights follow the mix."""
    mix, table = _shared(returns, series)
    blend = table[weights.index] @ weights
    tracking = float((mix - blend).std())
    return Blend(
        weights=weights,
        explained=max(0.0, 1 - tracking**2 / max(float(mix.var()), NOISE)),
        sigma_ratio=float(mix.std() / max(blend.std(), NOISE)),
        tracking=tracking,
    )
