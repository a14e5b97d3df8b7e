import re

import openpyxl
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.visiting import MARKS, answer, fill, go, settle, tab, upload
from tests.samples import ROOT, market
from tests.server import serve
from tests.studies import ODD_NAMES


def test_cold_links_open_each_page_before_anyone_has_opened_start(page):
    with serve() as (address, _):
        for path in ("mix", "backtest", "historical", "scenarios", "rolling", "classroom", "report", ""):
            page.goto(f"{address}/{path}")
            expect(answer(page), path).to_contain_text(re.compile(r"\d"))
            expect(page.get_by_test_id("stSidebar").get_by_role("link"), path).to_have_count(8)
            if path != "report":
                expect(page.locator(MARKS).nth(1), path).to_be_attached()


def test_an_upload_with_odd_names_is_shown_literally(page, address):
    page.goto(address)
    names = [*ODD_NAMES[:4], "www.x.com a->b :red[c] :smile: a@b.co", 'q"\\']
    upload(page, "odd.csv", market(6, 300).set_axis(names, axis=1).rename_axis("Date").to_csv().encode())
    expect(page.get_by_text(f"16.7% {names[0]}, 16.7% {names[1]}, 16.7% {names[2]}, 16.7% {names[3]}")).to_be_visible()
    go(page, "Historical σ")
    expect(page.locator("svg text", has_text=names[0])).to_be_attached()
    go(page, "Rolling σ")
    for name in names:
        page.get_by_role("combobox", name="Show").click()
        page.get_by_role("option", name=name, exact=True).click()
        expect(answer(page)).to_contain_text(re.compile("\u2060?".join(map(re.escape, name))))
        expect(answer(page).locator("a, img, .katex")).to_have_count(0)
        expect(page.locator("g.role-legend-label text", has_text=name[:10]).first).to_be_attached()


def test_from_a_broker_file_to_a_trade_list(page, address):
    page.goto(address)
    upload(page, "schwab.csv", (ROOT / "tests/fixtures/holdings/schwab.csv").read_bytes())
    expect(answer(page)).to_contain_text("$152,578")
    go(page, "Portfolio mix")
    page.get_by_role("button", name="Equal weight").first.click()
    expect(answer(page)).to_contain_text("Proposed swings")
    tab(page, "Trades and costs")
    # Nine equal parts of $152,577.90; VXUS, VTI and the cash are sold down.
    moved = 75_000 + 27_562.5 - 2 * 152_577.9 / 9 + 6315.4
    expect(page.get_by_text(f"takes 9 trades and moves ${moved:,.0f}")).to_be_visible()


def test_typing_weights_and_clicking_the_frontier(page, address):
    page.goto(f"{address}/mix?sample=two-portfolios&tab=weights")
    expect(answer(page)).to_contain_text("against 4.76%")
    grid = page.get_by_test_id("stColumn").get_by_test_id("stDataFrame").first  # the table below may be drawn sooner
    for row, weight, shown in ((0, "lots", "is not a number"), (0, "0", "Current 50%"), (1, "100,0%", "Current 100%")):
        settle(page)
        grid.dblclick(position={"x": grid.bounding_box()["width"] * 0.5, "y": 48 + 30 * row}, delay=50)
        page.locator(".gdg-input, .gdg-clip-region input").first.fill(weight)
        page.keyboard.press("Enter")
        expect(page.get_by_text(shown)).to_be_visible()
    expect(answer(page)).to_contain_text("against 9.67%")
    go(page, "Start")
    go(page, "Portfolio mix")
    expect(answer(page)).to_contain_text("against 9.67%")

    page.goto(f"{address}/mix")
    tab(page, "Weights")
    page.get_by_test_id("stVegaLiteChart").last.locator("g.mark-symbol.role-mark").first.locator("path").nth(
        49
    ).dispatch_event("click")
    expect(answer(page)).to_contain_text("σ 15.32% a year")  # the top of the curve is all in US stocks


def test_the_studys_link_is_copied_over_plain_http_and_opens_the_tab(page, address):
    page.add_init_script("delete Navigator.prototype.clipboard")
    page.goto(f"{address}/mix?sample=two-portfolios&tab=3")
    expect(page).to_have_url(re.compile("tab=trades"))
    go(page, "Report")
    page.set_viewport_size({"width": 1280, "height": 1400})  # scrolling would close the list
    page.get_by_text("A link to this study").click()
    expect(page.get_by_role("button", name="Copy link")).to_be_visible()
    settle(page)
    page.get_by_role("combobox", name="Opens on").click()
    page.get_by_role("option", name="Portfolio mix").click()
    page.get_by_role("button", name="Copy link").click()
    expect(page.get_by_text("Copied.")).to_be_visible()
    page.goto(page.get_by_label("Link to copy").input_value())
    expect(page.get_by_text("takes 2 trades")).to_be_visible()


def test_a_released_address_leads_to_another_page_or_down_to_a_fold(page, address):
    page.goto(f"{address}/mix?sample=us-stocks&tab=6")
    expect(page).to_have_url(re.compile("/backtest"))
    expect(page.get_by_text("only matched the stock market")).to_be_visible()
    page.goto(f"{address}/mix?tab=5")
    expect(page.get_by_text("At 1, two assets move as one")).to_be_in_viewport()


