"""What do the funds hold, and what does a mix cost each year?"""

from collections import defaultdict
from dataclasses import dataclass

import pandas as pd

from data import CASH
from data.symbols import plain_symbol

from ..study.kinds import BONDS, COMPANIES, MONEY, OF_CLASS, PROPERTY, STOCKS, is_company, profile_of
from . import kinds, trades
from .lab import Lab, remembered

PARTS = ("stocks", "bonds", "cash", "other")
_PART_OF = {COMPANIES: "stocks", STOCKS: "stocks", PROPERTY: "stocks", BONDS: "bonds", MONEY: "cash"}


@dataclass(frozen=True)
class Yearly:
    """As shares of the value. The funds' costs are already out of their prices, so no figure deducts them."""

    funds: float
    fee: float
    unknown: list[str]  # the funds whose cost is not counted


def is_fund(lab: Lab, symbol: str) -> bool:
    """Or an asset class, for which a fund is still to be chosen."""
    is_direct = lab.study.holding(symbol).kind in ("bond", "option", "cash") or is_company(lab.study, symbol)
    return not (is_direct or symbol == CASH or kinds.of_holding(lab, symbol).keys() & {COMPANIES})


def cost_of(lab: Lab, symbol: str) -> float | None:
    return profile_of(lab.study, symbol).cost if is_fund(lab, symbol) else 0.0


def is_estimated(lab: Lab, symbol: str) -> bool:
    """Whether what it holds goes by its name or its movements, for lack of a profile."""
    return is_fund(lab, symbol) and symbol not in OF_CLASS and not kinds.follows_profile(lab, symbol)


def parts_of(lab: Lab, symbol: str) -> dict[str, float]:
    profile, by_kind = profile_of(lab.study, symbol), kinds.of_holding(lab, symbol)
    if kinds.follows_profile(lab, symbol):
        return {part: getattr(profile, part) for part in PARTS}
    return {
        part: sum(share for kind, share in by_kind.items() if _PART_OF.get(kind, "other") == part) for part in PARTS
    }


@remembered
def split(lab: Lab, mix: str) -> pd.Series:
    """The mix's shares in stocks, bonds, cash and other things, looking through its funds."""
    held = trades.held(lab, mix)
    return held @ pd.DataFrame([parts_of(lab, symbol) for symbol in held.index], held.index)


@remembered
def yearly(lab: Lab, mix: str) -> Yearly:
    held = trades.held(lab, mix).clip(lower=0)
    costs = {symbol: cost_of(lab, symbol) for symbol in held.index[held > 0]}
    known = sum(held[symbol] * cost for symbol, cost in costs.items() if cost is not None)
    return Yearly(known, lab.study.fee_of(mix), [symbol for symbol, cost in costs.items() if cost is None])


@remembered
def also_in_funds(lab: Lab, mix: str) -> dict[str, dict[str, float]]:
    """For each company that is held directly, the share of the mix that it has through each fund, the largest first."""
    study, held = lab.study, trades.held(lab, mix)
    listings = {}
    for symbol in (symbol for symbol in held.index if is_company(study, symbol)):
        holding = study.holding(symbol)
        detail = None if holding.stand_in else study.history.details.get(holding.series or "")
        listings[plain_symbol((detail and detail.symbol) or holding.ticker or symbol)] = symbol
    through: dict[str, dict[str, float]] = defaultdict(dict)
    for fund, weight in held.items():
        for one in profile_of(study, fund).largest:
            if company := listings.get(plain_symbol(one.symbol)):
                through[company][fund] = weight * one.share
    return dict(sorted(through.items(), key=lambda item: -sum(item[1].values())))
