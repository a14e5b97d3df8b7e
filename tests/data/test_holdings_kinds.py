"""Each kind of layout, on a portfolio of 600 in A and 400 in B unless the test says otherwise."""

import pytest
from pytest import approx

import data
from data.cells import read_grids
from data.holdings import is_holdings
from data.notes import Notes
from tests.workbooks import workbook

APPLE, SAP = "US0378331005", "DE0007164600"


def read(text, **options):
    return data.read_holdings(text.encode(), **options)


def money(holdings):
    return (holdings.weights * holdings.value).to_dict()


def said(sentences, *words):
    return any(all(word in sentence for word in words) for sentence in sentences)


@pytest.mark.parametrize(
    "text",
    [
        "Symbol,Value\nA,600\nB,400\nTotal,1000",
        "Symbol,Value\nA,600\nB,400\n,1000",
        "Account value:,1000\n\nSymbol,Value\nA,600\nB,400",
        "Total value: $1000\nSymbol,Value\nA,600\nB,400",
        "Account,Net Account Value,Total Gain\nIRA,600,5\nJoint,400,9\nSymbol,Value\nA,600\nB,400",
        "Symbol,Qty,Value\nA,1,600\nSubtotal of Stocks,,600\nB,2,400\nSubtotal of Funds,,400",
        "Symbol,Qty,Value\nStocks,,600\nA,1,600\nBonds,,400\nB,2,400\nTotal,,1000",
        "Symbol,Qty,Value\nA,1,600\nTotal US Equity Funds,,600\nB,2,400\nGrand Total,,1000",
        "Symbol,Qty,Value\nA,3,600\n,1,200\n,2,400\nB,2,400\nTotal,,1000",
        "Symbol,Acquired,Qty,Value\nA,,3,600\nA,2020-01-02,1,200\nA,2021-01-04,2,400\nB,,2,400\nTotal,,,1000",
        "Instrument,Qty,Net Liq\nA,,600\nALPHA INC COM,+3,600\nB,,400\nBETA CO,+2,400\nOverall Totals,,1000",
        "Asset Class,Value,%\nStocks,600,60\nBonds,400,40\nSymbol,Qty,Value\nA,1,600\nB,2,400\nTotal,,1000",
        "Name,Value\nShares held,1000\nSymbol,Qty,Value\nA,1,600\nB,2,400\nTotal,,1000",
        "Symbol,Qty,Value\nA,1,600\nB,2,400\nTotal,,1000\nDate,Description,Amount\n2024-01-02,Dividend A,5",
        "Symbol,Qty,Value\nA,1,600\nB,2,400\nTotal,,1000\nSymbol,Qty,Proceeds,Gain\nC,1,50,5\nTotal,,50,5",
        "Symbol,Market Value ($000)\nA,0.6\nB,0.4\nTotal,1",
        "(in thousands)\nSymbol,Value\nA,0.6\nB,0.4\nTotal,1",
        "Symbol;Kurswert TEUR\nA;0,6\nB;0,4\nSumme;1,0",
    ],
)
def test_money_is_counted_once_and_matches_the_total(text):
    holdings = read(text)
    assert money(holdings) == approx({"A": 600, "B": 400})
    assert said(holdings.notes, "own total of 1,000.00")
    assert not holdings.warnings


@pytest.mark.parametrize(
    ("text", "stated", "found"),
    [
        ("Symbol,Value\nA,600\nB,400\nTotal,1250", "1,250.00", "1,000.00"),
        ("Symbol,Value\nA,600\nB,400\n,900", "900.00", "1,000.00"),
        ("Net account value,1250\nSymbol,Value\nA,600\nB,400\nTotal,1000", "1,250.00", "1,000.00"),
        ("Symbol,Value\nCORE,1000\nA,600\nB,400\nTotal,1000", "1,000.00", "2,000.00"),
        ("Symbol,Value\nA,600\nSubtotal,600\nB,400\nSubtotal,450", "450.00", "400.00"),
        ("Account,Account Value,Gain\nIRA,700,1\nJoint,500,1\nSymbol,Value\nA,600\nB,400", "1,200.00", "1,000.00"),
        ("Symbol,Value,% of Account\nA,600,30%\nB,400,20%", "50.0%", "1,000.00"),
    ],
)
def test_a_gap_is_a_warning_with_both_figures(text, stated, found):
    assert said(read(text).warnings, stated, found)


