"""Bytes to a grid of text cells: encodings, separators and workbooks, and the numbers and dates in the cells."""

from .decoding import Source, load
from .files import read_grids
from .grid import Grid

__all__ = ["Grid", "Source", "load", "read_grids"]
