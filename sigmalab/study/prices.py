"""Naming a holding brings its history in. And later, newer prices."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Protocol

import pandas as pd

import data
from data import Cause, Fetched, History, Holdings, InputError, Position
from data.errors import MAX_TICKERS
from data.market.outcomes import failure_sentences

from . import holdings
from .desk import Desk, Loaded, with_what_is_held
from .mixes import with_mix
from .model import VALUE, Holding, Study
from .sources import ticker_source

FRESH_DAYS = 7
# Shares times the price may differ this much from the old value grown by its returns.
# More means a split since the file was made, or another listing.
_MOST_MISMATCH = 0.25


class Fetch(Protocol):
    def __call__(self, tickers: list[str], *, currency: str, refresh: bool = False) -> Fetched: ...


@dataclass(frozen=True)
class Prices:
    """Where prices come from, and when."""

    fetch: Fetch
    today: date

    def load(self, tickers: Sequence[str], currency: str, *, refresh: bool = False) -> tuple[Loaded | None, Fetched]:
        fetched = self.fetch(list(tickers), currency=currency, refresh=refresh)
        if fetched.history is None:
            return None, fetched
        # A failure belongs to its holding. Among the data's notes it would outlive its remedy, and reach the report.
        failed, history = set(failure_sentences(fetched.failures)), fetched.history
        notes, warnings = (
            tuple(one for one in said if one not in failed) for said in (history.notes, history.warnings)
        )
        source = ticker_source(list(history.returns.columns), currency, self.today)
        return Loaded(source, replace(history, notes=notes, warnings=warnings)), fetched


def fetched_on(desk: Desk) -> date | None:
    """The first release did not record it, so there it is the last price's date."""
    part = desk.tickers
    return (part.source.fetched or part.history.returns.index[-1].date()) if part else None


def are_old(desk: Desk, today: date) -> bool:
    day = fetched_on(desk)
    return day is not None and (today - day).days > FRESH_DAYS


def with_histories(desk: Desk, prices: Prices, symbols: Collection[str], *, also: Sequence[str] = ()) -> Desk:
    """These holdings get their own prices, or else a guessed stand-in, or else wait. `also` are further tickers."""
    study = holdings.linked(desk.study)
    ours = {name for part in desk.loaded if part.is_ours for name in part.history.returns}
    known = {holding.symbol: holding for holding in study.holdings}
    lacking = [
        known[symbol]
        for symbol in holdings.sizes(study)
        if symbol in symbols and symbol in known and known[symbol].ticker
        # A sample's AAPL ended years ago.
        if known[symbol].series is None or known[symbol].stand_in or known[symbol].series in ours
    ]
    tickers = list(dict.fromkeys([*also, *(holding.ticker.upper() for holding in lacking)]))[:MAX_TICKERS]
    loaded, failures = list(desk.loaded), {}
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
    desk = with_what_is_held(desk.having(study), loaded)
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
    history = data.combine([old.history, added]) if added.returns.shape[1] else old.history
    return Loaded(replace(old.source, tickers=tuple(history.returns.columns)), history), fetched


def valued(found: Holdings, prices: Prices, currency: str) -> Holdings:
    """Shares that a file gives without prices, at the latest prices."""
    tickers = list(dict.fromkeys(one.ticker for one in found.unpriced if one.ticker))[:MAX_TICKERS]
    currency, reasons = found.currency or currency, ""
    if tickers:
        fetched = prices.fetch(tickers, currency=currency)
        details = fetched.history.details if fetched.history else {}
        latest = {
            one: details[fetched.series[one.upper()]].last_price for one in tickers if one.upper() in fetched.series
        }
        found = data.valued(found, {one: price for one, price in latest.items() if price}, currency=currency)
        reasons = " ".join(failure_sentences(fetched.failures))
    if found.weights.empty:
        raise InputError(f"It gives numbers of shares but no values, and no prices could be had. {reasons}")
    return found


def updated(desk: Desk, prices: Prices) -> Desk:
    """The newest prices, in the study's currency. The first mix and the value follow the shares held."""
    old, before = desk.tickers, desk.study
    if old is None:
        raise InputError("No prices here were fetched, so there are none to update.")
    names = list(old.history.returns.columns)
    batches = [names[at : at + MAX_TICKERS] for at in range(0, len(names), MAX_TICKERS)]
    answers = [prices.load(batch, before.currency, refresh=True) for batch in batches]
    arrived = [part.history for part, _ in answers if part]
    lost = [name for name in names if not any(name in history.returns for history in arrived)]
    if not arrived or (lost and old.source.currency != before.currency):
        raise InputError(" ".join(one for _, fetched in answers for one in failure_sentences(fetched.failures)))
    kept = [old.history.without([name for name in names if name not in lost])] if lost else []
    history = data.combine([*arrived, *kept])
    part = Loaded(ticker_source(list(history.returns.columns), before.currency, prices.today), history)
    desk = desk.using([part if one is old else one for one in desk.loaded], keep_mixes=True)
    return desk.having(_revalued(desk.study, old.history, history))


def _revalued(study: Study, old: History, new: History) -> Study:
    statement = study.statement
    if statement is None or not statement.value:
        return study
    own = {one.symbol: one.series for one in study.holdings if one.series and not one.stand_in}
    by_shares = statement.currency == study.currency
    positions = [
        _position_now(one, own.get(one.symbol, one.symbol), old, new, by_shares=by_shares)
        for one in statement.positions
    ]
    then, now = (_values(some) for some in (statement.positions, positions))
    growth = (now / then.where(then != 0)).dropna().to_dict()
    if not statement.positions:  # the first release kept no shares
        growth = {symbol: _growth_since(own.get(symbol, symbol), old, new) for symbol in statement.weights}

    def grown(weights: dict[str, float]) -> tuple[dict[str, float], float]:
        amounts = {symbol: weight * growth.get(symbol, 1.0) for symbol, weight in weights.items()}
        factor = sum(amounts.values()) / (sum(weights.values()) or 1.0)
        return {symbol: amount / (factor or 1.0) for symbol, amount in amounts.items()}, factor

    stated, stated_factor = grown(dict(statement.weights))
    held, factor = grown(dict(study.weights(study.first)))
    worth = max(statement.value * stated_factor, VALUE[0])
    statement = replace(statement, weights=stated, value=worth, positions=tuple(positions))
    value = max(round(study.value * factor, 2), VALUE[0])
    return replace(with_mix(study, study.first, held), statement=statement, value=value)


def _values(positions: Sequence[Position]) -> pd.Series:
    return pd.Series([one.value for one in positions], [one.symbol for one in positions], float).groupby(level=0).sum()


def _position_now(position: Position, series: str, old: History, new: History, *, by_shares: bool) -> Position:
    if not position.value or series not in new.details:
        return position
    grown, price = position.value * _growth_since(series, old, new), new.details[series].last_price
    if not (by_shares and price and position.shares):
        return replace(position, value=grown)
    if abs(position.shares * price / grown - 1) <= _MOST_MISMATCH:
        return replace(position, value=position.shares * price)
    return replace(position, value=grown, shares=grown / price)


def _growth_since(series: str, old: History, new: History) -> float:
    if series not in old.returns or series not in new.returns:
        return 1.0
    later = new.returns[series][new.returns.index > old.returns[series].last_valid_index()]
    return float((1 + later).prod())
