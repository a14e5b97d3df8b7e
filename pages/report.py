"""What does the client take home? The report's pages, and the workbook, the saved study and a link."""

from datetime import date
from functools import partial

import streamlit as st

from sigmalab.analysis import Lab, record
from sigmalab.analysis.basis import window
from sigmalab.study.saved import MOST_RETURNS, save_study
from sigmalab.text import report as say
from sigmalab.ui import controls, downloads, frame, show, state
from sigmalab.ui.screens import address, funds, report

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def workbook(lab: Lab) -> downloads.File:
    from sigmalab.exports.workbook import build_workbook

    return downloads.File(say.file_name(lab.study, "workbook", date.today(), "xlsx"), build_workbook(lab), XLSX)


def saved(lab: Lab) -> downloads.File:
    name = say.file_name(lab.study, "study", date.today(), "json")
    return downloads.File(name, save_study(lab.study), "application/json")


def files(lab: Lab) -> None:
    too_large = lab.study.history.returns.size > MOST_RETURNS
    help_text = "It keeps the data and every setting. Drop it on Start to reopen the study."
    help_text = f"A saved study holds up to {MOST_RETURNS:,} returns. Load fewer series." if too_large else help_text
    downloads.button("Save the study", "study", partial(saved, lab), disabled=too_large, help=help_text)
    help_text = "Returns, statistics, correlations, mixes and the working, with live Excel formulas to audit."
    is_empty = not window.has_returns(lab)
    help_text = "It needs at least 2 returns." if is_empty else help_text
    downloads.button("Download the workbook", "workbook", partial(workbook, lab), disabled=is_empty, help=help_text)


def body(lab: Lab) -> None:
    with show.explained():
        show.answer(say.on_the_page(lab))
    frame.warnings(lab, "trades")
    lab = funds.with_profiles(lab)
    left, right = st.columns([2, 3], gap="medium")
    with left:
        report.details()
        with st.container(gap="xsmall"):
            report.download(lab)
            files(state.lab())
            report.records(state.lab())
            report.options(lab)
            controls.fold("A link to this study", "link", partial(address.panel, lab.study))
    with right, show.explained():
        if record.mixes(lab):
            report.pages(lab)


frame.page("report", body)
