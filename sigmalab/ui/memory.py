"""Keeps a busy server small."""

import ctypes
import itertools
import sys
import threading
import weakref
from contextlib import suppress

import pyarrow as pa

from ..analysis import Lab

MOST_KEPT_WHOLE = 8  # visitors
_SHEDDINGS_PER_TRIM = 40
_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8
_latest: dict[str, weakref.ref[Lab]] = {}  # by visitor, the longest idle first
_lock, _sheddings = threading.Lock(), itertools.count(1)


def share_one_heap() -> None:
    """Every run has a thread of its own, and glibc and Arrow would keep a heap for each, with all it ever freed."""
    pa.set_memory_pool(pa.system_memory_pool())
    _in_glibc("mallopt", _M_ARENA_MAX, 1)


def in_use(visitor: str, lab: Lab) -> None:
    """The visitors who have been idle longest give up their bulky results, which come to megabytes each."""
    with _lock:
        _latest.pop(visitor, None)
        _latest[visitor] = weakref.ref(lab)
        idle = [_latest.pop(one)() for one in list(_latest)[:-MOST_KEPT_WHOLE]]
    for results in filter(None, idle):
        results.shed()
        if next(_sheddings) % _SHEDDINGS_PER_TRIM == 0:
            _close_gaps()


def _close_gaps() -> None:
    """Gives the heap's gaps back, and keeps large arrays out of it from now on. That would slow a lone visitor."""
    _in_glibc("malloc_trim", 0)
    _in_glibc("mallopt", _M_MMAP_THRESHOLD, 256 * 1024)


def _in_glibc(function: str, *arguments: int) -> None:
    if sys.platform == "linux":
        with suppress(AttributeError):  # another C library
            getattr(ctypes.CDLL(None), function)(*arguments)
