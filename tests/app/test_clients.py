"""A list of studies with one open: nothing is lost, and nothing of one client reaches another."""

import gc
import io
import re
import zipfile
from dataclasses import replace
from datetime import date, timedelta

import pytest
from PIL import Image
from pytest import approx

from core.portfolio.limit import RiskLimit
from data.errors import MAX_CLIENTS
from sigmalab.study.logo import logo_image, read_logo
from sigmalab.study.plan import Projection
from sigmalab.study.report import Report
from sigmalab.study.saved import open_study, save_study
from tests.app.driver import Visitor
from tests.by_hand import BONDS, STOCKS, WORTH, about, dated_year, household, monthly, replayed, shocked
from tests.clients import SECOND, closes, positions_file
from tests.pdfs import text_of
from tests.samples import ROOT
from tests.studies import changed
from tests.yahoo_standin import yahoo

THREE = "three.csv", (ROOT / "tests/fixtures/three_clients.csv").read_bytes()
RELEASED = [(path.name, path.read_bytes()) for path in sorted((ROOT / "tests/fixtures").glob("study-v*.json"))]


def saved(name, study):
    return f"{name}.json", save_study(changed(study, report=Report(client=name)))


def values(visitor):
    return {one.name: one.desk.study.value for one in visitor.clients.members}


def test_a_file_of_three_clients_is_three_studies_and_each_ticker_is_asked_for_once(live):
    content = THREE[1] + b"Household C,Roth IRA,SPY,10,600,6000\nHousehold D,IRA,SPY,0,0,0\n"
    visitor = Visitor(folded=True).upload(("three.csv", content))
    assert values(visitor) == {"Household A": 100_000, "Household B": 150_000, "Household C": 36_000}
    assert live.asked.count("SPY") == live.asked.count("AAPL") == 1  # two clients hold the one, and one the other
    live.asked.clear()
    rows = visitor.tables[0]
    assert rows.at["Household B", "Largest company"] == "AAPL 100%" and "zero" in rows.at["Household D", "Needs a call"]
    assert set(visitor.open("Household C").study.history.returns) == {"EFA", "TLT", "SPY"}
    assert "Updated the prices of 3 clients" in visitor.click("Update all").text
    assert sorted(live.asked) == ["AAPL", "AGG", "EFA", "SPY", "TLT"]
    visitor.go("dashboard.py").set("value", "1m").upload(("next.csv", THREE[1].replace(b"150000", b"160000")))
    assert values(visitor) == {"Household A": 100_000, "Household B": 160_000, "Household C": 30_000}
    assert "took the place of those of Household A, Household B and Household C" in visitor.text


def test_those_who_need_a_call_come_first_with_their_figures():
    now = {STOCKS: 0.72, BONDS: 0.2, "Precious metals": 0.08}
    spending = Projection(cash_flow=-60_000.0, paths=200)
    studies = {
        "Calm": monthly(BONDS, limit=RiskLimit("loss", 0.5)),
        "Adrift": monthly({STOCKS: 0.7, BONDS: 0.3}, {STOCKS: 0.6, BONDS: 0.4}),
        "Spender": monthly(BONDS, projection=spending),
        "Past": household(limit=RiskLimit("loss", 0.1)),
    }
    visitor = Visitor(folded=True).upload(
        *map(saved, studies, studies.values()), ("torn.json", saved("x", household())[1][:900])
    )
    assert "Of 5 clients, 3 need a call: Past (past the limit), Spender (plan at risk) and Adrift" in visitor.text
    rows = visitor.tables[0]
    assert list(rows.index) == ["torn.json", "Past", "Spender", "Adrift", "Calm"]
    assert list(rows.loc["Past", ["Value", "A bad year", "Limit"]]) == [
        "$250,000",
        about(WORTH * dated_year(now)),
        "−$25,000",
    ]
    assert (rows.at["Adrift", "From target"], rows.at["Spender", "Plan's chance"]) == ("10.0%", "0%")
    assert "damaged or cut short" in rows.at["torn.json", "Needs a call"]
    points = visitor.charts[0]["clients"].set_index("name")
    assert list(points.loc["Past", ["limit", "risk"]]) == approx([0.1, -dated_year(now)])
    crisis = visitor.set("across", "Financial crisis, 2008").tables[0].at["Past", "Financial crisis, 2008"]
    assert crisis.startswith(about(WORTH * replayed(now, "2007-11", "2009-02")[0]))
    shock = visitor.set("across", "A shock of your own").set("across stocks", "-20").tables[0].at["Past", "Stocks −20%"]
    assert shock.startswith(about(WORTH * shocked(now, STOCKS, -0.2)))


