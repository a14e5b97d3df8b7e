"""The reference market as this study sees it: in its currency, with its cash."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd

from core import calendars
from core.calendars import compounded_onto, frequency_of
from core.estimation.expected_returns import CREDIT, RATES, TREASURIES, LongRun
from core.estimation.younger import CASH as CASH
from core.estimation.younger import Extension, extend, extend_history
from core.statistics import per_period
from data import reference

from ..lab import Lab, remembered
from .model import Basis, Span

USUAL_RATE = 0.02  # for cash, where there are no bills and no rate is typed
STOCK_MARKETS, COMMODITIES, CURRENCY = "Stock markets", "Commodities and gold", "The dollar"
DOLLAR = "US dollar"
_STOCKS = ["US stocks", "World stocks", "Asia ex-Japan stocks"]
_BONDS = {TREASURIES: RATES, "US TIPS": RATES} | dict.fromkeys(
    ["Investment-grade bonds", "High-yield bonds", "Emerging-market bonds"], CREDIT
)
_HEDGED = {name: f"{name}, hedged" for name in _STOCKS[:2]}
SOURCE_OF = {
    **dict.fromkeys([*_STOCKS, *_HEDGED.values()], STOCK_MARKETS),
    **_BONDS,
    **dict.fromkeys(["Commodities", "Precious metals"], COMMODITIES),
    DOLLAR: CURRENCY,
}
CLASSES = (*_STOCKS, *_BONDS, "Commodities", "Precious metals", "Hedge funds")
_FROM_1928 = {
    "US stocks": "US stocks",
    "10-year Treasuries": TREASURIES,
    "Baa corporate bonds": "Investment-grade bonds",
    "Treasury bills": CASH,
}
_PERIOD_ENDS = {12: "ME", 4: "QE", 1: "YE"}


@dataclass(frozen=True)
class View:
    """The market in one currency and at one frequency. All visitors share it, and each part is worked out once."""

    currency: str
    periods: int

    @cached_property
    def classes(self) -> pd.DataFrame:
        """Their returns, unhedged. By years and in dollars, three of them go back to 1928."""
        months = reference.monthly(self.currency).reindex(reference.monthly().index)
        if self.periods == 12:
            return months
        slower = compounded_onto(months, months.index[months.index.month % (12 // self.periods) == 0])
        if (self.currency, self.periods) != ("USD", 1):
            return slower
        return reference.annual()[list(_FROM_1928)].rename(columns=_FROM_1928).combine_first(slower)[months.columns]

    @cached_property
    def predictors(self) -> pd.DataFrame:
        """What holdings are estimated from. Hedge funds are no market, and their calm years explain anything."""
        dollars = _view("USD", self.periods).classes.drop(columns="Hedge funds")
        if self.currency == "USD":
            return dollars
        # A local fund moves like the same market in dollars, and a foreign one like that and the dollar.
        local = dollars[[*_BONDS, *_HEDGED, CASH]].rename(columns=_HEDGED)
        foreign = self.classes[[*_STOCKS, "Commodities", "Precious metals"]].assign(**{DOLLAR: self.classes[CASH]})
        # Before a currency has rates, these are estimated like any young series.
        return extend_history(foreign, dollars).join(local)

    @cached_property
    def long_run(self) -> LongRun:
        return LongRun(self.predictors, self.periods)

    @cached_property
    def span(self) -> Span:
        return Span.of(self.classes.index, self.periods)


_view = cache(View)


@cache
def whole_class(view: View, name: str) -> Extension:
    """One class over all of the market's dates. Its years before it began are estimated from the other classes."""
    return extend(view.classes[[name]], view.predictors)


def of(lab: Lab) -> View:
    """By months, unless the data is slower."""
    return _view(lab.study.currency, min(lab.study.history.periods_per_year, 12))


@remembered
def has_calendar(lab: Lab) -> bool:
    """Whether the rows are days, weeks, months, quarters or years that the reference can be laid beside."""
    history = lab.study.history
    index, periods = history.returns.index, history.periods_per_year
    return isinstance(index, pd.DatetimeIndex) and frequency_of(index) == (252 if periods == 365 else periods)


def class_names(lab: Lab) -> list[str]:
    """The classes that a mix may hold by name. A loaded series of the same name comes first."""
    loaded = lab.study.history.returns.columns
    return [name for name in CLASSES if name not in loaded] if has_calendar(lab) else []


def is_copy(lab: Lab, months: pd.Series, name: str) -> bool:
    """Whether a loaded series is this one of the market's, as in the samples."""
    if lab.study.history.periods_per_year > 12:
        return False
    own, known = months.dropna(), of(lab).classes[name].dropna()
    return own.index.equals(known.index) and bool(np.allclose(own, known))


def ends_of(lab: Lab, dates: pd.Index) -> pd.DatetimeIndex:
    """The market's label for each date: the last day of its period."""
    return calendars.as_index(calendars.period_ends(calendars.as_days(dates), of(lab).periods))


def period_ends(first: pd.Timestamp, last: pd.Timestamp, periods_per_year: int) -> pd.DatetimeIndex:
    return pd.date_range(first, last, freq=_PERIOD_ENDS[periods_per_year], name="Date")


def is_american(lab: Lab) -> bool:
    """Bills and consumer prices are American, so they serve only a dated study in dollars."""
    return lab.study.currency == "USD" and has_calendar(lab)


def uses_bills(lab: Lab) -> bool:
    return lab.study.assumptions.risk_free is None and is_american(lab)


def fixed_rate(lab: Lab) -> float:
    """Cash's rate a year, where bills are not used."""
    typed = lab.study.assumptions.risk_free
    return USUAL_RATE if typed is None else typed


def cash(lab: Lab, index: pd.Index, periods_per_year: float) -> pd.Series:
    """What cash returned on each row. Beyond either end of the bills, the nearest year's rate holds."""
    rates = np.full(len(index), fixed_rate(lab))
    if uses_bills(lab):
        bills = _view("USD", 1).classes[CASH]
        rates = np.interp(index.year, bills.index.year, bills.to_numpy())
    return pd.Series(np.expm1(np.log1p(rates) / periods_per_year), index)


def inflation(lab: Lab, basis: Basis) -> pd.Series:
    """On each of these dates: US consumer prices, or where they do not apply the plan's typed rate."""
    if not is_american(lab):
        return pd.Series(per_period(lab.study.projection.inflation, basis.pace), basis.dates)
    ends = calendars.as_index(calendars.edges(basis.dates, basis.periods_per_year)[1])
    if basis.periods_per_year > 12 or basis.is_priced:
        return reference.inflation_over(ends).set_axis(basis.dates)
    # A missing period is unknown, and its inflation belongs to no return.
    every = period_ends(ends[0], ends[-1], basis.periods_per_year)
    return reference.inflation_over(every)[ends].set_axis(basis.dates)
