"""Naming a holding brings its history in."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from typing import Protocol

import data
from data import Cause, Fetched, Holdings, InputError, Market
from data.errors import MAX_TICKERS
from data.holdings import Rates
from data.market.fetching import Fetcher, Progress
from data.market.fetching_market import cached_market
from data.market.outcomes import failure_sentences

from . import holdings
from .desk import Desk, Loaded, only, with_what_is_held
from .issuing import to_review
from .leverage import parts_of
from .mixes import by_series
from .model import Holding, Study
from .sources import sample_tickers, ticker_source

FRESH_DAYS = 7
_FUNDS = ("ETF", "Mutual fund")


class Fetch(Protocol):
    def __call__(self, tickers: list[str], *, currency: str, refresh: bool = False) -> Fetched: ...


class FetchMarket(Protocol):
    def __call__(self, *, currency: str, refresh: bool = False) -> Market: ...


@dataclass(frozen=True)
class Prices:
    """Where prices come from, and when."""

    fetch: Fetch
    today: date
    rates: Rates | None = None  # ahead of the ECB's
    market: FetchMarket | None = None

    def load(self, tickers: Sequence[str], currency: str, *, refresh: bool = False) -> tuple[Loaded | None, Fetched]:
        fetched = self.fetch(list(tickers), currency=currency, refresh=refresh)
        # A failure belongs to its holding. Among the data's notes it would outlive its remedy, and reach the report.
        history = fetched.arrived
        if history is None:
            return None, fetched
        return Loaded(ticker_source(list(history.returns.columns), currency, self.today), history), fetched


def shared(
    tickers: Iterable[str], today: date, *, refresh: bool, progress: Progress = None, market_progress: Progress = None
) -> Prices:
    """For many studies at once. Each ticker, and each currency's market, is fetched a single time."""
    fetcher = Fetcher(refresh=refresh)
    fetcher.download((ticker.upper() for ticker in tickers), progress)

    @cache
    def market_in(currency: str) -> Market:
        return data.fetch_market(currency=currency, refresh=refresh, progress=market_progress)

    def fetch(tickers: list[str], *, currency: str, refresh: bool = False) -> Fetched:
        return fetcher.fetch(tickers, currency=currency)

    def market(*, currency: str, refresh: bool = False) -> Market:
        return market_in(currency)

    return Prices(fetch, today, market=market)


def fetched_on(desk: Desk) -> date | None:
    """The first release did not record it, so there it is the last price's date."""
    part = desk.tickers
    return (part.source.fetched or part.history.returns.index[-1].date()) if part else None


def are_old(desk: Desk, today: date) -> bool:
    day = fetched_on(desk)
    return day is not None and (today - day).days > FRESH_DAYS


def with_market(desk: Desk, prices: Prices, *, refresh: bool = False, is_offline: bool = False) -> Desk:
    """With the newest market to be had. A study never goes back to an older one."""
    if prices.market is None:
        return desk
    had = desk.study.market
    new = cached_market() if is_offline else prices.market(currency=desk.study.currency, refresh=refresh)
    is_older = had.is_fetched and new.last_date < had.last_date
    # The cached copy has no exchange rates, so it must bring newer days to be worth taking.
    adds_nothing = is_offline and new.last_date == had.last_date
    return desk if not new.is_fetched or is_older or adds_nothing else desk.resting_on(new)


def _is_unreachable(fetched: Fetched) -> bool:
    causes = {*fetched.stale.values(), *(failure.cause for failure in fetched.failures.values())}
    return bool(causes & {Cause.OFFLINE, Cause.LIMITED})


def with_histories(desk: Desk, prices: Prices, symbols: Collection[str], *, also: Sequence[str] = ()) -> Desk:
    """These holdings get their own prices, or else a guessed stand-in, or else wait. `also` are further tickers."""
    study = holdings.linked(desk.study)
    outdated = sample_tickers(study.source, study.history)
    known = {holding.symbol: holding for holding in study.holdings}
    lacking = [
        known[symbol]
        for symbol in holdings.sizes(study)
        if symbol in symbols and symbol in known and known[symbol].ticker
        if known[symbol].series is None or known[symbol].stand_in or known[symbol].series in outdated
    ]
    tickers = list(dict.fromkeys([*also, *(holding.ticker.upper() for holding in lacking)]))[:MAX_TICKERS]
    loaded, failures, fetched = list(desk.loaded), {}, None
    if tickers:
        part, fetched = _joined(desk, prices, tickers)
        failures = dict(fetched.failures)
        if part:
            loaded = [*(one for one in loaded if not one.source.tickers), part]
            found = {one.symbol: fetched.series.get(one.ticker.upper()) for one in lacking}
            own = (_with_own(known[symbol], series) for symbol, series in found.items() if series)
            study = holdings.described(study, own)
    failed = {one.symbol: failures[one.ticker.upper()] for one in lacking if one.ticker.upper() in failures}
    study = holdings.described(study, (replace(known[symbol], problem=why.reason) for symbol, why in failed.items()))
    # A typed symbol that Yahoo does not know is a slip, and no description of anything.
    stated = study.statement.weights if study.statement else {}
    slips = {symbol for symbol, why in failed.items() if why.cause is Cause.UNKNOWN and symbol not in stated}
    beyond = {one.symbol for one in lacking if one.ticker.upper() not in tickers}
    study = holdings.with_guesses(study, set(symbols) - slips, fallback=beyond)
    stays_as_of_then = are_old(desk, prices.today) and study.market.is_fetched
    desk = with_what_is_held(desk.having(study), loaded)
    if fetched and (fetched.arrived or _is_unreachable(fetched)) and not stays_as_of_then:
        desk = with_market(desk, prices, is_offline=_is_unreachable(fetched))
    return desk.having(holdings.with_held_chosen(holdings.linked(desk.study)))


