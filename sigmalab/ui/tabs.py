"""A page's tabs. One switch is styled as tabs, because the browser renders all of `st.tabs` at each step of a run."""

from collections.abc import Callable, Mapping

import streamlit as st

from . import controls, state
from .show import explained

Tabs = Mapping[str, tuple[str, Callable[[], None]]]  # by the word in its address, a tab's title and what draws it


def show(page: str, tabs: Tabs) -> None:
    """Only the open tab does any work. The address keeps it for a reload, and the view for a page switch."""
    words, before = list(tabs), last(page)
    # Once here, an address with no tab is the first one's, or Back could never reach it.
    remembered = before if st.session_state.pop("came from", page) != page else ""
    opened = next(word for word in (st.query_params.get("tab", ""), remembered, words[0]) if word in tabs)
    state.view()[f"tab:{page}"] = opened
    if st.query_params.get("tab", words[0]) != opened:
        _open(opened)
    titles = {word: title for word, (title, _) in tabs.items()}
    style = {"required": True, "wrap": True, "label_visibility": "collapsed"}
    controls.bound(st.segmented_control, "Section", f"tab:{page}", opened, _open, labels=titles, **style)
    # Each tab has its own slot, so that the one just left is cleared before a slow one starts.
    count = 1 + max(words.index(word) for word in (opened, before) if word in tabs)
    slots = {word: st.container() if word == opened else st.empty() for word in words[:count]}
    with slots[opened], explained():
        tabs[opened][1]()


def _open(word: str) -> None:
    st.query_params["tab"] = word


def last(page: str) -> str:
    """Empty if the page has not been opened."""
    return str(state.view().get(f"tab:{page}", ""))
