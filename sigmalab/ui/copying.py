"""A button that copies a link, never a stale one.

A plain button's click arrives together with every edit before it. The run that follows draws the link with a new
count of presses, and that tells copying.js to copy it.
"""

from html import escape
from pathlib import Path

import streamlit as st

_STYLE, _SCRIPT = (Path(__file__).with_suffix(suffix).read_text("utf-8") for suffix in (".css", ".js"))


def button(label: str, address: str, key: str) -> None:
    """`address` is relative to the open page: "?tab=2" is this page, "mix?tab=2" another, and "./?tab=2" Start."""
    presses = st.session_state.setdefault("copy presses", {})
    count = presses.get(key, 0)
    st.button(label, key=f"copy:{key}", on_click=presses.update, args=[{key: count + 1}])
    st.html(
        f'<div class="copy-link" data-key="{escape(key)}" data-presses="{count}" data-address="{escape(address)}">'
        '<input readonly hidden aria-label="Link to copy"><span role="status"></span>'
        f"<style>{_STYLE}</style><script>{_SCRIPT}</script></div>",
        unsafe_allow_javascript=True,
    )
