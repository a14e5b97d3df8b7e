"""No readable table is a dead end: the user can choose the reader, the sheet, the table and the columns."""

from pathlib import Path

import pytest

import data
from tests.workbooks import workbook

FIXTURES = Path(__file__).parents[1] / "fixtures"
RETURNS = [0.1, -0.1]
PRICES = [["Date", "Fund"], ["2024-01-31", 100], ["2024-02-29", 110], ["2024-03-31", 99]]
POSITIONS = [["Symbol", "Quantity", "Market value"], ["VTI", 20, 6000], ["BND", 50, 4000]]
STACKED = b"""Monthly returns
,Small,Big
202401,1.5,2.5
202402,-1.5,3.5
202403,4.5,-5.5

Annual returns
,Small,Big
2021,15,5
2022,-15,3
2023,45,-55
"""


def by_name(history):
    return {name: pytest.approx(column.dropna().tolist()) for name, column in history.returns.items()}


def test_the_first_sheet_that_fits_is_read_unless_another_is_chosen():
    longer = [["Date", "Other"], *PRICES[1:], ["2024-04-30", 198]]
    content = workbook(About=[["Notes"]], Short=PRICES, Long=longer)
    history = data.read_history(content)
    assert by_name(history) == {"Fund": RETURNS}
    assert history.origin == data.Origin(data.TablePlace("Short", 0, 1, 4), (), ("About", "Short", "Long"))
    for sheet in ("Long", "long", 2):
        chosen = data.read_history(content, sheet=sheet)
        assert (by_name(chosen), chosen.warnings) == ({"Other": [*RETURNS, 1]}, ())
    with pytest.raises(data.InputError, match=r'no sheet "Lung"\. The workbook has "About", "Short" and "Long"'):
        data.read_history(content, sheet="Lung")
    with pytest.raises(data.InputError, match='Sheet "About": No numbers'):
        data.read_history(content, sheet=0)


def test_each_of_stacked_tables_can_be_seen_and_read():
    first, second = data.preview(STACKED)
    assert second.place == data.TablePlace("", 1, 7, 11, "Annual returns")
    assert second.cells.loc[9].to_dict() == {0: "2021", 1: "15", 2: "5"}
    assert second.headings == ("", "Small", "Big")
    assert data.read_history(STACKED).origin == data.Origin(first.place, (second.place,))
    annual = data.read_history(STACKED, sheet=second.place.sheet, table=second.place.table)
    assert (annual.periods_per_year, by_name(annual)["Big"]) == (1, [0.05, 0.03, -0.55])
    assert annual.origin == data.Origin(second.place, (first.place,))


@pytest.mark.parametrize(
    "between", ["Date,A", "2024-03-15,n/a", "", "market closed"], ids=["new page", "missing", "blank", "remark"]
)
def test_an_interruption_does_not_start_a_table(between):
    content = f"Date,A\n2024-01-31,1\n2024-02-29,2\n{between}\n2024-03-31,3\n2024-04-30,4"
    assert len(data.preview(content.encode())) == 1


def test_previews_keep_the_files_own_numbering():
    (shown,) = data.preview(workbook(Fund=[[], *([None, *row] for row in PRICES)]), rows=2)
    assert shown.cells.to_dict("index") == {2: {0: "", 1: "Date", 2: "Fund"}, 3: {0: "", 1: "2024-01-31", 2: "100"}}


