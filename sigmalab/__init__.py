"""Sigma Lab for scripts: `analyse` a history, or `open_study`. `core` is the maths and `data` the readers."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

__version__ = "2.0.0"
__all__ = ["Analysis", "InputError", "__version__", "analyse", "core", "data", "open_study"]

if TYPE_CHECKING:
    import core
    import data
    from data import InputError

    from .api import Analysis, analyse, open_study
else:

    def __getattr__(name: str) -> object:
        """Each loads on first use, so that the server can start before pandas has."""
        if name in ("core", "data"):  # inside this package once installed, and beside it in a checkout
            return import_module(f"{__name__}.{name}" if find_spec(f"{__name__}.{name}") else name)
        if name in __all__:
            return getattr(import_module(".api", __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
