import datetime as dt
import json
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import data
from data.market import price_cache
from data.market import yahoo as downloader
from tests.yahoo_standin import LONDON, Listing


def prices(*values, start="2024-06-03", freq="B"):
    return pd.Series(values, pd.date_range(start, periods=len(values), freq=freq), dtype=float)


def test_returns_come_from_adjusted_prices_and_progress_stays_on_this_thread(server):
    server.listings["AAA"] = Listing(prices(100, 110, 99, 99))
    calls = []
    history = data.fetch_history("aaa, bnd", progress=lambda *step: calls.append((*step, threading.get_ident())))
    assert list(history.returns) == ["AAA", "BND"]
    assert history.returns["AAA"].dropna().tolist() == pytest.approx([0.1, -0.1, 0])
    assert history.starts["AAA"] == pd.Timestamp("2024-06-03")
    assert (history.kind, history.periods_per_year, history.warnings) == ("prices", 252, ())
    assert calls == [(1, 2, threading.get_ident()), (2, 2, threading.get_ident())]


def test_both_ends_of_the_dates_are_included(server):
    history = data.fetch_history(["VTI"], start="2024-06-03", end=dt.date(2024, 6, 7))
    assert history.returns.index.day.tolist() == [4, 5, 6, 7]
    with pytest.raises(data.InputError, match="2018-01-01 to 2024-12-31"):
        data.fetch_history(["VTI"], end="2001-01-01")


def test_pence_are_converted_and_london_keeps_its_dates(server):
    server.listings["VOD.L"] = Listing(prices(500, 550, 550), "GBp", LONDON)
    server.listings["GBPUSD=X"] = Listing(prices(1.25, 1.25, 1.5), "USD", LONDON, "CURRENCY")
    returns = data.fetch_history(["VOD.L"]).returns["VOD.L"]
    assert returns.tolist() == pytest.approx([0.1, 0.2])
    assert returns.index.day.tolist() == [4, 5]
    assert data.fetch_history(["VOD.L"], currency="GBP").returns["VOD.L"].tolist() == pytest.approx([0.1, 0])


def test_prices_without_an_exchange_rate_are_left_out_not_left_unconverted(server):
    server.listings["COMI.CA"] = Listing(prices(50, 55, 55), "EGP")  # the ECB has no rate either
    history = data.fetch_history(["VTI", "COMI.CA"])
    assert list(history.returns) == ["VTI"]
    assert any("COMI.CA" in warning and "exchange rate" in warning for warning in history.warnings)


def test_share_classes_get_a_hyphen_and_exchanges_keep_their_dot(server):
    history = data.fetch_history(["BRK.B", "BRK/B", "VOD.L"])
    assert list(history.returns) == ["BRK-B", "VOD.L"]
    assert "VOD-L" not in server.asked
    assert any("weekly" in warning for warning in history.warnings)


def test_a_weekend_move_lands_on_monday(server):
    server.listings["BTC-USD"] = Listing(prices(100, 110, 121, 121, 121, start="2024-06-07", freq="D"), zone="UTC")
    history = data.fetch_history(["BTC-USD", "VTI"])
    assert history.periods_per_year == 252
    assert history.returns.loc["2024-06-10", "BTC-USD"] == pytest.approx(0.21)
    assert data.fetch_history(["BTC-USD"]).periods_per_year == 365


def test_todays_bar_is_dropped(server):
    today = pd.Timestamp.now("UTC").tz_localize(None).normalize()
    server.listings["NOW"] = Listing(prices(1, 2, 3, 4, start=today - pd.Timedelta(days=3), freq="D"), zone="UTC")
    assert data.fetch_history(["NOW"]).returns["NOW"].tolist() == [1, 0.5]


def test_bad_tickers_do_not_lose_the_rest(server):
    server.faults = {"GLD": "garbled", "TLT": "offline"}
    history = data.fetch_history(["GLD", "TLT", "APPL", "VTI", "BND?x", "CASH"])
    assert list(history.returns) == ["VTI"]
    text = " ".join(history.warnings)
    assert all(part in text for part in ("GLD", "TLT", "Did you mean AAPL", "BND?X", "CASH"))
    assert not {"BND", "CASH"} & set(server.asked)


@pytest.mark.parametrize(
    ("fault", "words"),
    [(None, "no prices"), ("limited", "limiting"), ("offline", "not be reached"), ("garbled", "not be read")],
)
def test_each_cause_has_its_own_message(server, fault, words):
    server.fault = fault
    with pytest.raises(data.InputError, match=words):
        data.fetch_history(["ZZZZ"])


