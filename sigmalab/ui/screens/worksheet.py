"""The choices for a printed worksheet, and its download."""

import secrets
from functools import partial

import streamlit as st

from ...study import lessons
from ...study.lessons import MOST_VERSIONS, SHEETS, WORKSHEET, Lessons
from ...study.report import PAPERS
from ...text import worksheet as say
from ...text.homework import KINDS
from .. import classroom, controls, copying, downloads, places, show


def _pdf(sheet: Lessons) -> downloads.File:
    from ...exports.worksheet import build_worksheet

    return downloads.File(f"worksheet-{sheet.sheet}.pdf", build_worksheet(sheet), "application/pdf")


def _save_kinds(kinds: list[str]) -> None:
    classroom.change(kinds=",".join(kind for kind in KINDS if kind in kinds))


def _new_numbers() -> None:
    classroom.change(sheet=secrets.choice(SHEETS))


def button() -> None:
    if places.is_asked_for(WORKSHEET):
        st.session_state[WORKSHEET] = True
    panel = st.popover("Worksheet", icon=":material/print:", key=WORKSHEET, on_change="rerun")
    if panel.open:
        with panel:
            _choices(classroom.chosen())


def _choices(sheet: Lessons) -> None:
    show.text(say.HELP)
    kinds = partial(st.pills, selection_mode="multi", wrap=True, label_visibility="collapsed")
    controls.bound(kinds, "Kinds of problem", "lesson kinds", sheet.sheet_kinds, _save_kinds, labels=KINDS)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        classroom.control(st.number_input, "Versions", "versions", min_value=1, max_value=MOST_VERSIONS, width=130)
        classroom.switch("Paper", "paper", {paper: paper for paper in PAPERS})
        classroom.control(st.number_input, "Sheet", "sheet", min_value=SHEETS[0], max_value=SHEETS[-1], width=100)
        st.button("New numbers", on_click=_new_numbers)
    downloads.button("Download the worksheet", WORKSHEET, partial(_pdf, sheet), type="primary")
    with st.container(horizontal=True, vertical_alignment="center"):
        copying.button("Copy the sheet's link", f"?{lessons.to_worksheet_query(sheet)}", WORKSHEET)
    show.note(say.LINK_WARNING)
