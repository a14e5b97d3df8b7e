"""Missing rows and changes of frequency: no move is lost, none is invented, and the user is told."""

import numpy as np
import pandas as pd
import pytest

import data

DAYS = pd.bdate_range("2014-12-31", "2020-12-31", name="Date")
PRICES = pd.Series(100 * np.exp(np.random.default_rng(1).normal(0.0005, 0.01, len(DAYS)).cumsum()), DAYS, name="A")


def read(table, **settings):
    return data.read_history(table.to_csv().encode(), **settings)


def ends(prices, period):
    return prices.groupby(prices.index.to_period(period)).tail(1)


def joined(early, late, year):
    return pd.concat([early[: str(year - 1)], late[str(year) :]])


@pytest.mark.parametrize(
    ("prices", "period", "frequency"),
    [
        (joined(ends(PRICES, "M"), PRICES, 2018), "M", 12),
        (joined(PRICES, ends(PRICES, "M"), 2018), "M", 12),
        (joined(ends(PRICES, "M"), PRICES, 2020)[:"2020-01-15"], "M", 12),
        (joined(ends(PRICES, "M"), PRICES, 2018)[:"2020-12-03"], "M", 12),
        (joined(ends(PRICES, "W"), PRICES, 2018), "W", 52),
        (joined(ends(PRICES, "Q"), ends(PRICES, "M"), 2018), "Q", 4),
        (joined(ends(PRICES, "Q"), joined(ends(PRICES, "M"), PRICES, 2019), 2017), "Q", 4),
    ],
    ids=["then daily", "then monthly", "a few days", "ends mid-month", "weekly", "quarterly", "three"],
)
def test_prices_are_read_at_their_coarsest_frequency(prices, period, frequency):
    history = read(prices)
    expected = pd.concat([prices[:1], ends(prices, period)]).drop_duplicates().pct_change()[1:]
    assert (history.periods_per_year, history.guesses) == (frequency, ())
    assert history.returns["A"].to_dict() == pytest.approx(expected.to_dict())
    assert (history.starts["A"], history.returns.index[-1]) == (prices.index[0], prices.index[-1])
    (warning,) = history.warnings
    assert "no move is lost" in warning


def test_months_dated_on_their_first_day_stay_a_month_apart():
    firsts = PRICES["2015":].groupby(lambda day: day.to_period("M")).head(1)
    history = read(joined(firsts, PRICES, 2018)[:"2020-12-01"])
    assert history.returns["A"].to_dict() == pytest.approx(firsts.pct_change()[1:].to_dict())


def test_returns_are_compounded_too():
    months = ends(PRICES, "M").pct_change()[1:]
    mixed = joined(months, PRICES.pct_change(), 2018)
    assert read(mixed).returns["A"].to_dict() == pytest.approx(months.to_dict())
    holed = read(mixed.drop(pd.bdate_range("2019-05-06", "2019-05-24")))
    assert list(months.index.difference(holed.returns["A"].dropna().index)) == [pd.Timestamp("2019-05-31")]


def test_one_series_of_several_changes_frequency():
    history = read(pd.DataFrame({"Daily": PRICES, "Mixed": joined(ends(PRICES, "M"), PRICES, 2018)}))
    expected = ends(PRICES, "M").pct_change()[1:]
    np.testing.assert_allclose(history.returns.T, [expected, expected])
    assert history.warnings[0].startswith("Mixed: the rows are monthly from 2014-12-31 to 2017-12-29, but daily")


def test_months_are_never_made_and_then_counted_as_days():
    prices = joined(ends(PRICES, "M"), PRICES, 2018)
    history = read(prices, periods_per_year=252)
    assert len(history.returns) == len(prices) - 1
    assert "distorts" in history.warnings[0]
    assert len(read(prices, periods_per_year=12).returns) == 72


@pytest.mark.parametrize(("share", "is_told"), [(0.04, False), (0.25, True), (0.5, True)])
def test_rows_missing_at_random(share, is_told):
    prices = PRICES.sample(frac=1 - share, random_state=0).sort_index()
    history = read(prices)
    assert (history.periods_per_year, len(history.returns)) == (252, len(prices) - 1)
    assert (1 + history.returns["A"]).prod() == pytest.approx(prices.iloc[-1] / prices.iloc[0])
    assert (history.starts["A"], history.returns.index[-1]) == (prices.index[0], prices.index[-1])
    assert any("trading days have no price" in warning for warning in history.warnings) == is_told


def test_a_coarser_view_starts_where_its_first_return_does():
    prices = PRICES["2015-01-30":].drop(pd.bdate_range("2015-02-01", "2015-03-10"))
    monthly = read(prices).at_frequency(12)
    assert monthly.starts["A"] == pd.Timestamp("2015-01-31")
    assert monthly.returns["A"].iloc[0] == pytest.approx(prices["2015-03-31"] / prices["2015-01-30"] - 1)
