"""A broker's list of transactions to a Ledger. One reader serves every broker."""

from .model import MEANINGS, Ledger
from .reading import has_transactions, read_transactions, rows_of_transactions

__all__ = ["MEANINGS", "Ledger", "has_transactions", "read_transactions", "rows_of_transactions"]
