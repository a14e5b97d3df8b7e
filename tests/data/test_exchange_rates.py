import numpy as np
import pandas as pd
import pytest

import data
from data import reference
from data.faults.mending import apply_remedy
from data.market import Rate, fetch_rates
from data.notices import remedy_of
from tests.yahoo_faults import scaled, sound
from tests.yahoo_standin import LONDON, Listing

ECB = reference.exchange_rates("EUR", "USD")


def rate(rates):
    return Listing(rates, "USD", LONDON, "CURRENCY")


def euros(days):
    """Cash in euros, with a little interest: in dollars, its returns are the rate's."""
    return Listing(pd.Series(1 + 1e-12 * np.arange(len(days)), days), "EUR")


@pytest.mark.parametrize("years", [("2009", "2011"), ("2016", "2016")])
def test_a_dollar_fund_of_euro_cash_is_riskless_in_euros(server, years):
    rates = ECB[years[0] : years[1]]
    server.listings |= {"FXE": Listing(100 * rates), "USDEUR=X": rate(1 / rates), "EURUSD=X": rate(rates)}
    assert data.fetch_history(["FXE"], currency="EUR").returns["FXE"].abs().max() < 1e-12
    both = data.fetch_history(["FXE", "EURUSD=X"]).returns
    np.testing.assert_allclose(both["EURUSD=X"], both["FXE"], atol=1e-12)


def test_a_false_spike_in_a_rate_is_one_mend_for_all_that_it_converts(server):
    rates = ECB["2008-09":"2009-03"]
    spiked = scaled(rate(rates), "2008-12-05", "2008-12-05", 1.17)
    server.listings |= {"A": euros(rates.index), "B": euros(rates.index), "EURUSD=X": spiked}
    history = data.fetch_history(["A", "B"])
    expected = rates.mask(rates.index == "2008-12-05").ffill().pct_change().iloc[1:]
    np.testing.assert_allclose(history.returns["B"], expected, atol=1e-9)
    np.testing.assert_allclose(data.fetch_history(["EURUSD=X"]).returns["EURUSD=X"], expected, atol=1e-9)
    (undo,) = filter(None, map(remedy_of, history.notes))
    undone = apply_remedy(history, undo).returns
    for name in "AB":
        np.testing.assert_allclose(undone[name], spiked.prices.pct_change().iloc[1:], atol=1e-9)


def test_a_spike_that_the_ecb_saw_too_is_real(server, monkeypatch):
    spiked = scaled(sound(0.08), "2022-06-15", "2022-06-15", 1.17).prices
    monkeypatch.setattr(reference, "exchange_rates", lambda *_: spiked)
    server.listings |= {"A": euros(spiked.index), "EURUSD=X": rate(spiked)}
    np.testing.assert_allclose(data.fetch_history(["A"]).returns["A"], spiked.pct_change().iloc[1:], atol=1e-9)


def test_the_ecb_fills_the_years_before_yahoo_and_its_gap_without_a_jump(server):
    rates = ECB["2002":"2009"]
    yahoos = pd.concat([rates["2003-12-01":"2008-07-31"], rates["2008-08-26":]])
    server.listings |= {"A": euros(rates.index), "EURUSD=X": rate(1.02 * yahoos)}
    history = data.fetch_history(["A"])
    np.testing.assert_allclose(history.returns["A"], rates.pct_change().iloc[1:], atol=1e-9)
    assert history.warnings == ()
    assert any("from 2002-01-02 to 2003-11-28 and from 2008-08-01 to 2008-08-25" in note for note in history.notes)


@pytest.mark.parametrize("fault", [None, "offline"])
def test_the_ecb_stands_in_for_a_pair_that_yahoo_lacks(server, fault):
    rates = ECB["2020"]
    server.listings |= {"A": euros(rates.index), "EURUSD=X": None}
    server.faults["EURUSD=X"] = fault
    history = data.fetch_history(["A"])
    np.testing.assert_allclose(history.returns["A"], rates.pct_change().iloc[1:], atol=1e-9)
    assert any("ECB" in note for note in history.notes)


def test_prices_that_no_source_can_convert_are_named_by_their_true_spans(server):
    days = pd.bdate_range("2003-01-01", "2009-12-31")
    rates = pd.Series(0.2, days[days >= "2003-12-01"]).drop(pd.bdate_range("2008-08-01", "2008-08-25"))
    server.listings |= {"A": Listing(euros(days).prices, "EGP"), "EGPUSD=X": rate(rates)}
    warnings = data.fetch_history(["A"]).warnings
    assert any("from 2003-01-01 to 2003-11-28 and from 2008-08-06 to 2008-08-25" in warning for warning in warnings)


def test_the_latest_rates_come_with_their_date_and_source(server):
    day = ECB.index[-1] + pd.offsets.BDay()
    server.listings |= {"GBPUSD=X": rate(pd.Series([1.2, 1.25], pd.bdate_range(end=day, periods=2))), "EURUSD=X": None}
    assert fetch_rates(["GBP", "GBp", "EUR", "EGP", "USD", "?"]) == {
        "GBP": Rate(1.25, str(day.date()), "Yahoo Finance"),
        "GBp": Rate(0.0125, str(day.date()), "Yahoo Finance"),
        "EUR": Rate(ECB.iloc[-1], str(ECB.index[-1].date()), "European Central Bank"),
    }
