import math
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import data
from core.tolerance import RiskLimit
from study import cautions, projection, proposals, replays, sentences, what_ifs, words
from study.analysis import Analysis
from study.changes import sample_study, with_history, with_holdings, with_positions, with_scenario
from study.model import Projection, Scenario, Source
from study.samples import sample_history
from tests.samples import REFERENCE, ROOT, market, table
from tests.studies import odd_study, study_of

CLASSES = sample_study("asset-classes")
MONTHLY = table("asset_classes_monthly.csv")


@pytest.mark.parametrize(
    ("key", "file"), [("asset-classes", "asset_classes_monthly.csv"), ("us-stocks", "us_stocks_daily.csv")]
)
def test_the_apps_own_path_agrees_with_the_reference(key, file):
    mix = REFERENCE[file]["mix"]
    analysis = Analysis(replace(sample_study(key), current=mix["weights"], rebalance="quarterly"))
    figures, drifting = analysis.mix_figures.loc["Current"], mix["rebalanced"]["quarterly"]
    assert figures["sigma"] == approx(mix["sigma"], abs=1e-9)
    assert analysis.sources("Current").sigma == approx(figures["sigma_annual"])
    assert figures["sigma_drifting"] == approx(drifting["sigma"] * math.sqrt(analysis.periods_per_year), abs=1e-9)
    assert figures["max_drawdown"] == approx(drifting["max_drawdown"], abs=1e-9)
    assert list(analysis.growth(["Current"]).iloc[[0, -1], 0]) == approx([100_000, 100_000 * drifting["growth"]])


def test_only_a_holding_shortens_the_window_and_is_named():
    assert len(Analysis(CLASSES).shared) == 312
    analysis = Analysis(replace(CLASSES, proposed={"Asia ex-Japan stocks": 1.0}))
    assert list(analysis.figures.loc[["Current", "Proposed", "US stocks"], "n"]) == [300, 300, 312]
    assert "Asia ex-Japan stocks sets these dates" in cautions.basis(analysis)


def test_a_coarser_frequency_compounds_whole_periods_only():
    closes = table("us_stocks_daily.csv")["KO"].resample("YE").last()
    study = replace(sample_study("us-stocks"), frequency=1, start=date(2005, 6, 1))
    assert list(Analysis(study).series("KO")) == approx(list(closes.pct_change()["2006":"2021"]))


def test_cash_earns_the_rate_and_never_swings_even_across_holidays():
    analysis = Analysis(replace(odd_study(), current={"CASH": 1.0}, risk_free=0.04))
    figures = analysis.mix_figures.loc["Current"]
    assert (figures["sigma_annual"], figures["cagr"]) == approx((0, 0.04))


@pytest.mark.parametrize("study", [sample_study("us-stocks"), replace(CLASSES, proposed={"US TIPS": 1.0})])
def test_the_change_is_what_a_reader_gets_by_subtracting(study):
    printed = Analysis(study).comparison.map(lambda text: words.typed_number(text.removesuffix("pts")))
    assert list(printed["Change"]) == approx(list(printed["Proposed"] - printed["Current"]), abs=1e-9)


def test_a_series_named_cash_is_told_apart_from_cash_at_the_rate():
    chosen = Analysis(replace(CLASSES, assets=(*CLASSES.assets, "Cash")))
    assert cautions.two_kinds_of_cash(chosen).startswith("Cash is a series in the data; CASH earns")
    assert cautions.two_kinds_of_cash(Analysis(CLASSES)) == ""


def test_an_uneven_total_is_reported_and_kept():
    analysis = Analysis(replace(CLASSES, current={"US stocks": 0.45, "US Treasuries": 0.3}))
    assert dict(analysis.weights["Current"]) == approx({"US stocks": 0.6, "US Treasuries": 0.4})
    assert any("75%, not 100%" in warning for warning in cautions.warnings(analysis))


def test_histories_that_never_overlap_get_a_reason():
    returns = pd.DataFrame({"old": [0.1, 0.2, 0.0, None, None], "new": [None, None, None, 0.1, 0.3]}, range(1, 6))
    analysis = Analysis(study_of(returns, 1, "returns"))
    assert analysis.subjects == ["old", "new"]
    with pytest.raises(ValueError, match="because of new and old"):
        cautions.basis(analysis)


