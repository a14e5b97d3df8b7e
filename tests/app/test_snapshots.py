"""What people read, as text. These guard against change and prove nothing: read a difference before keeping it.

SIGMALAB_SNAPSHOTS=write rewrites them.
"""

import io
import os
from datetime import date
from itertools import takewhile
from operator import eq

import pytest
from pypdf import PdfReader

from sigmalab.analysis import Lab
from sigmalab.exports.report import build_report
from tests.app.driver import PAGES, Visitor
from tests.app.transcript import transcript
from tests.samples import ROOT

ARRIVALS = {
    "default": Visitor,
    "saved": lambda: Visitor().upload(("study.json", (ROOT / "tests/fixtures/study-v1.json").read_bytes())).run(),
    "daily": lambda: Visitor(sample="us-stocks"),
    "worked-example": lambda: Visitor(sample="two-portfolios"),
}
SCREENS = {
    "default": PAGES,
    "saved": ["dashboard.py", "pages/historical.py", "pages/mix.py", "pages/backtest.py", "pages/scenarios.py"],
    "daily": ["pages/rolling.py"],
    "worked-example": ["dashboard.py", "pages/historical.py", "pages/mix.py"],
}


def check(name, text):
    path = ROOT / "tests/snapshots" / f"{name}.txt"
    if os.environ.get("SIGMALAB_SNAPSHOTS") == "write":
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text + "\n", "utf-8")
    assert text.splitlines() == path.read_text("utf-8").splitlines()


@pytest.mark.parametrize(("case", "page"), [(case, page) for case, pages in SCREENS.items() for page in pages])
def test_screens(case, page):
    visitor = ARRIVALS[case]().go(page)
    parts, seen = [transcript(visitor.app.sidebar)] if page == "dashboard.py" else [], []
    for title in visitor.tabs or [None]:
        lines = transcript((visitor.tab(title) if title else visitor).app.main).splitlines()
        # What stands above the tabs is written once.
        common = len(list(takewhile(bool, map(eq, lines, seen))))
        parts.append("\n".join(lines[common:]))
        seen = lines
    check(f"{case}/{page.removeprefix('pages/').removesuffix('.py')}", "\n\n".join(parts))


@pytest.mark.parametrize("case", ["default", "saved"])
def test_report(case):
    pages = PdfReader(io.BytesIO(build_report(Lab(ARRIVALS[case]().study), date(2026, 1, 2)))).pages
    check(f"{case}/pdf", "\n\n".join(page.extract_text() for page in pages))
