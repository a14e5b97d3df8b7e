"""Tickers to a History: Yahoo, currencies and the cache."""

from .fetching import fetch_history

__all__ = ["fetch_history"]