def test_remembered_work_follows_every_setting():
    def figures(analysis):
        replayed = replays.episodes(analysis)["Financial crisis, 2008"].replays["Current"].change
        middle = projection.futures(analysis)["Current"].percentiles[50].iloc[-1]
        top = proposals.Outlook(analysis).frontier.means.iloc[-1]
        cash = proposals.Outlook(analysis).means["CASH"]
        return [*analysis.figures[["cagr", "sharpe", "bad_year"]].to_numpy().ravel(), replayed, middle, top, cash]

    analysis = Analysis(replace(CLASSES, projection=Projection(years=2, paths=200)))
    changes = [{"current": {"US stocks": 0.5, "CASH": 0.5}}, {"risk_free": 0.05}, {"fee": 0.01}, {"value": 5.0}]
    changes += [{"rebalance": "never"}, {"cap": 0.3}, {"expected_means": {"US TIPS": 0.5}}, {"frequency": 4}]
    for change in [{}, {"risk_free": 0.08}, *changes]:  # a new rate without cash, and later with it
        analysis = Analysis(replace(analysis.study, **change), analysis)
        assert figures(analysis) == figures(Analysis(analysis.study))


@pytest.mark.parametrize("limit", [RiskLimit("sigma", 0.06), RiskLimit("loss", 0.03), RiskLimit("sigma", 0.01)])
def test_the_offered_mix_is_inside_the_limit_once_adopted(limit):
    study = replace(CLASSES, proposed={"Asia ex-Japan stocks": 1.0})
    offer = proposals.nearest_offer(Analysis(study), limit)
    risk, inside = proposals.risks(Analysis(replace(study, proposed=dict(offer.weights))), limit)["Proposed"]
    assert inside and risk == approx(limit.amount, abs=1e-4)
    assert offer.needs_cash == (limit.amount == 0.01)


def test_same_return_least_risk():
    weights = proposals.Outlook(Analysis(CLASSES)).starting_point("Same return, least risk")
    current, proposed = MONTHLY[["US stocks", "US Treasuries"]] @ [0.6, 0.4], MONTHLY[weights.index] @ weights
    assert proposed.mean() == approx(current.mean())
    assert proposed.std() < current.std()


def test_more_assets_than_periods_is_shrunk_and_says_so():
    outlook = proposals.Outlook(Analysis(study_of(market(30, 12))))
    assert "Ledoit-Wolf" in " ".join(outlook.notes())
    for name in proposals.STARTING_POINTS:
        assert outlook.starting_point(name).sum() == approx(1)


def test_a_shock_in_money():
    beta = MONTHLY["US Treasuries"].cov(MONTHLY["US stocks"]) / MONTHLY["US stocks"].var()
    study = with_scenario(replace(CLASSES, what_if=Scenario("", {"US stocks": -0.3}, 2.0, 1.0)), "")
    row = what_ifs.scenario_table(Analysis(study)).loc["Scenario 1"]
    assert row["Current shock"] == approx(100_000 * -0.3 * (0.6 + 0.4 * beta))
    assert row["Current sigma_annual"] == approx(2 * (0.6 * 0.153152152681 + 0.4 * 0.0468068365573))


@pytest.mark.parametrize("day", [1, 31])
def test_own_dates_are_replayed_inclusively(day):
    study = replace(CLASSES, current={"US stocks": 1.0}, own_start=date(2015, 8, day), own_end=date(2015, 9, 30))
    expected = (1 + MONTHLY.loc["2015-08":"2015-09", "US stocks"]).prod() - 1
    assert replays.own_episode(Analysis(study)).replays["Current"].change == approx(expected)


def test_the_projection_follows_its_stress():
    study = replace(CLASSES, projection=Projection(years=1, paths=100, volatility=2.0, correlation=1.0))
    expected = 2 * (0.6 * 0.153152152681 + 0.4 * 0.0468068365573)
    assert projection.futures(Analysis(study))["Current"].sigma == approx(expected)


@pytest.mark.parametrize(
    "blank", [slice("2008-09", "2008-11"), slice("2007-10", "2007-12"), slice("2009-01", "2009-06")]
)
def test_a_crisis_with_missing_months_is_not_replayed(blank):
    returns = MONTHLY[["US stocks"]].copy()
    returns.loc[blank] = np.nan
    assert "gap" in replays.episodes(Analysis(study_of(returns, 12, "returns")))["Financial crisis, 2008"].problem


def test_a_missing_price_inside_a_crisis_changes_nothing():
    prices = 100 * (1 + MONTHLY[["US stocks", "US Treasuries"]]).cumprod()
    prices.loc["2008-09", "US stocks"] = np.nan
    study = with_history(None, data.read_history(prices.to_csv().encode()), Source("x"))
    episode = replays.episodes(Analysis(replace(study, current={"US stocks": 1.0})))["Financial crisis, 2008"]
    assert (episode.replays["Current"].change, episode.estimates) == (approx(-0.51122235235), [])


def test_a_long_hole_in_daily_returns_is_unknown_not_a_holiday():
    returns = market(2, 600)
    returns.iloc[100:350, 1] = np.nan
    found = Analysis(study_of(returns, kind="returns")).mix_figures.at["Current", "sigma"]
    assert found == approx(returns.dropna().mean(axis=1).std())


