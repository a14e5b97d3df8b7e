"""One question to Yahoo Finance through yfinance, and its reply as Quotes, Matches or a Cause."""

import time
from typing import Any

import numpy as np
import pandas as pd

from core.calendars import as_days, as_index

from . import connection
from .outcomes import Cause, Match
from .price_cache import COLUMNS, Quotes

_HEADINGS = ["Adj Close", "Close", "Volume", "Dividends", "Capital Gains", "Stock Splits"]  # of COLUMNS
_ABOUT_THE_SYMBOL = (None, 200, 400, 404, 422)  # any other status is about Yahoo, whatever the body says
_LONGEST_WEEKEND = pd.Timedelta(days=5)
_STALE_CLOSES_SINCE = "2010-08-01"
_MOST_MATCHES = 3


def ask(symbol: str, timeout: float) -> Quotes | Cause:
    import yfinance

    try:
        ticker = yfinance.Ticker(symbol, session=connection.session())
        table = ticker.history(period="max", auto_adjust=False, actions=True, timeout=timeout)
        quotes = None if table.empty else _quotes(symbol, table, ticker.history_metadata)
    except Exception as error:  # yfinance lets out whatever its parser or transport raises
        return _cause_of(error)
    return quotes or _cause_of(None)


def search(text: str, timeout: float) -> tuple[Match, ...] | Cause:
    import yfinance

    try:
        hits = yfinance.Search(text, news_count=0, timeout=timeout, session=connection.session()).quotes
    except Exception as error:
        return _cause_of(error)
    matches = [
        Match(str(hit["symbol"]), str(hit.get("longname") or hit.get("shortname") or ""))
        for hit in hits
        if hit["symbol"] != text and hit.get("quoteType") != "OPTION"
    ]
    return tuple(matches[:_MOST_MATCHES]) or _cause_of(None)


def _cause_of(error: Exception | None) -> Cause:
    kinds = {kind.__name__ for kind in type(error).__mro__}
    if "YFRateLimitError" in kinds or connection.last_status() == 429:
        return Cause.LIMITED
    # The fallback look-up for an unknown symbol is refused with an HTTPError.
    if error is None or kinds & {"YFTickerMissingError", "HTTPError"}:
        return Cause.UNKNOWN if connection.last_status() in _ABOUT_THE_SYMBOL else Cause.GARBLED
    return Cause.OFFLINE if isinstance(error, OSError) and not isinstance(error, ValueError) else Cause.GARBLED


def _quotes(symbol: str, table: pd.DataFrame, about: Any) -> Quotes | None:
    zone = table.index.tz
    table = table.set_axis(as_index(as_days(table.index.tz_localize(None)))).groupby(level=0).last()
    bars = table.reindex(columns=_HEADINGS).set_axis(COLUMNS, axis=1).astype(float)
    if symbol.endswith("=X"):
        bars["adjusted"] = bars["close"] = _closing_rates(table)
    is_finished = bars.index < pd.Timestamp.now(zone).tz_localize(None).normalize()  # today's bar may still move
    is_kept = is_finished & np.isfinite(bars["adjusted"])
    if not is_kept.any():
        return None
    splits = bars["split"][bars["split"] > 0]
    bars = bars[is_kept].fillna(0.0)
    # A split on a day that has no price, or none yet, still explains a jump beside it.
    bars.loc[bars.index[bars.index.get_indexer(splits.index, method="nearest")], "split"] = splits.to_numpy()
    currency, instrument = (str(about.get(key) or "") for key in ("currency", "instrumentType"))
    name = str(about.get("longName") or about.get("shortName") or "").strip()
    price = about.get("regularMarketPrice")
    price = float(price) if isinstance(price, int | float) else 0.0
    return Quotes(symbol, bars, currency, str(zone), instrument, name, price, time.time())


def _closing_rates(table: pd.DataFrame) -> pd.Series:
    """A currency pair's Close is the rate at the start of its day, so the day's last rate is the next day's Open."""
    table = table[table["Close"] > 0]
    closes, opens = table["Close"], table["Open"].where(table["Open"] > 0)
    opens = opens.fillna(closes[_STALE_CLOSES_SINCE:])
    is_followed = table.index.to_series().diff().shift(-1) <= _LONGEST_WEEKEND
    return opens.shift(-1).where(is_followed).fillna(closes)
