"""Regular saving, multiples, guardrails and a glide path, as a visitor meets them."""

from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
from pytest import approx

from data import InputError, reference
from sigmalab.analysis import Lab, glide, guardrails, leverage, projection, saving, start_years
from sigmalab.study.mixes import renamed, without_mix
from sigmalab.study.plan import Glide, Guardrails, Projection, Saving, Sum, with_age
from sigmalab.study.saved import open_study, save_study
from sigmalab.study.typed import parse
from sigmalab.text import guardrails as say_rails
from sigmalab.text import start_years as say_starts
from tests.app.driver import Visitor, copied, pdf_text
from tests.by_hand import BONDS, MONTHLY, STOCKS, about, at_most, monthly, pct
from tests.studies import changed


def saved_up(returns, payments, value=0.0):
    for change, payment in zip(returns, payments, strict=True):
        value = (value + payment) * (1 + change)
    return value


def test_500_a_month_since_2010():
    visitor = Visitor(monthly(STOCKS)).go("backtest")
    visitor.set("saving.start_value", "0").set("saving.monthly", "500").set("saving.since", "2010")
    returns = MONTHLY.loc["2010":, STOCKS]
    assert (
        f"From Jan 2010 to Dec 2025, $500 a month would have become {about(saved_up(returns, [500] * 192))}"
        in visitor.text
    )
    rows = visitor.tables[0]["Current"]
    assert (rows["Paid in"], rows["Time-weighted return a year"]) == (
        "$96,000",
        pct((1 + returns).prod() ** (1 / 16) - 1),
    )
    ends = [saved_up(MONTHLY[STOCKS].iloc[at : at + 120], [500] * 120) for at in range(193)]
    assert f"anything from {about(min(ends))} from" in visitor.text and "of the 193 starts" in visitor.text
    assert "Deepest fall since 2000" in visitor.go("dashboard.py").text
    levels = (1 + reference.inflation()["2010":"2025"]).cumprod()
    end = saved_up(returns, 500 * levels.shift(fill_value=1.0))
    assert about(end) in visitor.go("backtest").set("saving.indexed", True).text.splitlines()[0]
    assert (
        f"{about(end / levels.iloc[-1])} in Current" in visitor.set("real", True).text
        and "$96,000 was paid" in visitor.text
    )
    assert "The dates end before 2030" in visitor.set("saving.since", "2030").text


def test_withdrawals_say_when_the_money_ran_out():
    ends = (100_000 - 1000 * (1 / (1 + MONTHLY[STOCKS]).cumprod().shift(fill_value=1.0)).cumsum()).lt(0)
    text = Visitor(monthly(STOCKS, saving=Saving(-1000.0)), folded=True).go("backtest").text
    assert f"The money ran out in {ends.idxmax():%b %Y} with Current" in text


def test_the_rules_side_by_side():
    table = saving.by_rule(Lab(monthly({STOCKS: 0.5, BONDS: 0.5})), "Current")
    assert list(table["times"][:4]) == [0, 311, 103, 25] and 0 < table.at["bands", "times"] < 40
    assert table.at["never", "cagr"] == approx((1 + MONTHLY[[STOCKS, BONDS]]).prod().mean() ** (1 / 26) - 1)


@pytest.mark.parametrize(
    ("line", "amounts"),
    [
        ("3x SPY", {"3x SPY": 0}),
        ("-1x QQQ 20, 2× gold 30, VTI 50", {"-1x QQQ": 0.2, "2x GLD": 0.3, "VTI": 0.5}),
        ("40% 1.5x spy, 60% BND", {"1.5x SPY": 0.4, "BND": 0.6}),
    ],
)
def test_a_multiple_is_typed(line, amounts):
    assert parse(line).amounts == approx(amounts)


@pytest.mark.parametrize("line", ["30x SPY", "0x SPY", "3x cash", "3x World stocks"])
def test_a_multiple_that_makes_no_sense_is_refused(line):
    with pytest.raises(InputError, match=r"multiple must lie|can be no"):
        parse(line)


def test_a_multiple_is_marked_follows_its_prices_and_is_eaten_by_sigma(live):
    visitor = Visitor(folded=True).type("3x SPY 50, BND 50")
    assert "3x SPY is simulated" in visitor.text and "How σ" in visitor.follow("See what σ costs").app.expander[3].label
    parts = leverage.growth_parts(Lab(visitor.study), "3x SPY")
    assert parts["drag"] == approx(-3 * parts["sigma"] ** 2, rel=0.1)  # k (k − 1) σ² / 2
    linked = Visitor(**parse_qs(urlsplit(copied(Visitor(visitor.study).go("report"))).query))
    again = Visitor(open_study(save_study(visitor.study)), folded=True).click("Update prices")
    for study in (linked.study, again.study):
        assert study.history.returns["3x SPY"].dropna().equals(visitor.study.history.returns["3x SPY"].dropna())
    assert set(visitor.go("dashboard.py").type("VTI 100").study.history.returns) == {"VTI"}
    live.fault = "offline"
    assert "no daily prices could be had for IWM" in visitor.type("2x IWM").app.error[0].value


