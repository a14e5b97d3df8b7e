"""Decisions, warnings and refusals."""

import datetime as dt
import io
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

import data
from tests.workbooks import workbook

ROOT = Path(__file__).parents[2]


def dated(values, freq="B", heading="Fund", start="2024-01-15"):
    days = pd.date_range(start, periods=len(values), freq=freq)
    return "\n".join([f"Date,{heading}", *(f"{day:%F},{value}" for day, value in zip(days, values, strict=True))])


def read(text, **settings):
    return data.read_history(text.encode(), **settings)


def only(history):
    (name,) = history.returns
    return history.returns[name].dropna().tolist()


@pytest.mark.parametrize(
    ("text", "annual_sigma"),
    [
        (dated(["2%", "-2%"] * 2, "ME"), 0.0800),
        (dated([2, -2] * 2, "ME"), 0.0800),
        (dated([0.02, -0.02] * 2, "ME"), 0.0800),
        (dated([0.01, -0.01] * 7, "D"), 0.1983),
        (dated([0.01, -0.01] * 252), 0.1589),
    ],
    ids=["signs", "percent", "fractions", "seven days", "two years"],
)
def test_frequency_and_units_give_the_annual_sigma(text, annual_sigma):
    history = read(text)
    assert np.std(only(history), ddof=1) * history.periods_per_year**0.5 == pytest.approx(annual_sigma, abs=5e-5)


@pytest.mark.parametrize(
    ("text", "returns", "guesses"),
    [
        (dated([0.8, 0.84, 0.8], heading="Close"), [0.05, -1 / 21], ()),
        (dated([0.8, 0.84, 0.8]), [0.05, -1 / 21], ()),
        (dated([0.08, 0.084, 0.08]), [0.05, -1 / 21], ("kind",)),
        (dated([100, 102, 101]), [0.02, -1 / 102], ()),
        (dated([100, "null", 110, ".", "#N/A", 99]), [0.1, -0.1], ()),
        (dated(["10%", "150%", "20%"], "YE"), [0.1, 1.5, 0.2], ()),
        (dated([0.1, 1.5, 0.2], "YE"), [0.1, 1.5, 0.2], ("kind",)),
        (dated([7, 9, 8, 7, 9], "YE"), [0.07, 0.09, 0.08, 0.07, 0.09], ("kind",)),
        (dated([7, 9, 8], "YE", "Return"), [0.07, 0.09, 0.08], ()),
        (dated([0.004, 0.0041, 0.0042], "ME"), [0.004, 0.0041, 0.0042], ("kind",)),
        (dated([0.3, 0.31, 0.32], "ME", "Return"), [0.003, 0.0031, 0.0032], ("percent",)),
        (dated([0.5, -0.4, 0.3], "ME"), [0.005, -0.004, 0.003], ("percent",)),
        (dated([100, 110, 99], "ME", "Total Return"), [0.1, -0.1], ()),
        (dated(["", "", "2%", "-2%"], "ME"), [0.02, -0.02], ()),
        (dated([2, -99.99, -2], "ME"), [0.02, -0.02], ()),
        (dated(["10%", "-100%"], "YE"), [0.1, -1], ()),
        (dated([120, -85], "ME", "Return (bps)"), [0.012, -0.0085], ()),
        (dated([0.01, 0.02, -0.01, 0.005], heading="Close"), [0.01, 0.02, -0.01, 0.005], ("percent",)),
        (dated(["1%,,Mean,2%", "-2%,,Max,3%", "3%,,,"], heading="A,,,"), [0.01, -0.02, 0.03], ()),
        (dated([100, 110, 99, 99], "MS") + "\n2024-05-09,50", [0.1, -0.1, 0], ()),
        ("Year,A\n98,1%\n99,2%\n00,3%\n01,4%", [0.01, 0.02, 0.03, 0.04], ()),
        ("A,Year\n1%,1.0\n2%,2.0\n3%,3.0", [0.01, 0.02, 0.03], ()),
        ("Fund,Jan,Feb,Mar\nA,1%,2%,3%", [0.01, 0.02, 0.03], ()),
        ('"Date,A"\n"2024-01,1%"\n"2024-02,２%"', [0.01, 0.02], ()),
        ("Date;Kurs\n2024-01-15;998\n2024-01-16;1.996\n2024-01-17;998", [1, -0.5], ()),
    ],
)
def test_kind_and_units(text, returns, guesses):
    history = read(text)
    assert (only(history), history.guesses) == (pytest.approx(returns), guesses)


