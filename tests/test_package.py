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


@pytest.mark.parametrize(
    "line", ["import core.checks", "import data as d", "import os, core", "import core  # why", "if 1: import data"]
)
def test_the_build_fails_on_an_import_that_it_cannot_rewrite(line):
    assert prefixed("import core\nfrom .data import x", "a.py") == "from sigmalab import core\nfrom .data import x"
    with pytest.raises(ValueError, match=r"a\.py, line 2"):
        prefixed(f"import os\n{line}", "a.py")