@pytest.mark.parametrize(
    "text",
    [
        "Cash balance,400\nSymbol,Value\nA,600",
        "Cash,400\nTotal cash,400\nSymbol,Value\nA,600",
        "Cash,400\nSymbol,Value\nA,600\nCash,400",
        "Cash,400\nSymbol,Value\nA,600\nSPAXX,400",
        "Cash,100\nTotal value,1000\nSymbol,Value\nA,600\nSPAXX,300",
        "Symbol,Qty,Price,Value\nA,6,100,600\nCash & Sweep Vehicle,$400",
        "Symbol,Value\nA,600\nCash,100\nSPAXX,300\nTotal Cash,400",
        "Symbol,Description,Asset Class,Value\nA,Alpha,Equity,600\nUSD,US DOLLAR,Cash,400",
        "Symbol,Price,Quantity\nA,100,6\n$$CASH,,400",
    ],
)
def test_cash_is_found_and_counted_once(text):
    holdings = read(text)
    assert money(holdings) == approx({"A": 600, "CASH": 400})
    assert not holdings.warnings


@pytest.mark.parametrize(
    "row",
    ["COWZ,Pacer US Cash Cows 100 ETF,Cash", "FCFS,FirstCash Holdings,Cash", "USD,ProShares Ultra Semiconductors,Cash",
     "CASH,Pathward Financial Inc,Margin", ",Cash Converters,Cash",
     ",Caixa Bank,", ",Idexx,", "KAS,Kaspa,", ",Capital Investments,Cash"],
)  # fmt: skip
def test_a_risky_holding_is_never_taken_for_cash(row):
    assert "CASH" not in read(f"Symbol,Name,Type,Shares,Value\n{row},4,600\nB,Beta,Cash,2,400").weights


@pytest.mark.parametrize(
    "text",
    [
        "Papir,Kpl,Hind,Kokku\nA,3,200.5,601.5\nB,5,79.7,398.5",
        "A,3,200.5,601.5\nB,5,79.7,398.5",
        "Papir,Kpl,X,Y,Hind,Kokku,Z\nA,3,300,900,200.5,601.5,-298.5\nB,5,90,450,79.7,398.5,-51.5",
        "Papir,Hind,Kokku\nA,12,601.5\nB,7,398.5\nTotal,,1000",
        "Symbol,Shares,Last,Equity\nA,3,200.5,601.5\nB,5,79.7,398.5",
    ],
)
def test_columns_are_found_by_what_they_hold(text):
    holdings = read(text)
    assert money(holdings) == approx({"A": 601.5, "B": 398.5})
    assert said(holdings.notes, "was read as the value")
    assert data.file_kind(text.encode()) == "holdings"


def test_isins_are_known_by_their_check_digit():
    holdings = read(f"Name,Ref,Value\nApple,{APPLE},600\nSAP,{SAP},400")
    assert [(one.ticker, one.name) for one in holdings.positions] == [(APPLE, "Apple"), (SAP, "SAP")]
    assert list(read("Name,Ref,Value\nApple,US0378331006,600\nSAP,DE0007164601,400").weights.index) == ["Apple", "SAP"]


