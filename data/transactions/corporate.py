"""Splits that a file leaves out, and exchanges of shares that it books on two days."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from .model import RECEIVED, SPLIT

_BOOKED_WITHIN = {SPLIT: pd.Timedelta(days=60), RECEIVED: pd.Timedelta(days=14)}
_BETWEEN_LEGS = pd.Timedelta(days=10)


def with_splits(rows: pd.DataFrame, splits: Mapping[str, pd.Series]) -> pd.DataFrame:
    """A known split lends its ratio to the account's own row of it, or gets a row."""
    rows, added = rows.reset_index(drop=True), []
    for (security, _), own in rows[rows["security"].isin(splits)].groupby(["security", "account"]):
        known = splits[str(security)]
        for day, ratio in known[known.index > rows["day"].min()].items():
            is_near = (own["day"] - day).abs() <= pd.to_timedelta(own["kind"].map(_BOOKED_WITHIN))
            booked = own[is_near & ((own["kind"] == SPLIT) | (own["shares"] != 0))]
            rows.loc[booked.index, "said_ratio"] = ratio
            if booked.empty:
                blank = dict.fromkeys(("shares", "cash", "size"), 0.0) | {"is_internal": False, "is_short": False}
                added.append(own[:1].assign(day=day, kind=SPLIT, said_ratio=ratio, **blank))
    return pd.concat([*added, rows]).sort_values("day", kind="stable") if added else rows


def with_legs_together(rows: pd.DataFrame) -> pd.DataFrame:
    """In the days between, the account would seem to hold both the old and the new shares, or neither."""
    rows = rows.reset_index(drop=True)
    legs = rows[rows["kind"].isin((RECEIVED, SPLIT)) & (rows["shares"] != 0)].assign(side=np.sign(rows["shares"]))
    lone = legs[legs.groupby(["account", "day"])["side"].transform("nunique") == 1]
    gone, come = (lone.loc[lone["side"] == side, ["day", "account"]].reset_index(names="at") for side in (-1, 1))
    if gone.empty or come.empty:
        return rows
    pairs = pd.merge_asof(
        gone, come.assign(other=come["day"]), on="day", by="account", tolerance=_BETWEEN_LEGS, direction="nearest"
    ).dropna()
    for leg in ("at_x", "at_y"):
        rows.loc[pairs[leg].astype(int), "day"] = pairs[["day", "other"]].max(axis=1).to_numpy()
    return rows.sort_values("day", kind="stable")
