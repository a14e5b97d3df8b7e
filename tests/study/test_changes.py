from datetime import date

import pytest
from pytest import approx

import data
from sigmalab import text
from sigmalab.analysis import Lab, weights
from sigmalab.study.holdings import decided, with_statement
from sigmalab.study.mixes import by_series
from sigmalab.study.model import Holding, Source
from sigmalab.study.plan import Projection
from sigmalab.study.samples import sample_history
from sigmalab.study.sources import sample_study, with_history
from sigmalab.text import cautions, mixes
from tests.samples import ROOT, market, table
from tests.studies import changed, study_of

CLASSES = sample_study("asset-classes")
MONTHLY = table("asset_classes_monthly.csv")


def test_a_series_named_cash_is_told_apart_from_cash_at_the_rate():
    chosen = Lab(changed(CLASSES, assets=(*CLASSES.assets, "Cash")))
    assert mixes.two_kinds_of_cash(chosen).startswith("Cash is a series in the data; CASH earns")
    assert mixes.two_kinds_of_cash(Lab(CLASSES)) == ""


def test_an_uneven_total_is_reported_and_kept():
    lab = Lab(changed(CLASSES, current={"US stocks": 0.45, "US Treasuries": 0.3}))
    assert dict(weights.shares(lab)["Current"]) == approx({"US stocks": 0.6, "US Treasuries": 0.4})
    assert any("75%, not 100%" in warning for warning in cautions.in_documents(lab))


def test_a_mix_that_loses_a_holding_keeps_the_rest():
    study = study_of(market(3, 50), current={"S0": 0.85, "S1": 0.1, "S2": 0.05})
    smaller = data.History(market(2, 50), 252, "prices")
    assert with_history(study, smaller, Source("x")).weights("Current") == {"S0": 0.85, "S1": 0.1}
    assert with_history(study_of(market(1, 50)), smaller, Source("x")).weights("Current") == {"S0": 0.5, "S1": 0.5}


def test_another_clients_holdings_clear_the_figures_typed_for_the_last():
    study = changed(CLASSES, projection=Projection(means={"Current": 0.1}))
    assert with_statement(study, data.read_holdings(b"Symbol,Weight\nCASH,90%\nVTI,10%\n")).projection.means == {}


def test_other_data_keeps_settings_and_drops_what_no_longer_applies():
    before = changed(CLASSES, value=7.0, start=date(2010, 1, 31), frequency=4)
    after = with_history(before, sample_history("two-portfolios"), Source("x"))
    assert (after.value, after.start, after.frequency) == (7.0, None, 1)
    assert after.weights("Current") == {"Portfolio A": 0.5, "Portfolio B": 0.5}
    wider = with_history(before, data.History(MONTHLY.assign(Current=0.01), 12, "returns"), Source("x"))
    assert (wider.weights("Current"), wider.start, wider.assets[-1]) == (
        before.weights("Current"),
        before.start,
        "Current (asset)",
    )


def test_holdings_wait_for_a_decision_and_left_out_money_leaves_the_value():
    study = with_statement(CLASSES, data.read_holdings(ROOT / "tests/fixtures/holdings/vanguard.csv"))
    with pytest.raises(ValueError, match="no history yet for VTI"):
        text.figures.basis(Lab(study))
    stand_ins = {"VTI": "US stocks", "AAPL": "US stocks", "BND": "US Treasuries"}
    study = decided(study, *(Holding(symbol, series, stand_in=True) for symbol, series in stand_ins.items()))
    study = decided(study, *(Holding(symbol, left_out=True) for symbol in ("VXUS", "VNQ", "TLT")))
    money = {"CASH": 3400.5 + 125.25, "US stocks": 35_000 + 16_000 + 3600, "US Treasuries": 14_400}
    assert {name: weight * study.value for name, weight in by_series(study, "Current").items()} == approx(money)
    assert "27.1% of the money" in text.holdings.left_out(Lab(study))
