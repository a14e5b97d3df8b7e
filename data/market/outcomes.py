"""What became of each symbol that was asked for."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum

import pandas as pd

from ..history import History
from ..wording import listed

# By shape alone: a code with a wrong check digit is still no ticker to be spelled better.
_IDENTIFIERS = {
    "ISIN": re.compile(r"[A-Z]{2}[A-Z0-9]{9}\d"),
    "CUSIP": re.compile(r"[A-Z0-9]{8}\d"),
    "SEDOL": re.compile(r"[0-9B-DF-HJ-NP-TV-Z]{6}\d"),
}
# Yahoo's symbols for yields, and a fund that holds such bonds.
YIELDS = {"^IRX": "BIL", "^FVX": "IEI", "^TNX": "IEF", "^TYX": "TLT"}


class Cause(Enum):
    UNKNOWN = "Yahoo Finance has no prices under that symbol"
    UNMATCHED = "Yahoo Finance has no prices under that CUSIP, ISIN or SEDOL"
    LIMITED = "Yahoo Finance is limiting requests"
    OFFLINE = "Yahoo Finance could not be reached"
    GARBLED = "Yahoo Finance sent an error, or a reply that could not be read"
    MALFORMED = "that is not a ticker symbol"
    CASH = "that stands for cash here, so no prices were fetched for it"
    YIELD = "that is a yield, not a price, so it cannot be held"
    NO_RATE = "left out for want of an exchange rate"
    TOO_FEW = "there are too few prices in those dates"

    @property
    def is_passing(self) -> bool:
        """Whether trying again later could help."""
        return self in (Cause.LIMITED, Cause.OFFLINE, Cause.GARBLED)


_ADVICE = {
    Cause.UNKNOWN: "Check the spelling; outside the US, add the exchange, as in VOD.L.",
    Cause.UNMATCHED: "Use its ticker if it has one, or let a similar fund stand in for it.",
    Cause.LIMITED: "Wait a few minutes and try again.",
    Cause.OFFLINE: "Check the internet connection, or load a price file instead.",
    Cause.GARBLED: "Try again later, or load a price file instead. If it lasts, run: sigmalab check",
    Cause.MALFORMED: "Type symbols such as VTI or VOD.L.",
}


@dataclass(frozen=True)
class Match:
    """A listing that a search found."""

    symbol: str
    name: str = ""

    def __str__(self) -> str:
        return f"{self.symbol} ({self.name})" if self.name else self.symbol


@dataclass(frozen=True)
class Failure:
    cause: Cause
    advice: str = ""  # in place of the cause's usual advice
    suggestions: tuple[Match, ...] = ()

    @property
    def reason(self) -> str:
        """The cause and what to do, to follow the symbol and a colon."""
        guesses = f"Did you mean {' or '.join(map(str, self.suggestions))}?" if self.suggestions else ""
        return f"{self.cause.value}. {self.advice or guesses or _ADVICE.get(self.cause, '')}".strip()


@dataclass(frozen=True, eq=False)
class Fetched:
    """Each symbol that was asked for is a key, in upper case, of either `series` or `failures`."""

    history: History | None  # None when every symbol failed
    series: Mapping[str, str]  # the column that each became
    failures: Mapping[str, Failure]
    matches: Mapping[str, Match]  # the listing that was found for each ISIN, CUSIP or SEDOL
    arrived: History | None = None  # `history` without its warnings about the symbols that failed
    stale: Mapping[str, Cause] = field(default_factory=dict)  # why an old copy served for these
    closes: Mapping[str, pd.Series] = field(default_factory=dict)  # by column: in today's shares, without dividends


def identifier_kind(symbol: str) -> str | None:
    return next((kind for kind, shape in _IDENTIFIERS.items() if shape.fullmatch(symbol)), None)


def failure_sentences(failures: Mapping[str, Failure]) -> Iterator[str]:
    """Symbols that failed alike share a sentence. It names them all, unless the fault is Yahoo's."""
    alike = defaultdict(list)
    for symbol, failure in failures.items():
        alike[failure].append(symbol[:30])
    for failure, symbols in alike.items():
        is_brief = failure.cause.is_passing or failure.cause is Cause.MALFORMED
        yield f"{listed(symbols) if is_brief else ', '.join(symbols)}: {failure.reason}"