def test_released_studies_join_a_list_whole_and_come_back_from_its_file():
    visitor = Visitor(folded=True).type("stocks $70,000, bonds $30,000").upload(*RELEASED)
    again = Visitor(folded=True).upload(("clients.zip", visitor.download("Save the list")))
    for one in (visitor, again):
        assert [client.name for client in one.clients.members][:2] == [
            "Portfolio",
            open_study(RELEASED[0][1]).report.client,
        ]
        for (_, content), client in zip(RELEASED, one.clients.members[1:], strict=True):
            assert save_study(client.desk.study) == save_study(open_study(content))
    assert "3 of them were here already" in visitor.go("dashboard.py").upload(*RELEASED).text


def test_all_the_pdfs_come_in_one_file_and_each_leaves_a_record():
    brief = replace(monthly(STOCKS), report=Report(client="Ōtani/..", sections=()))
    files = [(f"{value}.json", save_study(replace(brief, value=value))) for value in (1000.0, 2000.0)]
    visitor = Visitor(folded=True).upload(*files)
    archive = zipfile.ZipFile(io.BytesIO(visitor.download("Download all the PDFs")))
    assert [name[:19] for name in archive.namelist()] == ["Ōtani-risk-report-2", "Ōtani-risk-report-2"]
    assert ["Your $2,000" in text_of(archive.read(name)) for name in archive.namelist()] == [False, True]
    assert [one.desk.study.issued[0].value for one in visitor.clients.members] == [1000, 2000]


def test_undo_and_redo_stay_within_one_client_cover_every_change_and_name_it():
    visitor = Visitor(folded=True).upload(saved("One", monthly(STOCKS)), saved("Two", monthly(BONDS))).go("report")
    visitor.set("report.note", "For One").set("value", "5k").open("Two")
    assert "Undo" not in [button.label for button in visitor.app.button]
    assert "Undid the change to the note." in visitor.set("report.note", "For Two").click("Undo").text
    assert "Undid the change to the portfolio value." in visitor.open("One").click("Undo").text
    assert (visitor.study.value, visitor.study.report.note) == (100_000, "For One")
    assert "Redid the change to the note." in visitor.open("Two").click("Redo").text
    assert visitor.study.report.note == "For Two" and visitor.open("One").click("Redo").study.value == 5000
    visitor.click("Undo").set("report.note", "Another way")
    assert "Redo" not in [button.label for button in visitor.app.button]


def test_the_firm_reaches_those_who_shared_it_and_a_new_client():
    other = replace(monthly(STOCKS), report=Report(firm="Another firm", client="Three"))
    files = saved("One", monthly(STOCKS)), saved("Two", monthly(BONDS)), ("3.json", save_study(other))
    visitor = Visitor(folded=True).upload(*files).go("report").set("report.firm", "Ours").set("value", "7k")
    visitor.set("report.firm", "Another firm").click("Undo").click("New client")
    assert [one.desk.study.report.firm for one in visitor.clients.members] == ["Ours", "Ours", "Another firm", "Ours"]
    assert visitor.page == "dashboard.py" and (visitor.study.value, visitor.study.report.client) == (100_000, "")


def test_a_second_typed_portfolio_inherits_no_value_or_goal_and_a_dropped_study_replaces_nothing():
    visitor = Visitor(folded=True).type("stocks 70, bonds 30").set("value", "750k")
    visitor.app.session_state["study"] = changed(visitor.study, projection=Projection(goal=2e6))
    visitor.type("stocks 20, bonds 80").click("A new portfolio")
    assert (visitor.study.value, visitor.study.projection.goal) == (100_000, 0)
    assert list(values(visitor.upload(saved("Saved", household())))) == ["Portfolio", "Saved"]
    assert [one.desk.study.value for one in visitor.clients.members] == [750_000, 100_000, 250_000]


