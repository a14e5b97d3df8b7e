"""Timelines, spending and history's own paths, against the annuity formula, plain loops and published figures."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import core
from core.checks import Unanswerable
from core.estimation.blends import nearest_blend
from core.simulation.draws import draw_futures, with_first_year
from core.simulation.futures import balances, invest
from core.simulation.return_models import METHODS
from core.simulation.spending import at_confidence, highest_spending
from core.simulation.start_years import lasting_withdrawals, past_draws
from core.simulation.timeline import CashFlow, check_flows
from tests.samples import table

ANNUAL = table("us_history_annual.csv")
HALVES, INFLATION = (ANNUAL["US stocks"] + ANNUAL["10-year Treasuries"]) / 2, ANNUAL["Inflation"]
LASTED = {0.04: 64, 0.05: 46, 0.06: 34}  # of 69 start years
LIFE = [
    CashFlow(10, 0, 5),
    CashFlow(-18, 5),
    CashFlow(4, 12),
    CashFlow(3, 8, indexed=False),
    CashFlow(-30, 3, once=True),
    CashFlow(50, 25, once=True),
]


def lived(returns, rises, value, flows):
    """One path, a year at a time: its last value in today's money, and whether every payment was met."""
    prices, met = 1.0, True
    for year, (growth, rise) in enumerate(zip(returns, rises, strict=True)):
        for once in (True, False):
            for flow in flows:
                due = year == flow.start if flow.once else flow.start <= year < (flow.end or 999)
                if due and flow.once == once:
                    value += flow.amount * (prices if flow.indexed else 1)
            met, value = met and value >= 0, max(value, 0)
        value, prices = value * (1 + growth), prices * (1 + rise)
    return value / prices, met


def test_the_start_years_that_lasted():
    highest = lasting_withdrawals(HALVES, INFLATION, 1, years=30)
    assert list(highest.index) == list(range(1928, 1997))
    assert {rate: (highest >= rate).sum() for rate in LASTED} == LASTED
    assert (highest.idxmin(), highest.min()) == (1966, approx(0.03667, abs=5e-6))


@pytest.mark.parametrize("periods", [1, 4, 12])
def test_lasting_withdrawals_meet_the_annuity_formula(periods):
    real = (1.07 / 1.02) ** (1 / periods)
    annuity_due = (1 - real ** (-20 * periods)) / (1 - 1 / real)
    returns = [1.07 ** (1 / periods) - 1] * (21 * periods)
    for inflation in (0.02, [1.02 ** (1 / periods) - 1] * len(returns)):
        highest = lasting_withdrawals(returns, inflation, periods, years=20)
        assert list(highest) == approx([periods / annuity_due] * (periods + 1))


def test_blanks_short_histories_and_ruin():
    assert list(lasting_withdrawals([0, 0, np.nan, 0, 0, 0], 0.0, 1, years=2).index) == [0, 3, 4]
    assert list(lasting_withdrawals(HALVES, INFLATION.loc[1990:], 1, years=30).index) == list(range(1990, 1997))
    assert lasting_withdrawals([0.1] * 5, 0.0, 1, years=6).empty
    assert list(lasting_withdrawals([0, -1, 0], 0.0, 1, years=2)) == [0.5, 0]
    with pytest.raises(ValueError, match="inflation has 2 periods"):
        lasting_withdrawals([0.1] * 5, [0.0, 0.0], 1, years=2)
    with pytest.raises(Unanswerable, match="no unbroken stretch of 99 years"):
        past_draws(HALVES, INFLATION, 1, years=99)


def test_a_timeline_through_history_matches_a_plain_loop():
    starts, markets = past_draws(HALVES, INFLATION, 1, years=30, fee=0.01)
    values, ran_out = balances(markets, 130, LIFE)
    after_fee = (1 + HALVES) * 0.99 - 1
    looped = [lived(after_fee.loc[year : year + 29], INFLATION.loc[year : year + 29], 130, LIFE) for year in starts]
    assert values[-1] / markets.prices[-1] == approx([value for value, _ in looped])
    assert list(~ran_out[-1]) == [met for _, met in looped]
    assert (ran_out[-1] & (values[-1] > 0)).any()  # a late sum does not undo having run out


@pytest.mark.parametrize("method", METHODS)
def test_saving_then_spending_meets_the_annuity_formula(method):
    month = 1.05 ** (1 / 12)

    def due(years):
        return (1.05**years - 1) / (month - 1) * month / 12

    saved = 1000 * 1.05**10 + 100 * due(10)
    options = {"years": 60, "method": method, "paths": 3, "pay_at_start": True}
    flows = [CashFlow(100, 0, 10), CashFlow(-90, 10)]
    run = core.simulate([month - 1] * 60, 12, start_value=1000, flows=flows, **options)
    assert run.final_values == approx(saved * 1.05**50 - 90 * due(50))
    most = highest_spending(draw_futures([month - 1] * 60, 12, **options), 1000, flows[:1], start=10)
    assert most == approx(saved * 1.05**50 / due(50))


