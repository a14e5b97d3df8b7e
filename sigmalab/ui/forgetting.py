"""The caches of the whole process that a user's own words or pictures can reach."""

import gc
import re
import sys

from core.charts.base import forget_layouts
from data.holdings.vocabulary import meaning

from ..study.logo import logo_image

DONE = "forgotten"  # its key in an address
# Streamlit keeps the options of every control that a session ever drew, so the session itself must end.
NEW_SESSION = f"<script>location.replace('./?{DONE}=yes')</script>"


def clear_caches() -> None:
    """Other visitors lose only a little time."""
    meaning.cache_clear()
    logo_image.cache_clear()
    forget_layouts()
    re.purge()  # names are put into patterns
    if alphabets := sys.modules.get("sigmalab.exports.alphabets"):  # it loads only with a report
        alphabets.has_fonts.cache_clear()
    gc.collect()
