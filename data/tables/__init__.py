"""A grid to a History: locate the table, read its headings, and decide what its numbers are."""

from .reading import read_history

__all__ = ["read_history"]
