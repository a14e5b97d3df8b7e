"""A stand-in for Yahoo Finance beneath the real yfinance. Its prices are invented.

    with yahoo() as server:
        data.fetch_history(["VTI", "BND"])
        server.fault = "offline"

`yahoo(realistic=True)` has the funds and stocks of `invented_market`, of unequal ages, up to `server.last_day`:
a few days ago, unless you give or set another. In a server process, call `install()` once before the app starts.

In tests `data.fetch_market`, which the app calls, gives the shipped edition and asks for nothing. With `market=True`
it is the real one, as `data.market.fetch_market` always is. `invented_market.market()` is a quick way to its result.
"""

import copy
import difflib
import json
import math
import tempfile
import threading
import time
import zlib
from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import cache, wraps
from http.cookiejar import Cookie
from unittest import mock
from urllib.parse import unquote, urlsplit

import numpy as np
import pandas as pd
import yfinance
from curl_cffi import requests

import data
from data.market import connection
from data.market import yahoo as downloading
from tests import invented_market
from tests.invented_market import DOLLARS_PER

_INSTALLED, _PARSED = ExitStack(), {}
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
MONEY_MARKET = "VMFXX"
CRUMB = "a-crumb"


@dataclass
class Listing:
    prices: pd.Series  # adjusted closes by date; for a currency pair, the true rate at the end of each day
    currency: str | None = "USD"
    zone: str = NEW_YORK
    instrument: str = "EQUITY"
    name: str | None = None
    closes: pd.Series | None = None  # unadjusted
    volumes: pd.Series | None = None
    dividends: dict = field(default_factory=dict)  # by date, as are the next two
    gains: dict = field(default_factory=dict)
    splits: dict = field(default_factory=dict)  # new shares for one old
    market_price: float | None = None
    profile: data.Profile | dict | None = None  # a dict is Yahoo's modules, sent as they are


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
        about = fund.currency, fund.zone, fund.instrument, fund.name
        return Listing(prices, *about, profile=invented_market.PROFILES.get(symbol)) if len(prices) else None
    if symbol == "BTC-USD":
        prices = 90_000 * invented_market.wandering(symbol, 0.65, "2014-09-17", last_day, weekends=True)
        return Listing(prices, "USD", "UTC", "CRYPTOCURRENCY", "Bitcoin USD")
    if quoted := {"^IRX": invented_market.bill_yields, "^TNX": invented_market.ten_year_yields}.get(symbol):
        return Listing(quoted(last_day), "USD", "America/Chicago", "INDEX", closes=quoted(last_day))
    if symbol == MONEY_MARKET:  # its interest is nowhere in its prices, which go back only a few years
        ones = pd.Series(1.0, pd.bdate_range(last_day - pd.DateOffset(years=3), last_day))
        return Listing(ones, instrument="MONEYMARKET", name="Vanguard Federal Money Market Fund", closes=ones)
    if symbol[6:] == "=X" and {symbol[:3], symbol[3:6]} <= DOLLARS_PER.keys():
        rates = invented_market.exchange_rates(symbol[:3], symbol[3:6], last_day)
        rates = rates.drop(pd.bdate_range("2008-08-04", "2008-08-25"), errors="ignore")  # Yahoo's own gap
        return Listing(rates, symbol[3:6], LONDON, "CURRENCY", f"{symbol[:3]}/{symbol[3:6]}")
    return None


