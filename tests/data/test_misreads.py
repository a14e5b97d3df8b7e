"""Files that look like one thing and are another."""

import io

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

import data
from data.cells import xlsx

MONTHS = pd.date_range("2024-01-31", periods=12, freq="ME").strftime("%F")
GROWTH = np.array([1, 1.1, 0.99, 1.188])
RETURNS = [0.1, -0.1, 0.2]


def table(heading, *columns, days=MONTHS):
    return "\n".join([heading, *(",".join(map(str, row)) for row in zip(days, *columns, strict=False))]).encode()


def said(result, words):
    return any(words in note for note in result.notes)


@pytest.mark.parametrize(
    "names",
    [f"SPY,QQQ,{ticker},IWM" for ticker in ("DIA", "MO", "ROK", "DAY", "WK", "AN", "AR", "TIME", "VOL", "MAX")]
    + ["HD,LOW,TRI,KO", "SPY,AGG,NAV,LOW", "hd,low,tri,ko", "LOW,TRI", "Apple,LOW,NAV", "DIA,MO"],
)
@pytest.mark.parametrize(("key", "days"), [("Date", MONTHS), ("Year", range(2020, 2024))])
def test_tickers_that_are_also_headings(names, key, days):
    prices = [(GROWTH * 55.5 * n).round(4) for n in range(1, names.count(",") + 2)]
    history = data.read_history(table(f"{key},{names}", *prices, days=days))
    assert history.returns.to_dict("list") == dict.fromkeys(names.split(","), pytest.approx(RETURNS))


def test_a_ticker_does_not_state_the_frequency():
    history = data.read_history(b"SPY,DIA\n400.5,350.5\n404.5,352.1\n401.2,349.9")
    assert (list(history.returns), history.guesses) == (["SPY", "DIA"], ("periods_per_year",))


def test_real_date_parts_and_ranges_are_left_out_by_name():
    history = data.read_history(table("DATE,MO,LOW,LAST", [1, 2, 3, 4], GROWTH * 99, GROWTH * 100))
    assert history.returns.to_dict("list") == {"LAST": pytest.approx(RETURNS)}
    assert said(history, "MO")
    assert said(history, "left out LOW")


@pytest.mark.parametrize("tickers", [["A"], ["A", "LOW"]])
def test_a_long_table_of_fields(tickers):
    rows = [
        f"{day},{ticker},{field},{value}"
        for day, growth in zip(MONTHS, GROWTH, strict=False)
        for ticker in tickers
        for field, value in (("volume", 5000), ("close" if ticker == "A" else "adj close", 100 * growth))
    ]
    history = data.read_history("\n".join(["date,ticker,field,value", *rows]).encode())
    assert history.returns.to_dict("list") == dict.fromkeys(tickers, pytest.approx(RETURNS))
    assert said(history, "left out volume")


def test_a_long_table_of_many_tickers_is_not_holdings():
    rows = [f"{day},T{n},{100 * growth}" for day, growth in zip(MONTHS, GROWTH, strict=False) for n in range(120)]
    assert data.read_history("\n".join(["date,ticker,value", *rows]).encode()).returns.shape == (3, 120)


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Date,SPY log return", np.log1p(RETURNS)),
        ("Date,SPY_logret", np.log1p(RETURNS)),
        ("Date,SPY return (log)", np.log1p(RETURNS)),
        ("Monthly log returns\nDate,SPY", np.log1p(RETURNS)),
        ("Monthly log returns\nDate,Simple return", RETURNS),
        ("Date,Catalog returns", RETURNS),
        ("Date,Fund cumulative return", GROWTH - 1),
    ],
)
def test_log_and_cumulative_returns(heading, values):
    history = data.read_history(table(heading, values), percent=False)
    assert history.returns.iloc[:, 0].dropna().tolist() == pytest.approx(RETURNS)
    assert said(history, "converted") == (values is not RETURNS)


@pytest.mark.parametrize(
    ("values", "guesses"), [([0.025, 0.002, -0.015], ("percent",)), ([0.01253, 0.00214, -0.00951], ())]
)
def test_units_from_size_are_stated(values, guesses):
    history = data.read_history(table("Date,SHY", values, days=["2024-01-15", "2024-01-16", "2024-01-17"]))
    assert said(history, "read as fractions")
    assert history.guesses == guesses


