from dataclasses import replace

import pytest
from pytest import approx
from scipy.stats import linregress

from sigmalab.analysis import Lab, backtest
from sigmalab.study.parts import changed
from sigmalab.study.sources import sample_study
from sigmalab.text import experts
from tests.samples import table

MONTHS = table("asset_classes_monthly.csv")
COLUMNS = ["beta_to_stocks", "alpha", "r_squared"]


@pytest.mark.parametrize(("periods", "rule"), [(12, "ME"), (4, "QE"), (1, "YE")])
def test_an_assets_line_is_on_its_own_dates_and_no_finer_than_its_returns(periods, rule):
    study = changed(replace(sample_study("asset-classes"), frequency=periods), "assumptions.risk_free", 0.03)
    name, safe = "Asia ex-Japan stocks", 1.03 ** (1 / periods) - 1
    excess = (1 + MONTHS[["US stocks", name]].dropna()).resample(rule).prod() - 1 - safe
    line = linregress(*excess.to_numpy().T)
    found = experts.table(Lab(study)).loc[name, COLUMNS]
    assert list(found) == approx([line.slope, periods * line.intercept, line.rvalue**2])


def test_alpha_counts_cash_at_its_average_rate():
    gold, stocks, cash = (MONTHS[name] for name in ("Precious metals", "US stocks", "Cash"))
    alpha = 12 * linregress(stocks - cash.mean(), gold - cash.mean()).intercept
    assert experts.table(Lab(sample_study("asset-classes"))).at[gold.name, "alpha"] == approx(alpha, abs=1e-4)


@pytest.mark.parametrize(("sample", "periods"), [("asset-classes", 4), ("us-stocks", 252), ("us-history", 1)])
def test_a_mix_has_the_beta_that_backtest_shows(sample, periods):
    lab = Lab(replace(sample_study(sample), frequency=periods))
    shown = backtest.outcome(lab, False).at["Proposed", "beta_to_stocks"]
    assert experts.table(lab).at["Proposed", "beta_to_stocks"] == approx(shown)


def test_data_without_dates_has_no_market_to_be_measured_against():
    assert not set(COLUMNS) & set(experts.table(Lab(sample_study("two-portfolios"))))
