"""Files and tickers in; a History or Holdings out. All guessing happens here, and each guess is reported."""

from .errors import HoldingsFileError as HoldingsFileError
from .errors import InputError
from .history import History
from .reader import read_history

CASH = "CASH"

__all__ = ["CASH", "History", "InputError", "read_history"]
