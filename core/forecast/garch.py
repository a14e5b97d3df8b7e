"""GJR-GARCH(1, 1): tomorrow's variance from today's variance and today's move, with falls free to count more."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..checks import NOISE, Floats, Returns, Unanswerable, as_series

FEWEST_RETURNS = 100
MOST_RETURNS = 2500
_LONGEST_REFIT_GAP = 250
_START = (0.97, 0.08, 0.0, 1 / 8)
_BOUNDS = ((0.0, 0.999), (0.0, 0.5), (-1.0, 1.0), (1 / 100, 1 / 3))


@dataclass(frozen=True)
class Garch:
    """A fitted model. Variance decays towards `variance` by `persistence` each period."""

    mean: float
    variance: float
    persistence: float
    reaction: float  # the share of the persistence that comes from the latest move
    asymmetry: float  # 1: only falls raise variance; 0: rises and falls alike; −1: only rises

    def next_variances(self, values: Floats) -> Floats:
        """After each return, the variance of the next one."""
        return self.variance * self._relative_variances(values)[1:]

    def mean_variances(self, next_variances: Floats, horizon: int) -> Floats:
        """The variance to expect on average over the next `horizon` periods."""
        remaining = (1 - self.persistence**horizon) / (1 - self.persistence) / horizon
        return self.variance + remaining * (next_variances - self.variance)

    def _relative_variances(self, values: Floats) -> Floats:
        from arch.univariate import GARCH

        # The extra shock is never read: it makes room for the period after the last.
        shocks = np.append((values - self.mean) / np.sqrt(self.variance), 0.0)
        news = self.persistence * self.reaction
        rise, extra_on_fall = news * (1 - self.asymmetry), 2 * news * self.asymmetry
        parameters = np.array([1 - self.persistence, rise, extra_on_fall, self.persistence - news])
        unbounded = np.tile([0.0, np.inf], (len(shocks), 1))
        return GARCH(p=1, o=1, q=1).compute_variance(parameters, shocks, np.empty(len(shocks)), 1.0, unbounded)


def garch_sigma(returns: Returns) -> pd.Series:
    """Per-period GJR-GARCH σ as it stood after each date's return.

    No figure sees later data: the model is refitted as the history grows, and each fit serves the dates after
    it. So the first 99 returns are NaN, as are dates without a return.
    """
    series = as_series(returns)
    present = series.notna().to_numpy()
    values = series.to_numpy()[present]
    if len(values) < FEWEST_RETURNS:
        raise Unanswerable(f"GJR-GARCH needs at least {FEWEST_RETURNS} returns, not {len(values)}.")
    variances = np.full(len(values), np.nan)
    for dates, _, next_variances in walk_forward(values):
        variances[dates] = next_variances
    if np.isnan(variances).all():
        raise Unanswerable("GJR-GARCH could not be fitted: these returns barely move, or the fit did not settle.")
    sigmas = np.full(len(series), np.nan)
    sigmas[present] = np.sqrt(variances)
    return pd.Series(sigmas, index=series.index, name=series.name)


def walk_forward(values: Floats) -> Iterator[tuple[slice, Garch, Floats]]:
    """For each refit: the positions it serves, the model, and the next period's variance after each of them.

    Refits fall at fixed counts from the first return, so more data never moves one. A failed fit is left out.
    """
    known = FEWEST_RETURNS
    while known <= len(values):
        first, following = max(0, known - MOST_RETURNS), known + min(known // 2, _LONGEST_REFIT_GAP)
        if model := fit_garch(values[first:known]):
            variances = model.next_variances(values[first : following - 1])
            yield slice(known - 1, following - 1), model, variances[known - 1 - first :]
        known = following


def fit_garch(values: Floats) -> Garch | None:
    """The most likely model under Student-t shocks, or None if there is none.

    arch supplies the recursion but not the search: its `fit` swaps the process's warning filters, which is
    not safe while other threads run.
    """
    from scipy.optimize import minimize
    from scipy.special import betaln

    mean, variance = float(values.mean()), float(values.var(ddof=1))
    if variance < NOISE**2:
        return None
    squares = (values - mean) ** 2 / variance

    def misfit(guess: Floats) -> float:
        variances = Garch(mean, variance, *guess[:3])._relative_variances(values)[:-1]
        freedom = 1 / guess[3]
        scales = variances * (freedom - 2)
        losses = np.log(scales) + (freedom + 1) * np.log1p(squares / scales)
        return float(losses.mean() / 2 + betaln(freedom / 2, 0.5))

    found = minimize(misfit, _START, method="L-BFGS-B", bounds=_BOUNDS)
    return Garch(mean, variance, *found.x[:3].tolist()) if found.success else None
