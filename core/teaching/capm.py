"""Textbook problems of the capital asset pricing model."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..checks import NOISE, Unanswerable
from .homework import check_correlation, check_sigmas


@dataclass(frozen=True)
class SecurityMarketLine:
    risk_free: float
    market_return: float

    @property
    def premium(self) -> float:
        return self.market_return - self.risk_free

    def required(self, beta: Any) -> Any:
        """The return that a beta, or each of several, must be expected to earn."""
        return self.risk_free + beta * self.premium


def betas_from(sigmas: pd.Series, correlations: pd.Series, market_sigma: float) -> pd.Series:
    """From each asset's σ and its correlation with the market."""
    check_sigmas(sigmas)
    if market_sigma <= NOISE:
        raise Unanswerable("The market's σ must be above 0, or there is nothing to measure a beta against.")
    for name, correlation in correlations.items():
        check_correlation(correlation, name, "the market")
    return correlations * sigmas / market_sigma
