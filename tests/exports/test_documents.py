import base64
import csv
import io
import re
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest
import typst
from PIL import Image
from pypdf import PdfReader

import data
from data import InputError
from scripts.example_report import example_study
from sigmalab.analysis import Lab, figures, replays
from sigmalab.exports import alphabets, blocks
from sigmalab.exports.report import build_report, report_pages
from sigmalab.exports.table_csv import to_csv
from sigmalab.exports.typeset import Document, to_pdf
from sigmalab.study.holdings import with_guesses, with_statement
from sigmalab.study.logo import NAVY, accent_of, read_logo
from sigmalab.study.report import SECTIONS, Report, for_a_new_client
from sigmalab.study.saved import open_study, save_study
from sigmalab.study.sources import sample_study
from sigmalab.text.report import SECTION_TITLES, file_name
from tests.pdfs import words
from tests.plans import POSITIONS, client_study
from tests.samples import REFERENCE, market
from tests.studies import ODD_NAMES, changed, full_study, odd_study, study_of

MIX = REFERENCE["asset_classes_monthly.csv"]["mix"]
DAY = date(2026, 1, 2)
TWO = sample_study("two-portfolios")


def report(study):
    pages = PdfReader(io.BytesIO(build_report(Lab(study), DAY))).pages
    return pages, words(*pages)


def missing(phrases, text):
    return [phrase for phrase in phrases if phrase not in text]


def picture(size=(300, 100), kind="PNG", mode="RGB"):
    drawn = io.BytesIO()
    Image.new(mode, size).save(drawn, kind)
    return drawn.getvalue()


def test_a_client_s_report():
    lab = Lab(client_study())
    pages, text = report(lab.study)
    bad_year = -1100 * figures.of_mixes(lab).at["Current", "bad_year"]
    crisis = -1100 * replays.episodes(lab)["Financial crisis, 2008"].replays["Current"].change
    first_page = [
        "Prepared for The Example household, 2 January 2026",
        f"Your $1,100,000 could lose about ${bad_year:.0f},000 in a bad year, and about ${crisis:.0f},000 in a repeat",
        "more risk than your limit of $176,000",
        "VTI and FXAIX are nearly the same fund",
        "Beyond it Within it",
        "less in a bad year",
        "stand in for 7% of your money",
        "60/40 is the benchmark",
        "Tax on the trades, once Not known",
    ]
    assert missing(first_page, words(pages[0])) == []
    assert "σ" not in words(pages[0])
    later = [
        "Brokerage $625,000 56.8%",
        "Roth IRA (tax-sheltered) $125,000",
        *(f"({symbol}) ${value:,}" for _, symbol, value, _ in POSITIONS if symbol not in ("CASH", "91282CJL6")),
        "a net taxable gain of about $284,000.",
        "(BND) Sell all $70,000",
        "Saving $20,000 a year until 65 and then spending $60,000 a year",
        "start years from 1928 to 1986",
        "BND for US Treasury Note",
        "older investments: NEWF",
        *(SECTION_TITLES[key] for key in Report().sections),
    ]
    assert missing(later, text) == []
    assert not re.search("worst fall no|What if|Σ|explains \\d|Appendix", text)
    assert round(pages[0].mediabox.width) == 612
    assert all(words(page).endswith(f"{at} / {len(pages)}") for at, page in enumerate(pages, 1))
    assert "Your holdings" not in words(pages[0])
    assert min(len(page.extract_text().splitlines()) for page in pages) > 10


def test_a_first_page_that_runs_over_is_not_left_alone_on_the_second():
    details = Report(note="A line.\n" * 32, sections=("holdings",))
    pages, _ = report(changed(TWO, report=details))
    assert missing(["A line.", "Your holdings"], words(pages[1])) == []


@pytest.mark.parametrize("lines", [0, 9, 14, 19, 24])
def test_no_last_page_is_nearly_empty(lines):
    rows = pd.DataFrame({"Value": "cell"}, [f"R{row}" for row in range(36 + lines)])
    pages = typeset(blocks.END_OF_FIRST_PAGE, blocks.table(rows, "Name"))
    assert pages[-1].extract_text().count("cell") >= 12