class Server:
    def __init__(self, realistic=False, last_day=None):
        self.realistic = realistic
        self.last_day = last_day or pd.Timestamp.now().normalize() - pd.Timedelta(days=3)  # of the realistic market
        self.listings = {}  # a Listing adds or replaces a symbol, and None removes it
        self.fault = None  # "offline", "silent", "limited", "garbled" or "failing"
        self.faults = {}  # the same, for single symbols
        self.searches = {}  # the symbols that a search finds, for an ISIN or any other text
        self.delay = 0  # seconds that each request takes
        self.cookie_host_hangs = False
        self.quota = math.inf  # the requests of any kind that are answered before the refusals begin
        self.refusals = math.inf  # how many are then refused, before all are answered again
        self.retry_after = None  # the header that comes with a refusal
        self.crumb_refusals = 0  # how many requests for the crumb are refused
        self.needs_crumb = False  # for prices, as a profile always does; a wrong crumb is never accepted
        self.statuses = []  # of each reply
        self.asked = []  # the symbol of each request for prices
        self.profiled = []  # and of each for a profile
        self.closed = threading.Event()
        self._counting = threading.Lock()

    def _is_over_quota(self, path):
        with self._counting:
            self.quota -= 1
            self.crumb_refusals -= path.endswith("getcrumb")
            return -self.refusals <= self.quota < 0 or (path.endswith("getcrumb") and self.crumb_refusals >= 0)

    def listing(self, symbol):
        if symbol in self.listings:
            return self.listings[symbol]
        return _realistic(symbol, pd.Timestamp(self.last_day)) if self.realistic else _invented(symbol)

    def answer(self, session, url, params, timeout=None):
        path = urlsplit(url).path
        is_profile = "/quoteSummary/" in path
        symbol = unquote(path.rpartition("/")[2]) if "/chart/" in path or is_profile else None
        if symbol:
            (self.profiled if is_profile else self.asked).append(symbol)
        fault = self.faults.get(symbol, self.fault)
        delay = float("inf") if self.cookie_host_hangs and "fc.yahoo.com" in url else self.delay
        self.closed.wait(min(delay, timeout or 30))
        if delay > (timeout or 30):
            raise requests.exceptions.Timeout("Connection timed out")
        if fault == "offline":
            raise requests.exceptions.DNSError("Could not resolve host")
        if fault == "silent":
            self.closed.wait()
            raise requests.exceptions.Timeout("Connection timed out")
        if fault == "limited" or self._is_over_quota(path):
            return 429, "Too Many Requests"
        if fault == "garbled":
            return 500, "<html>Something went wrong</html>"
        if fault == "failing" and "/finance/" in url:
            return 500, _chart_error("Internal Server Error", "The request could not be completed")
        if "fc.yahoo.com" in url:
            expires = int(time.time()) + 86400
            cookie = Cookie(
                0, "A3", "x", None, False, ".yahoo.com", True, True, "/", True, True, expires, False, None, None, {}
            )
            session.cookies.jar.set_cookie(cookie)
        if path.endswith("getcrumb"):
            return 200, CRUMB
        crumb = (params or {}).get("crumb")
        if (
            "/finance/" in url
            and crumb != CRUMB
            and (crumb or self.needs_crumb or is_profile or path.endswith("/quote"))
        ):
            return 401, json.dumps({"finance": {"result": None, "error": {"description": "Invalid Crumb"}}})
        if path.endswith("/search"):
            close = difflib.get_close_matches(
                params["q"], invented_market.FUNDS if self.realistic else MARKET, cutoff=0.65
            )
            hits = self.searches.get(params["q"], close)
            return 200, json.dumps({"quotes": [{"symbol": hit, "shortname": f"Invented {hit}"} for hit in hits]})
        if path.endswith("/quote"):
            return 200, json.dumps({"quoteResponse": {"result": [], "error": None}})
        if is_profile:
            return self._summary(symbol)
        return self._chart(symbol, params.get("range")) if symbol else (200, "<html></html>")

    def _summary(self, symbol):
        listing = self.listing(symbol)
        if listing is None:
            error = {"code": "Not Found", "description": f"Quote not found for symbol: {symbol}"}
            return 404, json.dumps({"quoteSummary": {"result": None, "error": error}})
        modules = _modules(listing.profile) if isinstance(listing.profile, data.Profile) else listing.profile or {}
        result = {"quoteType": {"symbol": symbol, "quoteType": listing.instrument}, "summaryProfile": {}} | modules
        return 200, json.dumps({"quoteSummary": {"result": [result], "error": None}})

    def _chart(self, symbol, span):
        listing = self.listing(symbol)
        if listing is None:
            return 404, _chart_error("Not Found", "No data found, symbol may be delisted")
        bars = _rate_bars(listing.prices) if symbol.endswith("=X") else _price_bars(listing)
        bars = bars.tail(1) if span == "1d" else bars
        result = {
            "meta": {
                "symbol": symbol,
                "currency": listing.currency,
                "longName": listing.name or f"Invented {symbol}",
                "instrumentType": listing.instrument,
                "exchangeTimezoneName": listing.zone,
                "regularMarketPrice": float(listing.market_price or bars["close"].iloc[-1]),
                "validRanges": ["1d", "5d", "1y", "max"],
            },
            "timestamp": _seconds(bars.index, listing.zone),
            "events": {
                "dividends": _events(listing.dividends, listing.zone, "amount"),
                "capitalGains": _events(listing.gains, listing.zone, "amount"),
                "splits": _events(listing.splits, listing.zone, "numerator", denominator=1),
            },
            "indicators": {
                "quote": [{name: bars[name].tolist() for name in bars if name != "adjclose"}],
                "adjclose": [{"adjclose": bars["adjclose"].tolist()}],
            },
        }
        return 200, json.dumps({"chart": {"result": [result], "error": None}})


