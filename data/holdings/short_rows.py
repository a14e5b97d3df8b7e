"""A row that lacks a cell has its figures one column to the left. The subtotal under it shows which row."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from ..cells.numerals import is_number, parse_numbers
from .contents import figure_of
from .statement import Row, Statement
from .vocabulary import FIGURES

_CENT = 0.011


def settle_short_row(statement: Statement, written: list[list[str]], total: Row) -> None:
    """`written` has the cells of the statement's last rows, which `total` sums up."""
    column = total.layout.columns["value"]
    if not written or not column:
        return
    cells = [figure_of("".join(row[n : n + 1])) for n in (column, column - 1) for row in written]
    likely = "," if statement.separator == ";" else "."
    *figures, stated = parse_numbers(pa.array([*cells, figure_of(total.get("value"))]), None, likely=likely).values
    values, to_the_left = np.reshape(figures, (2, -1))
    gap = stated - np.nansum(values)
    (fitting,) = np.nonzero(np.abs(to_the_left - np.nan_to_num(values) - gap) < _CENT)
    if abs(gap) < 2 * _CENT * len(written) or len(fitting) != 1:
        return
    at = int(fitting[0]) - len(written)
    row = statement.rows[at]
    # Which cell is lacking is unknown, so no other figure on the row can be trusted.
    unsure = [role for role, cell in row.cells.items() if role in FIGURES or (is_number(cell) and cell != row.label)]
    statement.rows[at] = replace(row, cells=row.cells | dict.fromkeys(unsure, "") | {"value": written[at][column - 1]})
    statement.remarks.append(f"{row.place} is a cell short. Its value is the figure that makes the subtotal add up.")
