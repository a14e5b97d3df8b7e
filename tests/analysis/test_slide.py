import pytest
from pytest import approx

from sigmalab.analysis import Lab, figures, slide
from sigmalab.study.sources import sample_study
from tests.samples import market
from tests.studies import changed, full_study, odd_study, study_of

BOTH = ["sigma_annual", "bad_year"]


def young_funds():
    """14 funds of unequal ages, and a proposal of two others."""
    returns = market(16, 2000)
    for at in range(8, 16):
        returns.iloc[: 200 * (at - 7), at] = float("nan")
    names = list(returns)
    return study_of(returns, current=dict.fromkeys(names[1:15], 1 / 14), proposed={names[0]: 0.7, names[15]: 0.3})


STUDIES = [
    lambda: sample_study("asset-classes"),
    lambda: sample_study("two-portfolios"),
    lambda: changed(full_study(), proposed={"US TIPS": 0.5, "CASH": 0.5}),
    odd_study,
    young_funds,
]


@pytest.mark.parametrize("make", STUDIES)
def test_the_ends_are_the_two_mixes(make):
    lab = Lab(make())
    ends = slide.on_the_way(lab, "Proposed").loc[[0.0, 1.0], BOTH]
    assert ends.to_numpy() == approx(figures.compared(lab).loc[["Current", "Proposed"], BOTH].to_numpy(), rel=1e-9)


def test_a_stop_is_that_blend_typed_as_a_mix():
    study = changed(sample_study("asset-classes"), {"US stocks": 1.0}, {"US Treasuries": 1.0}, fee=0.01)
    stop = slide.on_the_way(Lab(study), "Proposed").loc[0.25]
    returns = study.history.returns
    assert stop["sigma_annual"] == approx(
        (0.75 * returns["US stocks"] + 0.25 * returns["US Treasuries"]).std() * 12**0.5
    )
    typed = Lab(changed(study, proposed={"US stocks": 0.75, "US Treasuries": 0.25}))
    assert stop["bad_year"] == approx(figures.of_mixes(typed).at["Proposed", "bad_year"])
