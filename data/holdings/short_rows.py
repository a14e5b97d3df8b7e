"""A row with a cell too few or too many has its figures one column off. The subtotal under it shows which row."""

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
    if not written:
        return
    cells = [figure_of("".join(row[n : n + 1])) for n in (column, column - 1, column + 1) for row in written]
    likely = "," if statement.separator == ";" else "."
    *figures, stated = parse_numbers(pa.array([*cells, figure_of(total.get("value"))]), None, likely=likely).values
    values, *beside = np.reshape(figures, (3, -1))
    gap = stated - np.nansum(values)
    fitting = np.flatnonzero(np.abs(np.array(beside) - np.nan_to_num(values) - gap) < _CENT)
    if abs(gap) < 2 * _CENT * len(written) or len(fitting) != 1:
        return
    at, value = int(fitting[0]) % len(written) - len(written), cells[len(written) + fitting[0]]
    row = statement.rows[at]
    # Where the slip begins is unknown, so no other figure on the row can be trusted.
    unsure = [role for role, cell in row.cells.items() if role in FIGURES or (is_number(cell) and cell != row.label)]
    statement.rows[at] = replace(row, cells=row.cells | dict.fromkeys(unsure, "") | {"value": value})
    statement.remarks.append(f"{row.place} is a column off. Its value is the figure that makes the subtotal add up.")
