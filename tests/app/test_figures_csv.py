"""Every table that can be downloaded as CSV, against values worked out by hand."""

import io

import numpy as np
import pandas as pd
import pytest
import streamlit as st
from pytest import approx

from sigmalab.study.assumptions import Scenario
from sigmalab.study.plan import Projection
from tests.app.driver import Visitor
from tests.by_hand import (
    GOLD,
    MIXES,
    MONTHLY,
    STOCKS,
    TIPS,
    WORTH,
    at_target,
    changes_of,
    dated_year,
    deepest_fall,
    fee_of,
    household,
    lived,
    replayed,
    risk_shares,
    shocked,
    sigma,
    statistics,
    three_digits,
)

NOW = MIXES["Current"]


@pytest.fixture
def download(monkeypatch):
    """Opens a tab, and reads the file that its button would give."""
    offered = {}
    monkeypatch.setattr(st, "download_button", lambda _, make, name, *__, **___: offered.update({name: make}))
    scenarios = (Scenario("Crash", {STOCKS: -0.4}, 1.5),)
    visitor = Visitor(household(scenarios=scenarios, projection=Projection(years=1, paths=100)))

    def read(page, tab, name):
        if page not in visitor.page:
            visitor.go(page)
        if name not in offered:
            visitor.tab(tab)
        return pd.read_csv(io.BytesIO(offered[name]()), index_col=0, encoding="utf-8-sig")

    return read


def test_the_historical_page(download):
    rows, returns, values = (
        download("historical", "All figures", "statistics.csv"),
        at_target(NOW),
        lived(NOW, fee=fee_of(NOW)),
    )
    as_lived = {"cagr": values.iloc[-1] ** (1 / 26) - 1, "max_drawdown": deepest_fall(values)}
    for name, expected in ((GOLD, statistics(MONTHLY[GOLD])), ("Current", statistics(returns) | as_lived)):
        assert dict(rows.loc[name, :"n"].drop("Average a year, %")) == approx(
            {
                "σ a year, %": 100 * expected["sigma_annual"],
                "Growth a year, %": 100 * expected["cagr"],
                "Deepest fall, %": 100 * expected["max_drawdown"],
                "Sharpe": expected["sharpe"],
                "Sortino": expected["sortino"],
                "Mean, %": 100 * expected["mean"],
                "σ a month, %": 100 * expected["sigma"],
                "Variance, %²": 1e4 * expected["variance"],
                "CV": expected["cv"],
                "Downside, %": 100 * expected["downside_deviation"],
                "n": 312,
            }
        )
    assert rows.at[GOLD, "Average a year, %"] == approx(100 * ((1 + MONTHLY[GOLD].mean()) ** 12 - 1))
    assert rows.at["Current", "Worst year in 20, %"] == approx(100 * dated_year(NOW))
    rows, deviations = download("historical", "The working", "deviations.csv"), 100 * (returns - returns.mean())
    assert list(pd.to_datetime(rows.index)) == list(MONTHLY.index)
    found = rows[["Return, %", "Deviation, %", "Squared, %²"]].to_numpy()
    assert found == approx(np.c_[100 * returns, deviations, deviations**2])


def test_the_mix_page(download):
    rows, usual = download("mix", "Sources of risk", "risk-shares.csv"), sigma(at_target(NOW))
    for asset, weight in NOW.items():
        more = {other: size * (0.99 - weight) / (1 - weight) for other, size in NOW.items()} | {asset: weight + 0.01}
        assert dict(rows.loc[asset] / 100) == approx(
            {
                "Share of money, %": weight,
                "Share of risk, %": risk_shares(NOW)[asset],
                "σ a year, %": sigma(MONTHLY[asset]),
                "σ if 1% more goes here": sigma(at_target(more)) - usual,
            }
        )
    columns = ["Account", "Action", "Trade, $", "Shares", "Gain realised, $", "Held after, $"]
    rows = download("mix", "Trades and costs", "trades.csv")[columns].round(2).astype(object).fillna("")
    assert sorted(rows.itertuples()) == [
        (TIPS, "Brokerage", "Buy", 50_000, "", "", 50_000),
        (TIPS, "IRA", "Buy", 30_000, "", "", 30_000),
        (STOCKS, "Brokerage", "Sell", -50_000, 200, 20_000, 100_000),
        (STOCKS, "IRA", "Sell all", -30_000, 120, "", 0),
    ]
    rows = download("backtest", "Falls and years", "calendar-years.csv")
    assert list(rows.index) == list(range(2025, 1999, -1))
    for name, mix in MIXES.items():
        assert list(rows[f"{name}, %"][::-1]) == approx(list(100 * changes_of(lived(mix, fee=fee_of(mix)), 12)[::12]))


def test_the_scenarios_page(download):
    crisis = download("scenarios", "Crises", "crises.csv").loc["Financial crisis, 2008"]
    crash = download("scenarios", "Shocks", "scenarios.csv").loc["Crash"]
    for name, mix in MIXES.items():
        assert crisis[f"{name}, $"] == approx(WORTH * replayed(mix, "2007-11", "2009-02")[0])
        assert list(crash[[f"{name} move, $", f"{name} σ, %", f"{name} bad year, $"]]) == approx(
            [
                WORTH * shocked(mix, STOCKS, -0.4),
                150 * sigma(at_target(mix)),
                three_digits(WORTH * dated_year(mix, widened=1.5)),
            ]
        )
