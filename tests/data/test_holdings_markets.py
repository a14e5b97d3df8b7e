"""Currencies, tickers, stand-ins, households and shares that wait for prices."""

import csv
import json
from dataclasses import asdict
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import data
from data import reference
from data.holdings import Position, household, is_common_fund, stand_in_caution, suggest_stand_in, valued
from data.symbols import is_cusip, is_isin

YEN = {"JPY": 0.01}


def read(text, **options):
    return data.read_holdings(text.encode(), **options)


def money(holdings):
    return (holdings.weights * holdings.value).to_dict()


@pytest.mark.parametrize(
    "text",
    [
        "Symbol,Value\nA,$600\nB,¥40000",
        "Symbol,Currency,Value\nA,USD,600\nB,JPY,40000",
        "Symbol,Currency,Shares,Price\nA,USD,6,100\nB,JPY,4,10000",
        "Symbol,Currency,Shares,Price,Value\nA,USD,6,100,600\nB,JPY,4,10000,40000\nTotal,USD,,,1000",
        "Symbol,Price Currency,Market Value,Market Value Currency\nA,EUR,600,USD\nB,JPY,40000,JPY",
        # Converted already, as the heading, the prices or the weights show.
        "Symbol,Currency,Value (USD)\nA,USD,600\nB,JPY,400",
        "Symbol,Currency,Shares,Price,Value\nA,USD,6,100,600\nB,JPY,4,10000,400",
        "Symbol,Currency,Value,Weight\nA,USD,600,60%\nB,JPY,400,40%",
        "Symbol,Currency,Value\nA,USD,600\nB,JPY,400\nTotal,,1000",
        "Symbol,Currency,Value,Value USD\nA,USD,600,600\nB,JPY,40000,400",
    ],
)
def test_values_come_into_one_currency(text):
    holdings = read(text, currency="USD", rates=YEN)
    assert (money(holdings), holdings.currency) == (approx({"A": 600, "B": 400}), "USD")


@pytest.mark.parametrize(("heading", "rate"), [("FXRateToBase", 0.008), ("Exchange rate", 125), ("FX rate", 0.008)])
def test_the_files_own_rate_comes_first_either_way_up(heading, rate):
    holdings = read(f"Symbol,Currency,{heading},Value,Cost\nA,USD,1,600,5\nB,JPY,{rate},50000,25000", rates=YEN)
    assert money(holdings) == approx({"A": 600, "B": 400})
    assert holdings.positions[1].cost == approx(200)
    assert "Converted at 1 JPY = 0.008 USD (the file's own rate)." in holdings.notes


def test_the_ecbs_rate_is_that_of_the_files_date():
    holdings = read("As of 2024-03-16\nSymbol,Value (EUR)\nA,1000", currency="USD")
    assert holdings.value == approx(1000 * reference.exchange_rates("EUR", "USD")["2024-03-15"])
    assert "the ECB's rate of 2024-03-15" in holdings.notes[0]


def test_fetched_rates_show_their_date():
    daily = pd.Series([2.0, 3.0], pd.to_datetime(["2024-01-02", "2024-01-03"]))
    holdings = read("Symbol,Value\nA,€100", currency="USD", rates=lambda base, quote: daily)
    assert (holdings.value, "2024-01-03" in holdings.notes[0]) == (300, True)


def test_a_missing_rate_is_a_warning():
    holdings = read("Symbol,Currency,Shares,Price\nA,USD,6,100\nB,COP,4,100")
    assert any("unconverted" in warning and "COP" in warning for warning in holdings.warnings)


@pytest.mark.parametrize(
    "text",
    [
        "Symbol,Shares,Price (pence)\nVOD,1000,70",
        "Symbol,Shares,Price\nVOD,1000,70p",
        "Symbol,Shares,Price,Currency\nVOD,1000,70,GBX",
        "Symbol,Shares,Price\nVOD.L,1000,70",
        "Symbol,Shares,Price,Currency,Value\nVOD,1000,70,GBX,700",
    ],
)
def test_pence_become_pounds(text):
    holdings = read(text)
    assert (holdings.value, holdings.currency, holdings.positions[0].ticker) == (approx(700), "GBP", "VOD.L")


