"""Typing a portfolio, dropping files, comparing, updating, and starting on another client."""

import io
from dataclasses import replace
from datetime import date, timedelta

import pandas as pd
import pytest
from pypdf import PdfReader
from pytest import approx

import sigmalab
from sigmalab.study.mixes import by_series
from sigmalab.study.saved import save_study
from tests.app.driver import Visitor
from tests.clients import HOUSEHOLD, SECOND, closes, positions_file
from tests.samples import ROOT, market
from tests.studies import changed
from tests.yahoo_standin import Listing, yahoo

PRICES = (ROOT / "tests/fixtures/layouts/yahoo.csv").read_bytes()
USUAL = {"VTI": 0.5, "VXUS": 0.3, "BND": 0.2}


@pytest.fixture
def server():
    with yahoo() as found:
        yield found


@pytest.fixture
def offline(server):
    server.fault = "offline"


def pdf_text(study):
    pages = PdfReader(io.BytesIO(sigmalab.Analysis(study).pdf())).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def test_one_line_is_all_it_takes_and_gold_makes_room(server):
    visitor = Visitor().type("VTI 50, VXUS 30, BND 20")
    assert (visitor.study.weights("Current"), visitor.study.mix_names) == (USUAL, ("Current", "60/40"))
    assert "50" not in server.asked and visitor.control("portfolio").value == ""
    visitor.type("Add 10% gold")
    assert visitor.study.weights("Current") == {"VTI": 0.45, "VXUS": 0.27, "BND": 0.18, "Precious metals": 0.1}
    assert list(visitor.go("mix").app.dataframe[0].value.index) == ["VTI", "VXUS", "BND", "Precious metals"]
    assert visitor.click("Undo").study.weights("Current") == USUAL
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
    assert "Proposed has no figures until BNDD has a history" in visitor.text and "very likely" in visitor.text
    visitor.go("dashboard.py").set("holding", "BNDD").set("ticker:BNDD", "ief")
    assert by_series(visitor.study, "Proposed") == {"SPY": 0.5, "IEF": 0.5}


def test_offline_common_funds_are_approximated_and_it_says_so(offline):
    visitor = Visitor().type("VTI 60, BND 40").go("mix").set("known", "Permanent")
    assert by_series(visitor.study, "Current") == {"US stocks": 0.6, "US Treasuries": 0.4}
    for said in ("For lack of prices, and as a guess, the figures treat", "Harry Browne", "TLT probably swings more"):
        assert said in visitor.text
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
    for page in ("dashboard.py", "mix", "scenarios"):
        assert all(name in visitor.go(page).text for name in names), page
    assert len(list(visitor.screens())) < 30
    assert all(name in pdf_text(visitor.study) for name in names)


def test_a_quarter_later_nothing_is_lost_and_the_shares_are_valued_again():
    then, now = date.today() - timedelta(95), date.today() - timedelta(3)
    old, new = closes(then), closes(now)
    with yahoo(realistic=True, last_day=then):
        visitor = Visitor().upload(("positions.csv", positions_file(prices=old))).go("mix").type("SPY 60, AGG 40")
    source = replace(visitor.study.source, fetched=then)
    saved = changed(visitor.study, source=source, fee=0.01, frequency=12, start=date(2005, 1, 31))
    with yahoo(realistic=True, last_day=now):
        visitor = Visitor().upload(("study.json", save_study(saved)))
        assert "3 months ago" in visitor.app.success[0].value and "3 months ago" in visitor.app.warning[0].value
        study = visitor.click("Update prices").study
    values = {symbol: value * new.get(symbol, 1) / old.get(symbol, 1) for _, symbol, _, value, _ in HOUSEHOLD}
    assert study.value == approx(sum(values.values()), rel=1e-5)
    assert study.weights("Current")["NVDA"] == approx(values["NVDA"] / study.value, rel=1e-5)
    assert (study.mixes[1:], study.fee, study.frequency, study.start) == (saved.mixes[1:], 0.01, 12, saved.start)
    assert "it was $800,000. Drifted most: " in visitor.text and "months ago" not in visitor.text