def test_a_tab_outlives_a_page_switch_and_the_asset_list_stays_open(page, address):
    page.goto(f"{address}/mix")
    tab(page, "Trades and costs")
    go(page, "Start")
    go(page, "Portfolio mix")
    expect(page.get_by_role("radio", name="Trades")).to_be_checked()
    expect(page.get_by_text("takes 4 trades")).to_be_visible()
    page.get_by_text("Data and dates").click()
    for left in (10, 9):
        page.get_by_role("combobox", name="Assets").press("Backspace")
        expect(page.get_by_text(f"{left} of 12 assets")).to_be_visible()
        settle(page)


@pytest.mark.parametrize("sample", ["asset-classes", "us-history"])
def test_a_legend_fits_a_phone(page, address, sample):
    page.set_viewport_size({"width": 360, "height": 800})
    page.goto(f"{address}/historical?sample={sample}&tab=4")
    labels = page.locator("g.role-legend-label text")
    expect(labels.nth(4)).to_be_attached()
    settle(page)
    chart = page.get_by_test_id("stVegaLiteChart").first.bounding_box()
    for box in (label.bounding_box() for label in labels.all()):
        assert box["x"] + box["width"] <= chart["x"] + chart["width"]


@pytest.mark.parametrize("path", ["classroom?tab=2", "historical?tab=4"])
def test_nothing_above_a_chart_is_cut_off_when_the_window_narrows(page, address, path):
    page.goto(f"{address}/{path}")
    page.locator(MARKS).first.wait_for(state="attached")
    chart = page.locator("svg.marks").first
    for width in (390, 360):
        page.set_viewport_size({"width": width, "height": 800})
        expect(chart).to_have_attribute("width", re.compile(f"^{width // 10 - 3}|^{width // 10 - 4}"))
        settle(page)
        texts = chart.locator(".role-title text, .role-legend text").all()
        assert min(text.bounding_box()["y"] for text in texts) >= chart.bounding_box()["y"] - 3


def test_the_charts_script_is_fetched_before_there_is_a_chart(page, address):
    with page.expect_response(re.compile(r"/embed\.")) as fetched:
        page.goto(f"{address}/report")
    assert fetched.value.ok
    settle(page)
    expect(page.get_by_test_id("stVegaLiteChart")).to_have_count(0)


def test_a_changed_control_redraws_the_chart_which_has_tooltips(page, address):
    page.goto(f"{address}/rolling?tab=2")
    page.locator("g.mark-rule.role-mark line").nth(1).hover(force=True)
    expect(page.locator("#vg-tooltip-element")).to_contain_text(re.compile(r"EWMA\s*\d+\.\d\d%.*Current\s*–"))
    line = page.locator("g.mark-line path").nth(1)
    before = line.get_attribute("d")
    page.get_by_role("combobox", name="Window").click()
    page.get_by_role("option", name="12 months").click()
    expect(line).not_to_have_attribute("d", before)


def test_three_downloads_and_the_study_reopened(page, address, browser, tmp_path):
    page.goto(f"{address}/report?sample=us-history&current=US+stocks:70&current=CASH:30&proposed=US+stocks:100")
    fill(page, "Portfolio value, USD", "750000")
    page.get_by_label("Prepared for", exact=True).fill("Société $a$")  # no Enter: the click on the button sends it
    for label, name in (
        ("Download the PDF", "a.pdf"),
        ("Download the workbook", "a.xlsx"),
        ("Save the study", "a.json"),
    ):
        with page.expect_download() as download:
            page.get_by_role("button", name=label).first.click(delay=50)
        download.value.save_as(tmp_path / name)
    first_page = " ".join(PdfReader(tmp_path / "a.pdf").pages[0].extract_text().split())
    assert "Société $a$" in first_page and "$750,000" in first_page
    assert openpyxl.load_workbook(tmp_path / "a.xlsx")["About"]["B6"].value == 750_000

    other = browser.new_page()
    other.goto(address)
    upload(other, "a.json", (tmp_path / "a.json").read_bytes())
    expect(answer(other)).to_contain_text("$750,000")
    go(other, "Report")
    expect(answer(other)).to_contain_text("shows Société $a$ what $750,000 could lose")
    expect(other.get_by_label("Prepared for", exact=True)).to_have_value("Société $a$")
    other.close()


def test_the_server_lets_go_of_an_upload_once_it_is_read(page):
    with serve() as (address, _):
        page.goto(address)
        for name in ("first.csv", "second.csv"):
            upload(page, name, market(3, 300).rename_axis("Date").to_csv().encode())
            expect(page.get_by_test_id("stSidebar")).to_contain_text(name)
            settle(page)
        held = page.request.get(f"{address}/_stcore/metrics").text()
        assert "st_session_state" in held
        assert "UploadedFileManager" not in held


def test_bars_take_a_new_order_when_the_mix_changes(page, address):
    page.goto(f"{address}/mix?sample=us-stocks&current=AAPL:90&current=KO:10&proposed=AAPL:1&proposed=KO:99&tab=risk")
    bars = page.get_by_test_id("stVegaLiteChart").first

    def from_the_top():
        return sorted(["AAPL", "KO"], key=lambda name: bars.get_by_text(name, exact=True).bounding_box()["y"])

    assert from_the_top() == ["AAPL", "KO"]
    page.get_by_role("radio", name="Proposed").click()
    expect(page.get_by_text("of the risk comes from KO")).to_be_visible()
    settle(page)
    assert from_the_top() == ["KO", "AAPL"]
