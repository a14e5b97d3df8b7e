"""No young fund or lucky decade can make a mix look safe."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import data
import sigmalab
from core.portfolio.limit import RiskLimit
from sigmalab.analysis import Lab, basis, figures, limit, outlook, proposals, record, replays, risk, what_ifs, younger
from sigmalab.study import saved
from sigmalab.study.assumptions import Scenario
from sigmalab.study.sources import sample_study
from sigmalab.text import case, comparison, doubts
from sigmalab.text import limit as say_limit
from sigmalab.text import replays as say_replays
from sigmalab.text import start as say_start
from sigmalab.text import what_ifs as say_what_ifs
from sigmalab.text import younger as say_younger
from tests.samples import market, returns_of, table
from tests.studies import changed, study_of

MONTHS, DAYS = returns_of("asset_classes_monthly.csv"), returns_of("us_stocks_daily.csv")
BALANCED = {"US stocks": 0.6, "US Treasuries": 0.4}
BLEND = 0.6 * MONTHS["US stocks"] + 0.4 * MONTHS["US Treasuries"]
YEARS = ((1 + BLEND).rolling(12).apply(np.prod) - 1).dropna()
RECORD = ["sigma_annual", "cagr", "max_drawdown", "worst_year"]


def monthly(returns, **changes):
    return study_of(returns, 12, "returns", **changes)


def with_young(young=MONTHS["World stocks"]["2023":], **changes):
    proposed = {"US stocks": 0.59, "US Treasuries": 0.4, "Young": 0.01}
    return monthly(MONTHS.assign(Young=young), **{"current": BALANCED, "proposed": proposed} | changes)


def sample(**changes):
    return changed(sample_study("asset-classes"), **changes)


def current(study):
    return figures.of_mixes(Lab(study)).loc["Current"]


def warnings(study):
    return doubts.gravest(Lab(study))


def read(prices):
    history = data.read_history(prices.to_csv().encode())
    return sigmalab.analyse(history, {"Current": {prices.name: 1}}).figures.loc["Current"]


def test_a_young_fund_in_the_proposal_does_not_move_the_current_mix():
    found, alone = figures.of_mixes(Lab(with_young())), current(with_young(proposed={}))
    assert dict(found.loc["Current"]) == approx(dict(alone))
    assert alone["max_drawdown"] == approx(-0.283, abs=5e-4)
    keys = [*RECORD, "bad_year"]
    assert dict(found.loc["Proposed", keys]) == approx(dict(alone[keys]), abs=0.003)


def test_three_sunny_years_give_the_bad_year_of_the_long_run():
    sunny = MONTHS.loc["2023":, list(BALANCED)].set_axis(["SPY", "AGG"], axis=1)
    study = monthly(sunny, current={"SPY": 0.6, "AGG": 0.4})
    assert current(study)["bad_year"] == approx(YEARS.quantile(0.05), abs=0.005)
    assert current(study)["sigma_annual"] == approx(BLEND["2023":].std() * 12**0.5)  # the record stays real
    crisis = replays.episodes(Lab(study))["Financial crisis, 2008"]
    assert crisis.replays["Current"].change < -0.25
    notes = " ".join(say_replays.notes(Lab(study), crisis))
    assert "untested in a crash" in notes
    assert "close" not in notes


def test_narrow_dates_in_the_sidebar_do_not_narrow_the_outlook():
    assert current(sample(start=date(2023, 1, 31)))["bad_year"] == approx(current(sample())["bad_year"])


def test_a_lucky_stock_is_expected_to_earn_what_its_exposure_did():
    history = data.History(DAYS.loc["2005":, ["AAPL"]], 252, "prices")
    analysis = sigmalab.analyse(history, {"Current": {"AAPL": 1}})
    assert analysis.figures.at["Current", "cagr"] > 0.3
    assert 50_000 < analysis.project(20)["Current"].percentiles[50].iloc[-1] < 500_000


def test_the_user_may_take_the_history_at_its_word_or_type_a_return():
    study = study_of(DAYS[["AAPL"]], current={"AAPL": 1.0})
    assert 0.06 < current(study)["expected_return"] < data.reference.monthly()["US stocks"].mean() * 12
    assert current(changed(study, means="history"))["expected_return"] == approx(DAYS["AAPL"].mean() * 252)
    typed = changed(study, expected_means={"AAPL": 0.03})
    assert current(typed)["expected_return"] == approx(0.03)
    assert current(typed)["bad_year"] < current(study)["bad_year"]
    assert proposals.expected(Lab(study)).means["AAPL"] == approx(current(study)["expected_return"])


def test_the_sample_has_the_bad_year_of_its_record_and_the_fee_comes_off():
    assert current(sample())["bad_year"] == approx(YEARS.quantile(0.05), abs=1e-3)
    assert current(sample(fee=0.015))["bad_year"] == approx((1 + YEARS.quantile(0.05)) * 0.985 - 1, abs=1e-3)


def test_sharpe_is_against_the_bills_of_those_years_unless_a_rate_is_typed():
    study = changed(sample_study("us-history"), start=date(1970, 12, 31), end=date(1989, 12, 31))
    assert current(study)["sharpe"] == approx(0.30, abs=0.005)
    assert np.isnan(figures.of_assets(Lab(study)).at["Treasury bills", "sharpe"])
    assert current(changed(study, risk_free=0.02))["sharpe"] == approx(0.79, abs=0.005)
    assert current(changed(study, currency="EUR"))["sharpe"] == approx(0.79, abs=0.005)
    bills = table("us_history_annual.csv").loc[1970:1989, "Treasury bills"]
    assert current(changed(study, current={"CASH": 1.0}))["cagr"] == approx((1 + bills).prod() ** (1 / 20) - 1)


def test_missing_rows_do_not_inflate_growth_or_sigma():
    prices = table("us_stocks_daily.csv")["MSFT"]["2012":]
    found = read(prices.drop(prices.iloc[1:-1].sample(frac=0.25, random_state=0).index))
    assert found["cagr"] == approx(0.243, abs=0.001)
    assert found["sigma_annual"] == approx(0.265, abs=0.01)


def test_prices_that_turn_from_monthly_to_daily_keep_their_growth():
    prices = table("us_stocks_daily.csv")["MSFT"]["2012":]
    early = prices[:"2018"]
    assert read(pd.concat([early.groupby(early.index.to_period("M")).tail(1), prices["2019":]]))["cagr"] == approx(
        0.234, abs=0.001
    )


@pytest.mark.parametrize("start", [None, date(2015, 1, 31)])
def test_ruin_is_stated_even_if_it_lies_outside_the_chosen_dates(start):
    found, call = warnings(sample(current={"US stocks": 3.0, "CASH": -2.0}, proposed={}, start=start))
    assert "lost everything in Oct 2008" in found.text or "lost everything in Nov 2008" in found.text
    assert "margin call" in call.text


def test_higher_correlations_are_said_to_be_no_stress_for_a_long_short_mix():
    hedged = {"US stocks": 1.0, "Asia ex-Japan stocks": -0.7, "CASH": 0.7}
    stress = {"what_if": Scenario(correlation=1.0)}
    assert "no stress for Current" in say_what_ifs.answer(Lab(sample(current=hedged, **stress)))
    assert "no stress" not in say_what_ifs.answer(Lab(sample(**stress)))


def test_annual_data_has_no_row_for_the_covid_crash():
    names = list(replays.episodes(Lab(sample_study("us-history"))))
    assert "Financial crisis, 2008" in names
    assert not [name for name in names if "Covid" in name]


def test_the_outlook_is_steady_as_the_last_day_moves():
    labs = [Lab(study_of(DAYS.iloc[:-cut, :1], current={"S&P 500": 1.0})) for cut in range(1, 24, 5)]
    assert np.ptp([outlook.series(lab, "Current").std() * 12**0.5 for lab in labs]) < 0.002


def test_the_record_starts_where_half_of_the_money_is_real():
    for young, start in ((0.5, "2000-01-31"), (0.51, "2023-01-31")):
        lab = Lab(with_young(current={"US stocks": 1 - young, "Young": young}))
        assert record.of(lab, "Current").dates[0] == pd.Timestamp(start)
        assert figures.of_assets(lab).at["Young", "n"] == 36


def test_the_user_sees_how_much_is_estimated():
    lab = Lab(with_young())
    assert younger.share_of_history(lab, "Proposed") == approx([0.01 * 276 / 312] * 2)
    assert younger.holdings(lab)[0].shares_of_dates == approx((276 / 312,) * 2)
    assert say_younger.table(lab).at["Young", "From"] == "World stocks"
    assert dict(record.estimated(lab, ["Current", "Proposed"]).sum()) == {"Current": 0, "Proposed": 276}


def test_actual_dates_come_with_the_longer_figure_and_the_way_back():
    study = with_young(estimate=False)
    assert len(record.assets(Lab(study)).returns) == 36
    (found,) = warnings(study)
    assert "Going back to 2000, it is a loss of $12,000" in found.text
    assert not warnings(found.fix.change(study))
    crisis = replays.episodes(Lab(study))["Financial crisis, 2008"]
    assert "no returns for Proposed" in " ".join(say_replays.notes(Lab(study), crisis))
    alone = changed(study, current={"Young": 1.0})
    assert "only actual dates" in replays.episodes(Lab(alone))["Financial crisis, 2008"].problem


def test_a_stand_in_is_used_as_it_is_and_a_far_calmer_one_is_questioned():
    study = with_young(early_years={"Young": "US TIPS"})
    assert list(record.assets(Lab(study)).returns["Young"][:"2022"]) == list(MONTHS["US TIPS"][:"2022"])
    (found,) = warnings(study)
    assert "look safer" in found.text
    assert not warnings(found.fix.change(study))
    assert saved.open_study(saved.save_study(study)).assumptions == study.assumptions


@pytest.mark.parametrize(
    ("young", "why"),
    [
        (MONTHS["World stocks"]["2025-10":], "too young"),
        (pd.Series(np.random.default_rng(0).normal(0, 0.05, 36), MONTHS.index[-36:]), "too unlike"),
    ],
)
def test_a_holding_that_cannot_be_estimated_asks_for_a_stand_in_and_cuts_no_dates(young, why):
    study = with_young(young)
    (found,) = warnings(study)
    assert why in found.text
    assert len(record.assets(Lab(study)).returns) == len(MONTHS)
    assert not warnings(found.fix.change(study))


def test_a_fund_born_after_the_market_ends_has_a_class_stand_in_as_far_as_that_goes():
    later = pd.bdate_range("2023-01-02", "2026-07-31")
    days = market(2, len(later)).set_axis(later)
    days["S1"] = days["S1"].where(later >= "2026-07")
    lab = Lab(study_of(days, current={"S0": 0.9, "S1": 0.1}, early_years={"S0": "US stocks"}))
    assert list(record.of(lab, "Current").returns["S1"]) == approx(list(MONTHS["US stocks"]["2023":]))
    assert [one.name for one in younger.holdings(lab) if one.estimate.is_guess] == ["S1"]


def test_a_holding_that_ended_early_cuts_no_dates_either():
    assert len(record.assets(Lab(with_young(MONTHS["World stocks"][:"2006"]))).dates) == len(MONTHS)


def test_data_unlike_any_market_rests_on_its_own_history_and_says_so():
    study = monthly(market(2, 60, frequency="ME"), current={"S0": 0.5, "S1": 0.5})
    assert len(basis.outlook(Lab(study), "Current").returns) == 60
    assert "could not be tied to the markets" in warnings(study)[0].text


@pytest.mark.parametrize("kind", ["loss", "sigma"])
def test_the_nearest_mix_meets_the_limit_by_the_figures_shown(kind):
    study = with_young(current={"US stocks": 0.7, "Young": 0.3}, fee=0.01)
    offer = limit.nearest_offer(Lab(study), RiskLimit(kind, 0.08))
    found, is_inside = limit.risks(Lab(changed(study, proposed=offer.weights)), RiskLimit(kind, 0.08))["Proposed"]
    assert is_inside
    assert found == approx(0.08, abs=1e-4)


def test_a_market_can_be_shocked_and_traced_whatever_the_tickers_are():
    funds = pd.DataFrame({"Twice": 2 * MONTHS["US stocks"] - MONTHS["Cash"], "Gold": MONTHS["Precious metals"]})
    lab = Lab(monthly(funds["2020":], current={"Twice": 1.0}, proposed={"Gold": 1.0}))
    shocks = what_ifs.outcome(lab, Scenario(shocks={"Stocks (market)": -0.3}))["shock"]
    assert [shocks["Current"], shocks["Proposed"]] == approx([-0.6, 0], abs=0.03)
    assert risk.by_market(lab, "Current")["Stock markets"] == approx(1, abs=0.01)
    assert risk.by_market(lab, "Proposed")["Commodities and gold"] == approx(1, abs=0.01)


def test_no_mix_plots_above_all_that_it_holds():
    returns = pd.DataFrame({"Old": MONTHS["US stocks"], "Young": MONTHS["US Treasuries"]["2023":]})
    for young in (0.1, 0.6):
        points = figures.points(Lab(monthly(returns, current={"Old": 1 - young, "Young": young})))
        assert points.at["Current", "mean"] == approx(
            points.loc[["Old", "Young"], "mean"] @ [1 - young, young], abs=0.003
        )
        assert points.at["Young", "estimated"] == (young < 0.5)


def test_before_the_market_the_benchmark_keeps_its_own_dates_and_says_so():
    lab = Lab(monthly(market(1, 60).set_axis(pd.date_range("1970", periods=60, freq="ME"))))
    assert figures.of_mixes(lab).at["60/40", "sigma_annual"] == approx(BLEND.std() * 12**0.5)
    assert list(say_start.cards(lab)[-1].values) == ["Current", "60/40 (other dates)"]
    assert record.mixes(Lab(changed(lab.study, end=date(1973, 12, 31)))) == ["Current"]


def test_the_worked_example_keeps_its_bell_curve():
    years = np.array([0.11, 0.035, 0.14, 0.03, 0.085])  # half in each portfolio
    variance = np.log1p(years.var(ddof=1) / 1.08**2)
    expected = 1.08 * np.exp(-variance / 2 - 1.644854 * variance**0.5) - 1
    assert current(sample_study("two-portfolios"))["bad_year"] == approx(expected, abs=1e-6)


def inflation(study):
    return basis.market.inflation(Lab(study), record.of(Lab(study), "Current"))


def test_inflation_is_american_only_in_dollars():
    assert (1 + inflation(sample())["2001":]).prod() == approx(324.054 / 174.0)
    study = sample(currency="EUR")
    study = replace(study, projection=replace(study.projection, inflation=0.03))
    assert (1 + inflation(study)["2001":"2001"]).prod() == approx(1.03)


@pytest.mark.parametrize(("earns", "is_doubted"), [(0.09, True), (0.045, False)])
def test_a_gain_even_in_a_bad_year_is_doubted_where_it_is_said_unless_cash_pays_as_much(earns, is_doubted):
    calm = pd.Series(np.random.default_rng(0).normal(earns / 12, 0.001, 24), MONTHS.index[-24:])
    lab = Lab(monthly(calm.to_frame("Calm"), current={"Calm": 1.0}, proposed={"Calm": 0.99, "CASH": 0.01}))
    assert figures.of_mixes(lab).at["Current", "bad_year"] > 0
    limits = say_limit.question(lab), say_limit.verdict(lab, RiskLimit("loss", 0.05))
    assert "would gain less than $" in limits[0]
    for sentence in (say_start.answer(lab), comparison.answer(lab), case.lead(lab), *limits):
        assert ("Do not count on a gain: Calm" in sentence) == is_doubted