def test_the_first_shared_return_covers_the_same_days_for_all():
    content = b"Date,A,B\n2024-01-02,100,100\n2024-01-03,100,100\n2024-01-04,120,\n2024-01-05,120,120\n"
    content += b"2024-01-08,132,132\n2024-01-09,132,132\n"
    study = replace(with_history(None, data.read_history(content), Source("x")), start=date(2024, 1, 4))
    assert Analysis(study).shared[["A", "B"]].to_numpy() == approx(np.array([[0.1, 0.1], [0, 0]]))


def test_markets_with_different_weeks_are_flagged():
    returns = market(2, 700, frequency="D")
    returns = returns.mask(np.column_stack([returns.index.day_of_week >= 5, returns.index.day_of_week.isin([4, 5])]))
    assert "share only 80%" in cautions.basis(Analysis(study_of(returns)))
    assert cautions.few_shared_dates(Analysis(odd_study())) == ""


def test_equal_sigmas_are_neither_calmer_nor_rougher():
    sentence = sentences.latest_sigma(Analysis(CLASSES), "Current", pd.Series([0.3, 0.1, 0.1, 0.1, 0.1]), 12)
    assert "calmer than 25%" in sentence


def test_a_mix_that_loses_a_holding_keeps_the_rest():
    study = study_of(market(3, 50), current={"S0": 0.85, "S1": 0.1, "S2": 0.05})
    smaller = data.History(market(2, 50), 252, "prices")
    assert with_history(study, smaller, Source("x")).current == {"S0": 0.85, "S1": 0.1}
    assert with_history(study_of(market(1, 50)), smaller, Source("x")).current == {"S0": 0.5, "S1": 0.5}


def test_another_clients_holdings_clear_the_figures_typed_for_the_last():
    study = replace(CLASSES, projection=Projection(means={"Current": 0.1}))
    assert with_holdings(study, data.read_holdings(b"Symbol,Weight\nCASH,90%\nVTI,10%\n")).projection.means == {}


def test_the_bell_curves_bad_year_is_the_one_on_other_pages():
    analysis = Analysis(CLASSES)
    assert (
        projection.model_losses(analysis).at["Bell curve", "Current, 1 in 20"]
        == analysis.figures.at["Current", "bad_year"]
    )


def test_smoothed_returns_are_flagged():
    assert "understates" in cautions.smoothing(Analysis(CLASSES), "Hedge funds")
    assert cautions.smoothing(Analysis(CLASSES), "US stocks") == ""


def test_other_data_keeps_settings_and_drops_what_no_longer_applies():
    before = replace(CLASSES, value=7.0, start=date(2010, 1, 31), frequency=4)
    after = with_history(before, sample_history("two-portfolios"), Source("x"))
    assert (after.value, after.start, after.frequency) == (7.0, None, 1)
    assert after.current == {"Portfolio A": 0.5, "Portfolio B": 0.5}
    wider = with_history(before, data.History(MONTHLY.assign(Current=0.01), 12, "returns"), Source("x"))
    assert (wider.current, wider.start, wider.assets[-1]) == (before.current, before.start, "Current (asset)")


def test_holdings_wait_for_a_decision_and_left_out_money_leaves_the_value():
    study = with_holdings(CLASSES, data.read_holdings(ROOT / "tests/fixtures/holdings/vanguard.csv"))
    with pytest.raises(ValueError, match="no history yet for VTI"):
        cautions.basis(Analysis(study))
    stand_ins = {"VTI": "US stocks", "AAPL": "US stocks", "BND": "US Treasuries"}
    study = with_positions(study, replace(study.positions, stand_ins=stand_ins, left_out=("VXUS", "VNQ", "TLT")))
    money = {"CASH": 3400.5 + 125.25, "US stocks": 35_000 + 16_000 + 3600, "US Treasuries": 14_400}
    assert {name: weight * study.value for name, weight in study.current.items()} == approx(money)
    assert "27.1% of the money" in cautions.left_out(Analysis(study))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (words.percent(-0.00001), "0.00%"),
        (words.percent(np.inf), "–"),
        (words.money(-1234.5678, "€"), "−€1,235"),
        (words.share(1.0), "100%"),
        (words.share(0.0), "0%"),
        (words.chance(0.9996), "over 99%"),
        (words.listed("abcdef", 3), "a, b and 4 more"),
        (words.duration(126, 252), "6 months"),
        *((words.typed_number(text), 12.5) for text in ("12.5", "12,5", " 12.5 %", "+12,50")),
        *((words.typed_number(text), -1250000) for text in ("-$1,250,000", "−1.250.000", "-1 250 000,00")),
        (words.typed_number("0,125"), 0.125),
    ],
)
def test_words(text, expected):
    assert text == expected
