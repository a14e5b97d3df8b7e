import math
import re
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import data
from core.portfolio.limit import RiskLimit
from sigmalab import text
from sigmalab.analysis import Lab, backtest, figures, projection, proposals, record, replays, risk, volatility
from sigmalab.analysis import limit as limits
from sigmalab.study.assumptions import Scenario, with_scenario
from sigmalab.study.model import Source
from sigmalab.study.sources import sample_study, with_history
from sigmalab.text import basis as say_basis
from sigmalab.text import comparison, doubts
from sigmalab.text import proposals as suggested
from tests.samples import REFERENCE, market, returns_of, table
from tests.studies import changed, odd_study, study_of

CLASSES = sample_study("asset-classes")
MONTHLY = table("asset_classes_monthly.csv")


@pytest.mark.parametrize(
    ("key", "file"), [("asset-classes", "asset_classes_monthly.csv"), ("us-stocks", "us_stocks_daily.csv")]
)
def test_the_apps_own_path_agrees_with_the_reference(key, file):
    mix = REFERENCE[file]["mix"]
    lab = Lab(changed(sample_study(key), current=mix["weights"], rebalance="quarterly"))
    row, drifting = figures.of_mixes(lab).loc["Current"], mix["rebalanced"]["quarterly"]
    assert row["sigma"] == approx(mix["sigma"], abs=1e-9)
    assert risk.sources(lab, "Current").sigma == approx(row["sigma_annual"])
    assert row["sigma_drifting"] == approx(drifting["sigma"] * math.sqrt(lab.study.frequency), abs=1e-9)
    assert row["max_drawdown"] == approx(drifting["max_drawdown"], abs=1e-9)
    assert list(backtest.values(lab, False)["Current"].dropna().iloc[[0, -1]]) == approx(
        [100_000, 100_000 * drifting["growth"]]
    )


def test_on_actual_dates_a_young_holding_shortens_its_own_mix_and_the_comparison():
    lab = Lab(changed(CLASSES, proposed={"Asia ex-Japan stocks": 1.0}, estimate=False))
    assert list(figures.of_all(lab).loc[["Current", "Proposed", "US stocks"], "n"]) == [312, 300, 312]
    assert list(figures.compared(lab)["n"]) == [300, 300]
    assert "Jan 2001 to Dec 2025, which they all have" in say_basis.compared(lab)
    lab = Lab(changed(lab.study, current={"Asia ex-Japan stocks": 0.1, "US stocks": 0.9}))
    assert "Asia ex-Japan stocks sets these dates" in say_basis.dates(lab)


def test_a_coarser_frequency_compounds_whole_periods_only():
    closes = table("us_stocks_daily.csv")["KO"].resample("YE").last()
    study = changed(sample_study("us-stocks"), frequency=1, start=date(2005, 6, 1))
    assert list(record.series(Lab(study), "KO")) == approx(list(closes.pct_change()["2006":"2021"]))


def test_cash_earns_the_rate_and_never_swings_even_across_holidays():
    lab = Lab(changed(odd_study(), current={"CASH": 1.0}, risk_free=0.04))
    row = figures.of_mixes(lab).loc["Current"]
    assert (row["sigma_annual"], row["cagr"]) == approx((0, 0.04))


@pytest.mark.parametrize("study", [sample_study("us-stocks"), changed(CLASSES, proposed={"US TIPS": 1.0})])
def test_the_change_is_what_a_reader_gets_by_subtracting(study):
    printed = comparison.table(Lab(study), comparison.FOR_EXPERTS).map(
        lambda text: float(re.sub(r"[^\d.-]", "", text.replace("−", "-")))
    )
    assert list(printed["Change"]) == approx(list(printed["Proposed"] - printed["Current"]), abs=1e-9)


