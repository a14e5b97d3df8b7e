"""Drives the app through AppTest, as a visitor would."""

import html
import json
import re
from pathlib import Path
from unittest import mock
from urllib.parse import parse_qs

import pandas as pd
import pyarrow
from streamlit.testing.v1 import AppTest

import sigmalab
from sigmalab.ui import downloads
from tests.app.transcript import cells_of
from tests.pdfs import text_of
from tests.samples import ROOT

PAGES = ["dashboard.py", *(f"pages/{path.name}" for path in sorted((ROOT / "pages").glob("*.py")))]
FOLDS = ("data", "read", "holdings", "assumptions", "mix working", "correlations", "own views", "model", "more futures")
FOLDS += ("crisis correlations", "other sums", "warnings", "more warnings", "mends", "edit mixes", "firm", "tails")
FOLDS += ("weighted", "start-years", "rougher", "runs", "value-at-risk", "link", "sections", "funds")
FOLDS += ("guardrails", "glide", "starts", "spread", "rules", "leverage", "falls", "words")
TAB_WORDS = [
    "swings",
    "working",
    "figures",
    "changes",
    "weights",
    "risk",
    "limit",
    "trades",
    "growth",
    "falls",
    "plan",
    "crises",
    "shocks",
]
TAB_WORDS += ["account", "history", "together", "forecast", *"123456", "beta"]
_NOT_A_NUMBER = re.compile(r"(?<![A-Za-z])(nan|NaN|inf|NaT|None)(?![A-Za-z])")


def pdf_text(study):
    return text_of(sigmalab.Analysis(study).pdf())


def copied(visitor):
    """What the page's Copy link would copy."""
    markup = " ".join(element.proto.body for element in visitor.app.get("html"))
    return html.unescape(re.search(r'data-address="(.*?)"', markup)[1])


def choose_tab(switch, title):
    switch.set_value(next(word for word in TAB_WORDS if switch.format_func(word) == title))


class Visitor:
    def __init__(self, study=None, /, *, folded=False, **query):
        self.app = AppTest.from_file(ROOT / "dashboard.py", default_timeout=120)
        self.app.query_params.update(query)
        if study:
            self.app.session_state["study"] = study
        self.page, self.folds = "dashboard.py", () if folded else FOLDS
        self.run()

    @property
    def study(self):
        return self.app.session_state["study"]

    @property
    def clients(self):
        return self.app.session_state["clients"]

    def open(self, name):
        return self.set("client", next(key for key, one in self.clients.names().items() if one == name))

    def download(self, label):
        with mock.patch.object(downloads, "_offer") as offered:
            self.click(label)
        return offered.call_args.args[0].content

    def run(self):
        """Runs the page with everything unfolded, and checks it for dead ends."""
        for key in self.folds:
            self.app.session_state[key] = True
        self.app.run()
        assert not self.app.exception, "The traceback is in the captured log."
        self.page = next(
            page for page in PAGES if Path(page).stem == self.app.session_state["page"].replace("start", "dashboard")
        )
        self.app.switch_page(self.page)  # the app may have led elsewhere
        assert not _NOT_A_NUMBER.search(self.text), self.text
        for chart in self.charts:
            for name, rows in chart.items():
                assert not rows.dropna(how="all").empty, f"an empty chart: {name}"
                assert not rows.isin([float("inf"), -float("inf")]).any(axis=None), name
        return self

    def go(self, page):
        self.page = page if page.endswith(".py") else f"pages/{page}.py"
        self.app.switch_page(self.page).query_params.pop("tab", None)
        return self.run()

    def arrive(self, page, query):
        """By an address, which may lead to another page."""
        self.page = f"pages/{page}.py" if page else "dashboard.py"
        self.app.switch_page(self.page).query_params.update(parse_qs(query))
        return self.run()

    def follow(self, label):
        return self.arrive(*self.links[label])

    @property
    def tabs(self):
        return [title for widget in self.controls if ":tab:" in widget.key for title in widget.options]

    def tab(self, title):
        choose_tab(self.control(f"tab:{self.page[6:-3]}"), title)
        return self.run()

    def control(self, key):
        return next(widget for widget in self.controls if widget.key == f"control:{key}")

    @property
    def controls(self):
        return [widget for widget in self.app._tree if str(getattr(widget, "key", "")).startswith("control:")]

    def set(self, key, value):
        control = self.control(key)
        control.set_value(str(value) if control.type == "text_input" else value)
        return self.run()

    def click(self, label):
        next(button for button in self.app.button if button.label.startswith(label)).click()
        return self.run()

    def type(self, portfolio):
        """In the box of the Start page or of the Mix page."""
        box, button = ("portfolio", "Show") if self.page == "dashboard.py" else ("add", "Try")
        self.control(box).set_value(portfolio)
        return self.click(button)

    def upload(self, *files):
        self.app.file_uploader[0].set_value([(name, content, "application/octet-stream") for name, content in files])
        return self.run()

    @property
    def text(self):
        kinds = ("markdown", "caption", "info", "warning", "error", "success", "latex")
        parts = [element.value for kind in kinds for element in self.app.get(kind)]
        parts += [f"{metric.label} {metric.value} {' '.join(metric.delta.split())}" for metric in self.app.metric]
        parts += ["|".join(["", *row, ""]) for table in self._tables() for row in table]
        return re.sub(r"\\(?=\W)|\u2060", "", "\n".join(parts))

    def _tables(self):
        return list(filter(None, (cells_of(element.proto.body) for element in self.app.get("html"))))

    @property
    def tables(self):
        """As printed."""
        return [pd.DataFrame(rows, columns=head).set_index(head[0]) for head, *rows in self._tables()]

    @property
    def links(self):
        """Those in the page itself: by label, the page and the query."""
        return {one.proto.label: (one.proto.page, one.proto.query_string) for one in self.app.main.get("page_link")}

    @property
    def charts(self):
        charts = [chart.proto for chart in self.app.get("vega_lite_chart")]
        assert all(json.loads(chart.spec) and chart.datasets for chart in charts)
        return [
            {data.name: pyarrow.ipc.open_stream(data.data.data).read_pandas() for data in chart.datasets}
            for chart in charts
        ]

    def screens(self):
        """Visits every tab of every page."""
        for page in PAGES:
            self.go(page)
            for title in self.tabs or [None]:
                if title:
                    self.tab(title)
                yield page, title
