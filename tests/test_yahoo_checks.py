"""`sigmalab check` against the stand-in and, with SIGMALAB_LIVE=1, against Yahoo itself."""

import os
import subprocess
import sys
from dataclasses import replace

import pytest

import data
from sigmalab.cli import main
from sigmalab.yahoo_checks import CHECKS, fault_of
from tests.samples import ROOT
from tests.yahoo_standin import yahoo

ISIN = "US0378331005"
SPLIT, FUND, PAIR, CODE, MARKET = CHECKS


@pytest.mark.skipif(os.environ.get("SIGMALAB_LIVE") != "1" or "CI" in os.environ, reason="asks Yahoo: SIGMALAB_LIVE=1")
@pytest.mark.parametrize("name", CHECKS)
def test_live(name):
    # In a process of its own, as no test can reach the network.
    code = f"import sys; from sigmalab.yahoo_checks import *; sys.exit(fault_of(CHECKS[{name!r}]))"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.fixture
def server():
    with yahoo(realistic=True) as found:
        found.searches[ISIN] = ["AAPL"]
        for fund in data.reference.classes.FUNDS:
            change(found, fund, lambda prices: prices[-60:])
        yield found


def change(server, symbol, how):
    server.listings[symbol] = replace(server.listing(symbol), prices=how(server.listing(symbol).prices))


def test_a_sound_yahoo_passes_and_nothing_is_saved(server, capsys, tmp_path):
    assert main(["check"]) == 0
    assert capsys.readouterr().out.splitlines()[1:] == [f"OK      {name}" for name in CHECKS]
    assert os.environ["SIGMALAB_CACHE"] == str(tmp_path / "cache")
    assert not (tmp_path / "cache").exists()


@pytest.mark.parametrize(
    ("fault", "remedy"), [("offline", "connection"), ("limited", "Wait a few minutes"), ("garbled", "run.py upgrade")]
)
def test_saved_copies_do_not_hide_a_failing_yahoo(server, capsys, fault, remedy):
    data.fetch_tickers(["VFIAX"])
    data.market.fetch_market()
    server.fault = fault
    assert main(["check"]) == 1
    said = capsys.readouterr()
    assert [line.startswith("FAILED") and remedy in line for line in said.out.splitlines()[1:]] == [True] * 5
    assert "5 of 5 checks failed" in said.err


@pytest.mark.parametrize(
    ("name", "symbol", "how", "words"),
    [
        (SPLIT, "AAPL", lambda prices: prices.mask(prices.index < "2020-08-31", 4 * prices), "split is not adjusted"),
        (SPLIT, "AAPL", lambda prices: prices[-30:], "no return on 2020-08-31"),
        (FUND, "VFIAX", lambda prices: prices[:"2020-06-30"], "stop on 2020-06-30"),
        (PAIR, "EURUSD=X", lambda prices: 0 * prices + 110, "quoted at 110 dollars"),
    ],
)
def test_wrong_prices_fail_their_check(server, name, symbol, how, words):
    change(server, symbol, how)
    assert words in fault_of(CHECKS[name])


@pytest.mark.parametrize(("hits", "words"), [([], "no prices under that"), (["MSFT"], "matched to MSFT")])
def test_an_isin_must_find_its_company(server, hits, words):
    server.searches[ISIN] = hits
    assert words in fault_of(CHECKS[CODE])


@pytest.mark.parametrize("symbol", ["MUB", "^TNX"])
def test_the_market_must_be_whole(server, symbol):
    server.listings[symbol] = None
    assert fault_of(CHECKS[MARKET]).startswith(f"{symbol}: ")