def test_percent_without_signs_gets_a_note():
    history = read(dated([2, -2, 2, -2], "ME"))
    assert history.percent
    assert history.notes == ("Returns were read as percent, so 2 is 2%.",)


def test_overrides_replace_guesses():
    history = read("0.5\n0.55\n0.6", kind="returns", percent=True, periods_per_year=12)
    assert (only(history), history.guesses) == (pytest.approx([0.005, 0.0055, 0.006]), ())
    assert (history.periods_per_year, history.returns.index.name) == (12, "Period")
    assert only(read("5\n10\n2", kind="prices")) == pytest.approx([1, -0.8])
    assert only(read("5%\n-2%", percent=False)) == pytest.approx([0.05, -0.02])
    assert "look daily" in read(dated([100, 101, 99]), periods_per_year=12).warnings[0]


@pytest.mark.parametrize(
    ("dates", "day_first", "last", "guessed"),
    [
        ("01/02/2024 01/03/2024 01/04/2024 01/05/2024 01/06/2024", True, "2024-06-01", True),
        ("01/02/2024 01/03/2024 01/04/2024 01/05/2024 01/08/2024", False, "2024-01-08", True),
        ("01/01/2024 02/01/2024 03/01/2024 04/01/2024", False, "2024-04-01", True),
        ("02.01.2024 03.01.2024 04.01.2024", True, "2024-01-04", True),
        ("11/01/2024 12/01/2024 15/01/2024", True, "2024-01-15", False),
        ("12/31/97 12/31/98 12/31/99 12/31/00", False, "2000-12-31", False),
        ("31/12/21 31/12/22 31/12/23", True, "2023-12-31", False),
        ("24-01-29 24-01-30 24-01-31 24-02-01", None, "2024-02-01", True),
        ("2008-09 2009-10 2010-11", None, "2011-12-31", False),
        ("2023Q4 2024Q1 2024Q2", None, "2024-06-30", False),
        ("2024-W01 2024-W02 2024-W03", None, "2024-01-19", False),
        ("2023.08 2023.09 2023.1", None, "2023-10-31", False),
        ("2024-06-03T00:00+09:00 2024-06-04T00:00+09:00", None, "2024-06-04", False),
    ],
)
def test_dates(dates, day_first, last, guessed):
    history = read("Date,A\n" + "\n".join(f"{day},1%" for day in dates.split()))
    assert (history.day_first, history.returns.index[-1]) == (day_first, pd.Timestamp(last))
    assert ("day_first" in history.guesses) == guessed


def test_day_first_can_be_set():
    text = "Date,A\n01/02/2024,1%\n01/03/2024,2%\n01/04/2024,3%"
    assert [read(text, day_first=first).periods_per_year for first in (True, False)] == [12, 252]


def test_a_lone_generic_series_is_named_from_its_file():
    assert list(read(dated([1, 2, 3], heading="Close"), name="folder/VOD.L.csv").returns) == ["VOD.L"]
    assert list(read(dated([1, 2, 3], heading="Gold"), name="prices.csv").returns) == ["Gold"]
    assert list(read(dated(["1%,2%"] * 3, heading="A,A")).returns) == ["A", "A (2)"]


def test_columns_on_their_own_calendars_are_not_annualised_alike():
    coin = [100, 110, 121, 121, 121, 121, 121, 121, 121, 121, 133.1]
    for weekend in ("", None):  # blank, or Friday's price again
        stock = [50, weekend, weekend, 51, 52, 53, 54, 55, weekend, weekend, 56]
        stock = pd.Series(stock, dtype=object).ffill()
        rows = [f"{a},{b}" for a, b in zip(np.add(coin, [0] * 8 + [1, 2, 0]), stock, strict=True)]
        history = read(dated(rows, "D", "Coin,Stock", "2024-06-07"))
        assert history.periods_per_year == 252
        assert history.returns.iloc[0].tolist() == pytest.approx([0.21, 0.02])


