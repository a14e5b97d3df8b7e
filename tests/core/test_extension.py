import numpy as np
import pandas as pd
import pytest

import core
from core.estimation.younger import extend
from core.statistics import drawdown
from tests.samples import returns_of

CLASSES = returns_of("asset_classes_monthly.csv")
DAYS = returns_of("us_stocks_daily.csv")
STOCKS = CLASSES["US stocks"]


def young(series, start="2023"):
    return series.where(series.index >= start).rename("Young").to_frame()


def noise(sigma, seed=0):
    return pd.Series(np.random.default_rng(seed).normal(0, sigma, len(CLASSES)), CLASSES.index)


def by_month(days):
    return (1 + days).resample("ME").prod() - 1


def test_real_returns_are_untouched_and_nothing_is_random():
    given = DAYS[["KO", "JPM"]].join(young(DAYS["MSFT"], "2020"))
    given.iloc[-5, 2] = np.nan
    before = given.copy()
    found = core.extend_history(given, CLASSES)
    pd.testing.assert_frame_equal(given, before)
    pd.testing.assert_frame_equal(found.where(given.notna()), given, check_exact=True)
    pd.testing.assert_frame_equal(found, core.extend_history(given, CLASSES), check_exact=True)
    assert found["Young"].isna().sum() == 1  # the blank inside is no leading one


@pytest.mark.parametrize("multiple", [1, 0.5, 2, -1])
def test_a_multiple_of_a_market_is_recovered(multiple):
    truth = CLASSES["Cash"] + multiple * (CLASSES["World stocks"] - CLASSES["Cash"])
    found = core.extend_history(young(truth), CLASSES)["Young"]
    assert found.to_numpy() == pytest.approx(truth.to_numpy(), abs=1e-3)


def test_own_noise_is_put_back():
    truth = STOCKS + noise(0.06)
    found = core.extend_history(young(truth, "2018"), CLASSES)["Young"]
    assert found[:"2017"].std() == pytest.approx(np.hypot(STOCKS[:"2017"].std(), 0.06), rel=0.15)


@pytest.mark.parametrize("seed", range(3))
def test_noise_from_other_dates_neither_softens_a_crash_nor_hedges_a_market(seed):
    given = young(STOCKS + noise(0.05, seed))
    found = extend(given, STOCKS.to_frame())
    own = (found.returns["Young"] - found.fits["Young"].slopes["US stocks"] * STOCKS)[:"2022"]
    assert own.std() > 0.035 and own.corr(STOCKS) == pytest.approx(0, abs=1e-6)
    assert own["2007-11":"2009-02"].mean() == pytest.approx(own.mean(), abs=1e-8)


def test_a_lucky_edge_is_not_carried_back_but_a_steady_loss_is():
    for edge, carried in ((0.02, 0.0), (-0.01, -0.01)):
        found = core.extend_history(young(STOCKS + edge), CLASSES)["Young"]
        assert (found - STOCKS)[:"2022"].mean() == pytest.approx(carried, abs=1e-4)


def test_funds_of_one_age_keep_what_their_noise_has_in_common_in_any_order():
    common = noise(0.04)
    pair = pd.DataFrame({"A": common + noise(0.005, 1), "B": common + noise(0.005, 2)})
    pair[:"2022"] = np.nan
    found = core.extend_history(pair, CLASSES)
    assert found[:"2022"].corr().iat[0, 1] > 0.9
    pd.testing.assert_frame_equal(core.extend_history(pair[["B", "A"]], CLASSES)[["A", "B"]], found)


def test_days_follow_a_monthly_reference_that_no_older_holding_shows():
    given = DAYS[["KO"]].join(young(DAYS["S&P 500"], "2020"))
    found = core.extend_history(given, CLASSES)["Young"]
    assert by_month(found)["2001":"2019"].corr(by_month(DAYS["S&P 500"])) > 0.97
    assert found.std() == pytest.approx(DAYS["S&P 500"].std(), rel=0.25)


@pytest.mark.parametrize("rule", ["MS", "BME", "QE"])
def test_references_are_matched_by_calendar_period(rule):
    truth = (1 + STOCKS).resample("QE").prod() - 1 if rule == "QE" else STOCKS
    truth = truth.set_axis(pd.date_range("2000", periods=len(truth), freq=rule))
    found = core.extend_history(young(truth, "2020"), CLASSES)["Young"]
    assert found.to_numpy() == pytest.approx(truth.to_numpy(), abs=2e-3)


