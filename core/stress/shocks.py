"""A sudden move in some assets, and what it does to the rest."""

import numpy as np
import pandas as pd

from ..checks import NOISE, Named, as_named
from ..portfolio.covariance import assets_of, matrix_for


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
