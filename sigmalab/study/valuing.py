"""A ledger's entries, valued on every day.

Each entry's shares are put in today's shares and valued at closes in today's shares, which is the number held then
at the price of that day. So a split counts once, whether the file has it, or Yahoo, or both.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pandas as pd

from core.checks import Array
from data import InputError, reference
from data.errors import MAX_TICKERS
from data.transactions.model import BUY, FROM_OUTSIDE, RECEIVED, REINVEST, SELL, SPLIT

from .prices import Prices

_SAME_PRICE = math.log(1.25)
_SAME_SPLIT, _LATE_SPLIT = pd.Timedelta(days=14), pd.Timedelta(days=400)  # one that a dividend gave away is dated late
_SETTLING_DAYS, _MOST_LENT = 5, 0.75
_MOST_FETCHED = 3 * MAX_TICKERS


@dataclass(frozen=True)
class Listing:
    closes: pd.Series
    splits: pd.Series  # the ratios, by date

    def real_splits(self, in_file: pd.Series) -> pd.Series:
        """Yahoo also lists a spin-off as a split, of some odd ratio. That changes the price, but not the shares."""
        return self.splits[[_is_simple(ratio) or _is_listed(day, ratio, in_file) for day, ratio in self.splits.items()]]


def _is_simple(ratio: float) -> bool:
    many = max(ratio, 1 / ratio)
    return math.isclose(Fraction(many).limit_denominator(10), many, rel_tol=1e-4)


def listings(prices: Prices, tickers: Mapping[str, str], currency: str) -> dict[str, Listing]:
    """By security, for those that can be had."""
    wanted, found = list(dict.fromkeys(ticker.upper() for ticker in tickers.values()))[:_MOST_FETCHED], {}
    for at in range(0, len(wanted), MAX_TICKERS):
        fetched = prices.fetch(wanted[at : at + MAX_TICKERS], currency=currency)
        for ticker, name in fetched.series.items():
            splits = dict(fetched.history.details[name].splits) if fetched.history else {}
            found[ticker] = Listing(
                fetched.closes[name], pd.Series(list(splits.values()), pd.DatetimeIndex(list(splits)), float)
            )
    return {key: one for key, ticker in tickers.items() if (one := found.get(ticker.upper())) and len(one.closes)}


def converted(entries: pd.DataFrame, base: str, quote: str) -> pd.DataFrame:
    """At the ECB's rate of each day."""
    if base == quote:
        return entries
    rates = reference.exchange_rates(base, quote)
    if rates.empty:
        raise InputError(f"There is no exchange rate from {base} to {quote} for the transactions.")
    factors = rates.to_numpy()[(rates.index.searchsorted(entries["day"], "right") - 1).clip(0)]
    return entries.assign(cash=entries["cash"] * factors, size=entries["size"] * factors)


@dataclass(frozen=True)
class Followed:
    """One security, in today's shares."""

    shares: pd.Series  # the change, by the label of each entry
    prices: pd.Series  # by date
    listed: pd.Series  # the closes among them; empty if it goes by its trades
    splits: pd.Series  # those that its entries' shares went through


def all_followed(entries: pd.DataFrame, listings: Mapping[str, Listing]) -> dict[str, Followed]:
    moving = entries[(entries["security"] != "") & (entries["shares"] != 0)]
    return {str(key): followed(own, listings.get(str(key))) for key, own in moving.groupby("security", sort=False)}


def followed(own: pd.DataFrame, listing: Listing | None) -> Followed:
    """A listing whose prices are not those of the trades is another security's."""
    is_split = own["kind"] == SPLIT
    in_file = own[is_split].groupby("day")["ratio"].first()
    if listing:
        real = listing.real_splits(in_file)
        closes = listing.closes * _split_since(listing.closes.index.to_series(), listing.splits.drop(real.index))
        unlisted = in_file[[not _is_listed(day, ratio, real) for day, ratio in in_file.items()]]
        shares = own["shares"].mask(is_split | _is_split_by_another_name(own, real), _left_over(own, real))
        # Some brokers restate their old trades in today's shares.
        for splits in (pd.concat([real, unlisted]), unlisted):
            today = shares * _split_since(own["day"].mask(is_split, own["day"] + _SAME_SPLIT), splits)
            traded = _trade_prices(own, today)
            gaps = np.log(traded / closes.asof(traded.index)).abs().dropna() if len(traded) else traded
            if not gaps.quantile(0.8) > _SAME_PRICE:
                return Followed(today, closes.combine_first(traded[: closes.index[0]]), closes, splits)
    today = own["shares"].mask(is_split, 0.0) * _split_since(own["day"], in_file)
    return Followed(today, traded := _trade_prices(own, today), traded[:0], in_file)