def test_histories_that_never_overlap_get_a_reason():
    returns = pd.DataFrame({"old": [0.1, 0.2, 0.0, None, None], "new": [None, None, None, 0.1, 0.3]}, range(1, 6))
    lab = Lab(study_of(returns, 1, "returns"))
    assert figures.subjects(lab) == ["old", "new"]
    with pytest.raises(ValueError, match="because of new and old"):
        say_basis.dates(lab)


@pytest.mark.parametrize("limit", [RiskLimit("sigma", 0.06), RiskLimit("loss", 0.07), RiskLimit("sigma", 0.01)])
def test_the_offered_mix_is_inside_the_limit_once_adopted(limit):
    study = changed(CLASSES, proposed={"Asia ex-Japan stocks": 1.0})
    offer = limits.nearest_offer(Lab(study), limit)
    risk, inside = limits.risks(Lab(changed(study, proposed=dict(offer.weights))), limit)["Proposed"]
    assert inside and risk == approx(limit.amount, abs=1e-4)
    assert offer.needs_cash == (limit.amount == 0.01)


def test_same_return_least_risk():
    found = proposals.suggestion(Lab(changed(CLASSES, means="history")), "same return")
    current, proposed = MONTHLY[["US stocks", "US Treasuries"]] @ [0.6, 0.4], MONTHLY[found.index] @ found
    assert proposed.mean() == approx(current.mean())
    assert proposed.std() < current.std()


def test_more_assets_than_periods_is_shrunk_and_says_so():
    lab = Lab(study_of(market(30, 12)))
    assert "Ledoit-Wolf" in " ".join(suggested.notes(lab))
    for name in suggested.SUGGESTIONS:
        assert proposals.suggestion(lab, name).sum() == approx(1)


def test_a_shock_in_money():
    beta = MONTHLY["US Treasuries"].cov(MONTHLY["US stocks"]) / MONTHLY["US stocks"].var()
    study = changed(CLASSES, what_if=Scenario("", {"US stocks": -0.3}, 2.0, 1.0))
    study = replace(study, assumptions=with_scenario(study.assumptions, study.assumptions.what_if))
    row = text.what_ifs.scenario_table(Lab(study)).loc["Scenario 1"]
    assert row["Current shock"] == approx(100_000 * -0.3 * (0.6 + 0.4 * beta))
    assert row["Current sigma_annual"] == approx(2 * (0.6 * 0.153152152681 + 0.4 * 0.0468068365573))


@pytest.mark.parametrize("day", [1, 31])
def test_own_dates_are_replayed_inclusively(day):
    study = changed(CLASSES, current={"US stocks": 1.0}, own_start=date(2015, 8, day), own_end=date(2015, 9, 30))
    expected = (1 + MONTHLY.loc["2015-08":"2015-09", "US stocks"]).prod() - 1
    assert replays.own_episode(Lab(study)).replays["Current"].change == approx(expected)


@pytest.mark.parametrize(
    "blank", [slice("2008-09", "2008-11"), slice("2007-10", "2007-12"), slice("2009-01", "2009-06")]
)
def test_a_crisis_with_missing_months_is_estimated_or_else_not_replayed(blank):
    returns = MONTHLY[["US stocks"]].copy()
    returns.loc[blank] = np.nan
    study, name = study_of(returns, 12, "returns"), "Financial crisis, 2008"
    assert "has a gap" in replays.episodes(Lab(changed(study, estimate=False)))[name].problem
    episode = replays.episodes(Lab(study))[name]
    assert (episode.replays["Current"].change, episode.estimates) == (approx(-0.511, abs=0.01), ["US stocks"])


def test_a_missing_price_inside_a_crisis_changes_nothing():
    prices = 100 * (1 + MONTHLY[["US stocks", "US Treasuries"]]).cumprod()
    prices.loc["2008-09", "US stocks"] = np.nan
    study = with_history(None, data.read_history(prices.to_csv().encode()), Source("x"))
    episode = replays.episodes(Lab(changed(study, current={"US stocks": 1.0})))["Financial crisis, 2008"]
    assert (episode.replays["Current"].change, episode.estimates) == (approx(-0.51122235235), [])