def test_blanks_stay_where_there_is_nothing_to_go_on():
    assert core.extend_history(young(STOCKS, "2025-08"), CLASSES)["Young"].count() == 5
    longer = young(STOCKS).reindex(pd.date_range("1998", "2026-06-30", freq="ME"))
    assert core.extend_history(longer, CLASSES)["Young"].dropna().index.equals(CLASSES.index)


def test_a_fund_gets_no_weekends_from_a_seven_day_market():
    days = pd.date_range("2015", "2022")
    coin = pd.Series(np.random.default_rng(0).normal(0, 0.03, len(days)), days, name="Coin")
    found = core.extend_history(coin.to_frame().join(young(DAYS["KO"], "2019")), CLASSES)["Young"]
    assert found[days.day_of_week > 4].isna().all()
    assert found[:"2018"][lambda early: early.index.day_of_week < 5].notna().all()


def test_undated_rows_are_estimated_from_each_other():
    table = pd.DataFrame({"Old": STOCKS.to_numpy(), "Young": 2 * young(STOCKS)["Young"].to_numpy()})
    assert core.extend_history(table)["Young"].to_numpy() == pytest.approx(2 * STOCKS.to_numpy(), abs=1e-4)
    with pytest.raises(ValueError, match="both have dates"):
        core.extend_history(table, CLASSES)


def test_three_calm_years_do_not_test_a_fit_and_noise_is_no_relation():
    assert not extend(young(STOCKS), CLASSES).fits["Young"].tested
    assert extend(young(STOCKS, "2018"), CLASSES).fits["Young"].tested
    assert not extend(young(noise(0.04)), CLASSES).fits["Young"].related


def test_a_crash_tests_a_fit_that_outlives_the_reference():
    bonds = CLASSES["US Treasuries"]
    given = young(bonds, "2005").assign(Old=bonds)
    assert extend(given, CLASSES[["US stocks"]][:"2010"]).fits["Young"].tested


def test_rows_between_the_lives_of_two_predictors_stay_blank():
    early, late = STOCKS[:"2005"].rename("Early"), STOCKS["2010":].rename("Late")
    target = STOCKS.drop(STOCKS["2004":"2012"].index).rename("Holed")
    given = pd.concat([early, late, target], axis=1).reindex(CLASSES.index)
    found = extend(given, wanted=given.isna().assign(Early=False, Late=False)).returns["Holed"]
    assert found.index[found.isna()].equals(STOCKS["2006":"2009"].index)


def test_a_series_that_ended_leans_on_the_markets_for_as_long_as_they_last():
    given = pd.DataFrame({"Stocks": STOCKS, "Ended": CLASSES["US Treasuries"][:"2015"]})
    found = extend(given, CLASSES[:"2022"], given.isna()).returns["Ended"]
    assert list(found["2016":"2022"]) == pytest.approx(list(CLASSES["US Treasuries"]["2016":"2022"]), abs=1e-4)
    assert not found.hasnans


@pytest.mark.parametrize("steady", [0.0, 0.0001])
def test_a_series_that_never_moves_is_not_blown_up(steady):
    given = DAYS[["S&P 500"]].assign(Flat=pd.Series(steady, DAYS["2020":].index))
    assert core.extend_history(given, CLASSES)["Flat"].std() * 252**0.5 < 0.01


def test_a_fit_explains_the_squared_correlation():
    given = CLASSES[["US stocks", "Asia ex-Japan stocks"]]
    assert extend(given).fits["Asia ex-Japan stocks"].r_squared == pytest.approx(given.corr().iat[0, 1] ** 2, abs=0.01)


def test_mixes_with_three_young_holdings_come_near_the_truth():
    rng, table, errors = np.random.default_rng(0), CLASSES.drop(columns="Cash")["2001":], []
    weights = np.array([0.13] * 5 + [0.35 / 3] * 3)
    for _ in range(30):
        truth = table.iloc[:, rng.permutation(11)[:8]]
        cut = truth.copy()
        cut.iloc[:-36, 5:] = np.nan
        found, real = core.extend_history(cut, CLASSES.drop(columns=truth.columns[5:])) @ weights, truth @ weights
        errors.append([found.std() / real.std() - 1, drawdown(found).min() - drawdown(real).min()])
    assert (np.median(np.abs(errors), axis=0) < [0.05, 0.04]).all()