@pytest.mark.parametrize(
    ("columns", "cells", "ticker"),
    [
        ("Symbol,Exchange", "BP.,LSE", "BP.L"),
        ("Symbol,Exchange", "BT.A,London Stock Exchange", "BT-A.L"),
        ("Symbol,Exchange", "NOVO B,Omx Nordic Exchange Copenhagen A/S", "NOVO-B.CO"),
        ("Symbol,Exchange", "ASML,Euronext Amsterdam", "ASML.AS"),
        ("Symbol,Exchange", "MC,Nyse Euronext - Euronext Paris", "MC.PA"),
        ("Symbol,Currency", "700,HKD", "0700.HK"),
        ("Symbol,Currency", "REI.UN,CAD", "REI-UN.TO"),
        ("Symbol,Currency", "VTI,CAD", "VTI"),
        ("Symbol,Currency", "600519,CNY", "600519.SS"),
        ("Symbol,ISIN,Currency", "SAP,DE0007164600,EUR", "SAP.DE"),
        ("Symbol,ISIN,Currency", "AAPL,US0378331005,GBP", "AAPL"),
        ("Symbol,ISIN,Currency", "EUNL,IE00B4L5Y983,EUR", "IE00B4L5Y983"),
        ("Symbol", "LSE:VOD", "VOD.L"),
        ("Symbol", "AAPL:xnas", "AAPL"),
        ("Symbol", "7203 JT Equity", "7203.T"),
        ("Symbol", "AAPL.US", "AAPL"),
        ("Symbol", "BTC-USD", "BTC-USD"),
        ("Slice,Name", "AAPL,Apple,100\nMSFT,Microsoft", "AAPL"),
        ("CUSIP,Issuer", "037833100,APPLE INC -CLASS A", "037833100"),
        ("ASX Code", "BHP", "BHP.AX"),
        ("Name", "Apple Inc (AAPL)", "AAPL"),
        ("Name", "Growth Pool (GBP)", ""),
        ("Symbol", "912828YK0", ""),
        ("Symbol", "-AAPL250620C200", ""),
        ("Symbol,Security Type", "BTC,CRYPTOCURRENCY", "BTC-USD"),
    ],
)
def test_tickers(columns, cells, ticker):
    assert read(f"{columns},Value\n{cells},100").positions[0].ticker == ticker


def test_check_digits():
    assert [is_isin(code) for code in ("US0378331005", "IE00B4L5Y983", "US0378331006")] == [True, True, False]
    assert [is_cusip(code) for code in ("037833100", "88160R101", "037833101")] == [True, True, False]


@pytest.mark.parametrize(
    ("symbol", "name", "kind", "expected"),
    [
        ("vxus", "", "", "World stocks"),
        ("912828YK0", "US TREASURY NOTE 1.375% 10/15/29", "bond", "US Treasuries"),
        ("912828YK0", "", "bond", "US Treasuries"),
        ("912797GK7", "UNITED STATES TREAS BILLS ZERO CPN", "bond", "CASH"),
        ("X", "APPLE INC 3.85% 05/04/2043", "bond", "Investment-grade bonds"),
        ("X", "Target Retirement 2045 Trust", "fund", "World stocks"),
        ("X", "Stable Value Fund", "fund", "CASH"),
        ("X", "Employee Savings Plan Growth Fund", "fund", "US stocks"),
        ("X", "Emerging Markets Debt Pool", "fund", "Emerging-market bonds"),
        ("X", "High Yield Dividend Equity", "fund", "US stocks"),
        ("X", "Stock and Bond Balanced Fund", "fund", "World stocks"),
        ("X", "Gold Miners ETF", "fund", "World stocks"),
        ("X", "Daily 20+ Year Treasury Bull 3X", "fund", None),
        ("X", "ProShares Short S&P 500", "fund", None),
        ("X", "Short Term Treasury Index", "fund", "US Treasuries"),
        ("X", "Bitcoin Trust", "fund", None),
        ("GOLD", "", "", None),
        ("X", "Treasury Wine Estates Ltd", "stock", "US stocks"),
        ("AAPL250620P00200000", "", "option", "CASH"),
    ],
)
def test_stand_ins(symbol, name, kind, expected):
    assert suggest_stand_in(symbol, name, kind) == expected
    assert is_common_fund(symbol) == (symbol == "vxus")


