"""Living through a stretch of history again with a given mix."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..checks import NOISE, Unanswerable
from ..estimation.younger import extend
from ..portfolio.covariance import sample_covariance
from ..portfolio.rebalancing import contributions
from .crises import Stretch


@dataclass(frozen=True)
class Estimate:
    """A holding's missing returns were estimated from `predictors`, which explain `r_squared` of its variance."""

    asset: str
    predictors: tuple[str, ...]
    r_squared: float
    periods: int


@dataclass(frozen=True)
class Replay:
    change: float  # over the whole stretch
    damage: pd.Series  # each holding's part of `change`, worst first
    path: pd.Series  # the value of 1, through the stretch and on to recovery or the end of the data
    recovery: float  # periods from the stretch's end until the start value is regained; NaN if it never was


def usable_returns(returns: pd.DataFrame, stretch: Stretch, holiday: int, *, priced: bool) -> pd.DataFrame:
    """Returns in which every remaining blank is really unknown.

    Over up to `holiday` blanks the last price simply stands. If `priced`, so it does over any gap, since the next
    return spans it; but when a gap straddles an end of the stretch, nobody knows on which side the move fell.
    """
    if stretch.gap_at_end or (stretch.gap_inside and not priced):
        raise Unanswerable("The data has a gap within these dates, so they cannot be replayed.")
    values = returns.to_numpy()
    blank, rows = np.isnan(values), np.arange(len(values))[:, None]
    gapped = np.flatnonzero(np.diff(blank, axis=0, prepend=True, append=True).sum(axis=0) > 2)
    if not len(gapped):
        return returns
    blank, values = blank[:, gapped], values.copy()
    before = np.maximum.accumulate(np.where(blank, -1, rows))
    after = np.minimum.accumulate(np.where(blank, len(rows), rows)[::-1])[::-1]
    inside = blank & (before >= 0) & (after < len(rows))
    opening, closing = returns.index.get_loc(stretch.first) - 1, returns.index.get_loc(stretch.last)
    straddles = ((before < opening) & (opening < after)) | ((before < closing) & (closing < after))
    stands = inside & ((after - before - 1 <= holiday) | (priced & ~straddles))
    spans_unknown = priced & np.roll(inside & ~stands, 1, axis=0)
    values[:, gapped] = np.where(stands, 0.0, np.where(spans_unknown, np.nan, values[:, gapped]))
    return pd.DataFrame(values, returns.index, returns.columns)


def with_estimates(returns: pd.DataFrame, holdings: list[str], stretch: Stretch) -> tuple[pd.DataFrame, list[Estimate]]:
    """The holdings' returns from the start of the stretch, with estimates where they have none within it."""
    absent = returns.loc[stretch.first : stretch.last, holdings].isna().any()
    filled, estimates = returns.loc[stretch.first :, holdings], []
    if absent.any():
        found = extend(returns, wanted=returns.isna() & returns.columns.isin(absent.index[absent]))
        filled = found.returns.loc[stretch.first :, holdings]
        for asset in absent.index[absent]:
            if filled.loc[: stretch.last, asset].hasnans:
                raise Unanswerable(
                    f"{asset} has no returns for these dates, and too few in common with an asset that has "
                    "to estimate them. Add an asset with a longer history."
                )
            basis = found.bases[asset]
            estimates.append(Estimate(asset, tuple(basis.slopes), basis.r_squared, int(returns[asset].count())))
    return filled[filled.notna().all(axis=1).cummin()], estimates


def replay(
    returns: pd.DataFrame, weights: pd.Series, stretch: Stretch, rebalance: str, periods_per_year: int
) -> Replay:
    """Starts at the target weights. `returns` comes from `with_estimates`."""
    parts = contributions(returns, weights, rebalance, periods_per_year)
    value = (1 + parts.sum(axis=1)).clip(lower=0.0).cumprod()
    within = len(value.loc[: stretch.last])
    damage = value.shift(fill_value=1.0).iloc[:within] @ parts.iloc[:within]
    regained = np.flatnonzero(value.to_numpy()[within - 1 :] >= 1 - NOISE)
    return Replay(
        change=value.iloc[within - 1] - 1,
        damage=damage.sort_values(),
        path=value,
        recovery=float(regained[0]) if len(regained) else math.nan,
    )


def split_covariances(shared: pd.DataFrame, stretch: Stretch) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The covariance within the stretch and at all other times, from real returns only."""
    within = (shared.index >= stretch.first) & (shared.index <= stretch.last)
    if min(within.sum(), (~within).sum()) < 5:
        raise Unanswerable("Comparing correlations needs at least 5 shared returns inside these dates and 5 outside.")
    return sample_covariance(shared[within]), sample_covariance(shared[~within])
