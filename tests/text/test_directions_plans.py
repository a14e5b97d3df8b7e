"""Both sides of each sentence about crises, plans and start years."""

import math
import re
from dataclasses import replace
from datetime import date
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from sigmalab.analysis import Lab
from sigmalab.analysis.projection import futures
from sigmalab.analysis.report import stretches
from sigmalab.study.plan import Projection, Sum
from sigmalab.study.sources import sample_study
from sigmalab.text import case, projection, replays, report_tables, start_years, timeline
from tests.by_hand import BONDS, GOLD, MONTHLY, STOCKS, UNDATED, about, at_most, monthly, pct, undated, wait
from tests.samples import table
from tests.studies import changed, study_of

ANNUAL = table("us_history_annual.csv")
STEADY = pd.DataFrame({"High": [0.06] * 30, "Low": [0.01] * 30}, pd.RangeIndex(1, 31, name="Year"))


def steady(now, then, **plan):
    """Every future is the same."""
    projected = Projection(**{"inflation": 0.0, "paths": 100, **plan})
    return Lab(study_of(STEADY, 1, "returns", current={now: 1.0}, proposed={then: 1.0}, projection=projected))


def amounts(text):
    return [float(found.replace(",", "")) for found in re.findall(r"\$([\d,]*\d)", text)]


def test_a_crisis_is_a_loss_for_stocks_and_a_gain_for_treasuries():
    lab = Lab(monthly(STOCKS, BONDS, yardstick=None))
    crisis = next(episode for episode in stretches(lab) if "2008" in episode.stretch.name)
    loss, gain = ((1 + MONTHLY.loc["2007-11":"2009-02", held]).prod() - 1 for held in (STOCKS, BONDS))
    assert replays.answer(lab, crisis) == (
        f"If the markets of Nov 2007 to Feb 2009 came again, $100,000 would see a loss of {about(-100_000 * loss)} "
        f"({pct(loss, 1)}) in the Current mix and a gain of {about(100_000 * gain)} (+{gain:.1%}) in the Proposed mix."
    )
    months = int(((1 + MONTHLY.loc["2007-11":, STOCKS]).cumprod()["2009-02":] >= 1).argmax())
    assert [card.values for card in replays.cards(lab, crisis)] == [
        {"Current": about(100_000 * loss), "Proposed": about(100_000 * gain, "+")},
        {"Current": wait(months), "Proposed": "No loss"},
    ]


def test_a_loss_that_was_never_made_back():
    assert (1 + MONTHLY.loc["2008-07":, "Commodities"]).cumprod().max() < 1
    lab = Lab(monthly("Commodities", own_start=date(2008, 7, 1), own_end=date(2009, 2, 28)))
    assert report_tables.crises(lab)["Time to recover"].iloc[-1] == "Not yet"
    assert replays.cards(lab, stretches(lab)[-1])[1].values["Current"] == "Not yet"


def lasting(rate, years=20):
    """What $100,000 pays at the start of each year."""
    return 100_000 / sum((1 + rate) ** -year for year in range(years))


@pytest.mark.parametrize(("now", "then"), [("High", "Low"), ("Low", "High")])
def test_the_money_lasts_or_runs_out(now, then):
    lab, chance = steady(now, then, cash_flow=-7000.0), {"High": "over 99%", "Low": "0%"}
    assert lasting(0.01, 16) < 7000 < lasting(0.01, 15) and lasting(0.06) > 7000
    assert projection.answer(lab) == (
        f"Spending $7,000 a year, the money lasts for 20 years in {chance[now]} of futures with the Current mix, "
        f"and in {chance[then]} with Proposed."
    )
    poorer = "Current" if now == "Low" else "Proposed"
    assert projection.shortfall(lab) == f"In a poor future (1 in 20) the money is gone after 16 years with {poorer}."
    moves = f"lasts {'rises' if now == 'Low' else 'falls'} from {chance[now]} to {chance[then]}"
    assert moves in " ".join(case.what_changes(lab, "Proposed"))
    assert list(case.costs(lab).loc["Chance that the money lasts for 20 years"]) == [chance[now], chance[then]]
    most = [at_most(lasting(STEADY.at[1, held])) for held in (now, then)]
    assert f"no more than {most[0]} a year with Current and {most[1]} a year with Proposed" in projection.spending(lab)


def test_money_that_always_lasts_has_no_shortfall():
    assert projection.shortfall(steady("High", "Low", cash_flow=-1000.0)) == ""


@pytest.mark.parametrize(("today", "kind", "prices"), [(True, "today's", 1.03**20), (False, "future", 1)])
def test_the_goal_is_met_or_missed_in_todays_money_or_the_futures(today, kind, prices):
    lab = steady("High", "Low", inflation=0.03, todays_money=today, goal=150_000.0)
    high, low = (about(100_000 * growth**20 / prices) for growth in (1.06, 1.01))
    assert projection.answer(lab).endswith(
        f"near {high} in {kind} money, or at {high} in a poor future; with Proposed, {low} and {low}."
    )
    assert projection.cards(lab)[0].values == {"Current": "100%", "Proposed": "0%"}


