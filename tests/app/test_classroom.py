import html
import re
from urllib.parse import parse_qs

import pytest

from data import InputError
from sigmalab.analysis.lessons import A, B, typed_years
from sigmalab.study.lessons import Lessons
from sigmalab.study.samples import sample_history
from sigmalab.text.homework import how_it_was_read, solution
from tests.app.driver import Visitor
from tests.studies import full_study


def opened(study=None, **query):
    visitor = Visitor(study)
    visitor.page = "pages/classroom.py"
    visitor.app.switch_page(visitor.page).query_params.update(query)
    return visitor.run()


def link_of(visitor):
    bodies = " ".join(element.proto.body for element in visitor.app.get("html"))
    return parse_qs(html.unescape(re.search(r'data-address="\?(.*?)"', bodies)[1]), keep_blank_values=True)


@pytest.mark.parametrize(
    ("tab", "words"), [*enumerate(["A averages", "hugs", "Variances add", "a blend", "S&P 500", "Weigh each"], 1)]
)
def test_old_links_open_the_same_subjects(tab, words):
    assert words in opened(tab=str(tab)).text


def test_the_first_lesson_is_the_worked_example():
    assert (typed_years(Lessons())[[A, B]] - sample_history("two-portfolios").returns).abs().max(axis=None) < 1e-12


def test_the_homework_cases():
    visitor = opened(tab="6")
    assert "an expected return of 9%, a variance of 109 %² and σ 10.44%" in visitor.text
    assert "There is no n − 1 here" in visitor.text
    text = visitor.set("lesson problem", "assets").text
    assert "the expected return is 10.5% and σ is 13.11%. The least σ is 11.45%, with 82% in A" in text
    assert "|Tangency|40%|60%|11%|201.6|14.20%|0.4226|" in text


def test_a_link_opens_each_kind_of_problem_as_it_was_typed():
    visitor = opened(tab="6", problem="assets", means="6, 10", sigmas="15, 20").set("lesson correlations", "0")
    assert "σ is 12.5%. The least σ is 12%, with 64% in A" in opened(**link_of(visitor)).text


def test_the_lesson_and_the_table_of_figures_print_one_beta():
    row = Visitor(sample="us-stocks", folded=True).arrive("historical", "tab=figures")
    assert "from monthly returns against that market" in row.text
    printed = row.tables[0].loc["XOM", ["Beta to US stocks", "Alpha a year", "R²"]]
    lesson = opened(tab="beta", stage="beta", stock="XOM")
    assert [metric.value for metric in lesson.app.metric] == list(printed)
    assert f"XOM has a beta of {printed.iloc[0]}" in lesson.text


def test_another_problem_is_folded_and_its_link_opens_it():
    visitor = opened(full_study(), tab="6").click("Another problem")
    question = visitor.text.splitlines()[0]
    assert "Find each one's" in question and "Weigh each return" not in visitor.text
    query = link_of(visitor)
    assert set(query) == {"tab", "problem", "chances", "outcomes", "split", "hide"}
    student = opened(**query)
    assert student.text.splitlines()[0] == question
    assert "Weigh each return" in student.set("lesson hide", False).text


def test_a_refused_problem_keeps_what_was_typed_across_pages():
    visitor = opened(tab="6").set("lesson chances", "0.3, 0.5, 0.1")
    assert "The probabilities total 0.9, not 1." in visitor.text
    assert visitor.go("mix").go("classroom").control("lesson chances").value == "0.3, 0.5, 0.1"


def test_the_address_follows_every_tab_and_spares_other_keys():
    visitor = opened(tab="6", draw="3", sample="us-stocks").set("lesson problem", "assets").set("lesson riskless", "")
    query = visitor.app.query_params
    assert set(query) == {"tab", "sample", "draw", "problem", "riskless"}
    assert opened(**query).app.session_state["lessons"] == Lessons(draw=3, problem="assets", riskless="")
    assert "riskless" not in visitor.set("lesson riskless", "5").app.query_params


def test_a_damaged_link_says_so():
    assert "the usual value is shown for: rho" in opened(tab="4", rho="7").text


