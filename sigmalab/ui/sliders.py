"""What a chart with its own slider needs around it, and a link that knows where the slider stands."""

from html import escape
from pathlib import Path

import streamlit as st

_STYLE, _SCRIPT = (Path(__file__).with_suffix(suffix).read_text("utf-8") for suffix in (".css", ".js"))


def prepare() -> None:
    """Once on any page with such a chart. The script is ours alone: nothing is ever pasted into it."""
    st.html(
        f'<div class="sliders-script"><style>{_STYLE}</style><script>{_SCRIPT}</script></div>',
        unsafe_allow_javascript=True,
    )


def copy_link(query: str) -> None:
    """A button that copies this page's address with `query`, each slider in it at its dragged value."""
    st.html(
        f'<div class="copy-link" data-query="{escape(query)}" data-copied="Copied." data-by-hand="Copy it from here.">'
        '<button type="button">Copy link</button>'
        '<input readonly hidden aria-label="Link to this lesson"><span role="status"></span></div>'
    )