def test_a_split_since_the_file_does_not_cost_the_client_half_the_money(server):
    days = pd.bdate_range("2020-01-01", periods=900)
    prices = 100 * (1 + market(1, 900)["S0"].set_axis(days)).cumprod()
    server.listings["ONE"] = Listing(prices.iloc[:800])
    rows = [("Individual", "ONE", "ONE INC", 10_000, 5000)]
    visitor = Visitor().upload(("positions.csv", positions_file(rows, {"ONE": prices.iloc[799]})))
    server.listings["ONE"] = Listing(prices / 2)
    assert visitor.click("Update prices").study.value == approx(10_000 * prices.iloc[-1] / prices.iloc[799], rel=1e-5)


def test_an_update_that_fails_changes_nothing(server, monkeypatch, tmp_path):
    visitor = Visitor().type("VTI 60, BND 40")
    before, server.fault = visitor.study, "offline"
    monkeypatch.setenv("SIGMALAB_CACHE", str(tmp_path / "another machine"))
    assert "not updated" in visitor.click("Update prices").app.error[0].value and visitor.study is before


def test_an_update_that_finds_only_the_saved_copy_does_not_pass_for_new(server):
    visitor = Visitor().type("VTI 60, BND 40")
    server.fault = "offline"
    assert "could not be reached, so the copy saved on" in visitor.click("Update prices").text


def test_a_new_currency_is_flagged_until_the_prices_are_fetched_in_it(server):
    visitor = Visitor().type("VTI 60, BND 40").set("currency", "EUR")
    assert "returns are in USD" in visitor.text
    assert "returns are in USD" not in visitor.click("Convert to EUR").text
    assert visitor.study.source.currency == "EUR"


def first_client():
    visitor = Visitor().upload(("first.csv", positions_file(HOUSEHOLD[:3:2]))).go("mix").type("SPY 60, IEF 40")
    visitor.set("edited mix", "Proposed").set("mix name", "House model").click("Keep as a model")
    study = visitor.study
    report = replace(study.report, firm="Example Advisers", client="First Household", note="A private note")
    plan = replace(study.projection, cash_flow=-61_000.0)
    return Visitor(changed(study, report=report, projection=plan, fee=0.0123))


def test_a_new_client_keeps_the_firm_and_its_models_and_nothing_else(server):
    visitor = first_client()
    before = visitor.study
    assert (
        "holdings of First Household, or of a new client?" in visitor.upload(("two.csv", positions_file(SECOND))).text
    )
    assert visitor.study is before
    visitor.click("A new client").go("mix").set("known", "House model (your model)")
    study = visitor.study
    assert (study.value, study.weights("House model")) == (150_000, {"SPY": 0.6, "IEF": 0.4})
    assert "Example Advisers" in pdf_text(study)
    everything = pdf_text(study) + save_study(study).decode()
    for trace in ("First Household", "private note", "61,000", "-61000.0", '"fee":0.0123', "VXUS", "first.csv"):
        assert trace not in everything


def test_the_same_client_keeps_the_rest_and_more_accounts_add_up(server):
    second = ("two.csv", positions_file(SECOND))
    study = first_client().upload(second).click("The same client").study
    assert (study.value, study.report.client, study.own_names) == (
        150_000,
        "First Household",
        ("Current", "House model"),
    )
    assert first_client().upload(second).click("More accounts").study.value == 150_000 + 180_000 + 64_000
    assert Visitor().upload(second, ("one.csv", positions_file(HOUSEHOLD[:1]))).study.value == 330_000


def test_typing_over_a_clients_holdings_asks_too(server):
    visitor = first_client().type("VTI 50, BND 50")
    assert visitor.study.statement and "or of a new client?" in visitor.text
    assert visitor.click("A new client").study.report.client == ""
    assert visitor.click("Undo").study.report.client == "First Household"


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
    assert sum(one.stand_in for one in visitor.study.holdings) == 1900 and "very likely" in visitor.text


