"""Writing a workbook's cells: styles, tables of returns, and formulas with their results cached."""

import io
import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
import xlsxwriter
from xlsxwriter.utility import xl_col_to_name as column_name

from ..text import formats

_NUMBER_FORMATS = {"percent": "0.00%", "squared": "0.0000", "number": "0.000", "count": "#,##0", "money": "#,##0"}


class Book:
    """Text is only ever written with write_string, so a name such as =1+1 stays a name."""

    def __init__(self, target: io.BytesIO) -> None:
        self.file = xlsxwriter.Workbook(target, {"in_memory": True})
        numbers = _NUMBER_FORMATS | {"date": "yyyy-mm-dd", "return": "0.0000%", "small": "0.00000000"}
        self.styles = {
            unit: self.file.add_format({"num_format": text, "align": "right"}) for unit, text in numbers.items()
        }
        head = {"bold": True, "text_wrap": True, "bottom": 1, "bg_color": "#E8EEF6", "valign": "top"}
        self.styles |= {
            "head": self.file.add_format(head | {"align": "right"}),
            "corner": self.file.add_format(head),
            "input": self.file.add_format({"num_format": "0.00%", "font_color": "#1F66B8"}),
            "estimate": self.file.add_format({"num_format": "0.0000%", "italic": True, "bg_color": "#FFF2CC"}),
        }

    def sheet(self, name: str, header: Sequence[str], rows: Sequence[str] = ()) -> Any:
        sheet = self.file.add_worksheet(name)
        sheet.set_column(0, 0, 30)
        sheet.set_column(1, len(header), 15)
        sheet.freeze_panes(1, 1)
        sheet.set_row(0, 32)
        for column, title in enumerate(header):
            sheet.write_string(0, column, title, self.styles["head" if column else "corner"])
        for row, title in enumerate(rows, 1):
            sheet.write_string(row, 0, title)
        return sheet

    def formula(self, sheet: Any, row: int, column: int, formula: str, value: float, unit: str) -> None:
        """An undefined figure is a dash, here as on screen."""
        if not math.isfinite(value):
            formula = f'IFERROR({formula},"{formats.DASH}")'
        is_array = "PRODUCT(1+" in formula or "IF(ISNUMBER(" in formula
        text = f"{{={formula}}}" if is_array else f"={formula}"
        sheet.write_formula(row, column, text, self.styles[unit], value if math.isfinite(value) else formats.DASH)

    def labels(self, sheet: Any, index: pd.Index) -> None:
        for row, label in enumerate(index, 1):
            if not isinstance(index, pd.DatetimeIndex):
                sheet.write_number(row, 0, label)
            elif index[0].year > 1900:
                sheet.write_datetime(row, 0, label, self.styles["date"])
            else:  # Excel has no dates this early
                sheet.write_string(row, 0, f"{label:%Y-%m-%d}")

    def returns(self, name: str, returns: pd.DataFrame, estimated: pd.DataFrame | None = None) -> None:
        estimated = returns[[]] if estimated is None else estimated
        marks = estimated.reindex(columns=returns.columns, fill_value=False).to_numpy()
        sheet = self.sheet(name, [index_title(returns.index), *returns.columns])
        sheet.set_column(0, 0, 12)
        self.labels(sheet, returns.index)
        for row, values in enumerate(returns.to_numpy().tolist(), 1):
            for column, value in enumerate(values, 1):
                if not math.isnan(value):
                    style = self.styles["estimate" if marks[row - 1, column - 1] else "return"]
                    sheet.write_number(row, column, value, style)


def index_title(index: pd.Index) -> str:
    return "Date" if isinstance(index, pd.DatetimeIndex) else str(index.name)


def cell_range(sheet: str, column: int, first: int, count: int) -> str:
    """`count` cells down a column, starting at data row `first` (0 is just under the header)."""
    return f"{sheet}!${column_name(column)}${first + 2}:${column_name(column)}${first + count + 1}"
