"""Cases in which a near miss gives another figure: another currency, a short holding, a fee, a second mix."""

from pytest import approx

import data
from sigmalab.analysis import Lab, backtest, figures, projection, record, replays, start_years
from sigmalab.study.mixes import renamed, without_mix
from sigmalab.study.plan import Projection
from sigmalab.study.sources import sample_study
from tests import by_hand
from tests.by_hand import BONDS, MONTHLY, STOCKS, UNDATED
from tests.invented_market import prices_of
from tests.samples import table
from tests.studies import changed, study_of

PRICES = prices_of(["SPY", "AGG", "JNJ"])[:"2025"]
DAYS = PRICES["2005":].pct_change().iloc[1:]


def test_in_euros_a_young_dollar_deposit_is_estimated_from_the_dollar():
    deposit = data.reference.monthly("EUR")["Cash"]
    study = study_of(deposit["2018":].to_frame("Deposit"), 12, "returns", currency="EUR")
    crash = replays.episodes(Lab(study))["Financial crisis, 2008"]
    assert crash.estimates == ["Deposit"]
    assert crash.replays["Current"].change == approx((1 + deposit["2007-11":"2009-02"]).prod() - 1, abs=0.002)


def test_a_mix_by_months_beside_daily_data_loses_a_whole_years_inflation():
    plan = Projection(inflation=0.04)
    study = study_of(DAYS, current={"SPY": 1.0}, proposed={STOCKS: 1.0}, currency="EUR", projection=plan)
    grown = (1 + data.reference.monthly("EUR").loc["2019", STOCKS]).prod()
    assert backtest.calendar_years(Lab(study), "Proposed", True)[2019] == approx(grown / 1.04 - 1)


def test_a_short_holding_counts_by_its_size_in_the_half_that_must_be_real():
    """1.6 of the 2.2 at work is real from the start, though the young holding is 60% of the net."""
    days = DAYS.assign(JNJ=DAYS["JNJ"]["2020":])
    lab = Lab(study_of(days, current={"SPY": 1.0, "JNJ": 0.6, "AGG": -0.6}))
    assert record.of(lab, "Current").dates.equals(DAYS.index)


def test_a_holding_that_collapsed_keeps_its_losing_average():
    months = MONTHLY[STOCKS][:"2008"].copy()
    months.iloc[-6:] = -0.5
    lab = Lab(study_of(months.to_frame("Gone").reindex(MONTHLY.index), 12, "returns"))
    assert figures.of_mixes(lab).at["Current", "expected_return"] == approx(12 * months.sum() / len(MONTHLY))


def test_falls_after_inflation_are_deeper_by_the_rise_in_prices():
    lab = Lab(by_hand.undated("Calm", projection=Projection(inflation=0.04)))
    real = ((1 + UNDATED["Calm"]) / 1.04 ** (1 / 12)).cumprod()
    assert list(backtest.drawdowns(lab, True)["Current"]) == approx(list(real / real.cummax().clip(lower=1) - 1))


def test_every_start_year_pays_the_fee():
    study = changed(sample_study("us-history"), current={STOCKS: 1.0}, fee=0.01, projection=Projection(years=10))
    years = table("us_history_annual.csv").loc[1980:1989]
    real = ((1 + years[STOCKS]) / (1 + years["Inflation"])).prod()
    assert start_years.starts(Lab(study), "Current").values[1980].iloc[-1] == approx(study.value * real * 0.99**10)


def test_higher_correlations_in_the_plan_widen_each_mix_by_its_own_holdings():
    spread = {"Calm": 0.8, "Wild": 0.2}
    runs = projection.futures(Lab(by_hand.undated("Wild", spread, projection=Projection(correlation=0.5, paths=100))))
    assert runs["Current"].sigma == approx(by_hand.sigma(UNDATED["Wild"]))
    assert runs["Proposed"].sigma == approx(by_hand.stressed_sigma(spread, 1.0, 0.5, UNDATED))


def test_a_sigma_typed_for_the_plan_follows_its_mix_and_goes_with_it():
    study = by_hand.monthly(STOCKS, BONDS, projection=Projection(sigmas={"Current": 0.2, "Proposed": 0.08}))
    assert dict(renamed(study, "Proposed", "Safer").projection.sigmas) == {"Current": 0.2, "Safer": 0.08}
    assert dict(without_mix(study, "Proposed").projection.sigmas) == {"Current": 0.2}
