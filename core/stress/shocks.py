"""A sudden move in some assets, and what it does to the rest."""

from itertools import combinations

import numpy as np
import pandas as pd

from ..checks import NOISE, Named, as_named
from ..portfolio.covariance import assets_of, correlation_of, groups_of, matrix_for, sigmas_of

TWINS = 0.7  # a correlation from which two shocks mostly tell the same story
_LEAST_GAP = 0.1  # of the larger move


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


def bounded_moves(shocks: Named, covariance: pd.DataFrame) -> pd.Series:
    """`propagate_shock`, where each move stays between those that the shocks on near twins would give one by one.

    A regression reads a gap between twins as huge news: stocks −30% with SPY −50% would send a tech fund up.
    """
    given, moves = as_named(shocks, "shocks"), propagate_shock(shocks, covariance)
    groups = _twins(given.index, covariance)
    if len(groups) == len(given):
        return moves
    # Each round takes one of every group. Rounds by size of move, and not every choice, keep this quick.
    ranked = [given[group].sort_values().index for group in groups]
    rounds = range(max(map(len, groups)))
    leaders = ([group[min(at, len(group) - 1)] for group in ranked] for at in rounds)
    each = pd.concat([propagate_shock(given[names], covariance) for names in leaders], axis=1)
    return given.combine_first(moves.clip(each.min(axis=1), each.max(axis=1)))[moves.index]


def contradictions(shocks: Named, covariance: pd.DataFrame) -> list[tuple[str, str]]:
    """The pairs of near twins whose moves lie further apart, in their usual gaps, than either is large in its σs."""
    given = as_named(shocks, "shocks")
    correlations = correlation_of(covariance.loc[given.index, given.index])
    scores = given / sigmas_of(covariance)[given.index].clip(lower=NOISE)

    def contradict(first: str, second: str) -> bool:
        alike, (small, large) = correlations.at[first, second], sorted(scores[[first, second]], key=abs)
        gap = abs(small - alike * large)
        return bool(abs(alike) >= TWINS and gap > abs(large) * max(np.sqrt(max(1 - alike**2, 0)), _LEAST_GAP))

    return [pair for pair in combinations(given.index, 2) if contradict(*pair)]


def _twins(names: pd.Index, covariance: pd.DataFrame) -> list[list[str]]:
    return groups_of(correlation_of(covariance.loc[names, names]).abs(), TWINS)
