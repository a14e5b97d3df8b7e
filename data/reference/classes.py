"""The asset classes, from classes.csv."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class AssetClass:
    kind: str  # stocks, rates, credit, commodities or other; or hedged, which no currency moves
    funds: Mapping[str, float]  # the blend that gives it in the fetched market
    approximation: Mapping[str, float]  # slopes on shipped classes, for one that does not ship
    term: float | None  # for Treasuries: how far their yield lies from the bills' toward the 10-year's


def _weights(cell: str) -> dict[str, float]:
    return {name: float(weight) for name, _, weight in (part.partition(":") for part in cell.split("|") if part)}


def _read() -> dict[str, AssetClass]:
    rows = csv.DictReader(Path(__file__).with_suffix(".csv").read_text("utf-8").splitlines())
    return {
        row["name"]: AssetClass(
            row["kind"], _weights(row["funds"]), _weights(row["approximation"]), float(row["term"] or 0) or None
        )
        for row in rows
    }


CLASSES = _read()
SHIPPED_CLASSES = tuple(name for name, one in CLASSES.items() if not one.approximation)
FUNDS = tuple(dict.fromkeys(fund for one in CLASSES.values() for fund in one.funds))