def test_the_user_can_point_at_columns():
    text = "My funds\nP,Q,R,S\nx,A,17,600\ny,B,3,400"
    assert money(read(text, columns={"symbol": 1, "value": 3})) == approx({"A": 600, "B": 400})
    assert read(text, columns={"symbol": 1, "shares": 2}).shares.to_dict() == {"A": 17, "B": 3}
    assert read(text, columns={"symbol": 0, "weight": 2}).weights.to_dict() == approx({"X": 0.17, "Y": 0.03})
    overruled = read("Symbol,Value,Cost\nA,1,600\nB,2,400\nTotal,3,1000", columns={"symbol": 0, "value": 2})
    assert money(overruled) == approx({"A": 600, "B": 400})


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"columns": {"symbol": 0}}, "one of values"),
        ({"columns": {"symbol": 0, "value": 0}}, "twice"),
        ({"columns": {"symbol": 1, "value": 0}}, "in those columns"),
        ({"columns": {"symbol": 0, "value": 9}}, "in those columns"),
        ({"columns": {"symbol": 0, "worth": 1}}, "worth"),
        ({"columns": {"symbol": 0, "value": -1}}, "from 0"),
        ({"currency": "dollars"}, "dollars"),
        ({"currency": "EUR", "rates": {"USD": 0}}, "above zero"),
        ({"sheet": "Other"}, "not a workbook"),
    ],
)
def test_options_that_cannot_be_followed(options, words):
    with pytest.raises(data.InputError, match=words):
        read("Symbol,Value\nA,$600\nB,$400", **options)


def test_sheets():
    top = ["Symbol", "Value"]
    sheets = {"Roth IRA": [top, ["A", 600]], "Joint": [top, ["B", 400]]}
    added = data.read_holdings(workbook(**sheets))
    assert [(one.account, one.value) for one in added.positions] == [("Roth IRA", 600), ("Brokerage", 400)]
    assert said(added.warnings, "2 sheets were added up")
    chosen = data.read_holdings(workbook(**sheets), sheet="Joint")
    assert [(one.symbol, one.tax) for one in chosen.positions] == [("B", "taxable")]
    combined = data.read_holdings(workbook(**sheets, All=[top, ["A", 600], ["B", 400]]))
    assert (combined.value, combined.warnings) == (1000, ())


TOP, COUNTED = ["Symbol", "Value"], ["Symbol", "Quantity", "Value"]
WORKBOOKS = {
    "one equals the rest by chance": (
        {"X": [TOP, ["A", 500]], "Y": [TOP, ["B", 300]], "Z": [TOP, ["C", 200]]},
        {"A": 500, "B": 300, "C": 200},
    ),
    "one holding in two accounts": ({"Roth IRA": [TOP, ["A", 600]], "Joint": [TOP, ["A", 400]]}, {"A": 1000}),
    "two months": ({"May": [TOP, ["A", 600]], "June": [TOP, ["A", 610], ["B", 5]]}, {"A": 600}),
    "a summary first": (
        {"X": [["Name", "Value"], ["Large caps", 700], ["Gilts", 300]], "Y": [COUNTED, ["A", 7, 700], ["B", 3, 300]]},
        {"A": 700, "B": 300},
    ),
    "cash at the head of each": (
        {"X": [["Cash", 100], TOP, ["A", 600]], "Y": [["Cash", 100], TOP, ["B", 300]]},
        {"A": 600, "B": 300, "CASH": 100},
    ),
    "two currencies": (
        {"X": [["Symbol", "Value (USD)"], ["A", 600]], "Y": [["Symbol", "Value (EUR)"], ["B", 200]]},
        {"A": 600, "B": 400},
    ),
}


@pytest.mark.parametrize(("sheets", "expected"), WORKBOOKS.values(), ids=WORKBOOKS)
def test_sheets_are_added_up_but_no_money_twice(sheets, expected):
    holdings = data.read_holdings(workbook(**sheets), rates={"EUR": 2})
    assert money(holdings) == approx(expected)
    assert said(holdings.warnings, "sheets")


