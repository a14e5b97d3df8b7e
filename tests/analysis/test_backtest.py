from datetime import date

import pandas as pd
import pytest
from pytest import approx

from sigmalab.analysis import Lab, backtest
from sigmalab.study.model import Mix
from sigmalab.study.sources import sample_study
from sigmalab.text import backtest as say
from tests.samples import returns_of, table
from tests.studies import changed

ANNUAL = table("us_history_annual.csv")
STOCKS = changed(sample_study("us-history"), current={"US stocks": 1.0}, proposed={})


def test_1973_took_far_longer_to_make_back_after_inflation():
    lab = Lab(changed(sample_study("us-history"), proposed={}))
    waits = [say.falls(lab, "Current", real).at["1973 to 1974", "Time to recover"] for real in (False, True)]
    assert waits == ["2 years", "11 years"]


def test_the_ending_value_and_growth_before_and_after_inflation():
    lab = Lab(changed(STOCKS, start=date(1970, 12, 31), end=date(1989, 12, 31), value=1000.0))
    years = ANNUAL.loc[1970:1989]
    grown, prices = (1 + years["US stocks"]).prod(), (1 + years["Inflation"]).prod()
    assert backtest.outcome(lab, False).loc["Current", ["end", "cagr"]].tolist() == approx(
        [1000 * grown, grown**0.05 - 1]
    )
    # The sample's inflation is rounded, and from another source than the monthly prices.
    real = backtest.outcome(lab, True).loc["Current", ["end", "cagr"]].tolist()
    assert real == approx([1000 * grown / prices, (grown / prices) ** 0.05 - 1], rel=0.02)
    assert f"$1,000 would have become ${round(1000 * grown, -1):,.0f} in Current" in say.answer(lab, False)


def test_a_fall_in_money_and_the_rolling_returns():
    lab = Lab(changed(STOCKS, start=date(2007, 12, 31)))
    fall, stocks = say.falls(lab, "Current", False).loc["2008"], ANNUAL.loc[2007:, "US stocks"]
    assert (fall["depth"], fall["lost"]) == approx((stocks[2008], 100_000 * (1 + stocks[2007]) * stocks[2008]))
    runs = (1 + stocks).rolling(5).apply(lambda years: years.prod() ** 0.2 - 1)
    assert backtest.rolling(lab, False)[5].loc["Current"].tolist() == approx([runs.min(), runs.median(), runs.max()])


@pytest.mark.parametrize(
    ("dates", "labels"),
    [
        ({}, ("2022", "2000")),
        ({"start": date(2010, 3, 1), "end": date(2020, 6, 30)}, ("2020, in part", "2010, in part")),
        ({"frequency": 12}, ("2022 so far", "2000")),
        ({"frequency": 4, "start": date(2010, 3, 1)}, ("2022 so far", "2010, in part")),
    ],
)
def test_calendar_years_say_which_are_partial(dates, labels):
    years = say.calendar_years(Lab(changed(sample_study("us-stocks"), current={"KO": 1.0}, **dates)), False)
    assert (years.index[0], years.index[-1]) == labels
    assert years.at["2015", "Current"] == approx((1 + returns_of("us_stocks_daily.csv").loc["2015", "KO"]).prod() - 1)


def test_daily_returns_are_set_against_the_benchmark_by_months():
    study = changed(sample_study("us-stocks"), mixes=(Mix("A", {"KO": 1.0}), Mix("B", {"JPM": 1.0})), marked="B")
    months = (1 + returns_of("us_stocks_daily.csv")).resample("ME").prod() - 1
    found = pd.DataFrame({mix: backtest.relative(Lab(study), mix, False) for mix in "AB"}).T
    assert found.at["A", "beta"] == approx(months["KO"].cov(months["JPM"]) / months["JPM"].var())
    assert found.at["A", "tracking_error"] == approx((months["KO"] - months["JPM"]).std() * 12**0.5)
    assert found.loc["B"].tolist() == approx([1, 0, 1, 1])
