"""The pages as a whole: their addresses, their number, and that none repeats another."""

from collections import Counter

import pytest

from tests.app.driver import Visitor
from tests.clients import positions_file

# By the numbers that tabs had, what stood on each.
RELEASED = {
    "historical": ["Risk against return", "Find their mean", "Q-Q plot", "would have become", "Weighted σ a year"],
    "mix": [
        "of the risk comes from",
        "the most that you could bear",
        "takes 4 trades",
        "The grey curve",
        "At 1, two assets move as one",
        "would have become",
    ],
    "scenarios": ["futures assume", "came again", "If stocks fell 30%", "start years from 1928"],
    "rolling": ["Each point is the σ", "Each point", "Its usual range", "Shares of risk", "next year", "breaches"],
}


@pytest.mark.parametrize("page", RELEASED)
def test_every_released_tab_opens_its_subject(page):
    for number, subject in enumerate(RELEASED[page], 1):
        visitor = Visitor(sample="asset-classes", folded=True)
        assert subject in visitor.arrive(page, f"tab={number}").text, number
        drawn = {name for chart in visitor.charts if "lines" in chart for name in chart["lines"]["name"]}
        assert {("historical", 4): "US stocks", ("rolling", 2): "Current, EWMA"}.get((page, number)) in {None, *drawn}


def test_no_page_repeats_anothers_answer_or_chart_and_no_code_stands_for_a_holding(live):
    visitor = Visitor().upload(("a.csv", positions_file())).go("mix").type("SPY 60, AGG 40")
    current, answers, charts, notes, screens = Visitor(visitor.study, folded=True), {}, Counter(), {}, 0
    for page, tab in current.screens():
        screens += 1
        answers.setdefault(next(line for line in current.text.splitlines() if line.startswith("## ")), set()).add(page)
        charts.update({(chart.proto.alt, str(chart.proto.datasets)) for chart in current.app.get("vega_lite_chart")})
        for note in current.app.main.caption:
            notes.setdefault(note.value, set()).add(page)
        assert len(current.app.metric) <= 4, tab
        assert "91282CJL6" not in current.text or tab == "Trades and costs", tab
    assert screens <= 26
    assert max(map(len, answers.values())) == 1
    assert max(map(len, notes.values())) <= 2  # luck is told beside growth, which two pages lead with
    assert [chart for chart, count in charts.items() if count > 1] == []


def test_the_classroom_has_no_data_controls():
    sidebar = Visitor().go("classroom").app.sidebar
    assert not [*sidebar.text_input, *sidebar.selectbox, *sidebar.button, *sidebar.expander]


def test_start_calls_a_sample_a_sample_and_then_shows_whose_it_is():
    def leads(visitor):
        kinds = [element.type for element in visitor.app.main]
        return kinds.index("file_uploader") < kinds.index("metric")

    visitor = Visitor()
    assert "this sample portfolio" in visitor.text and leads(visitor)
    visitor.type("stocks 70, bonds 30").go("report").set("report.client", "First *Household*").go("dashboard.py")
    assert "sample portfolio" not in visitor.text and not leads(visitor)
    assert visitor.app.title[0].value == r"First \*Household\*"


def test_each_finding_leads_to_the_page_that_treats_it(live):
    study = Visitor().type("NVDA 30, SPY 15, VOO 15, TLT 40").study
    for label, subject in [
        ("See the risk", "of the risk comes from NVDA"),
        ("See the correlations", "At 1, two assets move as one"),
        ("Try the shock", "The bonds of Current alone would see a loss of"),
    ]:
        assert subject in Visitor(study, folded=True).follow(label).text
    limited = Visitor(study).go("mix").tab("Risk limit").set("limit", "5k").go("dashboard.py")
    assert "Current is outside it" in limited.follow("Get inside it").text
