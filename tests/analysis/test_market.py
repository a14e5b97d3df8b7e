"""The fetched market behind the figures: estimates that know what a holding is, and an outlook without luck."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import data
import sigmalab
from core.estimation.exposure import fit
from core.estimation.unsmoothing import smoothing_of, unsmoothed
from core.portfolio.limit import RiskLimit
from core.portfolio.rebalancing import equity_shares
from core.simulation.draws import draw_futures, with_drift
from sigmalab.analysis import Lab, limit, projection, proposals, record, replays, shape
from sigmalab.analysis.basis import market as basis_market
from sigmalab.study import typed
from sigmalab.text import replays as say_replays
from tests.invented_market import market, prices_of
from tests.pdfs import text_of
from tests.studies import changed

LAST = "2026-06-30"
CRISES = {
    "Financial crisis, 2008": ("2007-10-09", "2009-03-09"),
    "Covid crash, 2020": ("2020-02-19", "2020-03-23"),
    "Inflation shock, 2022": ("2022-01-03", "2022-10-12"),
}
EDITIONS = pytest.mark.parametrize("edition", [market, data.Market], ids=["fetched", "shipped"])


def prices(*symbols):
    return prices_of(symbols).loc[:LAST].dropna(how="all")


def analysed(table, mixes, used=None, periods=252, **options):
    history = data.History(table.pct_change().iloc[1:], periods, "prices")
    return sigmalab.analyse(history, mixes, market=used or market(), **options)


def each_alone(*names):
    return {f"Only {name}": {name: 1.0} for name in names}


def said(analysis):
    return " ".join(analysis.warnings)


def with_yields(bills, ten_years):
    yields = market().yields.copy()
    yields.iloc[-1] = pd.Series({"bills": bills, "ten years": ten_years})[yields.columns]
    return replace(market(), yields=yields)


@pytest.mark.parametrize("symbol", ["TLT", "HYG", "XLE"])
def test_a_young_copy_of_a_fund_has_that_funds_crises(symbol):
    whole = prices(symbol)[symbol]
    found = analysed(whole["2023":].to_frame("YOUNG"), {"Mix": {"YOUNG": 1}}).crises["Mix"]
    for name, (peak, trough) in CRISES.items():
        assert found[name] == approx(whole.asof(trough) / whole.asof(peak) - 1, abs=0.005)


def test_a_fund_of_this_year_gets_the_outlook_of_what_it_follows():
    table = prices("SPY")["2026":].set_axis(["NEWX"], axis=1)
    mixes = {"New": {"NEWX": 0.6, "US Treasuries": 0.4}, "Old": {"US stocks": 0.6, "US Treasuries": 0.4}}
    analysis = analysed(table, mixes)
    assert analysis.figures.at["New", "bad_year"] == approx(analysis.figures.at["Old", "bad_year"], abs=0.005)
    assert "too young" not in said(analysis)
    assert "NEWX: too young to estimate. US stocks stand in" in said(analysed(table, mixes, data.Market()))


def test_offline_a_young_bond_fund_is_not_given_stocks():
    analysis = analysed(prices("AGG")["2026":], {"Mix": {"AGG": 1}}, data.Market())
    assert "US Treasuries stand in" in said(analysis)


def test_international_stocks_are_those_outside_the_us():
    assert typed.parse("international stocks 100", []).weights == {"International stocks": 1.0}
    mixes = {"Mix": {"International stocks": 1}}
    fetched = analysed(prices("SPY"), mixes)
    assert fetched.figures.at["Mix", "sigma_annual"] == approx(market().funds["EFA"].std() * 252**0.5, rel=1e-3)
    assert "approximated" not in said(fetched)
    assert "International stocks: approximated" in said(analysed(prices("SPY"), mixes, data.Market()))


def test_commodities_are_a_real_fund_or_are_said_not_to_be():
    fund, mixes = prices("DBC")["DBC"], {"Mix": {"Commodities": 1}}
    fetched = analysed(prices("SPY"), mixes)
    assert fetched.calendar_years.at[2015, "Mix"] == approx(fund["2015"].iloc[-1] / fund["2014"].iloc[-1] - 1, abs=1e-4)
    assert "leaves out precious metals" not in said(fetched)
    assert "leaves out precious metals" in said(analysed(prices("SPY"), mixes, data.Market()))


def test_cash_earns_each_days_bill_rate():
    yields = market().yields.copy()
    yields.loc["2008-01":"2008-06", "bills"], yields.loc["2008-07":"2008-12", "bills"] = 0.03, 0.0
    lab = analysed(prices("SPY"), {"Mix": {"SPY": 0.5, "CASH": 0.5}}, replace(market(), yields=yields))._lab
    cash = record.of(lab, "Mix").returns["CASH"]
    bought_at = 1 - 0.03 * 91 / 360
    assert (1 + cash["2008-03-12"]) ** 252 - 1 == approx(bought_at ** (-365 / 91) - 1, rel=1e-6)
    assert cash["2008-12-10"] == approx(0, abs=1e-12)


def test_the_benchmark_is_by_the_day_and_has_the_last_twelve_months():
    lab = analysed(prices("VTI"), {"Mix": {"VTI": 1}})._lab
    behind, funds = record.of(lab, "60/40"), market().funds.loc[LAST]
    assert (behind.periods_per_year, behind.dates[-1]) == (252, pd.Timestamp(LAST))
    treasuries = 0.5 * funds["SHY"] + 0.4 * funds["IEF"] + 0.1 * funds["TLT"]
    assert record.series(lab, "60/40").iloc[-1] == approx(0.6 * funds["SPY"] + 0.4 * treasuries)


def test_outside_the_dollar_the_benchmark_is_world_stocks_and_hedged_bonds():
    lab = analysed(prices("VTI"), {"Mix": {"VTI": 1}}, market(currency="EUR"), currency="EUR")._lab
    assert dict(lab.study.weights("60/40")) == {"World stocks": 0.6, "Hedged bonds": 0.4}
    funds = market().funds.loc[LAST]
    hedged = record.of(lab, "60/40").returns["Hedged bonds"].iloc[-1]
    assert hedged == approx(0.5 * funds["SHY"] + 0.4 * funds["IEF"] + 0.1 * funds["TLT"])


def test_a_failed_fund_costs_its_own_class_only():
    mixes = each_alone("Property", "US energy stocks")
    whole, partly = (analysed(prices("SPY"), mixes, one) for one in (market(), market(without=("IYR",))))
    covid, energy = "Covid crash, 2020", "Only US energy stocks"
    assert partly.crises.at[covid, energy] == whole.crises.at[covid, energy]
    assert "Property: approximated" in said(partly)
    assert "came without Property" in said(analysed(prices("SPY"), each_alone("SPY"), market(without=("IYR",))))


@EDITIONS
def test_no_company_is_expected_to_beat_its_market(edition):
    mixes = {"Apple": {"AAPL": 0.35, "SPY": 0.35, "AGG": 0.3}, "Index": {"SPY": 0.7, "AGG": 0.3}}
    analysis = analysed(prices("AAPL", "NVDA", "SPY", "AGG"), mixes | each_alone("AAPL", "NVDA", "SPY"), edition())
    expected = analysis.figures["expected_return"]
    assert max(expected["Only AAPL"], expected["Only NVDA"]) <= expected["Only SPY"]
    middle = {mix: run.percentiles[50].iloc[-1] for mix, run in analysis.project(20).items()}
    assert middle["Apple"] < middle["Index"]


@EDITIONS
def test_a_funds_past_edge_counts_for_little(edition):
    table = prices("SPY")
    table["STAR"] = table["SPY"] * np.exp(0.04 * np.arange(len(table)) / 252)
    expected = analysed(table, each_alone("SPY", "STAR"), edition()).figures["expected_return"]
    assert 0 <= expected["Only STAR"] - expected["Only SPY"] < 0.006


def test_cash_and_bonds_start_from_todays_yields():
    mixes = each_alone("CASH", "7–10-year Treasuries", "US stocks")
    low, high = (analysed(prices("SPY"), mixes, with_yields(*pair)) for pair in ((0.0, 0.01), (0.06, 0.07)))
    assert low.figures["expected_return"].iloc[:2].tolist() == approx([0.0, 0.01], abs=0.002)
    assert high.figures["expected_return"].iloc[:2].tolist() == approx([0.063, 0.07], abs=0.002)
    assert high.figures["expected_return"].iloc[2] == approx(low.figures["expected_return"].iloc[2], abs=1e-6)


def test_todays_yields_fade_to_the_long_run():
    lab = analysed(prices("SPY"), each_alone("CASH"), with_yields(0.06, 0.07))._lab
    plan = replace(lab.study.projection, years=30, todays_money=False, uncertain_mean=False, cash_flow=0)
    middle = projection.futures(Lab(replace(lab.study, projection=plan)))["Only CASH"].percentiles[50]
    growth = middle.pct_change()
    assert growth[1] == approx(0.064, abs=0.005)
    assert growth[11] == approx(0.042, abs=0.005)
    assert growth[25] == approx(data.reference.monthly()["Cash"].mean() * 12, abs=0.005)


def test_a_drift_scales_each_years_growth():
    draws = draw_futures([0.01] * 24, 12, years=2, paths=3)
    assert with_drift(draws, np.array([0.0, 0.1])).held[:, 0] == approx([1.01**12, 1.01**12 * np.exp(0.1)])


@EDITIONS
def test_a_currencys_slide_is_no_return(edition):
    chances = []
    for currency in ("USD", "CHF", "INR", "ZAR"):
        history = data.History(data.reference.monthly(currency)[["US stocks", "US Treasuries"]], 12, "returns")
        mixes = {"Mix": {"US stocks": 0.6, "US Treasuries": 0.4}}
        analysis = sigmalab.analyse(history, mixes, currency=currency, market=edition())
        chances.append(analysis.project(30, cash_flow=-4000)["Mix"].success_rate)
    assert np.ptp(chances) < 0.1


def test_unsmoothing_undoes_an_appraisal():
    true = pd.Series(np.random.default_rng(0).normal(0.005, 0.05, 2000))
    reported = true.ewm(alpha=0.3, adjust=False).mean()
    assert smoothing_of(reported, 12) == approx(0.7, abs=0.04)
    assert smoothing_of(true, 12) == 0
    assert unsmoothed(reported, 0.7)[1:].to_numpy() == approx(true[1:].to_numpy(), abs=1e-3)


@EDITIONS
def test_smoothed_prices_do_not_pass_for_safe(edition):
    months = prices("SPY", "AGG", "VNQ").resample("ME").last()
    months["VNQ"] = months["VNQ"].ewm(alpha=0.1).mean()["2021":]
    mixes = {"Mix": {"SPY": 0.55, "AGG": 0.35, "VNQ": 0.1}, "Property alone": {"VNQ": 1}}
    analysis = analysed(months, mixes, edition(), 12)
    assert proposals.suggestion(analysis._lab, "calmest").get("VNQ", 0) < 0.1
    assert limit.nearest_offer(analysis._lab, RiskLimit("sigma", 0.06)).weights.get("VNQ", 0) <= 0.1 + 1e-6
    assert analysis.crises.at["Financial crisis, 2008", "Property alone"] < -0.22
    assert analysis.figures.at["Property alone", "bad_year"] < -0.1
    assert "The prices of VNQ lag behind their worth" in said(analysis)


@EDITIONS
def test_borrowing_pays_a_spread_and_can_be_called(edition):
    mixes = {"Geared": {"SPY": 2, "CASH": -1}, "Lent": {"SPY": 0.5, "CASH": 0.5}}
    analysis = analysed(prices("SPY"), mixes, edition())
    free = sigmalab.Analysis(changed(analysis._lab.study, spread=0.0))
    cost = free.figures["expected_return"] - analysis.figures["expected_return"]
    assert cost.tolist() == approx([0.015, 0.0], abs=2e-4)
    call = next(warning for warning in analysis.warnings if "margin call" in warning)
    assert call.startswith("Geared") and "2008" in call and "Lent" not in call
    assert "margin call" not in said(analysed(prices("SPY"), {"Mix": {"SPY": 1.1, "CASH": -0.1}}, edition()))


def test_the_owners_share_falls_with_what_is_held():
    returns = pd.DataFrame({"A": [-0.25, -0.2], "CASH": 0.0})
    shares = equity_shares(returns, pd.Series({"A": 2.0, "CASH": -1.0}), "never", 12, band=0.05)
    assert shares.tolist() == approx([0.5 / 1.5, 0.2 / 1.2])


@EDITIONS
def test_a_rise_in_rates_costs_bonds_their_duration(edition):
    analysis = analysed(prices("SHY", "IEF", "TLT"), each_alone("SHY", "IEF", "TLT", "CASH"), edition())
    assert analysis.shock(rates=0.01).tolist() == approx([-0.016, -0.078, -0.155, 0.0], rel=0.15)
    assert analysis.shock(rates=-0.01).tolist() == approx((-analysis.shock(rates=0.01)).tolist())


def test_a_new_class_can_be_shocked_and_a_stranger_cannot():
    analysis = analysed(prices("IYR"), each_alone("IYR"))
    assert analysis.shock({"Property": -0.2}).iloc[0] == approx(-0.2, abs=0.002)
    with pytest.raises(data.InputError, match="cannot be shocked"):
        analysis.shock({"Tulips": -0.2})


def test_a_rough_estimate_is_a_range_and_a_close_one_is_a_figure():
    def answer(symbol):
        lab = analysed(prices(symbol)["2023":], {"Mix": {symbol: 1}})._lab
        episode = replays.episodes(lab)["Financial crisis, 2008"]
        return say_replays.answer(lab, episode), say_replays.cards(lab, episode)[0].values["Mix"]

    sentence, card = answer("AAPL")
    worst, best = (end.removeprefix("−") for end in card.split(" to "))
    assert f"anything from a loss of {best} to {worst} in" in sentence
    sentence, card = answer("SPY")
    assert "anything from" not in sentence and " to " not in card
    pdf = analysed(prices("AAPL")["2023":], {"Mix": {"AAPL": 1}}).pdf()
    assert "give or take" in " ".join(text_of(pdf).split())


@pytest.mark.parametrize(("own", "least", "most"), [(0.0001, 1.99, 2.01), (0.012, 1.1, 1.7)])
def test_a_lately_high_beta_fades_unless_the_fund_is_a_tracker(own, least, most):
    stocks, noise = np.random.default_rng(0).normal(0, 1, (2, 150)) * [[0.01], [own]]
    found = fit(2 * stocks + noise, stocks[:, None], 252, 0)
    assert least < found.slopes[0] < most
    assert np.hypot(found.slopes[0] * stocks.std(), found.noise.std()) == approx((2 * stocks + noise).std(), rel=0.03)


def test_a_study_is_saved_with_its_market():
    analysis = analysed(prices("NEWF", "BND"), {"Mix": {"NEWF": 0.5, "Long Treasuries": 0.3, "BND": 0.2}})
    again = sigmalab.open_study(analysis.save())
    pd.testing.assert_frame_equal(again.figures, analysis.figures, check_exact=True)
    pd.testing.assert_frame_equal(again.crises, analysis.crises, check_exact=True)
    assert basis_market.of(again._lab) is basis_market.of(analysis._lab)


def test_a_half_life_is_in_years_even_where_prices_are_missing():
    table = prices("SPY")["2015":]
    lab = analysed(table[table.index.day_of_week.isin([0, 1, 3])], {"Mix": {"SPY": 1}})._lab
    weights = shape.observation_weights(lab, "SPY", own=False)
    assert weights.asof("2023-06-30") / weights.iloc[-1] == approx(0.5, abs=0.01)