def test_a_long_hole_in_daily_returns_is_unknown_not_a_holiday():
    returns = market(2, 600)
    returns.iloc[100:350, 1] = np.nan
    found = figures.of_mixes(Lab(study_of(returns, kind="returns"))).at["Current", "sigma"]
    assert found == approx(returns.dropna().mean(axis=1).std())


def test_the_first_shared_return_covers_the_same_days_for_all():
    content = b"Date,A,B\n2024-01-02,100,100\n2024-01-03,100,100\n2024-01-04,120,\n2024-01-05,120,120\n"
    content += b"2024-01-08,132,132\n2024-01-09,132,132\n"
    study = changed(with_history(None, data.read_history(content), Source("x")), start=date(2024, 1, 4))
    assert record.of(Lab(study), "Current").returns[["A", "B"]].to_numpy() == approx(np.array([[0.1, 0.1], [0, 0]]))


def test_markets_with_different_weeks_are_flagged():
    returns = market(2, 700, frequency="D")
    returns = returns.mask(np.column_stack([returns.index.day_of_week >= 5, returns.index.day_of_week.isin([4, 5])]))
    assert "share only 80%" in say_basis.dates(Lab(study_of(returns, kind="returns")))
    assert record.of(Lab(study_of(returns)), "Current").pace == approx(
        365.25 * 4 / 7, abs=1
    )  # prices count a year by the dates
    assert say_basis.few_shared_dates(Lab(odd_study())) == ""


def test_equal_sigmas_are_neither_calmer_nor_rougher():
    assert volatility.ranks(pd.Series([0.3, 0.1, 0.1, 0.1, 0.1])) == (0.25, 0)


def test_smoothed_returns_are_flagged():
    assert "understates" in doubts.smoothing(Lab(CLASSES), "Hedge funds")
    assert doubts.smoothing(Lab(CLASSES), "US stocks") == ""


@pytest.mark.parametrize(("margin", "is_inside"), [(1.001, True), (0.999, False)])
def test_a_mix_just_over_the_limit_is_outside_it(margin, is_inside):
    returns = market(1, 600)
    sigma = returns["S0"].std() * 252**0.5
    assert limits.risks(Lab(study_of(returns)), RiskLimit("sigma", margin * sigma))["Current"][1] == is_inside


def test_a_short_historys_own_average_is_doubted_as_much_as_it_deserves():
    stocks = returns_of("asset_classes_monthly.csv")[["US stocks"]]
    study = study_of(stocks, 12, start=stocks.index[-24].date())
    lab = Lab(changed(study, means="history", projection=replace(study.projection, todays_money=False)))
    [caution] = doubts.short_average(lab)
    assert "only 2.0 years" in caution.text and projection.short_history(lab) == approx(2)
    assert doubts.short_average(Lab(caution.fix.change(lab.study))) == []
    # Over n years the log of wealth has variance σ²(n + n² / years of evidence).
    years, ends = lab.study.projection.years, projection.futures(lab)["Current"].final_values
    assert np.log(ends).std() == approx(np.log1p(stocks).std().item() * (12 * (years + years**2 / 2)) ** 0.5, rel=0.1)


def test_weights_that_total_80_percent_do_not_make_the_mix_look_calmer():
    returns = market(2, 600)
    lab = Lab(study_of(returns, current={"S0": 0.6, "S1": 0.2}))
    assert dict(record.shares(lab)["Current"]) == approx({"S0": 0.75, "S1": 0.25})
    assert figures.of_mixes(lab).at["Current", "sigma_annual"] == approx(
        (returns @ [0.75, 0.25]).std() * 252**0.5, 0.02
    )


def test_a_gain_is_not_called_a_loss():
    lab = Lab(sample_study("asset-classes"))
    assert [text.phrases.gain_or_loss(lab, amount) for amount in (-50, 50)] == ["loss of $50", "gain of $50"]
