"""Workbooks of every kind, and the headings, dates and zeros of sites around the world."""

import datetime as dt
import io
import json
import re
import struct
import zipfile
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

import data
from data.cells import typed_values

FILES = Path(__file__).parents[1] / "fixtures" / "histories"
EXPECTED = json.loads((FILES / "expected.json").read_text(encoding="utf-8"))
DAYS = ["2024-03-14", "2024-03-15", "2024-03-18", "2024-03-19"]
PRICES = [1000, 1100, 990, 1039.5]
RETURNS = [0.1, -0.1, 0.05]


def rows(template, days=DAYS, values=PRICES):
    return "".join(template.format(d=day, p=value) for day, value in zip(days, values, strict=True))


def only(history):
    (name,) = history.returns
    return history.returns[name].tolist()


def edited(file, part, change):
    copy = io.BytesIO()
    with zipfile.ZipFile(FILES / file) as old, zipfile.ZipFile(copy, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return copy.getvalue()


@pytest.mark.parametrize("file", EXPECTED)
def test_files_shaped_like_real_ones(file):
    history, expected = data.read_history(FILES / file), EXPECTED[file]
    series = history.returns[expected.get("series", history.returns.columns[0])]
    assert (series.count(), history.returns.shape[1]) == (expected["n"], expected["columns"])
    assert (history.periods_per_year, history.guesses) == (expected["periods_per_year"], ())
    assert series.std() == pytest.approx(expected["sigma"], rel=expected.get("within", 1e-9))
    assert data.file_kind(FILES / file) == "history"


@pytest.mark.parametrize("file", ["prices.xlsb", "percent.ods"])
def test_binary_and_open_document_workbooks(file):
    history = data.read_history(FILES / file)
    assert only(history) == pytest.approx(RETURNS)
    assert (list(history.returns.index.strftime("%F")), history.guesses) == (DAYS[1:], ())
    assert history.percent == (file == "percent.ods")


def test_a_stray_cell_cannot_exhaust_the_memory():
    filled = b'office:value-type="float" office:value="1" table:number-columns-repeated="16384"'
    repeated = edited(
        "percent.ods", "content.xml", lambda xml: xml.replace(b'table:number-columns-repeated="16384"', filled)
    )
    last_row = b"\x00\x04" + struct.pack("<I", 1_048_575)
    last_cell = b"\x05\x10" + struct.pack("<IId", 16_383, 0, 1)
    far = edited("prices.xlsb", "xl/worksheets/sheet2.bin", lambda _: last_row + last_cell)
    skipped = XML.format('<Row><Cell ss:Index="999999999"/></Row>').encode()
    for content in (repeated, far, skipped):
        with pytest.raises(data.InputError, match="cells"):
            data.read_history(content)


XML = (
    '<?xml version="1.0" encoding="windows-1252"?>\n<?mso-application progid="Excel.Sheet"?>'
    '<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" '
    'xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">'
    '<Styles><Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style></Styles>'
    '<Worksheet ss:Name="S&P"><Table>{}</Table></Worksheet></Workbook>'
)
XML_HEADING = (
    '<Row ss:Index="3"><Cell ss:MergeAcross="1"><Data ss:Type="String">Date</Data></Cell>'
    '<Cell><Data ss:Type="String">Café & Co < 5</Data></Cell></Row>'
)
XML_ROW = (
    '<Row><Cell><Data ss:Type="DateTime">{d}T00:00:00.000</Data></Cell>'
    '<Cell ss:Index="3" ss:StyleID="p"><Data ss:Type="Number">{p}</Data></Cell></Row>'
)
PAGE = (
    "<table><tr><th>Date<th>Café &amp; Co &lt; 5" + rows("<tr><td>{d}<td><b>{p:,}</b><sup>1</sup>&nbsp;") + "</table>"
)
MARKUP = {
    "xml": XML.format(XML_HEADING + rows(XML_ROW, DAYS[1:], RETURNS)).encode("cp1252"),
    "bare table": PAGE.encode(),
    "page": (
        '<!DOCTYPE html><html><head><meta charset="iso-8859-1"><style>td {width: 5}</style></head>'
        f"<body><h1>Prices</h1><table><tr><td>{PAGE}</td></tr></table><p>Page 1 of 1</p></body></html>"
    ).encode("cp1252"),
    "spans": (
        "<TABLE><TR><TD ROWSPAN=2>Date</TD><TD COLSPAN=2>Café &amp; Co &lt; 5</TD></TR>"
        "<TR><TD>Volume</TD><TD>Close</TD></TR>" + rows("<TR><TD>{d}</TD><TD>7</TD><TD>{p}</TD></TR>")
    ).encode(),
    "archive": (
        'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="part"\n\n--part\n'
        'Content-Transfer-Encoding: quoted-printable\nContent-Type: text/html; charset="utf-8"\n\n'
        + PAGE.replace("é", "=C3=A9")
        + "\n--part--\n"
    ).encode(),
}


@pytest.mark.parametrize("content", MARKUP.values(), ids=MARKUP)
def test_xml_and_web_pages_saved_as_xls(content):
    history = data.read_history(content)
    assert history.returns["Café & Co < 5"].tolist() == pytest.approx(RETURNS)
    assert (history.returns.shape, history.warnings, history.guesses) == ((3, 1), (), ())


def test_holdings_come_as_web_pages_too():
    page = b"<table><tr><td>Symbol<td>Value<tr><td>VTI<td>$6,000.00<tr><td>BND<td>$4,000.00</table>"
    assert data.file_kind(page) == "holdings"
    assert data.read_holdings(page).weights.to_dict() == {"VTI": 0.6, "BND": 0.4}


def test_markup_that_cannot_be_read_says_why():
    with pytest.raises(data.InputError, match="damaged at line 2"):
        data.read_history(MARKUP["xml"][:-30])
    with pytest.raises(data.InputError, match="no table in it"):
        data.read_history(b"<!DOCTYPE html><p>Please sign in</p>")


@pytest.mark.parametrize("small_sheet", [0, 10**6], ids=["as a large sheet", "as a small sheet"])
def test_a_workbooks_numbers_are_read_exactly(small_sheet, monkeypatch):
    monkeypatch.setattr(typed_values, "_SMALL_SHEET", small_sheet)
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Time", "Three decimals", "Tiny", "Late", "Typed"])
        sheet.write_column(1, 0, [pd.Timestamp(day).value // 10**6 for day in DAYS])
        sheet.write_column(1, 1, [1.125, 2.25, 1.125, 3.375])
        sheet.write_column(1, 2, [price * 1e-11 for price in PRICES])
        sheet.write_column(1, 3, ["n/a", None, 100, 110])
        sheet.write_column(1, 4, [1000, "1,100.00", 990, 1039.5])
    history = data.read_history(file.getvalue(), kind="prices")
    assert list(history.returns.index.strftime("%F")) == DAYS[1:]
    np.testing.assert_allclose(history.returns.T, [[1, -0.5, 2], RETURNS, [np.nan, np.nan, 0.1], RETURNS])
    assert data.preview(file.getvalue())[0].cells.loc[5, 4] == "1039.5"


@pytest.mark.parametrize(
    ("start", "unit"),
    [
        *product(["1929-10-21", "1966-10-24", "1969-12-29", "1972-01-03", "2024-03-11"], [1, 1000]),
        ("2025-03-10", 10**6),
    ],
)
def test_unix_times_on_either_side_of_1970(start, unit):
    days = pd.bdate_range(start, periods=9)
    times = [(day - pd.Timestamp(0)) // dt.timedelta(seconds=1) * unit for day in days]
    history = data.read_history(("time,close\n" + rows("{d},{p}\n", times, range(100, 109))).encode())
    assert list(history.returns.index) == list(days[1:])


@pytest.mark.parametrize(
    "months",
    [
        "Mai 2020|Juin 2020|Juill 2020|Aoû 2020",
        "mag 2020|giu 2020|lugl. 2020|agos 2020",
        "Mei 2020|Jun 2020|Jul 2020|Ags 2020",
        "tou 2020|kes 2020|hei 2020|elo 2020",
        "2020年5月|2020年6月|2020年7月|2020年8月",
        "5月 2020|6月 2020|7月 2020|8月 2020",
        "2020년 5월|2020년 6월|2020년 7월|2020년 8월",
        "2020年5月29日(金)|2020年6月30日(火)|2020年7月31日(金)|2020年8月31日(月)",
    ],
)
def test_months_as_sites_write_them(months):
    history = data.read_history(("Date,Fund\n" + rows("{d},{p}\n", months.split("|"))).encode())
    assert list(history.returns.index.strftime("%F")) == ["2020-06-30", "2020-07-31", "2020-08-31"]


@pytest.mark.parametrize(
    ("heading", "row", "encoding"),
    [
        ("日付,始値,高値,安値,終値,出来高,調整後終値", "{d},1,2,1,7,500,{p}", "cp932"),
        ("基準日,基準価額(円),分配金再投資基準価額(円),純資産総額(億円)", "{d},7,{p},500", "cp932"),
        ("净值日期,单位净值,累计净值,日增长率", "{d},{p},7,1%", "gb18030"),
        ("日期,成交股數,開盤價,最高價,最低價,收盤價,漲跌價差", "{d},500,1,2,1,{p},3", "utf-8"),
        ("日期,成交股數,開盤價,最高價,最低價,收盤價,漲跌價差", "{d},500,1,2,1,{p},3", "cp950"),
        ("날짜,종가,시가,고가,저가,거래량", "{d},{p},1,2,1,500", "cp949"),
        ("Дата,Цена,Откр.", "{d},{p},7", "cp1251"),
        ("Date,Price,SMA (50),200-day moving average,RSI 14", "{d},{p},900,800,55", "utf-8"),
        ("Date,Fund,Volume,Volume MA", "{d},{p},900,800", "utf-8"),
    ],
)
def test_one_asset_under_other_headings(heading, row, encoding):
    history = data.read_history(f"{heading}\n{rows(row + chr(10))}".encode(encoding))
    assert only(history) == pytest.approx(RETURNS)


def monthly(heading, *columns):
    days = pd.date_range("2023-01-31", periods=len(columns[0]), freq="ME", name="Date")
    return pd.DataFrame(dict(zip(heading.split(","), columns, strict=True)), days).to_csv().encode()


def test_zeros_before_a_fund_began_and_after_it_closed():
    history = data.read_history(monthly("Young,Closed,Unborn", [0, 0, *PRICES], [*PRICES, 0, 0], [0] * 6))
    np.testing.assert_allclose(history.returns.T, [[np.nan, np.nan, *RETURNS], [*RETURNS, np.nan, np.nan]])
    assert history.starts["Young"] == pd.Timestamp("2023-03-31")
    assert ["worthless" in history.warnings[0], "Unborn" in history.warnings[1]] == [True, True]


def test_zero_returns_pad_a_fund_but_are_what_cash_earns():
    history = data.read_history(monthly("Fund,Cash", [0] * 6 + RETURNS, [0] * 6 + [0.001] * 3))
    assert history.returns.count().to_dict() == {"Fund": 3, "Cash": 9}


@pytest.mark.parametrize("small_sheet", [0, 10**6], ids=["as a large sheet", "as a small sheet"])
@pytest.mark.parametrize("order", [rb"\1 \2", rb"\2 \1", rb'\1 cm="0" \2'])
def test_percent_formats_are_found_however_the_cells_are_written(order, small_sheet, monkeypatch, tmp_path):
    monkeypatch.setattr(typed_values, "_SMALL_SHEET", small_sheet)
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet, percent = book.add_worksheet(), book.add_format({"num_format": "0.0%"})
        sheet.write_row("Y99", ["Year", "A", "B"])
        sheet.write_column("Y100", [2021, 2022, 2023])
        sheet.write_column("Z100", [1.5, 2.5, 3.5], percent)
        sheet.write_column("AA100", [None, 4.5, 5.5, None], percent)
        sheet.set_row(200, None, percent)
    reordered = edited(
        tmp_path / "book.xlsx", "xl/worksheets/sheet1.xml", lambda xml: re.sub(rb'(r="\w+") (s="\d+")', order, xml)
    )
    np.testing.assert_allclose(data.read_history(reordered).returns.T, [[1.5, 2.5, 3.5], [np.nan, 4.5, 5.5]])


def test_a_first_row_with_a_bad_date_is_reported_whatever_else_it_holds():
    text = "Date,Price,Vol.,Open\n" + rows("{d},{p},-,5\n", ["13 Mxr 2024", *DAYS], [900, *PRICES])
    assert data.read_history(text.encode()).warnings[0].startswith('Row 2: "13 Mxr 2024" is not a date')


def test_a_company_that_changes_its_name_stays_one_series():
    lines = (f"{day},'000999,{name}\0,{price}" for day, name, price in zip(DAYS, "AABB", PRICES, strict=True))
    history = data.read_history("\n".join(["Date,Code,Name,Close", *lines]).encode())
    assert history.returns["000999"].tolist() == pytest.approx(RETURNS)


def test_a_calendar_with_japanese_months():
    heading = ",".join(["年", *(f"{month}月" for month in range(1, 13)), "年間"])
    history = data.read_history(f"{heading}\n2023{',1%' * 12},13%\n2024{',-1%' * 12},-11%".encode())
    assert (history.periods_per_year, only(history)) == (12, [0.01] * 12 + [-0.01] * 12)


def test_headings_in_angle_brackets_are_no_web_page():
    assert only(data.read_history(("<P>,<CLOSE>\n" + rows("{d},{p}\n")).encode())) == pytest.approx(RETURNS)
