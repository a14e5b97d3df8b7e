"""The shares through time: splits in all their spellings and holdings from before the file."""

import math
from collections import defaultdict, deque
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from ..notes import Notes, when
from ..wording import listed
from .model import BUY, DUST, INCOME, OPENING, RECEIVED, REINVEST, SELL, SPLIT, STARTS_LATE, TRANSFER

COLUMNS = ["day", "account", "security", "kind", "shares", "cash", "size", "ratio"]
_WALKED = [*COLUMNS, "held", "said_ratio", "is_internal", "is_short"]
Holding = tuple[str, str]  # an account and a security
_USUAL_SPLITS = np.array([1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 100, 200])
_FAR_FROM_ITS_PRICE = math.log(1.6)  # more than a price usually moves between two trades
_RECORD_DATE = 100  # a dividend is paid on what was held up to this many days before


def usual_split(ratio: float) -> float | None:
    """The usual ratio of a split or a reverse split that this one is, but for rounding."""
    near = [float(one) for one in (*_USUAL_SPLITS, *1 / _USUAL_SPLITS) if abs(ratio / one - 1) < 0.002]
    return near[0] if near else None


@dataclass
class _Walk:
    """Goes through the rows that move or count shares. It corrects them, and adds those that the file lacks."""

    rows: list[dict[str, Any]]
    names: Mapping[str, str]
    notes: Notes
    held: dict[Holding, float] = field(default_factory=lambda: defaultdict(float))
    lately: dict[Holding, deque[tuple[int, float]]] = field(
        default_factory=lambda: defaultdict(lambda: deque(maxlen=20))
    )
    splits: dict[Holding, list[dict[str, Any]]] = field(default_factory=lambda: defaultdict(list))  # so far
    shorted: set[Holding] = field(default_factory=set)
    incomplete: dict[str, None] = field(default_factory=dict)

    def run(self) -> None:
        for _, of_day in groupby(list(self.rows), key=lambda row: row["day"]):
            today = list(of_day)
            if len(today) > 1:
                self._pair_up(today)
                # A sale's purchase may be listed after it.
                today.sort(key=lambda row: row["shares"] < 0 and row["kind"] == SELL)
            for row in today:
                self._apply(row)

    def _pair_up(self, today: list[dict[str, Any]]) -> None:
        """A split may take the old total away and bring the new, and may name the old shares by another code."""
        swaps = [row for row in today if row["kind"] in (SPLIT, RECEIVED)]
        for gone in (row for row in swaps if row["shares"] < 0):
            others = [row for row in swaps if row["shares"] > 0 and row["account"] == gone["account"]]
            if self.held[gone["account"], gone["security"]] < DUST:
                owners = [key for key, count in self.held.items() if abs(count + gone["shares"]) < DUST]
                gone["security"] = next((key[1] for key in owners if key[0] == gone["account"]), gone["security"])
            if come := next((row for row in others if row["security"] == gone["security"]), None):
                come.update(kind=SPLIT, ratio=come["shares"] / -gone["shares"], total=-gone["shares"])
                come["shares"] += gone["shares"]
                gone.update(kind=RECEIVED, shares=0.0)
            elif others:
                gone["kind"] = others[0]["kind"] = RECEIVED

    def _apply(self, row: dict[str, Any]) -> None:
        key = row["account"], row["security"]
        if "total" in row and self.held[key] < row["total"] - DUST:
            self._held_before(key, row["total"] - self.held[key])
        if row["kind"] == SPLIT and math.isnan(row["ratio"]):
            self._split(row, key)
        elif row["is_internal"]:
            if row["shares"] > self.held[key] + DUST:
                self._held_before(key, row["shares"] - self.held[key])
            row["shares"] = 0.0
        elif row["kind"] == INCOME:
            self._check_dividend(row, key)
        if row["shares"]:
            self.lately[key].append((row["day"], self.held[key]))
            self.held[key] += row["shares"]
        if row["is_short"]:
            self.shorted.add(key)
        if (count := self.held[key]) >= 0:
            self.shorted.discard(key)
        elif count > -max(DUST, 1e-5 * abs(row["shares"])):  # rounding
            row["shares"], self.held[key] = row["shares"] - count, 0.0
        elif key not in self.shorted:
            self._held_before(key, -count)

    def _held_before(self, key: Holding, count: float) -> None:
        """The least that must have been there at the start, in the shares of that time."""
        self.incomplete[key[1]], self.held[key] = None, self.held[key] + count
        opening = {"day": None, "account": key[0], "security": key[1], "kind": OPENING, "cash": 0.0, "size": 0.0}
        for row in reversed(self.splits[key]):
            row["shares"] += count - (count := count / row["ratio"])
        self.rows.append(opening | {"shares": count, "ratio": math.nan})

    def _split(self, row: dict[str, Any], key: Holding) -> None:
        """Its figure is the shares added, the new total or the ratio: whichever makes a usual split."""
        figure, said, held = row["shares"] or row["size"], row["said_ratio"], self.held[key]
        readings = [ratio for ratio in (1 + figure / held, figure, figure / held) if ratio > 0] if held > DUST else []
        if said > 0:
            fitting = [one for one in readings if min(abs(one / said - 1), abs(one * said - 1)) < 0.02]
            split_from = row["shares"] / (said - 1) if said > 1 and abs(figure - said) > DUST else 0.0
            if not fitting and split_from > held + DUST:
                self._held_before(key, split_from - held)
            ratio = next(iter(fitting), said)
        elif held < DUST:
            self.incomplete[row["security"]] = None
            row.update(kind=TRANSFER, shares=max(row["shares"], 0.0), cash=0.0, size=0.0)
            return
        else:
            usual = [one for one in readings if usual_split(one)] or readings[:1] or [1.0]
            seen = self._fall_in_price(row) if len(usual) > 1 else None
            is_belied = seen and abs(math.log(usual[0] / seen)) > _FAR_FROM_ITS_PRICE
            ratio = min(usual, key=lambda one: abs(math.log(one / (seen or 1)))) if is_belied else usual[0]
        row.update(shares=self.held[key] * (ratio - 1), ratio=ratio, cash=0.0)
        self.splits[key].append(row)

    def _fall_in_price(self, split: dict[str, Any]) -> float | None:
        """From the last trade before it to the first after."""
        own = [row for row in self.rows if row["security"] == split["security"] and row["kind"] in (BUY, SELL)]
        prices = [(row["day"], row["size"] / abs(row["shares"])) for row in own if row["size"] and row["shares"]]
        before, after = ([price for day, price in prices if (day < split["day"]) == side] for side in (True, False))
        return before[-1] / after[0] if before and after else None

    def _was_held(self, count: float, key: Holding, paid_on: int) -> bool:
        counts = [self.held[key], *(held for day, held in self.lately[key] if paid_on - day <= _RECORD_DATE)]
        return any(abs(count - held) <= 0.01 * held for held in counts)

    def _check_dividend(self, row: dict[str, Any], key: Holding) -> None:
        """One that repeats the holding shows a split that the file leaves out."""
        if not self.lately[key] and self.held[key] < DUST:
            self.incomplete[key[1]] = None
        elif row["held"] > 0 and self.held[key] > DUST and not self._was_held(row["held"], key, row["day"]):
            counted = self.held[key]
            if ratio := usual_split(row["held"] / self.held[key]):
                added = self.held[key] * (ratio - 1)
                self.rows.append(row | {"kind": SPLIT, "shares": added, "cash": 0.0, "size": 0.0, "ratio": ratio})
                self.splits[key].append(self.rows[-1])
                self.held[key] += added
            what = f"A split of {ratio:.3g} for 1 was taken to be missing." if ratio else "Some rows may be missing."
            day = when(pd.Timestamp(row["day"], unit="D"))
            self.notes.warn(
                f"A dividend of {self.names[key[1]]} on {day} was paid on {row['held']:g} shares, "
                f"where the file adds up to {counted:g}. {what}",
                "dividends on other shares",
            )


