"""A study together with the separate sources of its data, so that each can be read again, replaced or removed."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import lru_cache
from typing import Any, Literal

import pandas as pd

import data
from data import History, Holdings, Market
from data.reference.classes import CLASSES, SHIPPED_CLASSES
from data.wording import listed

from .account import SERIES
from .holdings import symbols
from .leverage import simulated, with_simulated
from .mixes import by_series
from .model import Source, Study
from .parts import Part
from .samples import DEFAULT, sample_history
from .sources import sample_source, sample_tickers, ticker_source, with_history


@dataclass(frozen=True)
class Upload(Part):
    """A file's bytes stay in memory, so that a guess about it can be corrected."""

    name: str
    content: bytes
    kind: Literal["history", "holdings", "transactions"] = "history"
    options: Mapping[str, Any] = field(default_factory=dict)  # what the user settled, as the reader's arguments
    held: Holdings | None = None  # in place of the bytes, for the accounts that came with a saved study
    day: date | None = None  # on which its values were true, once they have been updated
    is_apart: bool = False  # it is of further accounts, so positions and transactions are not of the same money

    def is_same_file(self, other: "Upload | None") -> bool:
        return other is not None and (self.name, self.content) == (other.name, other.content)


@dataclass(frozen=True)
class Loaded:
    source: Source
    history: History
    upload: Upload | None = None

    @property
    def is_ours(self) -> bool:
        """A sample or the reference market, which the user did not bring."""
        return bool(self.source.sample)

    @property
    def is_dated(self) -> bool:
        return isinstance(self.history.returns.index, pd.DatetimeIndex)


@dataclass(frozen=True)
class Desk:
    study: Study
    loaded: tuple[Loaded, ...]
    statements: tuple[Upload, ...] = ()  # the files behind the study's statement

    @classmethod
    def of(cls, study: Study) -> "Desk":
        """For a study that comes whole. Fetched series are set apart, so that they can be fetched again."""
        history, source = study.history, study.source
        made = [*simulated(history), *([SERIES] if study.account and SERIES in history.returns else [])]
        history = (
            only(history, history.returns.columns.difference(made)) if made else history
        )  # `using` makes them anew
        fetched = [name for name in history.returns if name in history.details]
        rest = [name for name in history.returns if name not in fetched]
        if not fetched or (source.tickers and not rest):
            return cls(study, (Loaded(source, history),))
        currency = source.currency or study.currency
        tickers = Loaded(ticker_source(fetched, currency, source.fetched), only(history, fetched))
        others = source.unfetched or Source(source.label)
        return cls(study, (Loaded(others, history.without(fetched)), tickers) if rest else (tickers,))

    @property
    def tickers(self) -> Loaded | None:
        return next((part for part in self.loaded if part.source.tickers), None)

    def having(self, study: Study) -> "Desk":
        return replace(self, study=study, statements=self.statements if study.statement else ())

    def using(self, loaded: Sequence[Loaded], *, keep_mixes: bool | None = None) -> "Desk":
        """With these sources as its data. The mends that the user chose are made again."""
        loaded = [_from_market(part, self.study.market) for part in loaded]
        fetched = {name for part in loaded for name in part.history.details}
        parts = [_giving_up(part, fetched) for part in loaded]
        held = symbols(self.study)
        parts = [with_simulated(part, held, self.study.market) for part in parts]
        lived = self.study.account.history if self.study.account and all(part.is_dated for part in loaded) else None
        history = data.combine([*parts, *filter(None, [lived])])
        history = data.keep_mends(self.study.history, history)
        study = with_history(
            self.study, history, _joint_source([part.source for part in loaded]), keep_mixes=keep_mixes
        )
        return replace(self.having(study), loaded=tuple(loaded))

    def resting_on(self, market: Market) -> "Desk":
        """With this market, which also gives the data where that is the asset classes."""
        if market is self.study.market:
            return self
        desk = self.having(replace(self.study, market=market))
        return (
            desk.using(desk.loaded, keep_mixes=True)
            if any(one.source.sample == DEFAULT for one in desk.loaded)
            else desk
        )

    def size(self) -> int:
        """Roughly, in bytes."""
        histories = {self.study.history, *(part.history for part in self.loaded)}
        uploads = [*filter(None, (part.upload for part in self.loaded)), *self.statements]
        return sum(8 * one.returns.size for one in histories) + sum(len(one.content) for one in uploads)


