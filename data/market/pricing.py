"""One ticker's quotes as mended prices in the wanted currency, with an account of what was done to them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..history import Detail
from ..notes import Notes, when
from ..notices import Remedy
from ..wording import listed
from .currencies import DailyRates, main_unit
from .outcomes import Cause, Failure
from .price_cache import Quotes
from .repairs import Repaired, repair

_LEAST_PRICES = 3
_KINDS = {"EQUITY": "Stock", "ETF": "ETF", "MUTUALFUND": "Mutual fund", "MONEYMARKET": "Money-market fund"}


@dataclass(frozen=True, eq=False)
class Priced:
    prices: pd.Series
    closes: pd.Series  # in today's shares, with dividends left out
    detail: Detail
    remedies: tuple[Remedy, ...]
    unconverted: str = ""  # the spans of prices that have no exchange rate
    by_ecb: str = ""  # and those converted at the ECB's


def price(
    name: str, quotes: Quotes, dates: slice, currency: str, rates: DailyRates | None, notes: Notes
) -> Priced | Failure:
    """`rates` is None when the quotes need no converting."""
    whole = f"Its history runs from {when(quotes.bars.index[0])} to {when(quotes.bars.index[-1])}."
    is_positive = quotes.bars["adjusted"] > 0
    if bad := spans(~is_positive[dates]):
        notes.warn(f"{name} has prices at or below zero {bad}. They were left out.")
    if is_positive[dates].sum() < _LEAST_PRICES:
        return Failure(Cause.TOO_FEW, whole)
    quotes = replace(quotes, bars=quotes.bars[is_positive])
    repaired = _repaired(name, quotes, notes)
    prices, closes = repaired.prices[dates], quotes.bars["close"] * repaired.last_close_scale
    unconverted = by_ecb = ""
    if rates:
        daily = rates.on(prices.index)
        unconverted, by_ecb = spans(daily.isna()), spans(rates.is_ecb_on(prices.index))
        prices, closes = (prices * daily).dropna(), closes * rates.on(closes.index)
        if len(prices) < _LEAST_PRICES:
            unit = main_unit(quotes.currency)[0]
            advice = f"There is none from {unit} to {currency} in those dates. Try again, or fetch in {unit}."
            return Failure(Cause.NO_RATE, advice)
    found = (*repaired.remedies, *(rates.remedies if rates else ()))
    remedies = tuple(filter(None, (_within(remedy, prices.index) for remedy in found)))
    detail = _detail(quotes, closes, currency)
    # From the mended prices, so that a fault in the quotes does not come back.
    unadjusted = (
        prices
        * (quotes.bars["close"] / quotes.bars["adjusted"]).where(lambda ratio: ratio > 0).ffill().bfill()[prices.index]
    )
    unadjusted *= (detail.last_price or np.nan) / unadjusted.iloc[-1]
    return Priced(prices, unadjusted.dropna(), detail, remedies, unconverted, by_ecb)


def spans(is_chosen: pd.Series) -> str:
    """The runs of chosen dates, such as "on 2008-08-01 and from 2009-01-02 to 2009-03-31". Empty if there are none."""
    edges = np.flatnonzero(np.diff(is_chosen.to_numpy(dtype=bool), prepend=False, append=False))
    runs = zip(is_chosen.index[edges[::2]], is_chosen.index[edges[1::2] - 1], strict=True)
    return listed((f"on {when(a)}" if a == b else f"from {when(a)} to {when(b)}" for a, b in runs), most=4)


def _repaired(name: str, quotes: Quotes, notes: Notes) -> Repaired:
    try:
        return repair(quotes, name)
    except Exception:  # whatever is odd about the reply, prices with a warning are better than none
        notes.warn(f"{name} could not be checked for faults such as missed splits. Its prices are as Yahoo sent them.")
        return Repaired(quotes.bars["adjusted"])


def _within(remedy: Remedy, days: pd.Index) -> Remedy | None:
    """The part of a remedy that bears on the returns between these prices."""
    parts = zip(remedy.dates, remedy.moves, remedy.factors, strict=True)
    if not (kept := [part for part in parts if days[0] < pd.Timestamp(part[0]) <= days[-1]]):
        return None
    dates, moves, factors = zip(*kept, strict=True)
    return replace(remedy, dates=dates, moves=moves, factors=factors)


def _detail(quotes: Quotes, closes: pd.Series, currency: str) -> Detail:
    kind = _KINDS.get(quotes.instrument, quotes.instrument.capitalize())
    splits = tuple((when(day), float(ratio)) for day, ratio in quotes.bars["split"][quotes.bars["split"] > 0].items())
    detail = Detail(quotes.name or None, kind or None, symbol=quotes.symbol, splits=splits)
    closes = closes[closes > 0]
    if closes.empty or not quotes.currency:
        return detail
    last_price = float(closes.iloc[-1]) / main_unit(quotes.currency)[1]
    return replace(detail, last_price=last_price, currency=currency, date=when(closes.index[-1]))
