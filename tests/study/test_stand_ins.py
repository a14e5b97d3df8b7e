from dataclasses import replace

import pytest

from sigmalab.analysis import Lab
from sigmalab.study import holdings
from sigmalab.study.model import Holding
from sigmalab.text import cautions
from tests.plans import client_study


def linked_as(holding, arrived=()):
    return holdings.linked(holdings.described(client_study(), [holding]), arrived).holding(holding.symbol).series


def test_a_chosen_stand_in_gives_way_only_to_prices_that_have_just_arrived():
    chosen = Holding("NVDA", series="QQQ", stand_in=True)
    assert (linked_as(chosen), linked_as(chosen, ["NVDA"])) == ("QQQ", "NVDA")
    assert linked_as(replace(chosen, guessed=True)) == "NVDA"


def test_a_foreign_listing_does_not_take_the_prices_of_its_american_namesake():
    assert (linked_as(Holding("TIP", ticker="TIP.MI")), linked_as(Holding("TIP", ticker="TIP"))) == (None, "TIP")


@pytest.mark.parametrize(
    ("kind", "stand_in", "said"),
    [("stock", "US stocks", "is one company's stock"), ("option", "NVDA", "is an option"), ("stock", "NVDA", None)],
)
def test_a_stand_in_that_flatters_is_a_warning_on_the_pages_and_in_the_report(kind, stand_in, said):
    lab = Lab(holdings.described(client_study(), [Holding("91282CJL6", kind=kind, series=stand_in, stand_in=True)]))
    for warnings in (cautions.in_documents(lab), [one.text for one in cautions.gravest(lab)]):
        found = [warning for warning in warnings if warning.startswith("91282CJL6 is")]
        assert [said in warning for warning in found] == [True] * bool(said)
