"""The reference market: long histories that ship with the product, whatever else is loaded.

Files are read on first use. Every function returns an object of the caller's own.
"""

from .currencies import currencies, exchange_rates
from .markets import CREDITS, annual, last_date, monthly
from .rates import bills, inflation, inflation_over

__all__ = [
    "CREDITS",
    "annual",
    "bills",
    "currencies",
    "exchange_rates",
    "inflation",
    "inflation_over",
    "last_date",
    "monthly",
]
