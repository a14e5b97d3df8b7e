import os

import pytest
from playwright.sync_api import expect

from tests.server import chromium, find_browser, serve

expect.set_options(timeout=40_000)


@pytest.fixture(scope="module")
def browser():
    if not find_browser():
        reason = "No Chromium or Chrome on PATH; set SIGMALAB_BROWSER to one."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with chromium() as started:
        yield started


@pytest.fixture(scope="session")
def address(tmp_path_factory):
    stand_in = "from tests.yahoo_standin import install; install()"
    with serve(prelude=stand_in, launcher=True, SIGMALAB_CACHE=str(tmp_path_factory.mktemp("cache"))) as (found, _):
        yield found


@pytest.fixture
def page(browser):
    """A new visitor. No test may meet an error on the page or ask for anything remote."""
    context = browser.new_context(viewport={"width": 1280, "height": 800})
    page, requested = context.new_page(), []
    page.set_default_timeout(40_000)
    page.on("request", lambda request: requested.append(request.url))
    yield page
    assert page.get_by_test_id("stException").count() == 0
    assert [url for url in requested if not url.startswith(("http://127.0.0.1:", "data:", "blob:"))] == []
    context.close()
