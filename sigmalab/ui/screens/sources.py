"""The ways in: the box that takes a portfolio, the drop zone and the samples."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from ...analysis import Lab
from ...study.samples import SAMPLES
from ...study.sources import is_sample
from ...text import changes
from .. import controls, internals, loading, show, state

PASTED = "Pasted table"
_BOX_HELP = (
    "Tickers with percentages, amounts or nothing: 60% VTI, VTI: $30,000, or a pasted column. "
    "Names such as US stocks, bonds, gold and cash need no network. "
    "For a what-if: add 10% gold, remove bonds, or replace BND with TLT."
)


def _bring(job: Callable[..., None], *arguments: Any) -> None:
    st.session_state["to the top"] = True
    state.later(job, *arguments)


def portfolio_box(box: str, label: str, example: str) -> None:
    """Enter is all it takes. What was not understood stays in the box, to be corrected."""

    def entered() -> None:
        _bring(loading.type_portfolio, st.session_state[f"control:{box}"], box)

    with (
        st.form(box, border=False),
        st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False),
    ):
        st.text_input(label, key=f"control:{box}", placeholder=example, help=show.literal(_BOX_HELP))
        st.form_submit_button("Try" if box == "add" else "Show", on_click=entered)


def ways_in(lab: Lab, *, leading: bool) -> None:
    typing, dropping = st.columns(2, gap="medium", border=leading)
    with typing:
        if leading:
            portfolio_box("portfolio", "Type a portfolio", "VTI 50, VXUS 30, BND 20")
        else:
            portfolio_box("portfolio", "Type a portfolio, or a what-if", "add 10% gold")
        with st.container(horizontal=True, vertical_alignment="center", gap="medium", wrap=False):
            _samples(lab)
            with st.popover("Paste a table", type="tertiary", key="paste", on_change="rerun"):
                label = "Cells from a spreadsheet, or a list of numbers"
                controls.viewed(st.text_area, label, "pasted", "", height=180)
                st.button("Read the table", on_click=_read_pasted)
    with dropping:
        _upload()


def _samples(lab: Lab) -> None:
    source = lab.study.source
    box = partial(st.selectbox, index=None, placeholder="Or try a sample", label_visibility="collapsed")
    shown = source.sample if is_sample(lab.study) and not (source.tickers or lab.study.market.is_fetched) else None
    titles = {key: f"Sample: {sample.title}" for key, sample in SAMPLES.items()}
    controls.bound(box, "Try a sample", "sample", shown, partial(_bring, loading.load_sample), labels=titles)


def _upload() -> None:
    key = f"upload:{state.view().get('uploads', 0)}"  # a new key empties the drop zone

    def received() -> None:
        # One that was taken already comes as a placeholder.
        dropped = [file for file in st.session_state[key] or [] if hasattr(file, "getvalue")]
        _bring(loading.load_files, [(file.name, file.getvalue()) for file in dropped])
        for file in dropped:
            internals.release_upload(file)
        state.view()["uploads"] = state.view().get("uploads", 0) + 1

    st.file_uploader(
        "Or drop holdings, transactions or prices",
        accept_multiple_files=True,
        key=key,
        on_change=received,
        help="A broker's positions or transactions (several files make one household), prices or returns, or saved "
        "studies.",
    )


def _read_pasted() -> None:
    _bring(loading.load_files, [(PASTED, st.session_state["control:pasted"].encode())])
    st.session_state["paste"] = False


def whose_holdings(lab: Lab) -> None:
    """Nothing changes until it is answered."""
    if (new := loading.arrival()) is None:
        return

    def answer(label: str, whose: str, help_text: str) -> None:
        st.button(label, on_click=state.later, args=[loading.take_arrival, whose], help=help_text)

    with st.container(border=True):
        show.heading(changes.whose(lab.study, new.label, noun := state.noun()))
        with st.container(horizontal=True, gap="xsmall"):
            answer(f"A new {noun}", "new", "This one stays, in a list. Only the firm's details and models pass on.")
            answer(f"The same {noun}", "same", "They replace what is held now. The other mixes and the plan stay.")
            if new.uploads and lab.study.statement:
                answer("More accounts or dates", "more", "They are added. Transactions that overlap count once.")
            st.button("Cancel", on_click=loading.dismiss, args=["arrival"], type="tertiary")
