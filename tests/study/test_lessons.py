from dataclasses import fields, replace
from urllib.parse import parse_qs

import pytest
from pytest import approx

from data import InputError
from sigmalab.study import lessons, link
from sigmalab.study.lessons import PROBLEMS, Lessons
from sigmalab.study.number_lists import correlations, numbers, shares
from sigmalab.study.problems import another


def reopened(typed, tab):
    query = lessons.to_worksheet_query(typed) if tab == "worksheet" else lessons.to_query(typed, tab)
    found, damaged = lessons.from_query(parse_qs(query, keep_blank_values=True))
    assert damaged == []
    return found


CHANGES = [
    ("1", {"years": 3, "a": (0.125, None, -0.5), "b": (0.01, 0.02), "counts": (None, 2.0), "worked": "weighted"}),
    ("2", {"size": 12, "draw": 3}),
    ("3", {"periods": 252, "echo": -0.35}),
    ("4", {"many": True, "rho": -1, "shared": 0.85}),
    ("5", {"beyond": 2}),
    ("6", {"chances": "1/3 2/3", "outcomes": ("1, 2", "", "+3%; 4%"), "split": "30, 70", "hide": True}),
    ("6", {"problem": "assets", "means": "1 2", "sigmas": "3 4", "correlations": "-1", "parts": "1 0", "riskless": ""}),
    ("6", {"problem": "list", "returns": "Jan\t1,5\nFeb\t2,5", "per": 252, "population": True}),
    ("6", {"problem": "capm", "safe": "3", "market_return": "9", "betas": "1 2", "forecasts": "", "stakes": "1/3 2/3"}),
    ("6", {"problem": "capm", "find_beta": True, "stock_sigmas": "9", "market_correlations": "1", "market_sigma": "8"}),
    ("beta", {"stage": "beta", "held": 4, "stock": "KO", "projector": True}),
    ("worksheet", {"sheet": 77, "versions": 5, "kinds": "list,capm", "paper": "A4"}),
]


@pytest.mark.parametrize(("tab", "change"), CHANGES)
def test_a_link_brings_back_its_lesson(tab, change):
    assert reopened(Lessons(**change), tab) == Lessons(**change)


def test_every_choice_is_in_some_link_and_no_key_is_a_study_key():
    assert {key for _, change in CHANGES for key in change} == lessons.KEYS == {part.name for part in fields(Lessons)}
    assert not lessons.KEYS & {*link.KEYS, "mix", "benchmark", "stand_in", "tab"}


def test_an_address_has_what_was_changed_on_any_tab_and_drops_only_what_overfills_it():
    typed = Lessons(draw=2, riskless="", returns="1 " * 50)
    assert lessons.to_address(typed, 200) == ({"draw": "2", "riskless": "", "returns": "1 " * 50}, True)
    assert lessons.to_address(typed, 100) == ({"draw": "2", "riskless": ""}, False)


def test_a_link_has_only_its_own_lesson():
    assert lessons.to_query(Lessons(returns="1 2 3"), "3") == "tab=3&periods=12&echo=0.3"


def test_a_link_for_the_class_gives_away_neither_the_worksheet_nor_the_betas_to_be_found():
    query = lessons.to_query(Lessons(problem="capm", find_beta=True, sheet=77), "6")
    assert not {"sheet", "betas"} & set(parse_qs(query))


@pytest.mark.parametrize(
    ("key", "text"),
    [
        *[("rho", "2"), ("rho", "nan"), ("size", "x"), ("a", "inf"), ("a", "-200"), ("years", "99"), ("problem", "x")],
        *[("stock", "TSLA"), ("held", "10"), ("versions", "41"), ("sheet", "-1"), ("kinds", "list,x"), ("paper", "A0")],
    ],
)
def test_a_damaged_key_is_named_and_spares_the_rest(key, text):
    assert lessons.from_query({key: [text], "beyond": ["3"]}) == (Lessons(beyond=3), [key])


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("20, 10, -10", [20, 10, -10]),
        ("20,10,-10", [20, 10, -10]),
        ("8,13", [8, 13]),
        ("20 %\t10%\n−10.5%\n", [20, 10, -10.5]),
        ("1,5; -2,25; 3", [1.5, -2.25, 3]),
        ("1,5\n2,5", [1.5, 2.5]),
        ("1,5, -2,3, 4,1", [1.5, -2.3, 4.1]),
        ("20,10, -10", [20, 10, -10]),
        ("1,2,3", [1, 2, 3]),
        ("2, -3, 4", [2, -3, 4]),
        ("1/4 .75,", [0.25, 0.75]),
        ("", []),
    ],
)
def test_lists_are_read_as_people_type_them(text, values):
    assert numbers(text, "the list") == values


def test_a_correlation_is_a_percentage_only_with_its_sign():
    assert correlations("30%, -0.2, −100 %", single=False) == [0.3, -0.2, -1]
    assert correlations("12,5%", single=True) == [0.125]


def test_one_number_may_have_a_decimal_comma():
    assert numbers("0,3", "it", single=True) == [0.3]


@pytest.mark.parametrize("text", ["0.3, 0.7", "30, 70", "30% 70%", "3/10; 70%", "0,3 0,7", "0,3, 0,7"])
def test_shares(text):
    assert shares(text, "them") == approx([0.3, 0.7])


@pytest.mark.parametrize(
    ("text", "reason"),
    [("1, two", "“two”"), ("1/0", "not a number"), ("nan", "not a"), ("1,,2", "missing"), ("9" * 400, "too large")],
)
def test_what_is_no_number_is_named(text, reason):
    with pytest.raises(InputError, match=reason):
        numbers(text, "the list")


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_seed_gives_one_problem_with_its_answer_hidden(problem):
    start = Lessons(problem=problem)
    assert another(start, 1) == another(start, 1) != another(start, 2) != replace(start, hide=True)
    assert another(start, 1).hide
