"""The Start page's three sources of data, and its account of what was read."""

from functools import partial
from typing import Any

import streamlit as st
from streamlit.typing import UploadedFile

import data

from ...analysis import Lab
from ...study.samples import SAMPLES
from ...text import sources as say
from ...text.measures import Measure
from .. import controls, internals, loading, show, state

PASTED = "Pasted table"
_SHOWN_WARNINGS = 2


def choices(lab: Lab) -> None:
    sample, upload, tickers = st.columns([6, 5, 5], border=True, gap="xsmall")
    with sample:
        controls.bound(
            partial(st.radio, index=None),
            "**Try a sample**",
            "sample",
            lab.study.source.sample or None,
            loading.load_sample,
            options=list(SAMPLES),
            format_func=lambda key: SAMPLES[key].title,
        )
    with upload:
        _upload()
    with tickers, st.form("tickers", border=False):
        typed = st.text_input(
            "**Fetch tickers**",
            key="control:tickers",
            persist_state="session",
            placeholder="VTI, BND, VOD.L",
            help="Prices with dividends, from Yahoo Finance, converted to the sidebar's currency as they come.",
        )
        if st.form_submit_button(f"Fetch prices in {lab.study.currency}"):
            loading.load_tickers(data.split_tickers(typed), lab.study.currency, beside_holdings=True)
            st.rerun()
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        help_text = "When on, a sample, a file or tickers join the data you have instead of replacing it."
        controls.viewed(st.toggle, "Add new data to what is loaded", "adding", False, help=help_text)
        if earlier := loading.earlier_study():
            label = show.literal(f"Back to {earlier.source.label}, with its mixes")
            st.button(label, on_click=loading.go_back, type="tertiary", icon=":material/undo:")


def _upload() -> None:
    key = f"upload:{state.view().get('uploads', 0)}"  # a new key empties the drop zone

    def received() -> None:
        loading.load_files(_take(st.session_state[key] or []))
        state.view()["uploads"] = state.view().get("uploads", 0) + 1

    st.file_uploader(
        "**Drop prices, returns or holdings**",
        accept_multiple_files=True,
        key=key,
        on_change=received,
        help="Prices or returns (CSV or Excel, as downloaded), a broker's positions file, or a saved study.",
    )
    with st.popover("Or paste a table", type="tertiary", key="paste", on_change="rerun"):
        controls.viewed(st.text_area, "Cells from a spreadsheet, or a list of numbers", "pasted", "", height=180)
        st.button("Read the table", on_click=_read_pasted)


def _take(uploads: list[object]) -> list[tuple[str, bytes]]:
    """Names and contents."""
    files = [file for file in uploads if isinstance(file, UploadedFile)]  # one already taken comes as a placeholder
    for file in files:
        internals.release_upload(file)
    return [(file.name, file.getvalue()) for file in files]


def _read_pasted() -> None:
    loading.load_files([(PASTED, st.session_state["control:pasted"].encode())])
    st.session_state["paste"] = False


def open_questions() -> None:
    """Guesses and warnings stand above the figures that rest on them."""
    for at, part in enumerate(loading.parts()):
        if part.history.guesses and loading.content_of(part):
            with st.container(border=True):
                show.text(f"{part.source.label} does not settle everything. Please check these guesses.")
                _questions(at, part, list(part.history.guesses))
                settled = {argument: getattr(part.history, argument) for argument in part.history.guesses}
                st.button("That is right", key=f"right:{at}", on_click=loading.correct, args=[at], kwargs=settled)
    warnings = say.data_warnings(state.lab())
    show.cautions([one for at, one in enumerate(warnings) if at < _SHOWN_WARNINGS or one.fix])
    if len(warnings) > _SHOWN_WARNINGS:
        show.note(f"All {len(warnings)} warnings are under What was read.")


def _answer(at: int, argument: str, value: Any) -> None:
    loading.correct(at, **{argument: value})


def _questions(at: int, part: loading.Part, arguments: list[str]) -> None:
    with st.container(horizontal=True):
        for argument in arguments:
            _, label, answers = say.QUESTIONS[argument]
            value = getattr(part.history, argument)
            answers = {value: str(value), **answers} if value not in answers else answers
            controls.bound(
                st.selectbox,
                f"{label} (a guess)" if argument in part.history.guesses else label,
                f"{argument}:{at}",
                value,
                partial(_answer, at, argument),
                options=list(answers),
                format_func=answers.get,
                width=200,
            )


def what_was_read(lab: Lab) -> None:
    parts = loading.parts()
    st.subheader("What was read", anchor=False)
    for at, part in enumerate(parts):
        read = part.history
        show.text(say.contents(part.source.label, read))
        show.note(part.source.credit)
        if loading.content_of(part):
            applies = {"percent": read.kind == "returns", "day_first": read.day_first is not None}
            _questions(
                at, part, [name for name in say.QUESTIONS if applies.get(name, True) and name not in read.guesses]
            )
        if len(parts) > 1:
            st.button("Remove", key=f"remove:{at}", on_click=loading.remove, args=[at], icon=":material/close:")
    if not (lab.study.source.sample or lab.study.source.tickers):
        show.note("Your files stay in memory, and a reload forgets them. To keep them, save the study under Report.")
    controls.fold("Dates, gaps and notes for each series", "details", partial(_details, lab))


def _details(lab: Lab) -> None:
    gaps = Measure("Gaps", "count", "Dates between its first and last return on which it has none.")
    show.table(say.coverage(lab), "Series", {"gaps": gaps})
    st.markdown("\n".join(f"- {show.literal(note)}" for note in lab.study.history.notes))
