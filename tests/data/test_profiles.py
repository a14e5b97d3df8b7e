"""A fund's cost and holdings, from replies written out in Yahoo's shape."""

import json
import math
import subprocess
import sys
import time
from dataclasses import astuple
from pathlib import Path

import pandas as pd
import pytest

from data import Profile, fetch_profiles, fetch_tickers
from data.market import Share, price_cache
from data.market import yahoo as downloading
from tests import invented_market
from tests.yahoo_standin import Listing, yahoo

PRICES = pd.Series([10.0, 10.1, 10.2], pd.bdate_range("2024-06-03", periods=3))
APPLE = {"symbol": "AAPL", "holdingName": "Apple Inc", "holdingPercent": 0.07}
BALANCED = Profile(0.002, 0.5, 0.25, 0.125, 0.125, (Share("AAPL", "Apple Inc", 0.07),))


def fees(cost):
    return {"fundProfile": {"feesExpensesInvestment": {"annualReportExpenseRatio": cost}}}


def held(*rows, **shares):
    return {"topHoldings": {f"{kind}Position": share for kind, share in shares.items()} | {"holdings": list(rows)}}


def read(server, modules):
    server.listings["FUND"] = Listing(PRICES, profile=modules)
    profile = fetch_profiles(["FUND"])["FUND"]
    assert fetch_profiles(["FUND"]) == {"FUND": profile}
    assert server.profiled == ["FUND"]
    return profile


def saved():
    return sorted(price_cache.cache_folder().with_name("profiles").iterdir())


def age(days):
    for path in saved():
        path.write_text(json.dumps(json.loads(path.read_text()) | {"fetched": time.time() - days * 86400}))


@pytest.fixture
def funds(server):
    server.listings = {f"F{number}": Listing(PRICES, profile=BALANCED) for number in range(40)}
    return list(server.listings)


@pytest.mark.parametrize(
    ("modules", "expected"),
    [
        (fees(0.002) | held(APPLE, stock=0.5, bond=0.25, cash=0.125, preferred=0.0625, convertible=0.0625), BALANCED),
        (fees(0.002), Profile(0.002)),
        (fees({"raw": 0.002, "fmt": "0.20%"}) | {"topHoldings": "none"}, Profile(0.002)),
        (held(stock=1) | {"summaryProfile": None}, Profile(None, 1, 0, 0, 0)),
        (held(stock=3, cash=-2), Profile(None, 3, 0, -2, 0)),
        (held(stock=0.51, bond=0.51), Profile(None, 0.5, 0.5, 0, 0)),
        (held(None, {}, APPLE | {"symbol": ""}, APPLE), Profile(largest=BALANCED.largest)),
        (held(*(APPLE | {"holdingPercent": share} for share in (math.nan, -0.1, 7, None))), Profile()),
        *((fees(cost) | held(bond=1), Profile(None, 0, 1, 0, 0)) for cost in (0, -0.01, 0.11, math.nan, "low", None)),
        *(
            (fees(0.002) | held(stock=stock, cash=cash), Profile(0.002))
            for stock, cash in [(0, 0), (0.5, 0.1), (99, 1), (1, math.nan), (math.inf, -math.inf), (500, -499)]
        ),
    ],
)
def test_one_request_gives_every_sound_part(server, modules, expected):
    assert read(server, modules) == expected


def test_a_stock_and_an_unknown_symbol_have_an_empty_profile_that_is_remembered(server):
    expected = {"AAPL": Profile(), "NOPE": Profile()}
    assert fetch_profiles(iter(["AAPL", "NOPE", "AAPL"])) == expected
    server.profiled.clear()
    assert (fetch_profiles(expected), server.profiled, server.asked) == (expected, [], [])


@pytest.mark.parametrize("reply", [(404, "<html>Gone</html>"), (200, "{}"), (200, '{"quoteSummary":{"result":[]}}')])
def test_a_strange_reply_is_not_an_empty_profile(server, monkeypatch, reply):
    monkeypatch.setattr(server, "_summary", lambda symbol: reply)
    assert fetch_profiles(["VTI"]) == {}


