"""A stand-in for Yahoo Finance beneath the real yfinance. Its prices are invented.

    with yahoo() as server:
        data.fetch_history(["VTI", "BND"])
        server.fault = "offline"

`yahoo(realistic=True)` has the funds and stocks of `invented_market`, of unequal ages, up to `server.last_day`:
a few days ago, unless you give or set another. In a server process, call `install()` once before the app starts.
"""

import difflib
import json
import tempfile
import threading
import time
import zlib
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cache
from http.cookiejar import Cookie
from unittest import mock
from urllib.parse import unquote, urlsplit

import numpy as np
import pandas as pd
import yfinance
from curl_cffi import requests

from tests import invented_market

_INSTALLED = ExitStack()
FIRST_DAY, LAST_DAY = "2018-01-01", "2024-12-31"
NEW_YORK, LONDON = "America/New_York", "Europe/London"
# symbol: annual σ, then whatever differs from a US stock
MARKET = {
    **{symbol: (0.18, {}) for symbol in ("VTI", "VXUS", "VNQ", "SPY", "QQQ", "VBR", "FXAIX", "BRK-B", "GLD", "TLT")},
    **{symbol: (0.05, {}) for symbol in ("BND", "IEF", "TIP")},
    **{symbol: (0.28, {}) for symbol in ("AAPL", "MSFT")},
    "^GSPC": (0.18, {"instrument": "INDEX"}),
    "VOD.L": (0.25, {"currency": "GBp", "zone": LONDON}),
    "SAP.DE": (0.25, {"currency": "EUR", "zone": "Europe/Berlin"}),
    "BTC-USD": (0.6, {"zone": "UTC", "instrument": "CRYPTOCURRENCY"}),
}
DOLLARS_PER = {"USD": 1.0, "EUR": 1.1, "GBP": 1.3, "CHF": 1.05, "CAD": 0.75, "AUD": 0.7, "JPY": 0.008}


@dataclass
class Listing:
    prices: pd.Series  # adjusted closes by date
    currency: str | None = "USD"
    zone: str = NEW_YORK
    instrument: str = "EQUITY"
    name: str | None = None


def _walk(name, sigma, drift, days):
    own = np.random.default_rng(zlib.crc32(name.encode())).normal(size=len(days))
    shared = np.random.default_rng(0).normal(size=len(days))
    return pd.Series(np.exp(np.cumsum(drift / 252 + sigma / 252**0.5 * (0.8 * own + 0.6 * shared))), days)


@cache
def _invented(symbol):
    weekdays = pd.bdate_range(FIRST_DAY, LAST_DAY)
    if symbol in MARKET:
        sigma, details = MARKET[symbol]
        days = pd.date_range(FIRST_DAY, LAST_DAY) if symbol == "BTC-USD" else weekdays
        return Listing(100 * _walk(symbol, sigma, sigma / 3, days), **details)
    if symbol[6:] == "=X" and {symbol[:3], symbol[3:6]} <= DOLLARS_PER.keys():
        base, quote = (
            DOLLARS_PER[code] * _walk(code, 0.08 * (code != "USD"), 0, weekdays) for code in (symbol[:3], symbol[3:6])
        )
        return Listing(base / quote, symbol[3:6], LONDON, "CURRENCY")
    return None


@cache
def _realistic(symbol, last_day):
    if fund := invented_market.FUNDS.get(symbol):
        prices = invented_market.fund_prices(symbol, last_day)
        return Listing(prices, fund.currency, fund.zone, fund.instrument, fund.name) if len(prices) else None
    if symbol == "BTC-USD":
        prices = 90_000 * invented_market.wandering(symbol, 0.65, "2014-09-17", last_day, weekends=True)
        return Listing(prices, "USD", "UTC", "CRYPTOCURRENCY", "Bitcoin USD")
    if symbol == "^IRX":
        return Listing(
            invented_market.bill_yields(last_day), "USD", "America/Chicago", "INDEX", "13 WEEK TREASURY BILL"
        )
    if symbol[6:] == "=X" and {symbol[:3], symbol[3:6]} <= DOLLARS_PER.keys():
        base, quote = (
            DOLLARS_PER[code] * invented_market.wandering(code, 0.08 * (code != "USD"), "2003-12-01", last_day)
            for code in (symbol[:3], symbol[3:6])
        )
        return Listing(base / quote, symbol[3:6], LONDON, "CURRENCY", f"{symbol[:3]}/{symbol[3:6]}")
    return None


