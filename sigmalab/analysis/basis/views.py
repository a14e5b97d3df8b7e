"""A market in one currency and at one frequency, with the years before each fund began filled in."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from core import calendars
from core.checks import Floats
from core.estimation.expected_returns import TREASURIES, LongRun, Means
from core.estimation.predictors import standing
from core.estimation.younger import CASH, STOCKS, Extension, extend, extend_history
from data import Market, reference
from data.market.edition import BILLS, TEN_YEARS, blended, in_currency, is_hedged
from data.reference.classes import CLASSES

from .model import Span

DOLLAR = "US dollar"
HEDGED = {f"{name}, hedged": name for name in (STOCKS, "World stocks")}
_FROM_1928 = {STOCKS: STOCKS, "10-year Treasuries": TREASURIES, "Baa corporate bonds": "Investment-grade bonds"}
_FROM_1928["Treasury bills"] = CASH
_TEN_YEAR_DURATION, _TREASURIES_DURATION = 7.8, 5.9  # the slopes of IEF and of the shipped class on that yield
_BILL_DAYS = 91


@dataclass(frozen=True, eq=False)
class View:
    """All visitors share it, and each part is worked out once. `periods` is 12, 4 or 1."""

    market: Market
    currency: str
    periods: int

    @property
    def in_dollars(self) -> "View":
        return view_of(self.market, "USD", self.periods)

    @cached_property
    def real_days(self) -> pd.DataFrame:
        """Of the classes that are known by day. In the shipped edition there are none."""
        return self.market.daily(self.currency).reindex_like(self.days.drop(columns=CASH, errors="ignore"))

    @cached_property
    def days(self) -> pd.DataFrame:
        """The same without blanks, and with the dollar's bills as cash."""
        if self.periods != 12:
            return view_of(self.market, self.currency, 12).days
        if not self.market.is_fetched:
            return self.market.funds
        if self.currency == "USD":
            return _whole_days(self.market, self.bill_rates)
        # Before a currency has rates, its moves are estimated like any young series.
        moves, dollars = self.market.dollar_moves(self.currency).to_frame(DOLLAR), self.in_dollars.days
        moves = extend_history(moves.loc[: moves.last_valid_index()], dollars.filter([STOCKS]))[DOLLAR]
        return in_currency(dollars.loc[: moves.index[-1]], moves)

    @cached_property
    def bill_rates(self) -> pd.Series:
        """What bills earned a year, on every calendar day: by the day's rate where it is known, or by the year's."""
        yearly = reference.annual()["Treasury bills"]
        days = pd.date_range(f"{yearly.index[0].year}", max(yearly.index[-1], self.market.last_date))
        rates = pd.Series(np.interp(days.year, yearly.index.year, yearly), days)
        if BILLS in self.market.yields:
            discounts = self.market.yields[BILLS].dropna().clip(lower=0)  # as bills are quoted
            earned = (1 - discounts * _BILL_DAYS / 360) ** (-365 / _BILL_DAYS) - 1
            rates = earned.reindex(days, method="ffill").fillna(rates)
        return rates

    @cached_property
    def bill_totals(self) -> Floats:
        """The running sum of those rates' logs, from 0, which gives the average over any days."""
        return np.append(0.0, np.log1p(self.bill_rates.to_numpy()).cumsum())

    @cached_property
    def classes(self) -> pd.DataFrame:
        """Their real returns, unhedged. By years and in dollars, three of them go back to 1928."""
        shipped = reference.monthly(self.currency).reindex(reference.monthly().index)
        months = self._slower(shipped)
        if self.market.is_fetched:
            fetched = self._slower(self.real_days.join(self.days[CASH]))
            months = fetched.join(months.drop(columns=fetched.columns, errors="ignore"))
        return self._from_1928(months).reindex(columns=[*CLASSES, CASH])

    def _slower(self, table: pd.DataFrame) -> pd.DataFrame:
        """In whole periods of this view."""
        source = calendars.frequency_of(table.index)
        if source == self.periods:
            return table
        slower, _ = calendars.compound(table, source, self.periods, {}, blank_is_unknown=True)
        return slower

    def _from_1928(self, table: pd.DataFrame) -> pd.DataFrame:
        if (self.currency, self.periods) != ("USD", 1):
            return table
        return reference.annual()[list(_FROM_1928)].rename(columns=_FROM_1928).combine_first(table)[table.columns]

    @cached_property
    def _known(self) -> pd.DataFrame:
        """`classes` with the estimates of `days`, and without those that are only approximated."""
        whole = self._slower(self.days) if self.market.is_fetched else self.classes[[]]
        return self.classes.fillna(whole).dropna(axis=1, how="all")

    def is_approximated(self, name: str) -> bool:
        return name not in self._known

    @cached_property
    def predictors(self) -> pd.DataFrame:
        """What holdings are estimated from."""
        return self._as_predictors(self.in_dollars._known, self._known)

    @cached_property
    def daily_predictors(self) -> pd.DataFrame:
        return self._as_predictors(self.in_dollars.days, self.days)

    def _as_predictors(self, dollars: pd.DataFrame, converted: pd.DataFrame) -> pd.DataFrame:
        """Hedge funds are no market, and their calm years explain anything."""
        kinds = {name: CLASSES[name].kind for name in dollars if name != CASH}
        bonds = [name for name, kind in kinds.items() if kind in ("rates", "credit")]
        others = [name for name, kind in kinds.items() if kind in ("stocks", "commodities")]
        if self.currency == "USD":
            return dollars.filter([*(name for name in kinds if name in (*bonds, *others)), CASH])
        # A local fund moves like the same market in dollars, and a foreign one like that and the dollar.
        hedged = {name: dollars[market] for name, market in HEDGED.items() if market in dollars}
        foreign = converted[others].assign(**{DOLLAR: converted[CASH]})
        return extend_history(foreign, dollars[[*kinds, CASH]]).join(dollars[[*bonds, CASH]].assign(**hedged))

    @cached_property
    def span(self) -> Span:
        """The outlook's: from 2000, or 1928 by years, to the last whole period."""
        start = None if self.periods == 1 else reference.monthly().index[0]
        return Span.of(self.classes.loc[start:].index, self.periods)

    @cached_property
    def long_run(self) -> LongRun:
        return LongRun(self.predictors.loc[self.span.first :], self.periods)

    @cached_property
    def usual_means(self) -> Means:
        return self._without_drift(self.in_dollars.long_run.means())

    @property
    def knows_yields(self) -> bool:
        return {BILLS, TEN_YEARS} <= set(self.market.yields)

    @cached_property
    def todays_means(self) -> Means:
        """With cash and Treasuries at their latest yields, where the market has them."""
        if not self.knows_yields:
            return self.usual_means
        bills, ten_years = self.bill_rates.iloc[-1], self.market.yields[TEN_YEARS].dropna().iloc[-1]
        terms = {name: one.term * (ten_years - bills) for name, one in CLASSES.items() if one.term}
        return self._without_drift(self.in_dollars.long_run.means(bills, terms))

    def _without_drift(self, dollars: Means) -> Means:
        """A currency's slide is inflation and no return, so each market is expected to grow as it does in dollars.

        Growth is the average less half the variance, which the currency's own swings change.
        """
        if self.currency == "USD":
            return dollars
        local, at_home = self.long_run.markets, self.in_dollars.long_run.markets
        names = [HEDGED.get(name, name) for name in local]
        added = local.var() - at_home.var().reindex(names, fill_value=0.0).to_numpy()
        return Means(
            dollars.cash, dollars.premiums.reindex(names, fill_value=0.0).to_numpy() + added * self.periods / 2
        )

    @cached_property
    def yield_changes(self) -> pd.Series:
        """Of the 10-year yield in each period. Without that yield, what the Treasuries' returns imply."""
        dollars = self.in_dollars.predictors
        if TEN_YEARS not in self.market.yields:
            return (dollars[CASH] - dollars[TREASURIES]) / _TREASURIES_DURATION
        return self.market.yields[TEN_YEARS].dropna().reindex(dollars.index, method="ffill").diff()


