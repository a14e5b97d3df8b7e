"""Everything the user has chosen. Each part checks itself, so no file or link can make an impossible study."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import pandas as pd

from core.portfolio.limit import RiskLimit
from core.portfolio.rebalancing import REBALANCINGS, USUAL_BAND
from data import CASH, History, InputError, Market
from data.holdings import Position
from data.market.edition import SHIPPED
from data.reference.classes import CLASSES, SHIPPED_CLASSES

from .account import Account
from .assumptions import Assumptions
from .costs import FEE, Costs
from .parts import Label, Part, Settings, Table, one_of, within
from .plan import Projection, Saving
from .report import Issued, Report

CURRENT, PROPOSED = "Current", "Proposed"
MOST_MIXES, MOST_MODELS = 6, 50
LEAST_TOTAL = 0.01  # weights that total less than this are no mix, and have no figures
WEIGHT, VALUE = (-10.0, 10.0), (1.0, 1e12)
_MARKET_START = date(2000, 1, 31)
_SIGNS = {"USD": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "CAD": "C$", "AUD": "A$", "INR": "₹", "BRL": "R$"}
_CODES = ("CHF", "CNY", "DKK", "HKD", "MXN", "NOK", "NZD", "PLN", "SEK", "SGD", "ZAR")
CURRENCIES = _SIGNS | {code: f"{code} " for code in _CODES}


@dataclass(frozen=True)
class Source(Part):
    """Where the data came from. `sample` and `tickers` are set only if they alone rebuild the data."""

    label: str
    credit: str = ""
    sample: str = ""
    tickers: tuple[str, ...] = ()
    currency: str = ""  # what the tickers' prices were converted to
    fetched: date | None = None  # the day on which they were fetched
    sample_tickers: tuple[str, ...] = ()  # the series that are named like tickers, but came with a sample
    unfetched: "Source | None" = None  # where tickers were joined with other data, that data's source


@dataclass(frozen=True)
class Mix(Part):
    """Weights by holding, as typed: they need not total 1."""

    name: str
    weights: Table = within(*WEIGHT)
    suggested: bool = False  # we picked it, with hindsight
    toward: str = ""  # the mix to which it goes part of the way


@dataclass(frozen=True)
class Holding(Part):
    """Something that a mix holds, as its owner calls it, and the series that gives its history."""

    symbol: str
    series: str | None = None  # None while it waits for prices or a stand-in
    stand_in: bool = False  # the series is not its own
    left_out: bool = False
    guessed: bool = False  # we chose the stand-in, not the user
    name: str = ""
    kind: str = ""  # as in data.Position
    ticker: str = ""  # what to fetch; empty if nothing can be
    problem: str = ""  # why the last fetch brought nothing. For the holdings panel alone


@dataclass(frozen=True)
class Statement(Part):
    """A broker's file as it was read. It gave the first mix its weights."""

    weights: Table = within(*WEIGHT)
    value: float | None = within(*VALUE, None)
    notes: tuple[str, ...] = ()
    positions: tuple[Position, ...] = ()  # each holding in each account
    warnings: tuple[str, ...] = ()  # the notes that deserve attention
    currency: str = ""  # of its values, if it is known
    valued: date | None = None  # the day on which they were true, if that is not the prices' last
    number: int = 1  # each new file takes the next
    repriced: float = 0.0  # what newer prices have added to the portfolio value since


SIXTY_FORTY = Mix("60/40", {"US stocks": 0.6, "US Treasuries": 0.4})
_ABROAD = Mix(SIXTY_FORTY.name, {"World stocks": 0.6, "Hedged bonds": 0.4})