def test_fortnightly_prices_are_not_called_weekly():
    history = read(dated(100 * 1.01 ** np.arange(30), "2W-FRI"))
    assert history.periods_per_year == 12
    assert "26 times a year" in history.warnings[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (dated([500, 505, 5.00, 5.05]), ["2024-01-17", "pence"]),
        (dated([500, 505, 500, 251, 250, 252]), ["2024-01-18", "split"]),
        (dated([10, 11, 11, 11, 11, 11, 11, 12]), ["2024-01-17", "Stale"]),
        (dated([10, 11, 12, *[""] * 15, 11, 12, 11]), ["2024-01-17", "2024-02-08", "gap"]),
        (dated([10, 11, 12]) + "\n2024-01-17,13", ["2024-01-17", "twice", "row 5 was used"]),
        (dated([10, 11, 12, 13]) + "\n2024-01-12,13", ["Row 6", "out of order"]),
        (dated([10, "1O.5", 12, 11]), ["Row 3", '"Fund"', "1O.5"]),
        (dated([10, "inf", 12, 11]), ["Row 3", '"Fund"', "inf"]),
        (dated([10, 11, 12, 11]).replace("2024-01-17", "oops"), ["Row 4", "oops"]),
        (dated([10, 11, 12, 11.5]).replace("2024-01-15", "oops"), ["Row 2", "oops"]),
        (dated([0.01, -0.01, 2.5, 0.01, -0.02]), ["2024-01-17", "units"]),
        (dated(["10,20", "11,21", "12", "11,22"], heading="A,B"), ["Row 4", "fewer cells"]),
        (dated(["10,a1", "11,5", "12,x"], heading="A,B"), ["Row 2", '"B"', "left out"]),
        (dated(["2,0.02", "-3,-0.03", "1,0.01"], "ME", "A,B"), ["B", "fractions"]),
        (dated([1.01, 0.98, 1.02, 0.99, 1.0, 1.03, 0.97] * 5, "ME"), ["1 + return"]),
        (dated([f"{n + n % 2}%" for n in range(30)], "ME"), ["cumulative"]),
        (dated([4.1, 4.2, 4.15], heading="10-year yield"), ["interest rate"]),
        (dated(["100,70,0", "160,71,50", "165,72,0"], "ME", "Hers,His,Deposits"), ["Deposits"]),
        (dated(["10,", "9,1", "9.1,"], "ME", "NAV,Distribution"), ["Distributions"]),
        ("Fund,1Y,3Y\nA,1%,2%\nB,3%,4%", ['"A"', "not as assets"]),
        ("5\n-3\nabc\n2", ["Row 3", "column 1", "abc"]),
        ("5\n-3\n2\nabc", ["Row 4", "column 1", "abc"]),
        ("A,B\n5,1\n-3,2\nabc,def\n2,1\n3,-4", ["Row 4", "abc"]),
        (dated(["1,2", "2,3", "3,2", "abc,def", "2,3"], heading="A,B"), ["Row 5", '"A"', "abc"]),
    ],
)
def test_warnings_name_the_place(text, words):
    history = read(text)
    assert any(all(word in warning for word in words) for warning in history.warnings), history.notes
    assert set(history.warnings) <= set(history.notes)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        (" \n,,\n", "empty"),
        (b"\x89PNG\r\n\x1a\n", "picture"),
        (b"%PDF-1.7", "PDF"),
        (b"PK\x03\x04junk", "damaged"),
        (bytes(range(256)), "neither text"),
        ("<html><table>", "web page"),
        ("Date,Fund", "No numbers"),
        (dated([100]), "too little"),
        (dated([100, 101]), "three prices"),
        (dated(["a", "b", "c"]), 'Row 2, column "Fund"'),
        (dated([100, 0, 101, 102]), 'Row 3, column "Fund": 0 is not'),
        (dated([100, 101, -5, 102]), 'Row 4, column "Fund": -5 is not'),
        (dated(["5%", "-120%", "3%"]), 'Row 3, column "Fund": -120% would'),
        (dated([0.01, -0.02, -1.5, 0.01]), 'Row 4, column "Fund": -1.5 would'),
        (dated(["5%", "0.03", "3%"]), "Row 3.*no % sign"),
        (dated([990, "1,010.5", 995]), "Row 3 has 3 cells"),
        (dated(["1,010.5", "1,020.5", "1,015.5"]), "Row 2 has 3 cells"),
        (dated([100, '"101', 102, 103]), "Row 3.*quotation"),
        (dated([100, 101, 102]).replace("01-16", "02-30"), "Row 3.*not a valid date"),
        ("Date,A\n13/01/2024,1%\n14/01/2024,1%\n01/15/2024,1%", "Row 4.*not a valid date"),
        ("Date,A\n1/15,100\n1/16,101\n1/17,102", "could not be read as a date"),
        ("Date,A\nJan 15,100\nJan 16,101\nJan 17,102", "no year"),
        ("Date A B\n2024-01-15 1 2\n2024-01-16 2\n2024-01-17 1 2", "Row 3 has fewer"),
        ("Date,A\n" + "2024-01-15,1\n2024-01-15,2\n2024-01-15,3\n2024-01-16,4\n2024-01-16,5", "Ticker"),
    ],
)
def test_refusals_name_the_cause(content, words):
    with pytest.raises(data.InputError, match=words):
        data.read_history(content if isinstance(content, bytes) else content.encode())


