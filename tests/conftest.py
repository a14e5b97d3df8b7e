import gc
import socket
from contextlib import contextmanager, nullcontext

import curl_cffi
import pytest
from hypothesis import settings

from tests.yahoo_standin import market_fetch, parsed_once, yahoo

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The longest first, so that no worker is left with one of them while the others have finished."""
    slow = ("browser/test_journeys", "browser/", "app/")
    items.sort(key=lambda item: [part not in item.nodeid for part in slow])


def pytest_collection_finish():
    gc.freeze()  # or every full collection would search all the libraries again


@pytest.fixture(autouse=True)
def no_network(monkeypatch, tmp_path):
    """Only loopback can be reached, and no test sees the user's price cache."""
    connect = socket.socket.connect

    def loopback_only(self, address):
        if isinstance(address, tuple) and address[0] not in ("127.0.0.1", "::1", "localhost"):
            pytest.fail(f"A test tried to reach {address[0]}")
        return connect(self, address)

    monkeypatch.setattr(socket.socket, "connect", loopback_only)
    # curl opens its own sockets, so it needs its own guard.
    monkeypatch.setattr(curl_cffi.Curl, "perform", lambda *_, **__: pytest.fail("A test tried to use curl"))
    monkeypatch.setenv("SIGMALAB_CACHE", str(tmp_path / "cache"))


@pytest.fixture(autouse=True, scope="session")
def shipped_market():
    """The app fetches the market along with any tickers, which few tests want to wait for."""
    with market_fetch(real=False):
        yield


@pytest.fixture
def real_market_fetch():
    with market_fetch(real=True):
        yield


@contextmanager
def standing_in(request, *, realistic):
    is_above_fetching = request.path.parent.name in ("app", "analysis", "study", "exports")
    with yahoo(realistic) as found, parsed_once(found) if is_above_fetching else nullcontext():
        yield found


@pytest.fixture
def server(request):
    with standing_in(request, realistic=False) as found:
        yield found


@pytest.fixture
def live(request):
    with standing_in(request, realistic=True) as found:
        yield found


@pytest.fixture
def offline(server):
    server.fault = "offline"
