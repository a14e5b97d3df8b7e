"""What people take away: the client report, the workbook, the saved study and a link."""

from collections.abc import Callable
from datetime import date
from functools import partial

import streamlit as st

from sigmalab.analysis import Lab, record, window
from sigmalab.study.model import Study
from sigmalab.study.report import PAPERS, SECTIONS
from sigmalab.study.saved import MOST_RETURNS, save_study
from sigmalab.text.figures import differences
from sigmalab.text.report import SECTION_TITLES
from sigmalab.ui import controls, frame, show, state
from sigmalab.ui.screens import address

Latest = Callable[[], Study]


def pdf(study: Latest) -> bytes:
    from sigmalab.exports.report import build_report

    return build_report(Lab(study()), date.today())


def workbook(study: Latest) -> bytes:
    from sigmalab.exports.workbook import build_workbook

    return build_workbook(Lab(study()))


@st.fragment
def cover() -> None:
    """Redrawn alone: a redrawn download button forgets its file, and would drop a click made just after typing."""
    names, note = st.columns(2, gap="medium")
    controls.setting(names.text_input, "Firm", "report.firm", max_chars=120)
    controls.setting(names.text_input, "Client", "report.client", max_chars=120)
    controls.setting(note.text_area, "Note for the first page", "report.note", max_chars=1500, height=143)
    controls.bound(
        st.pills,
        "Sections",
        "report.sections",
        list(state.study().report.sections),
        lambda chosen: state.change("report", sections=tuple(key for key in SECTIONS if key in chosen)),
        options=list(SECTIONS),
        format_func=SECTION_TITLES.get,
        selection_mode="multi",
        help="The first page, and the last with sources and warnings, are always there.",
    )
    controls.setting(st.segmented_control, "Paper", "report.paper", options=PAPERS, required=True)


def client_report(lab: Lab) -> None:
    with st.container(border=True):
        show.heading("Client report")
        cover()
        st.download_button(
            "Download the PDF",
            partial(pdf, state.study_for_downloads()),
            "risk-report.pdf",
            "application/pdf",
            on_click="ignore",
            type="primary",
            disabled=not record.mixes(lab),
            help="It takes a few seconds." if record.mixes(lab) else "It needs a mix with figures: see above.",
        )


def files(lab: Lab) -> None:
    study = state.study_for_downloads()
    audit, keep = st.columns(2, border=True)
    with audit:
        show.heading("Workbook")
        show.text("Returns, statistics, correlations, mixes and the working, with live Excel formulas to audit.")
        st.download_button(
            "Download the workbook",
            partial(workbook, study),
            "sigma-lab.xlsx",
            "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
            on_click="ignore",
            disabled=not window.has_returns(lab),
            help=None if window.has_returns(lab) else "It needs at least 2 returns: see above.",
        )
    with keep:
        show.heading("Saved study")
        show.text(
            "A reload forgets uploads and settings. This file keeps them all: drop it on the Start page to reopen."
        )
        too_large = lab.study.history.returns.size > MOST_RETURNS
        st.download_button(
            "Save the study",
            lambda: save_study(study()),
            "sigma-lab-study.json",
            "application/json",
            on_click="ignore",
            disabled=too_large,
            help=f"A saved study holds up to {MOST_RETURNS:,} returns. Load fewer series." if too_large else None,
        )


def body(lab: Lab) -> None:
    with show.explained():
        show.answer(differences(lab))
    frame.caveats(lab)
    client_report(lab)
    files(lab)
    address.panel(lab.study)


frame.page("Report", body)
