"""The wheel, as it is once installed far from the checkout; and run.py."""

import os
import signal
import socket
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from pypdf import PdfReader

import run as run_py
from hatch_build import prefixed
from tests.samples import ROOT
from tests.server import free_port, wait_for

OPEN_EVERY_PAGE = """
import sys
from pathlib import Path
from streamlit.testing.v1 import AppTest
import sigmalab.exports.workbook, sigmalab.study.saved
from sigmalab import core, data
from sigmalab.ui import launcher
app = AppTest.from_file(launcher.dashboard(), default_timeout=120).run()
for page in ["mix", "classroom"]:
    assert not app.exception and app.markdown
    app.switch_page(f"pages/{page}.py").run()
assert not app.exception and data.suggest_stand_in("VTI") and len(data.reference.exchange_rates("EUR", "USD"))
assert not {"core", "data"} & set(sys.modules), "a module has two names"
print(core.__file__)
"""


def test_the_wheel_installs_only_sigmalab_and_makes_a_pdf(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    (wheel,) = tmp_path.glob("*.whl")
    names = zipfile.ZipFile(wheel).namelist()
    assert {name.split("/")[0] for name in names if ".dist-info" not in name} == {"sigmalab"}
    assert {"sigmalab/py.typed", "sigmalab/.streamlit/config.toml"} <= set(names)
    site = tmp_path / "site"
    install = ["-m", "pip", "install", "--quiet", "--no-deps", "--no-index", "--target", site, wheel]
    subprocess.run([sys.executable, *install], check=True)

    def run(*words):
        environment = os.environ | {"PYTHONPATH": str(site)}
        done = subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    (command,) = (site / "bin").glob("sigmalab*")
    run(command, "report", ROOT / "tests/fixtures/study-v1.json", "-o", "report.pdf")
    assert "€500,000" in PdfReader(tmp_path / "report.pdf").pages[0].extract_text()
    assert Path(run(sys.executable, "-c", OPEN_EVERY_PAGE).strip()) == site / "sigmalab/core/__init__.py"


def test_on_windows_run_py_takes_a_relative_name_and_its_output_can_be_redirected(tmp_path):
    (tmp_path / "fund.csv").write_text("Date,A\n2024-01-31,1%\n2024-02-29,-2%\n2024-03-31,3%")
    windows = "run.os = types.SimpleNamespace(**vars(run.os) | {'name': 'nt'})"
    ready = f"run.install = lambda *_: None; run.PYTHON = {sys.executable!r}"
    start = f"import sys, types, run; {windows}; {ready}; sys.exit(run.main(['summary', 'fund.csv']))"
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "cp1252"}
    assert "σ" in subprocess.check_output([sys.executable, "-c", start], cwd=tmp_path, env=environment).decode()


@pytest.mark.skipif(os.name == "nt", reason="Windows has no exec")
def test_stopping_run_py_stops_its_server(tmp_path):
    port = free_port()
    # This Python stands in for the one that run.py would set up.
    start = f"import sys, run; run.install = lambda *_: None; run.PYTHON = {sys.executable!r}; run.main(sys.argv[1:])"
    flags = ["--server.port", str(port), "--server.headless=true", "--server.address=127.0.0.1"]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    process = subprocess.Popen([sys.executable, "-c", start, *flags], cwd=tmp_path, env=environment)
    try:
        wait_for(f"http://127.0.0.1:{port}", process)
    finally:
        process.send_signal(signal.SIGKILL)
        process.wait()
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", port), timeout=5)


@pytest.fixture
def pip(tmp_path, monkeypatch):
    """What run.py asks pip to install, in an environment that is ready and empty."""
    asked = []
    (tmp_path / "ready").touch()
    for name, value in {"ENVIRONMENT": tmp_path, "PYTHON": tmp_path, "UPGRADED": tmp_path / "upgraded"}.items():
        monkeypatch.setattr(run_py, name, value)
    monkeypatch.setattr(run_py, "run", lambda *words: asked.append(" ".join(words[4:])))
    monkeypatch.setattr(run_py, "become", lambda *_: 0)
    return asked


def test_an_upgrade_of_yfinance_outlasts_the_next_start_and_new_requirements(pip, tmp_path):
    both = ["--requirement=requirements.txt", "--upgrade yfinance curl_cffi"]
    assert (run_py.main(["upgrade"]), pip) == (0, both)
    assert (run_py.main([]), pip) == (0, both)
    (tmp_path / "requirements.txt.sha256").write_text("of an older list")
    assert (run_py.main([]), pip) == (0, both + both)


def test_yfinance_is_upgraded_only_on_request_and_a_failure_is_told(pip, tmp_path, monkeypatch):
    assert (run_py.main([]), pip) == (0, ["--requirement=requirements.txt"])
    monkeypatch.setattr(run_py, "run", lambda *_: 1)
    with pytest.raises(SystemExit, match="installation failed"):
        run_py.main(["upgrade"])
    assert not (tmp_path / "upgraded").exists()


def test_every_requirement_is_bounded():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    assert [line for line in lines if not line.startswith("#") and ",<" not in line] == []


@pytest.mark.parametrize(
    "line", ["import core.checks", "import data as d", "import os, core", "import core  # why", "if 1: import data"]
)
def test_the_build_fails_on_an_import_that_it_cannot_rewrite(line):
    assert prefixed("import core\nfrom .data import x", "a.py") == "from sigmalab import core\nfrom .data import x"
    with pytest.raises(ValueError, match=r"a\.py, line 2"):
        prefixed(f"import os\n{line}", "a.py")
