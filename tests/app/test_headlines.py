"""Each page's headline figures against values worked out here, with pandas and a plain loop."""

import math
import re
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

from tests.app.driver import Visitor
from tests.samples import TWO, table

MONTHLY = table("asset_classes_monthly.csv")
WEIGHTS = {
    "Current": {"US stocks": 0.6, "US Treasuries": 0.4},
    "Proposed": {"US stocks": 0.4, "US Treasuries": 0.35, "US TIPS": 0.15, "Precious metals": 0.1},
}


def at_target(mix):
    return sum(weight * MONTHLY[asset] for asset, weight in WEIGHTS[mix].items())


def lived(mix, months=MONTHLY):
    """The value of 1 after each month, rebalanced every December."""
    held, values = dict(WEIGHTS[mix]), at_target(mix)[months.index].copy()
    for day, row in months.iterrows():
        held = {asset: amount * (1 + row[asset]) for asset, amount in held.items()}
        values[day] = sum(held.values())
        if day.month == 12:
            held = {asset: weight * values[day] for asset, weight in WEIGHTS[mix].items()}
    return values


def numbers(text):
    return [
        float(found.replace("−", "-").replace(",", ""))
        for found in re.findall(r"−?\d[\d,]*\.?\d*", re.sub(r"[$\\]", "", text))
    ]


def answer(visitor):
    return next(line for line in visitor.text.splitlines() if line.startswith("## "))


def card(visitor, label):
    metric = next(one for one in visitor.app.metric if one.label.startswith(label))
    return numbers(f"{metric.value} {metric.delta}".replace("\u2060", ""))


def test_start():
    visitor, values, crisis = Visitor(), [lived(mix) for mix in WEIGHTS], MONTHLY["2007-11":"2009-02"]
    expected = {
        "σ a year": ([at_target(mix).std() * 12**0.5 for mix in WEIGHTS], 0.005),
        "Deepest fall since 2000": ([(one / one.cummax().clip(lower=1) - 1).min() for one in values], 0.05),
        "A repeat of 2008": ([1000 * (lived(mix, crisis).iloc[-1] - 1) for mix in WEIGHTS], 50),
    }
    for label, (fractions, rounding) in expected.items():
        assert card(visitor, label) == approx([100 * one for one in fractions], abs=rounding)
    # The sample's own twelve-month runs are worse than any bell curve, and so they set the bad year.
    runs = (1 + at_target("Current")).rolling(12).apply(math.prod).dropna()
    assert numbers(answer(visitor))[-1] == approx(100_000 * (1 - runs.quantile(0.05)), abs=100)
    assert card(visitor, "A bad year")[0] == -numbers(answer(visitor))[-1]
    held, year = visitor.charts
    assert dict(zip(held["kinds"]["name"], held["kinds"]["label"], strict=True)) == {
        "Stock funds": "60% → 40%",
        "Gold, commodities": "0% → 10%",
        "Bonds": "40% → 50%",
    }
    assert np.trapezoid(year["tail"]["chance"], year["tail"]["amount"] / 100_000) == approx(0.05, abs=0.015)


def test_the_backtest_and_its_betas():
    visitor = Visitor().go("backtest")
    assert numbers(answer(visitor))[-2:] == approx([100_000 * lived(mix).iloc[-1] for mix in WEIGHTS], abs=500)
    now, then = (lived(mix).pct_change().fillna(at_target(mix)) for mix in WEIGHTS)
    rows, stocks = visitor.tables[0]["Proposed"], MONTHLY["US stocks"]
    assert float(rows["Beta to Current"]) == approx(then.cov(now) / now.var(), abs=0.005)
    assert float(rows["Beta to US stocks"]) == approx(then.cov(stocks) / stocks.var(), abs=0.005)


def test_the_worked_examples_bad_year_is_the_lognormals():
    mix = TWO.mean(axis=1)
    variance = math.log1p((mix.std() / (1 + mix.mean())) ** 2)
    year = NormalDist(math.log1p(mix.mean()) - variance / 2, variance**0.5)
    gain = float(f"{100_000 * math.expm1(year.inv_cdf(0.05)):.3g}")
    assert f"could gain as little as ${gain:,.0f}." in answer(Visitor(sample="two-portfolios"))


@pytest.mark.parametrize(("proposed", "word"), [("US Treasuries", "less"), ("US stocks", "more")])
def test_mix(proposed, word):
    sentence = answer(
        Visitor(sample="asset-classes", current=["US stocks:60", "US Treasuries:40"], proposed=f"{proposed}:100").go(
            "mix"
        )
    )
    assert f"Proposed swings {word} than Current" in sentence
    sigmas = [100 * 12**0.5 * returns.std() for returns in (MONTHLY[proposed], at_target("Current"))]
    assert numbers(sentence)[:2] == approx(sigmas, abs=0.005)
    runs = (1 + at_target("Current")).rolling(12).apply(math.prod).dropna()
    assert numbers(sentence)[-1] == approx(100_000 * (1 - runs.quantile(0.05)), abs=100)


def test_historical_and_its_table_in_percent():
    visitor, stocks = (
        Visitor().set("assumptions.risk_free", 3.0).go("historical").set("subject", "US stocks"),
        MONTHLY["US stocks"],
    )
    assert card(visitor, "Sharpe") == approx(
        [(stocks.mean() - 1.03 ** (1 / 12) + 1) / stocks.std() * 12**0.5], abs=0.005
    )
    # Jarque-Bera's statistic, against the most that a bell curve makes likely.
    assert 312 / 6 * (stocks.skew() ** 2 + stocks.kurt() ** 2 / 4) > 5.99
    assert "A bell curve? No" in visitor.text
    assert visitor.tab("All figures").tables[0].at["US stocks", "σ a year"] == f"{stocks.std() * 12**0.5:.2%}"


def test_rolling():
    latest = at_target("Current").iloc[-36:].std() * 12**0.5
    assert numbers(answer(Visitor().go("rolling")))[:2] == approx([36, 100 * latest], abs=0.005)


def test_a_crisis_and_its_correlations():
    visitor, months = Visitor().go("scenarios").tab("Crises"), MONTHLY["2007-11":"2009-02"]
    assert card(visitor, "Gain or loss") == approx(
        [100_000 * (lived(mix, months).iloc[-1] - 1) for mix in WEIGHTS], abs=50
    )
    held = list(WEIGHTS["Proposed"])
    averages = [(part[held].corr().sum(axis=None) - 4) / 12 for part in (months, MONTHLY.drop(months.index))]
    assert "correlation was {:.2f} in this stretch, and {:.2f} at other times".format(*averages) in visitor.text


def test_the_projection_pays_the_fee():
    middles = [
        card(Visitor(sample="asset-classes", fee=fee).go("scenarios"), "Middle outcome")[0] for fee in ("0", "2")
    ]
    assert middles[1] / middles[0] == approx(0.98**20, rel=0.01)


def test_the_trades_lead_from_now_to_after():
    rows = Visitor().go("mix").tab("Trades and costs").tables[0]
    assert list(rows.loc["US stocks", ["Trade", "Held after"]]) == ["−$20,000", "$40,000"]
