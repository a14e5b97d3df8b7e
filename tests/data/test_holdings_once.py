"""Today's money is counted, and only once."""

import pytest

import data


def said(holdings, words):
    return any(words in note for note in holdings.notes)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        *(
            (f"{heading},Value\nA,600\nB,400\n{total},1000", "left out")
            for heading in ("Name", "Symbol")
            for total in ("Total investments", "Net worth", "Total net assets", "TOTAL USD", "Total of my savings")
        ),
        ("Symbol,Currency,Value (local),Value (EUR)\nA,JPY,90000,600\nB,EUR,400,400", 'column "Value (EUR)"'),
        ("Symbol,Value (Cost),Value (Market)\nA,1,600\nB,1,400", None),
        ("Symbol,Value (%),Value ($)\nA,60,600\nB,40,400", None),
        ("Symbol,Shares,Price (paid),Last Price\nA,6,1,100\nB,4,2,100", "quantity times price"),
        ("Symbol,Shares held,Price\nA,6,100\nB,8,50", "quantity times price"),
        ("Symbol,Position,Price\nA,6,100\nB,8,50", "quantity times price"),
        ("Date,Symbol,Value\n1/31/2024,A,600\n1/31/2024,B,400\n12/31/2023,A,5\n12/31/2023,B,7", "2024-01-31"),
        ("Date,Symbol,Value\n2024-01-31,A,1\n2024-01-31,C,1\n2024-02-29,A,600\n2024-02-29,B,400", "2024-02-29"),
        ("Date,Symbol,Value\n2020-01-31,A,600\n2024-02-29,B,400", "all were counted"),
        ("Symbol,Quantity,Value\nA,3,600\n01/02/2020,1,200\n03/04/2021,2,400\nB,1,400", "lots"),
        ("Symbol,Quantity,Value\nA,,\n01/02/2020,1,200\nLot 2,2,400\nB,1,400", "lots"),
    ],
)
def test_holdings_count_todays_money_once(text, note):
    holdings = data.read_holdings(text.encode())
    assert (holdings.weights.to_dict(), holdings.value) == (pytest.approx({"A": 0.6, "B": 0.4}), 1000)
    assert said(holdings, note) if note else not holdings.notes


def test_current_weights_come_before_targets():
    holdings = data.read_holdings(b"Symbol,Target,Current Weight\nA,60%,75%\nB,40%,25%")
    assert holdings.weights.tolist() == [0.75, 0.25]
    assert said(holdings, '"Current Weight", not "Target"')


@pytest.mark.parametrize("rows", ["Side,Value\nA,Long,500\nB,Short,100", "Quantity,Value\nA,5,500\nB,-1,100"])
def test_short_positions(rows):
    holdings = data.read_holdings(f"Symbol,{rows}".encode())
    assert (holdings.weights.tolist(), holdings.value) == ([1.25, -0.25], 400)


@pytest.mark.parametrize("heading", ["Shares held", "No. of shares", "Position", "Total units"])
def test_shares_are_not_money(heading):
    holdings = data.read_holdings(f"Symbol,{heading}\nA,100\nB,500".encode())
    assert (holdings.shares.to_dict(), holdings.value, len(holdings.weights)) == ({"A": 100, "B": 500}, None, 0)


@pytest.mark.parametrize("symbol", ["RELIANCE.NS", "0700.HK", "M&M.NS", "RELIANCE", "US0378331005"])
def test_a_long_symbol_is_not_a_subtotal(symbol):
    holdings = data.read_holdings(f"Symbol,Value\n{symbol},50000\nTCS.NS,30000\nINFY.NS,20000".encode())
    assert holdings.weights.to_dict() == {symbol: 0.5, "TCS.NS": 0.3, "INFY.NS": 0.2}
