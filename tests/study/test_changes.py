from dataclasses import FrozenInstanceError, replace
from datetime import date

import pytest
from pytest import approx

import data
from data import InputError
from sigmalab.analysis import Lab, record
from sigmalab.analysis.basis import weights
from sigmalab.study import holdings, mixes, undo
from sigmalab.study.desk import Desk
from sigmalab.study.model import Mix, Source
from sigmalab.study.plan import Projection
from sigmalab.study.samples import SAMPLES, sample_history
from sigmalab.study.sources import sample_study, with_history
from sigmalab.text import cautions
from sigmalab.text.holdings import left_out
from sigmalab.text.mixes import two_kinds_of_cash
from tests.samples import ROOT, market, table
from tests.studies import changed, study_of

CLASSES = sample_study("asset-classes")


def test_a_study_cannot_be_changed_and_shares_nothing_that_can():
    typed = {"US stocks": 1.0}
    study = replace(sample_study("asset-classes"), mixes=[Mix("Mine", typed)], observation_weights=typed)
    typed["US stocks"] = 0.0
    assert study.weights("Mine") == study.observation_weights == {"US stocks": 1.0}
    for table_ in (study.weights("Mine"), study.assumptions.what_if.shocks, SAMPLES["asset-classes"].current):
        with pytest.raises(TypeError):
            table_["US stocks"] = 0.5
    with pytest.raises(FrozenInstanceError):
        study.value = 1.0
    study.history.returns.iloc[0, 0] = 9.0
    assert sample_history("asset-classes").returns.iloc[0, 0] == -0.054011


@pytest.mark.parametrize(
    ("names", "reason"),
    [
        ("AA", "taken"),
        (["US stocks"], "taken"),
        (["CASH"], "taken"),
        (" ", "needs a name"),
        ("ABCDEFG", "1 to 6"),
        ("", "1 to 6"),
    ],
)
def test_mixes_need_names_of_their_own(names, reason):
    with pytest.raises(InputError, match=reason):
        replace(CLASSES, mixes=[Mix(name, {"US TIPS": 1.0}) for name in names])


def test_a_series_named_cash_is_told_apart_from_cash_at_the_rate():
    chosen = Lab(changed(CLASSES, assets=(*CLASSES.assets, "Cash")))
    assert two_kinds_of_cash(chosen).startswith("Cash is a series in the data; CASH earns")
    assert two_kinds_of_cash(Lab(CLASSES)) == ""


def test_an_uneven_total_is_reported_and_kept():
    lab = Lab(changed(CLASSES, current={"US stocks": 0.45, "US Treasuries": 0.3}))
    assert dict(weights.shares(lab)["Current"]) == approx({"US stocks": 0.6, "US Treasuries": 0.4})
    assert any("75%, not 100%" in warning for warning in cautions.in_documents(lab))


def test_a_holding_that_is_not_among_the_assets_is_reported():
    lab = Lab(changed(CLASSES, assets=("US Treasuries", "US TIPS", "Precious metals")))
    (caution,) = cautions.gravest(lab)
    assert "Current and Proposed leave out US stocks" in caution.text and caution.text in cautions.in_documents(lab)
    assert "US stocks" in caution.fix.change(lab.study).assets


def test_other_data_drops_no_mix_and_a_holding_without_a_series_waits():
    study = study_of(market(3, 50), current={"S0": 0.85, "S1": 0.1, "S2": 0.05}, proposed={"S2": 1.0})
    smaller = data.History(market(2, 50), 252, "prices")
    after = with_history(study, smaller, Source("x"))
    assert (after.mixes, holdings.waiting(after, "Current")) == (study.mixes, {"S2": 0.05})
    assert with_history(after, study.history, Source("x")).holdings == ()
    assert with_history(study_of(market(1, 50)), smaller, Source("x")).weights("Current") == {"S0": 0.5, "S1": 0.5}


def test_other_data_keeps_settings_and_drops_what_no_longer_applies():
    before = changed(CLASSES, value=7.0, start=date(2010, 1, 31), frequency=4)
    after = with_history(before, sample_history("two-portfolios"), Source("x"))
    assert (after.value, after.start, after.frequency) == (7.0, None, 1)
    assert after.weights("Current") == {"Portfolio A": 0.5, "Portfolio B": 0.5}
    before = changed(before, current={"US TIPS": 1.0})
    returns = table("asset_classes_monthly.csv").assign(Current=0.01)
    wider = with_history(before, data.History(returns, 12, "returns"), Source("x"))
    assert (wider.mixes, wider.start, wider.frequency) == (before.mixes, before.start, 4)
    assert wider.assets[-1] == "Current (asset)"