@pytest.mark.parametrize(
    ("prices", "expected"),
    [
        ([100, 110, "", 121, 242, 121], [np.nan, 0.1, np.nan, np.nan, 1, -0.5]),
        ([100, "", 110, 121, 242, 121], [np.nan, np.nan, np.nan, 0.1, 1, -0.5]),
    ],
)
def test_a_bridged_return_is_unknown_beside_unknown_returns(prices, expected):
    parts = [table("Date,P", prices), table("Date,R", ["1%", "2%", "-1%", "3%", "", "1%"])]
    history = data.combine(map(data.read_history, parts))
    assert history.returns["P"].tolist() == pytest.approx(expected, nan_ok=True)
    assert any("made unknown" in warning for warning in history.warnings)


def test_a_holiday_move_is_kept_beside_daily_returns_with_blanks():
    days = [f"2024-01-{day:02}" for day in (8, 9, 10, 11, 12)]
    columns = {"P": [100, 110, "", 121, 121], "R": ["1%", "2%", "-1%", "", "1%"]}
    files = [
        "\n".join([f"Date,{name}", *(f"{day},{cell}" for day, cell in zip(days, cells, strict=True))]).encode()
        for name, cells in columns.items()
    ]
    assert (1 + data.combine(map(data.read_history, files)).returns["P"]).prod() == pytest.approx(1.21)


@pytest.mark.parametrize(
    ("values", "span"), [([0] * 6 + RETURNS, "2024-01-31 to 2024-06-30"), (RETURNS + [0] * 6, "04-30 to 2024-09-30")]
)
def test_zeros_as_padding(values, span):
    assert span in data.read_history(table("Date,A", values)).warnings[0]


def test_open_files_and_wrong_types():
    history = data.read_history(io.BytesIO(table("Date,A", GROWTH * 100)))
    assert history.returns["A"].tolist() == pytest.approx(RETURNS)
    assert data.read_holdings(io.StringIO("VTI,$60\nBND,$40")).value == 100
    with pytest.raises(data.InputError, match="not DataFrame"):
        data.read_history(history.returns)
    for wrong in ([history.returns], history.returns, {"a": history}, None):
        with pytest.raises(data.InputError, match="list of histories"):
            data.combine(wrong)


def test_a_wide_workbook_is_refused_from_its_first_rows(monkeypatch):
    file, sizes, survey = io.BytesIO(), [], xlsx.survey
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Date", *(f"S{n}" for n in range(520))])
        for row in range(1, 40):
            sheet.write_row(row, 0, [str(1980 + row), *[100 + row] * 520])

    def watched(parts, name):
        sizes.append(parts["xl/worksheets/sheet1.xml"].count(b"</row>"))
        return survey(parts, name)

    monkeypatch.setattr(xlsx, "survey", watched)
    with pytest.raises(data.InputError, match="limit is 500"):
        data.read_history(file.getvalue())
    assert max(sizes) < 40


WEEKDAYS = pd.bdate_range("2023-01-02", periods=261)


@pytest.mark.parametrize(
    ("days", "still", "options", "count"),
    [
        (WEEKDAYS, range(10, 260, 25), {}, 250),
        (WEEKDAYS, range(10, 260, 25), {"periods_per_year": 260}, 260),
        (WEEKDAYS.delete(100), range(10, 260, 25), {}, 259),
        (WEEKDAYS, range(10, 260, 5), {}, 260),
        (WEEKDAYS, range(10, 20), {}, 260),
        (pd.date_range("2023-01-02", periods=261), range(10, 260, 25), {}, 260),
    ],
    ids=["padded", "260 days a year", "holidays have no rows", "a calm fund", "stale", "a coin"],
)
def test_a_repeated_price_is_a_holiday_only_where_no_weekday_is_missing(days, still, options, count):
    returns = np.random.default_rng(0).normal(0, 0.01, len(days))
    returns[list(still)] = 0
    prices = 100 * np.cumprod(1 + returns)
    read = data.read_history(table("Date,A", prices, days=days.strftime("%F")), **options).returns["A"]
    assert (read.count(), (1 + read).prod()) == (count, pytest.approx(prices[-1] / prices[0]))


def test_a_running_total_is_no_second_asset_whatever_its_heading():
    returns = np.array(RETURNS * 3)
    history = data.read_history(table("Date,Fund,So far", returns, np.cumprod(1 + returns) - 1), percent=False)
    assert history.returns.to_dict("list") == {"Fund": pytest.approx(returns)}
