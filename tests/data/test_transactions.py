"""Lists of transactions: known answers, random accounts in many dialects, and the traps of real exports."""

import csv
import io
import json
import re
from datetime import datetime
from pathlib import Path

import pytest

import data
from data import InputError, file_kind, read_transactions
from tests import ledgers
from tests.ledgers import BY_ISIN, DIALECTS, story
from tests.workbooks import workbook

FIXTURES = Path(__file__).parents[1] / "fixtures"
EXPECTED = json.loads((FIXTURES / "transactions/expected.json").read_text())
HEAD = "Date,Action,Symbol,Quantity,Price,Amount\n2024-01-15,Deposit,,,,5000\n2024-01-16,Buy,AAAA,10,100,-1000\n"


def read(*texts, **options):
    return read_transactions(*(text.encode() for text in texts), **options)


def ends_with(ledger, shares, cash):
    assert dict(ledger.shares) == pytest.approx(shares, abs=1e-3)
    assert ledger.cash == pytest.approx(cash, abs=0.005)


def cost_of(ledger, symbol):
    return next(one.cost for one in ledger.positions if one.symbol == symbol)


def _in_a_workbook(text):
    def typed(cell):
        if re.fullmatch(r"\d\d/\d\d/\d{4}", cell) and "Amount,Balance" not in text:
            return datetime.strptime(cell, "%m/%d/%Y")
        return float(cell.replace("$", "")) if re.fullmatch(r"-?\$?\d+\.?\d*", cell) else cell

    return workbook(Sheet1=[list(map(typed, row)) for row in _rows(text)])


def _rows(text):
    return list(csv.reader(io.StringIO(text), delimiter=";" if ";" in text else ","))


def _by_a_european_spreadsheet(text):
    rows = [[re.sub(r"^(-?\$?\d+)\.(\d+)$", r"\1,\2", cell) for cell in row] for row in _rows(text)]
    return ledgers.as_csv([[*row, *[""] * (14 - len(row))] for row in rows], ";")


SAVES = {
    "as it came": str.encode,
    "Windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "a byte order mark": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "Unicode text": lambda text: ledgers.as_csv(_rows(text), "\t").decode().replace("\n", "\r\n").encode("utf-16"),
    "decimal commas": _by_a_european_spreadsheet,
    "no leading zeros": lambda text: re.sub(r"\b0?(\d\d?)/0?(\d\d?)/20(\d\d)", r"\1/\2/\3", text).encode(),
    "a workbook": _in_a_workbook,
}


@pytest.mark.parametrize("save", SAVES)
@pytest.mark.parametrize("name", EXPECTED)
def test_known_answers_however_they_are_saved(name, save):
    content, expected = SAVES[save]((FIXTURES / "transactions" / name).read_text()), EXPECTED[name]
    ledger = read_transactions(content)
    assert file_kind(content) == "transactions"
    ends_with(ledger, expected["shares"], expected["cash"])
    assert all(word in " ".join(ledger.warnings) for word in expected.get("warns", []))
    as_it_came = read_transactions(FIXTURES / "transactions" / name)
    assert list(ledger.entries["day"]) == list(as_it_came.entries["day"])


def test_no_other_file_is_taken_for_transactions():
    files = [path for folder in ("holdings", "histories", "layouts") for path in (FIXTURES / folder).rglob("*.csv")]
    assert len(files) > 50
    taken = []
    for path in files:
        try:
            taken += [path.name] * (file_kind(path) == "transactions")
        except InputError:
            continue
    assert taken == []


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("seed", range(6))
def test_a_random_account_reads_back(dialect, seed):
    told = story(seed)
    content = dialect(told.events)
    ledger = read_transactions(content)
    assert file_kind(content) == "transactions"
    ends_with(ledger, told.held(by_isin=dialect in BY_ISIN), told.cash)
    assert ledger.warnings == ()
    paid_in = ledger.entries["cash"][ledger.entries["kind"].isin(("deposit", "withdrawal"))].sum()
    assert paid_in == pytest.approx(sum(one.cash for one in told.events if one.kind in ("deposit", "withdrawal")))
    kept = f"{ledger.entries.to_csv()}{ledger.positions}{ledger.securities}{ledger.notes}".upper()
    assert "JANE" not in kept and "55501234" not in kept


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("seed", range(2))
def test_overlapping_exports_merge_in_any_order(dialect, seed):
    told = story(seed)
    first, last = told.events[15].day, told.events[30].day
    early, late = [one for one in told.events if one.day <= last], [one for one in told.events if one.day >= first]
    for files in ([early, late], [late, told.events, early]):
        ends_with(read_transactions(*map(dialect, files)), told.held(by_isin=dialect in BY_ISIN), told.cash)