def test_holdings_wait_for_a_decision_and_left_out_money_leaves_the_value():
    found = data.read_holdings(ROOT / "tests/fixtures/holdings/vanguard.csv")
    study = holdings.linked(holdings.with_statement(CLASSES, found))
    with pytest.raises(InputError, match="no history yet for VTI"):
        weights.shares(Lab(study))
    for symbol, series in {"VTI": "US stocks", "AAPL": "US stocks", "BND": "US Treasuries"}.items():
        study = holdings.with_stand_in(study, symbol, series)
    study = holdings.leaving_out(study, "VXUS", "VNQ", "TLT")
    money = {"CASH": 3400.5 + 125.25, "US stocks": 35_000 + 16_000 + 3600, "US Treasuries": 14_400}
    assert {name: weight * study.value for name, weight in mixes.by_series(study, "Current").items()} == approx(money)
    assert "27.1% of the money" in left_out(Lab(study))
    back = holdings.with_stand_in(study, "TLT", "US Treasuries")
    assert back.value == approx(study.value + found.weights["TLT"] * found.value)


def test_what_is_typed_for_a_mix_follows_its_name_and_goes_with_it():
    study = changed(CLASSES, marked="Proposed", projection=Projection(means={"Proposed": 0.05}))
    study = mixes.renamed(study, "Proposed", " Safer  mix ")
    assert (study.own_names, study.benchmark) == (("Current", "Safer mix"), "Safer mix")
    assert (study.projection.means, study.proposal) == ({"Safer mix": 0.05}, "Safer mix")
    study = mixes.without_mix(study, "Safer mix")
    assert (study.projection.means, study.marked) == ({}, "")


def test_copies_get_free_names_up_to_six():
    study = changed(CLASSES, proposed={})
    for _ in range(5):
        study = mixes.copied(study, "Current")
    assert study.own_names[1:] == ("Proposed", "Current copy", "Current copy 2", "Current copy 3", "Current copy 4")
    with pytest.raises(InputError, match="up to 6 mixes"):
        mixes.copied(study, "Current")


def test_dated_data_has_a_sixty_forty_beside_it_that_is_never_shown_twice():
    assert record.mixes(Lab(sample_study("us-stocks"))) == ["Current", "Proposed", "60/40"]
    assert (CLASSES.benchmark, CLASSES.mix_names) == ("Current", ("Current", "Proposed"))
    assert sample_study("two-portfolios").benchmark is None


def test_undo_takes_back_the_step_and_keeps_what_came_since():
    before = Desk.of(CLASSES)
    after = changed(CLASSES, current={"US TIPS": 1.0}, value=5000.0)
    (step,) = undo.with_step((), before, after)
    since = replace(after, fee=0.01, report=replace(after.report, client="A household"))
    back = undo.undone(step, since).study
    assert (back.mixes, back.value, back.fee, back.report.client) == (CLASSES.mixes, 100_000, 0.01, "A household")


def test_the_steps_that_can_be_undone_are_bounded():
    steps, large = (), market(400, 2500)  # 8 MB
    for _ in range(60):
        steps = undo.with_step(steps, Desk.of(CLASSES), changed(CLASSES, proposed={}))
    assert len(steps) == undo.MOST_STEPS
    for _ in range(5):
        steps = undo.with_step(steps, Desk.of(study_of(large)), CLASSES)
    assert len(steps) == 1


def test_a_holding_keeps_its_row_until_no_mix_has_it():
    study = mixes.with_typed_weights(CLASSES, "Current", {"US stocks": 0.0, "US TIPS": 0.6})
    assert list(study.weights("Current").items()) == [("US stocks", 0), ("US Treasuries", 0.4), ("US TIPS", 0.6)]
    assert "US stocks" not in holdings.symbols(mixes.with_typed_weights(study, "Proposed", {"US stocks": None}))
    started = mixes.with_typed_weights(changed(CLASSES, proposed={}), "Proposed", {"US stocks": 0.5})
    assert started.weights("Proposed") == {"US stocks": 0.5, "US Treasuries": 0.4}


def test_a_new_proposal_keeps_the_last_ones_rows_unless_they_are_many():
    few = mixes.with_proposal(mixes.with_proposal(CLASSES, {"US TIPS": 1.0}), {"US stocks": 1.0})
    assert {name: few.weights("Proposed")[name] for name in ("US TIPS", "US stocks")} == {"US TIPS": 0, "US stocks": 1}
    many = mixes.with_proposal(study_of(market(25, 30)), {f"S{number}": 0.04 for number in range(25)})
    assert mixes.with_proposal(many, {"S3": 1.0}).weights("Proposed") == {"S3": 1.0}
