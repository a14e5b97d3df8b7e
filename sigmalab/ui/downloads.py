"""A download that is never stale.

Streamlit's own button asks for its file outside the run, so a click that also ends an edit can overtake that edit.
A plain button's click arrives together with every edit before it. The run that follows makes the file, draws
Streamlit's button for it, and has the browser press that.
"""

import secrets
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from . import show, state

_PRESS = """<script>
(function press(tries) {
  const button = document.querySelector(".st-key-KEY button");
  if (button && !window["KEY"]) { window["KEY"] = true; button.click(); }
  else if (!button && tries) setTimeout(press, 50, tries - 1);
})(200);
</script>"""


@dataclass(frozen=True)
class File:
    name: str
    content: bytes
    mime: str


def button(label: str, key: str, make: Callable[[], File], **options: Any) -> None:
    key = f"download:{key}"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(label, key=key, on_click=lambda: state.view().update({key: True}), **options)
        # The wish outlives a run that is cut short by a further edit, and the next run grants it.
        if not state.view().get(key):
            return
        try:
            with show.explained():
                with st.spinner("Making the file"):
                    file = make()
                _offer(file)
        except Exception:
            state.view()[key] = False  # or a fault would come back on every run
            raise
        state.view()[key] = False


def _offer(file: File) -> None:
    key = f"file-{secrets.token_hex(8)}"
    again = {"on_click": "ignore", "type": "tertiary", "icon": ":material/check:", "help": "Press to get it again."}
    st.download_button(show.literal(file.name), file.content, file.name, file.mime, key=key, **again)  # type: ignore[arg-type]
    st.html(_PRESS.replace("KEY", key), unsafe_allow_javascript=True, width="content")