@pytest.mark.parametrize("fault", ["offline", "limited", "garbled", "failing"])
def test_a_failure_gives_the_old_copy_or_nothing_and_is_not_remembered(server, funds, fault):
    fetch_profiles(["F0"])
    age(900)
    server.fault = fault
    assert fetch_profiles(["F0", "F1"]) == {"F0": BALANCED}
    server.fault = None
    assert fetch_profiles(["F1"]) == {"F1": BALANCED}


@pytest.mark.parametrize(
    "trouble", [{"fault": "offline"}, {"fault": "limited"}, {"fault": "silent"}, {"crumb_refusals": 1000}]
)
def test_lasting_trouble_ends_the_fetch(server, funds, monkeypatch, trouble):
    if "silent" in trouble.values():
        monkeypatch.setattr(downloading, "PATIENCE_SECONDS", 0.2)
    vars(server).update(trouble)
    steps = []
    assert fetch_profiles(funds, progress=lambda *step: steps.append(step)) == {}
    assert len(set(server.profiled)) <= 11  # six at a time, and five more begun before the last of those fails
    assert steps[-1] == (40, 40)


@pytest.mark.parametrize(
    "trouble", [{"quota": 10, "refusals": 4}, {"crumb_refusals": 1}, {"faults": {"BAD": "failing"}}]
)
def test_passing_trouble_costs_no_other_fund(server, funds, trouble):
    vars(server).update(trouble)
    profiles = fetch_profiles([*server.faults, *funds])
    assert profiles == dict.fromkeys(funds, BALANCED)


@pytest.mark.parametrize(
    ("days", "refresh", "requests"), [(29, False, 1), (31, False, 2), (-1, False, 2), (0, True, 2)]
)
def test_a_copy_serves_for_thirty_days(server, funds, days, refresh, requests):
    fetch_profiles(["F0"])
    age(days)
    steps = []
    fetch_profiles(["F0", "F1"], refresh=refresh, progress=lambda *step: steps.append(step))
    assert (server.profiled.count("F0"), steps) == (requests, [(1, 2), (2, 2)])


@pytest.mark.parametrize("damage", [b"", b"\xff", b"[]", b'{"modules": {}}', b'{"fetched": 1, "modules": 1}'])
def test_a_damaged_copy_is_fetched_again(funds, damage):
    fetch_profiles(["F0"])
    saved()[0].write_bytes(damage)
    assert fetch_profiles(["F0"]) == {"F0": BALANCED}


def test_the_cache_is_bounded_and_leaves_prices_alone(server, funds, monkeypatch):
    monkeypatch.setattr(price_cache, "MAX_FILES", 3)
    fetch_tickers(["F0"])
    for fund in funds[:5]:
        fetch_profiles([fund])
    server.fault = "offline"
    assert (len(saved()), list(fetch_tickers(["F0"]).series)) == (3, ["F0"])


def test_the_realistic_funds_have_profiles():
    with yahoo(realistic=True):
        profiles = fetch_profiles(["VTI", "BND", "DBC", "NEWF"])
    assert astuple(profiles["BND"])[:5] == pytest.approx((0.0003, 0, 0.99, 0.01, 0))
    assert {"AAPL", "MSFT", "NVDA"} <= {one.symbol for one in profiles["VTI"].largest}
    assert (profiles["DBC"].cost, profiles["DBC"].other, profiles["NEWF"]) == (None, 0.5, Profile())
    funds = {symbol for symbol, fund in invented_market.FUNDS.items() if fund.instrument in ("ETF", "MUTUALFUND")}
    assert funds - set(invented_market.PROFILES) == {"NEWF"}


def test_yfinance_is_not_loaded_until_it_is_needed():
    code = "import sys, data; data.fetch_profiles([]); sys.exit('yfinance' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(__file__).parents[2])