def test_the_poor_the_middle_and_the_lucky_future_are_the_lognormals():
    plan = Projection(years=10, method="lognormal", uncertain_mean=False, inflation=0.0)
    lab = Lab(undated("Wild", projection=plan))
    variance = math.log1p((0.06 / 1.009) ** 2)
    end = NormalDist(120 * (math.log(1.009) - variance / 2), math.sqrt(120 * variance))
    poor, middle, lucky = (100_000 * math.exp(end.inv_cdf(level)) for level in (0.05, 0.5, 0.95))
    cards = {card.label: card.values["Current"] for card in projection.cards(lab)}
    assert amounts(projection.answer(lab))[1:] == approx([middle, poor], rel=0.05)
    assert projection.fans(lab)["Current"].tables["fan"]["p95"].iloc[-1] == approx(lucky, rel=0.05)
    assert amounts(cards["Middle outcome after 10 years"]) == approx([middle], rel=0.05)
    assert amounts(cards["Poor outcome after 10 years"]) == approx([poor], rel=0.05)
    paths = np.random.default_rng(0).normal(end.mean / 120, variance**0.5, (5000, 120)).cumsum(axis=1)
    falls = -100 * np.expm1((paths - np.maximum.accumulate(paths.clip(min=0), axis=1)).min(axis=1))
    found = list(-100 * futures(lab)["Current"].drawdowns[["typical", "bad"]])
    assert found == approx(np.quantile(falls, [0.5, 0.95]), abs=2)


@pytest.mark.parametrize(("jump", "word"), [(-0.3, "better"), (0.3, "worse")])
def test_a_bell_curve_hides_crashes_and_invents_them_from_booms(jump, word):
    returns = UNDATED[["Calm"]].copy()
    returns.iloc[[20, 70]] = jump
    said = projection.bell_curve_cost(Lab(study_of(returns, 12, "returns")))
    assert re.search(rf"a loss of \S+ Assuming a bell curve makes that look \S+ {word}\.", said)


@pytest.mark.parametrize(
    ("plan", "said"),
    [
        ({"cash_flow": 500.0}, "Saving $500 a year"),
        ({"cash_flow": -500.0}, "Spending $500 a year"),
        ({"spending": 900.0, "retire_in": 5}, "Spending $900 a year from year 6"),
        ({"spending": 900.0, "age": 60}, "Spending $900 a year from 65"),
        (
            {"cash_flow": 5.0, "spending": 9.0, "retire_in": 5},
            "Saving $5 a year for 5 years and then spending $9 a year",
        ),
    ],
)
def test_saving_or_spending(plan, said):
    assert timeline.payments(steady("High", "Low", **plan)) == said


def test_sums_that_come_in_and_go_out():
    sums = (Sum("Fees", -300.0, 2, 6, indexed=False), Sum("Sale", 800.0, 3, once=True))
    assert timeline.other_sums(steady("High", "Low", sums=sums)) == (
        "“Fees” costs $300 a year from year 3 to year 6, and does not rise with prices. "
        "“Sale” brings in $800 after 3 years."
    )


def since_1928(cash_flow):
    plan = Projection(years=30, cash_flow=cash_flow, paths=100)
    return Lab(changed(sample_study("us-history"), current={STOCKS: 1.0}, proposed={}, projection=plan))


def from_each_year(drawn):
    """For 30 years in US stocks after inflation: what is left, the years paid, and the most that lasts."""
    real, found = (1 + ANNUAL[STOCKS]) / (1 + ANNUAL["Inflation"]), {}
    for start in range(1928, 1997):
        years = real.loc[start : start + 29]
        costs = (1 / years.cumprod().shift(fill_value=1.0)).cumsum()  # today, of 1 in each year so far
        left = max(100_000 - drawn * costs.iloc[-1], 0) * years.prod()
        found[start] = left, (drawn * costs <= 100_000).sum(), 100_000 / costs.iloc[-1]
    return pd.DataFrame(found, ["left", "paid", "most"]).T


def test_the_worst_and_the_best_start_year():
    left = from_each_year(0)["left"]
    assert start_years.answer(since_1928(0.0), "Current").startswith(
        f"Of the 69 start years from 1928 to 1996, the worst ({left.idxmin()}) turned $100,000 into "
        f"{about(left.min())} after 30 years, and the best ({left.idxmax()}) into {about(left.max())}."
    )


@pytest.mark.parametrize(("drawn", "all_last"), [(3000, True), (6000, False)])
def test_every_start_year_lasted_or_the_worst_ran_out(drawn, all_last):
    lab, starts = since_1928(-float(drawn)), from_each_year(drawn)
    worst, lasted = starts["most"].idxmin(), (starts["paid"] == 30).sum()
    count = "all" if all_last else f"{lasted} of the"
    end = f"left {about(starts.left[worst])}" if all_last else f"ran out after {starts.paid[worst]:.0f} years"
    assert start_years.answer(lab, "Current").endswith(
        f"lasted for 30 years in {count} 69 start years from 1928 to 1996. The worst start, {worst}, {end}."
    )
    assert dict(start_years.table(lab)["Current"]) == {
        "Start years that lasted": f"{lasted} of 69",
        "The worst start": str(worst),
    }
    paths = start_years.chart(lab, "Current").tables["paths"].query("year == 30").set_index("start")
    assert list(paths["value"]) == approx(list(starts["left"]), rel=1e-4, abs=1)
    assert list(paths["name"].str.contains("out")) == list(starts["paid"] < 30)


def test_futures_that_disagree_with_history_give_both_returns():
    study = since_1928(-5000.0).study
    lab = Lab(changed(study, projection=replace(study.projection, means={"Current": 0.03}, past_inflation=False)))
    earned = ((1 + ANNUAL[STOCKS]) / (1 + ANNUAL["Inflation"]) - 1).mean()
    said = f"They assume {1.03 / 1.025 - 1:.1%} a year after inflation, where this blend earned {earned:.1%},"
    assert said in start_years.against_futures(lab, "Current")
    assert start_years.against_futures(since_1928(-1000.0), "Current") == ""


@pytest.mark.parametrize(("held", "is_warned"), [(STOCKS, False), (GOLD, True)])
def test_a_mix_unlike_any_blend_of_us_markets_is_warned_of(held, is_warned):
    assert bool(start_years.warnings(Lab(monthly(held)), ["Current"])) == is_warned
