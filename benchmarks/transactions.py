"""Reading a long list of transactions."""

import io
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

import data
from tests import ledgers

from .timing import Row, race

ROWS = 50_000


def _export(rows: int) -> bytes:
    """It starts after the first purchases, so every holding must be followed row by row."""
    events = ledgers.story(0, rows).events[100 : 100 + rows]
    content = ledgers.newest_first(events)
    assert np.isclose(data.read_transactions(content).cash, sum(one.cash for one in events))
    return content


def rows() -> Iterator[Row]:
    long, short = _export(ROWS), _export(ROWS // 10)
    read = partial(data.read_transactions, long)
    ours, plain = race(read, lambda: pd.read_csv(io.BytesIO(long), skiprows=1), turns=5)
    yield Row(f"Reading {ROWS:,} transactions", "5 × `pandas.read_csv` + 1 s", ours, 5 * plain + 1000, 1)
    yield Row("The same", "a tenth of the rows", *race(read, partial(data.read_transactions, short), turns=5), 12)
