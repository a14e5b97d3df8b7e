"""Plans and report details for the tests to start from."""

from dataclasses import replace
from functools import cache

import pandas as pd

import data
from core.portfolio.limit import RiskLimit
from data.history import Detail
from data.holdings import Position
from sigmalab.study.holdings import linked, with_stand_in, with_statement
from sigmalab.study.mixes import with_proposal
from sigmalab.study.model import Source
from sigmalab.study.plan import Projection
from sigmalab.study.report import Report
from sigmalab.study.sources import with_history
from tests.invented_market import FUNDS, fund_prices


def version_1_plan():
    """Those of tests/fixtures/study-v1.json."""
    projection = Projection(
        years=25,
        cash_flow=-20_000.0,
        past_inflation=False,
        inflation=0.03,
        goal=300_000.0,
        method="student_t",
        paths=2000,
        seed=7,
        todays_money=False,
        uncertain_mean=True,
        means={"Current": 0.05},
        sigmas={"Proposed": 0.08},
        volatility=1.25,
        correlation=0.1,
    )
    typed = {"firm": 'Société #read("x")', "client": "$a$ *household*", "note": "Line one\n= Line two"}
    return {"projection": projection, "report": Report(**typed, paper="Letter", sections=("trades", "scenarios"))}


# Account, symbol, value, cost. The Treasury has no prices, and NEWF is two years old.
POSITIONS = [
    ("Brokerage", "NVDA", 240_000, 31_000),
    ("Brokerage", "VTI", 150_000, 98_000),
    ("Brokerage", "QQQ", 62_000, 40_000),
    ("Brokerage", "SCHD", 41_000, 43_500),
    ("Brokerage", "NEWF", 22_000, 19_000),
    ("Brokerage", "91282CJL6", 75_000, 74_000),
    ("Brokerage", "CASH", 35_000, None),
    ("Rollover IRA", "FXAIX", 170_000, 90_000),
    ("Rollover IRA", "VXUS", 80_000, 71_000),
    ("Rollover IRA", "BND", 70_000, 77_000),
    ("Rollover IRA", "TIP", 30_000, 31_000),
    ("Roth IRA", "VTI", 45_000, 20_000),
    ("Roth IRA", "VNQ", 28_000, 27_000),
    ("Roth IRA", "VWO", 27_000, 25_000),
    ("Roth IRA", "GLD", 25_000, 15_000),
]
MODEL = {"ITOT": 0.4, "VEA": 0.2, "AGG": 0.33, "IAU": 0.05, "CASH": 0.02}
LAST_DAY = pd.Timestamp("2026-06-30")


@cache
def client_study():
    """An advisor's client: 14 holdings of unequal ages in three accounts, and the firm's model as the proposal."""
    symbols = [symbol for symbol in dict.fromkeys([*(row[1] for row in POSITIONS), *MODEL]) if symbol in FUNDS]
    prices = pd.DataFrame({symbol: fund_prices(symbol, LAST_DAY) for symbol in symbols})
    details = {symbol: Detail(FUNDS[symbol].name, None, prices[symbol].iloc[-1], "USD") for symbol in symbols}
    history = data.History(prices.pct_change().iloc[1:].rename_axis("Date"), 252, "prices", details=details)
    names = {symbol: detail.name for symbol, detail in details.items()} | {"91282CJL6": "US Treasury Note 4.875% 2030"}
    positions = tuple(
        Position(
            symbol,
            names.get(symbol, ""),
            float(value),
            value / details[symbol].last_price if symbol in details else None,
            cost and float(cost),
            account,
            "taxable" if account == "Brokerage" else "sheltered",
        )
        for account, symbol, value, cost in POSITIONS
    )
    values = pd.DataFrame(POSITIONS).groupby(1, sort=False)[2].sum()
    study = with_history(None, history, Source("Tickers"))
    study = with_statement(study, data.Holdings(values / values.sum(), float(values.sum()), positions=positions))
    study = with_stand_in(linked(study), "91282CJL6", "BND")
    return replace(
        with_proposal(study, MODEL),
        assets=tuple(symbols),
        assumptions=replace(study.assumptions, limit=RiskLimit("loss", 0.16)),
        projection=Projection(age=55, cash_flow=20_000.0, spending=60_000.0),
        report=Report(firm="Example Advisers", client="The Example household"),
    )