def test_returns_come_with_the_inflation_of_their_dates():
    """Returns that always beat inflation by 2% leave no doubt in today's money, however wild both are."""
    returns = (1 + INFLATION) * 1.02 - 1
    run = core.simulate(returns, 1, years=30, past_inflation=INFLATION, todays_money=True, paths=200)
    assert run.final_values == approx(1.02**30)
    assert core.simulate(returns, 1, years=30, past_inflation=INFLATION, paths=200).final_values.std() > 0.5
    with pytest.raises(ValueError, match="past_inflation has no figure for 1928"):
        core.simulate(returns, 1, years=30, past_inflation=INFLATION.loc[1950:])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rate", LASTED)
def test_success_rates_are_within_9_points_of_history(method, rate):
    options = {"past_inflation": INFLATION, "pay_at_start": True, "uncertain_mean": True, "method": method}
    run = core.simulate(HALVES, 1, years=30, cash_flow=-rate, **options)
    assert run.success_rate == approx(LASTED[rate] / 69, abs=0.09)
    assert run.ran_out_by.is_monotonic_increasing
    assert run.ran_out_by[30] == approx(1 - run.success_rate)


@pytest.mark.parametrize("confidence", [0.5, 0.9, 0.99])
@pytest.mark.parametrize("leave", [0, 80])
def test_the_spending_found_lasts_as_often_as_asked_and_no_more_does(confidence, leave):
    markets = draw_futures(HALVES, 1, years=30, paths=2000, past_inflation=INFLATION, pay_at_start=True)
    others = [flow for flow in LIFE if flow.amount != -18]
    most = at_confidence(highest_spending(markets, 130, others, start=5, leave=leave), confidence)

    def success(spending):
        flows = [*others, CashFlow(-spending, 5)]
        return invest(markets, 130, 0, 0, leave, todays_money=True, flows=flows).success_rate

    assert success(most * 0.999999) >= confidence > success(most * 1.000001)


def test_nothing_can_be_spent_if_the_plan_fails_before_spending_begins():
    markets = draw_futures([0.0] * 5, 1, years=10, paths=5)
    flows = [CashFlow(-200, 1, once=True), CashFlow(900, 2, once=True)]
    assert np.isnan(at_confidence(highest_spending(markets, 100, flows, start=5), 0.9))


def test_the_first_year_takes_the_quantiles_given_and_later_years_stay():
    markets = draw_futures(HALVES, 1, years=3, pay_at_start=True)
    law = stats.lognorm(0.2, scale=1.05)
    moved = with_first_year(markets, pd.Series(law.ppf([0.05, 0.5, 0.95]) - 1, [0.05, 0.5, 0.95]))
    assert np.quantile(moved.held[0], [0.01, 0.05, 0.75]) == approx(law.ppf([0.01, 0.05, 0.75]), rel=1e-3)
    assert (moved.held[1:] == markets.held[1:]).all()
    assert moved.paid[0] == approx(moved.held[0])
    assert stats.spearmanr(moved.held[0], markets.held[0])[0] > 0.999


@pytest.mark.parametrize("method", METHODS)
def test_a_total_loss_in_the_history_is_flagged(method):
    assert core.simulate([0.2, 0.3, -1.0], 1, years=5, method=method, paths=10).wiped_out
    assert not core.simulate([0.2, 0.3, -0.9], 1, years=5, method=method, paths=10).wiped_out


@pytest.mark.parametrize(
    ("flow", "reason"),
    [
        (CashFlow(1, 30, name="The pension"), "The pension starts at age 90, but the plan ends at age 90"),
        (CashFlow(1, -2, once=True), "comes in the past, at age 58: the age today is 60"),
        (CashFlow(1, 10, 5), "starts at age 70, so it must end later"),
        (CashFlow(1, 10, 15, once=True), "paid once"),
    ],
)
def test_a_timeline_that_makes_no_sense_is_refused(flow, reason):
    with pytest.raises(Unanswerable, match=reason):
        check_flows([flow], 30, age=60)
    with pytest.raises(Unanswerable):
        core.simulate(HALVES, 1, years=30, flows=[flow], paths=5)


def test_the_nearest_blend_finds_a_known_one_whatever_the_luck():
    series = ANNUAL[["US stocks", "10-year Treasuries", "Baa corporate bonds", "Treasury bills"]]
    blend = nearest_blend((series @ [0.6, 0.3, 0, 0.1] + 0.05).loc[2000:], series)
    assert dict(blend.weights) == approx({"US stocks": 0.6, "10-year Treasuries": 0.3, "Treasury bills": 0.1})
    assert (blend.explained, blend.sigma_ratio) == approx((1, 1))
    geared = nearest_blend(2 * series["US stocks"], series)
    assert (dict(geared.weights), geared.sigma_ratio) == ({"US stocks": 1}, approx(2))
    with pytest.raises(Unanswerable, match="at least 8"):
        nearest_blend(HALVES.loc[2020:], series)
