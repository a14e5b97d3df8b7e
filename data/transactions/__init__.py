"""A broker's list of transactions to a Ledger. One reader serves every broker."""

from .model import MEANINGS, Ledger
from .reading import lists_transactions, read_transactions

__all__ = ["MEANINGS", "Ledger", "lists_transactions", "read_transactions"]
