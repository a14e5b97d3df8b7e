"""From a workbook's numbers, dates and strings to a grid."""

import datetime as dt
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from core.checks import Array

from .decoding import tidy
from .grid import Figures, Grid

_SMALL_SHEET = 100_000  # cells
_STAND_IN = "0"


def grid_of_values(rows: Sequence[Sequence[Any]], percent_cells: Array | None = None) -> Grid:
    """`percent_cells` holds the row and the column, from 0, of each cell shown as a percentage."""
    offsets = np.cumsum([0, *map(len, rows)])
    values = np.fromiter(chain(*rows, [""]), dtype=object, count=offsets[-1] + 1)
    is_float = np.frombuffer(bytes(map(float.__instancecheck__, chain(*rows, [""]))), dtype=bool)
    figures = np.full(len(values), np.nan)
    figures[is_float] = values[is_float]

    codes = np.zeros(len(values), dtype=np.int32)
    found, distinct = pd.factorize(values[~is_float], use_na_sentinel=False)
    codes[~is_float] = found + 1
    texts = pa.array([_STAND_IN, *map(_text, distinct)], pa.string())
    in_percent = np.zeros(len(values), dtype=bool)
    if percent_cells is not None and len(percent_cells):
        in_percent[_places(percent_cells, offsets)] = True
        in_percent &= is_float
        figures[in_percent] *= 100

    numbers = np.arange(1, len(rows) + 1)
    grid = Grid(texts.take(codes), offsets[:-1], np.diff(offsets), numbers, figures=Figures(figures, in_percent))
    grid = grid.without_blank_rows()
    return grid.spelled_out() if len(values) < _SMALL_SHEET else grid


def _places(cells: Array, offsets: Array) -> Array:
    rows, columns = np.minimum(cells[:, 0], len(offsets) - 1), cells[:, 1]
    places: Array = offsets[rows] + columns
    inside: Array = places[places < offsets.take(rows + 1, mode="clip")]
    return inside


def _text(value: Any) -> str:
    return value.isoformat() if isinstance(value, dt.date) else tidy(str(value)).strip()
