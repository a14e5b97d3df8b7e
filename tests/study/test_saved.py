import dataclasses
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from data import InputError
from sigmalab.analysis import Lab, figures, projection
from sigmalab.study.samples import SAMPLES
from sigmalab.study.saved import open_study, save_study
from sigmalab.study.sources import sample_study
from tests.samples import ROOT, table
from tests.studies import full_study, odd_study

# Written by the first release. Never regenerate it: every later release has to open this very file.
VERSION_1 = (ROOT / "tests/fixtures/study-v1.json").read_bytes()


def choices(study):
    return {field.name: getattr(study, field.name) for field in dataclasses.fields(study) if field.name != "history"}


@pytest.mark.parametrize("study", [full_study(), odd_study(), *map(sample_study, SAMPLES)])
def test_every_figure_comes_back_exactly(study):
    opened = open_study(save_study(study))
    assert choices(opened) == choices(study)
    assert save_study(opened) == save_study(study)
    before, after = Lab(study), Lab(opened)
    assert figures.of_all(after).equals(figures.of_all(before))
    assert projection.futures(after)["Current"].percentiles.equals(projection.futures(before)["Current"].percentiles)


def test_version_1_opens_whole():
    opened = open_study(VERSION_1)
    assert choices(opened) == choices(full_study())
    monthly = table("asset_classes_monthly.csv")
    assert opened.history.returns.to_numpy() == approx(monthly.to_numpy(), nan_ok=True)
    quarters = (1 + monthly["2002":"2023"]).resample("QE").prod() - 1
    expected = 2 * (0.6 * quarters["US stocks"] + 0.4 * quarters["US Treasuries"]).std()
    assert figures.of_all(Lab(opened)).at["Current", "sigma_annual"] == approx(expected)


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (VERSION_1[:5000], "cut short"),
        (b"\xff\x00", "not a Sigma Lab study"),
        (b"[1, 2]", "not a Sigma Lab study"),
        (VERSION_1.replace(b'"version":1', b'"version":99'), "newer Sigma Lab"),
        (VERSION_1.replace(b'"fee":', b'"gone":'), "'fee' is missing"),
        (VERSION_1.replace(b'"years":25', b'"years":500'), "years must be"),
        (VERSION_1.replace(b'"risk_free":0.03', b'"risk_free":NaN'), "risk_free must be"),
        (VERSION_1.replace(b"-0.054011", b'"x"'), "not one number for each date"),
        (VERSION_1.replace(b'"2000-02-29"', b'"1999-02-28"', 1), "out of order"),
    ],
    ids=range(9),
)
def test_a_damaged_file_names_its_fault(content, reason):
    with pytest.raises(InputError, match=reason):
        open_study(content)


@given(st.data())
def test_any_wrong_value_gives_a_study_or_an_input_error(draws):
    document = json.loads(VERSION_1)
    owner = draws.draw(st.sampled_from([document, *(part for part in document.values() if isinstance(part, dict))]))
    owner[draws.draw(st.sampled_from(sorted(owner)))] = draws.draw(
        st.sampled_from([None, True, -1, 10**400, 1e300, "x", [], [[]], [1, "2001-01-01"], {}, {"x": "y"}])
    )
    try:
        opened = open_study(json.dumps(document).encode())
    except InputError as error:
        assert "study" in str(error)
    else:
        assert choices(open_study(save_study(opened))) == choices(opened)