def test_two_accounts_over_the_same_dates_are_added():
    one, other = story(1), story(2)
    ledger = read_transactions(ledgers.newest_first(one.events), ledgers.newest_first(other.events))
    ends_with(ledger, dict(one.shares + other.shares), one.cash + other.cash)


@pytest.mark.parametrize(
    ("rows", "held"),
    [
        ("2024-06-10,Stock Split,AAAA,30,,", 40),
        ("2024-06-10,Split,AAAA,4,,", 40),
        ("2024-06-10,Split 4-for-1,AAAA,40,,", 40),
        ("2024-06-10,Split 4:1,AAAA,,,", 40),
        ("2024-06-10,Stock Split,AAAA,40,,\n2024-06-10,Stock Split,AAAA,-10,,", 40),
        ("2024-06-10,Reverse Split,AAAA,2,,\n2024-06-10,Reverse Split,123456AB1,-10,,", 2),
        ("2024-06-10,Reverse Split,AAAA,-8,,", 2),
        ("2024-06-10,SXCH,AAAA,10S,,\n2024-06-10,SXCH,AAAA,2,,", 2),
    ],
)
def test_every_spelling_of_a_split_keeps_the_cost(rows, held):
    ledger = read(HEAD + rows)
    ends_with(ledger, {"AAAA": held}, 4000)
    assert cost_of(ledger, "AAAA") == 1000


def test_a_dividend_gives_away_a_split_that_the_file_omits():
    ledger = read(HEAD + "2024-03-15,Dividend,AAAA,10,0.5,5\n2024-09-15,Dividend,AAAA,30,0.2,6")
    ends_with(ledger, {"AAAA": 30}, 4011)
    assert "A split of 3 for 1 was taken to be missing" in ledger.warnings[0]


def test_the_cost_is_the_average_with_fees_and_follows_a_merger():
    rows = "2024-02-15,Buy,AAAA,10,200,-2010\n2024-03-15,Sell,AAAA,5,300,1500\n"
    assert cost_of(read(HEAD + rows), "AAAA") == pytest.approx(3010 * 15 / 20)
    merged = read(HEAD + rows + "2024-04-15,Merger,BBBB,6,,\n2024-04-15,Merger,AAAA,-15,,")
    ends_with(merged, {"BBBB": 6}, 3490)
    assert cost_of(merged, "BBBB") == pytest.approx(3010 * 15 / 20)


def test_shares_that_are_moved_in_have_no_known_cost_and_move_no_cash():
    ledger = read(HEAD + "2024-02-15,Transfer in,BBBB,7,50,350\n2024-03-15,Transfer out,AAAA,4,,")
    ends_with(ledger, {"AAAA": 6, "BBBB": 7}, 4000)
    assert (cost_of(ledger, "AAAA"), cost_of(ledger, "BBBB")) == (600, None)


@pytest.mark.parametrize(
    ("rows", "held", "cash"),
    [
        ("2024-02-15,Reinvest,AAAA,0.5,100,50", 10.5, 4000),  # the dividend has no row of its own
        ("2024-02-15,Dividend,AAAA,0.5,,-50\n2024-02-15,Dividend,AAAA,0,,50", 10.5, 4000),
        ("2024-02-15,Dividend,AAAA,10,5,50\n2024-02-15,Withholding tax,AAAA,10,,-7.5", 10, 4042.5),
        ("2024-02-15,Buy,AAAA,5,100,-500\n2024-02-16,Cancel Buy,AAAA,5,100,500", 10, 4000),
        ("2024-02-15,Buy,AAAA,5,100,-500\n2024-02-16,Buy,AAAA,-5,100,500", 10, 4000),
        ("2024-02-15,Storno,AAAA,-4,100,400", 6, 4400),
        ("2024-02-15,Transfer from Acme Ltd to Acme UAB,AAAA,10,,0", 10, 4000),
        ("2024-02-15,Buy,VMFXX,3000,1,-3000", 10, 4000),  # a money fund is cash
        ("2024-02-15,Buy,EUR.USD,1000,1.1,-1100", 10, 4000),
        ('2024-02-15,Buy,AAAA,1,"99,5","-99,50"\n2024-02-16,Fee,,,,-0.50\n2024-02-17,Fee,,,,-1.50', 11, 3898.5),
    ],
)
def test_rows_that_look_like_something_else(rows, held, cash):
    ends_with(read(HEAD + rows), {"AAAA": held}, cash)


