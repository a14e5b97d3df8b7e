"""A real server on loopback and a real browser, for the browser tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from tests.samples import ROOT

# The first has no window of its own to build for each visitor, and so is the quickest.
_BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome", "msedge")


def find_browser():
    return os.environ.get("SIGMALAB_BROWSER") or next(filter(None, map(shutil.which, _BROWSERS)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        # Only loopback resolves, so a page that wanted anything remote could not get it.
        closed = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"
        browser = playwright.chromium.launch(executable_path=find_browser(), args=[closed])
        yield browser
        browser.close()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serve(script=ROOT / "dashboard.py", *, prelude="", launcher=False, log=subprocess.DEVNULL, **environment):
    """Yields the address and the process of a newly started server, which first runs the Python in `prelude`.

    With `launcher` it is started as the `sigmalab` command starts it, and not by `streamlit run`.
    """
    port = free_port()
    module, words = ("sigmalab.cli", []) if launcher else ("streamlit.web.cli", ["run", str(script)])
    start = ["-c", f"{prelude}\nfrom {module} import main; main()", *words]
    options = [f"--server.port={port}", "--server.headless=true", "--server.address=127.0.0.1"]
    command = [sys.executable, *start, *options, "--browser.gatherUsageStats=false"]
    process = subprocess.Popen(command, cwd=ROOT, env=os.environ | environment, stdout=log, stderr=log)
    address = f"http://127.0.0.1:{port}"
    try:
        wait_for(address, process)
        yield address, process
    finally:
        process.kill()
        process.wait()


def wait_for(address, process):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + 90
    while process.poll() is None and time.monotonic() < deadline:
        try:
            return direct.open(f"{address}/_stcore/health", timeout=5).close()
        except OSError:
            time.sleep(0.02)
    raise RuntimeError("The server did not start.")