view_of = lru_cache(maxsize=32)(View)


def _whole_days(market: Market, bill_rates: pd.Series) -> pd.DataFrame:
    """Each fund's earlier days come from the shipped months, the older funds and a bond at the 10-year yield."""
    first, shipped = market.funds.index[0], reference.monthly().drop(columns="Hedge funds")
    funds = market.funds.reindex(pd.bdate_range("2000", first, inclusive="left").union(market.funds.index))
    cash = np.expm1(np.log1p(bill_rates.reindex(funds.index)) / 252)
    if TEN_YEARS in market.yields:
        yields = market.yields[TEN_YEARS].reindex(funds.index).ffill()
        funds[TEN_YEARS] = yields / 252 - _TEN_YEAR_DURATION * yields.diff().fillna(0.0)
    funds = extend_history(funds, shipped).filter(market.funds.columns)
    traded = pd.DataFrame(standing(funds.to_numpy()), funds.index, funds.columns)
    return blended(traded).assign(**{CASH: cash}).dropna().rename_axis("Date")


@lru_cache(maxsize=256)
def whole_class(view: View, name: str) -> Extension:
    """One class from the market's start. What it lacks is estimated from the other classes, never from a holding."""
    if not view.is_approximated(name):
        return extend(view._known[[name]], view.predictors)
    slopes: Mapping[str, float] = CLASSES[name].approximation
    source = view.in_dollars if is_hedged(name) else view
    cash = whole_class(source, CASH).returns[CASH]
    excess = sum(slope * (whole_class(source, other).returns[other] - cash) for other, slope in slopes.items())
    return Extension((cash + excess).clip(lower=-0.99).to_frame(name), {})