def test_a_client_on_two_sheets_has_both():
    top = ["Client", *TOP]
    file = workbook(X=[top, ["Ann", "A", 600], ["Bo", "A", 50]], Y=[top, ["Ann", "B", 400], ["Bo", "B", 20]])
    assert {name: one.value for name, one in data.read_clients(file).items()} == {"Ann": 1000, "Bo": 70}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Symbol,Amount,Cost\nA,600,500\nB,400,450", {"A": 600, "B": 400}),
        ("Symbol,Amount,Average cost\nA,$600,5\nB,$400,4", {"A": 600, "B": 400}),
        ("Symbol,Amount,Average cost,Price\nA,60,5,10\nB,20,4,20", {"A": 600, "B": 400}),
        ("Symbol,Quantity,Price,Gain,%\nA,60,10,100,20%\nB,20,20,150,60%", {"A": 600, "B": 400}),
        ("Symbol,Value,Currency,FX rate\nA,600,CHF,\nB,200,GBP,2", {"A": 600, "B": 400}),
        ("Symbol,Quantity,Price,Value,Cost\nA,6,100,600,550\nB,4,400,380\nTotal,,,1000", {"A": 600, "B": 400}),
        ("Symbol,Quantity,Price,Value,Cost\nA,6,100,600,550\nB,,4,100,400\nTotal,,,1000", {"A": 600, "B": 400}),
    ],
    ids=["money near its cost", "money with a sign", "shares", "a gain in %", "its own rate", "short", "long"],
)
def test_a_column_is_held_against_its_neighbours(text, expected):
    assert money(read(text)) == approx(expected)


def test_bare_percentages_that_follow_the_values_still_show_a_part():
    assert said(read("Symbol,Value,%\nA,600,30%\nB,400,20%").warnings, "only a part")


def test_an_option_on_bonds_is_no_callable_bond():
    text = "Symbol,Description,Asset class,Value\nTLT,TLT 95 CALL 1/17/25,Fixed income,600\nA,,,400"
    assert said(read(text).warnings, "risk of options")


def test_a_share_class_is_one_holding_however_it_is_written():
    holdings = read("Symbol,Value\nBRK/B,100\nBRK.B,200\nbrk-b,300\nBRK B,400")
    assert [(one.symbol, one.ticker, one.value) for one in holdings.positions] == [("BRK/B", "BRK-B", 1000)]


def test_one_symbol_on_two_exchanges_is_two_holdings():
    holdings = read("Symbol,Exchange,Value\nSAN,Madrid,600\nSAN,Paris,400")
    assert [(one.ticker, one.value) for one in holdings.positions] == [("SAN.MC", 600), ("SAN.PA", 400)]
    assert len(holdings.weights) == 2


def test_an_index_funds_list_opens():
    rows = "".join(f"S{number},{number}\n" for number in range(1, 5001))
    holdings = read(f"Symbol,Value\n{rows}")
    assert (len(holdings.weights), holdings.value) == (5000, 5000 * 5001 / 2)
    assert data.holdings.to_fetch(holdings, 3) == ["S5000", "S4999", "S4998"]
    with pytest.raises(data.InputError, match="5,001 holdings"):
        read(f"Symbol,Value\n{rows}X,1")


@pytest.mark.parametrize(
    "text",
    [
        "Date,Symbol,Close,Volume\n2024-01-02,A,1.5,9\n2024-01-03,A,1.6,8\n2024-01-04,A,1.7,7",
        "Date,Shares,Price,Value\n2024-01-02,3,2,6\n2024-01-03,3,3,9\n2024-01-04,3,4,12",
        "Date,Value fund,Growth fund\n2024-01-02,1,2\n2024-01-03,2,3",
        "State,Probability,Return\nBoom,0.3,20%\nNormal,0.5,10%\nBust,0.2,-10%",
        "Fund,2021,2022,2023\nAlpha,60,50,40\nBeta,40,50,60",
        "Month,Fund,Value\nJan,A,100\nFeb,A,101\nMar,A,103",
        "Year,Name,Value\n2021,A,100\n2022,A,101\n2023,A,103",
        "Date,Type,Symbol,Shares,Price\n2024-01-02,Buy,A,1,5\n2024-01-03,Sell,B,1,6",
    ],
)
def test_what_is_not_holdings(text):
    [(_, grid)] = read_grids(text.encode(), Notes())
    assert not is_holdings(grid)


