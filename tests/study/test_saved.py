import dataclasses
import json
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import data
from data import InputError, remedy_of
from sigmalab.analysis import Lab, figures, projection
from sigmalab.study.desk import Desk
from sigmalab.study.files import with_holdings
from sigmalab.study.holdings import waiting
from sigmalab.study.mixes import kept_as_model
from sigmalab.study.model import Mix
from sigmalab.study.prices import Prices
from sigmalab.study.samples import SAMPLES
from sigmalab.study.saved import open_study, save_study
from sigmalab.study.sources import sample_study
from tests.clients import positions_file
from tests.samples import ROOT, table
from tests.studies import changed, full_study, odd_study
from tests.yahoo_standin import yahoo

# Written by the first release. Never regenerate it: every later release has to open this very file.
VERSION_1 = (ROOT / "tests/fixtures/study-v1.json").read_bytes()
VERSION_2 = save_study(full_study())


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
    source = dataclasses.replace(full_study().source, credit=json.loads(VERSION_1)["source"]["credit"])
    assert choices(opened) == choices(dataclasses.replace(full_study(), source=source))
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
        (VERSION_1.replace(b"-0.054011", b"-1.5"), "impossible return"),
        (VERSION_2.replace(b"-0.054011", b"-1.0001"), "impossible return"),
        (VERSION_2.replace(b'"mixes":', b'"gone":'), "'mixes' is missing"),
    ],
    ids=range(12),
)
def test_a_damaged_file_names_its_fault(content, reason):
    with pytest.raises(InputError, match=reason):
        open_study(content)


@given(st.data())
def test_any_wrong_value_gives_a_study_or_an_input_error(draws):
    document = json.loads(draws.draw(st.sampled_from([VERSION_1, VERSION_2])))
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


def version_1_with(**changes):
    return json.dumps(json.loads(VERSION_1) | changes).encode()


def test_version_1_keeps_a_current_mix_that_was_edited_after_the_file():
    opened = open_study(version_1_with(current={"US TIPS": 0.7, "CASH": 0.3}, proposed={}))
    assert opened.mixes == (Mix("Current", {"US TIPS": 0.7, "CASH": 0.3}),)
    assert opened.statement == full_study().statement


def test_version_1_keeps_holdings_that_were_waiting():
    positions = json.loads(VERSION_1)["positions"] | {"left_out": []}
    opened = open_study(version_1_with(positions=positions))
    assert waiting(opened, "Current") == {"ODD": 0.1}


def test_version_1_keeps_the_remedy_of_its_warning_and_its_list_of_holdings():
    document = json.loads(VERSION_1)
    warning = "The markets of A and B close hours apart. View the returns as weekly to avoid that."
    history = document["history"] | {"notes": [warning], "warnings": [warning]}
    opened = open_study(version_1_with(history=history, report=document["report"] | {"sections": ["sources"]}))
    assert remedy_of(opened.history.warnings[0]).action == "view weekly"
    assert opened.report.sections == ("holdings", "sources")


def test_all_that_version_2_adds_comes_back():
    with yahoo(realistic=True):
        found = data.read_holdings(positions_file())
        desk = with_holdings(
            Desk.of(sample_study("asset-classes")), Prices(data.fetch_tickers, date(2026, 1, 5)), found, []
        )
    study = changed(kept_as_model(desk.study, "Current"), proposed={"VTI": 1.0}, marked="Current", yardstick=None)
    opened = open_study(save_study(study))
    assert choices(opened) == choices(study)
    assert opened.history.details == study.history.details and opened.history.details["VTI"].last_price
    assert (opened.source.fetched, opened.statement.positions[1].cost) == (date(2026, 1, 5), 20_000)


@pytest.mark.parametrize("opening", [b"[", b'{"format":"other","x":[', b'{"format":"sigmalab-study","version":1,"x":['])
def test_a_huge_file_that_is_no_study_is_refused_unparsed(opening, monkeypatch):
    monkeypatch.setattr(json, "loads", lambda *_: pytest.fail("It was parsed"))
    with pytest.raises(InputError, match="not a Sigma Lab study"):
        open_study(opening + b'{"a":1},' * 300_000 + b"0]}")
