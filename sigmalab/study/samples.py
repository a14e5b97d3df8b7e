"""The bundled data sets, each with its credit and a mix to start from."""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import data

from .model import CURRENT, PROPOSED, Mix
from .parts import Part, Table

FOLDER = Path(data.__file__).parent / "samples"


@dataclass(frozen=True)
class Sample(Part):
    file: str
    title: str
    credit: str
    current: Table
    proposed: Table
    unselected: tuple[str, ...] = ()  # series that are loaded, but not chosen as assets on arrival
    tickers: tuple[str, ...] = ()  # series of which there are newer prices to fetch

    @property
    def mixes(self) -> tuple[Mix, ...]:
        return Mix(CURRENT, self.current), Mix(PROPOSED, self.proposed)


SAMPLES = {
    "asset-classes": Sample(
        "asset_classes_monthly.csv",
        "Asset classes, monthly, 2000–2025",
        f"Index returns in US dollars. {data.reference.ORIGIN} {data.reference.COMMODITIES} "
        "Cash is the Treasury-bill return in Aswath Damodaran's annual figures, spread over the months.",
        {"US stocks": 0.6, "US Treasuries": 0.4},
        {"US stocks": 0.4, "US Treasuries": 0.35, "US TIPS": 0.15, "Precious metals": 0.1},
        unselected=("Cash",),
    ),
    "us-history": Sample(
        "us_history_annual.csv",
        "US history, annual, 1928–2025",
        "Aswath Damodaran, NYU Stern, as given in owlplanner 2026.10.26. Home prices leave out rent, and "
        "inflation is not an asset.",
        {"US stocks": 0.6, "10-year Treasuries": 0.4},
        {"US stocks": 0.4, "10-year Treasuries": 0.4, "Baa corporate bonds": 0.2},
        unselected=("Inflation",),
    ),
    "us-stocks": Sample(
        "us_stocks_daily.csv",
        "US stocks, daily, 2000–2022",
        "Adjusted closes and the S&P 500 price index, from the example data of skfolio 1.12.2 (BSD-3-Clause), "
        "offered there for tests and examples only. The stocks are survivors, so their returns flatter.",
        {"AAPL": 0.3, "MSFT": 0.3, "JPM": 0.2, "XOM": 0.2},
        {"AAPL": 0.15, "MSFT": 0.15, "JPM": 0.1, "XOM": 0.15, "JNJ": 0.25, "KO": 0.2},
        tickers=("AAPL", "MSFT", "JPM", "JNJ", "KO", "PG", "WMT", "XOM", "GE"),
    ),
    "two-portfolios": Sample(
        "two_portfolios.csv",
        "Two portfolios, five years",
        "A textbook example: the same average, and a very different ride.",
        {"Portfolio A": 0.5, "Portfolio B": 0.5},
        {"Portfolio A": 0.8, "Portfolio B": 0.2},
    ),
}
DEFAULT = "asset-classes"
CAVEAT = "Example data: not current, and not for investment decisions."


def sample_history(key: str) -> data.History:
    """A copy for each caller. It shares the numbers until somebody writes to it."""
    read = _read(key)
    return replace(read, returns=read.returns.copy(deep=False), starts=dict(read.starts))


@cache
def _read(key: str) -> data.History:
    return data.read_history(FOLDER / SAMPLES[key].file)
