"""Exchange rates: Yahoo's, less their spikes, with the European Central Bank's wherever it has none."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd

from core.calendars import as_days
from core.checks import Array

from .. import reference
from ..errors import InputError
from ..faults.jumps import Finding, Spike, corrected, find_spikes
from ..notices import Remedy
from .price_cache import Quotes
from .yahoo import Downloader

# Yahoo's code for a small unit: the main unit, and how many of the small one it holds.
_SMALL_UNITS = {
    "GBp": ("GBP", 100),
    "GBX": ("GBP", 100),
    "ZAc": ("ZAR", 100),
    "ZAC": ("ZAR", 100),
    "ILA": ("ILS", 100),
    "KWF": ("KWD", 1000),
    "USX": ("USD", 100),
}
_RATE_LIFE = pd.Timedelta(days=5)
_RATE_SPIKES = ((0.03, 3.0),)  # a height and a multiple of the noise; low, as the ECB is a second witness
_UNWITNESSED_SPIKES = ((0.05, 8.0),)
_BEYOND_DEVALUATION = np.log(8)
_WITNESS_DAYS = pd.Timedelta(days=3)


class RateSource(StrEnum):
    YAHOO = "Yahoo Finance"
    ECB = "European Central Bank"


@dataclass(frozen=True)
class Rate:
    value: float  # units of the wanted currency for one of the other
    date: str  # as 2024-01-31
    source: RateSource


@dataclass(frozen=True, eq=False)
class DailyRates:
    rates: pd.Series  # at the end of each day; empty when neither source has any
    from_ecb: pd.Series  # for each of them, whether it is the ECB's
    remedies: tuple[Remedy, ...] = ()  # which name no series yet

    def on(self, days: pd.Index) -> pd.Series:
        """NaN where the last rate is too old to use."""
        return self.rates.reindex(days, method="ffill", tolerance=_RATE_LIFE)

    def is_ecb_on(self, days: pd.Index) -> pd.Series:
        return self.from_ecb.reindex(days, method="ffill", tolerance=_RATE_LIFE, fill_value=False)


def fetch_rates(currencies: Iterable[str], to: str = "USD", *, refresh: bool = False) -> dict[str, Rate]:
    """The latest rate of each currency: Yahoo's, else the ECB's. One that neither has is left out, as is `to`."""
    to = checked_currency(to)
    units = {code: main_unit(code) for code in ([currencies] if isinstance(currencies, str) else currencies)}
    pairs = {unit: pair(unit, to) for unit, _ in units.values() if unit != to and re.fullmatch("[A-Z]{3}", unit)}
    answers = Downloader(refresh=refresh).get(list(pairs.values()))
    latest = {}
    for code, (unit, parts) in units.items():
        if unit not in pairs:
            continue
        daily = daily_rates(answers[pairs[unit]].quotes, unit, to)
        if daily.rates.empty:
            continue
        day = daily.rates.index[-1]
        source = RateSource.ECB if daily.from_ecb[day] else RateSource.YAHOO
        rates = reference.exchange_rates(unit, to) if source is RateSource.ECB else daily.rates
        latest[code] = Rate(float(rates[day]) / parts, str(day.date()), source)
    return latest


def checked_currency(currency: str) -> str:
    code = currency.strip().upper()
    if not re.fullmatch("[A-Z]{3}", code):
        raise InputError(f"The currency must be a three-letter code such as USD, not {code!r}.")
    return code


def main_unit(currency: str) -> tuple[str, int]:
    """("GBP", 100) for pence, and ("GBP", 1) for pounds."""
    return _SMALL_UNITS.get(currency.strip(), (currency.strip().upper(), 1))


def has_small_unit(currency: str) -> bool:
    """Whether shares in it are commonly priced in hundredths."""
    return main_unit(currency)[0] in ("GBP", "ZAR", "ILS") or currency == "USX"


def pair(unit: str, currency: str) -> str:
    return f"{unit}{currency}=X"


def daily_rates(quotes: Quotes | None, unit: str, currency: str) -> DailyRates:
    """Units of `currency` for one of `unit`. `quotes` are Yahoo's for that pair, if it has any."""
    ecb = reference.exchange_rates(unit, currency)
    if quotes is None:
        return DailyRates(ecb, pd.Series(True, ecb.index, dtype=bool))
    yahoo, remedies = _mended(quotes)
    rates = pd.concat([yahoo, _filling(yahoo, ecb)]).sort_index()
    return DailyRates(rates, pd.Series(~rates.index.isin(yahoo.index), rates.index), remedies)


def rate_faults(quotes: Quotes, steps: Array) -> Iterator[Finding]:
    """The false spikes among the log returns of a currency pair, and any jumps too large for a devaluation."""
    codes = quotes.symbol.removesuffix("=X")
    ecb = reference.exchange_rates(codes[:-3] or "USD", codes[-3:])  # JPY=X is yen to the dollar
    days, is_jump = quotes.bars.index[1:], np.abs(steps) > _BEYOND_DEVALUATION
    for spike in find_spikes(steps, _RATE_SPIKES):
        if _is_false(spike, ecb[days[spike.out] - _WITNESS_DAYS : days[spike.back] + _WITNESS_DAYS]):
            yield spike.finding(steps, "rate spike", settled=True)
            is_jump[[spike.out, spike.back]] = False
    if is_jump.any():
        yield Finding("units", np.flatnonzero(is_jump), -steps[is_jump])


def _mended(quotes: Quotes) -> tuple[pd.Series, tuple[Remedy, ...]]:
    rates = quotes.bars["close"]
    steps, days = np.diff(np.log(rates.to_numpy())), as_days(rates.index)[1:]
    findings, corrections = list(rate_faults(quotes, steps)), np.zeros(len(steps))
    for finding in findings:
        corrections[finding.rows] += finding.corrections if finding.settled else 0
    remedies = tuple(finding.remedy((), steps, days) for finding in findings)
    return corrected(rates, corrections), remedies


def _is_false(spike: Spike, ecb: pd.Series) -> bool:
    """`ecb` is its rates on the days around. A currency in crisis does spike, and then they show it too."""
    if len(ecb) < 2:
        return spike.reaches(*_UNWITNESSED_SPIKES)
    steps = np.diff(np.log(ecb.to_numpy()))
    return bool(min(steps.max(), -steps.min()) < spike.height / 3)


def _filling(yahoo: pd.Series, ecb: pd.Series) -> pd.Series:
    """The ECB's rates before, after and in the gaps of Yahoo's.

    The two are taken at different hours, so the ECB's are scaled to meet Yahoo's: a join then adds no move.
    """
    dates = yahoo.index.to_series()
    gap = dates.reindex(ecb.index, method="bfill") - dates.reindex(ecb.index, method="ffill")
    scale = (yahoo.reindex(ecb.index) / ecb).interpolate(limit_direction="both").fillna(1.0)
    return (ecb * scale)[~(gap <= _RATE_LIFE)]
