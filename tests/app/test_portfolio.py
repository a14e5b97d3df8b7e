"""Typing a portfolio, dropping files and comparing."""

import io

import pandas as pd
import pytest
from pytest import approx

from sigmalab.study.mixes import by_series
from sigmalab.study.saved import save_study
from tests.app.driver import Visitor, pdf_text
from tests.clients import SECOND, closes, positions_file
from tests.samples import ROOT, market
from tests.studies import changed
from tests.yahoo_standin import Listing, yahoo

PRICES = (ROOT / "tests/fixtures/layouts/yahoo.csv").read_bytes()
USUAL = {"VTI": 0.5, "VXUS": 0.3, "BND": 0.2}


def test_one_line_is_all_it_takes_and_gold_makes_room(server):
    visitor = Visitor().type("VTI 50, VXUS 30, BND 20")
    assert (visitor.study.weights("Current"), visitor.study.mix_names) == (USUAL, ("Current", "60/40"))
    assert "50" not in server.asked and visitor.control("portfolio").value == ""
    visitor.type("Add 10% gold")
    assert visitor.study.weights("Current") == USUAL
    assert visitor.study.weights("Proposed") == {"VTI": 0.45, "VXUS": 0.27, "BND": 0.18, "Precious metals": 0.1}
    assert list(visitor.go("mix").tab("Weights").app.dataframe[0].value.index) == [
        "VTI",
        "VXUS",
        "BND",
        "Precious metals",
    ]
    assert visitor.click("Undo").study.own_names == ("Current",)
    assert visitor.click("Undo").study.source.sample == "asset-classes"


def test_amounts_set_the_value_and_added_money_raises_it(server):
    visitor = Visitor().type("VTI: $30,000, BND: $10,000")
    assert (visitor.study.value, visitor.study.weights("Current")) == (40_000, {"VTI": 0.75, "BND": 0.25})
    study = visitor.type("add $10,000 BND").study
    assert (study.value, study.weights("Current")) == (50_000, approx({"VTI": 0.6, "BND": 0.4}))


@pytest.mark.parametrize("sample", ["asset-classes", "us-stocks", "two-portfolios"])
def test_reference_classes_need_no_network(server, sample):
    visitor = Visitor(sample=sample).type("US stocks 60, bonds 40")
    assert "9.11%" in visitor.text and not server.asked


@pytest.mark.parametrize(("text", "named"), [("VTI fifty, BND 50", "VTI fifty"), ("NOPE 50 NADA 50", "NOPE")])
def test_bad_text_is_named_and_changes_nothing(server, text, named):
    visitor = Visitor()
    before = visitor.study
    assert named in visitor.type(text).app.error[0].value
    assert visitor.study is before and visitor.control("portfolio").value == text


def test_a_symbol_that_fails_waits_for_a_stand_in_and_is_no_error_in_the_pdf(server):
    visitor = Visitor().type("VTI 60, NOPE 40")
    assert visitor.study.weights("Current") == {"VTI": 0.6, "NOPE": 0.4}
    assert "no history yet for NOPE: 40%" in visitor.text and "Check the spelling" in visitor.text
    visitor.set("stand-in:NOPE", "US TIPS")
    assert by_series(visitor.study, "Current") == {"VTI": 0.6, "US TIPS": 0.4}
    printed = pdf_text(visitor.study)
    assert "NOPE" in printed and "spelling" not in printed and "no prices under" not in printed


def test_a_slip_can_be_corrected_and_a_waiting_proposal_leaves_the_rest_standing(server):
    visitor = Visitor().type("VTI 60, BND 40").go("mix").type("SPY 50, BNDD 50")
    assert "Proposed has no figures until BNDD has a history" in visitor.text and "bad year" in visitor.text
    visitor.go("dashboard.py").set("holding", "BNDD").set("ticker:BNDD", "ief")
    assert by_series(visitor.study, "Proposed") == {"SPY": 0.5, "IEF": 0.5}


def test_offline_common_funds_are_approximated_and_it_says_so(offline):
    visitor = Visitor().type("VTI 60, BND 40").go("mix").set("known", "Permanent")
    assert by_series(visitor.study, "Current") == {"US stocks": 0.6, "US Treasuries": 0.4}
    for said in ("For lack of prices, and as a guess, the figures treat", "Harry Browne"):
        assert said in visitor.text
    assert "Long Treasuries" in by_series(visitor.study, "Permanent")
    assert "connection" in visitor.go("dashboard.py").text


