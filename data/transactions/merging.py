"""Tables and files as one list in order of time, checked against their own balances."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from core.checks import Array

from ..notes import Notes, when
from .model import BUY, DEPOSIT, IGNORE, OPENING, SELL

_SAME = ["day", "account", "isin", "symbol", "kind", "shares", "cash", "currency"]
_SETTLING = pd.Timedelta(days=10)
_ALIKE = 0.7  # of the rows on the dates that two files share


def in_order(rows: pd.DataFrame) -> pd.DataFrame:
    """The oldest first. Within a day the file's own order holds, whichever way it runs."""
    steps = np.diff(rows["day"].to_numpy()).astype(int)
    is_newest_first = (steps < 0).sum() > (steps > 0).sum() or (not steps.any() and _links(rows[::-1]) > _links(rows))
    return (rows[::-1] if is_newest_first else rows).sort_values("day", kind="stable")


def _links(rows: pd.DataFrame) -> int:
    return int(((rows["balance"].diff() - rows["cash"]).abs() < 0.011).sum())


def of_one_file(tables: Sequence[pd.DataFrame], notes: Notes) -> pd.DataFrame:
    """A trade may be in a table of cash and again, some days later, in one of investments."""
    rows, *others = sorted(map(in_order, tables), key=lambda table: table["balance"].isna().all())
    for table in others:
        trades, again = (_trades(one) for one in (rows, table))
        pairs = trades.merge(again, on=["shares", "size", "turn"])
        pairs = pairs[(pairs["day_x"] - pairs["day_y"]).abs() <= _SETTLING]
        if len(pairs):
            notes.say("Trades that stand in two tables were counted once.")
            rows = rows.copy()
            for role in ("isin", "symbol", "name"):
                known = rows[role].to_numpy(object).copy()
                known[pairs["at_x"]] = np.where(
                    known[pairs["at_x"]] == "", table[role].to_numpy()[pairs["at_y"]], known[pairs["at_x"]]
                )
                rows[role] = known
        rows = pd.concat([rows, table[~np.isin(np.arange(len(table)), pairs["at_y"])]]).sort_values(
            "day", kind="stable"
        )
    return _by_its_balances(rows.reset_index(drop=True), notes)


def _trades(rows: pd.DataFrame) -> pd.DataFrame:
    trades = rows.assign(at=np.arange(len(rows)), size=rows["size"].round(0))[rows["kind"].isin((BUY, SELL))]
    return trades.assign(turn=trades.groupby(["shares", "size"]).cumcount())[["day", "shares", "size", "turn", "at"]]


def _by_its_balances(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """A balance gives the cash at the start, and shows whether the rest was read right."""
    added = []
    for _, every in rows[(rows["kind"] != IGNORE) & (rows["cash"] != 0)].groupby(["account", "currency"], sort=False):
        if (own := every[every["balance"].notna()]).empty:
            continue
        # What the opening cash must have been, by each balance. Rows of one day may stand in any order.
        openings = (every["balance"] - every["cash"].cumsum()).dropna().round(2)
        usual = float(openings.mode().iloc[0])
        first, last = (
            min(openings[own["day"] == day], key=lambda one: abs(one - usual)) for day in own["day"].iloc[[0, -1]]
        )
        added += [_cash_row(every.iloc[:1], OPENING, first)] * bool(first)
        if abs(last - first) > max(0.011 * len(every) ** 0.5, 0.05):
            row = own["row"][(openings - first).abs() > 0.05].iloc[0]
            notes.warn(
                f"From about row {row} on, the file's balance differs from what its rows add up to, in the end by "
                f"{last - first:+,.2f}. The balance was taken, and the difference counts as money in or out."
            )
            added.append(_cash_row(own[own["row"] == row].iloc[:1], DEPOSIT, last - first))
    return pd.concat([*added, rows]).sort_values("day", kind="stable") if added else rows


def _cash_row(like: pd.DataFrame, kind: str, cash: float) -> pd.DataFrame:
    return like.assign(kind=kind, shares=0.0, cash=cash, held=np.nan, isin="", symbol="", name="", word="")


def of_files(files: Sequence[pd.DataFrame], notes: Notes) -> pd.DataFrame:
    """Exports of one account may overlap. Two equal rows in one file are two fills, so each file's are numbered."""
    accounts: list[pd.DataFrame] = []
    for new in sorted(files, key=lambda one: one["day"].iloc[0]):
        repeats = {at: _repeats(known, new) for at, known in enumerate(accounts)}
        fitting = {at: is_repeat for at, is_repeat in repeats.items() if is_repeat is not None}
        if not fitting:
            accounts.append(new)
            continue
        at = max(fitting, key=lambda one: fitting[one].sum())
        known, is_repeat = accounts[at], fitting[at]
        if count := (is_repeat & ~new["kind"].isin((OPENING, IGNORE))).sum():
            last = when(known["day"].iloc[-1])
            notes.say(f"The files overlap until {last}. Rows that were in both count once: {count:,}.")
        new = new[~is_repeat & ((new["kind"] != OPENING) | ~new["account"].isin(known["account"]))]
        accounts[at] = pd.concat([known, new]).sort_values("day", kind="stable")
    if len(accounts) == 1:
        return accounts[0].reset_index(drop=True)
    notes.say("The files differ on the dates that they share, so they were read as separate accounts.")
    named = [
        one.assign(account=one["account"].mask(one["account"].str.strip() == "", f"file {at}"))
        for at, one in enumerate(accounts)
    ]
    return pd.concat(named).sort_values("day", kind="stable").reset_index(drop=True)


def _repeats(known: pd.DataFrame, new: pd.DataFrame) -> Array | None:
    """Which of the new rows are known already. None if they are another account's."""
    is_repeat = _numbered(new).isin(_numbered(known))
    is_inside = (~new["kind"].isin((OPENING, IGNORE)) & (new["day"] < known["day"].iloc[-1])).to_numpy()
    return None if is_inside.any() and is_repeat[is_inside].mean() < _ALIKE else np.asarray(is_repeat)


def _numbered(rows: pd.DataFrame) -> pd.MultiIndex:
    same = rows[_SAME].assign(cash=rows["cash"].round(2))
    return pd.MultiIndex.from_frame(same.assign(turn=same.groupby(_SAME, sort=False).cumcount()))
