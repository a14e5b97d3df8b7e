import json
from pathlib import Path

import pytest

import data

FIXTURES = Path(__file__).parents[1] / "fixtures"
EXPECTED = json.loads((FIXTURES / "holdings" / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_broker_exports(case):
    path = FIXTURES / "holdings" / case["file"]
    holdings = data.read_holdings(path)
    assert holdings.weights.to_dict() == pytest.approx(case["weights"])
    assert not any(private in repr(holdings) for private in ("Z0000", "00000011", "...001", "Individual"))
    with pytest.raises(data.HoldingsFileError):
        data.read_history(path)


def test_the_value_is_the_sum_of_the_brokers_own_totals():
    assert data.read_holdings(FIXTURES / "holdings" / "schwab_all_accounts.csv").value == 121_962.50 + 46_710.75


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("VTI,60\nBND,40", None),
        ("VTI 60%\nBND 40%", None),
        ("VTI: 0.6\nBND: 0.4\nTotal: 1", None),
        ("ticker;weight\nvti;0,6\nbnd;0,4", None),
        ("Weight (%)\tSymbol\n60\tVTI\n40\tBND\n100\t", None),
        ("| Fund | Allocation |\n|---|---|\n| VTI | 60% |\n| BND | 40% |", None),
        ("VTI,$60\nBND,$40", 100),
        ("VTI\t60,000\nBND\t40,000", 100_000),
        ("Symbol;Wert\nVTI;60.000\nBND;40.000", 100_000),
        (
            "Name;Symbol;Stück;Kurs;Kurswert\nAktien;VTI;10;600,00;6.000,00 €\n"
            "Renten;BND;50;80,00;4.000,00 €\nSumme;;;;10.000,00 €",
            10_000,
        ),
        ("Symbol,Amount,Price,Value\nVTI,3,200,600\nBND,5,80,400", 1000),
        ("Account number,12345678\nVTI,600\nBND,400", 1000),
        ("Symbol,Value\nVTI,600\nIRA,\nSymbol,Value\nBND,400", 1000),
        ("Symbol,Shares,Price\nVTI,3,200\nBND,5,80", 1000),
        ("Symbol,Date acquired,Value\nVTI,2020-01-02,100\nVTI,2021-01-04,500\nBND,2021-01-04,400", 1000),
        ("Date,Ticker,Market Value\n2024-03-05,VTI,600\n2024-03-05,BND,400", 1000),
        ("Account,Symbol,Value\nIRA,VTI,600\nIRA Total,,600\nJoint,BND,400\nJoint,Subtotal,400\n,,1000", 1000),
        ("Symbol,Value\nVTI,600\nStocks Total,600\nBND,400\nTotal bonds:,400", 1000),
        ("Symbol,Name,Value\n,Equities,600\nVTI,a,100\nVTI,a,500\nBND,b,400\n,Total bonds,400", 1000),
    ],
)
def test_plain_lists(text, value):
    holdings = data.read_holdings(text.encode())
    assert (holdings.weights.to_dict(), holdings.value) == (pytest.approx({"VTI": 0.6, "BND": 0.4}), value)
    assert "IRA" not in str(holdings.notes)
    with pytest.raises(data.HoldingsFileError):
        data.read_history(text.encode())


def test_names_serve_where_there_are_no_symbols():
    holdings = data.read_holdings(b"Total Stock Market 50%\nUS Treasuries 30%\nCash 20%")
    assert holdings.weights.to_dict() == {"Total Stock Market": 0.5, "US Treasuries": 0.3, data.CASH: 0.2}


def test_a_row_without_a_symbol_keeps_its_money():
    text = b"Symbol,Name,Shares,Value\nVTI,Stocks,1,500\n,Total Bond Fund,4,300\n--,Treasury note,,200\nXYZ,Gone,5,--"
    holdings = data.read_holdings(text)
    assert holdings.weights.to_dict() == {"VTI": 0.5, "Total Bond Fund": 0.3, "Treasury note": 0.2}
    assert "XYZ" in holdings.notes[0]


def test_weights_that_miss_100_are_kept_as_typed():
    holdings = data.read_holdings(b"Symbol,Weight\nVTI,60\nBND,30")
    assert holdings.weights.tolist() == [0.6, 0.3]
    assert "90%" in holdings.notes[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Symbol,Value\nVTI,600\nBND,lots", 'Row 3, BND: "lots"'),
        ("VTI,lots\nBND,40\nGLD,20", 'Row 1, VTI: "lots"'),
        ("Symbol,Value\nVTI,6,000\nBND,400", "Row 2 has more cells"),
        ("Symbol,Value\nVTI,0\nBND,0", "more than zero"),
        ("Symbol,Weight\nVTI,60%\nBND,0.4", "Row 3.*no % sign"),
        ("Date,Symbol,Value\n2024-01-02,A,1\n2024-01-03,A,2\n2024-01-04,A,3", "No holdings"),
        ("Date,Action,Symbol,Amount\n2024-01-02,Buy,VTI,100", "No holdings"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(data.InputError, match=words):
        data.read_holdings(text.encode())


@pytest.mark.parametrize("path", sorted((FIXTURES / "layouts").glob("*.csv")), ids=lambda path: path.name)
def test_a_history_is_not_holdings(path):
    with pytest.raises(data.InputError, match="No holdings"):
        data.read_holdings(path)


def test_match_symbol():
    names = ["BRK-B", "VOD.L", "vti", "VTI"]
    symbols = ("BRK/B", "brk.b", "VTI", "vod.l", "VOD")
    assert [data.match_symbol(symbol, names) for symbol in symbols] == ["BRK-B", "BRK-B", "VTI", "VOD.L", None]
