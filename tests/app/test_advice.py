"""Which mix is the proposal, what it takes to get there, and what it costs."""

import pytest
from pytest import approx

from sigmalab.study.saved import open_study, save_study
from tests.app.driver import Visitor, pdf_text
from tests.clients import HOUSEHOLD, positions_file

TRADES = "Trades and costs"


def mixing(held="VTI $60,000, BND $40,000"):
    return Visitor(folded=True).type(held).go("mix")


def editing(visitor, mix):
    visitor.folds = ("edit mixes",)
    return visitor.run().set("edited mix", mix)


def test_only_the_user_changes_which_mix_is_the_proposal(live):
    visitor = mixing().set("known", "Permanent").set("known", "All Weather")
    assert visitor.study.proposal is None and "## All Weather swings" in visitor.text
    editing(visitor.type("VTI 30, BND 70"), "Proposed").set("mix name", "Our advice")
    assert "Going from Current to Our advice takes 2 trades" in visitor.tab(TRADES).text
    assert "With Our advice," in pdf_text(visitor.study)
    editing(visitor, "Permanent").set("mix name", "Proposed").set("benchmark", "Our advice").click("Copy")
    assert "Our advice is still the proposal" in visitor.type("SPY 100").text
    assert open_study(save_study(visitor.study)).proposal == "Our advice"
    assert visitor.set("proposal", "All Weather").study.proposal == "All Weather"
    assert editing(visitor, "All Weather").click("Remove").study.proposal is None
    assert visitor.click("Undo").click("Undo").study.proposal == "Our advice"


def test_a_model_is_proposed_in_one_step_and_a_what_if_leaves_it_whole(live):
    visitor = mixing().set("proposal", "Classic 60/40").type("add 10% gold")
    assert visitor.study.weights("Classic 60/40") == {"VTI": 0.6, "BND": 0.4}
    assert visitor.study.proposal == "Proposed" and visitor.study.weights("Proposed")["VTI"] == approx(0.54)


@pytest.mark.parametrize(
    ("bonds", "answer", "value", "trades"),
    [
        ("$60,000", "It is new money", 120_000, {"CASH": "−$20,000", "BND": "$20,000"}),
        ("$60,000", "Rescale it", 100_000, {"VTI": "−$10,000", "BND": "$10,000"}),
        ("$15,000", "Keep it as cash", 100_000, {"BND": "−$25,000", "CASH": "$25,000"}),
    ],
)
def test_a_proposal_in_money_that_does_not_total_the_value_asks(live, bonds, answer, value, trades):
    visitor = mixing().type(f"VTI $60,000, BND {bonds}")
    assert "and $100,000 is held." in visitor.text and visitor.study.proposal is None
    assert dict(visitor.click(answer).tab(TRADES).tables[0]["Trade"]) == trades
    assert visitor.study.value == value and "is held." not in visitor.text
    assert visitor.click("Undo").study.value == 100_000 and visitor.study.costs.new_money == 0


@pytest.mark.parametrize("is_removed", [True, False])
def test_a_suggestion_keeps_to_what_is_held_or_was_asked_for(live, is_removed):
    visitor = mixing().set("known", "All Weather")
    if is_removed:
        assert editing(visitor, "All Weather").click("Remove").study.assets == ("VTI", "BND")
    assert visitor.click("Equal weight").study.weights("Proposed") == approx({"VTI": 0.5, "BND": 0.5})
    assert "hindsight" not in visitor.text and "hindsight" not in pdf_text(visitor.study)
    assert "hindsight" in visitor.click("Minimum σ").text


def test_with_six_mixes_a_suggestion_has_a_way_on_and_a_mix_may_be_called_change(live):
    visitor = mixing()
    for name in ("Permanent", "Three-fund", "20% stocks", "40% stocks", "100% stocks"):
        visitor.set("known", name)
    assert "Remove one under Edit mixes" in visitor.click("Equal weight").app.error[0].value
    visitor.set("proposal", "20% stocks").click("Equal weight")
    assert visitor.study.own_names[3] == visitor.study.proposal == "Proposed"
    table = editing(visitor, "Permanent").set("mix name", "Change").tables[0]
    assert table.at["σ a year", "Change"].endswith("%") and table.at["σ a year", "The change"].endswith("pts")


def test_tax_costs_and_profiles_come_when_they_are_needed(live):
    rows = [HOUSEHOLD[0], HOUSEHOLD[1], HOUSEHOLD[10]]  # $180,000 of VTI, $176,000 of NVDA and $70,000 of BND
    visitor = Visitor(folded=True).upload(("a.csv", positions_file(rows))).go("mix").type("replace NVDA with BND")
    assert not live.profiled
    assert "Tax, once Not known" in visitor.tab(TRADES).text and sorted(live.profiled) == ["BND", "VTI"]
    text = visitor.set("costs.tax_rate", "20%").text
    assert "gain of about $156,000, on which 20% in tax is $31,200." in text and text.count("tax advice") == 1
    assert "Cost a year $128 Current: $75" in text  # 0.03% of $426,000, and of $250,000
    assert visitor.charts[0]["curves"]["x"].max() == approx(31_200)
    assert "at least $11,700 more through VTI" in visitor.tab("Sources of risk").text and len(live.profiled) == 2
    assert "Tax, once $0" in visitor.tab(TRADES).set("shelters", ["Brokerage", "IRA"]).text


def test_an_unknown_cost_is_asked_for_and_offline_profiles_are_not_asked_for_twice(live):
    visitor = mixing().type("VTI 30, BND 70")
    live.fault = "offline"
    visitor.tab(TRADES).set("costs.tax_rate", "15")
    assert "Tax, once Not known" in visitor.text and "Cost a year Not known" in visitor.text
    live.fault = None
    assert "Tax, once $3,000" in visitor.set("paid:VTI", "20k").text and not visitor.study.costs.profiles
