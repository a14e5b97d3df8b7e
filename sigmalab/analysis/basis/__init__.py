"""The only code that decides which returns a figure rests on. All else reads a `Basis`.

A mix's basis depends on its own holdings, the market and the dates, and on nothing else that is loaded.
"""

from .model import Basis, Estimate, Names, Span
from .outlooks import long_view, outlook, outlook_of, replayable
from .records import assets_beside, compared, is_limited, own_record, record, record_of, with_records

__all__ = [
    "Basis",
    "Estimate",
    "Names",
    "Span",
    "assets_beside",
    "compared",
    "is_limited",
    "long_view",
    "outlook",
    "outlook_of",
    "own_record",
    "record",
    "record_of",
    "replayable",
    "with_records",
]
