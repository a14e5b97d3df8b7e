"""All that leans on names which Streamlit or its server do not promise. If one goes, only that nicety does."""

from contextlib import suppress
from pathlib import Path

import streamlit as st

_CHANGED = (ImportError, AttributeError, TypeError)
_CHARTS = ("ArrowVegaLiteChart", "embed")
_WIDGETS = ("PageLink", "Selectbox", "Metric", "TextInput", "FileUploader")


def fetch_scripts_early() -> None:
    """The browser would ask for an element's script only on meeting it, after idling through the first run."""
    if "scripts fetched" in st.session_state:
        return
    st.session_state["scripts fetched"] = True
    folder = Path(st.__file__).parent / "static/static/js"
    files = (file.name for part in (*_CHARTS, *_WIDGETS) for file in folder.glob(f"{part}.*.js"))
    imports = "".join(f"import('./static/js/{name}');" for name in files)
    with suppress(*_CHANGED):
        st._event.html(f"<script>{imports}</script>", unsafe_allow_javascript=True)  # which takes no room on the page


def keep_uploads_in_memory() -> None:
    """The web server would spool an upload above 1 MB to a temporary file."""
    with suppress(*_CHANGED):
        from starlette.formparsers import MultiPartParser

        MultiPartParser.spool_max_size = 2**31


def release_upload(upload: object) -> None:
    """Streamlit would keep its copy until the visitor leaves."""
    with suppress(*_CHANGED):
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        run = get_script_run_ctx()
        run.uploaded_file_mgr.remove_file(run.session_id, upload.file_id)  # type: ignore[union-attr, attr-defined]
