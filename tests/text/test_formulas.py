"""Every printed line is read back and worked out, as a student with a calculator would."""

import math
import re
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from core.portfolio.covariance import pair_working
from core.portfolio.risk import risk_sources
from core.statistics.figures import working
from sigmalab.study.lessons import PROBLEMS, STOCKS, Lessons
from sigmalab.study.problems import another
from sigmalab.text import formulas, homework, lessons, real_stocks
from sigmalab.text.arithmetic import equation, number, percent_squared

_PYTHON = [
    (r"\{,\}", ""),
    (r"\\,\\%\^2", "e-4"),
    (r"\\%", "e-2"),
    (r"\\times", "*"),
    (r"\^\{(.*?)\}", r"**(\1)"),
    (r"\^", "**"),
    (r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))"),
    (r"\\sqrt\{([^{}]*)\}", r"(\1)**0.5"),
]


def calculated(latex):
    """None for a side with symbols or dots in it."""
    for pattern, python in _PYTHON:
        latex = re.sub(pattern, python, latex)
    return eval(latex) if re.fullmatch(r"(?:[-+*/(). \d]|e-)+", latex) else None


def checked(lines):
    """How many sides were worked out. Each must round to its line's result."""
    count = 0
    for line in lines:
        assert r"\approx" not in line and "nan" not in line and "–" not in line
        *sides, result = line.split(" = ")
        if r"\allowbreak" in line or calculated(result) is None:
            continue
        digits, mark, unit = result.partition("\\")
        half = calculated(f"0.5{mark}{unit}") / 10 ** len(digits.partition(".")[2])
        for value in (value for value in map(calculated, sides) if value is not None):
            assert abs(value - calculated(result)) < half, line
            count += 1
    return count


def lines_of(steps):
    return [line for _, lines in steps for line in lines]


def test_the_checker_catches_a_line_that_does_not_add_up():
    with pytest.raises(AssertionError):
        checked([r"87.95\,\%^2 - 5.01\,\%^2 = 82.93\,\%^2"])


def test_terms_get_the_decimals_that_they_need():
    parts = percent_squared(87.9461234e-4) + percent_squared(-5.0123456e-4)
    assert equation("", parts, percent_squared(82.9337778e-4)) == r"87.946\,\%^2 - 5.012\,\%^2 = 82.93\,\%^2"
    assert equation("", number(1 / 3) + number(2 / 3), number(1)) == "0.33 + 0.67 = 1"


@pytest.mark.parametrize("seed", range(30))
def test_the_working_of_data_adds_up(seed):
    rng = np.random.default_rng(seed)
    periods = [1, 12, 252][seed % 3]
    returns = pd.DataFrame(rng.normal(0.05, 0.2, (rng.choice([5, 6, 300]), 4)) / math.sqrt(periods))
    weights = pd.Series(rng.dirichlet(np.ones(4)) * 1.4 - 0.1)
    steps = [
        *formulas.sigma_steps(working(returns[0], periods)),
        *formulas.mix_steps(risk_sources(weights, returns.cov())),
        *formulas.correlation_steps(pair_working(returns[[0, 1]])),
        *formulas.weighted_steps(returns[0], pd.Series(rng.random(len(returns))), periods),
    ]
    assert checked(lines_of(steps)) >= 10


@pytest.mark.parametrize("problem", PROBLEMS)
def test_fresh_problems_add_up(problem):
    for seed in range(25):
        typed = another(
            Lessons(problem=problem, per=[1, 12][seed % 2], population=seed > 12, find_beta=seed > 12), seed
        )
        solution = homework.solution(typed)
        assert checked(lines_of(solution.steps)) >= 5
        assert "no tangency" not in " ".join(solution.notes)


@pytest.mark.parametrize("seed", range(10))
def test_larger_problems_add_up(seed):
    rng, size = np.random.default_rng(seed), 3 + seed % 3

    def typed(low, high, count):
        return " ".join(f"{value:.2f}" for value in rng.uniform(low, high, count))

    correlations = typed(-0.2, 0.4, len(list(combinations(range(size), 2))))
    assets = Lessons(problem="assets", means=typed(6, 15, size), sigmas=typed(5, 30, size), correlations=correlations)
    states = Lessons(chances="1/3 1/6 1/2", outcomes=tuple(typed(-30, 40, 3) for _ in range(size)))
    given = {"stock_sigmas": typed(5, 60, size), "market_correlations": typed(-1, 1, size), "safe": typed(-1, 5, 1)}
    capm = Lessons(problem="capm", find_beta=True, forecasts=typed(-5, 20, size), **given)
    for problem in (assets, states, capm):
        assert checked(lines_of(homework.solution(problem).steps)) >= (14 if problem is capm else 18)


def every_working():
    returns = pd.DataFrame([[0.1, 0.02], [-0.05, 0.03], [0.2, -0.01]])
    yield lines_of(formulas.sigma_steps(working(returns[0], 12)))
    yield lines_of(formulas.mix_steps(risk_sources(pd.Series([0.5, 0.5]), returns.cov())))
    yield lines_of(formulas.correlation_steps(pair_working(returns)))
    yield lines_of(formulas.weighted_steps(returns[0], pd.Series([1.0, 2, 3])))
    three = Lessons(problem="assets", means="6 9 12", sigmas="10 15 20", correlations="0 0.2 0.3")
    for typed in (
        three,
        Lessons(problem="capm", find_beta=True),
        *(another(Lessons(problem=problem), 0) for problem in PROBLEMS),
    ):
        yield lines_of(homework.solution(typed).steps)
    slider = Lessons().slider
    yield lessons.n_minus_one(slider("size"), 0).formulas
    yield lessons.root_of_time(slider("echo"), 12).formulas
    yield lessons.two_assets(slider("rho")).formulas
    yield lessons.many_assets(slider("shared")).formulas
    yield lessons.fat_tails(4).formulas
    yield real_stocks.adding_stocks(slider("held")).formulas
    yield from (real_stocks.one_stock(stock).formulas for stock in STOCKS)


def test_every_symbol_is_defined():
    def symbols(lines):
        bare = re.sub(r"\\text\{.*?\}|_\{.*?\}|_\w", " ", " ".join(lines))
        return set(re.findall(r"\\sigma|\\rho|\\beta|\\alpha|\\bar r", bare)) | set(
            re.findall("[A-Za-z]", re.sub(r"\\[a-z]+", "", bare))
        )

    for lines in every_working():
        keys = [line for line in lines if line.startswith(r"\footnotesize")]
        assert keys and symbols(lines) <= symbols(keys), lines
        checked(lines)


def test_a_tiny_weight_does_not_print_as_zero():
    weights = pd.Series([3e-6, 0.5, 0.5 - 3e-6])
    assert r"= 0.000003 \times 10\%" in lines_of(formulas.weighted_steps(pd.Series([0.1, -0.05, 0.2]), weights))[0]