@pytest.mark.parametrize(
    ("typed", "reason"),
    [
        ({"outcomes": ("1, 2",)}, "each state in the returns of A: 3 in all, not 2"),
        ({"outcomes": ("",)}, "3 in all, not 0"),
        ({"outcomes": ("1 2 3", "3 2 1"), "split": "60, 60"}, "total 120%"),
        ({"problem": "assets", "correlations": "30"}, "30 is impossible.* type 30% or 0.3"),
        ({"problem": "assets", "correlations": "130%"}, "1.3 between A and B is impossible"),
        ({"problem": "assets", "means": "1 2 3", "sigmas": "1 2 3"}, "each pair of assets"),
        ({"problem": "assets", "riskless": "1 2"}, "one risk-free rate"),
        ({"problem": "list", "returns": "5"}, "at least 2"),
        ({"problem": "list", "returns": "5 -120"}, "more than everything"),
        ({"problem": "capm", "safe": ""}, "one number for the risk-free rate"),
        ({"problem": "capm", "market_return": "8 9"}, "one number for the market's return"),
        ({"problem": "capm", "betas": ""}, "the betas of 1 to 5 assets"),
        ({"problem": "capm", "betas": "1, high"}, "“high” in the betas"),
        ({"problem": "capm", "betas": "1 2 3"}, "the forecast returns: 3 in all, not 2"),
        ({"problem": "capm", "stakes": "60 60"}, "total 120%"),
        ({"problem": "capm", "find_beta": True, "market_sigma": "0"}, "market's σ must be above 0"),
        ({"problem": "capm", "find_beta": True, "stock_sigmas": "5 -5"}, "that of B is"),
        ({"problem": "capm", "find_beta": True, "market_correlations": "0 120%"}, "between B and the market"),
        ({"problem": "capm", "find_beta": True, "market_correlations": "0.5"}, "correlations: 2 in all, not 1"),
    ],
)
def test_what_cannot_be_solved_is_named(typed, reason):
    with pytest.raises(InputError, match=reason):
        solution(Lessons(**typed))


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"outcomes": ("5 5 5", "10 -6 0")}, "and no correlation"),
        ({"problem": "assets", "correlations": "-1"}, "The least σ is 0%, with 62.5% in A"),
        ({"problem": "assets", "correlations": "1"}, "The least σ is 0%, with 250% in A and −150% in B"),
        ({"problem": "assets", "correlations": "0.9"}, 'no short sales",100%,0%'),
        # 6² + 10² + 2 × 0.3 × 6 × 10 = 172
        ({"problem": "assets", "correlations": "30%"}, "The mix,50%,50%,10.5%,172,"),
        ({"problem": "assets", "riskless": "12"}, "There is no tangency mix"),
        ({"problem": "assets", "means": "8 8"}, "Tangency,82%,18%"),
        ({"problem": "assets", "sigmas": "0 0"}, "interchangeable"),
        ({"problem": "list", "returns": "1 -1", "population": True}, "σ 1% a month, or 3.46% a year"),
        ({"problem": "list", "returns": "-100 10000", "per": 252}, "−100%"),
        ({"problem": "list", "returns": "10000 10000", "per": 252}, "σ 0% a day"),
        # 4 + 1.2 × 6, 4 − 0.5 × 6, and 1.5 × 0.8 − 0.5 × 1.5
        ({"problem": "capm", "betas": "1.2", "forecasts": ""}, "A has a beta of 1.2 and a required return of 11.2%."),
        ({"problem": "capm", "betas": "1.2", "forecasts": "11,2"}, "A lies on it, so it is fairly priced"),
        ({"problem": "capm", "betas": "-0.5", "forecasts": "3"}, "A,−0.5,1%,3%,2%"),
        ({"problem": "capm", "stakes": "150 -50"}, "the mix has a beta of 0.45"),
        ({"problem": "capm"}, "A lies above it, so it is underpriced. B lies below it, so it is overpriced."),
        ({"problem": "capm", "market_return": "4"}, "It does not rise"),
        # 0.6 × 24 / 18 = 0.8, which requires 4 + 0.8 × 6
        ({"problem": "capm", "find_beta": True}, "A,0.8,8.8%,10%,1.2%"),
    ],
)
def test_edge_problems_are_answered(typed, words):
    found = solution(Lessons(**typed))
    assert words in " ".join([found.answer, *found.notes, found.figures.to_csv()])
    assert not re.search("nan|inf|–", " ".join(line for _, lines in found.steps for line in lines))


def test_doubtful_typing_is_pointed_out():
    assert "0.2 is 0.2%, not 20%" in how_it_was_read(Lessons(outcomes=("0.2, 0.1, -0.1",)))
    assert "decimal mark" in how_it_was_read(Lessons(problem="list", returns="1,5 2,5"))
    assert "setting two numbers apart" in how_it_was_read(Lessons(outcomes=("20,10, -10",)))
    assert "0.04 is 0.04%, not 4%" in how_it_was_read(Lessons(problem="capm", safe="0.04"))
    assert how_it_was_read(Lessons()) == how_it_was_read(Lessons(problem="capm", betas="0.5 0.7")) == ""


def test_the_first_lesson_prints_its_figures_and_says_why_one_is_missing():
    assert "|Portfolio B|8.00%|93.50|9.67%|1.209|7.65%|9.67%|" in opened().text
    assert "Weighted σ is undefined where fewer than 2 years count." in opened(counts="1,0,0,0,0").text