def test_removing_a_client_can_be_undone_with_their_own_way_back():
    visitor = (
        Visitor(folded=True).upload(saved("One", monthly(STOCKS)), saved("Two", monthly(BONDS))).set("value", "5k")
    )
    visitor.set("remove", visitor.clients.open_key)
    assert values(visitor) == {"Two": 100_000}
    assert values(visitor.click("Undo: bring back One")) == {"Two": 100_000, "One": 5000}
    assert visitor.go("dashboard.py").click("Undo").study.value == 100_000


def test_someone_with_one_portfolio_never_meets_the_word_client():
    visitor = Visitor().type("stocks $70,000, bonds $30,000").type("stocks 50, bonds 50")
    for page, tab in visitor.screens():
        if page != "pages/clients.py":
            shown = [
                str(getattr(element, "proto", ""))
                for part in (visitor.app.main, visitor.app.sidebar)
                for element in part
                if element.type != "html"
            ]
            assert not [one for one in shown if re.search(r"(?i)(?<![.\w-])clients?\b(?![.-]\w)", one)], (page, tab)


@pytest.mark.parametrize("is_saved", [False, True])
def test_more_accounts_stay_when_a_file_of_the_same_name_is_read_another_way(is_saved):
    first, second = b"Symbol,Value\nUS stocks,796117\n", b"Symbol,Value,Other\nUS TIPS,150000,50000\n"
    visitor = Visitor().upload(("positions.csv", first))
    visitor = Visitor().upload(("study.json", save_study(visitor.study))) if is_saved else visitor
    visitor.upload(("positions.csv", second)).click("More accounts").folds += ("statement 1",)
    assert visitor.run().click("Read it this way").study.value == 946_117
    for label, column in (("Symbols or names", 0), ("Sizes", 2)):
        next(box for box in visitor.app.selectbox if box.label == label).set_value(column)
    assert visitor.run().click("Read it this way").study.value == 846_117


def test_a_file_that_is_read_again_after_an_update_keeps_the_newer_prices():
    then = date.today() - timedelta(95)
    with yahoo(realistic=True, last_day=then):
        visitor = Visitor().upload(("a.csv", positions_file(SECOND, closes(then, SECOND))))
    with yahoo(realistic=True):
        value = visitor.click("Update prices").study.value
        visitor.folds += ("statement 0",)
        assert visitor.run().click("Read it this way").study.value == approx(value) != 150_000
    assert "Prices do not explain" not in visitor.text


def test_too_many_clients_are_refused_before_any_price_is_asked_for(live):
    rows = (f"Household {number},SPY,100" for number in range(MAX_CLIENTS + 1))
    visitor = Visitor().upload(("all.csv", "\n".join(["Client,Symbol,Value", *rows]).encode()))
    assert "301 clients, and a list holds up to 300" in visitor.app.error[0].value and not live.asked


def traces(word):
    """Every string in the process that holds the word, apart from the word itself."""
    gc.unfreeze()
    gc.collect()
    found, seen, waiting = [], set(), gc.get_objects()
    while waiting:
        for one in gc.get_referents(*waiting[-1:]) + (list(last) if type(last := waiting.pop()) is dict else []):
            if type(one) is str and word in one.lower() and one is not word:
                found.append(one[:80])
            elif type(one) in (tuple, dict) and not gc.is_tracked(one) and id(one) not in seen:
                seen.add(id(one))
                waiting.append(one)
    gc.freeze()
    return found


def test_forgetting_leaves_nothing_in_any_cache():
    word, picture = "".join(reversed("qzevlas")), io.BytesIO()
    Image.new("RGB", (30, 10), "red").save(picture, "PNG")
    visitor = Visitor().upload(("a.csv", f"Holdings of {word}\n\nName,Value\n{word} Equity Fund,1000\n".encode()))
    visitor.app.session_state["study"] = changed(
        visitor.study, report=Report(client=word, logo=read_logo(picture.getvalue()))
    )
    visitor.go("mix").tab("Sources of risk").set("edited mix", "Current").set("mix name", word.upper()).go(
        "dashboard.py"
    )
    assert traces(word) and logo_image.cache_info().currsize
    assert "location.replace" in visitor.click("Yes, forget").app.main.get("html")[-1].proto.body
    del visitor  # as that ends the session
    assert traces(word) == [] and logo_image.cache_info().currsize == 0