@pytest.mark.parametrize("fault", ["offline", "silent", "limited"])
def test_an_outage_is_not_tried_for_every_ticker(server, monkeypatch, fault):
    monkeypatch.setattr(downloader, "PATIENCE_SECONDS", 0.3 if fault == "silent" else 8)
    server.fault = fault
    with pytest.raises(data.InputError, match="limiting" if fault == "limited" else "not be reached"):
        data.fetch_history([f"T{number}" for number in range(100)])
    assert len(set(server.asked)) <= 12


def test_a_bad_reply_is_not_remembered(server):
    server.fault = "garbled"
    with pytest.raises(data.InputError):
        data.fetch_history(["VTI"])
    server.fault = None
    assert list(data.fetch_history(["VTI"]).returns) == ["VTI"]


def test_the_saved_copy_is_used_when_fresh_or_when_yahoo_fails(server, monkeypatch):
    first = data.fetch_history(["VOD.L"])
    server.asked.clear()
    data.fetch_history(["VOD.L"])
    assert server.asked == []
    monkeypatch.setattr(downloader, "FRESH_SECONDS", 0)
    server.fault = "offline"
    again = data.fetch_history(["VOD.L"])
    pd.testing.assert_frame_equal(again.returns, first.returns)
    assert f"saved on {dt.date.today()}" in again.warnings[0]


def test_the_cache_is_bounded_and_survives_damage(server, monkeypatch, tmp_path):
    monkeypatch.setattr(price_cache, "MAX_FILES", 2)
    for symbol in ("VTI", "BND", "GLD"):
        data.fetch_history([symbol])
    files = list((tmp_path / "cache" / "prices").iterdir())
    assert len(files) == 2
    for file in files:
        file.write_text('{"prices": [1')
    assert list(data.fetch_history(["GLD"]).returns) == ["GLD"]
    monkeypatch.setenv("SIGMALAB_CACHE", str(files[0] / "not a folder"))
    assert list(data.fetch_history(["GLD"]).returns) == ["GLD"]


@pytest.mark.parametrize("field", ["time_zone", "days"])
def test_a_copy_with_an_unknown_zone_or_a_repeated_day_is_fetched_again(server, field):
    first = data.fetch_history(["VTI", "BND"])
    path = price_cache.path_of(price_cache.cache_folder(), "VTI")
    saved = json.loads(path.read_text())
    damage = {"time_zone": "Nowhere/Land", "days": [saved["days"][0], *saved["days"][:-1]]}
    path.write_text(json.dumps(saved | {field: damage[field]}))
    pd.testing.assert_frame_equal(data.fetch_history(["VTI", "BND"]).returns, first.returns)


def test_visitors_can_fetch_at_the_same_time(server):
    with ThreadPoolExecutor(8) as pool:
        histories = list(pool.map(data.fetch_history, [["VTI", "BND"]] * 8))
    expected = server.listing("BND").prices.pct_change().iloc[1:]
    for history in histories:
        np.testing.assert_allclose(history.returns["BND"], expected, atol=1e-12)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"tickers": " , "}, "No tickers"),
        ({"tickers": [f"T{number}" for number in range(101)]}, "limit is 100"),
        ({"tickers": "VTI", "start": "soon"}, "start date"),
        ({"tickers": "VTI", "start": "2024-02-01", "end": "2024-01-01"}, "before"),
        ({"tickers": "VTI", "currency": "dollars"}, "three-letter"),
    ],
)
def test_bad_arguments_are_refused_before_any_request(server, arguments, words):
    with pytest.raises(data.InputError, match=words):
        data.fetch_history(**arguments)
    assert server.asked == []


def test_split_tickers():
    assert data.split_tickers(" vti, $bnd;\n'brk.b' VTI ^gspc.") == ["VTI", "BND", "BRK.B", "^GSPC"]


def test_tickers_that_lack_one_exchange_rate_share_a_warning(server):
    server.listings |= dict.fromkeys(["COMI.CA", "ETEL.CA"], Listing(prices(50, 55, 55), "EGP"))
    (warning,) = data.fetch_history(["VTI", "COMI.CA", "ETEL.CA"]).warnings
    assert warning.startswith("COMI.CA, ETEL.CA: left out")
