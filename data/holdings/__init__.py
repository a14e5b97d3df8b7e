"""A grid to Holdings: a broker's positions, or a plain list of weights."""

from .evidence import is_holdings
from .exchange import Rates
from .households import household, to_fetch, valued
from .model import Holdings, Position
from .reading import read_clients, read_holdings
from .stand_ins import common_fund, is_common_fund, stand_in_caution, suggest_stand_in

__all__ = [
    "Holdings",
    "Position",
    "Rates",
    "common_fund",
    "household",
    "is_common_fund",
    "is_holdings",
    "read_clients",
    "read_holdings",
    "stand_in_caution",
    "suggest_stand_in",
    "to_fetch",
    "valued",
]
