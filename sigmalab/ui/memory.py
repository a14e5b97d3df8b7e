"""Keeps a busy server small."""

import ctypes
import sys
from contextlib import suppress

import pyarrow as pa

_M_ARENA_MAX = -8


def share_one_heap() -> None:
    """Every run has a thread of its own, and glibc and Arrow would keep a heap for each, with all it ever freed."""
    pa.set_memory_pool(pa.system_memory_pool())
    if sys.platform == "linux":
        with suppress(AttributeError):  # another C library
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
