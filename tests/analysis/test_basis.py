"""A figure is a fact or is marked, and rests on its own holdings, the market and the dates alone.

The prices are invented, and follow the market's months.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import data
import sigmalab
from core.portfolio.limit import RiskLimit
from sigmalab.analysis import Lab, backtest, figures, limit, record, replays, what_ifs
from sigmalab.study.assumptions import Scenario
from sigmalab.study.sources import sample_study
from sigmalab.text import backtest as say_backtest
from sigmalab.text import basis as say_basis
from sigmalab.text import case, comparison, doubts
from sigmalab.text import replays as say_replays
from tests import by_hand
from tests.by_hand import pct
from tests.invented_market import prices_of
from tests.samples import table
from tests.studies import changed

PRICES = prices_of(["SPY", "AGG", "AAPL", "JNJ", "GLD", "TLT", "DBC", "IEF"])["2005":"2026-07"]
MONTHS, BILLS = table("asset_classes_monthly.csv"), table("us_history_annual.csv")["Treasury bills"]
BALANCED, CLASSES = {"SPY": 0.6, "AGG": 0.4}, {"US stocks": 0.6, "US Treasuries": 0.4}
BOTH = PRICES[list(BALANCED)]
CRASH, COVID = "Financial crisis, 2008", "Covid crash, 2020"


def analysed(prices, first, **others):
    return sigmalab.analyse(data.read_history(prices.dropna(how="all").to_csv().encode()), {"Current": first} | others)


def lab_of(prices, first, **others):
    return analysed(prices, first, **others)._lab


def said(analysis):
    return " ".join(analysis.warnings)


def lasts(analysis, mix="Current"):
    return analysis.project(30, cash_flow=-4000)[mix].success_rate


def shock(lab, mix="Current"):
    return what_ifs.outcome(lab, Scenario(shocks={"Stocks (market)": -0.3})).at[mix, "shock"]


def by_month(prices):
    return prices.resample("ME").last().pct_change()["2005-02":"2025"]


@pytest.mark.parametrize("held", [{"AAPL": 0.5, "JNJ": 0.5}, BALANCED])
def test_the_benchmark_is_the_markets_own_months_and_leaves_the_users_days_alone(held):
    lab = lab_of(PRICES[list(held)], held)
    sigmas = figures.of_mixes(lab)["sigma_annual"]
    assert sigmas["60/40"] == approx(by_hand.sigma(by_hand.at_target(CLASSES, MONTHS["2005-02":])))
    assert sigmas["Current"] == approx(by_hand.at_target(held, PRICES.pct_change()).std() * 252**0.5)
    assert figures.compared(lab).equals(figures.of_mixes(lab))
    alike = pct(by_hand.sigma(by_hand.at_target(held, by_month(PRICES))))
    assert say_basis.unlike(lab).startswith("60/40 is measured by months, Feb 2005 to Dec 2025")
    assert say_basis.unlike(lab).endswith(f"the σ of Current is {alike}.")


@pytest.mark.parametrize("currency", ["USD", "EUR", "INR"])
@pytest.mark.parametrize("beside", [["AGG"], ["AAPL", "GLD"], ["JNJ"]])
def test_a_class_is_the_markets_and_ends_where_it_does(beside, currency):
    history = data.read_history(PRICES[beside].to_csv().encode())
    analysis = sigmalab.analyse(history, {"Current": {"US stocks": 1}}, currency=currency)
    months = data.reference.monthly(currency)["US stocks"]
    years = (1 + months).groupby(months.index.year).prod() - 1
    assert dict(analysis.calendar_years["Current"]) == approx(dict(years))
    assert "measured by months" in said(analysis) and "to Dec 2025, since the market has US stocks" in said(analysis)


def test_a_proposal_with_a_class_is_compared_by_months_and_moves_no_figure_of_the_first_mix():
    analysis = analysed(BOTH, BALANCED, Proposed={"SPY": 0.6, "US Treasuries": 0.4})
    assert dict(analysis.figures.loc["Current"]) == approx(dict(analysed(BOTH, BALANCED).figures.loc["Current"]))
    months = by_month(BOTH).join(MONTHS)
    now, then = (pct(by_hand.sigma(0.6 * months["SPY"] + 0.4 * months[bonds])) for bonds in ("AGG", by_hand.BONDS))
    assert f"(σ {then} a year against {now}, both by months, Feb 2005 to Dec 2025)" in comparison.answer(analysis._lab)
    assert list(comparison.table(analysis._lab).loc["σ a year", ["Current", "Proposed"]]) == [now, then]


def test_a_crisis_is_each_mixs_own_and_the_report_compares_like_with_like():
    lab = lab_of(PRICES[["SPY"]], {"SPY": 1}, Proposed={"US stocks": 0.5, "US Treasuries": 0.5})
    spy, crash = PRICES["SPY"], replays.episodes(lab)[CRASH]
    assert crash.replays["Current"].change == approx(spy["2009-03-09"] / spy["2007-10-09"] - 1)
    now = by_hand.three_digits(1e5 * (spy["2009-02-27"] / spy["2007-10-31"] - 1))
    then = by_hand.three_digits(1e5 * by_hand.replayed(dict.fromkeys(CLASSES, 0.5), "2007-11", "2009-02")[0])
    assert f"Measured that way, Current has a loss of {by_hand.usd(-now)}." in say_replays.measured_by(lab, crash)
    assert f"{by_hand.usd(then - now)} less in a repeat of 2008" in case.what_changes(lab, "Proposed")[0]


def test_the_backtest_sets_the_benchmark_beside_the_first_mix_only_on_dates_that_both_have():
    lab, spy = lab_of(PRICES[["SPY"]], {"SPY": 1}), PRICES["SPY"]
    whole, shared = spy.iloc[-1] / spy.iloc[0], spy["2025-12-31"] / spy["2005-01-31"]
    blend = by_hand.lived(CLASSES, MONTHS["2005-02":]).iloc[-1]
    assert say_backtest.answer(lab, False) == (
        f"From 4 Jan 2005 to 31 Jul 2026, $100,000 would have become {by_hand.about(1e5 * whole)} in Current. "
        f"From Feb 2005 to Dec 2025, $100,000 would have become {by_hand.about(1e5 * shared)} in Current "
        f"and {by_hand.about(1e5 * blend)} in 60/40."
    )
    years = backtest.calendar_table(lab, False)["60/40"]
    assert list(years.index[years.isna()]) == [2005, 2026]


@pytest.mark.parametrize("born", ["2025-06", "2026-01"])
def test_a_young_fund_beside_a_class_leaves_the_benchmark_its_figures_and_its_crises(born):
    analysis = analysed(PRICES[["SPY"]][born:].set_axis(["NEWS"], axis=1), {"NEWS": 0.6, "US Treasuries": 0.4})
    sigmas = figures.of_mixes(analysis._lab)["sigma_annual"]
    assert sigmas["60/40"] == approx(by_hand.sigma(by_hand.at_target(CLASSES)))
    assert sigmas["Current"] == approx(sigmas["60/40"], abs=0.001)
    crash = replays.episodes(analysis._lab)[CRASH].replays["60/40"].change
    assert crash == approx(by_hand.replayed(CLASSES, "2007-11", "2009-02")[0])
    assert "NEWS: too young to estimate. US stocks stand in" in said(analysis)


def test_a_young_bond_fund_is_not_given_stocks():
    assert "US Treasuries stand in" in said(analysed(PRICES[["AGG"]]["2026":], {"AGG": 1}))


def test_a_young_first_mix_leaves_another_mixs_outlook_alone():
    alone = analysed(BOTH, BALANCED)
    beside = analysed(BOTH.assign(GOLD=PRICES["GLD"]["2025-06":]), {"GOLD": 1}, Balanced=BALANCED)
    assert beside.figures.at["Balanced", "bad_year"] == approx(alone.figures.at["Current", "bad_year"])
    assert lasts(beside, "Balanced") == lasts(alone)


def test_known_portfolios_leave_the_first_mix_alone():
    held = {"AAPL": 0.5, "JNJ": 0.5}
    weather = {"SPY": 0.3, "TLT": 0.4, "IEF": 0.15, "GLD": 0.075, "DBC": 0.075}
    beside = analysed(PRICES, held, Weather=weather, Permanent=dict.fromkeys(["SPY", "TLT", "GLD", "CASH"], 0.25))
    assert dict(beside.figures.loc["Current"]) == approx(
        dict(analysed(PRICES[list(held)], held).figures.loc["Current"])
    )


@pytest.mark.parametrize(("born", "blip"), [("2023-04", 0), ("2021-01", 0), ("2023-04", 0.0001)])
def test_a_money_market_fund_is_cash(born, blip):
    flat = pd.Series(1.0, PRICES[born:].index)
    flat.iloc[100] += blip
    analysis = analysed(PRICES[["SPY"]].assign(SWEEP=flat), {"SPY": 0.8, "SWEEP": 0.2}, Cash={"SPY": 0.8, "CASH": 0.2})
    assert analysis.figures.at["Current", "sigma_annual"] == approx(
        0.8 * PRICES["SPY"].pct_change().std() * 252**0.5, 1e-3
    )
    assert dict(analysis.figures.loc["Current"]) == approx(dict(analysis.figures.loc["Cash"]))
    assert (1 + record.series(analysis._lab, "SWEEP")["2024":"2024"]).prod() - 1 == approx(BILLS[2024], abs=0.002)
    assert "SWEEP never moves, so it counts as cash" in said(analysis)


def monthly(how):
    months = BOTH.groupby(BOTH.index.to_period("M"))
    late = BOTH[BOTH.index.day >= 15]
    return {
        "last day": months.tail(1),
        "first day": months.head(1),
        "last day, labelled the first": months.last().to_timestamp(),
        "first day, labelled the first": months.first().to_timestamp(),
        "mid-month": late.groupby(late.index.to_period("M")).head(1),
        "average": months.mean().to_timestamp(),
    }[how]


@pytest.mark.parametrize("how", ["first day", "last day, labelled the first", "first day, labelled the first"])
def test_monthly_prices_are_placed_by_their_real_dates(how):
    analysis, right = analysed(monthly(how), BALANCED), analysed(monthly("last day"), BALANCED)
    assert shock(analysis._lab) == approx(shock(right._lab), abs=0.01) == approx(-0.18, abs=0.01)
    assert lasts(analysis) == approx(lasts(right), abs=0.03)
    assert ("close the one before" in said(analysis)) == how.startswith("first")
    assert "do not line up" not in said(analysis) + said(right)


def test_they_are_also_placed_when_joined_with_other_data():
    parts = [data.read_history(prices.to_csv().encode()) for prices in (monthly("first day"), PRICES[["JNJ"]])]
    march = data.combine(parts).returns.at["2020-03-31", "SPY"]
    assert march == approx(PRICES.at["2020-04-01", "SPY"] / PRICES.at["2020-03-02", "SPY"] - 1)


@pytest.mark.parametrize("how", ["mid-month", "average"])
def test_prices_that_straddle_the_months_are_warned_of(how):
    assert "SPY and AGG do not line up with the market's" in said(analysed(monthly(how), BALANCED))


@pytest.mark.parametrize(
    ("prices", "crisis", "age"),
    [
        (BOTH[:"2007-06"], CRASH, "(29 Jun 2007), at least 18 years ago"),
        (BOTH.assign(AGG=BOTH["AGG"][:"2021"]), "Inflation shock, 2022", "AGG (31 Dec 2021), at least 4 years ago"),
    ],
)
def test_crises_after_the_prices_end_are_replayed_and_the_age_is_said(prices, crisis, age):
    old, whole = analysed(prices, BALANCED), analysed(BOTH, BALANCED)
    replayed, real = (replays.episodes(one._lab)[crisis] for one in (old, whole))
    assert replayed.replays["Current"].change == approx(real.replays["Current"].change, abs=0.03)
    assert "AGG" in replayed.estimates and not real.estimates
    assert old.figures.at["Current", "bad_year"] == approx(whole.figures.at["Current", "bad_year"], abs=0.015)
    assert age in said(old) and "end early" not in said(whole)


def collapsed():
    """It falls 98.6%, half of that in its last fortnight, which is no whole month."""
    prices = PRICES["JNJ"][:"2008-09-15"].copy()
    prices.iloc[-170:] *= np.append(np.geomspace(1, 0.12, 160), np.geomspace(0.11, 0.014, 10))
    return PRICES[["SPY"]].assign(GONE=prices)


def test_a_holding_that_collapsed_does_not_come_back_to_life():
    analysis = analysed(collapsed(), {"SPY": 0.8, "GONE": 0.2}, Index={"SPY": 1}, Gone={"GONE": 1})
    table, years, gone = figures.of_mixes(analysis._lab), analysis.calendar_years, collapsed()["GONE"].dropna()
    assert list(years.loc[2009:, "Current"]) == approx(list(0.8 * years.loc[2009:, "Index"]))
    assert table.at["Current", "cagr"] < table.at["Index", "cagr"]
    assert table.at["Gone", "expected_return"] < 0
    crash = replays.episodes(analysis._lab)[CRASH].replays["Gone"].change
    assert crash == approx(gone.iloc[-1] / gone["2007-10-31"] - 1)


@pytest.mark.parametrize("born", ["2005", "2008-01-15", "2008-08-25"])
def test_nor_does_one_that_fell_from_its_first_day(born):
    prices = PRICES["JNJ"][born:"2008-09-15"]
    gone = prices * np.geomspace(1, 0.014, len(prices))
    analysis = analysed(PRICES[["SPY"]].assign(GONE=gone), {"SPY": 0.8, "GONE": 0.2}, Index={"SPY": 1})
    years = analysis.calendar_years
    assert list(years.loc[2009:2025, "Current"]) == approx(list(0.8 * years.loc[2009:2025, "Index"]))
    assert years.at[2008, "Current"] < 0.8 * years.at[2008, "Index"] - 0.1
    assert "Is it worthless?" in said(analysis)


def test_nor_is_its_collapse_repeated_in_the_years_before_it_began():
    prices = collapsed().assign(GONE=collapsed()["GONE"]["2006-06":])
    before = record.of(lab_of(prices, {"SPY": 0.8, "GONE": 0.2}), "Current").returns["GONE"][:"2006-05"]
    assert before.std() == approx(PRICES["JNJ"].pct_change()[:"2006-05"].std(), rel=0.25)


def test_the_page_asks_whether_it_is_worthless_and_can_write_it_off():
    lab = lab_of(collapsed(), {"SPY": 0.8, "GONE": 0.2})
    (asked,) = doubts.gravest(lab)
    assert "GONE lost nearly everything, and its prices end in Sep 2008. Is it worthless?" in asked.text
    after = asked.fix.change(lab.study)
    assert (after.value, dict(after.weights("Current"))) == (80_000, {"SPY": 1})
    assert not doubts.gravest(Lab(after))


@pytest.mark.parametrize("held", [{"CASH": 1}, {"SWEEP": 1}, {"CASH": 0.5, "SWEEP": 0.5}])
def test_cash_cannot_lose(held):
    analysis = analysed(BOTH.assign(SWEEP=1.0), held)
    lab, row = analysis._lab, analysis.figures.loc["Current"]
    assert min(row[["bad_year", "year_low", "worst_year", "max_drawdown"]]) == 0
    assert limit.risks(lab, RiskLimit("loss", 0.0))["Current"][1]
    assert min(episode.replays["Current"].change for episode in replays.episodes(lab).values()) >= 0
    assert shock(lab) == 0 and what_ifs.stress_cells(lab, "Current")["bad_year"].min() == 0


def test_nor_can_the_bills_of_a_sample_but_a_fee_still_costs():
    study = changed(sample_study("us-history"), current={"Treasury bills": 1.0})
    assert figures.of_mixes(Lab(study)).at["Current", "bad_year"] == 0
    assert figures.of_mixes(Lab(replace(study, fee=0.01))).at["Current", "bad_year"] == approx(-0.01)


def test_a_little_stock_beside_cash_loses_no_more_than_the_stock_can():
    bad = analysed(BOTH, {"CASH": 0.99, "SPY": 0.01}, Stocks={"SPY": 1}).figures["bad_year"]
    assert 0.015 * bad["Stocks"] < bad["Current"] < 0


def test_a_mix_of_younger_funds_than_the_first_is_estimated_on_its_days_and_marked():
    lab = lab_of(BOTH.assign(NEW=PRICES["AAPL"]["2020":]), BALANCED, Young={"NEW": 1})
    behind = record.of(lab, "Young")
    assert behind.dates.equals(BOTH.index[1:])
    assert behind.is_estimate["NEW"].equals(pd.Series(behind.dates <= "2020-01-02", behind.dates))
    assert figures.sigma(lab, "Young") == approx(PRICES["AAPL"].pct_change().std() * 252**0.5, rel=0.12)
