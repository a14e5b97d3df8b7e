"""The panel of estimates and expected returns, as a visitor uses it."""

from tests.app.driver import Visitor
from tests.samples import returns_of
from tests.studies import study_of
from tests.yahoo_standin import Listing, yahoo

MONTHS = returns_of("asset_classes_monthly.csv")


def visitor():
    returns = MONTHS[["US stocks", "US Treasuries"]].assign(Young=MONTHS["World stocks"]["2023":])
    study = study_of(returns, 12, "returns", current={"US stocks": 0.4, "US Treasuries": 0.4, "Young": 0.2})
    return Visitor(study)


def test_actual_dates_warn_until_the_button_brings_the_longer_history_back():
    seen = visitor()
    # A fifth of the money, for 23 of 26 years.
    assert "Young are estimated: 18% of its past figures and 18% of its outlook" in seen.text
    assert "Going back to 2000" in seen.set("actual dates", True).text
    assert "Going back to 2000" not in seen.click("Use the longer history").text


def test_the_assumed_return_follows_the_choice():
    seen = visitor().set("actual dates", True).set("assumptions.means", "history")
    average = 12 * MONTHS.loc["2023":, ["US stocks", "US Treasuries", "World stocks"]].mean() @ [0.4, 0.4, 0.2]
    assert f"assumes {average:.1%} a year for Current, going by this history alone" in seen.text


def test_a_class_or_any_ticker_can_stand_in_for_the_early_years():
    seen = visitor().set("early years:Young", "Asia ex-Japan stocks")
    assert seen.study.assumptions.early_years == {"Young": "Asia ex-Japan stocks"}
    with yahoo(realistic=True):
        seen.control("early years:Young").options.append("efa")
        seen.set("early years:Young", "efa")
        assert seen.study.assumptions.early_years == {"Young": "EFA"}
        seen.control("early years:Young").options.append("NOSUCH")
        assert "No prices could be had for NOSUCH" in seen.set("early years:Young", "NOSUCH").text
    assert seen.study.assumptions.early_years == {"Young": "EFA"}
    assert dict(seen.study.weights("Current")) == {"US stocks": 0.4, "US Treasuries": 0.4, "Young": 0.2}
    assert seen.set("early years:Young", "The best fit").study.assumptions.early_years == {}


def test_estimated_years_are_spoken_of_only_beside_figures_that_use_them():
    seen = Visitor(study_of(MONTHS[["World stocks"]]["2005":].set_axis(["Fund"], axis=1), 12, "returns"))
    assert "Fund are estimated: 19% of its outlook, which goes back to 2000." in seen.text  # beside next year's range
    assert "is estimated" not in seen.go("historical").text
    assert "behind Current, 18% is estimated." in visitor().go("historical").text


def test_a_typed_money_market_fund_is_cash():
    with yahoo(realistic=True) as server:
        flat = server.listing("SPY").prices["2023-04":] * 0 + 1
        server.listings["ZZZXX"] = Listing(flat, instrument="MONEYMARKET")
        seen, cash = Visitor().type("SPY 80, ZZZXX 20"), Visitor().type("SPY 80, cash 20")
    assert "ZZZXX never moves, so it counts as cash" in seen.text
    assert [card.value for card in seen.app.metric] == [card.value for card in cash.app.metric]
