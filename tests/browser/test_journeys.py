"""The advisor's and the investor's way through, with their counts of actions; and what a reload keeps."""

import json
import re
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from sigmalab.study.report import Report
from sigmalab.study.saved import save_study
from tests.browser.visiting import Person, answer, settle
from tests.by_hand import monthly
from tests.clients import CONCENTRATED, SECOND, closes, positions_file
from tests.pdfs import text_of
from tests.server import serve
from tests.studies import changed

LAST_QUARTER = date.today() - timedelta(95)
LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 390, "height": 768}
FITS = "box => box.scrollWidth <= box.clientWidth"


def realistic(cache, last_day=None, **environment):
    prelude = f"import datetime; from tests.yahoo_standin import install; install(True, {last_day!r})"
    return serve(prelude=prelude, launcher=True, SIGMALAB_CACHE=str(cache), **environment)


@pytest.fixture(scope="module")
def today(browser, tmp_path_factory):
    # A visitor whose connection drops is let go at once, and not after two minutes.
    with realistic(tmp_path_factory.mktemp("cache"), STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL="1") as (address, _):
        yield address


def arrive(page, address):
    page.set_viewport_size(LAPTOP)
    page.goto(address)
    person = Person(page)
    person.sees("In a bad year")
    return person


def test_the_investor(page, today):
    investor = arrive(page, today)
    investor.fill("Type a portfolio", "VTI 50, VXUS 30, BND 20")
    investor.sees("Current is 50% VTI, 30% VXUS and 20% BND")
    investor.fill("Type a portfolio, or a what-if", "Add 10% gold")
    investor.sees("Proposed is now 45% VTI, 27% VXUS, 18% BND and 10% Precious metals")
    investor.sees("with Proposed.")
    investor.go("Backtest")
    saves_and_meets_a_rise_in_rates(investor)
    ending = answer(page).inner_text()
    page.reload()
    investor.sees(ending)


def test_the_investor_with_a_list_of_transactions(page, today):
    funds = ("VTI", "VXUS", "BND")
    prices, rows = (
        closes(date(2020, 1, 15), [("", name) for name in funds]),
        ["Date,Action,Symbol,Quantity,Amount", "01/15/2020,Deposit,,,30000"],
    )
    rows += [f"01/15/2020,Buy,{name},{10_000 / prices[name]:.4f},-10000" for name in funds]
    investor = arrive(page, today)
    investor.drop("history.csv", "\n".join(rows).encode())
    investor.sees("VXUS")
    investor.fill("Type a portfolio, or a what-if", "Add 10% gold")
    investor.sees("with Proposed.")
    investor.go("Backtest")
    investor.sees("you put in $30,000, and the account is worth")
    investor.sees("The σ that was really lived")
    expect(page.get_by_test_id("stVegaLiteChart")).to_be_in_viewport(ratio=0.6)
    investor.tab("What would have been")
    saves_and_meets_a_rise_in_rates(investor)


def saves_and_meets_a_rise_in_rates(investor):
    for label, text in (("Start with, USD", "0"), ("Each month, USD", "500"), ("Since", "2010")):
        investor.fill(label, text)
    investor.sees("$500 a month would have become")
    investor.sees("Money-weighted return a year")
    investor.go("Scenarios")
    investor.tab("Shocks")
    investor.fill("Interest rates rise by, points", "1")
    investor.sees("If interest rates rose")
    assert investor.actions <= 10


def test_the_advisor(page, today, tmp_path):
    with realistic(tmp_path, LAST_QUARTER) as (then, _):
        advisor = arrive(page, then)
        advisor.drop("positions.csv", positions_file(CONCENTRATED, closes(LAST_QUARTER)))
        advisor.sees("$800,000 could lose")
        expect(page.get_by_text("NVDA is 35% of the money but")).to_be_in_viewport()
        advisor.go("Portfolio mix")
        advisor.pick("The proposal", "Classic 60/40")
        advisor.sees("Classic 60/40 swings less than Current")
        advisor.tab("Trades and costs")
        advisor.fill("Tax rate on gains, %", "20")
        advisor.sees("on which 20% in tax is $53,400")  # NVDA's gain of 260,000 and the other 7,000
        assert page.get_by_test_id("stMainBlockContainer").bounding_box()["height"] <= 2 * LAPTOP["height"]
        advisor.actions += 1
        page.locator(".vega-bind input").press("ArrowRight")
        advisor.sees("in tax: a loss of")
        due = re.search(r"(\$[\d,]+) in tax: a loss of", page.get_by_test_id("stVegaLiteChart").text_content())[1]
        advisor.click("Make this point the proposal")
        advisor.sees(f"on which 20% in tax is {due}")
        advisor.go("Scenarios")
        advisor.fill("Age now", "55")
        advisor.fill("Then spend a year, USD", "$60,000")
        advisor.sees("Spending $60,000 a year from 65")
        advisor.go("Report")
        advisor.fill("Prepared for", "First Household")
        printed = text_of(advisor.download("Download the PDF"))
        assert advisor.actions <= 15
        for phrase in ("First Household", "$800,000", "$60,000", "NVDA is 35%", f"cost about {due} in tax", "Roth IRA"):
            assert phrase in printed
        advisor.go("Portfolio mix")
        advisor.tab("Risk limit")
        advisor.fill("The most you could bear to lose in a bad year", "100k")
        advisor.go("Report")
        first = json.loads(advisor.download("Save the study"))
        page.goto("about:blank")
    # The first server's clock could not be set back.
    first["source"]["fetched"] = first["reports"][0]["day"] = first["reports"][0]["valued"]
    second = save_study(changed(monthly("US Treasuries"), report=Report(client="Second Household")))

    advisor = arrive(page, today)
    advisor.drop_all({"second.json": second, "first.json": json.dumps(first).encode()})
    advisor.sees("up to 3 months old")
    advisor.click("Update all")
    advisor.sees("Updated the prices of 1 client")
    advisor.sees("Of 2 clients, 1 needs a call: First Household (past the limit)")
    expect(page.get_by_test_id("stVegaLiteChart")).to_be_in_viewport(ratio=0.6)
    advisor.click("First Household")
    advisor.sees("Since the report of")
    advisor.sees("the range that was stated")
    assert page.get_by_test_id("stMainBlockContainer").bounding_box()["height"] <= 2 * LAPTOP["height"]
    advisor.go("Report")
    printed = text_of(advisor.download("Download the PDF"))
    assert advisor.actions <= 6
    assert printed.index("Since the report of") < printed.index("could lose") and "Second" not in printed

    page.reload()
    advisor.sees("The report shows First Household")
    advisor.pick("Client", "Second Household")
    expect(page.get_by_label("Prepared for", exact=True)).to_have_value("Second Household")


