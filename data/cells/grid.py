"""Rows of text cells, whatever file they came from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.checks import Array

from ..errors import LimitError, check_cells

Cells = Any  # a pyarrow array of strings

_MAX_COLUMNS = 50_000


def matches(cells: Cells, pattern: str) -> Array:
    found: Array = pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)
    return found


def encoded(cells: Cells) -> tuple[Array, list[str]]:
    """Each cell's position in a list of the distinct cells, and that list."""
    coded = cells.dictionary_encode()
    return coded.indices.to_numpy(), coded.dictionary.to_pylist()


@dataclass(frozen=True)
class Figures:
    """A workbook's numbers, cell by cell."""

    values: Array  # as shown, so 5% is 5; NaN for a cell that is no number
    in_percent: Array

    def written_into(self, cells: Cells, places: Array | slice) -> Cells:
        values = self.values[places]
        is_figure = ~np.isnan(values)
        if not is_figure.any():
            return cells
        text = _spell(values[is_figure])
        if (in_percent := self.in_percent[places][is_figure]).any():
            text = pc.binary_join_element_wise(text, pc.if_else(in_percent, "%", ""), "")
        return pc.replace_with_mask(cells, is_figure, text)


def _spell(values: Array) -> Cells:
    """Text that can be read in only one way."""
    text = pa.array(values).cast(pa.string())
    sizes = np.abs(values)
    is_long = (sizes >= 1e10) & (sizes < 1e18) & (values == np.floor(values))
    if is_long.any():  # Unix times and codes, which would get an exponent
        digits = pa.array(values[is_long].astype(np.int64)).cast(pa.string())
        text = pc.replace_with_mask(text, is_long, digits)
    return pc.replace_substring_regex(text, r"\.\d{3}$", r"\00")  # 1.234 could be a thousand


@dataclass(frozen=True)
class Grid:
    """Ragged rows kept in one flat array, so that a large file never becomes Python objects."""

    cells: Cells  # ends with an empty cell, which stands in for those that a short row lacks
    starts: Array
    lengths: Array
    numbers: Array  # where each row stands in the file, from 1
    separator: str = ""  # empty for a workbook
    turned: bool = False  # its rows are the file's columns
    # A large workbook's numbers. Spelling them all out is slow, so `cells` holds a stand-in for
    # each: get at cells through `row`, `column` and `block`.
    figures: Figures | None = None

    @classmethod
    def from_lists(cls, rows: Any, numbers: Array, separator: str = "") -> "Grid":
        """From a pyarrow array of lists. Cells are trimmed and blank rows dropped."""
        offsets = rows.offsets.to_numpy().astype(np.int64)
        lengths = np.diff(offsets)
        if lengths.max(initial=0) > _MAX_COLUMNS:
            raise LimitError(f"The table has more than {_MAX_COLUMNS:,} columns. Put one date on each row.")
        cells = rows.flatten()
        is_ascii = np.frombuffer(cells.buffers()[2] or b"", dtype=np.uint8).max(initial=0) < 128
        cells = pc.ascii_trim_whitespace(cells) if is_ascii else pc.utf8_trim_whitespace(cells)
        if not len(cells) or cells[-1].as_py():
            cells = pa.concat_arrays([cells, pa.array([""])])
        return cls(cells, offsets[:-1], lengths, numbers, separator).without_blank_rows()

    @classmethod
    def from_rows(cls, rows: Sequence[Sequence[str]], numbers: Array | None = None, separator: str = "") -> "Grid":
        numbers = np.arange(1, len(rows) + 1) if numbers is None else numbers
        return cls.from_lists(pa.array(rows, pa.list_(pa.string())), numbers, separator)

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def width(self) -> int:
        return int(self.lengths.max(initial=0))

    def row(self, index: int) -> list[str]:
        start = self.starts[index]
        cells: list[str] = self._at(slice(start, start + self.lengths[index])).to_pylist()
        return cells

    def column(self, index: int) -> Cells:
        return self._at(np.where(index < self.lengths, self.starts + index, len(self.cells) - 1))

    def block(self, columns: Array) -> Cells:
        """The cells of several columns, row after row: far quicker to gather than one column after another."""
        return self._at(self.places(columns).ravel())

    def places(self, columns: Array) -> Array:
        """Where in `cells` each row has these columns."""
        order: Array = self.starts.astype(np.int32)[:, None] + columns.astype(np.int32)
        if columns.max() >= self.lengths.min():
            order[columns >= self.lengths[:, None]] = len(self.cells) - 1
        return order

    def _at(self, places: Array | slice) -> Cells:
        cells = self.cells[places] if isinstance(places, slice) else self.cells.take(places)
        return self.figures.written_into(cells, places) if self.figures else cells

    def spelled_out(self) -> "Grid":
        return replace(self, cells=self._at(slice(None)), figures=None)

    def take(self, rows: Array | slice) -> "Grid":
        return replace(self, starts=self.starts[rows], lengths=self.lengths[rows], numbers=self.numbers[rows])

    def count(self, pattern: str) -> Array:
        """How many cells of each row match."""
        running = np.concatenate([[0], np.cumsum(matches(self._at(slice(None)), pattern), dtype=np.int32)])
        counts: Array = running[self.starts + self.lengths] - running[self.starts]
        return counts

    def columns(self, first: int, stop: int) -> "Grid":
        lengths = np.clip(self.lengths, first, stop) - first
        return replace(self, starts=np.where(lengths, self.starts + first, 0), lengths=lengths).without_blank_rows()

    def without_blank_rows(self) -> "Grid":
        text_offsets = np.frombuffer(self.cells.buffers()[1], dtype=np.int32)
        return self.take(text_offsets[self.starts + self.lengths] > text_offsets[self.starts])

    def transposed(self) -> "Grid":
        height, width = len(self), self.width
        check_cells(height * width)
        cells = self.block(np.arange(width)).take(np.arange(height * width).reshape(height, width).T.ravel())
        rows = pa.ListArray.from_arrays(np.arange(width + 1, dtype=np.int32) * height, cells)
        return replace(Grid.from_lists(rows, np.arange(1, width + 1), self.separator), turned=True)

    def place(self, index: int) -> str:
        return f"{'Column' if self.turned else 'Row'} {self.numbers[index]}"
