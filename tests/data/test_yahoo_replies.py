"""What became of each symbol, and how a fetch bears a slow, failing or changed Yahoo."""

import json
import time
from types import SimpleNamespace

import pandas as pd
import pytest
import yfinance

import data
from data.faults.mending import apply_remedy
from data.market import Cause, Match, connection, fetch_tickers, price_cache
from data.market import yahoo as downloader
from tests.yahoo_standin import LONDON, Listing

ISIN = "US0378331005"


def prices(*values):
    return pd.Series(values, pd.bdate_range("2024-06-03", periods=len(values)), dtype=float)


def test_every_symbol_is_a_series_or_a_failure_with_its_cause(server):
    server.listings |= {"NEW": Listing(prices(1, 2)), "COMI.CA": Listing(prices(5, 6, 5), "EGP")}
    server.faults["GLD"] = "failing"
    fetched = fetch_tickers("brk.b BRK-B APPL GLD NEW COMI.CA ^TNX CASH B?D 912828YK0")
    assert fetched.series == {"BRK.B": "BRK-B", "BRK-B": "BRK-B"}
    assert {symbol: failure.cause for symbol, failure in fetched.failures.items()} == {
        "APPL": Cause.UNKNOWN,
        "GLD": Cause.GARBLED,
        "NEW": Cause.TOO_FEW,
        "COMI.CA": Cause.NO_RATE,
        "^TNX": Cause.YIELD,
        "CASH": Cause.CASH,
        "B?D": Cause.MALFORMED,
        "912828YK0": Cause.UNMATCHED,
    }
    assert fetched.failures["APPL"].suggestions[0] == Match("AAPL", "Invented AAPL")
    assert [warning.partition(":")[0] for warning in fetched.history.warnings] == list(fetched.failures)
    assert fetch_tickers(["ZZZZ"]).history is None


@pytest.mark.parametrize(
    ("symbol", "words"),
    [
        ("912828YK0", "stand in"),
        ("B0YBKJ7", "SEDOL"),
        (ISIN, "ISIN"),
        ("GLD", "Try again later"),
        ("^IRX", "bill rate"),
        ("^TYX", "yield"),
    ],
)
def test_only_a_ticker_that_yahoo_does_not_know_is_told_to_check_its_spelling(server, symbol, words):
    server.faults["GLD"] = "failing"  # status 500, with the body of an unknown symbol
    with pytest.raises(data.InputError, match=words) as refusal:
        data.fetch_history([symbol])
    assert "spelling" not in str(refusal.value)


def test_an_isin_keeps_its_name_and_shows_what_it_matched(server):
    server.searches[ISIN] = [f"{ISIN}.SG", "GONE", "AAPL"]
    server.listings[f"{ISIN}.SG"] = Listing(prices(1, 2, 3), "EUR")
    for _ in ("from Yahoo", "from the saved copy"):
        fetched = fetch_tickers([ISIN])
        assert fetched.series == {ISIN: ISIN}
        assert fetched.matches == {ISIN: Match("AAPL", "Invented AAPL")}
        assert fetched.history.details[ISIN].symbol == "AAPL"
        assert any("matched to AAPL (Invented AAPL)" in note for note in fetched.history.notes)


def test_details_value_a_share_at_its_latest_unadjusted_close(server):
    vodafone = Listing(prices(40, 44, 45, 46), "GBp", LONDON, name="Vodafone", closes=prices(70, 77, 79, 80))
    server.listings |= {"VOD.L": vodafone, "GBPUSD=X": Listing(prices(1.2, 1.2, 1.24, 1.25), "USD", LONDON)}
    detail = data.fetch_history(["VOD.L"], end="2024-06-05").details["VOD.L"]
    assert (detail.name, detail.kind, detail.currency, detail.date) == ("Vodafone", "Stock", "USD", "2024-06-06")
    assert detail.last_price == pytest.approx(0.80 * 1.25)


def test_a_refresh_passes_over_a_fresh_copy_unless_yahoo_fails(server):
    server.listings["A"] = Listing(prices(10, 11, 12))
    data.fetch_history(["A"])
    server.listings["A"] = Listing(prices(10, 11, 12, 13))
    assert len(data.fetch_history(["A"]).returns) == 2
    assert len(data.fetch_history(["A"], refresh=True).returns) == 3
    server.fault = "offline"
    assert "copy saved" in data.fetch_history(["A"], refresh=True).warnings[0]


def test_a_copy_from_the_first_release_is_not_used(server):
    old = {"symbol": "VTI", "prices": [1, 2, 3], "days": [19000, 19001, 19002], "currency": "USD"}
    old |= {"time_zone": "UTC", "instrument": "ETF", "fetched": time.time()}
    price_cache.cache_folder().mkdir(parents=True)
    (price_cache.cache_folder() / f"{b'VTI'.hex()}.json").write_text(json.dumps(old))
    assert data.fetch_history(["VTI"]).starts["VTI"] == pd.Timestamp("2018-01-01")


@pytest.mark.parametrize(("delay", "cookie_host_hangs"), [(0.6, False), (0.2, True)])
def test_a_slow_yahoo_is_not_called_unreachable(server, monkeypatch, delay, cookie_host_hangs):
    monkeypatch.setattr(downloader, "PATIENCE_SECONDS", 2)  # less than a first fetch's four requests take
    server.delay, server.cookie_host_hangs = delay, cookie_host_hangs
    assert list(data.fetch_history(["VTI", "BND"]).returns) == ["VTI", "BND"]


@pytest.mark.parametrize("name", ["data", "cache", "config", "exceptions", "the session"])
def test_a_name_that_yfinance_drops_does_not_cost_the_fetch(server, monkeypatch, name):
    if name == "the session":
        monkeypatch.setattr(connection, "session", lambda: None)
    else:
        # yfinance's own modules hold what they imported, so only this project misses it.
        monkeypatch.setattr(yfinance, name, SimpleNamespace())
    fetched = fetch_tickers(["VTI", "ZZZZ"])
    assert list(fetched.history.returns) == ["VTI"]
    assert fetched.failures["ZZZZ"].cause is Cause.UNKNOWN


def test_viewing_weekly_ends_the_warning_about_closing_hours(server):
    history = data.fetch_history(["VTI", "VOD.L"])
    weekly = apply_remedy(history, history.warnings[0].remedy)
    assert (weekly.periods_per_year, weekly.warnings) == (52, ())


def test_an_isin_passes_over_a_listing_with_hardly_any_prices(server):
    server.searches[ISIN] = ["THIN.F", "AAPL"]
    server.listings["THIN.F"] = Listing(prices(1, 2), "EUR")
    assert fetch_tickers([ISIN]).matches[ISIN].symbol == "AAPL"
