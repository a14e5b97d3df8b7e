"""What a chart with its own slider needs around it."""

from pathlib import Path

import streamlit as st

_STYLE, _SCRIPT = (Path(__file__).with_suffix(suffix).read_text("utf-8") for suffix in (".css", ".js"))


def prepare() -> None:
    """Once on any page with such a chart. The script is ours alone: nothing is ever pasted into it."""
    st.html(
        f'<div class="sliders-script"><style>{_STYLE}</style><script>{_SCRIPT}</script></div>',
        unsafe_allow_javascript=True,
    )
