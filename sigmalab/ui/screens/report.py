"""The client report: its details, its pages and its download."""

from datetime import date
from functools import partial

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from data import InputError
from data.wording import listed

from ...analysis import Lab, record, review
from ...analysis.report import typed_texts
from ...study.issuing import with_issued
from ...study.logo import MOST_BYTES, logo_image, read_logo
from ...study.report import PAPERS, SECTIONS
from ...text import formats
from ...text import report as say
from .. import controls, downloads, internals, show, state

_LOGO_HINT = """<style>
[class*="st-key-logo-"] [data-testid="stFileUploaderDropzoneInstructions"]::after { content: "PNG or JPEG" }
</style>"""


def _pdf(lab: Lab) -> downloads.File:
    from ...exports.report import build_report

    name = say.file_name(lab.study, "risk-report", date.today(), "pdf")
    content = build_report(lab, date.today())
    state.note(with_issued(state.study(), review.of_report(lab, date.today())))
    return downloads.File(name, content, "application/pdf")


def _logo_received(key: str) -> None:
    upload = st.session_state[key]
    state.view()["logos"] = state.view().get("logos", 0) + 1
    if isinstance(upload, UploadedFile):
        try:
            state.change("report", logo=read_logo(upload.getvalue()))
        except InputError as reason:
            state.tell(str(reason), problem=True)
        finally:
            internals.release_upload(upload)


def _firm(lab: Lab) -> None:
    with st.container():
        st.html(_LOGO_HINT)
        key = f"logo-{state.view().get('logos', 0)}"
        megabytes = MOST_BYTES // 10**6
        help_text = f"A PNG, JPEG, WebP or GIF of up to {megabytes} MB. Each new study gets it too."
        st.file_uploader(
            "Logo", key=key, on_change=_logo_received, args=[key], help=help_text, max_upload_size=megabytes
        )
        if logo := lab.study.report.logo:
            st.image(logo_image(logo), width=160)
            st.button("Remove the logo", on_click=state.change, args=["report"], kwargs={"logo": ""}, type="tertiary")
    help_text = "Your firm's own wording, printed at the end. Each new study gets it too."
    controls.setting(st.text_area, "Disclosure", "report.disclosure", max_chars=8000, height=143, help=help_text)


def _set_paper(paper: str) -> None:
    state.change("report", paper=paper)


def details() -> None:
    controls.setting(st.text_input, "Prepared for", "report.client", max_chars=120)
    controls.setting(st.text_input, "Firm", "report.firm", max_chars=120)
    controls.setting(st.text_area, "Note for the first page", "report.note", max_chars=1500, height=90)


def _sections(lab: Lab) -> None:
    details = lab.study.report
    controls.bound(
        st.pills,
        "Sections",
        "report.sections",
        [key for key in SECTIONS if key in details.sections],
        lambda chosen: state.change("report", sections=tuple(key for key in SECTIONS if key in chosen)),
        options=list(SECTIONS),
        format_func=say.SECTION_TITLES.get,
        selection_mode="multi",
        help="The first page, and the closing words on estimates and warnings, are always there.",
    )
    paper = details.paper_for(lab.study.currency)
    controls.bound(st.segmented_control, "Paper", "report.paper", paper, _set_paper, options=PAPERS, required=True)


def pages(lab: Lab) -> None:
    from ...exports.report import report_pages

    with st.container(height=640, key="pages"):
        with st.spinner("Setting the pages"):
            pictures = report_pages(lab, date.today())
        for number, picture in enumerate(pictures, 1):
            caption = f"Page {number} of {len(pictures)}"
            st.image(picture, caption, width="stretch", output_format="PNG", alt=caption)


def _fonts(lab: Lab) -> None:
    """Typst is loaded only if some name might need another font."""
    if not all(name.isascii() for name in typed_texts(lab)):
        from ...exports.alphabets import unprintable

        show.warning(say.no_font(unprintable(typed_texts(lab))))


def records(lab: Lab) -> None:
    days = [formats.when(one.day, 365) for one in reversed(lab.study.issued) if one.day]
    if days:
        show.note(f"Reports made: {listed(days, 4)}. Save the study to keep that record for the next review.")


def download(lab: Lab) -> None:
    reason = None if record.mixes(lab) else "It needs a mix with figures."
    downloads.button("Download the PDF", "pdf", partial(_pdf, lab), type="primary", disabled=bool(reason), help=reason)
    with st.container():
        _fonts(lab)


def options(lab: Lab) -> None:
    controls.fold("Sections and paper", "sections", partial(_sections, lab))
    controls.fold("The firm's logo and disclosure", "firm", partial(_firm, lab))
