"""Every cached figure of the workbook, and all that `sigmalab summary` prints, against values worked out by hand."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

import sigmalab
from sigmalab.cli import main
from tests.by_hand import (
    BONDS,
    GOLD,
    MIXES,
    MONTHLY,
    RATE,
    STOCKS,
    TIPS,
    UNDATED,
    WORTH,
    at_target,
    bell_year,
    dated_year,
    expected_return,
    household,
    pct,
    risk_shares,
    sigma,
    statistics,
    undated,
)
from tests.samples import table

ASSETS = [STOCKS, BONDS, TIPS, GOLD]
BILLS = (1 + table("us_history_annual.csv").loc[MONTHLY.index.year, "Treasury bills"].to_numpy()) ** (1 / 12) - 1
OUTLOOK = {"A bad year (1 in 20)": 0.05, "A year's low end": 0.025, "A year's high end": 0.975}
STATISTICS = {
    "n": "n",
    "Mean": "mean",
    "Variance, %²": "variance",
    "σ a month": "sigma",
    "σ a year": "sigma_annual",
    "CV": "cv",
    "Growth a year": "cagr",
    "Sharpe": "sharpe",
    "Sortino": "sortino",
    "Downside": "downside_deviation",
    "Skew": "skew",
    "Excess kurtosis": "excess_kurtosis",
    "VaR": "value_at_risk",
    "Expected shortfall": "expected_shortfall",
    "Deepest fall (a value)": "max_drawdown",
}


def sheets_of(study):
    """Each as a table, labelled by its first row and its first column."""
    found = {}
    for sheet in openpyxl.load_workbook(io.BytesIO(sigmalab.Analysis(study).workbook()), data_only=True):
        header, *rows = sheet.values
        found[sheet.title] = pd.DataFrame([row[1:] for row in rows], [row[0] for row in rows], header[1:])
    return found


@pytest.fixture(scope="module")
def sheets():
    return sheets_of(household())


def test_about_and_returns(sheets):
    about = sheets["About"].iloc[:, 0]
    assert list(about[["Periods in a year", "The mixes' returns in a year"]]) == [12, 12]
    assert list(about[["Risk-free rate a year", "Portfolio value, USD"]]) == [RATE, WORTH]
    assert list(sheets["Returns"].index) == list(MONTHLY.index)
    assert sheets["Returns"][ASSETS].to_numpy() == approx(MONTHLY[ASSETS].to_numpy())


@pytest.mark.parametrize("asset", ASSETS)
def test_statistics(sheets, asset):
    expected = statistics(MONTHLY[asset])
    expected["variance"] *= 1e4
    titled = {title: expected[key] for title, key in STATISTICS.items()}
    assert dict(sheets["Statistics"].loc[asset]) == approx(titled | {"Returns in a year": 12})


@pytest.mark.parametrize("mix", MIXES)
def test_mixes_and_outlook(sheets, mix):
    weights, cells = MIXES[mix], sheets["Mixes"]
    returns, shares = at_target(weights), risk_shares(weights)
    for asset in ASSETS:
        weight = weights.get(asset, 0)
        found = [cells.at[asset, f"{mix}: {part}"] for part in ("weight", "money", "covariance with the mix")]
        assert found == approx([weight, WORTH * weight, MONTHLY[asset].cov(returns)])
        assert cells.at[asset, f"{mix}: share of risk"] == approx(shares.get(asset, 0))
    totals = cells.loc[["Total", "Variance a month", "σ a year"], f"{mix}: weight"]
    assert list(totals) == approx([1, returns.var(), sigma(returns)])
    expected = {title: dated_year(weights, level) for title, level in OUTLOOK.items()}
    assert dict(sheets["Outlook"].loc[mix]) == approx(expected | {"Expected return": expected_return(weights)})


def test_the_outlook_of_undated_data_is_the_lognormals():
    outlook = sheets_of(undated("Wild", "Sure"))["Outlook"]
    for mix, held, mean in (("Current", "Wild", 0.108), ("Proposed", "Sure", 0.06)):
        expected = {title: bell_year(UNDATED[held], level) for title, level in OUTLOOK.items()}
        assert dict(outlook.loc[mix]) == approx(expected | {"Expected return": mean})


def test_correlations_and_covariances(sheets):
    for name, expected in (("Correlations", np.corrcoef), ("Covariances", np.cov)):
        assert sheets[name].loc[ASSETS, ASSETS].to_numpy(float) == approx(expected(MONTHLY[ASSETS].T))


def test_the_working(sheets):
    cells, returns = sheets["Working"], MONTHLY[STOCKS]
    deviations = returns - returns.mean()
    assert cells[["Return", "Deviation", "Squared"]].to_numpy() == approx(np.c_[returns, deviations, deviations**2])
    steps = [312, returns.mean(), (deviations**2).sum(), returns.var(), returns.std(), sigma(returns)]
    assert list(cells.iloc[:2, -1]) == [1, f"{STOCKS} returns"]
    assert list(cells.iloc[2:8, -1]) == approx(steps)


def test_bills_and_what_rests_on_them():
    sheets = sheets_of(household(risk_free=None, proposed={STOCKS: 0.5, "CASH": 0.5}))
    excess = MONTHLY[STOCKS] - BILLS
    assert list(sheets["Bills"]["Treasury bills"]) == approx(BILLS)
    assert sheets["Shared"][[STOCKS, "CASH"]].to_numpy() == approx(np.c_[MONTHLY[STOCKS], BILLS])
    assert sheets["Statistics"].at[STOCKS, "Sharpe"] == approx(12 * excess.mean() / sigma(excess))
    assert sheets["Mixes"].at["σ a year", "Proposed: weight"] == approx(sigma((MONTHLY[STOCKS] + BILLS) / 2))


def test_the_warnings_are_on_the_about_sheet():
    remarks = " ".join(map(str, sheets_of(undated({"Wild": 0.5, "Calm": 0.3}))["About"].index))
    assert "The Current mix adds up to 80%" in remarks and "It is not advice" in remarks


def test_the_summary_command(tmp_path, capsys):
    file, returns = tmp_path / "returns.csv", MONTHLY[[STOCKS, GOLD]]
    returns.to_csv(file)
    assert main(["summary", "--csv", str(file)]) == 0
    rows = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="Series")
    assert main(["summary", str(file)]) == 0
    lines = " ".join(capsys.readouterr().out.split())
    assert lines.startswith("n σ a year Growth a year Deepest fall Sharpe")
    for name, own in returns.items():
        over_bills = statistics(own - BILLS, 0)
        expected = statistics(own) | {key: over_bills[key] for key in ("sharpe", "sortino")}
        assert dict(rows.loc[name]) == approx(expected)
        cells = pct(expected["sigma_annual"]), pct(expected["cagr"]), pct(expected["max_drawdown"], 1)
        assert f"{name} 312 {' '.join(cells)} {expected['sharpe']:.2f}" in lines
