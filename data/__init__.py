"""Files and tickers in; a History or Holdings out. All guessing happens here, and each guess is reported."""

from .combining import combine
from .errors import HoldingsFileError as HoldingsFileError
from .errors import InputError
from .history import Detail as Detail
from .history import History
from .holdings import Holdings, read_holdings
from .market import fetch_history
from .symbols import CASH
from .symbols import match_symbol as match_symbol
from .symbols import split_tickers as split_tickers
from .tables import read_history

__all__ = ["CASH", "History", "Holdings", "InputError", "combine", "fetch_history", "read_history", "read_holdings"]
