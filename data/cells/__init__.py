"""Bytes to a grid of text cells: encodings, separators and workbooks, and the numbers and dates in the cells."""

from .decoding import Source, load
from .files import read_grids
from .grid import Grid
from .stacked_tables import split_tables

__all__ = ["Grid", "Source", "load", "read_grids", "split_tables"]