def followed(rows: pd.DataFrame, names: Mapping[str, str], notes: Notes) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """The entries, and the securities that were held before the first of them."""
    rows = rows.assign(ratio=np.nan).reset_index(drop=True)
    is_walked = rows["security"].isin(_in_doubt(rows))
    # Plain Python numbers, with days counted from 1970, are several times as quick row by row.
    numbered = rows[is_walked].assign(day=rows["day"][is_walked].to_numpy("datetime64[D]").astype(int))
    columns = [numbered[role].tolist() for role in _WALKED]
    walk = _Walk([dict(zip(_WALKED, row, strict=True)) for row in zip(*columns, strict=True)], names, notes)
    walk.run()
    if walk.incomplete:
        early = listed([names[key] for key in walk.incomplete], 12)
        notes.warn(
            f"{STARTS_LATE} {early} had been bought, so more may be held than it shows. "
            "Add the earlier transactions, or a file of positions."
        )
    walked = pd.DataFrame(walk.rows, columns=COLUMNS)
    walked["day"] = pd.to_datetime(walked["day"], unit="D").astype(rows["day"].dtype).fillna(rows["day"].iloc[0])
    entries = pd.concat([rows.loc[~is_walked, COLUMNS], walked]) if len(walked) else rows[COLUMNS]
    order = np.lexsort([entries["kind"] != OPENING, entries["day"]])
    return entries.iloc[order].reset_index(drop=True), tuple(walk.incomplete)


def _in_doubt(rows: pd.DataFrame) -> set[str]:
    """Most securities are only bought, sold and paid on, and add up without a closer look."""
    named = rows[rows["security"] != ""]
    by_holding = named.groupby(["account", "security"], sort=False)["shares"]
    held, is_income = by_holding.cumsum(), named["kind"] == INCOME
    is_plain = named["kind"].isin((BUY, SELL, REINVEST, INCOME)) | (named["shares"].eq(0) & named["kind"].ne(SPLIT))
    is_odd = ~is_plain | (held < -DUST) | (is_income & ((held < DUST) | ((named["held"] - held).abs() > DUST)))
    doubted = set(named["security"][is_odd])
    swaps = named[named["kind"].isin((SPLIT, RECEIVED)) & (named["shares"] < 0)]
    return doubted | set(named["security"][held.round(6).isin(-swaps["shares"].round(6))])
