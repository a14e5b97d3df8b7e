from pytest import approx

from sigmalab import text
from sigmalab.analysis import Lab, figures, projection
from sigmalab.study.plan import Projection
from sigmalab.study.sources import sample_study
from sigmalab.text import formats
from tests.studies import changed

CLASSES = sample_study("asset-classes")


def test_the_projection_follows_its_stress():
    study = changed(CLASSES, projection=Projection(years=1, paths=100, volatility=2.0, correlation=1.0))
    expected = 2 * (0.6 * 0.153152152681 + 0.4 * 0.0468068365573)
    assert projection.futures(Lab(study))["Current"].sigma == approx(expected)


def test_the_bell_curves_bad_year_is_the_one_on_other_pages():
    lab = Lab(CLASSES)
    assert text.projection.model_losses(lab).at["Bell curve", "Current, 1 in 20"] == formats.rounded(
        100_000 * figures.of_all(lab).at["Current", "bad_year"]
    )
