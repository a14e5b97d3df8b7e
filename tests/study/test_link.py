from dataclasses import fields
from datetime import date
from urllib.parse import parse_qs

import pytest
from pytest import approx

import data
from sigmalab.study import link
from sigmalab.study.bringing import with_typed
from sigmalab.study.desk import Desk
from sigmalab.study.link_settings import SETTINGS
from sigmalab.study.model import Mix
from sigmalab.study.parts import value_at
from sigmalab.study.prices import Prices
from sigmalab.study.report import Report
from sigmalab.study.sources import sample_study, ticker_source, with_history
from sigmalab.study.typed import parse
from sigmalab.text.link import left_out
from tests.studies import changed, full_study, odd_study
from tests.yahoo_standin import yahoo

PRICES = Prices(data.fetch_tickers, date(2025, 1, 2))


def opened_by(query):
    return link.from_query(parse_qs(query), PRICES).study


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
    opened = opened_by(query)
    assert set(opened.assets) == set(study.assets)
    for name in ("start", "end", "frequency", "rebalance"):
        assert getattr(opened, name) == getattr(study, name)
    assert (opened.assumptions.risk_free, opened.fee) == approx((0.03, 0.005))
    for mix in study.mixes:
        assert opened.weights(mix.name) == approx(dict(mix.weights))


def test_a_ticker_link_pins_its_last_date():
    with yahoo():
        tickers = ["VTI", "VOD.L"]
        study = with_history(None, data.fetch_history(tickers, currency="EUR"), ticker_source(tickers, "EUR"))
        opened = opened_by(link.to_query(study))
    assert opened.history.returns.equals(study.history.returns)
    assert (opened.end, opened.currency, opened.mixes) == (date(2024, 12, 31), "EUR", study.mixes)


@pytest.mark.parametrize("study", [odd_study(), full_study()], ids=["uploaded returns", "uploaded holdings"])
def test_uploads_never_go_into_a_link(study):
    with pytest.raises(ValueError, match="never goes into an address"):
        link.to_query(study)


def test_a_bare_sample_link_uses_its_usual_mixes():
    assert opened_by("sample=us-stocks").mixes == sample_study("us-stocks").mixes


@pytest.mark.parametrize(
    "tail", ["current=Nope:50", "current=KO:nan", "current=KO", "from=2008-13", "from=7", "frequency=5", "rate=1e9"]
)
def test_a_mangled_link_is_refused(tail):
    with pytest.raises(ValueError, match="damaged"):
        opened_by(f"sample=us-stocks&{tail}")


def test_a_link_of_the_first_release_opens_as_it_did():
    query = "sample=us-stocks&omit=GE&from=2005-01-03&frequency=12&rate=3&rebalance=never&fee=0.5"
    study = opened_by(f"{query}&current=KO:60&current=CASH:40&proposed=PG:100")
    assert study.mixes == (Mix("Current", {"KO": 0.6, "CASH": 0.4}), Mix("Proposed", {"PG": 1.0}))
    assert (study.start, study.frequency, study.rebalance, study.fee) == (date(2005, 1, 3), 12, "never", 0.005)
    assert study.assumptions.risk_free == 0.03 and "GE" not in study.assets


def test_named_mixes_the_benchmark_and_the_assumptions_travel():
    mixes = Mix("Mine", {"KO": 1.0}), Mix("A&B: 50/50", {"PG": 0.5, "Precious metals": 0.5}), Mix("none", {"GE": 1.0})
    study = changed(sample_study("us-stocks"), mixes=mixes, marked="A&B: 50/50", estimate=False, means="history")
    opened = opened_by(link.to_query(study))
    assert (opened.mixes, opened.benchmark) == (mixes, "A&B: 50/50")
    assumed = opened.assumptions
    assert (assumed.risk_free, assumed.estimate, assumed.means) == (None, False, "history")
    assert opened_by(link.to_query(changed(sample_study("us-stocks"), yardstick=None))).benchmark is None


def test_a_symbol_that_failed_is_not_in_the_link_and_a_sample_can_be():
    with yahoo():
        desk = with_typed(
            Desk.of(sample_study("asset-classes")), PRICES, parse("stocks 70, VTI 20, NOPE 10"), "Current"
        )
        query = link.to_query(desk.study)
        assert "NOPE" not in query
        opened = opened_by(query)
    assert opened.weights("Current") == {"US stocks": 0.7, "VTI": 0.2}
    assert opened.history.returns.equals(desk.study.history.returns)


def test_the_reference_classes_in_another_currency_have_a_link():
    euros = Desk.of(changed(sample_study("asset-classes"), currency="EUR"))
    study = with_typed(euros, PRICES, parse("stocks 70, bonds 30"), "Current").study
    opened = opened_by(link.to_query(study))
    assert opened.currency == opened.source.currency == "EUR" and opened.history.returns.equals(study.history.returns)


def test_every_setting_is_carried_or_said_to_be_left_out():
    """A new field of a study must join one of these lists."""
    carried = {path for path, _ in SETTINGS.values()} | {"assumptions.most_loss"}
    with_the_data = {
        "history",
        "source",
        "assets",
        "mixes",
        "holdings",
        "marked",
        "market",
        "statement",
        "advised",
    }
    with_the_data |= {"costs.profiles"}
    said = {"value", "currency", "yardstick", "observation_weights", "assumptions.scenarios"}
    said |= {"costs.bases", "costs.new_money", "account"}
    said |= {
        f"projection.{name}" for name in ("cash_flow", "spending", "sums", "goal", "age", "retire_at", "until_age")
    }
    move_no_figure = {"models", "report", "issued", "assumptions.what_if.name"}

    def paths(part, path=""):
        for one in fields(part):
            is_group = one.name in ("assumptions", "projection", "what_if", "costs", "saving", "guardrails", "glide")
            yield from paths(getattr(part, one.name), f"{path}{one.name}.") if is_group else [path + one.name]

    assert set(paths(full_study())) == carried | with_the_data | said | move_no_figure
    study = changed(
        full_study(), statement=None, holdings=(), current={"US stocks": 1.0}, early_years={"A:B": "US TIPS"}
    )
    opened = opened_by(link.to_query(study))
    for path, _ in SETTINGS.values():
        assert value_at(opened, path) == value_at(study, path), path
    assert " ".join(left_out(study)) == (
        "It leaves out the portfolio value, so its amounts are for $100,000. It leaves out the plan's amounts and "
        "ages, the kept scenarios, your own weights for the weighted σ and the currency EUR."
    )
