"""What people take away: the client report, the workbook, the saved study and a link."""

from datetime import date
from functools import partial

import streamlit as st

from sigmalab.analysis import Lab
from sigmalab.analysis.basis import window
from sigmalab.study.saved import MOST_RETURNS, save_study
from sigmalab.text.figures import differences
from sigmalab.text.report import file_name
from sigmalab.ui import downloads, frame, show
from sigmalab.ui.screens import address, report

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def workbook(lab: Lab) -> downloads.File:
    from sigmalab.exports.workbook import build_workbook

    return downloads.File(file_name(lab.study, "workbook", date.today(), "xlsx"), build_workbook(lab), XLSX)


def saved(lab: Lab) -> downloads.File:
    name = file_name(lab.study, "study", date.today(), "json")
    return downloads.File(name, save_study(lab.study), "application/json")


def files(lab: Lab) -> None:
    audit, keep = st.columns(2, border=True)
    with audit:
        show.heading("Workbook")
        show.text("Returns, statistics, correlations, mixes and the working, with live Excel formulas to audit.")
        downloads.button(
            "Download the workbook",
            "workbook",
            partial(workbook, lab),
            disabled=not window.has_returns(lab),
            help=None if window.has_returns(lab) else "It needs at least 2 returns: see above.",
        )
    with keep:
        show.heading("Saved study")
        show.text("This file keeps the data and every setting: drop it on the Start page to reopen the study.")
        too_large = lab.study.history.returns.size > MOST_RETURNS
        help_text = f"A saved study holds up to {MOST_RETURNS:,} returns. Load fewer series." if too_large else None
        downloads.button("Save the study", "study", partial(saved, lab), disabled=too_large, help=help_text)


def body(lab: Lab) -> None:
    with show.explained():
        show.answer(differences(lab))
    frame.caveats(lab)
    report.panel(lab)
    files(lab)
    address.panel(lab.study)


frame.page("Report", body)