def test_a_word_that_is_not_understood_is_listed_until_it_is_settled():
    text = HEAD + "2024-02-15,Zorgle,,,,25\n2024-03-15,Zorgle,,,,25\n2024-04-15,Frobnish,AAAA,3,,"
    ledger = read(text)
    assert ledger.unknown == {"Zorgle": 2, "Frobnish": 1}
    assert '2 rows with "Zorgle"' in ledger.warnings[0]
    ends_with(ledger, {"AAAA": 10}, 4050)
    settled = read(text, meanings={"Zorgle": "income", "Frobnish": "transfer"})
    assert (settled.unknown, settled.warnings) == ({}, ())
    ends_with(settled, {"AAAA": 13}, 4050)
    with pytest.raises(InputError, match="must be one of"):
        read(text, meanings={"Zorgle": "luck"})


def test_numbers_settle_a_language_that_we_lack():
    ledger = read(
        "Dátum;Ügylet;ISIN;Darab;Árfolyam;Összeg\n2024-01-16;Vétel;US000000AAA1;10;100,5;-1005\n"
        "2024-02-16;Vétel;IE000000BBB2;3;20,25;-60,75\n2024-03-18;Eladás;US000000AAA1;-4;110,5;442"
    )
    assert dict(ledger.shares) == {"US000000AAA1": 6, "IE000000BBB2": 3}


def test_the_amount_is_the_column_that_fits_the_trades_and_the_date_is_one_that_changes():
    ledger = read(
        "Stichtag;Abschluss;Produkt;Segno;Valor;ISIN;Anzahl;Preis;Wert\n"
        "14.08.2026;03.01.2026;0210 55501234;A;1895681;US000000AAA1;10;100;1000\n"
        "14.08.2026;03.02.2026;0210 55501234;A;4642930;IE000000BBB2;5;20;100\n"
        "14.08.2026;03.03.2026;0210 55501234;V;1895681;US000000AAA1;4;110;440"
    )
    trades = ledger.entries[ledger.entries["security"] != ""]
    assert trades["cash"].tolist() == [-1000, -100, 440]
    assert trades["day"].dt.month.tolist() == [1, 2, 3]
    assert "55501234" not in str(ledger.positions)


def test_amounts_at_the_files_own_rate_are_not_converted_again():
    ledger = read(
        "Date,Type,Symbol,Quantity,Price,Currency,Exchange rate,Amount\n2024-01-15,Deposit,,,,EUR,,2000\n"
        "2024-01-16,Buy,AAAA,10,110,USD,1.1,-1000\n2024-01-17,Buy,BBBB,10,50,EUR,1,-500"
    )
    assert (ledger.currency, ledger.cash) == ("EUR", 500)


def test_another_currency_goes_by_the_rate_of_its_day_and_pence_are_hundredths():
    ledger = read(
        "Date,Type,Symbol,Quantity,Amount,Currency\n2024-01-15,Deposit,,,2000,GBP\n"
        "2024-01-16,Buy,AAAA,10,-50000,GBX\n2024-01-17,Buy,BBBB,10,-1000,USD"
    )
    rate = data.reference.exchange_rates("USD", "GBP").asof("2024-01-17")
    assert 0.78 < rate < 0.8
    assert (ledger.currency, ledger.cash) == ("GBP", pytest.approx(1500 - 1000 * rate, abs=0.01))


