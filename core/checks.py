"""Argument checks for the maths. Each failure is a ValueError that names the argument."""

import math
from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Returns: TypeAlias = pd.Series | Sequence[float] | Floats
Named: TypeAlias = pd.Series | Mapping[str, float]

# A σ or mean below this is rounding noise, and a ratio to it is undefined.
NOISE = 1e-12


class Unanswerable(ValueError):
    """The arguments are sound, but the data cannot answer. The message is fit for a user."""


def as_floats(values: object, name: str) -> Floats:
    """Numbers as an array. NaN passes, as missing; text and infinity do not."""
    try:
        is_labelled = isinstance(values, pd.Series | pd.DataFrame)
        array = _unlabelled(values) if is_labelled else np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold only numbers.") from error
    index = getattr(values, "index", None)
    if name == "returns" and isinstance(index, pd.DatetimeIndex) and not index.is_monotonic_increasing:
        raise ValueError("returns must be in date order, oldest first.")
    if np.isinf(array).any():
        raise ValueError(f"{name} holds an infinite value.")
    return array


def _unlabelled(values: pd.Series | pd.DataFrame) -> Floats:
    array: Floats = values.to_numpy()
    if array.dtype != np.float64:
        if any(dtype.kind in "mM" for dtype in ([values.dtype] if values.ndim == 1 else values.dtypes)):
            raise TypeError("dates would be taken for huge numbers")
        array = values.to_numpy(dtype=float, na_value=np.nan)
    return array


def as_series(returns: Returns, name: str = "returns") -> pd.Series:
    """One asset's returns as a float Series, missing values kept."""
    values = as_floats(returns, name)
    if values.ndim != 1:
        raise ValueError(f"{name} must be one series, not a table or a single number.")
    if isinstance(returns, pd.Series):
        return pd.Series(values, index=returns.index, name=returns.name)
    return pd.Series(values)


def known_values(returns: Returns) -> Floats:
    """One asset's returns without the missing ones."""
    values = as_series(returns).to_numpy()
    return np.asarray(values[~np.isnan(values)])


def as_frame(returns: pd.DataFrame | Returns, name: str = "returns") -> pd.DataFrame:
    """Returns as a float table with one uniquely named column per asset."""
    if not isinstance(returns, pd.DataFrame):
        return as_series(returns, name).to_frame()
    if returns.columns.has_duplicates:
        raise ValueError(f"{name} has two columns named {returns.columns[returns.columns.duplicated()][0]!r}.")
    return pd.DataFrame(as_floats(returns, name), index=returns.index, columns=returns.columns, copy=False)


def as_named(values: Named, name: str, known: pd.Index | None = None) -> pd.Series:
    """One number per asset name, none missing, and none outside `known`."""
    if not isinstance(values, pd.Series | Mapping):
        raise ValueError(f"{name} must be a Series or a dict keyed by asset name.")
    series = as_series(values if isinstance(values, pd.Series) else pd.Series(dict(values), dtype=object), name)
    if series.empty or series.index.has_duplicates or np.isnan(series.to_numpy()).any():
        raise ValueError(f"{name} must give exactly one number for each asset, and name at least one.")
    if known is not None and (unknown := [asset for asset in series.index.tolist() if asset not in known]):
        raise ValueError(f"{name} names {unknown[0]!r}, which is not among the assets.")
    return series


def check_number(value: float, name: str, low: float = -math.inf, high: float = math.inf) -> None:
    if not isinstance(value, Real) or not math.isfinite(value) or not low <= value <= high:
        raise ValueError(f"{name} must be a finite number{_range(low, high)}, not {value!r}.")


def check_count(value: int, name: str, low: int = 1, high: float = math.inf) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= value <= high:
        raise ValueError(f"{name} must be a whole number{_range(low, high)}, not {value!r}.")


def check_level(level: float) -> None:
    if not isinstance(level, Real) or not 0 < float(level) < 1:
        raise ValueError(f"level must be a fraction between 0 and 1, such as 0.95, not {level!r}.")


def check_choice(value: str, name: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")


def _range(low: float, high: float) -> str:
    if math.isfinite(high):
        return f" from {low:,} to {high:,}"
    return f" of at least {low:,}" if math.isfinite(low) else ""
