"""Sigma Lab for scripts: `analyse` a history, or `open_study`. `core` is the maths and `data` the readers."""

import core
import data
from data import InputError

from .api import Analysis, analyse, open_study

__version__ = "2.0.0"
__all__ = ["Analysis", "InputError", "__version__", "analyse", "core", "data", "open_study"]
