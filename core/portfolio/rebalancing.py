"""A mix's returns through time, as its weights drift and are restored. Weights go by name."""

from itertools import pairwise

import numpy as np
import pandas as pd

from ..checks import NOISE, Floats, Named, Unanswerable, as_frame, as_named, check_choice, check_count, check_number
from ..statistics import per_period
from .alignment import shared_returns

_TIMES_A_YEAR = {"never": 0, "monthly": 12, "quarterly": 4, "yearly": 1}
BANDS, USUAL_BAND = "bands", 0.05
REBALANCINGS = (*_TIMES_A_YEAR, BANDS)
_FIRST_LOOK = 128  # rows: most spells within a band last longer than a few


def portfolio_returns(
    returns: pd.DataFrame,
    weights: Named,
    rebalance: str = "yearly",
    *,
    fee: float = 0.0,
    periods_per_year: int | None = None,
    band: float = USUAL_BAND,
) -> pd.Series:
    """The mix's returns on the dates its holdings share, with weights that drift between rebalancings.

    Weights must total 1. They are restored at the end of each calendar month, quarter or year; or with "bands", after
    any period that leaves one of them over `band` from its target. `fee` is a rate per year. A fee, and rebalancing
    by the calendar without dates, need `periods_per_year`. A mix that loses everything ends there.
    """
    parts = contributions(returns, weights, rebalance, periods_per_year, band)
    mix = pd.Series(np.maximum(parts.to_numpy().sum(axis=1), -1.0), parts.index)
    check_number(fee, "fee", 0, 0.5)
    if not fee:
        return mix
    if periods_per_year is None:
        raise ValueError("periods_per_year is needed to charge a fee.")
    return (1 + mix) * (1 + per_period(-fee, periods_per_year)) - 1


def contributions(
    returns: pd.DataFrame, weights: Named, rebalance: str, periods_per_year: int | None, band: float = USUAL_BAND
) -> pd.DataFrame:
    """Each holding's part of the mix's return in each period."""
    frame = as_frame(returns)
    named = as_named(weights, "weights", frame.columns)
    shares = named.to_numpy()
    if abs(shares.sum() - 1) > 1e-6:
        raise ValueError(f"weights must total 1, not {shares.sum():g}.")
    names = named.index[shares != 0]
    shared = shared_returns(frame if names.equals(frame.columns) else frame[names])
    if shared.empty:
        raise Unanswerable("returns has no date on which every holding has a value.")
    values, spells = shared.to_numpy(), spells_of(shared, shares[shares != 0], rebalance, periods_per_year, band)

    # One array serves as the money held, then its gains, then the parts: with 200 assets each copy is 10 MB.
    parts = _grown(values, spells)
    parts *= shares[shares != 0]
    before = parts.sum(axis=1)
    parts *= values
    ruined = np.flatnonzero(before + parts.sum(axis=1) <= 0)
    alive = slice(ruined[0] + 1 if len(ruined) else None)
    parts = parts[alive]
    parts /= before[alive, None]
    parts[-1] /= max(1.0, -parts[-1].sum())  # nobody loses more than everything
    return pd.DataFrame(parts, shared.index[alive], shared.columns, copy=False)


def equity_shares(
    returns: pd.DataFrame, weights: pd.Series, rebalance: str, periods_per_year: int, band: float
) -> pd.Series:
    """At each period's end, the owner's share of what is held long. A broker calls in a loan when it gets too small."""
    values = returns[weights.index].to_numpy()
    spells = spells_of(returns[weights.index], weights.to_numpy(), rebalance, periods_per_year, band)
    money = _grown(values, spells) * (1 + values) * weights.to_numpy()
    return pd.Series(money.sum(axis=1) / np.maximum(money.clip(0).sum(axis=1), NOISE), returns.index)


def _grown(values: Floats, spells: Floats) -> Floats:
    """At each period's start, what 1 in each holding has become since the last rebalancing."""
    grown = np.ones_like(values)
    for first, end in pairwise([0, *np.flatnonzero(np.diff(spells)) + 1, len(values)]):
        np.cumprod(1 + values[first : end - 1], axis=0, out=grown[first + 1 : end])
    return grown


def spells_of(
    returns: pd.DataFrame, weights: Floats, rebalance: str, periods_per_year: int | None, band: float
) -> Floats:
    """A label for each row that changes after every rebalancing."""
    check_choice(rebalance, "rebalance", list(REBALANCINGS))
    check_number(band, "band", 0)
    if periods_per_year is not None:
        check_count(periods_per_year, "periods_per_year")
    if rebalance == BANDS:
        return _within_bands(returns.to_numpy(), weights, band)
    return _by_the_calendar(returns.index, rebalance, periods_per_year)


@np.errstate(divide="ignore", invalid="ignore")
def _within_bands(values: Floats, weights: Floats, band: float) -> Floats:
    """It looks ahead over ever more rows for the first that ends outside, rather than step through each."""
    starts, first, reach = np.zeros(len(values) + 1), 0, _FIRST_LOOK
    while first < len(values):
        money = np.cumprod(1 + values[first : first + reach], axis=0) * weights
        gaps = np.abs(money / money.sum(axis=1, keepdims=True) - weights).max(axis=1)
        if len(outside := np.flatnonzero(gaps > band + NOISE)):
            first, reach = first + outside[0] + 1, 2 * (outside[0] + 1)
            starts[first] = 1
        elif first + reach >= len(values):
            break
        else:
            reach *= 2
    return starts[:-1].cumsum()


def _by_the_calendar(index: pd.Index, rebalance: str, periods_per_year: int | None) -> Floats:
    times = _TIMES_A_YEAR[rebalance]
    if times == 0:
        return np.zeros(len(index))
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        dates = index.tz_localize(None) if isinstance(index, pd.DatetimeIndex) else index.end_time
        return np.asarray(dates.to_numpy().astype("datetime64[M]").astype(int) * times // 12, dtype=float)
    if periods_per_year is None and index.name != "Year":
        raise ValueError(f"returns has no dates, so rebalance={rebalance!r} needs periods_per_year.")
    return np.arange(len(index), dtype=float) * times // (periods_per_year or 1)
