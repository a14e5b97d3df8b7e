"""Yahoo's faults, planted in sound prices: the returns that come out are those that went in."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import data
from data.faults.mending import apply_remedy, keep_mends
from data.market import pricing
from data.notices import remedy_of
from tests.yahoo_faults import scaled, sound, with_dividend, with_news, with_payout, with_split
from tests.yahoo_standin import Listing, yahoo

SOUND = sound()
PENCE = replace(SOUND, currency="GBp")
EVE, DAY = "2022-06-14", "2022-06-15"


@pytest.fixture
def fetch():
    with yahoo() as server:

        def fetch(listing, **options):
            server.listings["X"] = listing
            return data.fetch_history(["X"], currency=listing.currency.upper(), refresh=True, **options)

        yield fetch


def remedies(history):
    return list(filter(None, map(remedy_of, history.notes)))


def assert_returns(history, listing):
    np.testing.assert_allclose(history.returns["X"], listing.prices.pct_change().iloc[1:], atol=1e-12)


def paying(counted_twice, *payouts):
    listing = SOUND
    for payout in reversed(payouts):
        listing = with_payout(listing, *payout, counted_twice=counted_twice)
    return listing


PAYOUTS = (("2021-12-15", 0.01, 0.06), (DAY, 0.0, 0.27), ("2023-12-15", 0.01, 0.002))
SETTLED = {
    "missed split": (with_split(SOUND, DAY, 2, unadjusted=(None, EVE)), "split"),
    "missed reverse split": (with_split(SOUND, DAY, 0.1, unadjusted=(None, EVE)), "split"),
    "missed small split": (with_split(SOUND, DAY, 1.25, unadjusted=(None, EVE)), "split"),
    "split a week early": (with_split(SOUND, "2022-06-22", 5, unadjusted=(None, EVE)), "split"),
    "split applied twice": (scaled(with_split(SOUND, DAY, 3), None, EVE, 1 / 3), "split"),
    "split skips a day": (with_split(SOUND, "2022-06-20", 0.1, unadjusted=(DAY, DAY)), "split"),
    "split skips months": (with_split(SOUND, "2022-11-01", 2, unadjusted=(DAY, "2022-09-01")), "split"),
    "split listed on a Saturday": (with_split(SOUND, "2022-06-18", 4, unadjusted=(None, EVE)), "split"),
    "pounds from then on": (scaled(PENCE, DAY, None, 0.01), "pence"),
    "pounds now and then": (scaled(scaled(PENCE, DAY, DAY, 0.01), "2023-01-01", "2023-03-01", 0.01), "pence"),
    "cents for a week": (scaled(SOUND, DAY, "2022-06-22", 100), "pence"),
    "gains counted twice": (paying(True, *PAYOUTS), "capital gain"),
    "a dividend ignored": (with_dividend(SOUND, DAY, 0.07, adjusted=0), "adjustment"),
    "a dividend taken for pence": (with_dividend(PENCE, DAY, 0.45, adjusted=0.01), "adjustment"),
    "a dividend taken for pounds": (with_dividend(PENCE, DAY, 0.004, adjusted=100), "adjustment"),
}


@pytest.mark.parametrize(("listing", "fault"), SETTLED.values(), ids=SETTLED)
def test_what_the_reply_settles_is_mended_and_can_be_undone(fetch, listing, fault):
    history = fetch(listing)
    assert_returns(history, SOUND)
    assert history.warnings == ()
    (note,) = filter(remedy_of, history.notes)
    assert DAY in note
    assert (note.remedy.action, note.remedy.fault, note.remedy.label) == ("undo", fault, "Undo")
    undone = apply_remedy(history, note.remedy)
    assert_returns(undone, listing)
    (warning,) = undone.warnings
    assert_returns(apply_remedy(undone, warning.remedy), SOUND)


@pytest.mark.parametrize(("last", "factor"), [(DAY, 1.32), (DAY, 0.001), ("2022-06-17", 0.75)])
def test_a_spike_is_bridged_by_the_price_before_it(fetch, last, factor):
    history = fetch(scaled(SOUND, DAY, last, factor))
    growth = (1 + history.returns["X"]).cumprod() * SOUND.prices.iloc[0]
    assert growth[DAY] == pytest.approx(SOUND.prices[EVE])
    np.testing.assert_allclose(growth["2022-06-20":], SOUND.prices["2022-06-20":])
    assert [(remedy.action, remedy.fault) for remedy in remedies(history)] == [("undo", "spike")]


def test_a_pence_day_and_a_spike_in_one_fund(fetch):
    history = fetch(scaled(scaled(PENCE, EVE, EVE, 0.01), "2022-06-16", "2022-06-16", 1.32))
    assert history.returns["X"].std() == pytest.approx(SOUND.prices.pct_change().std(), rel=0.01)


def test_a_gain_counted_twice_does_not_condemn_sound_ones_of_long_ago(fetch):
    fund = sound(first="2012-01-02")
    listing = with_payout(fund, DAY, 0.01, 0.1, counted_twice=True)
    assert_returns(fetch(with_payout(listing, "2012-12-20", 0.005, 0.003, counted_twice=False)), fund)


def crash(*returns):
    listing = SOUND
    for day, move in zip(pd.bdate_range(DAY, periods=len(returns)), returns, strict=True):
        listing = scaled(listing, day, None, 1 + move)
    return listing


REAL = {
    "halves on news": with_news(crash(-0.5), DAY),
    "halves on news a week after a split": with_news(with_split(crash(-0.5), "2022-06-08", 2), DAY),
    "falls by a third": crash(-1 / 3),
    "a week like March 2020": crash(-0.08, 0.05, -0.2, 0.24, -0.12, 0.06),
    "a split that was adjusted for": with_split(SOUND, DAY, 4),
    "a dividend that was adjusted for": with_dividend(SOUND, DAY, 0.07),
    "a dividend that is only listed wrongly": with_dividend(PENCE, DAY, 0.004, listed=100),
    "a dividend listed a day late": replace(with_dividend(SOUND, EVE, 0.01), dividends={DAY: SOUND.prices[EVE] / 100}),
    "gains counted once": paying(False, ("2021-12-15", 0.05, 0.04), (DAY, 0.01, 0.2)),
}


@pytest.mark.parametrize("listing", REAL.values(), ids=REAL)
def test_real_moves_are_left_alone(fetch, listing):
    history = fetch(listing)
    assert_returns(history, listing)
    assert remedies(history) == []


def test_twenty_three_years_of_real_stocks_are_left_alone():
    prices = pd.read_csv("data/samples/us_stocks_daily.csv", index_col=0, parse_dates=True).iloc[:, 1:]
    with yahoo() as server:
        server.listings = {name: Listing(prices[name]) for name in prices}
        server.listings["AAPL"].splits = {"2000-06-21": 2, "2005-02-28": 2}  # it halved on 29 September 2000
        history = data.fetch_history(list(prices))
    np.testing.assert_allclose(history.returns, prices.pct_change().iloc[1:], atol=1e-12)
    assert remedies(history) == []


SUSPECT = {
    "halves, with no split listed": (crash(-0.5), "split"),
    "halves a year after a split": (with_split(crash(-0.5), "2021-06-15", 2), "split"),
    "loses 99% in dollars": (crash(-0.99), "pence"),
    "a spike on heavy trading": (with_news(scaled(SOUND, DAY, DAY, 1.32), DAY), "spike"),
    "a calm fund jumps": (replace(crash(0.3), instrument="ETF"), "units"),
    "a dividend with no fall": (replace(crash(0.25), closes=SOUND.closes, dividends={DAY: 20}), "dividend"),
}


@pytest.mark.parametrize(("listing", "fault"), SUSPECT.values(), ids=SUSPECT)
def test_what_is_unsettled_stays_with_a_warning_that_mends_it(fetch, listing, fault):
    history = fetch(listing)
    assert_returns(history, listing)
    (warning,) = history.warnings
    assert DAY in warning
    assert warning.remedy.fault == fault
    mended = apply_remedy(history, warning.remedy)
    assert mended.warnings == ()
    assert mended.returns["X"].abs().max() < 0.04


def test_a_mend_outside_the_dates_is_not_mentioned(fetch):
    assert remedies(fetch(SETTLED["missed split"][0], start=DAY)) == []


def test_the_users_choices_outlast_an_update(fetch):
    listing = scaled(SETTLED["missed split"][0], "2023-03-01", None, 0.5)
    chosen = first = fetch(listing)
    for remedy in remedies(first):
        chosen = apply_remedy(chosen, remedy)
    assert_returns(keep_mends(chosen, fetch(listing)), SETTLED["missed split"][0])
    assert_returns(keep_mends(first, fetch(listing)), scaled(SOUND, "2023-03-01", None, 0.5))


def test_a_failed_repair_keeps_the_ticker(fetch, monkeypatch):
    monkeypatch.setattr(pricing, "repair", lambda *_: 1 / 0)
    history = fetch(SOUND)
    assert_returns(history, SOUND)
    assert "could not be checked" in history.warnings[0]


def test_negative_prices_are_named_by_their_span(fetch):
    history = fetch(scaled(SOUND, None, EVE, -1))
    assert history.starts["X"] == pd.Timestamp(DAY)
    assert f"from 2021-01-01 to {EVE}" in history.warnings[0]


@pytest.mark.parametrize(
    "listing",
    [
        PENCE,
        scaled(PENCE, "2023-12-20", None, 0.01),
        scaled(PENCE, None, "2023-12-20", 0.01),
        replace(scaled(PENCE, DAY, None, 0.01), market_price=SOUND.prices.iloc[-1]),
    ],
)
def test_the_last_price_is_in_pounds_whichever_unit_came_last(fetch, listing):
    assert fetch(listing).details["X"].last_price == pytest.approx(SOUND.prices.iloc[-1] / 100)


def test_a_dividend_that_neither_price_shows_is_only_offered(fetch):
    history = fetch(replace(SOUND, dividends={DAY: SOUND.prices[EVE] * 0.06}))
    assert_returns(history, SOUND)
    (warning,) = history.warnings
    assert (warning.remedy.fault, warning.remedy.factors) == ("adjustment", pytest.approx([1 / 0.94]))
