"""What was paid for the shares that are left."""

import math
from collections import defaultdict

import numpy as np
import pandas as pd

from .holding import COLUMNS, Holding
from .model import BUY, DUST, RECEIVED, REINVEST, SPLIT, TRANSFER


def costs_of(entries: pd.DataFrame) -> dict[Holding, float]:
    """At the average cost. NaN where shares came with none."""
    held: dict[Holding, float] = defaultdict(float)
    costs: dict[Holding, float] = defaultdict(float)
    carried: dict[tuple[object, ...], float] = {}  # to the shares that replace old ones, or reach another account
    moving = entries[entries["shares"] != 0]
    is_arrival = (moving["shares"] > 0) & moving["kind"].isin((RECEIVED, TRANSFER))
    moving = moving.iloc[np.lexsort([is_arrival, moving["day"]])].astype({"day": "int64"})
    for day, account, security, kind, shares, cash, size in zip(
        *(moving[role].tolist() for role in COLUMNS[:7]), strict=True
    ):
        key = account, security
        if kind in (RECEIVED, TRANSFER):
            move = (day, account) if kind == RECEIVED else (security, round(abs(shares), 6))
        if kind == SPLIT:
            pass
        elif shares < 0:
            part = min(-shares / held[key], 1.0) if held[key] > DUST else 1.0
            if kind in (RECEIVED, TRANSFER):
                carried[move] = costs[key] * part
            costs[key] = costs[key] * (1 - part) if part < 1 - 1e-9 else 0.0
        elif kind in (RECEIVED, TRANSFER):
            costs[key] += carried.pop(move, math.nan)
        else:
            kept = min(max(held[key] + shares, 0.0) / shares, 1.0)  # the rest covers a short sale
            costs[key] += kept * {BUY: -cash, REINVEST: size}.get(kind, math.nan)
        held[key] += shares
    return costs
