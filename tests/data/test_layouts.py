"""Files shaped like real downloads. Each invented one holds the same prices or the same returns."""

import json
from pathlib import Path

import pandas as pd
import pytest

import data

LAYOUTS = Path(__file__).parents[1] / "fixtures" / "layouts"
SAMPLES = Path(data.__file__).parent / "samples"
EXPECTED = json.loads((LAYOUTS / "expected.json").read_text(encoding="utf-8"))

PRICES = [1000, 1100, 990, 1039.5]
RETURNS = [0.1, -0.1, 0.05]
DAYS = pd.to_datetime(["2024-03-14", "2024-03-15", "2024-03-18", "2024-03-19"])
MONTHS = pd.to_datetime(["2023-11-30", "2023-12-31", "2024-01-31", "2024-02-29"])


def table(heading, row, dates=DAYS, footer="", newest_first=False):
    """`row` may use d (date), p (price), c (price with a decimal comma), r (return), pc (percent) and n (count)."""
    lines = [
        row.format(d=d, p=p, c=f"{p:,.2f}".translate(str.maketrans(",.", ".,")), r=r, pc=r and f"{100 * r:g}", n=n)
        for n, (d, p, r) in enumerate(zip(dates, PRICES, ["", *RETURNS], strict=True))
    ]
    return "\n".join(filter(None, [heading, *(lines[::-1] if newest_first else lines), footer]))


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_downloads_read_with_no_overrides_and_no_guesses(case):
    history = data.read_history(LAYOUTS / case["file"])
    assert (history.kind, history.periods_per_year, history.guesses) == (case["kind"], case["periods_per_year"], ())
    assert history.returns.count().tolist() == [series["n"] for series in case["series"]]
    assert history.returns.std().tolist() == pytest.approx([series["sigma"] for series in case["series"]], rel=1e-9)
    if len(case["series"]) > 1:
        assert list(history.returns) == [series.get("id", series["column"]) for series in case["series"]]
    assert bool(history.warnings) == (case["file"] in ("crsp.csv", "damodaran.csv", "french_industry.csv"))


@pytest.mark.parametrize(
    ("file", "kind", "frequency", "shape", "first"),
    [
        ("two_portfolios.csv", "returns", 1, (5, 2), 1),
        ("us_history_annual.csv", "returns", 1, (98, 6), pd.Timestamp("1928-12-31")),
        ("asset_classes_monthly.csv", "returns", 12, (312, 12), pd.Timestamp("2000-01-31")),
        ("us_stocks_daily.csv", "prices", 252, (5785, 10), pd.Timestamp("2000-01-03")),
    ],
)
def test_samples_read_without_warning_or_guess(file, kind, frequency, shape, first):
    history = data.read_history(SAMPLES / file)
    assert (history.kind, history.periods_per_year, history.returns.shape) == (kind, frequency, shape)
    assert (history.returns.index[0], history.warnings, history.guesses) == (first, (), ())