def test_files_join_each_other_and_a_typed_ticker_and_can_be_removed(server):
    visitor = Visitor().upload(("AAA.csv", PRICES)).upload(("BBB.csv", PRICES))
    assert visitor.study.weights("Current") == {"AAA": 0.5, "BBB": 0.5} and "BBB.csv joined AAA.csv" in visitor.text
    assert visitor.type("aaa 50, bbb 30, vti 20").study.assets == ("AAA", "BBB", "VTI")
    assert "no history yet for AAA" in visitor.click("Remove").text


def test_markets_hours_apart_offer_weekly(server):
    visitor = Visitor().type("VTI").type("add 50% VOD.L").click("View the returns as weekly")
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


THIRDS = ("today.csv", b"Symbol,Market Value\nVTI,100000\nNVDA,100000\nBND,100000\n")


def a_year_old_study():
    then = date.today() - timedelta(400)
    with yahoo(realistic=True, last_day=then):
        study = Visitor().upload(THIRDS).study
    return replace(study, source=replace(study.source, fetched=then))


@pytest.mark.parametrize("fault", [None, "offline"])
def test_a_new_file_is_not_grown_by_the_old_prices_gap(fault):
    old = a_year_old_study()
    with yahoo(realistic=True) as server:
        server.fault = fault
        visitor = Visitor(old).upload(THIRDS).click("The same client")
        assert ("months ago" in visitor.text) == bool(fault)
        server.fault = None
        assert visitor.click("Update prices").study.value == approx(300_000)


def test_a_ticker_added_to_an_old_study_ends_when_the_others_do():
    old = a_year_old_study()
    with yahoo(realistic=True):
        visitor = Visitor(old).go("mix").type("VTI 40, AGG 60")
    assert visitor.study.extent == old.extent and "13 months ago" in visitor.text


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


def test_a_typed_sign_sets_the_currency_and_a_new_client_does_not_inherit_it(server):
    visitor = Visitor().type("VTI €30,000, BND €10,000")
    assert (visitor.study.currency, visitor.study.source.currency) == ("EUR", "EUR")
    assert "is in GBP" in visitor.type("add £500 BND").app.error[0].value
    visitor.upload(("us.csv", b"Symbol,Market Value\nSPY,100\n")).click("A new client")
    assert visitor.study.currency == "USD" and "names no currency" in visitor.text


def test_the_same_accounts_are_not_added_twice(server):
    more = ("b.csv", b"Symbol,Market Value\nQQQ,100000\n")
    visitor = Visitor().upload(("a.csv", b"Symbol,Market Value\nVTI,200000\n")).upload(more).click("More accounts")
    assert "here already" in visitor.upload(more).click("More accounts").text and visitor.study.value == 300_000


def test_a_replaced_portfolio_leaves_no_ticker_behind(server):
    visitor = Visitor().upload(("a.csv", positions_file(HOUSEHOLD[:3:2]))).type("SPY 60, IEF 40").click("The same")
    assert visitor.study.source.tickers == visitor.study.assets == ("SPY", "IEF")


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


def test_undoing_a_new_client_brings_nothing_of_theirs_back_to_the_first(server):
    visitor = first_client()
    first = visitor.study
    visitor.upload(("two.csv", positions_file(SECOND))).click("A new client").set("assumptions.risk_free", 7.0)
    assert visitor.click("Undo").study is first


def test_a_second_typed_portfolio_asks_before_it_inherits_withdrawals(server):
    visitor = Visitor().type("VTI $500000").go("scenarios").set("projection.cash_flow", -40_000.0).go("dashboard.py")
    assert visitor.type("QQQ $50000").click("A new client").study.projection.cash_flow == 0


def test_a_yearly_file_that_coarsens_the_rest_is_a_warning(server):
    yearly = b"Date,JNJ\n2021-12-31,150\n2022-12-30,160\n2023-12-29,148\n2024-12-31,141\n"
    visitor = Visitor().type("VTI 60 BND 40").upload(("yearly.csv", yearly))
    assert "risk looks smaller" in visitor.text and "risk looks smaller" in pdf_text(visitor.study)
