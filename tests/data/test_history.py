"""Cutting, compounding and combining."""

import datetime as dt
import json
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import data


def history(values, start, freq, name="A", kind="returns"):
    days = pd.date_range(start, periods=len(values), freq=freq)
    rows = (f"{day:%F},{'' if value is None else value}" for day, value in zip(days, values, strict=True))
    return data.read_history("\n".join([f"Date,{name}", *rows]).encode(), kind=kind, percent=False)


def by_date(view, name="A"):
    return {f"{day:%F}": pytest.approx(value) for day, value in view.returns[name].dropna().items()}


def test_months_compound_to_whole_quarters_only():
    monthly = history([0.1] * 9, "2024-02-29", "ME")
    quarterly = monthly.at_frequency(4)
    assert by_date(quarterly) == {"2024-06-30": 0.331, "2024-09-30": 0.331}
    assert quarterly.starts == {"A": pd.Timestamp("2024-03-31")}
    assert monthly.at_frequency(1).returns.shape == (0, 1)
    assert monthly.at_frequency(12) is monthly
    assert monthly.frequencies() == (12, 4, 1)
    with pytest.raises(ValueError, match="periods_per_year"):
        monthly.at_frequency(52)


def test_a_hole_voids_a_period_of_returns_but_not_of_prices():
    assert by_date(history([0.1, None, 0.1, 0, 0, 0.2], "2024-01-31", "ME").at_frequency(4)) == {"2024-06-30": 0.2}
    absent = data.read_history(b"Date,A\n2024-01,1%\n2024-03,1%\n2024-04,0%\n2024-05,0%\n2024-06,20%")
    assert by_date(absent.at_frequency(4)) == {"2024-06-30": 0.2}
    prices = history([100, 110, None, 120], "2023-12-31", "ME", kind="prices")
    assert by_date(prices.at_frequency(4)) == {"2024-03-31": 0.2}


@pytest.mark.parametrize(
    ("first", "last", "months"),
    [
        ("2023-12-29", "2024-03-28", [1, 2, 3]),  # 29 March was Good Friday
        ("2024-01-02", "2024-03-28", [2, 3]),  # January lacks its first day's move
        ("2023-12-29", "2024-03-27", [1, 2]),
    ],
)
def test_daily_prices_cover_a_month_from_the_close_before_it(first, last, months):
    prices = 100 + np.arange(len(pd.bdate_range(first, last)))
    assert history(prices, first, "B", kind="prices").at_frequency(12).returns.index.month.tolist() == months


def test_between_includes_both_ends_and_moves_the_start():
    daily = history(100 + np.arange(70), "2023-12-29", "B", kind="prices")
    cut = daily.between(dt.date(2024, 2, 1), pd.Timestamp("2024-03-15"))
    assert cut.starts == {"A": pd.Timestamp("2024-01-31")}
    assert by_date(cut.at_frequency(12)) == {"2024-02-29": 144 / 123 - 1}
    assert daily.between("2024-02-02", "2024-03-15").at_frequency(12).returns.empty
    assert daily.between(None, None).returns.equals(daily.returns)
    assert daily.between("2030-01-01", None).at_frequency(52).returns.shape == (0, 1)


def test_undated_periods_compound_by_count():
    monthly = data.read_history(b"10%\n" * 10, periods_per_year=12)
    assert monthly.at_frequency(4).returns.iloc[:, 0].to_dict() == dict.fromkeys([1, 2, 3], pytest.approx(0.331))
    assert monthly.between(2, 9).at_frequency(4).returns.index.tolist() == [2, 3]
    assert monthly.at_frequency(1).returns.index.name == "Year"
    assert data.read_history(b"1%\n" * 10, periods_per_year=52).frequencies() == (52, 4, 1)


@given(st.lists(st.one_of(st.floats(50, 150), st.none()), min_size=80, max_size=80), st.sampled_from(["W-FRI", "ME"]))
def test_compounded_returns_are_ratios_of_period_end_prices(middle, rule):
    prices = pd.Series([100, *middle, *[90] * 30], pd.bdate_range("2023-12-29", "2024-05-31"), dtype=float)
    returns = prices.dropna().pct_change().reindex(prices.index).iloc[1:].to_frame("A")
    daily = data.History(returns, 252, "prices", starts={"A": prices.index[0]})
    expected = prices.resample(rule).last().dropna().pct_change().iloc[1:]
    assert by_date(daily.at_frequency(52 if rule == "W-FRI" else 12)) == {f"{d:%F}": r for d, r in expected.items()}


