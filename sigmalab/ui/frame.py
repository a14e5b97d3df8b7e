"""What every page has around it: the title, the menu, messages and warnings."""

import secrets
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

import pandas as pd
import streamlit as st

from ..analysis import Lab
from ..study.prices import are_old
from ..text import cautions, changes, start
from ..text.caution import Caution, Place, Subject, UpdatePrices
from ..text.undoing import described
from . import controls, forgetting, internals, memory, places, show, sidebar, state

_CSS, _JS = (Path(__file__).with_name(name).read_text("utf-8") for name in ("style.css", "scrolling.js"))
_TO_THE_TOP = "<script>document.querySelector('[data-testid=stMain]').scrollTo(0, 0) // {}</script>"
_MOST_WARNINGS = 2  # more would push the figures out of view

internals.keep_uploads_in_memory()
memory.share_one_heap()
# Our only strings are a few labels, which plain Python handles faster than Arrow does.
pd.set_option("mode.string_storage", "python")


def page(name: str, body: Callable[[Lab], None], *, with_data: bool = True) -> None:
    title = places.PAGES[name][0]
    st.set_page_config("Sigma Lab" if name == "start" else f"{title} · Sigma Lab", layout="wide")
    st.session_state["came from"], st.session_state["page"] = st.session_state.get("page"), name
    internals.fetch_scripts_early()
    st.html(f"<style>{_CSS}</style>")
    if st.session_state.pop("is forgotten", False):
        st.html(forgetting.NEW_SESSION, unsafe_allow_javascript=True)
        return
    with st.container():
        state.study()  # a link's tickers are fetched here, behind a progress bar
        state.run_job()
    places.arrive(name)
    if (wanted := st.session_state.pop("go to", name)) != name:
        st.switch_page(places.script(wanted), query_params=state.address())
    lab, clients = state.lab(), state.clients()
    listed_as = clients.names()[clients.open_key] if clients.is_list and not clients.open.is_blank else ""
    st.title(show.literal(start.title(lab, listed_as)) if name == "start" else title, anchor=False)
    with st.sidebar:
        for other, (label, icon) in places.PAGES.items():
            if other != "clients" or clients.is_list:
                places.link(Place(label, other), icon=f":material/{icon}:")
        if with_data:
            sidebar.settings(lab)
        st.html(f"{state.cookie_script()}<script>{_JS}</script>", unsafe_allow_javascript=True)
        _heartbeat()
    _body(body, sidebar.shown(lab.study))


@st.fragment(run_every="30min")
def _heartbeat() -> None:
    """Keeps an open tab's study on the shelf.

    A page with a timer also runs in full when its connection comes back. Without that, after a laptop's sleep,
    every click would go to a fragment that the new session has never drawn, and do nothing.
    """
    state.keep()


@st.fragment
def _body(body: Callable[[Lab], None], in_sidebar: object) -> None:
    """A control in here redraws this part alone, unless it changed something that the sidebar shows.

    A sidebar control reruns it all: rerunning only this would swallow a page switch made at the same moment.
    """
    lab = state.lab()
    if sidebar.shown(lab.study) != in_sidebar or state.has_job():
        st.rerun()
    state.keep()
    # One slot, filled or not, so that a message never shifts what follows and makes the browser redraw it.
    messages = state.take_messages()
    with st.container(key="messages" if messages else None):
        if st.session_state["page"] not in ("clients", "classroom"):
            _undo_and_redo()
        for text, problem, offer in messages:
            show.cautions([Caution(text, place=offer)], partial(_message, problem=problem))
        # The ways in stand below the figures that they change.
        if st.session_state.pop("to the top", False) and not any(problem for _, problem, _ in messages):
            st.html(_TO_THE_TOP.format(secrets.token_hex(4)), unsafe_allow_javascript=True)
    body(lab)


def _undo_and_redo() -> None:
    client = state.clients().open
    for label, steps, act in (("Undo", client.past, state.go_back), ("Redo", client.future, state.go_forth)):
        if steps:
            key, help_text = label.lower(), f"{label} {described(steps[-1])}."
            st.button(label, key=key, on_click=act, icon=f":material/{key}:", help=help_text)


def _message(text: str, *, problem: bool) -> None:
    (st.error if problem else st.success)(show.literal(text))


def warnings(lab: Lab, *about: Subject) -> None:
    """What makes the figures in view other than they seem, with the remedy at hand."""
    found = [one for one in cautions.on_pages(lab) if one.bears_on in (None, *about)]
    if are_old(state.desk(), date.today()):
        found.insert(0, Caution(changes.age(state.desk(), date.today()), UpdatePrices()))
    elif old := changes.old_file(lab.study):
        found.insert(0, Caution(old, UpdatePrices()))
    with st.container(gap="xsmall"):
        show.cautions(found[:_MOST_WARNINGS])
        if rest := found[_MOST_WARNINGS:]:
            controls.fold(changes.more_warnings(len(rest)), "more warnings", partial(show.cautions, rest))
