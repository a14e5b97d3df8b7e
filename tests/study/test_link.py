from datetime import date
from urllib.parse import parse_qs

import pytest
from pytest import approx

import data
from sigmalab.study import link
from sigmalab.study.report import Report
from sigmalab.study.sources import sample_study, ticker_source, with_history
from tests.studies import changed, full_study, odd_study
from tests.yahoo_standin import yahoo


def fetch(tickers, currency):
    return data.fetch_history(tickers, currency=currency)


def test_a_sample_link_restores_the_screen_and_holds_nothing_private():
    study = changed(
        full_study(),
        statement=None,
        holdings=(),
        current={"US stocks": 0.6, "US Treasuries": 0.4},
        report=Report("Secret firm", "Secret client"),
    )
    query = link.to_query(study)
    assert "Secret" not in query and "500000" not in query
    opened = link.from_query(parse_qs(query), fetch)
    assert set(opened.assets) == set(study.assets)
    for name in ("start", "end", "frequency", "rebalance"):
        assert getattr(opened, name) == getattr(study, name)
    assert (opened.assumptions.risk_free, opened.fee) == approx((0.03, 0.005))
    for mix in study.mixes:
        assert opened.weights(mix.name) == approx(dict(mix.weights))


def test_a_ticker_link_pins_its_last_date():
    with yahoo():
        tickers = ["VTI", "VOD.L"]
        study = with_history(None, fetch(tickers, "EUR"), ticker_source(tickers, "EUR"))
        opened = link.from_query(parse_qs(link.to_query(study)), fetch)
    assert opened.history.returns.equals(study.history.returns)
    assert (opened.end, opened.currency, opened.mixes) == (date(2024, 12, 31), "EUR", study.mixes)


@pytest.mark.parametrize("study", [odd_study(), full_study()], ids=["uploaded returns", "uploaded holdings"])
def test_uploads_never_go_into_a_link(study):
    with pytest.raises(ValueError, match="never goes into an address"):
        link.to_query(study)


def test_a_bare_sample_link_uses_its_usual_mixes():
    assert link.from_query({"sample": ["us-stocks"]}, fetch).mixes == sample_study("us-stocks").mixes


@pytest.mark.parametrize(
    "tail", ["current=Nope:50", "current=KO:nan", "current=KO", "from=2008-13", "from=7", "frequency=5", "rate=1e9"]
)
def test_a_mangled_link_is_refused(tail):
    with pytest.raises(ValueError, match="damaged"):
        link.from_query(parse_qs(f"sample=us-stocks&{tail}"), fetch)
