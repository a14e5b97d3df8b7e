"""The only code that decides which returns a figure rests on. All else reads a `Basis`.

A mix's basis depends on its own holdings, the market and the dates, and on nothing else that is loaded.
"""

from .model import Basis, Names
from .outlooks import outlook, outlook_of, replayable
from .records import compared, record, record_of, with_records

__all__ = ["Basis", "Names", "compared", "outlook", "outlook_of", "record", "record_of", "replayable", "with_records"]
