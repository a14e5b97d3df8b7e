"""Well-known portfolios, in low-cost US funds. With no network, reference classes stand in for the funds."""

from dataclasses import dataclass

from data import CASH

from .model import Mix


@dataclass(frozen=True)
class Portfolio:
    mix: Mix
    source: str


def _step(stocks: int) -> Portfolio:
    weights = {"VTI": 0.006 * stocks, "VXUS": 0.004 * stocks, "BND": 1 - stocks / 100}
    mix = Mix(f"{stocks}% stocks", {fund: round(weight, 4) for fund, weight in weights.items() if weight})
    return Portfolio(
        mix, "A step on the usual ladder of risk, as in Vanguard's LifeStrategy funds, with our choice of funds."
    )


_ALL = (
    Portfolio(
        Mix("Classic 60/40", {"VTI": 0.6, "BND": 0.4}),
        "The traditional balanced fund: 60% US stocks and 40% US bonds, as in Vanguard's Balanced Index Fund.",
    ),
    Portfolio(
        Mix("Three-fund", {"VTI": 0.48, "VXUS": 0.32, "BND": 0.2}),
        "The Bogleheads' three-fund portfolio, after Taylor Larimore. It fixes no weights; these hold 80% stocks.",
    ),
    Portfolio(
        Mix("All Weather", {"VTI": 0.3, "TLT": 0.4, "IEF": 0.15, "GLD": 0.075, "DBC": 0.075}),
        "Ray Dalio's All Seasons version, from Tony Robbins's Money: Master the Game (2014).",
    ),
    Portfolio(
        Mix("Permanent", {"VTI": 0.25, "TLT": 0.25, "GLD": 0.25, CASH: 0.25}),
        "Harry Browne's Permanent Portfolio, from Fail-Safe Investing (1999).",
    ),
    *map(_step, (20, 40, 60, 80, 100)),
)
WELL_KNOWN = {portfolio.mix.name: portfolio for portfolio in _ALL}