@pytest.mark.parametrize(
    ("text", "pointed", "expected"),
    [
        ("Date,Open,Close\n2024-01,100,5\n2024-02,110,6\n2024-03,99,7", {"value_columns": [1]}, ["Open"]),
        ("Paid,Priced,A\n2025-01,2024-01,100\n2025-01,2024-02,110\n2025-01,2024-03,99", {"date_column": 1}, ["A"]),
        ("A,When,B\n100,45322,1\n110,45351,2\n99,45382,3", {"date_column": 1, "value_columns": [0]}, ["A"]),
        ("Year,Month,A,B\n2024,1,7,100\n2024,2,8,110\n2024,3,7,99", {"date_column": 0, "value_columns": [3]}, ["B"]),
        ("Date,Ticker,X,Y\n2024-01,A,1,100\n2024-02,A,2,110\n2024-03,A,3,99", {"value_columns": [3]}, ["A"]),
        ("Date,A\n2024-01,1,100\n2024-02,2,110\n2024-03,3,99", {"value_columns": [2]}, ["Series 1"]),
        (
            "Date,A,Date,B\n2024-01,100,2024-02,100\n2024-02,110,2024-03,110\n2024-03,99,2024-04,99",
            {"value_columns": [1, 3]},
            ["A", "B"],
        ),
        ("Symbol,Value\nAAA,100\nBBB,110\nCCC,99", {"value_columns": [1]}, ["Value"]),
        ("Symbol,Value\nAAA,100\nBBB,110\nCCC,99", {"force": True}, ["Value"]),
    ],
)
def test_pointing_at_columns(text, pointed, expected):
    assert by_name(data.read_history(text.encode(), **pointed)) == dict.fromkeys(expected, RETURNS)


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ({"table": 2}, "no table 3"),
        ({"sheet": "Prices"}, "not a workbook"),
        ({"date_column": 1}, "Column 2 holds .* not a date"),
        ({"value_columns": [3]}, "no column 4"),
        ({"value_columns": []}, "at least one"),
        ({"value_columns": 1}, "list of numbers"),
        ({"value_columns": ["Big"]}, "by number"),
        ({"table": -1}, "by number"),
        ({"date_column": 0, "value_columns": [0]}, "chosen twice"),
    ],
)
def test_a_choice_that_cannot_be_followed(choice, words):
    with pytest.raises(data.InputError, match=words):
        data.read_history(STACKED, **choice)


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"OFXHEADER:100\n\n<OFX></OFX>", "holdings"),
        (b'<?xml version="1.0"?><?OFX OFXHEADER="200"?><OFX></OFX>', "holdings"),
        (b"Arvopaperi;Kpl;Summa\nNokia;100;350\nKone;20;900\nFortum;50;650", "holdings"),
        (b"5\n-3\n2", "history"),
        (b"Month,A\nJan,1%\nFeb,2%\nMar,-1%", "history"),
        (b",A\nYear 1,1%\nYear 2,2%\nYear 3,-1%", "history"),
        (b"State,Probability,Return\nBoom,0.3,20%\nNormal,0.5,10%\nBust,0.2,-10%", "history"),
        (b"Fund,2021,2022,2023\nAlpha,1%,2%,3%\nBeta,2%,-1%,4%", "history"),
        (b"Date,A\n2024-01-31,100\n2024-02-30,0", "history"),
        (workbook(Holdings=POSITIONS, Prices=PRICES), "history"),
        (workbook(Summary=[["Cost", 80], ["Worth", 100], ["Gain", 20]], Equity=POSITIONS), "holdings"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_holdings_or_history(content, kind):
    assert data.file_kind(content) == kind


def test_every_fixture_goes_to_its_own_reader():
    for folder, kind in (("holdings", "holdings"), ("layouts", "history")):
        files = [file for file in (FIXTURES / folder).glob("*.*") if file.suffix != ".json"]
        assert {file.name: data.file_kind(file) for file in files} == {file.name: kind for file in files}


def test_a_summary_beside_holdings_is_no_history():
    content = workbook(Summary=[["Cost", 80], ["Worth", 100], ["Gain", 20]], Equity=POSITIONS)
    with pytest.raises(data.HoldingsFileError):
        data.read_history(content)


def test_a_fault_in_the_first_sheet_is_not_hidden_by_the_second():
    typo = [*PRICES[:2], ["2024-02-30", 110], PRICES[3]]
    longer = [*PRICES, *([f"2024-{month:02}", 100 + month] for month in range(4, 10))]
    (warning,) = data.read_history(workbook(Fund=typo, Market=longer)).warnings
    assert warning.startswith('An earlier sheet could not be read. Sheet "Fund": Row 3')