@pytest.mark.parametrize(
    ("colour", "accent"), [("#0B6B4F", "#0B6B4F"), ("#B00020", "#B00020"), ("#777777", NAVY), ("#FFFFFF", NAVY)]
)
def test_the_accent_is_the_logos_colour(colour, accent):
    assert accent_of(logo_in(colour)) == accent


def test_a_pale_accent_is_darkened_until_it_can_be_read():
    red, green, blue = bytes.fromhex(accent_of(logo_in("#FFFF00"))[1:])
    assert red == green and blue == 0 and 100 < red <= 122  # #7A7A00 on white has a contrast of 4.5


def logo_in(colour):
    image, drawn = Image.new("RGB", (300, 100), "white"), io.BytesIO()
    image.paste(colour, (0, 0, 100, 100))
    image.save(drawn, "PNG")
    return read_logo(drawn.getvalue())


def test_holdings_go_by_name_and_not_by_isin():
    rows = "IE00B4L5Y983,iShares Core MSCI World,70000 EUR", "IE00B3F81R35,iShares Euro Government Bond,30000 EUR"
    found = data.read_holdings("\n".join(["ISIN,Name,Value", *rows]).encode())
    study = with_guesses(with_statement(sample_study("asset-classes"), found), found.weights.index)
    _, text = report(changed(study, report=Report(sections=SECTIONS)))
    assert "iShares Core MSCI World Sell all" in text and "IE00" not in text
    assert "Hedged bonds (our guess) for iShares Euro Government Bond" in text


def test_the_example_can_still_be_made():
    assert "Tax on the trades, once $" in report(example_study())[1]


def test_the_appendix_has_the_figures_of_an_independent_tool():
    details = Report(sections=("appendix",))
    _, text = report(changed(sample_study("asset-classes"), current=MIX["weights"], report=details))
    expected = [
        f"{MIX['sigma'] * 12**0.5:.2%}",
        f"−{-MIX['rebalanced']['yearly']['max_drawdown']:.1%}",
        f"{MIX['risk_share']['US stocks']:.1%}",
        "optimalportfolios",
        "It is not advice",
    ]
    assert missing(expected, text) == []


def test_the_pdf_keeps_text_as_typed_and_leaves_sections_out():
    pages, text = report(full_study())
    typed = ('Société #read("x")', "$a$ *household*", "= Line two", "Crash $a$", "ODD", "Your own dates")
    assert missing(typed, text) == []
    assert SECTION_TITLES["projection"] not in text
    assert round(pages[0].mediabox.width) == 612
    assert missing(ODD_NAMES, report(odd_study())[1]) == []


def test_the_pdf_lists_all_of_sixty_holdings_and_every_warning():
    study = study_of(market(60, 300), report=Report(sections=("holdings",)))
    warnings = tuple(f"Warning number {number}." for number in range(30))
    _, text = report(changed(study, history=replace(study.history, notes=warnings, warnings=warnings)))
    assert missing([*(f"S{number} $1,667" for number in range(60)), *warnings], text) == []


@pytest.mark.parametrize("fields", [{}, {"end": 2}, {"current": {"CASH": 1.0}, "proposed": {}}])
def test_little_data_still_makes_a_report(fields):
    _, text = report(changed(TWO, report=Report(sections=SECTIONS), **fields))
    assert "It is not advice" in text
    assert not {"nan", "inf", "NaN"} & set(text.split())


def typeset(*content, names=()):
    return PdfReader(io.BytesIO(to_pdf(Document("Title", "", "", "", "A4", None, NAVY, list(content), names)))).pages


def test_no_length_of_table_leaves_stray_rows_on_a_page():
    for count in range(42, 52):
        pages = typeset(blocks.table(pd.DataFrame({"Value": "cell"}, [f"R{row}" for row in range(count)]), "Name"))
        rows = [page.extract_text().count("cell") for page in pages]
        assert sum(rows) == count
        assert min(rows) >= 5
    assert len(rows) == 2


