"""Covariance and correlation matrices: checking, shrinking, ordering and stressing them."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..checks import NOISE, Floats, Named, Unanswerable, as_floats, as_named, check_number
from ..statistics import ratio


def matrix_for(covariance: pd.DataFrame, assets: pd.Index) -> Floats:
    """The checked covariance of `assets`, in their order."""
    rows = assets_of(covariance).get_indexer(assets)
    matrix: Floats = as_floats(covariance, "covariance")[np.ix_(rows, covariance.columns.get_indexer(assets))]
    if np.isnan(matrix).any():
        raise ValueError("covariance has missing values: the assets need at least 2 shared returns.")
    slack = 1e-8 * max(np.abs(matrix).max(), NOISE)
    if np.abs(matrix - matrix.T).max() > slack:
        raise ValueError("covariance must be symmetric.")
    try:
        np.linalg.cholesky(matrix + slack * np.eye(len(matrix)))
    except np.linalg.LinAlgError:
        raise ValueError("covariance must be positive semi-definite: it gives some mix a negative variance.") from None
    return matrix


def assets_of(covariance: pd.DataFrame) -> pd.Index:
    if (
        not isinstance(covariance, pd.DataFrame)
        or covariance.index.has_duplicates
        or len(covariance.index) != len(covariance.columns)
        or set(covariance.index.tolist()) != set(covariance.columns.tolist())
    ):
        raise ValueError("covariance must be a DataFrame with the same asset names on its rows and columns.")
    return covariance.index


def sample_covariance(shared: pd.DataFrame) -> pd.DataFrame:
    """Divides by n − 1. A constant column gets exactly 0."""
    if len(shared) < 2:
        raise Unanswerable("A covariance needs at least 2 shared returns.")
    values = shared.to_numpy()
    deviations = np.subtract(values, values[0], dtype=float)
    deviations -= deviations.mean(axis=0)
    return pd.DataFrame(deviations.T @ deviations / (len(shared) - 1), shared.columns, shared.columns)


def sigmas_of(covariance: pd.DataFrame) -> pd.Series:
    return pd.Series(np.sqrt(np.diag(covariance)), covariance.index)


def correlation_of(covariance: pd.DataFrame) -> pd.DataFrame:
    """NaN for an asset that never moves."""
    inverse = ratio(1.0, sigmas_of(covariance).to_numpy())
    return (covariance * np.outer(inverse, inverse)).clip(-1, 1)


def average_correlation(covariance: pd.DataFrame) -> float:
    pairs = correlation_of(covariance).to_numpy()[np.triu_indices(len(covariance), 1)]
    return math.nan if np.isnan(pairs).all() else float(np.nanmean(pairs))


def cluster_order(correlation: pd.DataFrame) -> list[str]:
    """The assets in an order that puts those that move together side by side."""
    if len(correlation) < 3:
        return list(correlation.index)
    from scipy.cluster import hierarchy

    # An asset that never moves is unrelated to the rest.
    distances = 1 - np.nan_to_num(correlation.to_numpy()[np.triu_indices(len(correlation), 1)])
    tree = hierarchy.linkage(distances, "average", optimal_ordering=True)
    return list(correlation.index[hierarchy.leaves_list(tree)])


def ledoit_wolf(shared: pd.DataFrame) -> tuple[pd.DataFrame, float]:
    """The covariance with its correlations shrunk toward 0, and by what share.

    Ledoit and Wolf's (2004) rule is applied to standardised returns, so that every asset keeps its own σ.
    """
    covariance = sample_covariance(shared)
    moving = shared.loc[:, sigmas_of(covariance) > NOISE].to_numpy()
    scores = (moving - moving.mean(axis=0)) / moving.std(axis=0)
    n, correlation = len(scores), scores.T @ scores / len(scores)
    signal = ((correlation - np.eye(len(correlation))) ** 2).sum()
    noise = (((scores**2).sum(axis=1) ** 2).mean() - (correlation**2).sum()) / n
    share = float(np.clip(noise / signal, 0, 1)) if signal > NOISE else 0.0
    return (1 - share) * covariance + share * np.diag(np.diag(covariance)), share


def with_sigmas(covariance: pd.DataFrame, sigmas: Named) -> pd.DataFrame:
    """The same correlations, with the named assets' σ replaced."""
    wanted = sigmas_of(covariance)
    wanted.update(as_named(sigmas, "sigmas", covariance.index))
    correlation = np.nan_to_num(correlation_of(covariance).to_numpy())
    np.fill_diagonal(correlation, 1.0)
    return pd.DataFrame(correlation * np.outer(wanted, wanted), covariance.index, covariance.columns)


def stressed(covariance: pd.DataFrame, volatility: float, correlation: float) -> pd.DataFrame:
    """Every σ times `volatility`, and every correlation moved a share `correlation` of the way to 1.

    A blend of two valid covariance matrices is itself valid.
    """
    check_number(volatility, "volatility", 0, 10)
    check_number(correlation, "correlation", 0, 1)
    sigmas = sigmas_of(covariance)
    return volatility**2 * ((1 - correlation) * covariance + correlation * np.outer(sigmas, sigmas))


@dataclass(frozen=True)
class PairWorking:
    """A correlation step by step."""

    n: int
    sum_of_products: float
    covariance: float
    sigmas: tuple[float, float]
    correlation: float


def pair_working(shared: pd.DataFrame) -> PairWorking:
    """`shared` has two columns and no gaps."""
    matrix = sample_covariance(shared)
    first, second = sigmas_of(matrix)
    covariance = matrix.iat[0, 1]
    n = len(shared)
    return PairWorking(n, covariance * (n - 1), covariance, (first, second), correlation_of(matrix).iat[0, 1])


def groups_of(correlation: pd.DataFrame, least: float) -> list[list[str]]:
    """Each asset joins the first group whose leader it follows at least this closely, or else leads a new one."""
    is_close = correlation[correlation.index].to_numpy() >= least
    groups: dict[int, list[str]] = {}  # by leader
    for at, name in enumerate(correlation.index):
        leader = next((one for one in groups if is_close[one, at]), at)
        groups.setdefault(leader, []).append(name)
    return list(groups.values())
