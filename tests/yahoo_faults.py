"""Yahoo's faults, put into a stand-in's Listing. Each function takes a sound listing and returns a faulty copy.

Exchange rates need none: the stand-in always sends their closes a day late, as Yahoo does.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from tests.yahoo_standin import Listing


def sound(sigma=0.15, seed=1, first="2021-01-01", last="2023-12-29", **details):
    """Invented prices with no dividends, so that the closes need no adjusting."""
    days = pd.bdate_range(first, last)
    prices = pd.Series(100 * np.exp(np.random.default_rng(seed).normal(0, sigma / 252**0.5, len(days)).cumsum()), days)
    return Listing(prices, closes=prices, **details)


def scaled(listing, first, last, factor):
    """Prices from `first` to `last` times `factor`: a spike, a stretch in the wrong unit, or a real move."""
    scale = pd.Series(1.0, listing.prices.index)
    scale[first:last] = factor
    closes = listing.prices if listing.closes is None else listing.closes
    return replace(listing, prices=listing.prices * scale, closes=closes * scale)


def with_split(listing, day, ratio, *, unadjusted=None):
    """A listed split. The prices in `unadjusted`, a first and a last date, were not divided by it."""
    listing = replace(listing, splits=listing.splits | {day: ratio})
    return scaled(listing, *unadjusted, ratio) if unadjusted else listing


def with_payout(listing, day, dividend, gain, *, counted_twice):
    """A fund pays out these shares of its price. Counted twice, the gain is listed inside the dividend as well.

    Add the latest payout first, as each changes the closes before it.
    """
    is_before = listing.prices.index < day
    closes = listing.closes.mask(is_before, listing.closes / (1 - dividend - gain))
    price = closes[is_before].iloc[-1]
    listed = dividend + gain * counted_twice
    return replace(
        listing,
        prices=listing.prices.mask(is_before, listing.prices * (1 - listed - gain) / (1 - dividend - gain)),
        closes=closes,
        instrument="MUTUALFUND",
        dividends=listing.dividends | {day: listed * price},
        gains=listing.gains | {day: gain * price},
    )


def with_dividend(listing, day, share, *, adjusted=1, listed=1):
    """It pays this share of its price. Yahoo's adjustment and its listing are these multiples of that."""
    paid = with_payout(listing, day, share, 0, counted_twice=False)
    prices = paid.prices.mask(paid.prices.index < day, paid.prices * (1 - adjusted * share) / (1 - share))
    dividends = paid.dividends | {day: paid.dividends[day] * listed}
    return replace(paid, prices=prices, dividends=dividends, gains=listing.gains, instrument=listing.instrument)


def with_news(listing, day):
    """Twenty times the usual trading on one day."""
    volumes = pd.Series(1000, listing.prices.index)
    volumes[day] *= 20
    return replace(listing, volumes=volumes)