def test_right_to_left_names_keep_their_own_weights():
    page = typeset(blocks.prose("paragraph", "It is 60% מניות, 30% אגח and 10% זהב."), names=["מניות", "אגח", "זהב"])[0]
    placed = []
    page.extract_text(visitor_text=lambda text, matrix, line, *_: placed.append(text))
    assert re.findall(r"\d+%", "".join(placed)) == ["60%", "30%", "10%"]
    assert alphabets.isolating(["אב", "VTI"])("5% אב, VTI") == "5% \u2068אב\u2069, VTI"


def test_a_name_with_no_font_is_warned_of(monkeypatch):
    monkeypatch.setattr(alphabets, "fonts", lambda: typst.Fonts(include_system_fonts=False))
    alphabets.has_fonts.cache_clear()
    try:
        assert alphabets.unprintable(["王小明", "Ελένη", "Zoë", "김민수"]) == ["王小明", "김민수"]
        pages, text = report(changed(TWO, report=Report(client="王小明", sections=())))
    finally:
        alphabets.has_fonts.cache_clear()
    assert "has no font for some letters" in text
    assert "Please read the warning" in words(pages[0])


def test_chinese_japanese_and_korean_names_are_printed_where_there_is_a_font():
    name = "王小明 さくら 김민수"
    if alphabets.unprintable([name]):
        pytest.skip("This machine has no font for them")
    _, text = report(changed(TWO, report=Report(client=name, sections=())))
    assert name.replace(" ", "") in text.replace(" ", "")
    assert "no font" not in text


def test_the_logo_and_the_disclosure_are_printed_saved_and_kept_for_the_next_client():
    firm = Report(firm="F", logo=read_logo(picture((3000, 1000), "JPEG")), disclosure="Our *own* words.", sections=())
    study = changed(TWO, report=replace(firm, client="C", note="Private"))
    pages, text = report(study)
    assert [image.image.size for image in pages[0].images] == [(720, 240)]
    assert "Our *own* words." in text
    assert for_a_new_client(open_study(save_study(study)).report) == firm
    assert [Image.open(io.BytesIO(page)).format for page in report_pages(Lab(study), DAY)] == ["PNG"] * len(pages)


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "not a PNG"),
        (b"<svg/>", "not a PNG"),
        (picture()[:60], "damaged"),
        (picture() + bytes(2_500_000), "takes 2.5 MB, and the most is 2 MB"),
        (picture((5000, 5000), mode="1"), "more than 16 million pixels"),
    ],
    ids=["empty", "svg", "cut short", "heavy", "vast"],
)
def test_a_bad_logo_is_refused(content, reason):
    with pytest.raises(InputError, match=reason):
        read_logo(content)
    with pytest.raises(InputError, match="logo"):
        Report(logo=base64.b64encode(content).decode() or "?")


def test_paper_follows_the_currency_and_the_file_is_named_for_the_client():
    assert [Report().paper_for(code) for code in ("USD", "CAD", "EUR")] == ["Letter", "Letter", "A4"]
    assert Report(paper="A4").paper_for("USD") == "A4"
    for client, start in (("", ""), ('../Zoë & Co: "x"', "Zoë-Co-x-"), ("王小明", "王小明-")):
        study = changed(TWO, report=Report(client=client))
        assert file_name(study, "risk-report", DAY, "pdf") == f"{start}risk-report-2026-01-02.pdf"


def test_a_csv_cannot_run_a_name_as_a_formula():
    rows = pd.DataFrame({"@x": [-1.5, 2, 3], "Note": ["+1", "plain", ""]}, ["=1+1", " -2", "Société"]).rename_axis(
        "Name"
    )
    assert list(csv.reader(to_csv(rows).decode("utf-8-sig").splitlines())) == [
        ["Name", "'@x", "Note"],
        ["'=1+1", "-1.5", "'+1"],
        ["' -2", "2.0", "plain"],
        ["Société", "3.0", ""],
    ]
