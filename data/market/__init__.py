"""Tickers to a History: Yahoo, its repairs, currencies and the cache."""

from .currencies import Rate, fetch_rates
from .edition import Market
from .fetching import fetch_history, fetch_tickers
from .fetching_market import fetch_market
from .outcomes import Cause, Failure, Fetched, Match
from .profiles import Profile, Share, fetch_profiles

__all__ = [
    "Cause",
    "Failure",
    "Fetched",
    "Market",
    "Match",
    "Profile",
    "Rate",
    "Share",
    "fetch_history",
    "fetch_market",
    "fetch_profiles",
    "fetch_rates",
    "fetch_tickers",
]
