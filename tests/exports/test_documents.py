import csv
import io
import shutil
import subprocess
from dataclasses import replace
from datetime import date

import openpyxl
import pandas as pd
import pytest
from pypdf import PdfReader
from pytest import approx

import core
import data
from sigmalab.analysis import Lab
from sigmalab.exports.report import build_report
from sigmalab.exports.table_csv import to_csv
from sigmalab.exports.workbook import build_workbook
from sigmalab.study.report import Report
from sigmalab.study.samples import SAMPLES
from sigmalab.study.sources import sample_study
from sigmalab.text.report import SECTION_TITLES as SECTIONS
from tests.samples import REFERENCE, market, table
from tests.studies import ODD_NAMES, changed, full_study, odd_study, study_of

MIX = REFERENCE["asset_classes_monthly.csv"]["mix"]
REFERENCE_STUDY = changed(sample_study("asset-classes"), current=MIX["weights"], value=500_000.0)


def report(study):
    pages = PdfReader(io.BytesIO(build_report(Lab(study), date(2026, 1, 2)))).pages
    return pages, " ".join(" ".join(page.extract_text() for page in pages).split())


def book(study, *, values):
    return openpyxl.load_workbook(io.BytesIO(build_workbook(Lab(study))), data_only=values)


def row_of(sheet, label):
    header, *rows = sheet.iter_rows(values_only=True)
    return dict(zip(header, next(row for row in rows if row[0] == label), strict=True))


def test_the_pdf_has_the_figures_of_core():
    pages, text = report(REFERENCE_STUDY)
    returns = table("asset_classes_monthly.csv")
    mix = returns[list(MIX["weights"])] @ pd.Series(MIX["weights"])
    future = core.simulate(mix, 12, years=20, start_value=500_000, inflation=0.025, todays_money=True)
    expected = [
        f"{MIX['sigma'] * 12**0.5:.2%}",
        f"−{-MIX['rebalanced']['yearly']['max_drawdown']:.1%}",
        f"{MIX['risk_share']['US stocks']:.1%}",
        f"${round(future.percentiles.at[20, 50], -4):,.0f}",
        "Sell $50,000",
        "2 January 2026",
        "optimalportfolios",
        "It is not advice",
        *SECTIONS.values(),
    ]
    assert [phrase for phrase in expected if phrase not in text] == []
    assert round(pages[0].mediabox.width) == 595


def test_the_pdf_keeps_text_as_typed_and_leaves_sections_out():
    pages, text = report(full_study())
    for typed in ('Société #read("x")', "$a$ *household*", "= Line two", "Crash $a$", "ODD", "Your own dates"):
        assert typed in text
    assert SECTIONS["projection"] not in text
    assert round(pages[0].mediabox.width) == 612
    _, text = report(odd_study())
    assert [name for name in ODD_NAMES if name not in text] == []


def test_the_pdf_lists_all_of_sixty_holdings_and_every_warning():
    study = study_of(market(60, 300), report=Report(sections=("sources",)))
    warnings = tuple(f"Warning number {number}." for number in range(30))
    _, text = report(changed(study, history=replace(study.history, notes=warnings, warnings=warnings)))
    assert all(f"S{number} " in text for number in range(60))
    assert all(warning in text for warning in warnings)


@pytest.mark.parametrize("fields", [{}, {"end": 2}, {"current": {"CASH": 1.0}, "proposed": {}}])
def test_little_data_still_makes_a_report(fields):
    _, text = report(changed(sample_study("two-portfolios"), **fields))
    assert "It is not advice" in text
    assert not {"nan", "inf", "NaN"} & set(text.split())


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
@pytest.mark.parametrize("study", [full_study(), odd_study()])
def test_libreoffice_recalculates_the_same_figures(study, tmp_path):
    book(study, values=False).save(tmp_path / "bare.xlsx")  # saved without the cached values
    command = ["soffice", f"-env:UserInstallation={tmp_path.as_uri()}", "--headless", "--convert-to", "xlsx"]
    subprocess.run([*command, "--outdir", tmp_path / "out", tmp_path / "bare.xlsx"], check=True, capture_output=True)
    recalculated = openpyxl.load_workbook(tmp_path / "out/bare.xlsx", data_only=True)
    for sheet in book(study, values=True):
        for cell in (cell for row in sheet.iter_rows() for cell in row if isinstance(cell.value, float)):
            assert recalculated[sheet.title][cell.coordinate].value == approx(cell.value, rel=1e-9), cell


def test_a_csv_cannot_run_a_name_as_a_formula():
    rows = pd.DataFrame({"@x": [-1.5, 2, 3], "Note": ["+1", "plain", ""]}, ["=1+1", " -2", "Société"]).rename_axis(
        "Name"
    )
    assert list(csv.reader(to_csv(rows).decode("utf-8-sig").splitlines())) == [
        ["Name", "'@x", "Note"],
        ["'=1+1", "-1.5", "'+1"],
        ["' -2", "2.0", "plain"],
        ["Société", "3.0", ""],
    ]