DAILY = {
    "alpha vantage": table(
        "timestamp,open,high,low,close,adjusted_close,volume,dividend_amount,split_coefficient",
        "{d:%F},1,2,1,7,{p},5,0.0,1.0",
        newest_first=True,
    ),
    "tiingo": table(
        "date,close,high,low,open,volume,adjClose,adjHigh,divCash,splitFactor",
        "{d:%F}T00:00:00.000Z,7,8,6,7,5,{p},9,0,1",
    ),
    "stooq bulk": table(
        "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>", "X.US,D,{d:%Y%m%d},000000,1,2,1,{p},9"
    ),
    "ariva": table(
        "Datum;Erster;Hoch;Tief;Schlusskurs;Stuecke;Volumen",
        "{d:%F};1,00;2,00;1,00;{c};1.200;15.000",
        newest_first=True,
    ),
    "boursorama": table("date\touv\thaut\tbas\tclot\tvol\tdevise\t", "{d:%d/%m/%Y} 00:00\t1\t2\t1\t{p}\t55\tEUR\t"),
    "french nav": table("Date;Valeur liquidative (EUR);Actif net", "{d:%d} mars {d:%Y};{c} €;"),
    "spanish": table("Fecha;Último;Apertura;Máximo;Mínimo;% var.", "{d:%d} de marzo de {d:%Y};{c};1;2;1;0,5%"),
    "swiss": table("Datum;Kurs", "{d:%d.%m.%y};CHF {p:,.2f}").replace(",", "'"),
    "russian": table("Дата;Цена;Откр.;Макс.;Мин.", "{d:%d} марта {d:%Y};{c};3;4;2"),
    "nse": table(
        "Date ,series ,OPEN ,HIGH ,LOW ,PREV. CLOSE ,ltp ,close ,vwap ,VOLUME ",
        '{d:%d-%b-%Y},EQ,1,2,1,1,1,"{p:,.2f}",1,"1,20,000"',
    ),
    "wsj": table("Date, Open, High, Low, Close, Volume", "{d:%m/%d/%y}, 1, 2, 1, {p}, 5", newest_first=True),
    "ft": table("Date\tOpen\tHigh\tLow\tClose\tVolume", "{d:%A, %B %d, %Y}\t1\t2\t1\t{p:,.2f}\t1.2m"),
    "yahoo page": table(
        "Date\tOpen\tHigh\tLow\tClose*\tAdj Close**\tVolume",
        "{d:%b %d, %Y}\t1\t2\t1\t7\t{p:,.2f}\t1,200",
        footer="*Close price adjusted for splits.",
        newest_first=True,
    ),
    "coinmarketcap": table(
        "timeOpen;timeClose;name;open;close;marketCap;timestamp",
        '"{d:%F}T00:00:00Z";"{d:%F}T23:59:59Z";"2781";1;{p};9;"{d:%F}T23:59:59Z"',
    ),
    "epoch": table("time,open,high,low,close", "{d.value},1,2,1,{p}").replace("000000000,", ","),
    "epoch in ms": table("time,close", "{d.value},{p}").replace("000000,", ","),
    "quantmod": table('"Index","X.Open","X.High","X.Close","X.Volume","X.Adjusted"', "{d:%F},1,2,7,5,{p}"),
    "r without corner": table("Fund", '"{d:%F}",{p}')
    .replace("Fund", '"X.Open","X.Close"')
    .replace('",1', '",5,1')
    .replace('",9', '",5,9'),
    "pandas row numbers": table(",Date,Fund", "{n},{d:%F},{p}"),
    "dates last": table("Fund,Date", "{p},{d:%F}"),
    "no headings": table("", "{d:%F},{p}"),
    "fund nav": table(
        "Fund name:,Growth Fund\nISIN:,LU0000000001\nAs of:,2024-03-19\n\n"
        "As Of,NAV per Share,Daily NAV Change,Daily NAV Change %,Shares Outstanding,Total Net Assets",
        "{d:%d/%b/%Y},{p},0.5,0.2,100000,5000000",
        footer="Past performance is no guide.",
    ),
    "ecb": table(
        "KEY,FREQ,CURRENCY,TIME_PERIOD,OBS_VALUE,OBS_STATUS,DECIMALS,UNIT_MULT", "EXR.D.USD,D,USD,{d:%F},{p},A,4,0"
    ),
    "metatrader": table("<DATE>\t<OPEN>\t<CLOSE>\t<TICKVOL>\t<SPREAD>", "{d:%Y.%m.%d}\t1\t{p}\t5\t2"),
    "japanese": table("日付,始値,終値,出来高", "{d:%Y年%m月%d日},5,{p},700"),
    "markdown": table("Prices:\n\n| Date | **Fund** |\n|:--|--:|", "| {d:%F} | ${p:,.2f} |"),
    "spaces": table("Date        Fund", "{d:%F}  {p:8.2f}"),
    "single spaces": table("Date Fund", "{d:%F} {p}"),
    "separator line": table("sep=;\nDate;Fund", "{d:%F};{c}"),
    "comments": table("# exported 2024-03-20\n# rows: 4\ndate,fund", "{d:%F},{p}"),
    "units row": table("Date,Fund\n,USD", "{d:%F},{p}"),
    "summary rows": table("Date,Fund", "{d:%F},{p}", footer="Average,1032\nMax,1100"),
    "ordinals": table("Date,Fund", '"{d:%B %d}th, {d:%Y}",{p}'),
    "weekday column": table("Day,Date,Fund", "{d:%a},{d:%F},{p}"),
    "date in parts": table("Year,Month,Day,Fund", "{d.year},{d.month},{d.day},{p}"),
    "pence": table("Date,Fund", '{d:%d/%m/%Y},"{p:,.1f}p"'),
    "price and return": table("Date,Price,Return", "{d:%F},{p},{r}"),
    "unnamed price and return": table("Date,Fund,Move", "{d:%F},{p},{r}"),
    "log returns beside": table("Date,Close,Log return", "{d:%F},{p},0.01"),
    "serials": "Date,Fund\n45365,1000\n45366,1100\n45369,990\n45370,1039.5",
    "unlabelled serials": "45365,1000\n45366,1100\n45369,990\n45370,1039.5",
    "sideways": "Name,2024-03-14,2024-03-15,2024-03-18,2024-03-19\nFund,1000,1100,990,1039.5",
    "page break": table("Date,Fund", "{d:%F},{p}").replace("2024-03-18", "\nDate,Fund\n2024-03-18"),
    "stacked": table("Prices\nDate,Fund", "{d:%F},{p}") + "\n\n" + table("Volumes\nDate,Fund", "{d:%F},5{n}"),
    "intraday": table("Time,Close", "{d:%F} 10:00,500\n{d:%F} 16:00,{p}"),
    "intraday newest first": table("Time,Close", "{d:%F} 16:00,{p}\n{d:%F} 10:00,500", newest_first=True),
    "cheap": "Date,Coin\n2024-03-14,1e-05\n2024-03-15,1.1e-05\n2024-03-18,9.9e-06\n2024-03-19,1.0395e-05",
}
MONTHLY = {
    "month names": table("Month,Fund", "{d:%b-%y},{p}", MONTHS),
    "month and year": table("Month,Fund", "{d:%m/%Y},{p}", MONTHS),
    "imf": table("Period,Fund", "{d:%YM%m},{p}", MONTHS),
    "dotted": table("Date,Fund", "{d:%Y.%m},{p}", MONTHS),
    "year and month": table("Year,Month,Fund", "{d.year},{d:%B},{pc}%", MONTHS).replace(",%", ","),
    "year written once": "Year,Month,Fund\n2023,12,10%\n2024,1,-10%\n,2,5%",
    "accounting": "Date,Fund\n2023-12,10.0%\n2024-01,(10.0%)\n2024-02,+5.0%",
    "typographic minus": "Monat;Fonds\nDez 2023;10,0 %\nJän 2024;−10,0 %\nFeb 2024;5,0 %",
    "trailing minus": "Date;Fund\n202312;10,00\n202401;10,00-\n202402;5,00",
    "percent heading": table("Date,Fund (%)", "{d:%F},{pc}", MONTHS),
    "cumulative": "Date,Cumulative return\n2023-11,0%\n2023-12,10%\n2024-01,-1%\n2024-02,3.95%",
    "log returns": "Date,Log return\n2023-12,0.0953101798043\n2024-01,-0.105360515658\n2024-02,0.0487901641694",
    "start and end": "From,To,Fund\n2023-12-01,2023-12-31,10%\n2024-01-01,2024-01-31,-10%\n2024-02-01,2024-02-29,5%",
    "calendar": "Jahr;Jan;Feb;Mrz;Apr;Mai;Jun;Jul;Aug;Sep;Okt;Nov;Dez;Gesamt\n2024;-10;5;;;;;;;;;;;-5,5\n"
    "2023;;;;;;;;;;;;10;10",
    "calendar with numbers": "Year,1,2,3,4,5,6,7,8,9,10,11,12\n2023,,,,,,,,,,,,10%\n2024,-10%,5%,,,,,,,,,,",
    "calendar sideways": "Month,2023,2024\nJan,,-10%\nFeb,,5%\n"
    + "".join(f"{m},,\n" for m in ("Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov"))
    + "Dec,10%,\nYTD,10%,-5.5%",
}


