"""Both sides of each verdict on how risky a mix is, with the figures in it worked out by hand."""

import math
import re
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from core.forecast import Scorecard
from core.portfolio.limit import RiskLimit
from sigmalab.analysis import Lab
from sigmalab.analysis.limit import Offer, nearest_offer
from sigmalab.analysis.shape import spread
from sigmalab.analysis.volatility import var_check
from sigmalab.study.assumptions import Scenario
from sigmalab.study.model import Mix
from sigmalab.text import (
    backtest,
    case,
    comparison,
    experts,
    figures,
    limit,
    risk,
    shape,
    slide,
    volatility,
    what_ifs,
)
from tests.by_hand import (
    BONDS,
    GOLD,
    MONTHLY,
    STOCKS,
    UNDATED,
    about,
    at_target,
    bell_year,
    changes_of,
    deepest_fall,
    growth,
    monthly,
    pct,
    replayed,
    risk_shares,
    shocked,
    sigma,
    stressed_sigma,
    three_digits,
    undated,
    usd,
    wait,
)
from tests.studies import study_of

BAD = {name: three_digits(100_000 * bell_year(returns)) for name, returns in UNDATED.items()}
IN_A_BAD_YEAR = {
    "Calm": f"loss of {usd(-BAD['Calm'])}",
    "Wild": f"loss of {usd(-BAD['Wild'])}",
    "Sure": f"gain of {usd(BAD['Sure'])}",
}
SIGMAS = {"Calm": "5.20%", "Wild": "20.78%", "Sure": "0.69%"}  # 1.5%, 6% and 0.2% times √12


def alone(returns, periods=12):
    """A lab whose one series, A, has these returns and no dates."""
    return Lab(study_of(pd.DataFrame({"A": returns}, pd.RangeIndex(1, len(returns) + 1)), periods, "returns"))


@pytest.mark.parametrize(
    ("now", "then", "swings"),
    [("Wild", "Calm", "less than"), ("Calm", "Wild", "more than"), ("Wild", "Sure", "less than")],
)
def test_the_proposal_against_what_is_held(now, then, swings):
    assert comparison.answer(Lab(undated(now, then))).startswith(
        f"Proposed swings {swings} Current (σ {SIGMAS[then]} a year against {SIGMAS[now]}), "
        f"and a bad year would bring a {IN_A_BAD_YEAR[then]} instead of a {IN_A_BAD_YEAR[now]}."
    )


@pytest.mark.parametrize(
    ("now", "then", "verdict"),
    [
        ("Wild", "Calm", "Proposed is calmer than Current by more than chance"),
        ("Calm", "Wild", "Proposed is rougher than Current by more than chance"),
        ("Calm", {"Calm": 0.88, "Wild": 0.12}, "small enough to be chance"),
    ],
)
def test_calmer_rougher_or_chance(now, then, verdict):
    assert verdict in comparison.beyond_noise(Lab(undated(now, then)))


def test_the_same_mix_changes_nothing():
    lab = Lab(undated("Calm", "Calm"))
    assert "Proposed swings as much as Current" in comparison.answer(lab)
    assert case.what_changes(lab, "Proposed") == ["Proposed changes none of these figures."]


def test_the_calmest_and_the_roughest_asset_and_a_years_range():
    lab = Lab(undated("Calm"))
    assert figures.extremes(lab) == "The calmest asset is Sure, with σ 0.69% a year. The roughest is Wild, with 20.78%."
    assert figures.swings(lab, "Wild").startswith(f"Wild swung by {SIGMAS['Wild']} a year (its σ)")
    years = experts.table(lab).loc["Current", ["year_in_50", "year_low", "year_in_10", "year_in_5", "year_high"]]
    assert list(years) == approx([bell_year(UNDATED["Calm"], level) for level in (0.02, 0.025, 0.1, 0.2, 0.975)])


def test_the_likely_sigma_runs_from_below_the_seen_one_to_above_it():
    lab = Lab(undated("Wild"))
    low, high = (float(word.rstrip("%.")) for word in figures.swings(lab, "Current").split()[-3::2])
    # For a bell curve, σ's own error is σ / √(2n).
    assert (low, high) == approx([20.78 * (1 + side * 1.96 / 240**0.5) for side in (-1, 1)], abs=1)
    assert comparison.certainty(lab, "Current").endswith(f"between {low}% and {high}%.")


@pytest.mark.parametrize(("now", "then", "sign"), [("Wild", "Calm", "−"), ("Calm", "Wild", "+")])
def test_the_change_is_the_proposal_less_what_is_held(now, then, sign):
    change = comparison.table(Lab(undated(now, then)))["Change"]
    assert list(change[["σ a year", "A bad year (1 in 20)"]]) == [f"{sign}15.58 pts", usd(BAD[then] - BAD[now], "+")]


