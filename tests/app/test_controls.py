"""Controls do what was meant."""

from urllib.parse import parse_qs, urlsplit

import pytest
from pytest import approx

from sigmalab.study.assumptions import Scenario
from sigmalab.study.plan import Projection, Sum
from sigmalab.study.sources import sample_study
from tests.app.driver import Visitor, copied
from tests.clients import SECOND, positions_file
from tests.invented_market import prices_of
from tests.studies import changed

SAMPLE = sample_study("asset-classes")


def shocks(visitor):
    return visitor.go("scenarios").tab("Shocks")


def test_the_example_shock_gives_way(live):
    visitor = shocks(Visitor().type("SPY 40, QQQ 20, AAPL 20, GLD 20"))
    assert "If stocks fell 30%," in visitor.text and "This is an example" in visitor.text
    assert visitor.study.assumptions.what_if.is_blank
    visitor = shocks(Visitor(changed(visitor.study, what_if=Scenario(shocks={"SPY": -0.5}))))
    assert "If SPY fell 50%," in visitor.text and "example" not in visitor.text and not visitor.app.warning
    assert "If stocks fell 30%," in visitor.click("Clear the shock").text


def test_shocks_that_contradict_each_other_are_named_and_never_amplified(live):
    study = Visitor().type("SPY 40, QQQ 20, AAPL 20, GLD 20").study

    def moves(**typed):
        visitor = shocks(Visitor(changed(study, what_if=Scenario(shocks=typed))))
        return visitor, visitor.app.dataframe[0].value["result"].str.replace("−", "-").astype(float)

    market, fund = {"Stocks (market)": -0.3}, {"SPY": -0.5}
    (visitor, both), (_, mild), (_, harsh) = moves(**market, **fund), moves(**market), moves(**fund)
    assert "Stocks (market) and SPY contradict each other" in visitor.app.warning[0].value.replace("\\", "")
    for name in ("QQQ", "AAPL", "GLD"):
        assert min(mild[name], harsh[name]) <= both[name] <= max(mild[name], harsh[name])
    assert visitor.click("Clear Stocks").study.assumptions.what_if.shocks == fund


def test_a_kept_shock_outlasts_its_fund_and_one_that_is_lost_can_go(live):
    kept = Scenario("Crash", {"SPY": -0.5})
    visitor = Visitor(changed(Visitor().type("SPY 100").study, what_if=kept, scenarios=(kept,))).type("VTI 100")
    loss = float(shocks(visitor).tables[-1].at["Crash", "Current move"].lstrip("−$").replace(",", ""))
    assert loss == approx(50_000, rel=0.1)
    shocks(visitor.go("dashboard.py").set("sample", "two-portfolios"))
    assert visitor.tables[-1].at["Crash", "Current move"] == "–" and "SPY −50% (not applied)" in visitor.text
    assert visitor.app.dataframe[0].value.index[0] == "SPY"
    assert visitor.click("Remove").click("Clear the shock").study.assumptions == SAMPLE.assumptions


def test_keeping_a_scenario_under_a_name_in_use_asks():
    first = Scenario("Crash", {"US stocks": -0.4})
    visitor = shocks(Visitor(changed(SAMPLE, scenarios=(first,)))).set("assumptions.what_if.rates", "2")
    visitor.control("assumptions.what_if.name").set_value("Crash")  # the click sends it
    assert "called Crash is kept already" in visitor.click("Keep it").text
    assert visitor.study.assumptions.scenarios == (first,)
    assert visitor.click("Keep both").study.assumptions.scenarios == (first, Scenario("Crash 2", rates=0.02))
    visitor.set("assumptions.what_if.name", "Crash").click("Keep it").click("Replace it")
    assert [one.rates for one in visitor.study.assumptions.scenarios] == [0.02, 0.02]


def planned(**plan):
    return Visitor(changed(SAMPLE, projection=Projection(paths=200, **plan))).go("scenarios")


def test_retyping_an_age_leaves_the_pension_and_the_retirement_at_theirs():
    visitor = planned(age=60, retire_in=3, retire_at=62, sums=(Sum("Pension", 9000.0, 67),)).set("projection.age", "")
    assert visitor.study.projection.sums[0].start == 7
    plan = visitor.click("Add a one-off").set("projection.age", "55").study.projection
    assert ([one.start for one in plan.sums], plan.retire_at) == ([67, 55 + 3], 62)


