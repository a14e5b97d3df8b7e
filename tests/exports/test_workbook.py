import io
import shutil
import subprocess

import openpyxl
import pytest
from pytest import approx

import data
from sigmalab.analysis import Lab
from sigmalab.exports.workbook import build_workbook
from sigmalab.study.samples import SAMPLES
from sigmalab.study.sources import sample_study
from tests.samples import REFERENCE, returns_of
from tests.studies import ODD_NAMES, changed, full_study, odd_study, study_of

MIX = REFERENCE["asset_classes_monthly.csv"]["mix"]
REFERENCE_STUDY = changed(sample_study("asset-classes"), current=MIX["weights"], value=500_000.0)


def book(study, *, values):
    return openpyxl.load_workbook(io.BytesIO(build_workbook(Lab(study))), data_only=values)


def row_of(sheet, label):
    header, *rows = sheet.iter_rows(values_only=True)
    return dict(zip(header, next(row for row in rows if row[0] == label), strict=True))


def gappy_study():
    """Missing prices, a young holding, a reference class, and cash at the rate of bills."""
    returns = returns_of("us_stocks_daily.csv").loc["2018":, ["S&P 500", "KO", "JPM"]]
    returns.iloc[::4, 1] = returns.iloc[:500, 2] = float("nan")
    return study_of(returns, current={"S&P 500": 0.4, "KO": 0.2, "JPM": 0.2, "US TIPS": 0.1, "CASH": 0.1})


def test_estimated_returns_are_marked_and_kept_off_the_returns_sheet():
    sheets = book(gappy_study(), values=True)
    own, shared = (
        next(cells[1:] for cells in sheets[name].columns if cells[0].value == "JPM") for name in ("Returns", "Shared")
    )
    assert own[0].value is None
    assert (shared[0].font.italic, shared[-1].font.italic) == (True, False)
    assert any("JPM is estimated from" in str(cell.value) for cell in sheets["Outlook"]["A"])


def test_the_workbook_has_live_formulas_with_the_right_cached_values():
    formulas, values = book(REFERENCE_STUDY, values=False), book(REFERENCE_STUDY, values=True)
    assert row_of(formulas["Statistics"], "US stocks")["Mean"] == "=AVERAGE(Returns!$B$2:$B$313)"
    assert "STDEV.S(" in row_of(formulas["Statistics"], "US stocks")["σ a month"]
    assert "CORREL(" in row_of(formulas["Correlations"], "US stocks")["US TIPS"]
    assert "SUMPRODUCT(Mixes!$B$2" in row_of(formulas["Mixes"], "Variance a month")["Current: weight"]
    for asset, expected in list(REFERENCE["asset_classes_monthly.csv"]["summary"].items())[:-1]:
        found = row_of(values["Statistics"], asset)
        assert [found["σ a year"], found["Growth a year"], found["VaR"]] == approx(
            [expected["sigma_annual"], expected["cagr"], expected["value_at_risk"]], abs=1e-9
        )
    assert row_of(values["Mixes"], "σ a year")["Current: weight"] == approx(MIX["sigma"] * 12**0.5)
    assert row_of(values["Mixes"], "US stocks")["Current: share of risk"] == approx(MIX["risk_share"]["US stocks"])


def test_names_stay_text_in_the_workbook():
    cells = [cell for sheet in book(odd_study(), values=False) for row in sheet.iter_rows() for cell in row]
    assert {(cell.value, cell.data_type) for cell in cells if cell.value in ODD_NAMES} == {
        (name, "s") for name in ODD_NAMES
    }


@pytest.mark.parametrize("study", [odd_study(), *map(sample_study, SAMPLES)])
def test_our_reader_reads_the_workbook_back(study):
    history = data.read_history(build_workbook(Lab(study)))
    expected = study.history.returns[list(study.assets)]
    assert history.periods_per_year == study.frequency
    assert list(history.returns.columns) == list(expected.columns)
    assert list(history.returns.index) == list(expected.index)
    assert history.returns.to_numpy() == approx(expected.to_numpy(), nan_ok=True)


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.parametrize("study", [full_study(), odd_study(), gappy_study()])
def test_libreoffice_recalculates_the_same_figures(study, tmp_path):
    book(study, values=False).save(tmp_path / "bare.xlsx")  # saved without the cached values
    command = ["soffice", f"-env:UserInstallation={tmp_path.as_uri()}", "--headless", "--convert-to", "xlsx"]
    subprocess.run([*command, "--outdir", tmp_path / "out", tmp_path / "bare.xlsx"], check=True, capture_output=True)
    recalculated = openpyxl.load_workbook(tmp_path / "out/bare.xlsx", data_only=True)
    for sheet in book(study, values=True):
        for cell in (cell for row in sheet.iter_rows() for cell in row if isinstance(cell.value, float)):
            assert recalculated[sheet.title][cell.coordinate].value == approx(cell.value, rel=1e-9), cell
