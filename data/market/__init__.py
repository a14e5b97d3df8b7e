"""Tickers to a History: Yahoo, its repairs, currencies and the cache."""

from .currencies import Rate, fetch_rates
from .fetching import fetch_history, fetch_tickers
from .outcomes import Cause, Failure, Fetched, Match

__all__ = ["Cause", "Failure", "Fetched", "Match", "Rate", "fetch_history", "fetch_rates", "fetch_tickers"]