def test_a_household_offline_and_then_with_prices():
    with yahoo(realistic=True) as server:
        server.fault = "offline"
        visitor = Visitor().upload(("positions.csv", positions_file()))
        assert "$800,000" in visitor.text and "NVDA is one company's stock" in visitor.text
        assert "NVDA is one company's stock" in pdf_text(visitor.study)
        server.fault = None
        visitor.click("Fetch their prices")
    assert [one.symbol for one in visitor.study.holdings if one.stand_in] == ["91282CJL6"]
    assert "spelling" not in visitor.text and "one company's" not in visitor.text
    assert b"Z0000000" not in save_study(visitor.study)


def test_six_mixes_on_every_screen_and_in_every_export(server):
    visitor = Visitor().type("VTI 60, BND 40").go("mix").type("SPY 80 IEF 20")
    for name in ("Three-fund", "Permanent", "20% stocks", "100% stocks"):
        visitor.set("known", name)
    assert "up to 6 mixes" in visitor.set("known", "Classic 60/40").app.error[0].value
    visitor.set("edited mix", "Proposed").set("mix name", "*Ours* $a$").set("benchmark", "Permanent")
    names = ("Current", "*Ours* $a$", "Three-fund", "Permanent", "20% stocks", "100% stocks")
    assert (visitor.study.mix_names, visitor.study.benchmark) == (names, "Permanent")
    for page in ("mix", "backtest", "scenarios"):
        text = visitor.go(page).text
        assert all(name in text for name in names), page
    assert len(list(visitor.screens())) <= 26
    printed = pdf_text(visitor.study)
    assert all(name in printed for name in names)


def test_a_gap_against_the_files_total_is_on_every_page_until_checked(server):
    visitor = Visitor().upload(("positions.csv", b"Symbol,Value\nVTI,6000\nBND,2000\nTotal,10000\n"))
    assert "10,000" in visitor.go("scenarios").app.warning[0].value
    assert "10,000" in pdf_text(visitor.study)
    assert "In the holdings file" not in visitor.click("I have checked").text


def test_shares_without_prices_are_valued(server):
    study = Visitor().upload(("shares.csv", b"Symbol,Shares\nVTI,10\nBND,20\n")).study
    assert study.value == approx(
        10 * server.listing("VTI").prices.iloc[-1] + 20 * server.listing("BND").prices.iloc[-1]
    )


def test_past_the_limit_for_one_fetch_a_stand_in_carries_the_rest(server):
    rows = "".join(f"Q{number:04d}X,Some company,{3000 - number}\n" for number in range(2000))
    for number in range(100):
        server.listings[f"Q{number:04d}X"] = Listing(server.listing("VTI").prices.iloc[-600:])
    visitor = Visitor().upload(("index.csv", f"Symbol,Name,Value\n{rows}".encode()))
    assert len(set(server.asked)) == 100 and "Q0099X" in server.asked
    assert sum(one.stand_in for one in visitor.study.holdings) == 1900 and "bad year" in visitor.text


def test_files_join_each_other_and_a_typed_ticker_and_can_be_removed(server):
    visitor = Visitor().upload(("AAA.csv", PRICES)).upload(("BBB.csv", PRICES))
    assert visitor.study.weights("Current") == {"AAA": 0.5, "BBB": 0.5} and "BBB.csv joined AAA.csv" in visitor.text
    assert visitor.type("aaa 50, bbb 30, vti 20").study.assets == ("AAA", "BBB", "VTI")
    assert "no history yet for AAA" in visitor.click("Remove").text


def test_markets_hours_apart_offer_weekly(server):
    visitor = Visitor().type("VTI 50, VOD.L 50").click("View the returns as weekly")
    assert visitor.study.frequency == 52 and "hours apart" not in str([one.value for one in visitor.app.warning])


def test_a_split_in_an_upload_is_mended_in_one_click_even_after_saving():
    returns = market(1, 300)
    prices = 100 * (1 + returns).cumprod()
    prices.iloc[200:] /= 4
    visitor = Visitor().upload(("fund.csv", prices.rename_axis("Date").to_csv().encode()))
    visitor = Visitor().upload(("study.json", save_study(visitor.study))).click("Adjust for the split")
    assert visitor.study.history.returns["S0"].to_numpy() == approx(returns["S0"].to_numpy()[1:])
    assert "may be a split" not in " ".join(warning.value for warning in visitor.app.warning)
    undo = next(button for button in visitor.app.button if button.label == "Undo" and button.key != "undo")
    undo.click()
    assert visitor.run().study.history.returns["S0"].min() < -0.7


def point(visitor, **chosen):
    for start, value in chosen.items():
        next(one for one in visitor.controls if one.key.startswith(f"control:{start}")).set_value(value)
        visitor.run()
    return visitor.click("Read it this way")


