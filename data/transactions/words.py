"""What a row's words say that it is. The first pattern of words.csv that fits decides."""

import csv
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.checks import Array

from ..cells.grid import Cells, encoded, matches
from ..cells.vocabulary import fold
from .model import UNKNOWN

with Path(__file__).with_name("words.csv").open(encoding="utf-8", newline="") as _file:
    _PATTERNS = [(row["kind"], row["pattern"]) for row in csv.DictReader(_file)]

OUTWARD = r"\b(out|outbound|to|sent|send|removed?|removal|worthless|redeem|close|delivered|aus\w*|uit|uttag|sortant)\b"
INWARD = r"\b(in|inbound|from|received?|open|deposit|ein\w*)\b"
REVERSED = r"^(cancel|revers(al|ed)|storno|annul|makuler|correction)|\bcancel"
SHORT = r"\b(sell|sold) short|\bshort (sale|sell)|leerverkauf"
NOT_DONE = r"^(cancel|fail|reject|expired|pending|open$|queued|new$|storn|abgelehnt|annul)"
CONTRACT = (
    r"\d (call|put)\b.*\d|\b(call|put) .*\d\d|\d{6}[cp]\d|\d\d [\d.]+ [cp]$"
    r"|^((equity|index|future) )?(options?|opt|fop|fut|futures?|cfd|warrant)$"
)
_FIRST_WORDS = r"^((?:\S+\s+){0,3}\S*).*"


class Texts:
    """A column of text, in lower case and without accents. Each distinct cell is looked at once."""

    def __init__(self, cells: Cells) -> None:
        self.codes, self.written = encoded(cells)
        self._plain = pa.array([" ".join(fold(text).replace("_", " ").split()) for text in self.written], pa.string())

    def match(self, pattern: str) -> Array:
        return np.asarray(matches(self._plain, pattern)[self.codes])

    def kinds(self, *, is_sentence: bool = False) -> Array:
        """A sentence goes on to name a security, whose name says nothing of the row. So its earliest word counts."""
        found = np.full(len(self._plain), UNKNOWN, dtype=object)
        starts = [
            pc.replace_substring_regex(self._plain, _FIRST_WORDS.replace("3", str(count)), r"\1") for count in (1, 3)
        ]
        for texts in (*starts, self._plain) if is_sentence else (self._plain,):
            for kind, pattern in _PATTERNS:
                if len(open_ := np.flatnonzero(found == UNKNOWN)):
                    found[open_[matches(texts.take(open_), pattern)]] = kind
        return np.asarray(found[self.codes])
