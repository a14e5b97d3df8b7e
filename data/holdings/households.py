"""Holdings after they are read: several files as one household, and shares valued at prices."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import inf

from ..errors import MAX_TICKERS, InputError
from ..notices import Notice
from ..wording import listed
from .accounts import numbered
from .exchange import Rates, outside_rate
from .model import Holdings, Position, add_up


def household(files: Sequence[Holdings], *, currency: str | None = None, rates: Rates | None = None) -> Holdings:
    """Several files as one, in `currency` or else that of the first file to name one."""
    if not files:
        raise InputError("A household needs at least one holdings file.")
    if len(files) == 1 and (not currency or (files[0].value is None and not files[0].unpriced)):
        return files[0]
    if any(one.value is None and not one.unpriced for one in files):
        raise InputError(
            "A file that gives only weights cannot join a household, because its share of the money is unknown. "
            "Give its holdings as amounts."
        )
    currency = currency or next((one.currency for one in files if one.currency), "")
    positions: list[Position] = []
    notes: list[str] = [f"{len(files)} files were added together as one household."] if len(files) > 1 else []
    taken: Counter[str] = Counter()
    for number, file in enumerate(files, 1):
        own = _own_notes(file)
        if any(file.positions and file.positions == other.positions for other in files[: number - 1]):
            own.append(Notice("It lists the same holdings as an earlier file. Both were counted."))
        rate = _rate(file.currency, currency, rates, own)
        held = file.positions or [
            Position(symbol, value=weight * file.value, ticker=symbol) for symbol, weight in file.weights.items()
        ]
        labels = {account: numbered(account, taken) for account in dict.fromkeys(one.account for one in held)}
        positions += [replace(_converted(one, rate), account=labels[one.account]) for one in held]
        notes += [_of_file(number, note) for note in own] if len(files) > 1 else own
    return with_waiting(add_up(positions, notes, currency))


def to_fetch(holdings: Holdings, limit: int = MAX_TICKERS) -> list[str]:
    """The tickers of the largest holdings, as many as one fetch takes. A stand-in carries the rest."""
    sizes = holdings.weights.abs().to_dict()
    # A holding with no value yet cannot be left to a stand-in, so it comes first.
    largest = sorted(holdings.positions, key=lambda one: -sizes.get(one.symbol, inf))
    return list(dict.fromkeys(one.ticker for one in largest if one.ticker))[:limit]


def valued(holdings: Holdings, prices: Mapping[str, float], *, currency: str = "") -> Holdings:
    """Shares that had no value are given one. `prices` go by symbol or ticker, in the holdings' currency.

    `currency` names the currency of the prices, for a file that did not say.
    """
    if currency and holdings.currency and currency != holdings.currency:
        raise InputError(f"The prices are in {currency}, but the holdings are in {holdings.currency}.")
    waiting, priced, positions = set(holdings.unpriced), [], []
    for one in holdings.positions:
        price = prices.get(one.symbol, prices.get(one.ticker))
        if one in waiting and one.shares and price is not None and 0 < price < inf:
            priced.append(one.symbol)
            one = replace(one, value=one.shares * float(price), day=None)
        positions.append(one)
    if not priced:
        return holdings
    notes = [*_own_notes(holdings), f"Valued as shares times the latest price: {listed(priced)}."]
    return with_waiting(add_up(positions, notes, holdings.currency or currency))


def _waiting_notice(unpriced: Iterable[Position]) -> list[str]:
    names = listed(one.symbol for one in unpriced)
    return [Notice(f"Left out until prices arrive, for having shares but no value: {names}.")] if names else []


def with_waiting(holdings: Holdings) -> Holdings:
    waiting = _waiting_notice(holdings.unpriced)
    return replace(holdings, notes=(*holdings.notes, *waiting), warnings=(*holdings.warnings, *waiting))


def _own_notes(holdings: Holdings) -> list[str]:
    """Without the one on shares that wait for prices, which is about to go out of date."""
    outdated = _waiting_notice(holdings.unpriced)
    return [
        Notice(note) if note in holdings.warnings and not isinstance(note, Notice) else note
        for note in holdings.notes
        if note not in outdated
    ]


def _of_file(number: int, note: str) -> str:
    sentence = f"File {number}: {note}"
    return Notice(sentence, note.remedy) if isinstance(note, Notice) else sentence


def _rate(base: str, quote: str, rates: Rates | None, notes: list[str]) -> float:
    if base == quote:
        return 1.0
    if not base:
        notes.append(f"It names no currency, so it was taken to be in {quote}.")
        return 1.0
    if (rate := outside_rate(base, quote, None, rates)) is None:
        notes.append(Notice(f"There is no rate from {base} to {quote}, so its values were added unconverted."))
        return 1.0
    notes.append(f"Converted at {rate}.")
    return rate.value


def _converted(one: Position, rate: float) -> Position:
    return replace(one, value=one.value and one.value * rate, cost=one.cost and one.cost * rate)
