"""The plan as the app runs it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import core
from data import InputError
from sigmalab import text
from sigmalab.analysis import Lab, figures, projection, start_years
from sigmalab.study.plan import Projection, Sum, simple, with_age
from sigmalab.study.saved import open_study, save_study
from sigmalab.study.sources import sample_study
from sigmalab.text import start_years as say_starts
from sigmalab.text import timeline as say_timeline
from tests.samples import returns_of
from tests.studies import changed, study_of

CLASSES = sample_study("asset-classes")
HALVES = changed(sample_study("us-history"), current={"US stocks": 0.5, "10-year Treasuries": 0.5}, proposed={})
# 4% every year, with no dates and so no market behind it.
STEADY = study_of(pd.DataFrame({"A": [0.04] * 30}, pd.RangeIndex(1, 31, name="Year")), 1, "returns")


def planned(study, **plan):
    return Lab(changed(study, projection=Projection(**plan)))


def due(years, rate=0.04):
    """What 1 at the start of each year has become at the end."""
    return ((1 + rate) ** years - 1) / rate * (1 + rate)


@pytest.mark.parametrize(("drawn", "lasted"), [(4000, 64), (5000, 46), (6000, 34)])
def test_the_plan_agrees_with_the_start_years(drawn, lasted):
    lab = planned(HALVES, years=30, cash_flow=-float(drawn))
    starts = start_years.starts(lab, "Current")
    assert (starts.lasted.sum(), len(starts.lasted), starts.worst) == (lasted, 69, 1966)
    assert starts.spending.min() == approx(3667, abs=0.5)
    assert projection.futures(lab)["Current"].success_rate == approx(lasted / 69, abs=0.09)
    assert f"in {lasted} of the 69 start years from 1928 to 1996" in say_starts.answer(lab, "Current")
    assert "Current as 50% " in say_starts.blends(lab)
    assert say_starts.warnings(lab, ["Current"]) == []


@pytest.mark.parametrize(("drawn", "lasted"), [(4000, 64), (5000, 46), (6000, 34)])
def test_monthly_data_is_never_rosier_than_history_and_meets_it_on_the_returns_since_1928(drawn, lasted):
    study = changed(CLASSES, current={"US stocks": 0.5, "US Treasuries": 0.5}, proposed={})
    usual, longer = (planned(study, years=30, cash_flow=-float(drawn), since_1928=on) for on in (False, True))
    assert projection.futures(usual)["Current"].success_rate < lasted / 69
    assert "The simulated futures give Current a chance of" in say_starts.against_futures(usual, "Current")
    assert projection.futures(longer)["Current"].success_rate == approx(lasted / 69, abs=0.09)
    assert "since 1928" in text.projection.assumptions(longer)


def test_saving_until_65_then_spending_with_a_pension_and_a_gift():
    sums = (Sum("Pension", 5000.0, 70), Sum("Gift", -8000.0, 60, once=True))
    lab = planned(STEADY, age=55, until_age=90, cash_flow=10_000.0, spending=15_000.0, sums=sums, inflation=0.0)
    without_spending = (100_000 * 1.04**10 + 10_000 * due(10)) * 1.04**25 + 5000 * due(20) - 8000 * 1.04**30
    assert projection.futures(lab)["Current"].final_values == approx(without_spending - 15_000 * due(25), rel=1e-5)
    assert projection.spending(lab, "Current") == approx(without_spending / due(25), rel=1e-5)
    assert text.projection.answer(lab) == (
        "Saving $10,000 a year until 65 and then spending $15,000 a year, counting “Pension” and “Gift”, "
        "the money lasts to 90 in over 99% of futures with the Current mix."
    )
    assert say_timeline.other_sums(lab) == "“Pension” brings in $5,000 a year from 70. “Gift” costs $8,000 at 60."
    assert f"no more than ${without_spending / due(25) // 100 * 100:,.0f} a year" in text.projection.spending(lab)


def test_a_sum_to_leave_comes_out_of_what_can_be_spent():
    lab = planned(STEADY, years=20, cash_flow=-1.0, goal=50_000.0, inflation=0.0)
    assert projection.spending(lab, "Current") == approx((100_000 * 1.04**20 - 50_000) / due(20), rel=1e-5)


def test_giving_an_age_does_not_stop_a_withdrawal_at_retirement():
    run = projection.futures(planned(STEADY, age=60, until_age=70, cash_flow=-1000.0, inflation=0.0))["Current"]
    assert run.final_values == approx(100_000 * 1.04**10 - 1000 * due(10), rel=1e-5)


def test_an_age_keeps_sums_at_their_dates_and_all_is_saved():
    plan = with_age(Projection(retire_in=8, sums=(Sum("Rent", -1.0, 2, 5, indexed=False),), spending=3.0), 50)
    assert (plan.retire_at, plan.sums[0].start, plan.sums[0].end) == (58, 52, 55)
    assert with_age(plan, 51).sums == plan.sums
    assert with_age(plan, None).sums[0].start == 2
    assert open_study(save_study(changed(STEADY, projection=plan))).projection == plan
    assert simple(plan, 7, -2.0) == replace(Projection(years=7, cash_flow=-2.0), retire_at=58)


@pytest.mark.parametrize(
    ("plan", "reason"),
    [
        ({"age": 96}, "ends at age 95, but the age now is 96"),
        ({"age": 5}, "End it at age 85 or earlier"),
        ({"age": 50, "until_age": 60, "spending": 1.0}, "The spending starts at age 65, but the plan ends at age 60"),
        ({"cash_flow": 5.0, "spending": 1.0}, "leaves no years for the money paid in"),
        ({"age": 50, "sums": (Sum("Sale", 1.0, 40, once=True),)}, "Sale comes in the past, at age 40"),
        ({"sums": (Sum("Rent", 1.0, 8, 3),)}, "Rent starts after 8 years, so it must end later"),
    ],
)
def test_a_timeline_that_makes_no_sense_is_refused(plan, reason):
    with pytest.raises(InputError, match=reason):
        projection.futures(planned(STEADY, **plan))


@pytest.mark.parametrize("study", [CLASSES, HALVES, changed(CLASSES, fee=0.015)])
def test_the_first_year_is_the_bad_year_of_the_other_pages(study):
    lab = planned(study, years=3, todays_money=False)
    poor = projection.futures(lab)["Current"].percentiles.at[1, 5]
    assert poor / 100_000 - 1 == approx(figures.of_mixes(lab).at["Current", "bad_year"], abs=2e-4)


def test_the_projection_follows_its_stress():
    lab = planned(CLASSES, years=1, paths=100, volatility=2.0, correlation=1.0)
    assert projection.futures(lab)["Current"].sigma == approx(2 * (0.6 * 0.153152152681 + 0.4 * 0.0468068365573))


def test_sigma_is_steady_while_the_last_day_moves_within_a_month():
    index = returns_of("us_stocks_daily.csv").iloc[:, -1]
    ends = ["2022-06-02", "2022-06-09", "2022-06-16", "2022-06-23"]
    months = (1 + index.loc["2000-02":"2022-05"]).resample("ME").prod() - 1
    for end in ends:
        assert core.simulate(index.loc[:end], 252, years=1, paths=1).sigma == approx(months.std() * 12**0.5, abs=0.001)
    daily = changed(sample_study("us-stocks"), projection=Projection(years=1, paths=100))
    labs = [Lab(replace(daily, history=daily.history.between(None, end))) for end in ends]
    assert np.ptp([projection.futures(lab)["Current"].sigma for lab in labs]) < 0.001


@pytest.mark.parametrize("method", ["bootstrap", "lognormal"])
def test_a_mix_that_was_wiped_out_states_its_ruin(method):
    lab = planned(changed(CLASSES, current={"US stocks": 3.0, "CASH": -2.0}), method=method)
    assert projection.futures(lab)["Current"].percentiles[50].iloc[-1] == 0
    assert "lost everything" in text.projection.warnings(lab)[0]


def test_a_lucky_stock_is_not_projected_to_stay_lucky():
    lab = Lab(changed(sample_study("us-stocks"), current={"AAPL": 1.0}, proposed={}))
    assert projection.futures(lab)["Current"].percentiles[50].iloc[-1] < 500_000
    assert "look safer than it is" in say_starts.warnings(lab, ["Current"])[0]


def test_another_currency_uses_the_typed_inflation_and_says_so():
    lab = planned(changed(CLASSES, currency="EUR"), inflation=0.04, paths=100)
    assert "Inflation is a steady 4.0%, since only" in text.projection.assumptions(lab)
    with pytest.raises(InputError, match="no dates"):
        start_years.starts(Lab(STEADY), "Current")