def only(history: History, names: Collection[str]) -> History:
    """These series, on the dates that they have."""
    history = history.without([name for name in history.returns if name not in names])
    return replace(history, returns=history.returns.dropna(how="all"))


def _giving_up(part: Loaded, fetched: set[str]) -> History:
    """A sample's AAPL must not keep the name from the one that was fetched."""
    outdated = fetched.intersection(sample_tickers(part.source, part.history))
    return part.history.without(outdated) if outdated else part.history


def _joint_source(sources: Sequence[Source]) -> Source:
    if len(sources) == 1:
        return sources[0]
    fetched = next((source for source in sources if source.tickers), Source(""))
    unfetched = [source for source in sources if not source.tickers]
    samples = [source.sample for source in sources if source.sample]
    can_be_rebuilt = len(sources) == 2 and len(samples) == 1 and fetched.tickers
    return Source(
        listed((source.label for source in sources), 4),
        " ".join(dict.fromkeys(source.credit for source in sources if source.credit)),
        samples[0] if can_be_rebuilt else "",
        fetched.tickers if can_be_rebuilt else (),
        fetched.currency,
        fetched.fetched,
        tuple(name for source in sources for name in source.sample_tickers),
        _joint_source(unfetched) if fetched.tickers and unfetched else None,
    )


def loaded_sample(key: str) -> Loaded:
    return Loaded(sample_source(key), sample_history(key))


def loaded_reference(currency: str) -> Loaded:
    """The default sample is the reference's classes in dollars."""
    if currency == "USD":
        return loaded_sample(DEFAULT)
    credit = " ".join(data.reference.CREDITS.values())
    source = Source(f"Asset classes, monthly, in {currency}", credit, DEFAULT, currency=currency)
    return Loaded(
        source, History(data.reference.monthly(currency)[list(SHIPPED_CLASSES)].dropna(how="all"), 12, "returns")
    )


def _from_market(part: Loaded, market: Market) -> Loaded:
    """Where the asset classes are the data, they are those of the study's market."""
    if part.source.sample != DEFAULT or part.source.tickers:
        return part
    currency = part.source.currency or "USD"
    if market.is_fetched:
        return _daily_classes(market, currency)
    return loaded_reference(currency) if part.history.periods_per_year > 12 else part


@lru_cache(maxsize=8)
def _daily_classes(market: Market, currency: str) -> Loaded:
    returns = market.daily(currency).filter(SHIPPED_CLASSES).loc["2000":].dropna(how="all")
    credit = f"Total returns of funds from Yahoo Finance through yfinance, in {currency}."
    source = Source("Asset classes, daily", credit, DEFAULT, currency=currency)
    return Loaded(source, History(returns, 252, "prices"))


def in_own_currency(desk: Desk) -> Desk:
    """The reference classes, where they are the data, converted to the study's currency."""
    wanted = desk.study.currency

    def is_due(part: Loaded) -> bool:
        return part.source.sample == DEFAULT and (part.source.currency or "USD") != wanted

    if not any(map(is_due, desk.loaded)):
        return desk
    return desk.using([loaded_reference(wanted) if is_due(part) else part for part in desk.loaded], keep_mixes=True)


def with_what_is_held(desk: Desk, loaded: Sequence[Loaded]) -> Desk:
    """With `loaded` as its data, less the samples that no mix needs.

    The classes can be held beside any dated data, so they are the data only when there is no other.
    """
    study, classes = desk.study, set(CLASSES)
    own = [part for part in loaded if not part.is_ours]
    from_own = {*simulated(study.history), *(name for part in own for name in part.history.returns)}
    held = {series for mix in study.own_names for series in by_series(study, mix)} - from_own
    first = set(by_series(study, study.first)) - {data.CASH}
    ours = [part for part in loaded if part.is_ours and (held - classes) & set(part.history.returns)]
    if not ours and not any(part.is_dated or not first & classes for part in own):
        fitting = [part for part in loaded if part.is_ours and first - from_own <= set(part.history.returns)]
        ours = [part for part in fitting if (part.source.currency or "USD") == study.currency or not held & classes]
        ours = ours or [loaded_reference(study.currency)]
    wanted = [*ours, *own]
    wanted = [part for part in wanted if part.is_dated] or wanted  # the two kinds cannot be combined
    is_as_it_was = [part.history for part in wanted] == [part.history for part in desk.loaded]
    return desk if is_as_it_was else desk.using(wanted, keep_mixes=True)