def test_a_plan_that_fails_at_any_spending_says_so():
    visitor = planned(goal=50_000_000.0)
    assert "No spending, however low, makes it 90% sure" in visitor.text and "$0" not in visitor.text


@pytest.mark.parametrize(("goal", "count"), [(1.0, 79), (1e9, 0)])
def test_the_start_years_say_how_many_reached_the_goal(goal, count):
    assert f"was reached in {count} of the 79." in planned(goal=goal).text  # 1928 to 2006


@pytest.mark.parametrize(("text", "amount"), [("60k", 60_000), ("$60,000", 60_000), ("1.2m", 1_200_000)])
def test_every_field_of_money(text, amount):
    visitor = planned(retire_in=5, sums=(Sum("Gift", 1.0, 1, once=True),))
    for key in ("value", "projection.cash_flow", "projection.spending", "projection.goal", "sum:0:amount"):
        assert visitor.set(key, text).control(key).value == f"{amount:,}"
    study = visitor.go("mix").tab("Risk limit").set("limit", text).study
    plan = study.projection
    assert {study.value, plan.cash_flow, plan.spending, plan.goal, plan.sums[0].amount} == {amount}
    assert study.limit.amount == 1


@pytest.mark.parametrize(
    ("key", "text", "reason", "shown"),
    [
        ("value", "0", "at least 1", "100,000"),
        ("value", "lots", "not a number", "100,000"),
        ("value", "€5k", "is in EUR", "100,000"),
        ("projection.years", "2.5", "not a whole number", "20"),
        ("projection.confidence", "120%", "at most 99", "90"),
    ],
)
def test_what_is_refused_is_named_and_the_field_shows_the_studys_value(key, text, reason, shown):
    visitor = planned().set(key, text)
    assert reason in visitor.app.error[0].value and visitor.control(key).value == shown


def test_a_file_sets_the_value_field_after_a_refusal(server):
    visitor = Visitor().set("value", "0").upload(("a.csv", positions_file(SECOND)))
    assert visitor.control("value").value == "150,000" and not visitor.app.error


def test_a_limit_in_money_stays_that_sum_and_one_in_percent_that_share():
    visitor = Visitor().go("mix").tab("Risk limit").set("limit", "10k").set("value", "200k")
    assert "The limit is a loss of $10,000 in a bad year. Current is outside it" in visitor.text
    assert visitor.set("limit kind", "loss").control("limit").value == "5"
    assert "a loss of $60,000" in visitor.set("limit", "15%").set("value", "400k").text
    assert visitor.set("limit kind", "sigma").control("limit").value == "" and visitor.study.limit.kind == "loss"


def test_a_what_if_on_start_shows_before_beside_after():
    visitor = Visitor().type("stocks 50, bonds 30, gold 20").type("add 10% gold")
    assert "Current stays as it was" in visitor.text and "with Proposed." in visitor.text
    assert "20% → 30%" in list(visitor.charts[0]["kinds"]["label"])
    assert all("Proposed" in card.delta for card in visitor.app.metric)


def test_a_file_of_prices_that_no_mix_holds_says_what_came_and_offers_it():
    content = prices_of(["AAPL"]).loc["2020":].to_csv().encode()
    visitor = Visitor().type("stocks 70, bonds 30").upload(("apple.csv", content))
    assert "apple.csv brought AAPL, which no mix holds" in visitor.text
    assert "## AAPL swung by" in visitor.follow("Show AAPL").text


def test_a_link_gives_the_senders_figures(live):
    sender = (
        Visitor().type("SPY 60, NEWF 20, BND 20").set("early years of", "NEWF").set("early years:NEWF", "World stocks")
    )
    sender = Visitor(changed(sender.study, expected_means={"SPY": 0.04}))
    sender.go("mix").tab("Risk limit").set("limit", "12k").go("backtest").set("real", True)
    query = parse_qs(urlsplit(copied(sender.go("report"))).query)
    assert "It leaves out" not in sender.text
    receiver = Visitor(**query)
    for page in ("dashboard.py", "backtest", "scenarios"):
        assert receiver.go(page).text.splitlines()[:2] == sender.go(page).text.splitlines()[:2]
    assert "past its limit of $12,000" in receiver.go("dashboard.py").text
    text = sender.set("value", "1m").go("scenarios").set("projection.spending", "40k").go("report").text
    assert "so its amounts are for $100,000. The limit becomes the same share of that. It leaves out the plan's" in text