class Server:
    def __init__(self, realistic=False, last_day=None):
        self.realistic = realistic
        self.last_day = last_day or pd.Timestamp.now().normalize() - pd.Timedelta(days=3)  # of the realistic market
        self.listings = {}  # a Listing adds or replaces a symbol, and None removes it
        self.fault = None  # "offline", "silent", "limited" or "garbled"
        self.faults = {}  # the same, for single symbols
        self.asked = []  # the symbol of each request for prices
        self.closed = threading.Event()

    def listing(self, symbol):
        if symbol in self.listings:
            return self.listings[symbol]
        return _realistic(symbol, pd.Timestamp(self.last_day)) if self.realistic else _invented(symbol)

    def answer(self, session, url, params):
        path = urlsplit(url).path
        symbol = unquote(path.rpartition("/")[2]) if "/chart/" in path else None
        if symbol:
            self.asked.append(symbol)
        fault = self.faults.get(symbol, self.fault)
        if fault == "offline":
            raise requests.exceptions.DNSError("Could not resolve host")
        if fault == "silent":
            self.closed.wait()
            raise requests.exceptions.Timeout("Connection timed out")
        if fault == "limited":
            return 429, "Too Many Requests"
        if fault == "garbled":
            return 500, "<html>Something went wrong</html>"
        if "fc.yahoo.com" in url:
            expires = int(time.time()) + 86400
            cookie = Cookie(
                0, "A3", "x", None, False, ".yahoo.com", True, True, "/", True, True, expires, False, None, None, {}
            )
            session.cookies.jar.set_cookie(cookie)
        if path.endswith("getcrumb"):
            return 200, "crumb"
        if path.endswith("/search"):
            close = difflib.get_close_matches(
                params["q"], invented_market.FUNDS if self.realistic else MARKET, cutoff=0.65
            )
            return 200, json.dumps({"quotes": [{"symbol": hit, "shortname": f"Invented {hit}"} for hit in close]})
        if path.endswith("/quote"):
            return 200, json.dumps({"quoteResponse": {"result": [], "error": None}})
        return self._chart(symbol) if symbol else (200, "<html></html>")

    def _chart(self, symbol):
        listing = self.listing(symbol)
        if listing is None:
            error = {"code": "Not Found", "description": "No data found, symbol may be delisted"}
            return 404, json.dumps({"chart": {"result": None, "error": error}})
        opens = (listing.prices.index + pd.Timedelta(hours=9)).tz_localize(listing.zone)
        adjusted = listing.prices.tolist()
        # The unadjusted close lags behind, as it does for anything that pays dividends.
        closes = (listing.prices * np.linspace(1.2, 1, len(adjusted))).tolist()
        result = {
            "meta": {
                "symbol": symbol,
                "currency": listing.currency,
                "longName": listing.name or f"Invented {symbol}",
                "instrumentType": listing.instrument,
                "exchangeTimezoneName": listing.zone,
                "validRanges": ["1d", "5d", "1y", "max"],
            },
            "timestamp": opens.as_unit("s").asi8.tolist(),
            "indicators": {
                "quote": [dict.fromkeys(("open", "high", "low", "close"), closes) | {"volume": [1000] * len(closes)}],
                "adjclose": [{"adjclose": adjusted}],
            },
        }
        return 200, json.dumps({"chart": {"result": [result], "error": None}})


def _forget(folder):
    """yfinance keeps its session, replies and time zones for the life of the process."""
    yfinance.data.SingletonMeta._instances.clear()
    yfinance.data.YfData.cache_get.cache_clear()
    yfinance.set_tz_cache_location(folder)
    yfinance.cache._TzCacheManager._tz_cache = None
    yfinance.cache._CookieCacheManager._Cookie_cache = None
    yfinance.cache._ISINCacheManager._isin_cache = None
    yfinance.base._tz_info_fetch_ctr = 0


@contextmanager
def yahoo(realistic=False, last_day=None):
    server = Server(realistic, last_day)

    def request(session, method, url, params=None, **_):
        response = requests.Response()
        response.status_code, text = server.answer(session, url, params)
        response.url, response.ok, response.content = url, response.status_code < 400, text.encode()
        return response

    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        mock.patch.object(requests.Session, "request", request),
    ):
        _forget(folder)
        try:
            yield server
        finally:
            # A download that was given up on must end here, not carry on against the real transport.
            server.closed.set()
            for thread in threading.enumerate():
                if thread.name.startswith("yahoo"):
                    thread.join()


def install(realistic=False, last_day=None):
    """Stand in for Yahoo until the process ends."""
    return _INSTALLED.enter_context(yahoo(realistic, last_day))