def test_a_balance_that_disagrees_wins_and_is_reported():
    ledger = read(
        "Date,Action,Symbol,Quantity,Amount,Balance\n2024-01-15,Deposit,,,5000,5000\n"
        "2024-01-16,Buy,AAAA,10,-1000,4000\n2024-03-16,Buy,AAAA,10,-1000,3700"
    )
    assert ledger.cash == 3700
    assert "row 4" in ledger.warnings[0] and "+700.00" in ledger.warnings[0]


def test_trades_alone_are_paid_for_from_outside():
    ledger = read(
        "Date,Side,Symbol,Qty,Price,Status\n2024-01-16,Buy,AAAA,10,100,Filled\n2024-01-17,Buy,AAAA,5,90,Cancelled"
    )
    ends_with(ledger, {"AAAA": 10}, 0)
    assert cost_of(ledger, "AAAA") == 1000


def test_a_trade_without_its_shares_is_never_passed_over():
    assert "no number of shares: 1, from row 4" in read(HEAD + "2024-02-15,Buy,BBBB,,,-300").warnings[0]
    text = "Date,Way,Asset,Amount\n2024-01-16,Buy,AAAA,100\n2024-02-16,Sell,AAAA,50"
    assert file_kind(text.encode()) == "transactions"
    with pytest.raises(InputError, match="no number of shares was found"):
        read(text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEAD + "2024-02-15,Buy,AAAA,ten,100,-1000", 'Row 4: "ten" is not a number'),
        (HEAD + "2024-02-31,Buy,AAAA,10,100,-1000", "Row 4.*not a valid date"),
        ("Date,SPY\n2024-01-02,100\n2024-01-03,101", "No transactions were found"),
    ],
)
def test_bad_input_names_its_cause(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_a_list_of_lots_with_ratings_is_holdings():
    lots = "Symbol,Date acquired,Rating,Quantity,Market value\nAAAA,2024-01-16,Buy,10,1200\nBBBB,2024-02-16,Sell,5,300"
    assert file_kind(lots.encode()) == "holdings"


def test_with_no_words_a_debit_buys_and_a_credit_at_that_price_sells():
    ledger = read(
        "Date,Symbol,Quantity,Description,Debit,Credit\n16/01/2024,AAAA,100,100 ALPHA,£500,n/a\n"
        "16/02/2024,AAAA,40,40 ALPHA,n/a,£240\n18/03/2024,AAAA,60,60 ALPHA,n/a,£6"
    )
    assert (dict(ledger.shares), ledger.unknown) == ({"AAAA": 60}, {"ALPHA": 1})


def test_of_two_amounts_the_one_with_the_fee_counts_and_a_balance_of_noughts_is_none():
    ledger = read(
        "Date,Type,Instrument code,Account Type,Quantity,Price,Value,Amount,Balance\n"
        "2024-01-15,Deposit,,Cash,,,5000,5000,0\n"
        "2024-01-16,Buy,AAAA,Margin,10,100,-1000,-1009.95,0\n2024-02-16,Sell,AAAA,Cash,4,100,400,390.05,0"
    )
    ends_with(ledger, {"AAAA": 6}, 4380.1)
    assert ledger.warnings == ()


@pytest.mark.parametrize(
    ("rows", "shares", "cash"),
    [
        ("2024-02-15,Contribution,AAAA,5,100,500", {"AAAA": 15}, 4000),
        ("2024-02-15,Contribution,AAAA,5,100,500\n2024-03-15,Dividend,AAAA,0.5,,52", {"AAAA": 15.5}, 4000),
        ("2024-02-15,Contribution,AAAA,5,100,500\n2024-03-15,Plan fee,AAAA,-0.1,,-10", {"AAAA": 14.9}, 4000),
        ("2024-02-15,Withdrawal,AAAA,-4,100,-400", {"AAAA": 6}, 4000),
        ("2024-02-15,Sell,AAAA,-1,100,100\n2024-03-15,Transfer out,AAAA,4,,", {"AAAA": 5}, 4100),
        ("2024-02-15,Cash Merger,AAAA,10,120,1200", {}, 5200),
        ("2024-02-15,Cash Merger,AAAA,,,1200\n2024-02-15,Cash Merger Adj,AAAA,-10,,", {}, 5200),
        ("2024-02-15,Sell Short,BBBB,5,50,250", {"AAAA": 10, "BBBB": -5}, 4250),
        ("2024-02-15,Sell Short,BBBB,5,50,250\n2024-03-15,Buy to Cover,BBBB,5,40,-200", {"AAAA": 10}, 4050),
        (
            "2024-02-15,Buy,aaaa,1,100,-100\n2024-03-15,Buy,AAAA.,1,100,-100\n2024-04-15,Buy,AAAA,1,100,-100",
            {"AAAA": 13},
            3700,
        ),
    ],
)
def test_rows_that_move_shares_in_another_way(rows, shares, cash):
    ledger = read(HEAD + rows)
    ends_with(ledger, shares, cash)
    assert ledger.warnings == ()


@pytest.mark.parametrize(
    ("row", "paid_in"),
    [
        ("Contribution,AAAA,5,100,500", 500),
        ("IRA Distribution,,,,-800", -800),
        ("Distribution,,,,-800", -800),
        ("Distribution,AAAA,,,80", 0),
        ("Margin interest,,,,-80", 0),
        ("Worthless Security Removal,AAAA,10,,", 0),
    ],
)
def test_what_comes_from_outside(row, paid_in):
    later = read(f"{HEAD}2024-02-15,{row}").entries[2:]
    outside = later[later["kind"].isin(("deposit", "withdrawal", "transfer"))]
    assert (outside["cash"].sum(), outside["shares"].sum()) == (paid_in, 0)


def test_cost_follows_shares_to_another_account_and_through_a_merger_that_takes_days():
    ledger = read(
        "Date,Account,Action,Symbol,Quantity,Amount\n2024-01-16,Joint,Buy,AAAA,10,-1000\n"
        "2024-02-15,Joint,Transfer out,AAAA,10,\n2024-02-19,Trust,Transfer in,AAAA,10,\n"
        "2024-03-13,Trust,Merger,AAAA,-10,\n2024-03-15,Trust,Merger,BBBB,7,"
    )
    assert cost_of(ledger, "BBBB") == 1000
    assert ledger.entries.query("kind == 'received'")["day"].nunique() == 1


def test_exports_of_a_second_account_merge_with_each_other():
    both = "2024-03-15,Buy,BBBB,10,50,-500\n"
    head = HEAD.splitlines(keepends=True)[0]
    files = (
        HEAD + "2024-06-14,Buy,AAAA,1,100,-100",
        head + "2024-02-15,Deposit,,,,2000\n" + both,
        head + both + "2024-04-15,Buy,BBBB,5,50,-250",
    )
    ends_with(read_transactions(*(one.encode() for one in files)), {"AAAA": 11, "BBBB": 15}, 3900 + 1250)


def test_a_number_of_shares_is_no_part_of_a_name_but_another_number_is():
    ledger = read(
        "Trade date,Reference,Description,Unit cost (p),Quantity,Value (£)\n"
        "15/03/2021,B123456,Alpha plc 1000 @ 90,90,1000,-900\n16/03/2021,B123457,Beta 80 @ 100,100,50,-50\n"
        "15/06/2021,S123458,Alpha plc 400 @ 90,90,400,360"
    )
    assert dict(ledger.shares) == {"Alpha plc": 600, "Beta 80": 50}


def test_a_payer_is_no_holding_and_is_in_no_note():
    ledger = read(
        "Date,Type,Symbol,Name,Description,Quantity,Price,Amount\n2024-01-15,Transfer,,Jane Roe,,1,2000,2000\n"
        "2024-01-16,Buy,AAAA,Alpha,,10,100,-1000\n2024-02-15,,,,JANE ROE 55501234,,,500"
    )
    ends_with(ledger, {"AAAA": 10}, 1500)
    assert "Not understood: row 4." in ledger.warnings[0] and "roe" not in str(ledger.notes).lower()


def test_a_payment_with_no_amount_or_a_bad_one_is_told():
    text = (FIXTURES / "transactions/dividend_repeats_holding.csv").read_text()
    assert "no amount: 1, from row 2" in read(text.replace("3000.00", "")).warnings[0]
    with pytest.raises(InputError, match=r'Row 2: "#DIV/0!" is not a number'):
        read(text.replace("3000.00", "#DIV/0!"))