@dataclass(frozen=True)
class Study(Settings):
    """Rates are fractions per year. The first mix is the one held now."""

    history: History
    source: Source
    assets: tuple[str, ...]
    frequency: int
    mixes: tuple[Mix, ...] = (Mix(CURRENT),)
    holdings: tuple[Holding, ...] = ()  # a symbol that is not here is the series of that name
    statement: Statement | None = None
    advised: str | None = None  # the mix that is the proposal, or "" for none. None goes by the names and the order
    marked: str = ""  # the mix that the user made the benchmark
    yardstick: Mix | None = SIXTY_FORTY  # the benchmark otherwise, which is none of the mixes
    models: tuple[Mix, ...] = ()  # the user's own, kept from one client to the next
    start: Label | None = None
    end: Label | None = None
    value: float = within(*VALUE, 100_000.0)
    currency: str = one_of(CURRENCIES, "USD")
    rebalance: str = one_of(REBALANCINGS, "yearly")
    band: float = within(0.001, 0.5, USUAL_BAND)
    fee: float = within(*FEE, 0.0)
    half_life: float = within(0.05, 100.0, 3.0)  # in years, for the weighted σ
    observation_weights: Table = within(0.0, 1e9)  # by row label; the rest count 1
    assumptions: Assumptions = field(default_factory=Assumptions)
    projection: Projection = field(default_factory=Projection)
    report: Report = field(default_factory=Report)
    market: Market = SHIPPED
    costs: Costs = field(default_factory=Costs)
    issued: tuple[Issued, ...] = ()  # the oldest first
    saving: Saving = field(default_factory=Saving)
    account: Account | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        series = set(self.history.returns.columns.tolist())
        if len(set(self.assets) & series) != len(self.assets):
            raise InputError("assets must name series of the data, each once.")
        if self.frequency not in self.history.frequencies():
            raise InputError(f"frequency must be one of {self.history.frequencies()}, not {self.frequency!r}.")
        self._check_dates()
        self._check_mixes(series)

    def _check_dates(self) -> None:
        first, last = self._ends(with_market=True)
        for label in (self.start, self.end, self.assumptions.own_start, self.assumptions.own_end):
            if label is None:
                continue
            if type(label) is not type(first) or not first <= label <= last:  # type: ignore[operator]
                raise InputError(f"dates must lie within the data, from {first} to {last}, and {label} does not.")

    def _check_mixes(self, series: set[str]) -> None:
        names = self.own_names
        if not 1 <= len(names) <= MOST_MIXES:
            raise InputError(f"A study holds 1 to {MOST_MIXES} mixes, not {len(names)}.")
        for name in names:
            if not name.strip():
                raise InputError("A mix needs a name.")
            if names.count(name) > 1 or name in series or name in (CASH, *SHIPPED_CLASSES):
                raise InputError(f"The name {name} is taken by another mix or by an asset.")
        if self.marked not in ("", *names):
            raise InputError(f"The benchmark must be one of the mixes, and {self.marked} is not.")
        if self.advised not in (None, "", *names[1:]):
            raise InputError(f"The proposal must be one of the mixes after the first, and {self.advised} is not.")
        if len(self.models) > MOST_MODELS:
            raise InputError(f"A study keeps up to {MOST_MODELS} models. Remove one first.")

    @property
    def extent(self) -> tuple[Label, Label]:
        """The first and last row that there are figures for: the data's, or the market's if it is most of the mix."""
        held, classes = self.mixes[0].weights, set(CLASSES).difference(self.history.returns.columns)
        in_classes = sum(abs(weight) for symbol, weight in held.items() if self.holding(symbol).series in classes)
        return self._ends(with_market=0 < 2 * in_classes >= sum(map(abs, held.values())))

    def _ends(self, *, with_market: bool) -> tuple[Label, Label]:
        index = self.history.returns.index
        if not isinstance(index, pd.DatetimeIndex):
            return int(index[0]), int(index[-1])
        ends = [
            index[0].date(),
            index[-1].date(),
            *((_MARKET_START, self.market.last_date.date()) if with_market else ()),
        ]
        return min(ends), max(ends)

    @property
    def is_dated(self) -> bool:
        return isinstance(self.history.returns.index, pd.DatetimeIndex)

    @property
    def own_names(self) -> tuple[str, ...]:
        return tuple(mix.name for mix in self.mixes)

    @property
    def mix_names(self) -> tuple[str, ...]:
        """The user's mixes, then the benchmark if it is none of them."""
        return tuple(dict.fromkeys([*self.own_names, *filter(None, [self.benchmark])]))

    @property
    def usual_mix(self) -> Mix | None:
        """The yardstick. Outside the dollar the 60/40 is of world stocks and hedged bonds, if those can be held."""
        if self.yardstick != SIXTY_FORTY or self.currency == "USD":
            return self.yardstick
        unchosen = set(self.history.returns.columns).difference(self.assets)
        return SIXTY_FORTY if unchosen.intersection(_ABROAD.weights) else _ABROAD

    @property
    def benchmark(self) -> str | None:
        """Its name. A mix with the yardstick's holdings and no fee takes its place, rather than be shown twice."""
        yardstick = self.usual_mix
        if self.marked or yardstick is None:
            return self.marked or None
        free = (mix for mix in self.mixes if not self.costs.fees.get(mix.name, self.fee))
        if twin := next((mix for mix in free if mix.weights == yardstick.weights), None):
            return twin.name
        is_taken = yardstick.name in (*self.own_names, *self.history.returns.columns)
        return None if is_taken or (self.yardstick == SIXTY_FORTY and not self.is_dated) else yardstick.name

    @property
    def first(self) -> str:
        """The name of the mix that is held now."""
        return self.mixes[0].name

    @property
    def proposal(self) -> str | None:
        """The name of the mix that trades lead to. Unless it was said: Proposed, or else the next but the benchmark."""
        if self.advised is not None:
            return self.advised or None
        others = [name for name in self.own_names[1:] if name == PROPOSED or name != self.marked]
        return PROPOSED if PROPOSED in others else next(iter(others), None)

    @property
    def limit(self) -> RiskLimit | None:
        """One that was given in money stays that sum, whatever the value becomes."""
        money = self.assumptions.most_loss
        return self.assumptions.limit if money is None else RiskLimit("loss", min(money / self.value, 1.0))

    def fee_of(self, name: str) -> float:
        """The benchmark pays none, unless it is held or proposed."""
        is_free = name == self.benchmark and name not in (self.first, self.proposal)
        return 0.0 if is_free else self.costs.fees.get(name, self.fee)

    def mix(self, name: str) -> Mix:
        return next(mix for mix in (*self.mixes, self.usual_mix) if mix and mix.name == name)

    def weights(self, name: str) -> Table:
        return self.mix(name).weights

    def holding(self, symbol: str) -> Holding:
        found = (holding for holding in self.holdings if holding.symbol == symbol)
        return next(found, None) or Holding(symbol, symbol)


def with_assumptions(study: Study, **changes: Any) -> Study:
    return replace(study, assumptions=replace(study.assumptions, **changes))


def with_costs(study: Study, **changes: Any) -> Study:
    return replace(study, costs=replace(study.costs, **changes))
