"""Random accounts, and the ways in which brokers would write them down."""

import csv
import io
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

# Their names hold words that could be taken for actions.
SECURITIES = {
    "AAAA": ("US000000AAA1", "BEST BUY CO INC"),
    "BBBB": ("IE000000BBB2", "HIGH INCOME FUND"),
    "CCCC": ("DE000000CCC3", "MUNI TAX FREE TRANSFER CORP"),
}


@dataclass
class Event:
    day: pd.Timestamp
    kind: str
    ticker: str = ""
    shares: float = 0.0  # the change
    price: float = 0.0
    fee: float = 0.0
    cash: float = 0.0  # the change, after the fee
    held: float = 0.0  # before it
    balance: float = 0.0

    @property
    def isin(self):
        return SECURITIES[self.ticker][0] if self.ticker else ""

    @property
    def name(self):
        return SECURITIES[self.ticker][1] if self.ticker else ""


@dataclass
class Story:
    events: list = field(default_factory=list)
    shares: Counter = field(default_factory=Counter)
    cash: float = 0.0

    def add(self, day, kind, ticker="", shares=0.0, price=0.0, fee=0.0, cash=0.0):
        self.cash = round(self.cash + cash, 2)
        self.events.append(Event(day, kind, ticker, shares, price, fee, round(cash, 2), self.shares[ticker], self.cash))
        self.shares[ticker] = round(self.shares[ticker] + shares, 4)

    def held(self, *, by_isin=False):
        return {SECURITIES[key][0] if by_isin else key: count for key, count in self.shares.items() if count}


def story(seed, count=40):
    rng, told = np.random.default_rng(seed), Story()
    day, prices = pd.Timestamp("2019-01-14"), dict(zip(SECURITIES, rng.uniform(40, 900, 3), strict=True))
    told.add(day, "deposit", cash=20_000)
    kinds, odds = ["buy", "sell", "dividend", "reinvest", "split", "fee", "withdrawal"], [8, 4, 3, 2, 1, 1, 1]
    for step, kind in enumerate(rng.choice(kinds, count, p=np.divide(odds, sum(odds)))):
        day += pd.Timedelta(days=int(rng.integers(kind == "split", 20) * (count < 1000 or step % 20 == 0)))
        ticker = str(rng.choice(list(SECURITIES)))
        price, held = round(prices[ticker] * rng.uniform(0.95, 1.05), 2), told.shares[ticker]
        fee = float(rng.choice([0, 1, 4.95]))
        if kind == "buy" or not held:
            shares = float(rng.integers(2, 60))
            if told.cash < (due := round(shares * price + fee, 2)):
                told.add(day, "deposit", cash=round(due, -2) + 1000)
            told.add(day, "buy", ticker, shares, price, fee, -due)
        elif kind == "sell":
            shares = held if held < 3 or rng.random() < 0.2 else float(rng.integers(2, held))
            told.add(day, kind, ticker, -shares, price, fee, round(shares * price - fee, 2))
        elif kind in ("dividend", "reinvest"):
            told.add(day, "dividend", ticker, cash=(paid := round(held * price / 100, 2)))
            if kind == "reinvest":
                told.add(day, kind, ticker, round(paid / price, 4), price, cash=-paid)
        elif kind == "split" and count < 1000:
            ratio = int(rng.choice([2, 3, 4, 10]))
            prices[ticker] /= ratio
            told.add(day, kind, ticker, round(held * (ratio - 1), 4), round(price / ratio, 2))
            day += pd.Timedelta(days=1)
        elif kind == "fee" or (kind == "withdrawal" and told.cash > 500):
            told.add(day, kind, cash=-12.5 if kind == "fee" else -500)
    return told


