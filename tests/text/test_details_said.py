"""Warnings that are due only in some cases, and sentences about a mix that is not measured as the first is."""

import pandas as pd
import pytest

import sigmalab
from sigmalab.analysis import Lab, replays
from sigmalab.text import replays as say_replays
from sigmalab.text import start_years
from tests import by_hand
from tests.app.driver import Visitor
from tests.by_hand import MONTHLY, STOCKS, UNDATED
from tests.invented_market import prices_of
from tests.samples import table
from tests.studies import study_of


def said(returns, **changes):
    return " ".join(sigmalab.Analysis(study_of(returns, 12, "returns", **changes)).warnings)


def days_beside_months():
    days = prices_of(["SPY"])["2005":"2025"].pct_change().iloc[1:]
    return study_of(days, current={"SPY": 1.0}, proposed={STOCKS: 1.0})


@pytest.mark.parametrize(("year", "is_asked"), [("2002", False), ("2014", True)])
def test_a_holding_that_lived_on_for_years_after_its_fall_has_not_collapsed(year, is_asked):
    months = MONTHLY[STOCKS][:"2015"].copy()
    months[year] = -0.3
    assert ("Fund lost nearly everything" in said(months.to_frame("Fund"))) == is_asked


@pytest.mark.parametrize("shift", [-1, 0, 1])
def test_returns_labelled_a_month_early_or_late_are_warned_of(shift):
    months = MONTHLY[STOCKS].shift(shift)["2005":"2020"]
    assert ("Fund do not line up with the market's" in said(months.to_frame("Fund"))) == bool(shift)


def test_documents_warn_of_smoothed_returns_in_the_proposal_too():
    months = UNDATED.assign(Appraised=UNDATED["Wild"].ewm(alpha=0.3).mean())
    warnings = said(months, current={"Calm": 1.0}, proposed={"Appraised": 1.0})
    assert warnings.count("tend to carry on") == 1 and "Proposed mix tend to carry on" in warnings
    assert f", not {by_hand.pct(by_hand.sigma(months['Appraised']))}." in warnings


def test_a_mix_replayed_by_months_recovers_in_months_beside_one_replayed_by_days():
    crash = replays.episodes(Lab(days_beside_months()))["Financial crisis, 2008"]
    _, months = by_hand.replayed({STOCKS: 1.0}, "2007-11", "2009-02")
    assert say_replays.recovery(crash, "Proposed") == by_hand.wait(months)


def test_a_mix_with_one_and_a_half_times_the_swings_of_stocks_swings_half_more():
    years = 1.5 * table("us_history_annual.csv").loc[1928:2025, STOCKS].to_frame("Geared")
    years.index = pd.date_range("1928", "2025-12-31", freq="YE")
    (warning,) = start_years.warnings(Lab(study_of(years, 1, "returns")), ["Current"])
    assert warning.startswith("Current swings 50% more than its blend of US markets")


def test_the_weighted_working_of_a_mix_by_months_is_annualised_by_months():
    visitor = Visitor(days_beside_months()).go("historical").set("subject", "Proposed").tab("The working")
    assert r"\sqrt{12}" in visitor.text and r"\sqrt{252}" not in visitor.text