@pytest.mark.parametrize(("held", "outcome"), [("Wild", "lose {} or more"), ("Sure", "gain less than {}")])
def test_the_question_before_a_limit_is_set(held, outcome):
    amount = f"{usd(abs(BAD[held]))} ({abs(bell_year(UNDATED[held])):.1%})"
    assert f"in Current would {outcome.format(amount)}." in limit.question(Lab(undated(held)))


@pytest.mark.parametrize(
    ("bound", "stated", "risks", "plainly"),
    [
        (RiskLimit("sigma", 0.1), "σ 10% a year", "σ {sigma} a year", "10% in typical yearly swings"),
        (RiskLimit("loss", 0.1), "a loss of $10,000 in a bad year", "a {bad} in a bad year", "$10,000 in a bad year"),
    ],
    ids=["sigma", "loss"],
)
@pytest.mark.parametrize(("now", "then"), [("Calm", "Wild"), ("Wild", "Calm")])
def test_inside_and_outside_the_limit(bound, stated, risks, plainly, now, then):
    def side(calm, wild):
        return [{"Calm": calm, "Wild": wild}[held] for held in (now, then)]

    lab = Lab(undated(now, then, limit=bound))
    at = [risks.format(sigma=SIGMAS[held], bad=IN_A_BAD_YEAR[held]) for held in (now, then)]
    first, second = side("inside", "outside")
    assert limit.verdict(lab, bound) == (
        f"The limit is {stated}. Current is {first} it, at {at[0]}. Proposed is {second} it, at {at[1]}."
    )
    assert list(case.costs(lab).loc[f"Your limit: {plainly}"]) == side("Within it", "Beyond it")
    assert case.lead(lab).endswith(f"That is {side('within', 'more risk than')[0]} your limit of {plainly}.")


def test_the_way_back_inside_the_limit_says_when_it_takes_cash():
    def offered(assets):
        lab = Lab(undated("Wild", assets=assets))
        return limit.offered(lab, nearest_offer(lab, RiskLimit("sigma", 0.06 * 12**0.5 / 4)))

    assert offered(("Wild",)) == (
        "No mix of these assets is inside it without cash. Moving 75% of the money would bring Current inside the "
        "limit. It would then hold 75% CASH and 25% Wild."
    )
    assert offered(("Wild", "Sure")).startswith("Moving 75% of the money")
    assert limit.offered(Lab(undated("Wild")), Offer(None)).endswith("not even with cash.")


@pytest.mark.parametrize(("held", "verb"), [("Wild", "lose"), ("Sure", "gain")])
def test_the_reports_first_sentence(held, verb):
    assert case.lead(Lab(undated(held))) == f"Your $100,000 could {verb} about {usd(abs(BAD[held]))} in a bad year."


def test_a_loss_in_a_bad_year_beside_a_gain_in_2008():
    gain = about(100_000 * replayed({BONDS: 1}, "2007-11", "2009-02")[0])
    assert f"in a bad year, and gain about {gain} in a repeat of 2008." in case.lead(Lab(monthly(BONDS)))


@pytest.mark.parametrize(
    ("now", "then", "outcome", "earns"),
    [
        ("Wild", "Calm", "lose about {} less", "falls from 10.8% to 3.6%"),
        ("Calm", "Wild", "lose about {} more", "rises from 3.6% to 10.8%"),
        ("Wild", "Sure", "be about {} better off", "falls from 10.8% to 6.0%"),
        ("Sure", "Wild", "be about {} worse off", "rises from 6.0% to 10.8%"),
    ],
)
def test_what_gets_better_with_the_proposal_and_what_gets_worse(now, then, outcome, earns):
    loss = f"you would {outcome.format(usd(abs(BAD[then] - BAD[now])))} in a bad year"
    better, worse = [loss, f"the return assumed for an average year {earns}"][:: 1 if now == "Wild" else -1]
    said = case.what_changes(Lab(undated(now, then)), "Proposed")
    assert said == [f"With Proposed, {better}.", f"Against that, {worse}."]


def test_the_slide_runs_from_what_is_held_to_the_proposal():
    tables = slide.chart(Lab(undated("Wild", "Sure")), "Proposed").tables
    for stop, place in ((0, "Current"), (5, "25% of the way"), (20, "Proposed")):
        returns = at_target({"Wild": 1 - stop / 20, "Sure": stop / 20}, UNDATED)
        bad, kind = bell_year(returns), "gain" if stop == 20 else "loss"
        assert list(tables["readouts"].loc[stop, ["headline", "detail"]]) == [
            f"{place}: σ {pct(sigma(returns))} a year",
            f"A bad year (1 in 20): a {kind} of {about(100_000 * abs(bad))}",
        ]
        assert list(tables["bars"].query(f"stop == {stop}")["value"]) == approx([sigma(returns), -bad])