def as_csv(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def _plain(value, digits=4):
    return f"{value:.{digits}f}".rstrip("0").rstrip(".") if value else ""


def _dollars(value):
    return f"{'-' * bool(value < 0)}${abs(value):,.2f}" if value else ""


def _continental(value, digits=2):
    return f"{value:,.{digits}f}".translate(str.maketrans(",.", ".,")) if value else ""


def _words(text):
    return dict(
        zip(
            ["deposit", "buy", "sell", "dividend", "reinvest", "split", "fee", "withdrawal"],
            text.split("|"),
            strict=True,
        )
    )


def newest_first(events):
    """Quantities have no sign, and a split gives the shares added."""
    words = _words(
        "MoneyLink Transfer|Buy|Sell|Cash Dividend|Reinvest Shares|Stock Split|Advisor Fee|MoneyLink Transfer"
    )
    rows = [
        [
            f"{e.day:%m/%d/%Y}",
            words[e.kind],
            e.ticker,
            e.name or "Tfr JANE ROE 55501234",
            _plain(abs(e.shares)),
            *map(_dollars, (e.price, e.fee, e.cash)),
        ]
        for e in events[::-1]
    ]
    headings = ["Date", "Action", "Symbol", "Description", "Quantity", "Price", "Fees & Comm", "Amount"]
    return as_csv([["Transactions for Jane Roe, account 55501234"], headings, *rows])


def in_sentences(events):
    words = _words(
        "DIRECT DEPOSIT|YOU BOUGHT|YOU SOLD|DIVIDEND RECEIVED|REINVESTMENT|DISTRIBUTION|FEE CHARGED|TRANSFERRED TO"
    )
    rows = [
        [
            f"{e.day:%m/%d/%Y}",
            "Roth IRA 55501234",
            f"{words[e.kind]} {e.name or 'JANE ROE'} ({e.ticker or 'Cash'})",
            e.ticker,
            e.name or "No Description",
            "Cash",
            *map(_plain, (e.shares, e.price * (e.kind != "split"), e.fee, e.cash)),
        ]
        for e in events[::-1]
    ]
    headings = (
        "Run Date,Account,Action,Symbol,Security Description,Security Type,Quantity,Price ($),Fees ($),Amount ($)"
    )
    return as_csv([[], headings.split(","), *rows, [], ["The data in this file is for your own use."]])


def without_signs(events):
    """A dividend repeats the holding, and a split is a pair of totals."""
    words = _words(
        "Deposit|Market buy|Limit sell|Dividend (Ordinary)|Market buy|Stock split open|Custody fee|Withdrawal"
    )
    rows = [
        [
            "Action",
            "Time",
            "ISIN",
            "Ticker",
            "Name",
            "No. of shares",
            "Price / share",
            "Total",
            "Currency (Total)",
            "Charge amount",
        ]
    ]
    for e in events:
        shares = {"dividend": e.held, "split": e.held + e.shares}.get(e.kind, abs(e.shares))
        start = [f"{e.day:%Y-%m-%d} 15:30:00", e.isin, e.ticker, e.name]
        rows.append([words[e.kind], *start, *map(_plain, (shares, e.price, abs(e.cash))), "GBP", _plain(e.fee)])
        rows += [["Stock split close", *start, _plain(e.held), "", "", "GBP", ""]] * (e.kind == "split")
    return as_csv(rows)


def german(events):
    """With a balance, and a split as its ratio in words."""
    words = _words("Einzahlung|Kauf|Verkauf|Ausschüttung|Wiederanlage|Split|Depotgebühr|Auszahlung")
    rows = [
        [
            f"{e.day:%d.%m.%Y}",
            words[e.kind] + (f" {1 + e.shares / e.held:.0f}:1" if e.kind == "split" else ""),
            e.name,
            e.isin,
            _continental(e.shares, 4),
            *map(_continental, (e.price, e.cash, e.balance)),
            "EUR",
        ]
        for e in events
    ]
    return as_csv(
        [["Buchungstag", "Vorgang", "Bezeichnung", "ISIN", "Stück", "Kurs", "Betrag", "Saldo", "Währung"], *rows], ";"
    )


def debits_and_credits(events):
    """The trade stands in the text."""
    words = _words("Direct Credit|Bought|Sold|Dividend|Bought|Stock split|Account fee|Withdrawal")
    rows = [
        [
            f"{e.day:%d %b %Y}",
            " ".join(filter(None, [words[e.kind], _plain(abs(e.shares)), e.ticker and f"{e.name} ({e.ticker})"])),
            _plain(max(-e.cash, 0)),
            _plain(max(e.cash, 0)),
            f"{e.balance:.2f}",
        ]
        for e in events[::-1]
    ]
    return as_csv([["Date", "Details", "Debit", "Credit", "Balance"], *rows])


def before_fees(events):
    """The amount is the quantity times the price, and a split's quantity is its ratio."""
    words = _words("DEPOSIT|BUY|SELL|DIVIDEND|BUY|SPLIT|FEE|WITHDRAWAL")
    rows = [
        [
            f"{e.day:%Y-%m-%d}T10:00:00Z",
            words[e.kind],
            e.ticker,
            _plain(1 + e.shares / e.held if e.kind == "split" else abs(e.shares)),
            _plain(e.price * (e.kind != "split")),
            "USD",
            _plain(e.fee),
            _plain(abs(e.cash + e.fee), 2),
        ]
        for e in events
    ]
    return as_csv([["date", "type", "symbol", "quantity", "unit_price", "currency", "fee", "amount"], *rows])


def in_ofx(events):
    def trade(e, side):
        figures = f"<UNITS>{e.shares}<UNITPRICE>{e.price}<TOTAL>{e.cash}"
        return f"<{side}STOCK><INV{side}>{start(e)}{figures}</INV{side}></{side}STOCK>"

    def start(e):
        return f"<INVTRAN><FITID>1<DTTRADE>{e.day:%Y%m%d}120000</INVTRAN><SECID><UNIQUEID>{e.isin}</SECID>"

    def entry(e):
        if e.kind == "dividend":
            return f"<INCOME>{start(e)}<INCOMETYPE>DIV<TOTAL>{e.cash}</INCOME>"
        if e.kind == "split":
            ratio = f"<NUMERATOR>{1 + e.shares / e.held:.0f}<DENOMINATOR>1"
            return f"<SPLIT>{start(e)}<OLDUNITS>{e.held}<NEWUNITS>{e.held + e.shares}{ratio}</SPLIT>"
        if e.ticker:
            return trade(e, "SELL" if e.kind == "sell" else "BUY")
        kind = "FEE" if e.kind == "fee" else "OTHER"
        fields = f"<TRNTYPE>{kind}<DTPOSTED>{e.day:%Y%m%d}<TRNAMT>{e.cash}<NAME>JANE ROE"
        return f"<INVBANKTRAN><STMTTRN>{fields}</STMTTRN></INVBANKTRAN>"

    names = "".join(
        f"<STOCKINFO><SECINFO><SECID><UNIQUEID>{isin}</SECID><SECNAME>{name}<TICKER>{ticker}</SECINFO></STOCKINFO>"
        for ticker, (isin, name) in SECURITIES.items()
    )
    listed = "\n".join(map(entry, events))
    return (
        "OFXHEADER:100\nDATA:OFXSGML\n\n<OFX><INVSTMTRS><CURDEF>USD<INVACCTFROM><ACCTID>55501234</INVACCTFROM>"
        f"<INVTRANLIST>{listed}</INVTRANLIST></INVSTMTRS><SECLIST>{names}</SECLIST></OFX>"
    ).encode()


BY_ISIN = (without_signs, german)
DIALECTS = (newest_first, in_sentences, *BY_ISIN, debits_and_credits, before_fees, in_ofx)
