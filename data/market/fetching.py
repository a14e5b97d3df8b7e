"""Total returns for tickers, in one currency."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import count

import pandas as pd

from core.calendars import as_days

from ..errors import MAX_TICKERS, InputError, LimitError
from ..faults.mending import notice_for
from ..faults.suspect_returns import check_all_but_jumps, offer_mends
from ..history import History
from ..notes import Notes
from ..notices import Remedy
from ..symbols import CASH, split_tickers
from ..to_returns import build_history, frequency_of
from ..wording import listed
from .currencies import DailyRates, checked_currency, daily_rates, main_unit, pair
from .outcomes import YIELDS, Cause, Failure, Fetched, Match, failure_sentences, identifier_kind
from .price_cache import Quotes
from .pricing import Priced, price
from .yahoo import Answer, Downloader

Day = str | dt.date | None
Progress = Callable[[int, int], object] | None

_SYMBOL = re.compile(r"[A-Z0-9^][A-Z0-9.=^&/ -]{0,19}")
_HOURS_APART = 3


def fetch_history(
    tickers: str | Iterable[str],
    *,
    start: Day = None,
    end: Day = None,
    currency: str = "USD",
    progress: Progress = None,
    refresh: bool = False,
) -> History:
    """Daily returns with dividends, from the prices dated `start` to `end`. A ticker that fails becomes a warning.

    `progress(done, total)` is called on the calling thread. With `refresh`, no saved copy is used unless Yahoo fails.
    """
    fetched = fetch_tickers(tickers, start=start, end=end, currency=currency, progress=progress, refresh=refresh)
    if fetched.history is None:
        raise InputError(" ".join(failure_sentences(fetched.failures)))
    return fetched.history


def fetch_tickers(
    tickers: str | Iterable[str],
    *,
    start: Day = None,
    end: Day = None,
    currency: str = "USD",
    progress: Progress = None,
    refresh: bool = False,
) -> Fetched:
    """As `fetch_history`, with what became of each symbol. It raises only for bad arguments."""
    return Fetcher(start=start, end=end, refresh=refresh).fetch(tickers, currency=currency, progress=progress)


class Fetcher:
    """Fetches that share their work: each symbol is asked for once, and mended once."""

    def __init__(self, *, start: Day = None, end: Day = None, refresh: bool = False) -> None:
        self._dates, self._downloader = _checked_dates(start, end), Downloader(refresh=refresh)
        self._answers: dict[str, Answer] = {}
        self._priced: dict[tuple[str, str], tuple[Priced | Failure, Notes]] = {}

    def download(self, symbols: Iterable[str], progress: Progress = None) -> dict[str, Answer]:
        """Any number of them, in upper case."""
        wanted, done = [symbol for symbol in dict.fromkeys(symbols) if not _refusal(symbol)], count(1)
        new = [symbol for symbol in wanted if symbol not in self._answers]
        self._answers |= self._downloader.get(new, lambda: progress and progress(next(done), len(new)))
        return {symbol: self._answers[symbol] for symbol in wanted}

    def _price(
        self, name: str, quotes: Quotes, currency: str, rates: DailyRates | None, notes: Notes
    ) -> Priced | Failure:
        if (name, currency) not in self._priced:
            own = Notes()
            self._priced[name, currency] = price(name, quotes, self._dates, currency, rates, own), own
        outcome, own = self._priced[name, currency]
        for warning in own.sentences():
            notes.warn(warning)
        return outcome

    def fetch(self, tickers: str | Iterable[str], *, currency: str = "USD", progress: Progress = None) -> Fetched:
        symbols, currency = _checked_symbols(tickers), checked_currency(currency)
        failures = {symbol: failure for symbol in symbols if (failure := _refusal(symbol))}
        answers = self.download(symbols, progress)
        series, found = {}, {}
        for symbol, answer in answers.items():
            if answer.quotes:
                # A code keeps its name, as that is how a file of holdings refers to it.
                series[symbol] = symbol if identifier_kind(symbol) else answer.quotes.symbol
                found[series[symbol]] = answer.quotes
            else:
                failures[symbol] = Failure(answer.cause or Cause.UNKNOWN, suggestions=answer.suggestions)

        units = {name: main_unit(quotes.currency)[0] for name, quotes in found.items()}
        pairs = {unit: pair(unit, currency) for unit in units.values() if unit not in ("", currency)}
        rate_answers = self.download(pairs.values())
        rates = {unit: daily_rates(rate_answers[symbol].quotes, unit, currency) for unit, symbol in pairs.items()}
        notes = Notes()
        _report_copies(answers | rate_answers, notes)
        outcomes = {name: self._price(name, found[name], currency, rates.get(units[name]), notes) for name in found}
        priced = {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, Priced)}
        history = _history_of(priced, notes) if priced else None
        for symbol, name in series.items():
            if history is None or name not in history.returns:
                failures[symbol] = outcome if isinstance(outcome := outcomes[name], Failure) else Failure(Cause.TOO_FEW)
        series = {symbol: name for symbol, name in series.items() if symbol not in failures}
        matches = {code: Match(found[code].symbol, found[code].name) for code in series if identifier_kind(code)}
        if history is None:
            return Fetched(None, series, failures, matches)
        _report_matches(matches, found, notes)
        _report_rates({name: one for name, one in priced.items() if units[name] in rates}, units, currency, notes)
        _report_markets({name: found[name] for name in history.returns}, currency, notes)
        failed = tuple(failure_sentences(failures))
        with_failures = replace(history, notes=failed, warnings=failed)
        stale = {symbol: answer.cause for symbol, answer in answers.items() if answer.quotes and answer.cause}
        return Fetched(
            notes.added_to(with_failures),
            series,
            failures,
            matches,
            notes.added_to(history),
            stale,
            {name: one.closes for name, one in priced.items()},
        )


def _checked_symbols(tickers: str | Iterable[str]) -> list[str]:
    typed = split_tickers(tickers) if isinstance(tickers, str) else (ticker.strip().upper() for ticker in tickers)
    symbols = list(dict.fromkeys(filter(None, typed)))
    if not symbols:
        raise InputError("No tickers were given. Type symbols such as VTI, BND.")
    if len(symbols) > MAX_TICKERS:
        raise LimitError(f"That is {len(symbols):,} tickers, and the limit is {MAX_TICKERS} at a time. Fetch fewer.")
    return symbols


def _checked_dates(start: Day, end: Day) -> slice:
    first, last = _checked_day(start, "start"), _checked_day(end, "end")
    if first and last and first >= last:
        raise InputError("The start date must come before the end date.")
    return slice(first, last)


def _checked_day(day: Day, name: str) -> pd.Timestamp | None:
    try:
        return None if day is None else pd.Timestamp(day).tz_localize(None).normalize()
    except (ValueError, TypeError, AttributeError) as error:
        raise InputError(f"The {name} date {day!r} is not a date. Write it like 2024-01-31.") from error


def _refusal(symbol: str) -> Failure | None:
    """Why a symbol is not worth asking for."""
    if symbol == CASH:
        return Failure(Cause.CASH)
    if fund := YIELDS.get(symbol):
        bills = f"It is the Treasury-bill rate, which {CASH} earns. " if symbol == "^IRX" else ""
        return Failure(Cause.YIELD, f"{bills}For a fund of such Treasuries, use {fund}.", (Match(fund),))
    return None if _SYMBOL.fullmatch(symbol) else Failure(Cause.MALFORMED)


def _history_of(priced: dict[str, Priced], notes: Notes) -> History:
    table = pd.concat({name: one.prices for name, one in priced.items()}, axis=1, sort=True)
    values, days = table.to_numpy(), as_days(table.index)
    history = build_history(values, list(priced), days, "prices", frequency_of(values, days)[0], notes)
    affected = defaultdict(list)  # a spike in a rate is one mend for all that it converts
    for name in history.returns:
        for remedy in priced[name].remedies:
            affected[remedy].append(name)
    remedies = [replace(remedy, series=tuple(names)) for remedy, names in affected.items()]
    offer_mends([remedy for remedy in remedies if remedy.action == "mend"], notes)
    for remedy in remedies:
        if remedy.action == "undo":
            notes.say(notice_for(remedy))  # a mend that was made is only a note
    check_all_but_jumps(history, notes)
    return replace(history, details={name: priced[name].detail for name in history.returns})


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


def _report_matches(matches: dict[str, Match], found: dict[str, Quotes], notes: Notes) -> None:
    for code, match in matches.items():
        quoted = f", quoted in {found[code].currency}" if found[code].currency else ""
        # Yahoo indexes ISINs. For the other codes its search may only have found something like them.
        tell = notes.say if identifier_kind(code) == "ISIN" else notes.warn
        tell(f"{code} was matched to {match}{quoted}. If that is not what you hold, use its ticker instead.")


def _report_rates(converted: dict[str, Priced], units: dict[str, str], currency: str, notes: Notes) -> None:
    lacking, by_ecb = defaultdict(list), defaultdict(list)
    for name, one in converted.items():
        notes.say(
            f"Prices in {units[name]} were converted to {currency} at each day's closing rate, "
            "so their returns include its moves."
        )
        lacking[one.unconverted].append(name)
        by_ecb[one.by_ecb].append(name)
    for spans, names in by_ecb.items():
        if spans:
            notes.say(f"{listed(names)}: Yahoo Finance gave no exchange rate {spans}, so the ECB's was used.")
    for spans, names in lacking.items():
        if spans:
            notes.warn(f"{', '.join(names)}: the prices {spans} have no exchange rate, and were left out.")


def _report_markets(found: dict[str, Quotes], currency: str, notes: Notes) -> None:
    notes.say(f"Prices are from Yahoo Finance, in {currency}, adjusted for dividends and splits.")
    if indexes := [name for name, quotes in found.items() if quotes.instrument == "INDEX"]:
        notes.say(f"{listed(indexes)}: most indexes leave out dividends.")
    if unknown := [name for name, quotes in found.items() if not quotes.currency]:
        notes.warn(f"{listed(unknown)}: Yahoo Finance gave no currency, so the prices were not converted.")
    hours = {name: _closing_hour(quotes) for name, quotes in found.items()}
    early, late = min(hours, key=hours.__getitem__), max(hours, key=hours.__getitem__)
    if hours[late] - hours[early] >= _HOURS_APART:
        notes.warn(
            f"The markets of {early} and {late} close hours apart, so daily correlations are "
            "understated. View the returns as weekly to avoid that.",
            remedy=Remedy("view weekly"),
        )


def _closing_hour(quotes: Quotes) -> float:
    """Roughly, in UTC: four in the afternoon at the exchange, or midnight for what trades all day."""
    local = 24 if quotes.instrument in ("CRYPTOCURRENCY", "CURRENCY") else 16
    offset: dt.timedelta = pd.Timestamp("2024-01-15", tz=quotes.time_zone).utcoffset()
    return local - offset / dt.timedelta(hours=1)