def test_the_main_source_of_risk_need_not_be_the_largest_holding():
    weights = {BONDS: 0.6, STOCKS: 0.3, GOLD: 0.1}
    lab, actual = Lab(monthly(weights)), sigma(at_target(weights))
    assert risk.main_source(lab, "Current") == (
        f"In the Current mix, {risk_shares(weights)[STOCKS]:.0%} of the risk comes from US stocks, "
        "which holds 30% of the money."
    )
    as_one = stressed_sigma(weights, 1, 1)
    saved = f"{100 * (as_one - actual):.2f} pts"
    assert re.findall(r"[\d.]+(?:%| pts)", risk.diversification(lab, "Current")) == [pct(as_one), saved, pct(actual)]


@pytest.mark.parametrize(("held", "market"), [(STOCKS, "stock markets"), (BONDS, "interest rates")])
def test_a_single_class_has_the_risk_of_its_own_market(held, market):
    assert risk.by_market(Lab(monthly(held)), "Current").endswith(
        f"100% of the Current mix's risk comes from {market}."
    )


@pytest.mark.parametrize(("move", "verb", "kind"), [(-0.2, "fell", "loss"), (0.2, "rose", "gain")])
def test_a_sudden_move(move, verb, kind):
    weights = {"Wild": 0.7, "Calm": 0.3}
    lab = Lab(undated(weights, what_if=Scenario("", {"Wild": move})))
    amount = about(100_000 * abs(shocked(weights, "Wild", move, UNDATED)))
    assert what_ifs.answer(lab) == f"If Wild {verb} 20%, $100,000 would see a {kind} of {amount} in the Current mix."
    assert what_ifs.describe(lab, lab.study.assumptions.what_if) == f"Wild {pct(move, 0, '+')}"


def test_a_rougher_market_beside_the_usual_one():
    weights = {"Wild": 0.4, "Calm": 0.6}
    lab, returns = Lab(undated(weights, what_if=Scenario("", {}, 2.0, 0.5))), at_target(weights, UNDATED)
    rougher = stressed_sigma(weights, 2, 0.5, UNDATED)
    bad = 100_000 * bell_year(returns, widened=rougher / sigma(returns))
    assert dict(what_ifs.before_and_after(lab)["Current"]) == {
        "σ a year, usual": pct(sigma(returns)),
        "σ a year, rougher": pct(rougher),
        "Bad year, usual": about(100_000 * bell_year(returns)),
        "Bad year, rougher": about(bad),
    }
    assert what_ifs.answer(lab).endswith(f"a bad year $100,000 would see a loss of {about(-bad)} in the Current mix.")


@pytest.mark.parametrize(("last", "word"), [(0.3, "calmer"), (2.0, "rougher")])
def test_the_latest_sigma_against_the_past(last, word):
    returns = UNDATED["Wild"].to_numpy() * np.repeat([1, last], [102, 18])
    *past, latest = (returns[end - 12 : end].std(ddof=1) * 12**0.5 for end in range(12, 121))
    share = np.mean(np.greater(past, latest) if word == "calmer" else np.less(past, latest))
    assert volatility.latest(alone(returns), "A", 12) == (
        f"Over the latest 12 months, A had a σ of {pct(latest)} a year: {word} than {share:.0%} of the past."
    )


@pytest.mark.parametrize(("ours", "verdict", "best"), [(0.3, "25% smaller", "Ours"), (0.6, "50% larger", "Recent")])
def test_the_forecasts_track_record(ours, verdict, best):
    card = Scorecard(pd.Series({"Other": 0.9, "Ours": ours, "Recent": 0.4}), "Ours", "Recent", 1200)
    said = volatility.track_record(card)
    assert f"error was {verdict} than" in said and said.endswith(f"The best method here was “{best}”.")
    assert volatility.errors(card).index[0].startswith(best)


@pytest.mark.parametrize(("trend", "verdict"), [(1.01, "Too many breaches"), (1, "In line"), (0.99, "Too cautious")])
def test_value_at_risk_in_markets_that_grow_rougher_stay_or_calm_down(trend, verdict):
    returns = np.random.default_rng(2).normal(size=430) * trend ** np.arange(430)
    returns *= 0.1 / np.abs(returns).max()
    lab = alone(returns)
    row = var_check(lab, "A", 0.95).table.loc["historical"]
    seen = sum(returns[at] < np.quantile(returns[:at], 0.05) for at in range(30, 430))
    assert volatility.var_verdict(row) == verdict
    assert volatility.breaches(lab, row, 0.95) == (
        "A 95% value at risk is the loss that only 1 month in 20 should exceed. "
        f"Over 400 months that means 20.0 breaches, and this method had {seen}."
    )


