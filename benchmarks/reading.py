"""Reading 200 assets × 25 years of days: a CSV file beside pandas, and workbooks beside calamine."""

import io
import time
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
import xlsxwriter
from python_calamine import CalamineWorkbook

import data

from .timing import Row

ASSETS, DAYS, REPEATS = 200, 6300, 5


def _prices() -> pd.DataFrame:
    moves = np.random.default_rng(0).normal(0.0003, 0.012, (DAYS, ASSETS))
    dates = pd.bdate_range("2000-01-03", periods=DAYS, name="Date")
    names = [f"Asset {n}" for n in range(ASSETS)]
    return pd.DataFrame(100 * np.exp(moves.cumsum(axis=0)), dates, names).round(4)


def _workbook(table: pd.DataFrame, number_format: str) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "yyyy-mm-dd"}) as book:
        sheet, shown = book.add_worksheet(), book.add_format({"num_format": number_format})
        sheet.write_row(0, 0, ["Date", *table])
        sheet.write_column(1, 0, table.index.date)
        for row, values in enumerate(table.to_numpy().tolist(), 1):
            sheet.write_row(row, 1, values, shown)
    return file.getvalue()


def _calamine(file: io.BytesIO) -> object:
    return CalamineWorkbook.from_filelike(file).get_sheet_by_index(0).to_python()


def _seconds(read: Callable[[io.BytesIO], object], content: bytes) -> float:
    start = time.process_time()
    read(io.BytesIO(content))
    return time.process_time() - start


def _race(content: bytes, rival: Callable[[io.BytesIO], object]) -> tuple[float, float]:
    """Processor seconds for read_history and for its rival: each one's best, taking turns."""
    turns = [(_seconds(data.read_history, content), _seconds(rival, content)) for _ in range(REPEATS)]
    return min(ours for ours, _ in turns), min(theirs for _, theirs in turns)


def rows() -> Iterator[Row]:
    prices = _prices()
    percentages = _workbook(prices.pct_change().iloc[1:].round(6), "0.00%")
    for what, content, name, rival, target in (
        ("a CSV file", prices.to_csv().encode(), "`pandas.read_csv`", pd.read_csv, 3),
        ("a workbook", _workbook(prices, "0.00"), "calamine", _calamine, 1.5),
        ("a workbook of percentages", percentages, "calamine", _calamine, 1.5),
    ):
        ours, theirs = _race(content, rival)
        yield Row(f"Reading 200 assets × 25 years from {what}", name, 1000 * ours, 1000 * theirs, target)
