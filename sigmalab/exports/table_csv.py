"""A table as CSV that a spreadsheet will not run."""

import pandas as pd


def _as_text(cell: object) -> object:
    starts_formula = isinstance(cell, str) and (cell[:1] in "\t\r" or cell.lstrip()[:1] in "=+-@") and cell.strip()
    return f"'{cell}" if starts_formula else cell


def to_csv(table: pd.DataFrame) -> bytes:
    """The byte-order mark makes Excel read accented names as UTF-8."""
    safe = table.reset_index().map(_as_text).rename(columns=_as_text)
    text: str = safe.to_csv(index=False)
    return text.encode("utf-8-sig")
