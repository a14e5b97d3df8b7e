"""The lessons' readouts and the homework's verdicts, against closed forms."""

import math
import re
from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from scipy.stats import linregress

from sigmalab.analysis import Lab
from sigmalab.analysis.lessons import rides
from sigmalab.study.lessons import SLIDERS, STOCKS, Lessons
from sigmalab.text import homework, lessons, real_stocks
from tests.by_hand import undated, usd
from tests.samples import TWO, returns_of, table


def readouts(lesson):
    return [f"{row.headline}. {row.detail}" for row in lesson.chart.tables["readouts"].itertuples()]


def test_the_bumpier_ride_ends_with_less():
    a, b = (usd(10_000 * (1 + TWO[name]).prod()) for name in "AB")
    lab = Lab(undated("Calm"))
    assert lessons.two_rides(lab, rides(lab, Lessons())) == (
        f"A averages 8% a year with σ 1.00%; B averages 8% with σ 9.67%. $10,000 becomes {a} in A and {b} in B."
    )


def test_dividing_by_n_falls_short_and_by_one_less_does_not():
    for said in readouts(lessons.n_minus_one(SLIDERS["size"], 0)):
        n, short, fewer, fair = map(float, re.findall(r"\d+\.?\d*", said)[:4])
        assert (fewer, short, fair) == (n - 1, approx(fair * (n - 1) / n, abs=0.1), approx(100, rel=0.15))


def test_moves_that_carry_on_widen_a_year_and_those_that_reverse_narrow_it():
    slider = SLIDERS["echo"]
    for echo, said in zip(slider.stops, readouts(lessons.root_of_time(slider, 12)), strict=True):
        true = 0.04 * math.sqrt(sum(echo ** abs(one - other) for one in range(12) for other in range(12)))
        habit = "tend to carry on" if echo > 0 else "tend to reverse" if echo < 0 else "are unrelated"
        assert said == f"A year's true σ is {true:.2%}. Moves {habit}. The rule says 13.86%."


def test_the_calmest_blend_of_two_unrelated_assets_is_mostly_bonds():
    slider = SLIDERS["rho"]
    said = readouts(lessons.two_assets(slider))[list(slider.stops).index(0)]
    assert said == "The calmest blend has σ 8.94%. It holds 20.0% stocks, and averages 4.80%."


def test_more_assets_come_nearer_to_the_floor():
    slider = SLIDERS["shared"]
    for rho, said in zip(slider.stops, readouts(lessons.many_assets(slider)), strict=True):
        floor, ten, fifty = (0.3 * math.sqrt(rho + (1 - rho) / count) for count in (math.inf, 10, 50))
        assert said.endswith(f"= {floor:.2%}. 10 assets have σ {ten:.2%}, and 50 have {fifty:.2%}.")


def test_real_days_go_far_more_often_than_a_bell_curves():
    days = returns_of("us_stocks_daily.csv")["S&P 500"]
    seen, expected = ((days - days.mean()).abs() > 3 * days.std()).sum(), len(days) * math.erfc(3 / 2**0.5)
    assert lessons.fat_tails(3).answer.endswith(f"on {seen} days. A bell curve with the same σ expects {expected:.1f}.")


MONTHS = table("us_stocks_daily.csv")[list(STOCKS)].resample("ME").last().pct_change().iloc[1:]
MARKET = table("asset_classes_monthly.csv")["US stocks"].loc[:"2022"].to_numpy()


def test_real_stocks_lose_their_own_risk_and_keep_the_markets():
    stays = np.mean([linregress(MARKET, MONTHS[stock]).slope for stock in STOCKS]) * MARKET.std(ddof=1) * 12**0.5
    said = readouts(real_stocks.adding_stocks(SLIDERS["held"]))
    for held in (1, 3, 9):
        sigmas = [MONTHS[list(some)].mean(axis=1).std() * 12**0.5 for some in combinations(STOCKS, held)]
        assert f"σ averages {np.mean(sigmas):.1%}" in said[held - 1] and said[held - 1].endswith(
            f"averages {stays:.1%}."
        )
        assert (
            held == 9 or f"The {len(sigmas)} choices run from {min(sigmas):.1%} to {max(sigmas):.1%}" in said[held - 1]
        )


@pytest.mark.parametrize("stock", ["AAPL", "PG"])
def test_a_stocks_line_and_the_parts_of_its_sigma(stock):
    line, own = linregress(MARKET, MONTHS[stock]), MONTHS[stock]
    explained = line.intercept + line.slope * MARKET
    parts = [np.std(part, ddof=1) * 12**0.5 for part in (explained, own - explained, own)]
    assert list(real_stocks.parts(stock)["σ a year"]) == [f"{sigma:.1%}" for sigma in parts]
    lesson = real_stocks.one_stock(stock)
    assert f"beta of {line.slope:.2f}" in lesson.answer and f"explains {line.rvalue**2:.0%}" in lesson.answer
    drawn = lesson.chart.tables["lines"].query("name == 'The best line'")
    assert list(drawn["y"]) == approx(list(line.intercept + line.slope * drawn["x"]))


@pytest.mark.parametrize(
    ("population", "kind", "sigma", "divisor"), [(False, "sample", "5%", "n − 1"), (True, "population", "4.08%", "n")]
)
def test_a_sample_or_a_population(population, kind, sigma, divisor):
    found = homework.solution(Lessons(problem="list", returns="5 10 15", per=1, population=population))
    assert found.answer == f"As a {kind}, these 3 annual returns have a mean of 10% and σ {sigma} a year."
    assert found.notes[0].endswith(f"divides by {divisor}.")


@pytest.mark.parametrize(("correlation", "is_short"), [("0.9", True), ("0", False)])
def test_a_short_sale_is_explained_only_where_there_is_one(correlation, is_short):
    found = homework.solution(Lessons(problem="assets", correlations=correlation))
    assert ("A negative weight is a short sale." in found.notes) == is_short