def test_limits():
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a", "w") as member,
    ):
        for _ in range(201):
            member.write(bytes(10**6))
    stray = io.BytesIO()
    with xlsxwriter.Workbook(stray, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("XFD1048576", 1)

    def wide(count):
        return dated([",".join(["1%"] * count)] * 3, heading=",".join(f"S{n}" for n in range(count))).encode()

    assert data.read_history(wide(500)).returns.shape == (3, 500)
    for content, words in [
        (b"1" * 50_000_001, "50 MB"),
        (packed.getvalue(), "200 MB"),
        (b"1\n" * 1_000_200, "1,000,000 rows"),
        (wide(501), "limit is 500"),
        (stray.getvalue(), "cells"),
    ]:
        with pytest.raises(data.InputError, match=words):
            data.read_history(content)


def test_a_missing_file_is_an_input_error(tmp_path):
    with pytest.raises(data.InputError, match="could not be opened"):
        data.read_history(tmp_path / "absent.csv")


def test_the_sheet_with_the_data_is_found():
    prices = [
        [None, "Date", "Fund"],
        *([None, dt.date(2024, 1, 15 + n), p] for n, p in enumerate([1.125, 2.25, 1.125])),
    ]
    history = data.read_history(workbook(About=[["Fees", 1], ["Size", 2], ["Age", 3]], Empty=[], Prices=prices))
    assert only(history) == [1, -0.5]
    assert '"Prices"' in history.notes[-1]


@pytest.mark.parametrize("labels", [[1, 2, 3], [dt.date(year, 12, 31) for year in (2021, 2022, 2023)]])
def test_a_returns_sheet_wins_and_percent_formats_settle_the_units(labels):
    cells = [[[1.5], None], [[1.6], [2.0]], [[1.55], [2.1]]]
    returns = [["Year", "=1+1", "Close"], *([label, *row] for label, row in zip(labels, cells, strict=True))]
    history = data.read_history(
        workbook(Summary=[["Year", "X"], *([2000 + n, n] for n in range(1, 9))], Returns=returns)
    )
    assert (list(history.returns), history.periods_per_year, history.guesses) == (["=1+1", "Close"], 1, ())
    np.testing.assert_allclose(history.returns, [[1.5, np.nan], [1.6, 2], [1.55, 2.1]])


def test_holdings_are_read_from_the_sheet_that_lists_them():
    content = workbook(About=[["Fees", 1], ["Size", 2]], Mix=[["Symbol", "Weight"], ["VTI", [0.625]], ["BND", [0.375]]])
    assert data.read_holdings(content).weights.to_dict() == {"VTI": 0.625, "BND": 0.375}


def test_reading_the_samples_loads_no_heavy_library():
    script = (
        "import sys, pathlib, data\n"
        "for path in pathlib.Path('data/samples').glob('*.csv'): data.read_history(path)\n"
        "print({'yfinance', 'babel', 'python_calamine', 'charset_normalizer', 'streamlit', 'scipy'} & set(sys.modules))"
    )
    result = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert result.stdout.strip() == "set()"
