"""Everything the user has chosen. Each class checks itself, so no file or link can make an impossible study."""

from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from core.checks import check_choice, check_count, check_number
from core.models import METHODS, MOST_YEARS
from core.portfolio import REBALANCINGS
from core.tolerance import RiskLimit
from data import History

CURRENCIES = {
    **{"USD": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "CAD": "C$", "AUD": "A$", "INR": "₹", "BRL": "R$"},
    **{code: f"{code} " for code in ("CHF", "CNY", "DKK", "HKD", "MXN", "NOK", "NZD", "PLN", "SEK", "SGD", "ZAR")},
}
PAPERS = ("A4", "Letter")
SECTIONS = {
    "comparison": "Current against proposed",
    "sources": "Where the risk comes from",
    "trades": "Trades",
    "scenarios": "Crises and scenarios",
    "projection": "The range of futures",
    "rolling": "Risk through time",
}
MOST_SCENARIOS = 20
# The range of each number, for the checks here and for the controls that set it.
RANGES = {
    "risk_free": (-0.05, 0.5),
    "value": (1.0, 1e12),
    "weight": (-10.0, 10.0),
    "fee": (0.0, 0.1),
    "cap": (0.001, 1.0),
    "mean": (-0.9, 2.0),
    "sigma": (0.0, 2.0),
    "shock": (-1.0, 10.0),
    "volatility": (0.25, 3.0),
    "correlation": (0.0, 1.0),
    "cash_flow": (-1e12, 1e12),
    "inflation": (-0.05, 0.25),
    "goal": (0.0, 1e13),
    "half_life": (0.05, 100.0),
    "observation_weight": (0.0, 1e9),
}
MOST_SEED = 999_999
MOST_PATHS = 20_000  # fewer than core allows, since every visitor's draws are kept in memory

Label = date | int  # a row of the data: its date, or its number if there are no dates


def _check(owner: object, *names: str, **tables: dict[str, float]) -> None:
    for name in names:
        check_number(getattr(owner, name), name, *RANGES[name])
    for name, table in tables.items():
        for value in table.values():
            check_number(value, name, *RANGES[name])


@dataclass(frozen=True)
class Source:
    """Where the data came from. `sample` or `tickers` is set only if it alone rebuilds the data."""

    label: str
    credit: str = ""
    sample: str = ""
    tickers: tuple[str, ...] = ()
    currency: str = ""  # what the tickers' prices were converted to


@dataclass(frozen=True)
class Scenario:
    name: str = ""
    shocks: dict[str, float] = field(default_factory=dict)
    volatility: float = 1.0
    correlation: float = 0.0

    def __post_init__(self) -> None:
        _check(self, "volatility", "correlation", shock=self.shocks)


@dataclass(frozen=True)
class Projection:
    years: int = 20
    cash_flow: float = 0.0
    inflation: float = 0.025
    goal: float = 0.0  # 0 is no goal
    method: str = "bootstrap"
    paths: int = 10_000
    seed: int = 0
    todays_money: bool = True
    uncertain_mean: bool = False
    means: dict[str, float] = field(default_factory=dict)  # by mix, in place of the history's
    sigmas: dict[str, float] = field(default_factory=dict)
    volatility: float = 1.0
    correlation: float = 0.0

    def __post_init__(self) -> None:
        check_count(self.years, "years", 1, MOST_YEARS)
        check_count(self.paths, "paths", 100, MOST_PATHS)
        check_count(self.seed, "seed", 0, MOST_SEED)
        check_choice(self.method, "method", METHODS)
        _check(self, "cash_flow", "inflation", "goal", "volatility", "correlation", mean=self.means, sigma=self.sigmas)


@dataclass(frozen=True)
class Report:
    firm: str = ""
    client: str = ""
    note: str = ""
    paper: str = "A4"
    sections: tuple[str, ...] = tuple(SECTIONS)

    def __post_init__(self) -> None:
        check_choice(self.paper, "paper", PAPERS)
        for section in self.sections:
            check_choice(section, "sections", list(SECTIONS))


@dataclass(frozen=True)
class Positions:
    """A broker's file as read, and what stands for each symbol that has no history of its own."""

    weights: dict[str, float]
    value: float | None = None
    notes: tuple[str, ...] = ()
    stand_ins: dict[str, str] = field(default_factory=dict)
    left_out: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        _check(self, *([] if self.value is None else ["value"]), weight=self.weights)


@dataclass(frozen=True)
class Study:
    """Rates are fractions per year. Weights are as typed, and need not total 1."""

    history: History
    source: Source
    assets: tuple[str, ...]
    frequency: int
    current: dict[str, float]
    proposed: dict[str, float] = field(default_factory=dict)  # empty until a proposal is made
    start: Label | None = None
    end: Label | None = None
    risk_free: float = 0.02
    value: float = 100_000.0
    currency: str = "USD"
    positions: Positions | None = None
    rebalance: str = "yearly"
    fee: float = 0.0
    limit: RiskLimit | None = None
    cap: float = 1.0
    expected_means: dict[str, float] = field(default_factory=dict)
    expected_sigmas: dict[str, float] = field(default_factory=dict)
    half_life: float = 3.0  # in years, for the weighted σ
    observation_weights: dict[str, float] = field(default_factory=dict)  # by row label; the rest count 1
    own_start: Label | None = None  # the user's own stretch to replay
    own_end: Label | None = None
    what_if: Scenario = field(default_factory=Scenario)
    scenarios: tuple[Scenario, ...] = ()
    projection: Projection = field(default_factory=Projection)
    report: Report = field(default_factory=Report)

    def __post_init__(self) -> None:
        returns = self.history.returns
        if len(set(self.assets) & set(returns.columns.tolist())) != len(self.assets):
            raise ValueError("assets must name series of the data, each once.")
        if self.frequency not in self.history.frequencies():
            raise ValueError(f"frequency must be one of {self.history.frequencies()}, not {self.frequency!r}.")
        first, last = self.extent
        for label in (self.start, self.end, self.own_start, self.own_end):
            if label is not None and not (type(label) is type(first) and first <= label <= last):  # type: ignore[operator]
                raise ValueError(f"dates must lie within the data, from {first} to {last}, and {label} does not.")
        check_choice(self.currency, "currency", list(CURRENCIES))
        check_choice(self.rebalance, "rebalance", list(REBALANCINGS))
        check_count(len(self.scenarios), "the number of scenarios", 0, MOST_SCENARIOS)
        _check(self, "risk_free", "value", "fee", "cap", "half_life", weight=self.current)
        _check(self, weight=self.proposed, mean=self.expected_means, sigma=self.expected_sigmas)
        _check(self, observation_weight=self.observation_weights)

    @property
    def extent(self) -> tuple[Label, Label]:
        """The first and last row that can be chosen."""
        index = self.history.returns.index
        if not isinstance(index, pd.DatetimeIndex):
            return int(index[0]), int(index[-1])
        return index[0].date(), index[-1].date()
