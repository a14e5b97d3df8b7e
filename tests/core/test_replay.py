import math

import pandas as pd
import pytest
from pytest import approx

from core.stress.crises import CRISES, Stretch, covered_crises, snap, worst_stretches
from core.stress.replay import replay, split_covariances
from tests.samples import REFERENCE, market, returns_of, table

MONTHLY, DAILY = returns_of("asset_classes_monthly.csv"), returns_of("us_stocks_daily.csv")
ANNUAL = table("us_history_annual.csv").rename(lambda year: pd.Timestamp(year, 12, 31))


def named(returns, periods_per_year, word):
    return next(found for found in covered_crises(returns.index, periods_per_year) if word in found.name)


def run(returns, weights, stretch, periods_per_year, rebalance="never"):
    return replay(returns[list(weights)], pd.Series(weights), stretch, rebalance, periods_per_year)


def test_2008_from_the_daily_closes():
    found = run(DAILY, {"S&P 500": 1.0}, named(DAILY, 252, "2008"), 252)
    assert found.change == approx(676.53 / 1565.15 - 1)
    assert found.recovery == len(DAILY.loc["2009-03-10":"2013-03-28"])


def test_2008_from_months_and_who_did_the_damage():
    grown = (1 + MONTHLY.loc["2007-11":"2009-02"]).prod() - 1
    found = run(MONTHLY, {"US stocks": 0.6, "US Treasuries": 0.4}, named(MONTHLY, 12, "2008"), 12)
    expected = {"US stocks": 0.6 * grown["US stocks"], "US Treasuries": 0.4 * grown["US Treasuries"]}
    assert dict(found.damage) == approx(expected)
    assert found.change == approx(sum(expected.values()))


def test_depression_from_years():
    found = run(ANNUAL, {"US stocks": 0.5, "Treasury bills": 0.5}, named(ANNUAL, 1, "1929"), 1, "yearly")
    years = ANNUAL.loc["1929":"1932", ["US stocks", "Treasury bills"]].mean(axis=1)
    assert [found.change, found.damage.sum()] == approx([(1 + years).prod() - 1] * 2)


def test_crisis_dates_are_the_index_peaks_and_troughs():
    closes = table("us_stocks_daily.csv")["S&P 500"]
    for crisis in CRISES[3:]:
        within = closes[crisis.days[0] : crisis.days[1]]
        assert (within.idxmax(), within.idxmin()) == crisis.dates(252)


def test_snapping():
    assert len(covered_crises(MONTHLY.index, 12)) == 6
    assert [found.last.year for found in covered_crises(ANNUAL.index, 1)] == [1932, 1974, 2002, 2008, 2022]
    assert named(MONTHLY.iloc[2::3], 4, "Covid").too_short
    firsts = pd.date_range("2019-01-01", periods=24, freq="MS")
    covid = named(pd.DataFrame(index=firsts), 12, "Covid")
    assert (covid.first, covid.last) == (pd.Timestamp("2020-02-01"), pd.Timestamp("2020-03-01"))
    assert covered_crises(MONTHLY.loc["2008-06":"2010"].index, 12) == []
    assert snap("x", pd.Timestamp("2008"), pd.Timestamp("2009"), pd.RangeIndex(5), 1) is None


def test_worst_stretches():
    deepest = worst_stretches(MONTHLY["US stocks"], "Fall")[0]
    expected = REFERENCE["asset_classes_monthly.csv"]["summary"]["US stocks"]["max_drawdown"]
    assert run(MONTHLY, {"US stocks": 1.0}, deepest, 12).change == approx(expected)
    found = worst_stretches(pd.Series([-0.1, 0.2, -0.1, -0.1, 0.01]), "Fall")
    assert [(stretch.first, stretch.last) for stretch in found] == [(2, 3), (0, 0)]
    assert math.isnan(run(pd.DataFrame({"A": [-0.5, 0.1]}), {"A": 1.0}, Stretch("x", 0, 0), 1).recovery)


@pytest.mark.parametrize(
    ("rows", "priced", "is_whole"), [((2, 35), True, True), ((15, 35), True, False), ((2, 35), False, False)]
)
def test_a_gap_in_prices_is_spanned_unless_the_stretch_cuts_it(rows, priced, is_whole):
    days = market(1, 40).index
    assert snap("x", *days[list(rows)], days.delete(range(10, 25)), 252).is_whole(priced=priced) == is_whole


def test_the_damage_of_a_ruined_mix_adds_up():
    found = run(MONTHLY, {"US stocks": 10.0, "Cash": -9.0}, named(MONTHLY, 12, "2008"), 12)
    assert [found.change, found.damage.sum()] == approx([-1, -1])


def test_covariances_in_and_out_of_a_crisis():
    pair = MONTHLY[["US stocks", "Commodities"]]
    inside, outside = split_covariances(pair, named(MONTHLY, 12, "2008"))
    assert inside.to_numpy() == approx(pair["2007-11":"2009-02"].cov().to_numpy())
    assert outside.to_numpy() == approx(pd.concat([pair[:"2007-10"], pair["2009-03":]]).cov().to_numpy())
