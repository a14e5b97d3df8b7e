"""What is held, by kind; and how much of its past growth was single companies' luck."""

from collections import defaultdict

import pandas as pd

import core
from core.calendars import compounded_onto
from core.estimation.expected_returns import COMPANY_SIGMA

from ..study.kinds import (
    BONDS,
    COMPANIES,
    KINDS,
    METALS,
    MONEY,
    OF_CLASS,
    OTHER,
    OWED,
    PROPERTY,
    STOCKS,
    class_of,
    kind_of,
    profile_of,
)
from . import record, trades
from .basis import Names, market, weights, window
from .basis.views import HEDGED, whole_class
from .lab import Lab, remembered

_LEAST_PART = 0.1  # a smaller slope is as likely chance, and a smaller part is a fund's till
_MOST_CASH = 0.25
_FEWEST_YEARS, _LEAST_LUCK = 2, 0.0005


@remembered
def of_holding(lab: Lab, symbol: str) -> dict[str, float]:
    """Its shares by kind: by its profile, its description, or else by how it has moved with the markets."""
    series = lab.study.holding(symbol).series or ""
    facts = window.facts(lab).get(series)
    if facts and facts.role == "cash":
        return {MONEY: 1.0}
    kind = kind_of(lab.study, symbol)
    if follows_profile(lab, symbol):
        profile = profile_of(lab.study, symbol)
        names = PROPERTY if kind == PROPERTY else STOCKS, BONDS, MONEY, OTHER
        sizes = profile.stocks, profile.bonds, profile.cash, profile.other
        return _main_parts({name: size or 0.0 for name, size in zip(names, sizes, strict=True)})
    if kind:
        return {kind: 1.0}
    if not (facts and facts.exposure and facts.exposure.related):
        return {OF_CLASS.get(series, OTHER): 1.0}
    slopes: dict[str, float] = defaultdict(float)
    for name, slope in facts.exposure.slopes.items():
        slopes[STOCKS if name in HEDGED else OF_CLASS.get(name, OTHER)] += slope
    slopes.pop(OTHER, None)
    largest = max(slopes, key=slopes.__getitem__)
    if slopes[largest] <= 0:
        return {OTHER: 1.0}
    if facts.exposure.own_sigma >= COMPANY_SIGMA:
        is_company = largest == STOCKS and series not in lab.study.history.details
        return {COMPANIES if is_company else largest if largest != BONDS else OTHER: 1.0}
    return _main_parts(slopes)


def _main_parts(sizes: dict[str, float]) -> dict[str, float]:
    least = _LEAST_PART * sum(max(size, 0.0) for size in sizes.values())
    parts = {kind: size for kind, size in sizes.items() if size >= least}
    return {kind: size / sum(parts.values()) for kind, size in parts.items()} if least else {OTHER: 1.0}


def follows_profile(lab: Lab, symbol: str) -> bool:
    """A commodity fund's lists the bills behind its futures, which would pass for safety."""
    costs = lab.study.costs
    is_typed = symbol in costs.fund_stocks or symbol in costs.fund_bonds
    profile = profile_of(lab.study, symbol)
    if is_typed or profile.stocks is None:
        return is_typed
    kind = kind_of(lab.study, symbol)
    # So does that of a fund which is short, levered or hedged through swaps.
    return kind != METALS and (kind in (BONDS, MONEY) or (profile.cash or 0.0) < _MOST_CASH)


def is_estimated(lab: Lab, symbol: str) -> bool:
    is_known = kind_of(lab.study, symbol) or follows_profile(lab, symbol)
    return not is_known and not of_holding(lab, symbol).keys() & {OTHER, MONEY}


@remembered
def of_mix(lab: Lab, mix: str) -> pd.Series:
    """Its shares by kind, the riskiest kind first. What is owed is not set against what is owned."""
    shares: dict[str, float] = defaultdict(float)
    for symbol, weight in trades.held(lab, mix).items():
        for kind, share in (of_holding(lab, symbol) if weight > 0 else {OWED: 1.0}).items():
            shares[kind] += weight * share
    return pd.Series({kind: shares[kind] for kind in KINDS if kind in shares})


def series_of(lab: Lab, mix: str, kind: str) -> dict[str, str]:
    """The mix's series that are wholly of this kind, each with a holding that it stands for."""
    symbols = [symbol for symbol in trades.held(lab, mix).index if of_holding(lab, symbol) == {kind: 1.0}]
    return {lab.study.holding(symbol).series or "": symbol for symbol in symbols}


def single_companies(lab: Lab, mix: str) -> list[str]:
    """By holding, with or without prices of their own."""
    return [symbol for symbol in trades.held(lab, mix).index if of_holding(lab, symbol) == {COMPANIES: 1.0}]


@remembered
def companies(lab: Lab, mix: str) -> dict[str, str]:
    """Those that have prices of their own."""
    held = series_of(lab, mix, COMPANIES)
    return {series: symbol for series, symbol in held.items() if not lab.study.holding(symbol).stand_in}


@remembered
def _beside_markets(lab: Lab, mix: str, among: Names) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The mix's record by the market's periods: as it was, and with each company's stock market in its place."""
    classes = {series: class_of(lab.study, symbol) or "" for series, symbol in companies(lab, mix).items()}
    markets = {series: name if OF_CLASS.get(name) == STOCKS else "US stocks" for series, name in classes.items()}
    stocks = pd.DataFrame({name: whole_class(market.of(lab), name).returns[name] for name in set(markets.values())})
    own = compounded_onto(record.of(lab, mix, among).returns, stocks.dropna().index).dropna()
    stocks = stocks.loc[own.index]
    instead = {name: (stocks[markets[name]] if name in markets else column).to_numpy() for name, column in own.items()}
    return own, pd.DataFrame(instead, own.index)


@remembered
def luck(lab: Lab, mix: str, among: Names) -> float | None:
    """How much faster the mix grew a year than if each company in it had been its whole stock market.

    None if it has no companies, or that would print as 0.0 points.
    """
    if not (market.has_calendar(lab) and companies(lab, mix)):
        return None
    (own, instead), periods = _beside_markets(lab, mix, among), market.of(lab).periods
    if len(own) < _FEWEST_YEARS * periods:
        return None

    def growth(returns: pd.DataFrame) -> float:
        lived = core.portfolio_returns(returns, weights.shares_of(lab, mix), lab.study.rebalance, band=lab.study.band)
        return float((1 + lived.to_numpy()).prod() ** (periods / len(returns)))

    points = growth(own) - growth(instead)
    return points if abs(points) >= _LEAST_LUCK else None
