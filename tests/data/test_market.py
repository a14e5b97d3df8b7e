"""The market: fetched, cached, partly failed and absent."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

import data
from data.market import Market, fetch_market, fetching_market
from data.market import yahoo as downloader
from data.market.edition import BILLS, SHIPPED, TEN_YEARS
from data.market.fetching_market import cached_market
from data.reference.classes import FUNDS
from tests import invented_market
from tests.yahoo_standin import yahoo

SYMBOLS = [*FUNDS, "^IRX", "^TNX"]
LAST_DAY, LATER = pd.Timestamp("2026-06-30"), pd.Timestamp("2026-07-02")


@pytest.fixture
def server():
    with yahoo(realistic=True, last_day=LATER) as found:
        end_on(found, LAST_DAY)
        yield found


@pytest.fixture
def file(tmp_path):
    return tmp_path / "cache" / "market" / "market.json"


def end_on(server, last_day):
    """Only half a year, which is quick to fetch."""
    server.listings = {}
    for symbol in SYMBOLS:
        change(server, symbol, lambda prices: prices["2026":last_day])


def change(server, symbol, how):
    prices = how(server.listing(symbol).prices)
    server.listings[symbol] = replace(server.listing(symbol), prices=prices, closes=prices)


@pytest.fixture
def yesterdays(server, file, monkeypatch):
    """A market that was fetched yesterday, since when Yahoo has newer prices."""
    stored = fetch_market().to_json() | {"fetched": str(date.today() - timedelta(days=1))}
    file.write_text(json.dumps(stored))
    fetching_market._read.cache_clear()
    monkeypatch.setattr(downloader, "FRESH_SECONDS", 0)
    end_on(server, LATER)
    return cached_market()


def returns(server, symbol):
    return server.listing(symbol).prices.pct_change().iloc[1:]


def test_the_classes_are_the_funds_by_the_day_and_the_yields_are_fractions(server):
    market = fetch_market()
    assert (market.fetched, market.last_date, market.missing, market.warnings) == (date.today(), LAST_DAY, [], ())
    world = 0.57 * returns(server, "SPY") + 0.31 * returns(server, "EFA") + 0.12 * returns(server, "EEM")
    np.testing.assert_allclose(market.daily()["World stocks"], world, atol=1e-7)
    for name, symbol in ((BILLS, "^IRX"), (TEN_YEARS, "^TNX")):
        np.testing.assert_allclose(market.yields[name], server.listing(symbol).prices[1:] / 100, atol=1e-7)


def test_a_blend_begins_with_the_last_of_its_funds(server):
    change(server, "EEM", lambda prices: prices["2026-03-02":])
    assert fetch_market().daily()["World stocks"].first_valid_index() == pd.Timestamp("2026-03-03")


def test_yahoo_is_asked_once_a_day_unless_refreshed(server, monkeypatch):
    monkeypatch.setattr(downloader, "FRESH_SECONDS", 0)
    assert cached_market() is SHIPPED
    assert not server.statuses
    first = fetch_market(currency="EUR")
    server.statuses.clear()
    end_on(server, LATER)
    assert fetch_market(currency="EUR") is first
    assert fetch_market() is cached_market()
    assert not server.statuses
    assert fetch_market(refresh=True).last_date == LATER


def test_it_is_fetched_again_the_next_day(yesterdays):
    market = fetch_market()
    assert (yesterdays.last_date, market.last_date, market.fetched) == (LAST_DAY, LATER, date.today())


@pytest.mark.parametrize("fault", ["unknown", "failing", "offline", "stopped"])
def test_a_fund_that_fails_costs_only_its_class_until_a_refresh(server, fault):
    if fault == "unknown":
        server.listings["IYR"] = None
    elif fault == "stopped":
        change(server, "IYR", lambda prices: prices[:"2026-05"])
    else:
        server.faults["IYR"] = fault
    market = fetch_market()
    assert (market.missing, market.last_date) == (["Property"], LAST_DAY)
    assert set(FUNDS) - set(market.funds) == {"IYR"}
    server.faults.clear()
    end_on(server, LAST_DAY)
    assert fetch_market() is market
    assert fetch_market(refresh=True).missing == []


def test_a_fund_that_is_a_day_behind_holds_the_others_back(server):
    change(server, "GLD", lambda prices: prices[:-1])
    market = fetch_market()
    assert (market.last_date, market.missing) == (pd.Timestamp("2026-06-29"), [])


@pytest.mark.parametrize(("failing", "left"), [(["^TNX"], [BILLS]), (["^IRX", "^TNX"], [])])
def test_a_yield_that_fails_costs_only_itself(server, failing, left):
    server.faults = dict.fromkeys(failing, "failing")
    market = fetch_market()
    assert (list(market.yields), market.missing) == (left, [])
    assert Market.from_json(market.to_json()) is market


def test_a_yield_is_carried_over_a_holiday_or_a_bad_figure_but_not_for_long(server):
    friday = server.listing("^TNX").prices["2026-06-26"]
    change(server, "^TNX", lambda yields: yields.mask(yields.index == "2026-06-29", 450)[:-1])
    change(server, "^IRX", lambda yields: yields[:"2026-05"])
    yields = fetch_market().yields
    assert yields[-2:].to_dict("list") == {TEN_YEARS: pytest.approx([friday / 100] * 2, abs=1e-7)}


@pytest.mark.parametrize("fault", ["offline", "limited", "garbled"])
def test_with_yahoo_down_the_cached_copy_serves(server, yesterdays, fault):
    server.fault = fault
    assert fetch_market() is fetch_market(refresh=True) is yesterdays


@pytest.mark.parametrize("fault", ["offline", "limited", "garbled"])
def test_with_yahoo_down_and_no_copy_the_shipped_edition_serves(server, file, fault):
    server.fault = fault
    assert fetch_market() is fetch_market(currency="EUR") is SHIPPED
    assert not file.exists()
    server.fault = None
    assert fetch_market().is_fetched


@pytest.mark.parametrize("answered", [5, len(FUNDS) - 1, len(FUNDS) + 1])
def test_a_quota_never_leaves_it_half_updated(server, yesterdays, file, answered):
    before, server.quota = file.read_bytes(), answered  # a known symbol costs one request
    assert fetch_market() is yesterdays
    assert file.read_bytes() == before


def test_a_first_fetch_that_is_cut_short_is_finished_by_the_next(server):
    server.quota = 2 * len(FUNDS)  # the cookie and the crumb, and all but one fund
    assert fetch_market() is SHIPPED
    server.quota, server.asked = np.inf, []
    assert list(fetch_market().funds) == list(FUNDS)
    assert len(set(server.asked)) <= 2 + 2


def test_older_prices_do_not_replace_newer(server, yesterdays):
    end_on(server, "2026-06-15")
    assert fetch_market() is yesterdays


@pytest.mark.parametrize("text", ["", '{"funds": {"da', "[]", "7", "[" * 100_000], ids=lambda text: text[:5])
def test_a_damaged_copy_is_replaced(server, file, text):
    file.parent.mkdir(parents=True)
    file.write_text(text)
    assert cached_market() is SHIPPED
    assert fetch_market().is_fetched
    assert json.loads(file.read_text())["fetched"] == str(date.today())


def test_a_cache_that_cannot_be_written_still_asks_once_a_day(server, tmp_path):
    (tmp_path / "cache").write_text("a file, and no folder")
    market = fetch_market()
    server.statuses.clear()
    assert market.is_fetched
    assert fetch_market() is market
    assert not server.statuses


def test_thirty_visitors_share_one_fetch_and_one_copy(server):
    with ThreadPoolExecutor(30) as pool:
        markets = list(pool.map(lambda _: fetch_market(), range(30)))
    assert markets[0].is_fetched
    assert len(set(map(id, markets))) == 1
    assert sorted(server.asked) == sorted(2 * SYMBOLS)  # the time zone, then the prices


def test_visitors_who_waited_for_a_failed_fetch_do_not_each_repeat_it(server, monkeypatch):
    everyone, lock, steps = threading.Barrier(5), threading.Lock(), []

    class InLine:
        def __enter__(self):
            everyone.wait()
            lock.acquire()

        def __exit__(self, *_):
            lock.release()

    monkeypatch.setattr(fetching_market, "_ONE_AT_A_TIME", InLine())
    server.fault = "offline"
    with ThreadPoolExecutor(5) as pool:
        markets = list(pool.map(lambda _: fetch_market(progress=lambda done, _: steps.append(done)), range(5)))
    assert (markets, steps.count(1)) == ([SHIPPED] * 5, 1)


@pytest.mark.parametrize("fault", [None, "offline"])
def test_progress_runs_to_its_end_on_the_calling_thread(server, fault):
    server.fault, steps = fault, []
    fetch_market(progress=lambda *step: steps.append((*step, threading.get_ident())))
    assert steps == [(done, len(SYMBOLS), threading.get_ident()) for done in [*range(1, len(FUNDS) + 1), len(SYMBOLS)]]


def test_another_currency_moves_every_class_but_the_hedged(server):
    market = fetch_market(currency="eur")
    euros, dollars = market.daily("EUR").loc[LAST_DAY], market.daily().loc[LAST_DAY]
    stocks, dollar = (returns(server, symbol)[LAST_DAY] for symbol in ("SPY", "USDEUR=X"))
    assert euros["US stocks"] == pytest.approx((1 + stocks) * (1 + dollar) - 1, abs=1e-7)
    assert euros["Hedged bonds"] == dollars["US Treasuries"]


def test_a_currency_that_yahoo_lacks_takes_the_ecbs_rates_or_none(server):
    ecb = data.reference.exchange_rates("USD", "SEK")[:LAST_DAY]
    np.testing.assert_allclose(fetch_market(currency="SEK").dollar["SEK"], ecb)
    assert fetch_market(currency="XYZ") is fetch_market()
    with pytest.raises(data.InputError, match="three-letter"):
        fetch_market(currency="euros")


def test_it_comes_back_from_json_as_the_copy_that_is_in_use():
    days = pd.bdate_range("2024-06-03", periods=3)
    funds = pd.DataFrame({"SPY": [0.01, -0.02, 0.0], "GLD": [np.nan, 0.1, 0.2]}, days)
    market = Market(
        funds, pd.DataFrame({BILLS: 0.05}, days), pd.DataFrame({"EUR": 0.9}, days), date(2024, 6, 6), ("!",)
    )
    text = json.dumps(market.to_json(), allow_nan=False)
    back = Market.from_json(json.loads(text))
    for table in ("funds", "yields", "dollar"):
        assert getattr(back, table).to_csv(index_label="") == getattr(market, table).to_csv(index_label="")
    assert (back.fetched, back.warnings) == (date(2024, 6, 6), ("!",))
    assert Market.from_json(json.loads(text)) is back
    assert Market.from_json(SHIPPED.to_json()) is SHIPPED


def table(days=("2024-06-03", "2024-06-04"), **series):
    return {"days": days, "series": series}


@pytest.mark.parametrize(
    "damage",
    [
        *({"funds": table(SPY=bad)} for bad in ([0, -1], [0], [0, "x"], [0, np.inf], [0, 10**400], [None, None], 0.1)),
        *({"funds": table(days, SPY=[0, 0])} for days in (["2024-06-04"] * 2, [1, 2], ["2024-06-04", None], "today")),
        *({"funds": bad} for bad in (table(), table(SPY=[[0], [0, 0]]), None, [], {})),
        {"yields": table(bills=[0.05, 5])},
        {"dollar": table(EUR=[1, 0])},
        {"fetched": 0},
        {"fetched": "soon"},
        {"warnings": None},
    ],
)
def test_damaged_json_is_refused(damage):
    with pytest.raises((KeyError, TypeError, ValueError)):
        Market.from_json(invented_market.market("2000-03-31").to_json() | damage)