def test_a_stand_in_that_flatters_comes_with_a_caution():
    assert "not modelled" in stand_in_caution("AAPL250620P00200000", "", "option")
    assert all(stand_in_caution(*one) for one in [("TLT",), ("NVDA", "", "stock"), ("X", "US Treasury 2047", "bond")])
    assert stand_in_caution("VTI") == ""


def test_every_listed_class_is_a_reference_class():
    with (Path(data.__file__).parent / "holdings" / "common_funds.csv").open(encoding="utf-8") as file:
        assert {row["class"] for row in csv.DictReader(file)} <= {*reference.monthly().columns, data.CASH}


def test_a_household():
    first = read("Account,Symbol,Shares,Value\nJoint,BRK.B,1,$500\nJoint,Cash,,$100")
    second = read("Account,Symbol,Shares,Value,Cost\nIndividual,BRK/B,2,¥40000,¥10000")
    both = household([first, second], rates=YEN)
    assert (money(both), both.currency) == (approx({"BRK.B": 900, "CASH": 100}), "USD")
    assert [(one.account, one.cost) for one in both.positions if one.shares] == [
        ("Brokerage", None),
        ("Brokerage 2", 100),
    ]
    assert both.shares.to_dict() == {"BRK.B": 3}
    assert "same holdings" in household([first, first]).warnings[0]
    with pytest.raises(data.InputError, match="only weights"):
        household([first, read("A,60%\nB,40%")])


def test_shares_are_valued_once_prices_arrive():
    waiting = read("Symbol,Shares\nBRK/B,2\nB,4\nCash,100")
    assert (waiting.value, len(waiting.weights), len(waiting.warnings)) == (None, 0, 1)
    partly = valued(waiting, {"BRK-B": 250.0, "B": float("nan")})
    assert (partly.value, partly.warnings[0].endswith(": B.")) == (600, True)
    whole = valued(partly, {"B": 100, "BRK-B": 1}, currency="USD")
    assert (money(whole), whole.warnings, whole.currency) == (approx({"BRK/B": 500, "B": 400, "CASH": 100}), (), "USD")


def test_a_position_survives_json():
    [position] = read("Symbol,Shares,Value\nA,3,600").positions
    assert Position(**json.loads(json.dumps(asdict(position), allow_nan=False))) == position


@pytest.mark.parametrize(
    "text",
    [
        "Exchange Rate: 1 JPY = 0.008 USD\nSymbol,Currency,Quantity,Price\nA,USD,6,100\nB,JPY,5,10000",
        "Account Information,Header,Field Name,Field Value\nAccount Information,Data,Base Currency,USD\n"
        "Open Positions,Header,Currency,Symbol,Quantity,Value\nOpen Positions,Data,USD,A,6,600\n"
        "Open Positions,Data,JPY,B,5,50000\nOpen Positions,Total,JPY,,,50000\nOpen Positions,Total,USD,,,400",
    ],
)
def test_a_rate_that_the_file_states_or_implies(text):
    holdings = read(text)
    assert (money(holdings), holdings.warnings) == (approx({"A": 600, "B": 400}), ())


def test_the_cost_of_unpriced_shares_is_converted_too():
    text = "Symbol,Shares,Avg cost (JPY)\nA,4,10000"
    assert (read(text).currency, read(text).positions[0].cost) == ("JPY", 40_000)
    assert read(text, currency="USD", rates=YEN).positions[0].cost == approx(400)
