"""Starting the app in this process, so that stopping it stops the server."""

import gc
import runpy
import sys
import threading
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path


def dashboard() -> Path:
    """Inside the package once installed, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    is_installed = find_spec("sigmalab.pages") is not None
    return (package if is_installed else package.parent) / "dashboard.py"


def main(flags: list[str] | None = None) -> None:
    """`flags` go to `streamlit run`; without them, the command line's do."""
    sys.argv = ["streamlit", "run", str(dashboard()), *(sys.argv[1:] if flags is None else flags)]
    gc.disable()  # imports leave little garbage, and looking for it takes a fifth of their time
    import_module("streamlit.web.cli")  # first, so that the two threads never wait for each other's half-made modules
    threading.Thread(target=_warm_up, daemon=True).start()
    runpy.run_module("streamlit", run_name="__main__")


def _warm_up() -> None:
    """The first page needs these, and they can load while the server starts and the browser fetches its scripts."""
    try:
        for module in ("pandas", "altair", "sigmalab.ui.frame", "scipy.special"):
            import_module(module)
    finally:
        gc.freeze()
        gc.enable()
