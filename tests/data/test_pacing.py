"""Requests keep their distance, and wait when Yahoo refuses."""

from contextlib import suppress
from types import SimpleNamespace

import pandas as pd
import pytest

from data.market import Cause, connection, fetch_market, fetch_tickers
from tests.yahoo_standin import Listing

CHART = "https://yahoo.invalid/v8/finance/chart/VTI"


@pytest.fixture
def hundred(server):
    prices = pd.Series([10.0, 10.1, 10.2], pd.bdate_range("2024-06-03", periods=3))
    server.listings = {f"T{number}": Listing(prices) for number in range(100)}
    return list(server.listings)


@pytest.fixture
def clock(monkeypatch):
    """Time that passes only in sleep."""
    clock = SimpleNamespace(now=1000.0, monotonic=lambda: clock.now)
    clock.sleep = lambda seconds: setattr(clock, "now", clock.now + seconds)
    monkeypatch.setattr(connection, "time", clock)
    monkeypatch.setattr(connection, "PACE", connection.Pace())
    return clock


def sent_at(clock, statuses, retry_after=None, watch=None):
    """When each attempt at one request went, given the statuses of the replies."""
    times, replies = [], iter(statuses)

    def request(url):
        times.append(clock.now - 1000)
        return SimpleNamespace(status_code=next(replies), headers={"Retry-After": retry_after})

    with suppress(connection.RefusedError):
        (watch or connection.Watch(8)).send(request, CHART)
    return pytest.approx(times)


def test_the_requests_of_all_fetches_keep_their_distance(clock):
    assert [sent_at(clock, [200]) for _ in range(3)] == [[0], [0.05], [0.1]]


@pytest.mark.parametrize(
    ("retry_after", "times"),
    [
        (None, [0, 1, 3, 7, 15]),
        ("soon", [0, 1, 3, 7, 15]),
        ("-5", [0, 1, 3, 7, 15]),
        ("5", [0, 5, 10, 15, 23]),
        ("25", [0, 25, 50]),
        ("3600", [0]),
    ],
)
def test_waits_double_or_are_as_yahoo_asks_within_a_minute(clock, retry_after, times):
    assert sent_at(clock, [429] * 5, retry_after) == times


def test_after_giving_up_nothing_waits_until_yahoo_has_answered_again(clock):
    sent_at(clock, [429] * 5)
    assert sent_at(clock, [429]) == [15.05]
    assert sent_at(clock, [200]) == [15.1]
    assert sent_at(clock, [429, 200]) == [15.15, 16.15]


def test_a_fetch_that_is_refused_again_and_again_waits_a_minute_in_all(clock):
    watch = connection.Watch(8)
    assert [sent_at(clock, [429, 200], "25", watch) for _ in range(3)] == [[0, 25], [25.05, 50.05], [50.1]]


def test_a_wait_holds_back_other_fetches_and_is_no_silence(clock):
    watch = connection.Watch(8)
    connection.PACE.hold(30)
    assert watch.patience_left() == 30 + 8
    assert sent_at(clock, [200], watch=watch) == [30]


def test_a_long_line_is_no_silence(clock):
    watch, left = connection.Watch(8), []
    for _ in range(200):  # ten seconds' worth
        connection.PACE.take_turn()
    watch.send(lambda url: left.append(watch.patience_left()) or SimpleNamespace(status_code=200), CHART)
    assert left == [pytest.approx(8)]


def test_a_passing_refusal_costs_no_ticker(server, hundred):
    server.quota, server.refusals, steps = 24, 4, []
    fetched = fetch_tickers(hundred, progress=lambda *step: steps.append(step))
    assert (list(fetched.series), server.statuses.count(429)) == (hundred, 4)
    assert steps == [(done, 100) for done in range(1, 101)]


def test_a_lasting_refusal_keeps_what_came_and_the_market_does_not_wait_again(server, hundred, monkeypatch):
    server.quota = 24
    fetched = fetch_tickers(hundred)
    assert 5 <= len(fetched.series) <= 11  # two for the cookie and two for each, with six under way
    assert {failure.cause for failure in fetched.failures.values()} == {Cause.LIMITED}
    assert server.statuses.count(429) <= 6 * 5
    waits = []
    monkeypatch.setattr(connection.PACE, "hold", lambda seconds: waits.append(seconds) or 0)
    assert not fetch_market().is_fetched
    assert not waits


@pytest.mark.parametrize("refusals", [1, 1000])
def test_a_refusal_is_never_sent_as_the_crumb(server, refusals):
    server.crumb_refusals = refusals
    for symbols in (["VTI", "BND"], ["GLD"]):
        assert list(fetch_tickers(symbols).series) == symbols
    assert 401 not in server.statuses
    assert server.statuses.count(429) <= 2


def test_a_crumb_that_proves_needed_is_asked_for_again(server):
    server.crumb_refusals, server.needs_crumb = 1, True
    assert list(fetch_tickers(["VTI"]).series) == ["VTI"]
