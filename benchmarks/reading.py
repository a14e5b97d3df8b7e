"""Reading 200 assets × 25 years of days: a CSV file beside pandas, and workbooks beside calamine.

Run with `python -m benchmarks.reading`.
"""

import io
import time
from collections.abc import Callable

import numpy as np
import pandas as pd
import xlsxwriter
from python_calamine import CalamineWorkbook

import data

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


def measure() -> tuple[float, float]:
    """A CSV file of prices, beside a bare pandas.read_csv."""
    return _race(_prices().to_csv().encode(), pd.read_csv)


def measure_workbook(*, percent: bool = False) -> tuple[float, float]:
    """An xlsx workbook of prices, or of returns formatted as percentages, beside calamine's own read."""
    if percent:
        return _race(_workbook(_prices().pct_change().iloc[1:].round(6), "0.00%"), _calamine)
    return _race(_workbook(_prices(), "0.00"), _calamine)


if __name__ == "__main__":
    for label, rival_name, (ours, theirs) in (
        ("CSV of prices", "pandas.read_csv", measure()),
        ("Workbook of prices", "calamine", measure_workbook()),
        ("Workbook of percentages", "calamine", measure_workbook(percent=True)),
    ):
        print(f"{label}: {ours:.3f} s, {rival_name} {theirs:.3f} s: {ours / theirs:.2f} times as long")
