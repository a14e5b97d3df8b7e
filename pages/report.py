"""What people take away: the client report, the workbook, the saved study and a link."""

from collections.abc import Callable
from datetime import date
from functools import partial
from urllib.parse import urlsplit, urlunsplit

import streamlit as st

from exports.saved_study import MOST_RETURNS, save_study
from study import link, sentences
from study.analysis import Analysis
from study.model import PAPERS, SECTIONS, Study
from ui import controls, frame, show, state

Latest = Callable[[], Study]


def pdf(study: Latest) -> bytes:
    from exports.report import build_report

    return build_report(Analysis(study()), date.today())


def workbook(study: Latest) -> bytes:
    from exports.workbook import build_workbook

    return build_workbook(Analysis(study()))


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
        format_func=SECTIONS.get,
        selection_mode="multi",
        help="The first page, and the last with sources and warnings, are always there.",
    )
    controls.setting(st.segmented_control, "Paper", "report.paper", options=PAPERS, required=True)


def client_report(analysis: Analysis) -> None:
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
            disabled=not analysis.mixes,
            help="It takes a few seconds." if analysis.mixes else "It needs a mix with figures: see above.",
        )


def files(analysis: Analysis) -> None:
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
            disabled=not analysis.has_returns,
            help=None if analysis.has_returns else "It needs at least 2 returns: see above.",
        )
    with keep:
        show.heading("Saved study")
        show.text(
            "A reload forgets uploads and settings. This file keeps them all: drop it on the Start page to reopen."
        )
        too_large = analysis.study.history.returns.size > MOST_RETURNS
        st.download_button(
            "Save the study",
            lambda: save_study(study()),
            "sigma-lab-study.json",
            "application/json",
            on_click="ignore",
            disabled=too_large,
            help=f"A saved study holds up to {MOST_RETURNS:,} returns. Load fewer series." if too_large else None,
        )


def address(study: Study) -> None:
    with st.container(border=True):
        show.heading("Link")
        try:
            query = link.to_query(study)
        except ValueError as reason:
            show.note(str(reason))
        else:
            show.text("It carries the source, the dates, the weights and the open tab. Names and amounts never go in.")
            pages = {label: path.removeprefix("pages/").removesuffix(".py") for path, (label, _) in frame.PAGES.items()}
            page = pages[controls.choose("Opens on", "link page", list(pages), width=240)].replace("dashboard", "")
            if tab := controls.last_tab(page):
                query += f"&tab={tab}"
            here = urlsplit(st.context.url or "/report")
            st.code(
                urlunsplit(here._replace(path=f"{here.path.rpartition('/')[0]}/{page}", query=query)),
                None,
                wrap_lines=True,
            )


def body(analysis: Analysis) -> None:
    with show.explained():
        show.answer(sentences.differences(analysis))
    frame.caveats(analysis)
    client_report(analysis)
    files(analysis)
    address(analysis.study)


frame.page("Report", body)
