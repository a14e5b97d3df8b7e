"""Living through a stretch of history again with a given mix."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..checks import NOISE, Unanswerable
from ..portfolio.covariance import sample_covariance
from ..portfolio.rebalancing import USUAL_BAND, contributions
from .crises import Stretch


@dataclass(frozen=True)
class Replay:
    stretch: Stretch
    change: float  # over the whole stretch
    damage: pd.Series  # each holding's part of `change`, worst first
    path: pd.Series  # the value of 1, through the stretch and on to recovery or the end of the data
    recovery: float  # periods from the stretch's end until the start value is regained; NaN if it never was


def replay(
    returns: pd.DataFrame,
    weights: pd.Series,
    stretch: Stretch,
    rebalance: str,
    periods_per_year: int,
    band: float = USUAL_BAND,
) -> Replay:
    """Starts at the target weights. `returns` has no blanks."""
    parts = contributions(returns.loc[stretch.first :], weights, rebalance, periods_per_year, band)
    value = (1 + parts.sum(axis=1)).clip(lower=0.0).cumprod()
    within = len(value.loc[: stretch.last])
    damage = value.shift(fill_value=1.0).iloc[:within] @ parts.iloc[:within]
    regained = np.flatnonzero(value.to_numpy()[within - 1 :] >= 1 - NOISE)
    recovery = float(regained[0]) if len(regained) else math.nan
    return Replay(stretch, value.iloc[within - 1] - 1, damage.sort_values(), value, recovery)


def split_covariances(shared: pd.DataFrame, stretch: Stretch) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The covariance within the stretch and at all other times, from real returns only."""
    within = (shared.index >= stretch.first) & (shared.index <= stretch.last)
    if min(within.sum(), (~within).sum()) < 5:
        raise Unanswerable("Comparing correlations needs at least 5 shared returns inside these dates and 5 outside.")
    return sample_covariance(shared[within]), sample_covariance(shared[~within])
