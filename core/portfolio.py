"""A mix of assets: its σ, where that comes from, and its returns through time. Weights go by name."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from .alignment import shared_returns
from .checks import NOISE, Floats, Named, Unanswerable, as_frame, as_named, check_choice, check_count, check_number
from .covariance import assets_of, matrix_for
from .statistics import per_period, ratio

REBALANCINGS = {"never": 0, "monthly": 12, "quarterly": 4, "yearly": 1}
ONE_POINT = 0.01


def _matched(weights: Named, covariance: pd.DataFrame) -> tuple[pd.Series, Floats]:
    named = as_named(weights, "weights", assets_of(covariance))
    return named, matrix_for(covariance, named.index)


def variance_of(weights: Floats, matrix: Floats) -> float:
    """wᵀΣw, and exactly 0 for a perfect hedge, whose terms cancel only to within rounding."""
    variance = float(weights @ matrix @ weights)
    return variance if variance > 1e-14 * (weights**2 @ np.diag(matrix)) else 0.0


def portfolio_sigma(weights: Named, covariance: pd.DataFrame) -> float:
    """√(wᵀΣw), in the covariance's own period. An asset without a weight is not held."""
    named, matrix = _matched(weights, covariance)
    return math.sqrt(variance_of(named.to_numpy(), matrix))


def risk_shares(weights: Named, covariance: pd.DataFrame) -> pd.Series:
    """Each holding's share of the variance. They sum to 1; a hedge is negative; NaN if the mix has no risk."""
    return risk_sources(weights, covariance).table["risk_share"].rename(None)


@dataclass(frozen=True)
class RiskSources:
    """σ taken apart, in the covariance's own period.

    `table` has weight, sigma, risk_share, and one_more_point: the change in the mix's σ when one more
    percentage point goes to that holding, paid for by the others in proportion.
    """

    table: pd.DataFrame
    own_terms: float  # Σ wᵢ²σᵢ²
    cross_terms: float  # Σ wᵢwⱼσᵢⱼ over i ≠ j
    variance: float
    sigma: float
    average_sigma: float  # Σ |wᵢ|σᵢ: what σ would be with no offsetting at all
    diversification: float


def risk_sources(weights: Named, covariance: pd.DataFrame) -> RiskSources:
    named, matrix = _matched(weights, covariance)
    w, variances = named.to_numpy(), np.maximum(np.diag(matrix), 0.0)
    with_mix, variance = matrix @ w, variance_of(w, matrix)
    sigma, average, own = math.sqrt(variance), float(np.abs(w) @ np.sqrt(variances)), float(w**2 @ variances)

    others = 1 - ratio(ONE_POINT, w.sum() - w)  # what the other holdings are scaled by
    added = w + ONE_POINT - others * w
    after = others**2 * variance + 2 * others * added * with_mix + added**2 * variances
    table = pd.DataFrame(
        {
            "weight": w,
            "sigma": np.sqrt(variances),
            "risk_share": w * with_mix / (variance if sigma > NOISE else math.nan),
            "one_more_point": np.sqrt(np.maximum(after, 0.0)) - sigma,
        },
        named.index,
    )
    return RiskSources(table, own, variance - own, variance, sigma, average, max(average - sigma, 0.0))


def portfolio_returns(
    returns: pd.DataFrame,
    weights: Named,
    rebalance: str = "yearly",
    *,
    fee: float = 0.0,
    periods_per_year: int | None = None,
) -> pd.Series:
    """The mix's returns on the dates its holdings share, with weights that drift between rebalancings.

    Weights must total 1, and are restored at the end of each calendar month, quarter or year. `fee` is a rate
    per year. A fee, and rebalancing without dates, need `periods_per_year`. A mix that loses everything ends there.
    """
    parts = contributions(returns, weights, rebalance, periods_per_year)
    mix = pd.Series(np.maximum(parts.to_numpy().sum(axis=1), -1.0), parts.index)
    check_number(fee, "fee", 0, 0.5)
    if not fee:
        return mix
    if periods_per_year is None:
        raise ValueError("periods_per_year is needed to charge a fee.")
    return (1 + mix) * (1 + per_period(-fee, periods_per_year)) - 1


def contributions(returns: pd.DataFrame, weights: Named, rebalance: str, periods_per_year: int | None) -> pd.DataFrame:
    """Each holding's part of the mix's return in each period."""
    frame = as_frame(returns)
    named = as_named(weights, "weights", frame.columns)
    shares = named.to_numpy()
    if abs(shares.sum() - 1) > 1e-6:
        raise ValueError(f"weights must total 1, not {shares.sum():g}.")
    names = named.index[shares != 0]
    shared = shared_returns(frame if names.equals(frame.columns) else frame[names])
    if shared.empty:
        raise Unanswerable("returns has no date on which every holding has a value.")
    values, spells = shared.to_numpy(), _spells(shared.index, rebalance, periods_per_year)

    # One array serves as the money held, then its gains, then the parts: with 200 assets each copy is 10 MB.
    parts = np.ones_like(values)
    for first, end in pairwise([0, *np.flatnonzero(np.diff(spells)) + 1, len(values)]):
        np.cumprod(1 + values[first : end - 1], axis=0, out=parts[first + 1 : end])
    parts *= shares[shares != 0]
    before = parts.sum(axis=1)
    parts *= values
    ruined = np.flatnonzero(before + parts.sum(axis=1) <= 0)
    alive = slice(ruined[0] + 1 if len(ruined) else None)
    parts = parts[alive]
    parts /= before[alive, None]
    parts[-1] /= max(1.0, -parts[-1].sum())  # nobody loses more than everything
    return pd.DataFrame(parts, shared.index[alive], shared.columns, copy=False)


def _spells(index: pd.Index, rebalance: str, periods_per_year: int | None) -> Floats:
    """A label for each row that changes after every rebalancing."""
    check_choice(rebalance, "rebalance", list(REBALANCINGS))
    times = REBALANCINGS[rebalance]
    if periods_per_year is not None:
        check_count(periods_per_year, "periods_per_year")
    if times == 0:
        return np.zeros(len(index))
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        dates = index.tz_localize(None) if isinstance(index, pd.DatetimeIndex) else index.end_time
        return np.asarray(dates.to_numpy().astype("datetime64[M]").astype(int) * times // 12, dtype=float)
    if periods_per_year is None and index.name != "Year":
        raise ValueError(f"returns has no dates, so rebalance={rebalance!r} needs periods_per_year.")
    return np.arange(len(index), dtype=float) * times // (periods_per_year or 1)


def trades(current: Named, proposed: Named, value: float) -> pd.DataFrame:
    """Money held now, money held after and the trade, for each holding that changes; the largest sale first."""
    weights = pd.DataFrame({"current": as_named(current, "current"), "proposed": as_named(proposed, "proposed")})
    money = weights.fillna(0.0) * value  # a holding that a mix does not name is not held
    money["trade"] = money["proposed"] - money["current"]
    return money[money["trade"].abs() >= 0.5].sort_values("trade")