def test_a_table_that_no_reader_understands_can_be_pointed_at(server):
    content = b"Zzz,Qqq,Www,Kkk\nfirst thing,VTI,x17,300\nsecond thing,BND,x4,100\nthird,Date,2024-01-01,\n"
    visitor = Visitor().upload(("odd.csv", content))
    if not visitor.study.statement:
        assert "how to read odd.csv" in visitor.text
    visitor.folds = (*visitor.folds, "statement 0")
    visitor = point(visitor.run(), kind="holdings", Symbols=1, Sizes=3)
    assert (visitor.study.weights("Current"), visitor.study.value) == ({"VTI": 0.75, "BND": 0.25}, 400)


def test_another_sheet_can_be_chosen():
    book = io.BytesIO()
    with pd.ExcelWriter(book) as writer:
        for name, seed in (("One", 1), ("Two", 2)):
            market(1, 40, seed, "ME").set_axis([f"Fund {name}"], axis=1).rename_axis("Date").to_excel(
                writer, sheet_name=name
            )
    visitor = Visitor().upload(("book.xlsx", book.getvalue()))
    assert visitor.study.assets == ("Fund One",)
    visitor.folds = (*visitor.folds, "file 0")
    assert point(visitor.run(), table=1).study.assets == ("Fund Two",)


def test_a_files_amounts_are_converted_and_not_relabelled():
    content = positions_file(SECOND, closes(None, SECOND))
    with yahoo(realistic=True) as server:
        visitor = Visitor().upload(("a.csv", content))
        assert "holdings file's values are in USD" in visitor.set("currency", "JPY").text
        study, yen = visitor.click("Convert to JPY").study, server.listing("USDJPY=X").prices.iloc[-1]
    assert (study.value, study.statement.positions[0].cost) == approx((150_000 * yen, 95_000 * yen), rel=0.02)
    assert "labelled" not in visitor.text and "it was $150,000" in visitor.text


def test_the_reference_classes_can_be_converted_with_no_network(offline):
    visitor = Visitor().type("bonds 100").set("currency", "EUR")
    assert "the returns are in USD" in visitor.text
    returns = visitor.click("Convert to EUR").study.history.returns["US Treasuries"]
    assert "labelled" not in visitor.text and returns.std() * 12**0.5 > 0.08  # in dollars it is 4.7%


def test_a_what_if_leaves_what_a_client_owns_alone_and_an_edit_to_it_is_flagged(server):
    visitor = Visitor().upload(("a.csv", b"Symbol,Market Value\nVTI,200000\n")).type("add 10% gold")
    assert [dict(mix.weights) for mix in visitor.study.mixes] == [{"VTI": 1}, {"VTI": 0.9, "Precious metals": 0.1}]
    assert "may name more than is owned" in visitor.set("value", 250_000.0).text
    assert visitor.click("Back to the file").study.value == 200_000


def test_a_mend_outlasts_another_file(server):
    prices = 100 * (1 + market(1, 300)).cumprod()
    prices.iloc[200:] /= 4
    visitor = Visitor().upload(("fund.csv", prices.rename_axis("Date").to_csv().encode())).click("Adjust for the split")
    assert visitor.upload(("AAA.csv", PRICES)).study.history.returns["S0"].min() > -0.2


def test_a_yearly_file_that_coarsens_the_rest_is_a_warning(server):
    yearly = b"Date,JNJ\n2021-12-31,150\n2022-12-30,160\n2023-12-29,148\n2024-12-31,141\n"
    visitor = Visitor().type("VTI 60 BND 40").upload(("yearly.csv", yearly))
    assert "risk looks smaller" in visitor.text and "risk looks smaller" in pdf_text(visitor.study)


def test_charts_open_on_what_the_mix_itself_holds(server):
    visitor = Visitor().type("VTI 50, VXUS 30, BND 20").go("mix").type("SPY 60 IEF 40")
    assert visitor.go("rolling").tab("Moving together").control("first").value == "VTI"


def test_a_loss_is_never_parted_from_its_minus_sign():
    (card, _) = Visitor().go("scenarios").tab("Crises").app.metric
    assert "Proposed: −\u2060\\$" in card.delta


def test_amounts_typed_in_the_table_can_become_the_value(server):
    study = changed(Visitor().study, current={"US stocks": 0.9, "US Treasuries": 0.6})
    study = Visitor(study).go("mix").tab("Weights").set("units", "Money").click("Make").study
    assert (study.value, study.weights("Current")) == (150_000, approx({"US stocks": 0.6, "US Treasuries": 0.4}))