@pytest.mark.parametrize(
    ("account", "label", "tax"),
    [
        ("Pat Example Roth IRA 12345678", "Roth IRA", "sheltered"),
        ("Rollover IRA Brokerage", "IRA", "sheltered"),
        ("EXAMPLE CORP 401(K) PLAN", "401(k)", "sheltered"),
        ("Ira Example Joint", "Brokerage", "taxable"),
        ("Pat Example 12345678", "", ""),
    ],
)
def test_an_account_keeps_only_its_kind(account, label, tax):
    for text in (f"Account,Symbol,Value\n{account},A,600", f"{account}\nSymbol,Value\nA,600"):
        holdings = read(text)
        assert [(one.account, one.tax) for one in holdings.positions] == [(label, tax)]
        assert not any(private in repr(holdings).lower() for private in ("example", "1234"))


@pytest.mark.parametrize(
    ("columns", "cells"),
    [("Cost Basis", "500"), ("Avg Cost", "50"), ("Cost", "50"), ("Price Paid,Total Cost", "50,500")],
)
def test_cost_is_the_whole_basis(columns, cells):
    assert read(f"Symbol,Shares,Value,{columns}\nA,10,600,{cells}").positions[0].cost == 500


def test_a_bonds_price_is_for_a_hundred():
    holdings = read("Symbol,Description,Quantity,Price\n912828YK0,US TREASURY NOTE 1.375% 10/15/29,10000,98.5")
    assert [(one.kind, one.ticker, one.value) for one in holdings.positions] == [("bond", "", approx(9850))]


OFX = """<?xml version="1.0"?><?OFX OFXHEADER="200"?><OFX><INVSTMTRS><CURDEF>USD</CURDEF><ACCTID>98765</ACCTID>
<POSMF><UNIQUEID>1</UNIQUEID><UNITS>3</UNITS><MKTVAL>+000300.00</MKTVAL></POSMF>
<POSSTOCK><UNIQUEID>2</UNIQUEID><POSTYPE>SHORT</POSTYPE><UNITS>1</UNITS><MKTVAL>100</MKTVAL></POSSTOCK>
<POSDEBT><UNIQUEID>912828YK0</UNIQUEID><UNITS>600</UNITS><MKTVAL>400,00</MKTVAL>
<CURRENCY><CURRATE>2</CURRATE><CURSYM>GBP</CURSYM></CURRENCY></POSDEBT><AVAILCASH>300</AVAILCASH>
<BAL><NAME>AccountValue</NAME><VALUE>1000</VALUE></BAL></INVSTMTRS>
<SECINFO><UNIQUEID>1</UNIQUEID><TICKER>VMFXX</TICKER></SECINFO>
<SECINFO><UNIQUEID>2</UNIQUEID><SECNAME>A&amp;B</SECNAME><TICKER>AB</TICKER></SECINFO></OFX>"""


def test_an_ofx_statement():
    holdings = read(OFX)
    assert money(holdings) == approx({"CASH": 300, "AB": -100, "912828YK0": 800})
    assert said(holdings.notes, "own total of 1,000.00")
    assert [(one.kind, one.ticker) for one in holdings.positions] == [("cash", ""), ("stock", "AB"), ("bond", "")]
    assert holdings.positions[1].name == "A&B"
    assert "98765" not in repr(holdings)


SWEEP = "<POSMF><UNIQUEID>2<UNITS>10000<MKTVAL>10000</POSMF>"
REFUSAL = "<STATUS><CODE>15500<SEVERITY>ERROR<MESSAGE>Wrong password</STATUS>"


def ofx(rest):
    stock = "<POSSTOCK><UNIQUEID>1<UNITS>300<MKTVAL>30000</POSSTOCK>"
    names = "<SECINFO><UNIQUEID>1<TICKER>A</SECINFO><SECINFO><UNIQUEID>2<TICKER>VMFXX</SECINFO>"
    return f"<OFX><INVSTMTRS><CURDEF>USD{stock}{rest}</INVSTMTRS>{names}</OFX>"


