"""A practice of 200 clients, from the dropped file to its list, against one client's first figure."""

import random
import tempfile
import time
from collections.abc import Iterator
from statistics import median

import numpy as np
import psutil
from playwright.sync_api import Browser

from tests import yahoo_standin
from tests.browser.visiting import Person, settle
from tests.server import chromium, serve

from .timing import Row

CLIENTS, HOLDINGS = 200, 14
TICKERS = [f"F{first}{second}" for first in "ABCDEF" for second in "ABCDEFGHIJKLMNOPQRSTUVWXY"]


def install() -> None:
    """In the server: 150 funds and stocks of all ages, each a market of the stand-in with noise of its own."""
    server, rng = yahoo_standin.install(realistic=True, market=True), np.random.default_rng(0)
    for at, ticker in enumerate(TICKERS):
        prices = server.listing(("SPY", "EFA", "AGG", "QQQ", "TLT")[at % 5]).prices.iloc[rng.integers(3000) :]
        is_stock = at % 10 == 0
        noise = np.exp(rng.normal(0, 0.015 if is_stock else 0.002, len(prices)).cumsum())
        server.listings[ticker] = yahoo_standin.Listing(prices * noise, instrument="EQUITY" if is_stock else "ETF")


def practice(clients: int) -> bytes:
    rng = random.Random(0)
    held = ((number, ticker) for number in range(clients) for ticker in rng.sample(TICKERS, HOLDINGS))
    rows = (f"Household {number},{ticker},{rng.randrange(10_000, 90_000)}" for number, ticker in held)
    return "\n".join(["Client,Symbol,Market Value", *rows]).encode()


def _timed(browser: Browser, address: str, name: str, content: bytes, heading: str) -> tuple[float, Person]:
    page = browser.new_page()
    page.set_default_timeout(600_000)
    page.goto(address)
    page.get_by_role("heading", name="this sample").wait_for()
    settle(page)
    person, start = Person(page), time.perf_counter()
    person.drop(name, content)
    page.get_by_role("heading", name=heading).wait_for()
    return 1000 * (time.perf_counter() - start), person


def rows() -> Iterator[Row]:
    prelude, listed = "from benchmarks.clients import install; install()", f"Of {CLIENTS} clients"
    with tempfile.TemporaryDirectory() as cache, chromium() as browser:
        with serve(prelude=prelude, launcher=True, SIGMALAB_CACHE=cache) as (address, _):  # this fills the cache
            saved = _timed(browser, address, "all.csv", practice(CLIENTS), listed)[1].download("Save the list")
        for what, name, content in (
            ("one file of holdings", "all.csv", practice(CLIENTS)),
            ("a saved list", "all.zip", saved),
        ):
            with serve(prelude=prelude, launcher=True, SIGMALAB_CACHE=cache) as (address, process):
                one = median(_timed(browser, address, "one.csv", practice(1), "20), $")[0] for _ in range(5))
                yield Row(
                    f"200 clients listed from {what}",
                    "one client",
                    _timed(browser, address, name, content, listed)[0],
                    one,
                    30,
                )
                yield Row(
                    "The server's memory then",
                    "the budget",
                    psutil.Process(process.pid).memory_info().rss / 1e6,
                    1000,
                    1,
                    "MB",
                )
