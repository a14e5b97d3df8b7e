"""Putting several assets on the dates they share."""

import math

import numpy as np
import pandas as pd

from ..checks import as_frame


def shared_returns(returns: pd.DataFrame, longest_closure: float = math.inf) -> pd.DataFrame:
    """The rows on which every asset has a return.

    Up to `longest_closure` blank rows are a closed market whose next return spans them, so the other assets' moves
    on those dates are compounded into the next shared one. A longer run is unknown, and its rows are dropped.
    """
    frame = as_frame(returns)
    values = frame.to_numpy()
    rows = np.flatnonzero(~np.isnan(values).any(axis=1))
    if len(rows) == len(frame):
        return frame
    shared, skipped = values[rows], np.diff(rows) - 1
    for at in np.flatnonzero((skipped > 0) & (skipped <= longest_closure)):
        shared[at + 1] = np.nanprod(1 + values[rows[at] + 1 : rows[at + 1] + 1], axis=0) - 1
    return pd.DataFrame(shared, frame.index[rows], frame.columns)


def limiting_assets(returns: pd.DataFrame) -> list[str]:
    """The asset that starts last and the one that ends first, where they shorten the shared window."""
    known = returns.notna().to_numpy()
    if not known.size:
        return []
    late, early = known.argmax(axis=0), known[::-1].argmax(axis=0)
    names = [returns.columns[lost.argmax()] for lost in (late, early) if lost.max() > lost.min()]
    return list(dict.fromkeys(names))
