"""The reference market as this study sees it: in its currency, with its cash."""

from functools import cache

import numpy as np
import pandas as pd

from core import calendars
from core.calendars import compounded_onto, frequency_of
from core.checks import Floats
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


@remembered
def has_calendar(lab: Lab) -> bool:
    """Whether the rows are days, weeks, months, quarters or years that the reference can be laid beside."""
    history = lab.study.history
    index, periods = history.returns.index, history.periods_per_year
    return isinstance(index, pd.DatetimeIndex) and frequency_of(index) == (252 if periods == 365 else periods)


def periods(lab: Lab) -> int:
    """The reference's periods a year: months, unless the data is slower."""
    return min(lab.study.history.periods_per_year, 12)


def class_names(lab: Lab) -> list[str]:
    """The classes that a mix may hold by name. A loaded series of the same name comes first."""
    loaded = lab.study.history.returns.columns
    return [name for name in CLASSES if name not in loaded] if has_calendar(lab) else []


def classes(lab: Lab) -> pd.DataFrame:
    """Their returns, unhedged."""
    return _classes(lab.study.currency, periods(lab))


def whole_class(lab: Lab, name: str) -> Extension:
    """One class over all of the market's dates. Its years before it began are estimated from the other classes."""
    return _whole_class(lab.study.currency, periods(lab), name)


def is_copy(lab: Lab, months: pd.Series, name: str) -> bool:
    """Whether a loaded series is this one of the market's, as in the samples."""
    if lab.study.history.periods_per_year > 12:
        return False
    own, known = months.dropna(), classes(lab)[name].dropna()
    return own.index.equals(known.index) and bool(np.allclose(own, known))


def span(lab: Lab, name: str = "") -> Span:
    """The dates of the market, or of one of its classes."""
    return _span(lab.study.currency, periods(lab), name)


def ends_of(lab: Lab, dates: pd.Index) -> pd.DatetimeIndex:
    """The market's label for each date: the last day of its period."""
    return calendars.as_index(calendars.period_ends(calendars.as_days(dates), periods(lab)))


def period_ends(first: pd.Timestamp, last: pd.Timestamp, periods_per_year: int) -> pd.DatetimeIndex:
    return pd.date_range(first, last, freq=_PERIOD_ENDS[periods_per_year], name="Date")


def predictors(lab: Lab) -> pd.DataFrame:
    """What holdings are estimated from."""
    return _predictors(lab.study.currency, periods(lab))


def long_run(lab: Lab) -> LongRun:
    return _long_run(lab.study.currency, periods(lab))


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
        rates = np.interp(index.year, *_bills())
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


@cache
def _span(currency: str, periods_per_year: int, name: str) -> Span:
    returns = _classes(currency, periods_per_year)
    return Span.of(returns[name].dropna().index if name else returns.index, periods_per_year)


@cache
def _whole_class(currency: str, periods_per_year: int, name: str) -> Extension:
    return extend(_classes(currency, periods_per_year)[[name]], _predictors(currency, periods_per_year))


@cache
def _bills() -> tuple[Floats, Floats]:
    bills = reference.annual()["Treasury bills"]
    return bills.index.year.to_numpy(float), bills.to_numpy()


@cache
def _classes(currency: str, periods_per_year: int) -> pd.DataFrame:
    months = reference.monthly(currency).reindex(reference.monthly().index)
    if periods_per_year == 12:
        return months
    ends = months.index[months.index.month % (12 // periods_per_year) == 0]
    slower = compounded_onto(months, ends)
    if periods_per_year == 1 and currency == "USD":
        return reference.annual()[list(_FROM_1928)].rename(columns=_FROM_1928).combine_first(slower)[months.columns]
    return slower


@cache
def _predictors(currency: str, periods_per_year: int) -> pd.DataFrame:
    """Hedge funds are left out: they are no market, and their calm years explain anything."""
    dollars = _classes("USD", periods_per_year).drop(columns="Hedge funds")
    if currency == "USD":
        return dollars
    # A local fund moves like the same market in dollars, and a foreign one like that and the dollar.
    converted = _classes(currency, periods_per_year)
    local = dollars[[*_BONDS, *_HEDGED, CASH]].rename(columns=_HEDGED)
    foreign = converted[[*_STOCKS, "Commodities", "Precious metals"]].assign(**{DOLLAR: converted[CASH]})
    # Before a currency has rates, these are estimated like any young series.
    return extend_history(foreign, dollars).join(local)


@cache
def _long_run(currency: str, periods_per_year: int) -> LongRun:
    return LongRun(_predictors(currency, periods_per_year), periods_per_year)
