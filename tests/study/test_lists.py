"""A list of clients in one file, and `sigmalab review`."""

import io
import zipfile
from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

import data
from core.portfolio.limit import RiskLimit
from data import InputError
from sigmalab.cli import main
from sigmalab.study.clients import Client, Damaged
from sigmalab.study.desk import Desk
from sigmalab.study.report import Report
from sigmalab.study.saved import save_study
from sigmalab.study.saved.lists import INDEX, SavedList, save_list
from tests.by_hand import MIXES, dated_year, household
from tests.pdfs import text_of
from tests.samples import market
from tests.studies import changed, full_study, odd_study, study_of

RETURNS = market(6, 500)
RETURNS.iloc[:100, 1] = None


def packed(*studies):
    return save_list(Client(Desk.of(study), f"Number {at}") for at, study in enumerate(studies))


def repacked(content, change):
    old, new = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(new, "w") as archive:
        for name in old.namelist():
            if (member := change(name, old.read(name))) is not None:
                archive.writestr(name, member)
    return new.getvalue()


def test_every_study_comes_back_whole_and_each_series_is_stored_once():
    studies = [study_of(RETURNS.iloc[:, at : at + 3]) for at in range(4)]
    assert sum(name.startswith("returns/") for name in zipfile.ZipFile(io.BytesIO(packed(*studies))).namelist()) == 6
    studies += [full_study(), odd_study()]
    assert [save_study(one.desk.study) for one in SavedList(packed(*studies))] == list(map(save_study, studies))


@pytest.mark.parametrize("damage", [None, b"", b"{", b"[1, 2]", b'{"format": "sigmalab-study", "version": 3}'])
@pytest.mark.parametrize("folder", ["studies/", "returns/"])
def test_damage_costs_only_its_own_row(folder, damage):
    content = packed(*(study_of(RETURNS[[name]]) for name in ("S0", "S2", "S3")))
    second = [name for name in zipfile.ZipFile(io.BytesIO(content)).namelist() if name.startswith(folder)][1]
    found = list(SavedList(repacked(content, lambda name, member: damage if name == second else member)))
    assert [type(one) for one in found] == [Client, Damaged, Client] and found[1].label == "Number 1"


def test_a_list_that_is_cut_short_or_newer_is_refused_with_the_reason():
    content = packed(full_study())
    with pytest.raises(InputError, match="damaged or cut short"):
        SavedList(content[:-100])
    with pytest.raises(InputError, match="newer Sigma Lab"):
        SavedList(repacked(content, lambda name, member: b'{"version": 2}' if name == INDEX else member))


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("Client,Symbol,Value\nA,SPY,1\n,AGG,2\nB,SPY,4\nTotal,,7", {"A": 3, "B": 4}),
        ("Client ID,Client Name,Symbol,Value\n7001,A,SPY,1\n7002,B,SPY,4\n7001,A,AGG,2", {"A": 3, "B": 4}),
        ("Household,Client,Symbol,Value\nA,Her,SPY,1\nA,Him,SPY,2\nB,Her,SPY,4", {"A": 3, "B": 4}),
        ("Client,Symbol,Value\nA,SPY,10\nA,AGG,20\nA Total,,30\nB,SPY,40\nB Total,,40", {"A": 30, "B": 40}),
        ("Client ID,Client,Symbol,Value\n71,A,SPY,1\n72,A,SPY,4", {"A (71)": 1, "A (72)": 4}),
        ("Household,Client,Symbol,Value\nA,Her,SPY,1\n,B,SPY,4", {"A": 1, "B": 4}),
        ("Owner,Symbol,Value\nHer,SPY,1\nHim,AGG,2", {}),
        ("Client,Symbol,Value\nA,SPY,1\nA,AGG,2", {}),
    ],
)
def test_a_column_of_clients(rows, expected):
    assert {name: found.value for name, found in data.read_clients(rows.encode()).items()} == expected
    assert any("clients" in warning for warning in data.read_holdings(rows.encode()).warnings) == bool(expected)


def test_each_client_has_their_own_date():
    rows = b"Client,As of date,Symbol,Value\nA,2026-03-31,SPY,1\nB,2026-06-30,SPY,4"
    assert [str(found.day) for found in data.read_clients(rows).values()] == ["2026-03-31", "2026-06-30"]


def test_the_review_from_the_command_line(tmp_path, capsys):
    brief = household(report=Report(client="=Past", sections=()), limit=RiskLimit("loss", 0.1))
    (tmp_path / "list.zip").write_bytes(packed(changed(brief, limit=None, report=replace(brief.report, client=""))))
    (tmp_path / "past.json").write_bytes(save_study(brief))
    files = [str(tmp_path / name) for name in ("list.zip", "past.json")]
    assert main(["review", *files, "--csv", "-o", str(tmp_path / "out")]) == 0
    rows = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col=0)
    assert list(rows.index) == ["'=Past", "Number 0"] and list(rows["past_limit"]) == [True, False]
    assert list(rows["bad_year"]) == approx([dated_year(MIXES["Current"])] * 2)
    assert ["Your $250,000" in text_of(path.read_bytes()) for path in (tmp_path / "out").iterdir()] == [True, True]
    assert main(["review", *files, str(tmp_path / "gone.json")]) == 1
    printed = capsys.readouterr()
    assert "2 need a call: =Past (past the limit)" in printed.out and "gone.json: The file could not" in printed.err