def test_with_14_holdings_every_screen_opens_on_its_answer_and_fits_a_laptop_and_a_phone(page, today):
    advisor = arrive(page, today)
    expect(page.get_by_test_id("stFileUploaderDropzone")).to_be_in_viewport(ratio=1)
    advisor.drop("positions.csv", positions_file())
    advisor.sees("$800,000")
    advisor.fill("Type a portfolio, or a what-if", "replace NVDA with bonds")
    advisor.sees("with Proposed")
    tabs = page.get_by_role("radiogroup", name="Section").get_by_role("radio")
    pictures = page.locator("[data-testid=stVegaLiteChart]:has(path), .st-key-pages img")
    for name in ("Historical σ", "Portfolio mix", "Backtest", "Scenarios", "Rolling σ", "Report", "Classroom", "Start"):
        advisor.go(name)
        expect(pictures.first, name).to_be_in_viewport(ratio=0.6)
        for at, title in enumerate(tabs.all_inner_texts() or [name]):
            if at:
                advisor.tab(title)
            for part in [answer(page), *tabs.all()[-1:]]:
                expect(part, title).to_be_in_viewport(ratio=1)
            assert page.get_by_test_id("stMainBlockContainer").bounding_box()["height"] <= 2 * LAPTOP["height"], title
            page.set_viewport_size(PHONE)
            page.wait_for_function(f"({FITS})(document.querySelector('[data-testid=stMain]'))")
            page.set_viewport_size(LAPTOP)


def test_six_mixes_fit_a_laptop_and_never_widen_a_phones_page(page, today):
    investor = arrive(page, today)
    investor.go("Portfolio mix")
    for portfolio in ("All Weather", "Permanent", "Three-fund", "100% stocks"):
        investor.pick("Compare with", portfolio)
        investor.sees(f"Added {portfolio}")
    assert page.locator(".table").evaluate(FITS)
    investor.go("Scenarios")
    investor.tab("Crises")
    for figure in ("Time to recover", "Gain or loss"):
        investor.click(page.get_by_role("radio", name=figure))
        assert page.locator(".table").evaluate(FITS), figure
    investor.go("Portfolio mix")
    page.set_viewport_size(PHONE)
    page.wait_for_function(f"({FITS})(document.querySelector('[data-testid=stMain]'))")


def test_an_upload_outlasts_a_reload_and_a_sleep_and_is_nobody_elses(page, today, browser):
    sockets = []
    page.route_web_socket("**/_stcore/stream", lambda socket: sockets.append((socket, socket.connect_to_server())))
    owner = arrive(page, today)
    owner.drop("second.csv", positions_file(SECOND))
    owner.sees("$150,000")
    owner.go("Scenarios")
    page.reload()
    owner.sees("$150,000")

    stranger = browser.new_page()
    stranger.goto(page.url)
    Person(stranger).sees("could not be restored")
    Person(stranger).sees("$100,000")
    stranger.close()

    page.context.set_offline(True)
    for end in sockets[-1]:
        end.close()
    page.wait_for_timeout(3000)
    before = page.url
    page.context.set_offline(False)
    expect(page).not_to_have_url(before)  # a new session took the study over
    owner.go("Start")
    owner.sees("$150,000")

    kept = page.url
    owner.click("Forget this study")
    owner.sees("$150,000")
    owner.click("Yes, forget")
    owner.sees("All is forgotten")
    owner.sees("$100,000")
    page.goto(kept)
    owner.sees("could not be restored")
    settle(page)
