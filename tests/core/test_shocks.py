import numpy as np
import pandas as pd
import pytest
from pytest import approx

import core
from core.stress.one_year import density
from core.stress.shocks import bounded_moves, contradictions

NAMES = ["market", "twin", "tech", "bonds"]
# The twin is the market and a speck of its own, of which tech has three times as much. Bonds go their own way.
LOADINGS = np.array([[0.04, 0, 0, 0], [0.04, 0.002, 0, 0], [0.05, -0.006, 0.02, 0], [0, 0, 0, 0.01]])
COVARIANCE = pd.DataFrame(LOADINGS @ LOADINGS.T, NAMES, NAMES)


def test_a_gap_between_twins_is_not_amplified():
    shocks = {"market": -0.3, "twin": -0.5, "bonds": -0.05}
    assert core.propagate_shock(shocks, COVARIANCE)["tech"] == approx(-0.375 + 3 * 0.2)
    assert dict(bounded_moves(shocks, COVARIANCE)) == approx(shocks | {"tech": -0.375})
    assert contradictions(shocks, COVARIANCE) == [("market", "twin")]


@pytest.mark.parametrize("shocks", [{"market": -0.3, "bonds": 0.1}, {"market": -0.3, "twin": -0.3}, {"tech": -0.4}])
def test_shocks_that_agree_or_are_unrelated_are_no_contradiction(shocks):
    assert contradictions(shocks, COVARIANCE) == []
    assert dict(bounded_moves(shocks, COVARIANCE)) == approx(dict(core.propagate_shock(shocks, COVARIANCE)))


def test_the_curve_through_a_lognormals_outcomes_is_its_density():
    from scipy.stats import lognorm

    year = lognorm(0.15, scale=1.06)
    curve = density(year.ppf((np.arange(200) + 0.5) / 200) - 1)
    assert curve.to_numpy() == approx(year.pdf(1 + curve.index), abs=0.02)