@pytest.mark.parametrize("layout", [*DAILY, *MONTHLY])
def test_one_series_in_many_layouts(layout):
    history = data.read_history((DAILY | MONTHLY)[layout].encode())
    assert history.returns.shape[1] == 1
    assert history.returns.iloc[:, 0].tolist() == pytest.approx(RETURNS)
    assert history.returns.index.tolist() == list(DAYS if layout in DAILY else MONTHS)[1:]
    assert history.periods_per_year == (252 if layout in DAILY else 12)


SEVERAL = {
    "grouped by ticker": table("Ticker,A,A,B,B\nPrice,Open,Close,Open,Close\nDate,,,,", "{d:%F},1,{p},1,{p}"),
    "merged headings": table(",A,,B,\nDate,Close,Volume,Close,Volume", "{d:%F},{p},5,{p},6"),
    "flat headings": table("Date,A Close,A Volume,B Close,B Volume", "{d:%F},{p},5,{p},6"),
    "field first": table("Date,Close_A,Close_B,Open_A,Open_B", "{d:%F},{p},{p},5,6"),
    "bloomberg": table("Security,A,B\nDates,PX_LAST,PX_LAST", "{d:%F},{p},{p}"),
    "names above one field": table(",A,B\nDate,PX_LAST,PX_LAST", "{d:%F},{p},{p}"),
    "codes below names": table("Name,A,B\nCode,X1,X2\nCurrency,USD,USD", "{d:%F},{p},{p}"),
    "long": table("Symbol,Date,Value", "A,{d:%F},{p}\nB,{d:%F},{p}"),
    "long with a slip": table("Symbol,Date,Value", "A,{d:%F},{p}\nB,{d:%F},{p}").replace("A,", "a.,", 1),
    "long with any heading": table("Datum;Papier;Kurs", "{d:%F};A;{c}\n{d:%F};B;{c}"),
    "files joined": table("Date,Ticker,Close", "{d:%F},A,{p}") + "\n" + table("Date,Ticker,Close", "{d:%F},B,{p}"),
    "side by side": "A,,,B,\nDate,Close,,Date,Close\n2024-03-14,1000,,2024-03-19,1039.5\n"
    "2024-03-15,1100,,2024-03-18,990\n2024-03-18,990,,2024-03-15,1100\n2024-03-19,1039.5,,2024-03-14,1000",
    "sideways": "Report\nFund,2021,2022,2023\nA,10%,-10%,5%\nB,10%,-10%,5%",
    "sideways counted": "Year,1,2,3\nA,10%,-10%,5%\nB,10%,-10%,5%",
    "sideways bare": "A,10,-10,5\nB,10,-10,5",
    "quarters": "Quarter,A,B\nQ3 2023,10,10\nQ4 2023,-10,-10\nQ1 2024,5,5",
    "quarters across": "Year,Fund,Q1,Q2,Q3,Q4\n2024,A,10%,-10%,5%,\n2024,B,10%,-10%,5%,",
    "labelled rows": ",A,B\nYear 1,10%,10%\nYear 2,-10%,-10%\nYear 3,5%,5%\nMean,1.7%,1.7%",
    "counted backwards": "Year,A,B\n3,5%,5%\n2,-10%,-10%\n1,10%,10%",
    "no dates": "A,B\n0.1,0.1\n-0.1,-0.1\n0.05,0.05",
    "scenarios": "Case,A,B\nBoom,10%,10%\nBust,-10%,-10%\nNormal,5%,5%\nAverage,2%,2%",
}