def _modules(profile):
    """As Yahoo, it leaves out a module that would be empty."""
    held, modules = {}, {}
    if profile.stocks is not None:
        shares = {"stock": profile.stocks, "bond": profile.bonds, "cash": profile.cash, "other": profile.other}
        held = {f"{kind}Position": share for kind, share in (shares | {"preferred": 0, "convertible": 0}).items()}
    rows = [{"symbol": one.symbol, "holdingName": one.name, "holdingPercent": one.share} for one in profile.largest]
    if held or rows:
        modules["topHoldings"] = held | {"holdings": rows}
    if profile.cost is not None:
        modules["fundProfile"] = {"feesExpensesInvestment": {"annualReportExpenseRatio": profile.cost}}
    return modules


def _chart_error(code, description):
    return json.dumps({"chart": {"result": None, "error": {"code": code, "description": description}}})


def _seconds(days, zone):
    return (pd.DatetimeIndex(days) + pd.Timedelta(hours=9)).tz_localize(zone).as_unit("s").asi8.tolist()


def _events(amounts, zone, key, **more):
    dated = zip(_seconds(list(amounts), zone), amounts.values(), strict=True)
    return {str(second): {"date": second, key: amount, **more} for second, amount in dated}


def _price_bars(listing):
    # The unadjusted close lags behind, as it does for anything that pays dividends.
    lagging = listing.prices * np.linspace(1.2, 1, len(listing.prices))
    closes = lagging if listing.closes is None else listing.closes
    volumes = 1000 if listing.volumes is None else listing.volumes
    prices = dict.fromkeys(("open", "high", "low", "close"), closes)
    return pd.DataFrame(prices | {"volume": volumes, "adjclose": listing.prices})


def _rate_bars(rates):
    """As Yahoo's: since August 2010 a day's close repeats its open, except in the latest bar."""
    opens = rates.shift(1).fillna(rates)
    closes = rates.where((rates.index < "2010-08-01") | (rates.index == rates.index[-1]), opens)
    high, low = np.maximum(opens, rates), np.minimum(opens, rates)
    return pd.DataFrame({"open": opens, "high": high, "low": low, "close": closes, "volume": 0, "adjclose": closes})


def _forget(folder):
    """yfinance keeps its session, replies and time zones for the life of the process."""
    yfinance.data.SingletonMeta._instances.clear()
    yfinance.data.YfData.cache_get.cache_clear()
    yfinance.set_tz_cache_location(folder)
    yfinance.cache._TzCacheManager._tz_cache = None
    yfinance.cache._CookieCacheManager._Cookie_cache = None
    yfinance.cache._ISINCacheManager._isin_cache = None
    yfinance.base._tz_info_fetch_ctr = 0


def market_fetch(*, real):
    """A patch of the `data.fetch_market` that the app calls."""
    fetch = data.market.fetch_market
    return mock.patch.object(
        data, "fetch_market", fetch if real else wraps(fetch)(lambda **_: data.market.edition.SHIPPED)
    )


@contextmanager
def yahoo(realistic=False, last_day=None, *, market=False):
    server = Server(realistic, last_day)

    def request(session, method, url, params=None, timeout=None, **_):
        response = requests.Response()
        response.status_code, text = server.answer(session, url, params, timeout)
        response.url, response.ok, response.content = url, response.status_code < 400, text.encode()
        server.statuses.append(response.status_code)
        if response.status_code == 429 and server.retry_after:
            response.headers["Retry-After"] = server.retry_after
        return response

    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        mock.patch.object(requests.Session, "request", request),
        mock.patch.multiple(connection, PACE=connection.Pace(), GAP_SECONDS=0, WAITS=(0.001, 0.002, 0.004, 0.008)),
        market_fetch(real=True) if market else nullcontext(),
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


@contextmanager
def parsed_once(server):
    """For tests of what lies above fetching. yfinance is slow to parse the same sound answer again and again."""
    ask = downloading._ask

    def remembered(symbol, timeout):
        is_troubled = server.fault or server.faults or server.delay or server.quota < math.inf
        if is_troubled or symbol in server.listings or server.listing(symbol) is None:
            return ask(symbol, timeout)
        key = symbol, server.realistic, pd.Timestamp(server.last_day)
        before = server.asked.count(symbol)
        if key not in _PARSED:
            _PARSED[key] = ask(symbol, timeout)
        # It counts once, whichever test came first. yfinance's first question about a symbol takes two requests.
        server.asked.append(symbol)
        while server.asked.count(symbol) > before + 1:
            server.asked.remove(symbol)
        return copy.deepcopy(_PARSED[key])

    with mock.patch.object(downloading, "_ask", remembered):
        yield


def install(realistic=False, last_day=None, *, market=False):
    """Stand in for Yahoo until the process ends."""
    _INSTALLED.enter_context(market_fetch(real=market))
    return _INSTALLED.enter_context(yahoo(realistic, last_day))
