"""Putting several assets on the dates they share."""

import numpy as np
import pandas as pd

from .checks import as_frame


def shared_returns(returns: pd.DataFrame, *, compound: bool = True) -> pd.DataFrame:
    """The rows on which every asset has a return.

    With `compound`, a blank is a closed market whose next return spans the gap, so the other assets' moves on
    a dropped date are compounded into the next shared one. Without it, a blank is unknown and its row is dropped.
    """
    frame = as_frame(returns)
    values = frame.to_numpy()
    rows = np.flatnonzero(~np.isnan(values).any(axis=1))
    if len(rows) == len(frame):
        return frame
    shared = values[rows]
    if compound:
        for at in np.flatnonzero(np.diff(rows) > 1):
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
