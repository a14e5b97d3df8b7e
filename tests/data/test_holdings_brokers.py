"""Files with invented figures, shaped like those of brokers."""

import csv
import io
import json
import random
import re
from contextlib import suppress
from pathlib import Path

import pytest
import xlsxwriter
from pytest import approx

import data

BROKERS = Path(__file__).parents[1] / "fixtures" / "holdings" / "brokers"
EXPECTED = json.loads((BROKERS / "expected.json").read_text(encoding="utf-8"))
WARNED = ("amount_is_shares.ods", "b3_sheets.xlsx", "ibkr_mark_price.csv", "shares_only.csv", "yahoo_currencies.csv")


@pytest.mark.parametrize("name", EXPECTED)
def test_each_file_reads_as_expected(name):
    case = EXPECTED[name]
    holdings = data.read_holdings(BROKERS / name, rates={"CZK": 1 / 25})
    assert holdings.weights.to_dict() == approx(case.get("weights", {}))
    assert holdings.value == approx(case.get("value"))
    if "shares" in case:
        assert holdings.shares.to_dict() == case["shares"]
    assert "unconverted" not in str(holdings.notes)
    assert bool(holdings.warnings) == (name in WARNED)
    assert not any(private in repr(holdings) for private in ("X0000", "U0000", "SCHW", "Sample", "'0000000"))
    assert data.file_kind(BROKERS / name) == "holdings"


@pytest.mark.parametrize(
    ("name", "currency", "tickers", "costs"),
    [
        ("angelone.csv", "INR", ["AAAA.NS", "BBBB.NS"], [60 * 90, 80 * 45]),
        ("avanza.csv", "SEK", ["ALFA-B.ST", "BBBB"], [20 * 250, 2 * 1800]),
        ("degiro_dutch.csv", "EUR", ["", "US0000000001", "IE0000000002"], [None] * 3),
        ("hargreaves_cash.csv", "GBP", ["", "BBBB.L", ""], [3600, 2400, None]),
        ("ibkr_currencies.csv", "USD", ["AAAA", "9999.T", ""], [6000, 100_000 * 0.008, None]),
        ("ibkr_mark_price.csv", "", ["", "AAAA"], [-2 * 2 * 100, 100 * 85]),
        ("sbi_japan.csv", "JPY", ["1111.T", "2222.T"], [100 * 5000, 200 * 1600]),
        ("yahoo_sells.csv", "", ["AAAA", "BBBB"], [30 * 90, 140 * 45]),
        ("zerodha.csv", "INR", ["ALPHAIND.NS", "BETAFIN.NS"], [100 * 480, 40 * 800]),
    ],
)
def test_tickers_and_costs(name, currency, tickers, costs):
    holdings = data.read_holdings(BROKERS / name)
    assert holdings.currency == currency
    assert [one.ticker for one in holdings.positions] == tickers
    assert [one.cost for one in holdings.positions] == approx(costs)


@pytest.mark.parametrize("name", ["fidelity_statement", "hargreaves_cash", "ibkr_lots", "sbi_japan", "zerodha"])
def test_a_stated_total_is_confirmed(name):
    total = EXPECTED[f"{name}.csv"]["value"]
    notes = data.read_holdings(BROKERS / f"{name}.csv").notes
    assert f"The holdings add up to the file's own total of {total:,.2f}." in notes


def test_accounts_keep_only_their_kind():
    for name in ("fidelity.csv", "schwab_all_accounts.csv"):
        positions = data.read_holdings(BROKERS.parent / name).positions
        assert {(one.account, one.tax) for one in positions} == {("Brokerage", "taxable"), ("Roth IRA", "sheltered")}
    fidelity = data.read_holdings(BROKERS.parent / "fidelity.csv")
    held = [(one.account, one.shares, one.cost) for one in fidelity.positions if one.symbol == "VTI"]
    assert held == [("Brokerage", 120, 24_846.43), ("Roth IRA", 48, 12_906.35)]
    assert fidelity.shares["VTI"] == 168


def saved_again(rows, way):
    width = max(map(len, rows))
    padded = [row + [""] * (width - len(row)) for row in rows]
    if way == "xlsx":
        file = io.BytesIO()
        with xlsxwriter.Workbook(file, {"in_memory": True, "strings_to_numbers": True}) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        return file.getvalue()
    text = io.StringIO()
    csv.writer(text, delimiter={"utf-16": "\t", "utf-8-sig": ",", "utf-8": ";"}[way]).writerows(padded)
    return text.getvalue().encode(way)


@pytest.mark.parametrize("way", ["utf-8-sig", "utf-16", "utf-8", "xlsx"])
@pytest.mark.parametrize("name", [name for name in EXPECTED if name.endswith(".csv")])
def test_the_result_is_the_same_however_the_file_is_saved(name, way):
    encoding = {"sbi_japan.csv": "cp932", "rakuten.csv": "cp932", "hargreaves_cash.csv": "cp1252"}.get(name, "utf-8")
    text = (BROKERS / name).read_text(encoding=encoding)
    text = re.sub(r'"(\d),000"', r"\g<1>000", text)  # between semicolons, 6,000 alone would rightly be 6
    has_semicolons = name in ("avanza.csv", "b3_total.csv", "onvista.csv", "shares_only.csv")
    rows = list(csv.reader(text.splitlines(), delimiter=";" if has_semicolons else ","))
    first, again = data.read_holdings(BROKERS / name), data.read_holdings(saved_again(rows, way))
    assert (again.positions, again.currency, again.warnings) == (first.positions, first.currency, first.warnings)


def test_damage_gives_a_sound_result_or_an_input_error():
    choose = random.Random(0)
    for name in EXPECTED:
        pieces = re.split(rb"([,;\n<])", (BROKERS / name).read_bytes())
        for _ in range(5):
            damaged = list(pieces)
            for _ in range(choose.randint(1, 6)):
                damaged[choose.randrange(len(pieces))] = choose.choice(
                    [b"", b"0", b"-1", b"1e308", *choose.sample(pieces, 4)]
                )
            with suppress(data.InputError):
                holdings = data.read_holdings(b"".join(damaged))
                assert holdings.value is None or holdings.weights.sum() == approx(1)