@pytest.mark.parametrize("layout", SEVERAL)
def test_two_series_in_many_layouts(layout):
    returns = data.read_history(SEVERAL[layout].encode()).returns
    assert returns.to_dict("list") == {"A": pytest.approx(RETURNS), "B": pytest.approx(RETURNS)}


@pytest.mark.parametrize(
    "text",
    [
        "10\n-10\n5",
        "10, -10, 5",
        "10,-10,5",
        "10% -10% 5%",
        "0.1;-0.1;0.05",
        "0,1\n-0,1\n0,05",
        "10,0% -10,0% 5,0%",
        "Fund\n10%\n-10%\n5%",
        "My returns\n10\t-10\t5",
        "1,000\n1,100\n990\n1,039.50",
        "2000\n2200\n1980\n2079",
        "40000\n44000\n39600\n41580",
        "1 10\n2 -10\n3 5",
    ],
)
def test_bare_lists(text):
    history = data.read_history(text.encode())
    assert history.returns.to_numpy().ravel().tolist() == pytest.approx(RETURNS)
    assert history.returns.index.tolist() == [1, 2, 3]
    assert "periods_per_year" in history.guesses


@pytest.mark.parametrize(
    "names",
    [
        ["Fund ($) vs Index ($)", "VOD.L", "a[0]", "![x](y)", "=1+1"],
        ["Low", "Mid", "High"],
        ["High Yield", "Low Volatility", "Total Return Bond", "Small Value"],
        ["Value", "Growth", "Quality"],
        ["Fund", "Index", "Stock"],
        ["7203", "6758"],
        ["60% stocks", "Target 2030", "NA"],
        ["Target", "Code", "Asset"],
    ],
    ids=" ".join,
)
@pytest.mark.parametrize("cell", ["{p}", "{r}"])
def test_names_stay_as_written_and_no_series_is_taken_for_a_field(names, cell):
    text = table(",".join(["Date", *names]), ",".join(["{d:%F}", *[cell] * len(names)]), MONTHS)
    assert data.read_history(text.encode()).returns.to_dict("list") == dict.fromkeys(names, pytest.approx(RETURNS))


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8-sig", "Société"),
        ("utf-16", "Société"),
        ("utf-16-le", "Société"),
        ("utf-16-be", "Société"),
        ("cp1252", "Société Générale – €"),
        ("cp1250", "Fundusz małych spółek"),
        ("cp1251", "Фонд российских акций"),
    ],
)
def test_encodings(encoding, name):
    text = table(f"Date;{name}", "{d:%F};{c}").replace("\n", "\r\n")
    assert data.read_history(text.encode(encoding)).returns.to_dict("list") == {name: pytest.approx(RETURNS)}


@pytest.mark.parametrize("heading", ["Dátum,Nyitó,Felső,Alsó,Záró,Forgalom", ""])
def test_the_close_is_found_under_unknown_headings(heading):
    closes = [100, 103, 101, 105, 104, 108, 103, 104, 109, 107]
    bars = zip(pd.bdate_range("2024-03-14", periods=10), [101, *closes], closes, strict=False)
    rows = [f"{day:%F},{start},{max(start, end) + 1},{min(start, end) - 1},{end},900" for day, start, end in bars]
    history = data.read_history("\n".join([heading, *rows]).encode(), name="OTP.csv")
    assert history.returns.to_dict("list") == {"OTP": pytest.approx(pd.Series(closes).pct_change()[1:].tolist())}
    assert "close" in history.warnings[0]
