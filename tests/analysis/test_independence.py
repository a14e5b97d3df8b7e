"""No other mix, no series that is loaded but not held, and no order of doing things moves a mix's figures."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import data
import sigmalab
from sigmalab.analysis import Lab, figures, outlook, projection, replays, risk, what_ifs
from sigmalab.study import bringing, saved
from sigmalab.study.assumptions import Scenario
from sigmalab.study.desk import Desk
from sigmalab.study.mixes import without_mix
from sigmalab.study.plan import Projection
from sigmalab.study.prices import Prices
from sigmalab.study.sources import sample_study
from sigmalab.study.typed import parse
from tests.invented_market import market, prices_of
from tests.studies import changed
from tests.yahoo_standin import yahoo

FUNDS = prices_of(["SPY", "AGG", "AAPL", "GLD", "TLT", "VXUS", "QQQ", "HYG", "JNJ"])["2012":"2026-07"]
CLASSES = ["US stocks", "US Treasuries", "Asia ex-Japan stocks", "Precious metals", "CASH"]
SHOCK = Scenario(shocks={"Stocks (market)": -0.3}, volatility=1.5, correlation=0.5)
PLAN = Projection(years=5, paths=200, cash_flow=-4000.0)


def all_about(study, mix, *, with_record=True):
    lab = Lab(changed(study, projection=PLAN))
    crises = {
        name: one.replays[mix].change for name, one in replays.episodes(lab).items() if "deepest fall" not in name
    }
    future, stressed = projection.futures(lab)[mix], what_ifs.outcome(lab, SHOCK).loc[mix]
    ahead = {**outlook.of_mixes(lab).loc[mix], **stressed[["shock", "bad_year"]], "end": future.final_values.mean()}
    if mix != "Cash":
        ahead |= risk.by_market(lab, mix).to_dict()
    past = {**figures.of_mixes(lab).loc[mix], **sigmalab.Analysis(study).figures.loc[mix]} if with_record else {}
    return past | ahead | crises


def awkward_prices(rng):
    """Of unequal ages and ends, one with holidays of its own and one that never moves."""
    prices = FUNDS.assign(SWEEP=1.0)
    for name in rng.choice(prices.columns[1:], 5, replace=False):
        prices.loc[: rng.choice(["2016-05", "2021-02", "2024-03", "2025-09", "2026-03"]), name] = np.nan
    prices.loc[prices.index[rng.integers(len(prices), size=60)], "VXUS"] = np.nan
    return prices.assign(JNJ=FUNDS["JNJ"][: rng.choice(["2019-08-14", "2026-07"])])


def some_mix(rng, prices):
    names = rng.choice([*prices, *prices, *CLASSES], rng.integers(1, 4), replace=False)
    return dict(zip(map(str, names), rng.dirichlet(np.ones(len(names))), strict=True)) | {
        "SPY": rng.choice([0.05, 1.0])
    }


def study_of(prices, mixes, rule, used=None):
    prices = prices if rule is None else prices.resample(rule).last()
    history = data.read_history(prices.dropna(how="all").to_csv().encode())
    return sigmalab.analyse(history, mixes, market=used)._lab.study


def held_by(prices, *mixes):
    return prices[[name for name in prices if any(name in mix for mix in mixes)]]


@pytest.mark.parametrize(("seed", "rule"), [*enumerate([None] * 6 + ["ME", "ME", "W-FRI", "W-FRI"])])
def test_other_mixes_and_series_move_nothing(seed, rule):
    rng, used = np.random.default_rng(seed), market() if seed % 2 else None
    prices = awkward_prices(rng)
    first, second, *others = (some_mix(rng, prices) for _ in range(5))
    few = study_of(held_by(prices, first, second), {"First": first, "Second": second}, rule, used)
    mixes = {"First": first, **dict(zip("ABC", others, strict=True)), "Second": dict(reversed(second.items()))}
    many = study_of(prices[rng.permutation(prices.columns)], mixes, rule, used)
    alone = study_of(held_by(prices, first), {"First": first}, rule, used)
    assert all_about(many, "First") == approx(all_about(alone, "First"), nan_ok=True)
    assert all_about(many, "Second") == approx(all_about(few, "Second"), nan_ok=True)
    # The record's dates are the first mix's, and nothing else is.
    leading = all_about(study_of(held_by(prices, second), {"Second": second}, rule, used), "Second", with_record=False)
    assert all_about(many, "Second", with_record=False) == approx(leading, nan_ok=True)


def test_nor_does_a_series_that_trades_on_other_days_in_a_file_of_returns():
    returns = FUNDS[["SPY", "AGG"]].pct_change().iloc[1:]
    weekends = pd.Series(0.001, pd.date_range("2011", "2026-09", freq="3D"), name="Other")
    found = [
        all_about(
            sigmalab.analyse(data.History(table, 252, "returns"), {"A": {"SPY": 0.6, "AGG": 0.4}})._lab.study, "A"
        )
        for table in (returns, returns.join(weekends, how="outer"))
    ]
    assert found[1] == approx(found[0])


def test_a_class_is_the_same_as_a_samples_series_and_beside_tickers():
    held = {"Asia ex-Japan stocks": 0.5, "US Treasuries": 0.3, "CASH": 0.2}
    beside = study_of(FUNDS[["SPY"]], {"Current": held}, None)
    assert all_about(beside, "Current") == approx(all_about(changed(sample_study("asset-classes"), held), "Current"))


@pytest.mark.parametrize(
    ("portfolio", "fetch_market"),
    [
        ("VTI 50, VXUS 30, BND 20", None),
        ("AAPL 60, bonds 40", None),
        ("US stocks 70, BND 20, NEWF 10", None),
        ("US stocks 70, BND 20, NEWF 10", lambda **_: market()),
    ],
)
def test_the_route_to_a_study_moves_nothing(portfolio, fetch_market):
    def typed(sample, *steps):
        desk = Desk.of(sample_study(sample))
        for mix, text in steps:
            desk = bringing.with_typed(desk, prices, parse(text, bringing.typeable(desk.study)), mix)
        return desk.study

    with yahoo(realistic=True, last_day=pd.Timestamp("2026-07-31")):
        prices, last = Prices(data.fetch_tickers, date(2026, 8, 1), market=fetch_market), ("Current", portfolio)
        direct = typed("asset-classes", last)
        routes = [
            typed("us-history", ("Current", "SPY 100"), last),
            typed("asset-classes", ("Current", "stocks 80, GLD 20"), ("Other", "TLT 50, QQQ 50"), last),
            without_mix(typed("asset-classes", last, ("Other", "gold 90, IWM 10")), "Other"),
            saved.open_study(saved.save_study(direct)),
        ]
    expected = all_about(direct, "Current")
    for study in routes:
        assert all_about(study, "Current") == approx(expected)


def test_nor_does_what_was_remembered_on_the_way():
    rng = np.random.default_rng(0)
    prices = awkward_prices(rng)
    lab = Lab(study_of(prices, {"Current": some_mix(rng, prices)}, None))
    for _ in range(10):
        changes = [
            {"current": some_mix(rng, prices)},
            {"proposed": some_mix(rng, prices)},
            {"frequency": int(rng.choice([252, 52, 12]))},
            {"early_years": {"AGG": str(rng.choice(["US TIPS", "TLT"]))}},
            {"start": date(int(rng.integers(2013, 2020)), 3, 9)},
        ]
        lab = Lab(changed(lab.study, **changes[rng.integers(len(changes))]), lab)
        pd.testing.assert_frame_equal(figures.compared(lab), figures.compared(Lab(replace(lab.study))))