def retiree(current=None, proposed=None, **plan):
    plan = Projection(**{"age": 65, "spending": 4500.0, "paths": 500, **plan})
    return monthly(current or {STOCKS: 0.6, BONDS: 0.4}, proposed, projection=plan)


def test_a_blend_follows_the_mix(live):
    for study in (retiree(), Visitor(folded=True).type("VTI 60, BND 40").study):
        assert dict(start_years.blend(Lab(study), "Current").weights) == approx(
            {STOCKS: 0.6, "10-year Treasuries": 0.4}
        )
    assert start_years.blend(Lab(retiree("Investment-grade bonds")), "Current").weights["Baa corporate bonds"] == 0.25


def test_the_start_years_check_the_one_figure_against_the_same_goal():
    lab, annual = Lab(retiree(goal=50_000.0)), reference.annual()
    amount = projection.affordable_amount(projection.spending(lab, "Current"))
    real = ((1 + 0.6 * annual[STOCKS] + 0.4 * annual["10-year Treasuries"]) / (1 + annual["Inflation"])).to_numpy() - 1
    ends = [saved_up(real[at : at + 30], [-amount] * 30, 100_000) for at in range(69)]
    said = f"would have lasted and left the goal in {sum(end >= 50_000 for end in ends)} of the 69 start years"
    assert f"{at_most(amount)} a year with Current {said}" in say_starts.check(lab)


def test_guardrails_in_money_count_a_pension():
    plain, pensioned = (Lab(retiree(spending=0.0, sums=sums)) for sums in ((), (Sum("Pension", 3000.0, 70),)))
    for lab in (plain, pensioned):
        rails = guardrails.rails(lab, "Current")
        assert rails.cut_at < 100_000 < rails.raise_at and (rails.cut_to, rails.floor) == approx(
            (0.9 * rails.spending, 0.75 * rails.spending)
        )
        assert say_rails.rule(lab, "Current").startswith(
            f"With Current, spend {at_most(projection.spending(lab, 'Current'))} a year"
        )
        assert guardrails.in_futures(lab, "Current").lasts > 0.92  # against 90% with no changes
    assert guardrails.rails(pensioned, "Current").cut_at < guardrails.rails(plain, "Current").cut_at
    lab = Lab(retiree())
    found, (year, paid) = guardrails.in_futures(lab, "Current"), guardrails.in_the_past(lab, "Current")
    assert found.lasts > found.lasts_unbent == approx(1 - projection.futures(lab)["Current"].ran_out_rate)
    assert (year, paid.iloc[0], paid[paid > 0].min()) == (1966, 4500, 0.75 * 4500)


def test_a_glide_between_equal_mixes_is_the_plain_plan_and_any_other_lies_on_the_same_draws():
    mix = {STOCKS: 0.6, BONDS: 0.4}
    lab = Lab(retiree(mix, mix, glide=Glide("", "Proposed", 70, 80)))
    assert np.array_equal(glide.future(lab).final_values, projection.futures(lab)["Current"].final_values)
    assert glide.spending(lab) == projection.spending(lab, "Current")
    lab = Lab(retiree(STOCKS, BONDS, glide=Glide("", "Proposed", 70, 80)))
    first, last = (projection.draws_of(lab, name).held for name in ("Current", "Proposed"))
    for year, share in ((5, 0), (6, 0.1), (14, 0.9), (29, 1)):
        assert glide.draws(lab).held[year] == approx((1 - share) * first[year] + share * last[year], rel=1e-5)


def test_a_glide_keeps_to_its_ages_and_its_mixes():
    study = retiree(STOCKS, BONDS, glide=Glide("", "Proposed", 70, 80))
    cleared = with_age(study.projection, None)
    assert cleared.glide == Glide("", "Proposed", 5, 15) and with_age(cleared, 60, study.projection).glide.end == 80
    assert renamed(study, "Proposed", "Safe").projection.glide.last == "Safe"
    assert not glide.is_set(Lab(without_mix(study, "Proposed")))


def test_a_link_a_saved_study_and_the_pdf_carry_the_choices():
    visitor = Visitor(monthly(STOCKS, BONDS, projection=Projection(paths=500))).go("scenarios")
    visitor.set("projection.guardrails.on", True).set("projection.guardrails.floor", "80").set("glide to", "Proposed")
    assert "Glide path" in visitor.app.metric[0].delta.replace("\xa0", " ") and "Starting in 1966" in visitor.tables[0]
    assert "ends before it starts" in visitor.set("projection.glide.start", "12").text
    visitor.set("projection.glide.start", "2").go("backtest").set("rebalance", "bands").set("band", "3")
    study = visitor.set("saving.monthly", "250").set("saving.since", "2005").study
    linked = Visitor(**parse_qs(urlsplit(copied(visitor.go("report"))).query)).study
    for other in (linked, open_study(save_study(study))):
        assert (other.band, other.saving, other.projection) == (0.03, Saving(250.0, since=2005), study.projection)
    text = pdf_text(study)
    for phrase in (
        "Never go below",
        "moves from Current to Proposed",
        "and then $250 a month",
        "over 3 points from its",
    ):
        assert phrase in text
    saver = replace(study.projection, cash_flow=100.0, guardrails=Guardrails(True))
    assert "This plan only saves" in Visitor(changed(study, projection=saver)).go("scenarios").text