def _with_own(holding: Holding, series: str) -> Holding:
    return replace(holding, series=series, ticker=series, stand_in=False, guessed=False, left_out=False, problem="")


def _joined(desk: Desk, prices: Prices, tickers: list[str]) -> tuple[Loaded | None, Fetched]:
    """The fetched data with these tickers too. Old prices stay as they are: only an update revalues."""
    old, currency = desk.tickers, desk.study.currency
    had = list(old.history.returns.columns) if old else []
    everything = list(dict.fromkeys([*had, *tickers]))
    # One fetch of them all can tell that two markets close hours apart.
    together = len(everything) <= MAX_TICKERS and not are_old(desk, prices.today)
    new, fetched = prices.load(everything if together else tickers, currency)
    if old is None or new is None or set(had) <= set(new.history.returns):
        return new, fetched
    if old.source.currency != currency:
        raise InputError(f"The loaded prices are in {old.source.currency}. Update them to {currency} first.")
    added = new.history.without([name for name in new.history.returns if name in had])
    if added.returns.shape[1] == 0:
        return old, fetched
    # The study stays as of one day, unless a fund is younger than that.
    until_then = added.between(None, old.history.returns.index[-1])
    history = data.combine([old.history, until_then if until_then.returns.count().min() >= 2 else added])
    return Loaded(replace(old.source, tickers=tuple(history.returns.columns)), history), fetched


def without_unheld(desk: Desk) -> Desk:
    """Tickers that only an earlier portfolio held go, or a link would still tell of it."""
    study, old = desk.study, desk.tickers
    needed = {
        *holdings.symbols(study),
        *(one.series for one in study.holdings if one.series),
        *study.assumptions.early_years.values(),
        *(parts[1] for symbol in holdings.symbols(study) if (parts := parts_of(symbol))),
        *(series for one in (*study.issued[-1:], to_review(study)) if one for series in one.series.values()),
        *(name for scenario in study.assumptions.scenarios for name in scenario.shocks),
    }
    if old is None or set(old.history.returns) <= needed:
        return desk
    history = only(old.history, needed)
    kept = (
        [Loaded(replace(old.source, tickers=tuple(history.returns.columns)), history)] if len(history.returns) else []
    )
    return with_what_is_held(desk, [*(one for one in desk.loaded if one is not old), *kept])


def valued(found: Holdings, prices: Prices, currency: str) -> Holdings:
    """Shares that a file gives without prices, at the latest prices."""
    tickers = list(dict.fromkeys(one.ticker for one in found.unpriced if one.ticker))[:MAX_TICKERS]
    currency, reasons = found.currency or currency, ""
    if tickers:
        fetched = prices.fetch(tickers, currency=currency)
        details = fetched.history.details if fetched.history else {}
        known = {one: details[fetched.series[one.upper()]] for one in tickers if one.upper() in fetched.series}
        latest = {ticker: detail.last_price for ticker, detail in known.items() if detail.last_price}
        positions = [
            replace(one, shares=one.shares * known[one.ticker].split_since(one.day))
            if one.shares and one.day and one.value is None and one.ticker in latest
            else one
            for one in found.positions
        ]
        found = data.valued(replace(found, positions=tuple(positions)), latest, currency=currency)
        reasons = " ".join(failure_sentences(fetched.failures))
    if found.weights.empty:
        raise InputError(f"It gives numbers of shares but no values, and no prices could be had. {reasons}")
    return found


def funds_without_profiles(study: Study) -> dict[str, str]:
    """The series of the funds that the mixes hold, each with its symbol at Yahoo."""
    held = {series for mix in study.own_names for series, weight in by_series(study, mix).items() if weight}
    details = {name: one for name, one in study.history.details.items() if name in held and one.kind in _FUNDS}
    return {name: one.symbol or name for name, one in details.items() if name not in study.costs.profiles}
