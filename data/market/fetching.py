"""Total returns for tickers, in one currency."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import count

import pandas as pd

from ..errors import MAX_TICKERS, InputError, LimitError
from ..history import History
from ..notes import Notes, when
from ..notices import Remedy
from ..periods import as_days
from ..suspect_returns import check_history
from ..symbols import CASH, split_tickers
from ..to_returns import build_history, frequency_of
from ..wording import listed
from .price_cache import Quotes
from .yahoo import Answer, Cause, Downloader

Day = str | dt.date | None

_SYMBOL = re.compile(r"[A-Z0-9^][A-Z0-9.=^&/ -]{0,19}")
_SMALL_UNITS = {"GBp": "GBP", "GBX": "GBP", "ZAc": "ZAR", "ILA": "ILS", "KWF": "KWD", "USX": "USD"}
_REMEDIES = {
    Cause.UNKNOWN: "Check the spelling; outside the US, add the exchange, as in VOD.L.",
    Cause.LIMITED: "Wait a few minutes and try again.",
    Cause.OFFLINE: "Check the internet connection, or load a price file instead.",
    Cause.GARBLED: "Try again later, or load a price file instead.",
}
_RATE_LIFE = pd.Timedelta(days=5)
_HOURS_APART = 3


def fetch_history(
    tickers: str | Iterable[str],
    *,
    start: Day = None,
    end: Day = None,
    currency: str = "USD",
    progress: Callable[[int, int], object] | None = None,
) -> History:
    """Daily returns with dividends, from the prices dated `start` to `end`. A ticker that fails becomes a warning.

    `progress(done, total)` is called on the calling thread.
    """
    symbols = _checked_symbols(tickers)
    first, last, currency = _checked_day(start, "start"), _checked_day(end, "end"), currency.strip().upper()
    if first and last and first >= last:
        raise InputError("The start date must come before the end date.")
    if not re.fullmatch("[A-Z]{3}", currency):
        raise InputError(f"The currency must be a three-letter code such as USD, not {currency!r}.")
    notes, downloader, done = Notes(), Downloader(), count(1)
    if CASH in symbols:
        notes.warn("CASH stands for cash here, so no prices were fetched for it.")
    if malformed := [symbol for symbol in symbols if not _SYMBOL.fullmatch(symbol)]:
        notes.warn(
            f"Not a ticker symbol: {listed(name[:30] for name in malformed)}. Type symbols such as VTI or VOD.L."
        )
    symbols = [symbol for symbol in symbols if symbol != CASH and symbol not in malformed]
    answers = downloader.get(symbols, lambda: _report(progress, next(done), len(symbols)))
    found = list({answer.quotes.symbol: answer.quotes for answer in answers.values() if answer.quotes}.values())
    pairs = {
        quotes.symbol: f"{_main_unit(quotes)}{currency}=X"
        for quotes in found
        if _main_unit(quotes) not in ("", currency)
    }
    rates = downloader.get(list(dict.fromkeys(pairs.values())), lambda: None)
    _report_failures(answers, notes)
    _report_copies(answers | rates, notes)

    prices = {}
    rate_faults: dict[str, list[str]] = defaultdict(list)
    for quotes in found:
        closes = _usable(quotes, quotes.prices.loc[first:last], notes)
        if quotes.symbol in pairs and len(closes) > 2:
            converted, fault = _converted(quotes, closes, rates[pairs[quotes.symbol]], currency, notes)
            if fault:
                rate_faults[fault].append(quotes.symbol)
            if converted is None:
                continue
            closes = converted
        if len(closes) > 2:
            prices[quotes.symbol] = closes
        else:
            span = f"{when(quotes.prices.index[0])} to {when(quotes.prices.index[-1])}"
            notes.warn(f"{quotes.symbol} has too few prices in those dates. Its history runs from {span}.")
    for fault, affected in rate_faults.items():
        notes.warn(f"{', '.join(affected)}: {fault}")
    if not prices:
        raise InputError(" ".join(notes.sentences()))
    _report_markets([quotes for quotes in found if quotes.symbol in prices], currency, notes)
    table = pd.concat(prices, axis=1, sort=True)
    values, days = table.to_numpy(), as_days(table.index)
    history = build_history(values, list(prices), days, "prices", frequency_of(values, days)[0], notes)
    check_history(history, notes, adjusted=True)
    return notes.added_to(history)


def _report(progress: Callable[[int, int], object] | None, done: int, total: int) -> None:
    if progress:
        progress(done, total)


def _checked_symbols(tickers: str | Iterable[str]) -> list[str]:
    typed = split_tickers(tickers) if isinstance(tickers, str) else (ticker.strip().upper() for ticker in tickers)
    symbols = list(dict.fromkeys(filter(None, typed)))
    if not symbols:
        raise InputError("No tickers were given. Type symbols such as VTI, BND.")
    if len(symbols) > MAX_TICKERS:
        raise LimitError(f"That is {len(symbols):,} tickers, and the limit is {MAX_TICKERS} at a time. Fetch fewer.")
    return symbols


def _checked_day(day: Day, name: str) -> pd.Timestamp | None:
    try:
        return None if day is None else pd.Timestamp(day).tz_localize(None).normalize()
    except (ValueError, TypeError, AttributeError) as error:
        raise InputError(f"The {name} date {day!r} is not a date. Write it like 2024-01-31.") from error


def _main_unit(quotes: Quotes) -> str:
    """Pence and pounds have the same returns, so only the exchange rate needs the main unit."""
    return _SMALL_UNITS.get(quotes.currency, quotes.currency.upper())


def _usable(quotes: Quotes, closes: pd.Series, notes: Notes) -> pd.Series:
    if len(bad := closes.index[closes <= 0]):
        notes.warn(f"{quotes.symbol} has a price at or below zero on {when(bad[0])}. Such prices were left out.")
    return closes[closes > 0]


def _converted(
    quotes: Quotes, closes: pd.Series, rate: Answer, currency: str, notes: Notes
) -> tuple[pd.Series | None, str]:
    """The prices in `currency`, and what went wrong, if anything did."""
    unit = _main_unit(quotes)
    if rate.quotes is None:
        cause = rate.cause.value if rate.cause and rate.cause is not Cause.UNKNOWN else "Yahoo Finance has none"
        return (
            None,
            f"left out for want of a {unit} to {currency} exchange rate: {cause}. Try again, or fetch in {unit}.",
        )
    rates = rate.quotes.prices[rate.quotes.prices > 0].reindex(closes.index, method="ffill", tolerance=_RATE_LIFE)
    fault = ""
    if len(unconverted := closes.index[rates.isna()]):
        span = f"between {when(unconverted[0])} and {when(unconverted[-1])}"
        fault = f"{len(unconverted):,} prices {span} have no exchange rate and were left out."
    notes.say(f"Prices in {unit} were converted to {currency} at each day's rate, so their returns include its moves.")
    return (closes * rates).dropna(), fault


def _report_failures(answers: dict[str, Answer], notes: Notes) -> None:
    failed = defaultdict(list)
    for symbol, answer in answers.items():
        if answer.suggestions:
            notes.warn(f"{symbol}: {Cause.UNKNOWN.value}. Did you mean {' or '.join(answer.suggestions)}?")
        elif answer.cause and not answer.quotes:
            failed[answer.cause].append(symbol)
    for cause, symbols in failed.items():
        notes.warn(
            f"{', '.join(symbols) if cause is Cause.UNKNOWN else listed(symbols)}: {cause.value}. {_REMEDIES[cause]}"
        )


def _report_copies(answers: dict[str, Answer], notes: Notes) -> None:
    copies = defaultdict(list)
    for symbol, answer in answers.items():
        if answer.quotes and answer.from_cache:
            copies[answer.cause, dt.date.fromtimestamp(answer.quotes.fetched)].append(symbol)
    for (cause, day), symbols in copies.items():
        if cause:
            notes.warn(f"{listed(symbols)}: {cause.value}, so the copy saved on {day} was used.")
        else:
            notes.say(f"{listed(symbols)}: the copy saved on {day}, a few hours ago at most, was used.")


def _report_markets(found: list[Quotes], currency: str, notes: Notes) -> None:
    notes.say(f"Prices are from Yahoo Finance, in {currency}, adjusted for dividends and splits.")
    if indexes := [quotes.symbol for quotes in found if quotes.instrument == "INDEX"]:
        notes.say(f"{listed(indexes)}: most indexes leave out dividends.")
    if unknown := [quotes.symbol for quotes in found if not quotes.currency]:
        notes.warn(f"{listed(unknown)}: Yahoo Finance gave no currency, so the prices were not converted.")
    early, *_, late = sorted(found * 2, key=_closing_hour)
    if _closing_hour(late) - _closing_hour(early) >= _HOURS_APART:
        notes.warn(
            f"The markets of {early.symbol} and {late.symbol} close hours apart, so daily correlations are "
            "understated. View the returns as weekly to avoid that.",
            remedy=Remedy("view weekly"),
        )


def _closing_hour(quotes: Quotes) -> float:
    """Roughly, in UTC: four in the afternoon at the exchange, or midnight for what trades all day."""
    local = 24 if quotes.instrument in ("CRYPTOCURRENCY", "CURRENCY") else 16
    offset: dt.timedelta = pd.Timestamp("2024-01-15", tz=quotes.time_zone).utcoffset()
    return local - offset / dt.timedelta(hours=1)
