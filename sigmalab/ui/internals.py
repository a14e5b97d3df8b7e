"""All that leans on names which Streamlit or its server do not promise. If one goes, only that nicety does."""

from contextlib import suppress

_CHANGED = (ImportError, AttributeError, TypeError)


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
