"""A grid to Holdings: a broker's positions, or a plain list of weights."""

from .reading import Holdings, read_holdings

__all__ = ["Holdings", "read_holdings"]
