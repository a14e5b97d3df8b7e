"""What `sigmalab check` asks of Yahoo Finance. A check raises an InputError that says what failed and what to do."""

import os
from collections.abc import Callable, Iterable
from tempfile import TemporaryDirectory

import pandas as pd

import data
from data import Cause, InputError
from data.market.fetching_market import QUOTED_YIELDS
from data.reference.classes import FUNDS
from data.wording import listed

_UPGRADE = "upgrade yfinance: python run.py upgrade (or, without a checkout, pip install -U yfinance curl_cffi)"
_REMEDIES = {
    Cause.OFFLINE: "Check the internet connection, and that no proxy or firewall blocks yahoo.com.",
    Cause.LIMITED: f"Wait a few minutes, or try another network. If it lasts, {_UPGRADE}",
}
_SPLIT_DAY = "2020-08-31"  # Apple's 4 for 1, which unadjusted is a fall of three quarters
_APPLE_ISIN = "US0378331005"
_MOST_AGE = pd.Timedelta(days=10)


def fault_of(check: Callable[[], None]) -> str | None:
    """None if it passes. It runs on an empty cache, so no saved copy can hide a fault or be harmed by one."""
    usual = os.environ.get("SIGMALAB_CACHE", "")
    with TemporaryDirectory(ignore_cleanup_errors=True) as os.environ["SIGMALAB_CACHE"]:
        try:
            check()
        except InputError as error:
            return str(error)
        finally:
            os.environ["SIGMALAB_CACHE"] = usual
    return None


def _expect(is_so: object, fault: str, cause: Cause = Cause.GARBLED) -> None:
    if not is_so:
        raise InputError(f"{fault}. {_REMEDIES.get(cause, f'Try again later. If it lasts, {_UPGRADE}')}")


def _current(symbols: Iterable[str]) -> data.History:
    fetched = data.fetch_tickers(symbols)
    for failure in fetched.failures.values():
        alike = [symbol for symbol, other in fetched.failures.items() if other.cause is failure.cause]
        _expect(False, f"{listed(alike)}: {failure.cause.value}", failure.cause)
    assert fetched.history
    for symbol, last in fetched.history.returns.apply(pd.Series.last_valid_index).items():
        _expect(pd.Timestamp.now() - last < _MOST_AGE, f"{symbol}: its prices stop on {last.date()}")
    return fetched.history


def _split() -> None:
    move = _current(["AAPL"]).returns["AAPL"].get(_SPLIT_DAY)
    _expect(pd.notna(move), f"AAPL has no return on {_SPLIT_DAY}, the day of its split")
    _expect(abs(move) < 0.2, f"AAPL moves by {move:+.0%} on {_SPLIT_DAY}, so its split is not adjusted for")


def _mutual_fund() -> None:
    detail = _current(["VFIAX"]).details["VFIAX"]
    _expect(detail.kind == "Mutual fund" and detail.last_price, "VFIAX did not come as a mutual fund with a price")


def _currency_pair() -> None:
    rate = _current(["EURUSD=X"]).details["EURUSD=X"].last_price or 0
    _expect(0.5 < rate < 2, f"A euro is quoted at {rate:.4g} dollars")


def _isin() -> None:
    detail = _current([_APPLE_ISIN]).details[_APPLE_ISIN]
    _expect("apple" in str(detail.name).lower(), f"Apple's ISIN was matched to {detail.symbol}, so use tickers for now")


def _market() -> None:
    _current(FUNDS)  # which gives a cause for each fund; the market then finds them in the cache
    market = data.market.fetch_market()
    lacking = [symbol for symbol, name in QUOTED_YIELDS.items() if name not in market.yields]
    _expect(not lacking, f"{listed(lacking)}: no current yield could be had")


CHECKS = {
    "A stock across a split": _split,
    "A mutual fund": _mutual_fund,
    "A currency pair": _currency_pair,
    "An ISIN": _isin,
    "The market": _market,
}
