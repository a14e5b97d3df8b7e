"""Files and tickers in; a History or Holdings out. All guessing happens here, and each guess is reported."""

from .combining import combine
from .errors import HoldingsFileError, InputError
from .faults.mending import apply_remedy, keep_mends
from .history import Detail, History, Origin, TablePlace
from .holdings import (
    Holdings,
    Position,
    household,
    is_common_fund,
    read_clients,
    read_holdings,
    stand_in_caution,
    suggest_stand_in,
    to_fetch,
    valued,
)
from .market import (
    Cause,
    Failure,
    Fetched,
    Market,
    Match,
    Profile,
    Rate,
    fetch_history,
    fetch_market,
    fetch_profiles,
    fetch_rates,
    fetch_tickers,
)
from .notices import Notice, Remedy, remedy_of
from .symbols import CASH, match_symbol, split_tickers
from .tables import Preview, file_kind, preview, read_history
from .transactions import Ledger, read_transactions

__all__ = [
    "CASH",
    "Cause",
    "Detail",
    "Failure",
    "Fetched",
    "History",
    "Holdings",
    "HoldingsFileError",
    "InputError",
    "Ledger",
    "Market",
    "Match",
    "Notice",
    "Origin",
    "Position",
    "Preview",
    "Profile",
    "Rate",
    "Remedy",
    "TablePlace",
    "apply_remedy",
    "combine",
    "fetch_history",
    "fetch_market",
    "fetch_profiles",
    "fetch_rates",
    "fetch_tickers",
    "file_kind",
    "household",
    "is_common_fund",
    "keep_mends",
    "match_symbol",
    "preview",
    "read_clients",
    "read_history",
    "read_holdings",
    "read_transactions",
    "remedy_of",
    "split_tickers",
    "stand_in_caution",
    "suggest_stand_in",
    "to_fetch",
    "valued",
]
