"""Files and tickers in; a History or Holdings out. All guessing happens here, and each guess is reported."""

from .combining import combine
from .errors import HoldingsFileError, InputError
from .history import Detail, History, Origin, TablePlace
from .holdings import (
    Holdings,
    Position,
    household,
    is_common_fund,
    read_holdings,
    stand_in_caution,
    suggest_stand_in,
    valued,
)
from .market import fetch_history
from .symbols import CASH, match_symbol, split_tickers
from .tables import Preview, file_kind, preview, read_history

__all__ = [
    "CASH",
    "Detail",
    "History",
    "Holdings",
    "HoldingsFileError",
    "InputError",
    "Origin",
    "Position",
    "Preview",
    "TablePlace",
    "combine",
    "fetch_history",
    "file_kind",
    "household",
    "is_common_fund",
    "match_symbol",
    "preview",
    "read_history",
    "read_holdings",
    "split_tickers",
    "stand_in_caution",
    "suggest_stand_in",
    "valued",
]
