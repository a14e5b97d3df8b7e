"""What funds hold and cost, and the advisor's fee."""

from dataclasses import replace

from pytest import approx

from data import Profile
from data.history import Detail
from data.market import Share
from sigmalab.analysis import Lab, figures, funds, kinds
from sigmalab.study.mixes import renamed
from sigmalab.study.model import with_costs
from sigmalab.study.saved import open_study, save_study
from sigmalab.study.sources import sample_study
from sigmalab.text import funds as say
from tests.analysis.test_findings import SERIES
from tests.studies import study_of

PROFILES = {
    "ONE": Profile(0.001, 0.99, 0.0, 0.01, 0.0, (Share("LUCKY", "Lucky Inc", 0.1), Share("ELSE", "Else", 0.2))),
    "TWO": Profile(None, 0.5, 0.45, 0.05, 0.0),
}


def client(**costs):
    study = study_of(SERIES, 12, "returns", current={"LUCKY": 0.2, "ONE": 0.4, "TWO": 0.2, "BLEND": 0.1, "CASH": 0.1})
    study = replace(study, history=replace(study.history, details={"LUCKY": Detail(kind="Stock")}))
    return with_costs(study, profiles=PROFILES, **costs)


def test_looking_through_the_funds():
    lab = Lab(client())
    expected = {"stocks": 0.2 + 0.396 + 0.1 + 0.06, "bonds": 0.09 + 0.04, "cash": 0.004 + 0.01 + 0.1, "other": 0}
    assert dict(funds.split(lab, "Current")) == approx(expected, abs=0.002)
    assert kinds.of_holding(lab, "TWO") == approx({"Stock funds": 0.5 / 0.95, "Bonds": 0.45 / 0.95})
    assert say.gaps(lab).startswith("No cost is known for TWO and BLEND. What is in BLEND is an estimate")
    assert say.held_twice(lab, "Current") == (
        "Current holds $20,000 of LUCKY directly and at least $4,000 more through ONE: 24% of the money in all."
    )


def test_an_unknown_cost_is_never_zero_and_the_user_can_give_it():
    assert say.yearly(Lab(client()), "Current") == "$40 and more"
    assert say.yearly(Lab(with_costs(client(), profiles={})), "Current") == "Not known"
    study = client(
        fund_costs={"ONE": 0.002, "TWO": 0.01, "BLEND": 0.0}, fund_stocks={"TWO": 0.8}, fees={"Current": 0.01}
    )
    assert say.yearly(Lab(study), "Current") == f"${80 + 200 + 1000:,}"
    assert funds.parts_of(Lab(study), "TWO") == approx({"stocks": 0.8, "bonds": 0.2, "cash": 0, "other": 0})
    assert open_study(save_study(study)).costs == study.costs


def test_a_funds_cost_is_not_taken_out_of_its_prices_again():
    assert figures.of_mixes(Lab(client(fund_costs={"ONE": 0.05}))).equals(figures.of_mixes(Lab(client())))


def test_a_commodity_funds_bills_do_not_pass_for_cash():
    study = study_of(SERIES.rename(columns={"WILD": "DBC"}), 12, "returns", current={"DBC": 1.0})
    lab = Lab(with_costs(study, profiles={"DBC": Profile(0.008, 0.0, 0.1, 0.9, 0.0)}))
    assert funds.split(lab, "Current")["other"] == 1


def test_each_mix_pays_its_own_fee_and_the_benchmark_none():
    sample = sample_study("asset-classes")
    free = 1 + figures.of_mixes(Lab(sample))["cagr"]
    study = renamed(with_costs(replace(sample, fee=0.02), fees={"Proposed": 0.005}), "Proposed", "Ours")
    assert dict(1 + figures.of_mixes(Lab(study))["cagr"]) == approx(
        {"Current": 0.98 * free["Current"], "Ours": 0.995 * free["Proposed"], "60/40": free["Current"]}
    )
