"""A year's outcomes, long-run means, the sources of risk, and time as it passed."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import core
from core.calendars import pace
from core.estimation.expected_returns import CREDIT, OWN, RATES, LongRun, unrelated_mean
from tests.samples import returns_of, table

CLASSES = returns_of("asset_classes_monthly.csv")
STOCKS, BONDS = CLASSES["US stocks"], CLASSES["US Treasuries"]
BALANCED = 0.6 * STOCKS + 0.4 * BONDS
MSFT = table("us_stocks_daily.csv")["MSFT"]["2012":]
LONG_RUN = LongRun(CLASSES[["US stocks", "US Treasuries", "High-yield bonds", "Precious metals", "Cash"]], 12)
SOURCES = {"US stocks": "Stocks", "US Treasuries": RATES, "High-yield bonds": CREDIT, "Precious metals": "Gold"}


def test_a_bad_year_is_no_milder_than_a_long_record():
    years = (1 + BALANCED).rolling(12).apply(np.prod).dropna() - 1
    assert core.year_outcomes(BALANCED, 12)[0.05] == pytest.approx(years.quantile(0.05), abs=1e-6)


def test_a_fee_comes_off_every_outcome():
    before, after = (core.year_outcomes(BALANCED, 12, fee=fee) for fee in (0, 0.015))
    assert after.to_numpy() == pytest.approx((1 + before.to_numpy()) * 0.985 - 1)


@pytest.mark.parametrize(("persistence", "most"), [(0, 0.065), (0.4, 0.09)])
def test_one_year_in_twenty_is_worse_than_the_bad_year(persistence, most):
    shocks = np.random.default_rng(1).normal(0, 0.03, (1500, 132))
    paths = 0.006 + lfilter([1], [1, -persistence], shocks)
    broken = [np.prod(1 + path[120:]) - 1 < core.year_outcomes(path[:120], 12)[0.05] for path in paths]
    assert 0.03 < np.mean(broken) < most  # the bell curve gives 0.06 and 0.14


def test_three_lucky_years_do_not_make_a_bad_year_a_gain():
    assert core.year_outcomes(STOCKS["2023":], 12)[0.05] < -0.08


def test_a_steady_return_has_one_outcome_and_one_return_has_none():
    assert core.year_outcomes([0.01] * 30, 12).to_numpy() == pytest.approx(1.01**12 - 1)
    assert core.year_outcomes([0.01] * 30, 12, mean=0.06).to_numpy() == pytest.approx(1.005**12 - 1)
    assert core.year_outcomes([0.01, np.nan], 12).isna().all()
    assert core.year_outcomes([0.1, -1.0, 0.1], 1).between(-1, np.inf).all()


def test_days_give_what_their_months_give_whichever_day_is_last():
    days = returns_of("us_stocks_daily.csv")["S&P 500"]
    monthly = core.year_outcomes((1 + days).resample("ME").prod() - 1, 12)[0.05]
    daily = [core.year_outcomes(days.iloc[:-cut], 252)[0.05] for cut in range(1, 22, 4)]
    assert daily == pytest.approx([monthly] * len(daily), abs=0.02)


@pytest.mark.parametrize("bad", [{"levels": [5]}, {"fee": -1}, {"mean": np.nan}])
def test_bad_arguments_are_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad)).rstrip("s")):
        core.year_outcomes(STOCKS, 12, **bad)


def expected(returns):
    return LONG_RUN.holding_mean(LONG_RUN.exposure(returns), LONG_RUN.means())


def test_a_young_copy_of_a_market_expects_what_the_market_earned_in_the_long_run():
    assert expected(BALANCED["2023":]) == pytest.approx(BALANCED.mean() * 12, abs=1e-4)


def test_an_edge_counts_as_far_as_the_evidence_bears():
    wobble, market = np.resize([0.08, -0.08], len(STOCKS)), STOCKS.mean() * 12
    assert expected(STOCKS - 0.01 / 12) == pytest.approx(market - 0.01, abs=1e-4)  # a fund's fee
    assert market - 0.01 < expected(STOCKS + 0.2 / 12 + wobble) < market  # a stock's luck
    assert expected(STOCKS - 0.4 / 12 + wobble) < market - 0.25  # a loss beyond luck
    assert LONG_RUN.exposure(CLASSES["Precious metals"]).mean(LONG_RUN.means()) < 0.07  # it averaged 11%


def test_a_series_unlike_any_market_keeps_its_average_unless_that_is_too_good():
    wobble = pd.Series(np.resize([0.04, -0.04], 36))
    assert unrelated_mean(wobble + 0.005, 12) == pytest.approx(0.06)
    assert unrelated_mean(wobble + 0.04, 12) < 0.15


def test_sources_of_risk_are_shares_of_the_variance():
    shares = LONG_RUN.sources(BALANCED, LONG_RUN.exposure(BALANCED).slopes, SOURCES)
    assert shares["Stocks"] == pytest.approx(0.6 * STOCKS.cov(BALANCED) / BALANCED.var(), abs=0.01)
    assert shares[OWN] == pytest.approx(0, abs=1e-3)
    stock = STOCKS + np.resize([1, 1, -1, -1], len(STOCKS)) * STOCKS.std()
    assert LONG_RUN.sources(stock, LONG_RUN.exposure(stock).slopes, SOURCES)[OWN] == pytest.approx(0.5, abs=0.1)


def elapsed(prices):
    return core.summary(prices.pct_change().iloc[1:], 252, elapsed=True).iloc[0]


def test_complete_prices_keep_their_figures():
    pd.testing.assert_series_equal(elapsed(MSFT), core.summary(MSFT.pct_change().iloc[1:], 252).iloc[0])
    assert pace(pd.date_range("2000", periods=50, freq="BMS"), 12) == 12


def test_missing_rows_and_a_change_of_frequency_do_not_inflate_a_year():
    holes = MSFT.drop(MSFT.iloc[1:-1].sample(frac=0.25, random_state=0).index)
    early = MSFT[:"2018"]
    mixed = pd.concat([early.iloc[:1], early.groupby(early.index.to_period("M")).tail(1), MSFT["2019":]])
    growth = (MSFT.iloc[-1] / MSFT.iloc[0]) ** (365.25 / (MSFT.index[-1] - MSFT.index[0]).days) - 1
    for prices in (holes, mixed):
        assert elapsed(prices)["cagr"] == pytest.approx(growth, abs=1e-3)
        assert elapsed(prices)["sigma_annual"] == pytest.approx(MSFT.pct_change().std() * 252**0.5, rel=0.05)


def test_sharpe_is_measured_against_the_cash_of_each_date():
    years = table("us_history_annual.csv").loc[1970:1989]
    bills, mix = years["Treasury bills"], 0.6 * years["US stocks"] + 0.4 * years["10-year Treasuries"]
    sharpe = core.summary(pd.DataFrame({"mix": mix, "bills": bills}), 1, risk_free=bills)["sharpe"]
    assert sharpe["mix"] == pytest.approx((mix - bills).mean() / (mix - bills).std())
    assert np.isnan(sharpe["bills"])
    with pytest.raises(ValueError, match="every row"):
        core.summary(mix, 1, risk_free=bills.iloc[1:])