@pytest.mark.parametrize(
    ("rest", "cash"),
    [
        (f"{SWEEP}<AVAILCASH>10050", 10_050),
        (f"{SWEEP}<AVAILCASH>50", 10_050),
        (f"{SWEEP}<AVAILCASH>10050<BAL><NAME>Total<VALUE>50050</BAL>", 20_050),
        ("<AVAILCASH>0.00<MARGINBALANCE>700", 700),
        ("<AVAILCASH>700.00<MARGINBALANCE>+0700", 700),
        (f"{SWEEP}<AVAILCASH>10050<MARGINBALANCE>-700", 9350),
        ("<INV401KBAL><CASHBAL>700<TOTAL>30700</INV401KBAL>", 700),
        ("<AVAILCASH>700<INV401KBAL><CASHBAL>700<TOTAL>30700</INV401KBAL>", 700),
    ],
)
def test_ofx_cash_is_counted_once(rest, cash):
    holdings = read(ofx(rest))
    assert (money(holdings), holdings.warnings) == (approx({"A": 30_000, "CASH": cash}), ())


def test_an_ofx_error_beside_positions_is_a_warning():
    assert said(read(ofx(REFUSAL)).warnings, "may be missing")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (OFX[:300], "cut short"),
        ("<OFX><STMTRS></STMTRS></OFX>", "no positions"),
        (f"<OFX><SONRS>{REFUSAL}</SONRS></OFX>", "Wrong password"),
    ],
)
def test_an_ofx_file_that_cannot_be_used(text, words):
    with pytest.raises(data.InputError, match=words):
        read(text)


def test_a_statement_in_sections_is_held_to_its_net_asset_value():
    holdings = read(
        "Net Asset Value,Header,Asset Class,Current Total\nNet Asset Value,Data,Cash ,290\n"
        "Net Asset Value,Data,Interest Accruals,10\nNet Asset Value,Data,Total,1000\n"
        "Positions,Header,DataDiscriminator,Asset Class,Symbol,Description,Quantity,Market Value\n"
        "Positions,Data,Summary,Stocks,A,ALPHA,6,600\nPositions,Data,Details,Stocks,A,ALPHA,1,100\n"
        "Positions,Data,Summary,Options,A,A 18SEP26 155 C,1,100\nPositions,Data,Summary,Options,A,A 18SEP26 9 P,0,0"
    )
    assert money(holdings) == approx({"A": 600, "A 18SEP26 155 C": 100, "CASH": 300})
    assert said(holdings.notes, "own total of 1,000.00")
    assert said(holdings.warnings, "options is not modelled")


def test_a_name_beside_several_symbols_is_the_owners():
    assert "Example" not in repr(read("Name,Symbol,Value\nPat Example,A,600\nPat Example,B,400"))


def test_a_lot_without_a_price_takes_its_holdings():
    holdings = read("Symbol,Current Price,Quantity\nA,100,10\nＡ.,100,-1\nA,,-3\nB,50,8")
    assert money(holdings) == approx({"A": 600, "B": 400})


def test_an_option_listed_under_its_stock_is_a_holding_of_its_own():
    holdings = read("Symbol,Qty,Mark Value\nA,7,1100\nSymbol,Strike,Type,Qty,Mark Value\nA,210,CALL,-1,(100)")
    assert money(holdings) == approx({"A": 1100, "A option": -100})


def test_a_plans_contributions_are_not_holdings():
    holdings = read(
        "Symbol,Shares,Total Value\nA,1,600\nPlan Name,Fund Name,Shares,Total Value\n401(k),B,2,400\n"
        "Run Date,Transaction Activity,Investment Name,Share Price,Shares,Dollar Amount\n"
        "2024-01-05,Contribution,B,48,10,480\n2024-02-05,Contribution,B,49,10,490"
    )
    assert (money(holdings), holdings.warnings) == (approx({"A": 600, "B": 400}), ())


def test_a_total_of_other_columns_is_no_gap():
    assert read("Symbol,Trade Price,Mark,Value\nA,5,6,600\nB,7,8,400\nTotal,12,14,").warnings == ()
