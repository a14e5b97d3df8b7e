"""A mix of assets: its σ, and where that comes from. Weights go by name."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..checks import NOISE, Floats, Named, as_named
from ..statistics import ratio
from .covariance import assets_of, matrix_for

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
    table = pd.DataFrame({"weight": w, "sigma": np.sqrt(variances)}, named.index)
    table["risk_share"] = w * with_mix / (variance if sigma > NOISE else math.nan)
    table["one_more_point"] = np.sqrt(np.maximum(after, 0.0)) - sigma
    return RiskSources(table, own, variance - own, variance, sigma, average, max(average - sigma, 0.0))