BELL = np.array([NormalDist(0, 0.03).inv_cdf((rank + 0.5) / 200) for rank in range(200)])


@pytest.mark.parametrize(
    ("returns", "verdict"),
    [(BELL**3 * 300, "those losses were {:.0%} deeper"), (np.linspace(-0.05, 0.05, 200), "does not understate")],
    ids=["fat", "thin"],
)
def test_the_tail_against_a_bell_curves(returns, verdict):
    seen = np.sort(returns)[:10].mean()
    normal = -returns.std(ddof=1) * NormalDist().pdf(NormalDist().inv_cdf(0.05)) / 0.05
    lab = alone(returns)
    said = shape.tails(lab, spread(lab, "A", 0.95), 0.95)
    assert (
        f"5% of months the average return was {pct(seen)}, where a bell curve with this σ gives {pct(normal)}" in said
    )
    assert verdict.format(seen / normal - 1) in said


@pytest.mark.parametrize(("returns", "verdict"), [(BELL, "Plausibly"), (BELL**3 * 300, "No")], ids=["bell", "fat"])
def test_a_bell_curve_or_not(returns, verdict):
    assert shape.normality(spread(alone(returns), "A", 0.95))[1] == verdict


@pytest.mark.parametrize("order", [1, -1], ids=["rough lately", "calm lately"])
def test_the_weighted_sigma_leans_to_recent_returns(order):
    returns = (UNDATED["Wild"].to_numpy() * np.linspace(0.2, 1, 120))[::order]
    variance = np.cov(returns, aweights=0.5 ** (np.arange(120)[::-1] / 36))
    card = shape.weighted_sigma(alone(returns), "A", own=False)
    assert (card[1], card[3]) == (pct(math.sqrt(12 * variance)), f"Unweighted: {pct(sigma(returns))}")


def test_through_history_against_the_benchmark():
    lab = Lab(monthly(GOLD, yardstick=Mix("Index", {STOCKS: 1.0})))
    own, index = MONTHLY[GOLD], MONTHLY[STOCKS]
    up, down = (growth(own[rows]) / growth(index[rows]) for rows in (index > 0, index < 0))
    assert dict(backtest.outcome(lab, False)["Current"]) == {
        "Ending value": about(100_000 * (1 + own).prod()),
        "Growth a year": pct(growth(own)),
        "Deepest fall": pct(deepest_fall((1 + own).cumprod()), 1),
        "Beta to Index": f"{own.cov(index) / index.var():.2f}",
        "Beta to US stocks": f"{own.cov(index) / index.var():.2f}",
    }
    against = experts.table(lab).loc["Current", ["tracking_error", "up_capture", "down_capture"]]
    assert list(against) == approx([sigma(own - index), up, down])
    runs = (1 + own).rolling(60).apply(np.prod, raw=True) ** 0.2 - 1
    rolling = backtest.rolling(lab, False)["Current"]
    expected = [pct(value, 1) for value in (runs.min(), runs.median(), runs.max())]
    assert [rolling[f"5 years, {word}"] for word in ("worst", "middle", "best")] == expected
    assert ["after inflation" in backtest.answer(lab, real) for real in (False, True)] == [False, True]


def test_a_fall_was_made_back_or_not_yet():
    falls = backtest.falls(alone([-0.2, 0.1, 0.1, 0.1, -0.1]), "Current", False)
    assert list(falls["depth"]) == approx([-0.2, -0.1])
    assert list(falls["Time to recover"]) == [wait(3), "Not yet"]


def test_what_never_moved():
    assert "no risk to share out" in risk.main_source(alone([0.1, 0.1], 1), "Current")


def test_weights_that_are_never_rebalanced_drift():
    weights = {"Wild": 0.3, "Calm": 0.7}
    values = at_target(weights, (1 + UNDATED).cumprod())
    drifting, fixed = sigma(changes_of(values)), sigma(at_target(weights, UNDATED))
    for rule, seen in (("never", drifting), ("monthly", fixed)):
        row = experts.table(Lab(undated(weights, rebalance=rule))).loc["Current"]
        assert list(row[["sigma_drifting", "sigma_annual"]]) == approx([seen, fixed])


def test_a_move_in_what_is_not_in_the_data_is_not_applied():
    lab = Lab(undated("Wild", what_if=Scenario("", {"Wild": -0.1, "Gone": 0.2})))
    assert what_ifs.describe(lab, lab.study.assumptions.what_if) == "Wild −10%, Gone +20% (not applied)"
    assert "fell 10% and Gone rose 20% (not applied), $100,000 would see a loss of $10,000" in what_ifs.answer(lab)
