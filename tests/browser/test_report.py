import json
from datetime import date

from playwright.sync_api import expect
from pypdf import PdfReader


def test_a_download_straight_after_an_edit_is_never_dropped_or_stale(page, address):
    page.goto(f"{address}/report?sample=two-portfolios")
    downloads = []
    page.on("download", lambda download: downloads.append(download))
    client = page.get_by_label("Prepared for", exact=True)
    for number in range(5):
        client.fill(f"Client {number}")  # no Enter: the click on the button sends it
        with page.expect_download() as download:
            page.get_by_role("button", name="Save the study").click(delay=18 * number)
        assert json.loads(download.value.path().read_text())["report"]["client"] == f"Client {number}"
    page.get_by_label("Portfolio value, USD").fill("654321")  # in the sidebar, which redraws the whole page
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the PDF").click()
    assert download.value.suggested_filename == f"Client-4-risk-report-{date.today()}.pdf"
    pages = PdfReader(download.value.path()).pages
    assert "$654,321" in pages[0].extract_text()

    expect(page.get_by_text(f"Page {len(pages)} of {len(pages)}")).to_be_attached()
    assert len(downloads) == 6
