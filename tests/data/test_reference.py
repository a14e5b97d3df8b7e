import pandas as pd
import pytest

from data import reference


def test_exchange_rates_are_units_of_the_quote_per_unit_of_the_base():
    first_day = "1999-01-04"  # the euro opened at 1.1789 dollars and 0.7111 pounds
    assert reference.exchange_rates("EUR", "USD")[first_day] == 1.1789
    assert reference.exchange_rates("GBP", "USD")[first_day] == pytest.approx(1.1789 / 0.7111)
    assert (reference.exchange_rates("USD", "USD") == 1).all()


@pytest.mark.parametrize("code", ["XYZ", "GBp"])
def test_an_unknown_currency_has_no_rates_and_no_returns(code):
    assert reference.exchange_rates(code, "USD").empty
    assert reference.monthly(code).empty


def test_returns_in_another_currency_carry_the_dollar():
    dollars, euros = (1 + reference.monthly(code).loc["2002", "US stocks"] for code in ("USD", "EUR"))
    assert euros.prod() == pytest.approx(dollars.prod() * 0.8813 / 1.0487)  # the euro at each end of 2002


def test_months_before_a_currency_has_rates_are_left_out():
    assert reference.monthly("INR").index[0] == pd.Timestamp("2009-02-28")


def test_bills_compound_to_the_year():
    assert (1 + reference.bills()["1981":"1981"]).prod() - 1 == pytest.approx(
        reference.annual().at["1981-12-31", "Treasury bills"]
    )


def test_inflation_compounds_to_the_index_at_any_frequency():
    days = reference.inflation_over(pd.bdate_range("1981-01-02", "1981-12-31"), pd.Timestamp("1980-12-31"))
    years = reference.inflation_over(pd.date_range("1981", periods=3, freq="YE"))
    assert [(1 + days).prod(), 1 + years.iloc[0]] == pytest.approx([94.0 / 86.3] * 2)


def test_inflation_follows_the_index_across_its_missing_month():
    assert (1 + reference.inflation()["2025-10":"2025-11"]).prod() == pytest.approx(324.122 / 324.8)
    assert reference.inflation().notna().all()


def test_dates_past_the_end_go_on_at_the_last_pace():
    months = reference.inflation()
    later = pd.date_range(months.index[-1], periods=4, freq="12ME")[1:]
    assert reference.inflation_over(later).to_numpy() == pytest.approx((1 + months[-12:]).prod() - 1, abs=2e-4)


def test_a_caller_cannot_change_the_reference():
    mine = reference.monthly()
    mine.iloc[0, 0] = 9.0
    assert reference.monthly().iloc[0, 0] == -0.054011