def _left_over(own: pd.DataFrame, splits: pd.Series) -> pd.Series:
    """The part of a share that a split paid out in cash, or rounded up."""
    found = pd.Series(0.0, own.index)
    for day, ratio in splits.items():
        part = own["shares"] * (own["ratio"] - ratio) / (own["ratio"] - 1)
        found = found.mask(((own["day"] - day).abs() <= _SAME_SPLIT) & (part.abs() < 1), part)
    return found


def _is_listed(day: pd.Timestamp, ratio: float, splits: pd.Series) -> bool:
    since = day - splits.index
    return bool(
        ((abs(since) <= _SAME_SPLIT) | (np.isclose(splits, ratio, rtol=0.02) & (abs(since) <= _LATE_SPLIT))).any()
    )


def _is_split_by_another_name(own: pd.DataFrame, splits: pd.Series) -> pd.Series:
    """Shares that were received for nothing, at a listed split, in just its number."""
    before = own["shares"].cumsum() - own["shares"]
    found = pd.Series(False, own.index)
    for day, ratio in splits.items() if (own["kind"] == RECEIVED).any() else ():
        found |= ((own["day"] - day).abs() <= _SAME_SPLIT) & np.isclose(own["shares"], before * (ratio - 1), rtol=0.02)
    return found & (own["kind"] == RECEIVED)


def _split_since(days: pd.Series, splits: pd.Series) -> Array:
    is_later = splits.index.to_numpy("datetime64[D]") > days.to_numpy("datetime64[D]")[:, None]
    return np.asarray(np.where(is_later, splits.to_numpy(), 1.0).prod(axis=1))


def _trade_prices(own: pd.DataFrame, shares: pd.Series) -> pd.Series:
    is_priced = (own["size"] > 0) & (shares != 0) & own["kind"].isin((BUY, SELL, REINVEST, *FROM_OUTSIDE))
    return (own["size"] / shares.abs())[is_priced].groupby(own["day"][is_priced]).last()


def by_day(entries: pd.DataFrame, securities: Mapping[str, Followed]) -> pd.DataFrame:
    """The columns of `Account.days`, on the days that its markets were open. An entry counts on the next of them."""
    days = _days(entries, securities)
    rows = pd.Series(days.searchsorted(entries["day"]), entries.index)

    def daily(amounts: pd.Series) -> Array:
        return np.bincount(rows[amounts.index], amounts, len(days))

    is_outside = entries["kind"].isin(FROM_OUTSIDE)
    flows, cash = daily(entries["cash"][is_outside]), daily(entries["cash"]).cumsum()
    invested, gross, moved, at_trades = np.zeros((4, len(days)))
    for one in (one for one in securities.values() if len(one.prices)):
        prices = one.prices.reindex(days, method="ffill").fillna(one.prices.iloc[0]).to_numpy()
        worth = daily(one.shares).cumsum() * prices
        invested += worth
        gross += np.abs(worth)
        moved += daily(one.shares[is_outside[one.shares.index]]) * prices
        at_trades += np.abs(worth) * (days < one.listed.index[0] if len(one.listed) else 1.0)
    settling = _settling(cash, flows)
    # No broker lends more, so the rest is money that the file leaves out.
    advanced = np.maximum(settling, -cash - _MOST_LENT * invested)
    flows += np.diff(advanced, prepend=0.0)
    table = {
        "value": invested + cash + advanced,
        "paid_in": flows.clip(min=0),
        "at_the_close": flows.clip(max=0) + moved,
        "invested": gross,
        "at_trades": at_trades,
        "overdrawn": (-cash - settling).clip(min=0),
    }
    return pd.DataFrame(table, days.rename("Date"))


def _days(entries: pd.DataFrame, securities: Mapping[str, Followed]) -> pd.DatetimeIndex:
    first, last = entries["day"].min(), entries["day"].max()
    days = pd.DatetimeIndex(sorted({day for one in securities.values() for day in one.listed[first:].index}))
    days = days[days.day_of_week < 5]
    if days.empty:
        return pd.bdate_range(first, last + pd.offsets.BDay(0))
    before = pd.bdate_range(first, days[0]) if days[0] - first > _SAME_SPLIT else days[:0]
    return days.union(before).union(pd.bdate_range(days[-1], last + pd.offsets.BDay(0)))


def _settling(cash: Array, flows: Array) -> Array:
    """What is overdrawn and paid in within days. It counts from the purchase, or that would be made with nothing."""
    paid = flows.clip(min=0).cumsum()
    soon = paid[np.minimum(np.arange(len(paid)) + _SETTLING_DAYS, len(paid) - 1)] - paid
    return np.asarray(np.minimum(-cash, soon).clip(min=0))
