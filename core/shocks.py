"""What-ifs: a sudden move in some assets, or wilder and more alike swings in all."""

import numpy as np
import pandas as pd

from .checks import NOISE, Named, as_named
from .covariance import assets_of, matrix_for, stressed
from .distribution import bad_year
from .portfolio import portfolio_sigma
from .statistics import annual_sigma


def propagate_shock(shocks: Named, covariance: pd.DataFrame) -> pd.Series:
    """The moves given, and every other asset's expected move given them, never below −100%."""
    assets = assets_of(covariance)
    given = as_named(shocks, "shocks", assets)
    if (given < -1).any():
        raise ValueError(f"shocks cannot fall below −100%, as {given.idxmin()!r} does.")
    matrix, shocked = matrix_for(covariance, assets), assets.get_indexer(given.index)
    # In units of σ the rank cut-off treats calm and wild assets alike. One that never moves tells nothing.
    sigmas = np.sqrt(np.maximum(np.diag(matrix)[shocked], 0.0))
    inverse = 1 / np.where(sigmas > NOISE, sigmas, np.inf)
    related = matrix[:, shocked] * inverse
    pull = np.linalg.lstsq(related[shocked] * inverse[:, None], given.to_numpy() * inverse, rcond=1e-10)[0]
    moves = np.maximum(related @ pull, -1.0)
    moves[shocked] = given.to_numpy()
    return pd.Series(moves, assets)


def stress_grid(weights: Named, mean: float, covariance: pd.DataFrame, periods_per_year: int) -> pd.DataFrame:
    """Annual σ and the bad-year return over a grid of volatility multiples and correlation pulls."""
    rows = [
        (volatility, correlation, volatility * sigma)
        for correlation in (0.0, 0.25, 0.5, 0.75, 1.0)
        for sigma in [portfolio_sigma(weights, stressed(covariance, 1.0, correlation))]
        for volatility in (1.0, 1.5, 2.0, 2.5, 3.0)
    ]
    grid = pd.DataFrame(rows, columns=["volatility", "correlation", "sigma"])
    return grid.assign(
        sigma_annual=annual_sigma(grid["sigma"], periods_per_year),
        bad_year=bad_year(mean, grid["sigma"], periods_per_year),
    )