def test_a_weekend_is_folded_into_monday():
    coin = history([100, 110, 121, 121, 121], "2024-06-07", "D", "Coin", "prices")
    combined = data.combine([coin, history([50, 51, 52], "2024-06-07", "B", kind="prices")])
    assert combined.periods_per_year == 252
    assert by_date(combined, "Coin") == {"2024-06-10": 0.21, "2024-06-11": 0}


def test_the_coarsest_frequency_wins_and_month_ends_meet():
    daily = history(100 + np.arange(70), "2023-12-29", "B", "Daily", "prices")
    last_weekday = history([0.01, 0.02, 0.03, 0.04], "2024-01-31", "BME", "Monthly")
    combined = data.combine([daily, last_weekday])
    assert by_date(combined, "Daily") == {"2024-01-31": 0.23, "2024-02-29": 21 / 123, "2024-03-31": 21 / 144}
    assert by_date(combined, "Monthly") == {
        "2024-01-31": 0.01,
        "2024-02-29": 0.02,
        "2024-03-31": 0.03,
        "2024-04-30": 0.04,
    }


def test_a_closed_market_is_blank_and_its_week_is_still_whole():
    london = data.read_history(b"Date,A\n2024-06-03,10%\n2024-06-04,0%\n2024-06-06,0%\n2024-06-07,10%")
    combined = data.combine([london, history([0.01] * 5, "2024-06-03", "B", "B")])
    assert combined.returns.count().to_dict() == {"A": 4, "B": 5}
    assert by_date(combined.at_frequency(52)) == {"2024-06-07": 0.21}


def test_clashing_names_are_numbered_and_warnings_survive():
    first, second = (history(prices, "2024-06-03", "B", kind="prices") for prices in ([1, 2, 3], [500, 505, 5, 5.05]))
    combined = data.combine([first, second])
    assert list(combined.returns) == list(combined.starts) == ["A", "A (2)"]
    assert any("A (2)" in note for note in combined.notes)
    assert any("pence" in warning and "A (2)" in warning for warning in combined.warnings)


def test_what_cannot_be_combined_is_refused():
    with pytest.raises(data.InputError, match="no dates"):
        data.combine([data.read_history(b"1%\n2%"), history([0.1, 0.2], "2024-01-31", "ME")])
    with pytest.raises(data.InputError, match="nothing"):
        data.combine([])


def test_details_follow_their_series():
    fund, stock = data.Detail("A fund", "ETF", 12.5, "USD", "2024-09-30"), data.Detail(name="A stock")
    first = replace(history([0.1] * 9, "2024-01-31", "ME"), details={"A": fund})
    second = replace(history([0.2] * 3, "2024-03-31", "QE"), details={"A": stock})
    both = data.combine([first, second, history([0.1] * 9, "2024-01-31", "ME", name="B")])
    assert both.between("2024-04-01", None).at_frequency(1).details == {"A": fund, "A (2)": stock}
    renamed = both.renamed({"A": "B", "B": "A"}).without(["A (2)"])
    assert (list(renamed.returns), renamed.details, set(renamed.starts)) == (["B", "A"], {"B": fund}, {"A", "B"})
    assert data.Detail(**json.loads(json.dumps(asdict(fund)))) == fund


def test_a_remedy_follows_its_series_to_a_new_name_and_leaves_with_it():
    calm = history([100, 101, 102, 101, 102, 103, 102], "2024-01-31", "ME", kind="prices")
    split = history([100, 101, 102, 51, 51.5, 52, 51.5], "2024-01-31", "ME", kind="prices")
    both = data.combine([calm, split])
    (remedy,) = filter(None, map(data.remedy_of, both.warnings))
    assert remedy.series == ("A (2)",)
    assert both.without(["A"]).warnings == both.warnings
    assert both.without(["A (2)"]).warnings == ()
