"""An editable table of numbers that takes them as people type them: 15%, 12,5, 60k or $50,000."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from data import InputError

from ..study import amounts
from ..study.parts import Table
from ..text import formats
from . import show, state

Edits = dict[str, dict[str, float | None]]  # column, then row label, then the new value; None is a cleared cell
_ROW_HEIGHT, _HEADER_HEIGHT = 30, 35  # pixels
_NARROW_LETTER, _WIDE_LETTER, _WIDEST_NAME = 5.6, 7.6, 190


@dataclass(frozen=True)
class Column:
    """A value is shown times `scale`. Without `limits` it cannot be edited."""

    label: str
    limits: tuple[float, float] | None = None
    help: str | None = None
    scale: float = 100.0
    digits: int = 1
    currency: str = ""  # if it is money

    def text(self, value: float) -> str:
        if math.isnan(value):
            return ""
        text = formats.number(value * self.scale, self.digits)
        return text.rstrip("0").rstrip(".") if self.digits and self.limits else text

    def value(self, text: str | None) -> float | None:
        if not (text and text.strip()):
            return None
        value = (amounts.money(text, self.currency) if self.currency else amounts.number(text)) / self.scale
        if self.limits and not self.limits[0] <= value <= self.limits[1]:
            low, high = map(self.text, self.limits)
            raise InputError(f"{text} is not between {low} and {high}.")
        return value


def edit(
    key: str, rows: pd.DataFrame, columns: dict[str, Column], save: Callable[[Edits], Any], *, rows_in_view: int = 14
) -> None:
    """It keeps its focus while typed in, and is redrawn when changed from outside or refused a value."""

    def widget_key() -> str:
        version = state.view().get(f"editor:{key}", 0)
        return f"editor:{key}:{version}:{hash((*rows.index, *columns.values()))}"

    def typed() -> tuple[Edits, list[str]]:
        edits: Edits = {}
        problems = []
        for row, cells in st.session_state.get(widget_key(), {}).get("edited_rows", {}).items():
            label = rows.index[int(row)]
            for column, text in cells.items():
                try:
                    edits.setdefault(column, {})[label] = columns[column].value(text)
                except InputError as error:
                    problems.append(f"{label} was not changed: {error}")
        return {column: cells for column, cells in edits.items() if cells}, problems

    def changed() -> None:
        edits, problems = typed()
        save(edits)
        if problems:
            state.tell(" ".join(problems[:3]), problem=True)

    edits, problems = typed()
    if problems or not all(_same(rows.at[row, name], new) for name in edits for row, new in edits[name].items()):
        state.view()[f"editor:{key}"] = state.view().get(f"editor:{key}", 0) + 1
    config = {
        name: st.column_config.TextColumn(column.label, help=column.help, disabled=not column.limits, alignment="right")
        for name, column in columns.items()
    }
    labels = rows.index.map(show.named) if state.names() else rows.index
    names = st.column_config.TextColumn(rows.index.name, disabled=True, width=_name_width(labels))
    # Streamlit keeps each table's callback for good. This way only the latest one's rows stay in memory.
    state.view()[f"on edit:{key}"] = changed
    st.data_editor(
        pd.DataFrame({name: list(map(column.text, rows[name])) for name, column in columns.items()}, labels),
        key=widget_key(),
        column_config={"_index": names, **config},
        on_change=lambda: state.view()[f"on edit:{key}"](),
        height=_height(len(rows), rows_in_view),
        placeholder="",
        row_height=_ROW_HEIGHT,
    )


def _same(kept: float, typed: float | None) -> bool:
    return math.isnan(kept) if typed is None else math.isclose(kept, typed, abs_tol=1e-12)


def applied(table: Table, cells: dict[str, float | None]) -> dict[str, float]:
    """`table` with the typed cells put in, and the cleared ones removed."""
    return {name: value for name, value in {**table, **cells}.items() if value is not None}


def _name_width(names: pd.Index) -> int:
    """A grid sizes a column by its usual cell, and would cut the one long name."""
    longest = max(map(str, [names.name or "", *names]), key=len)
    letters = sum(_NARROW_LETTER if letter.islower() or letter in " ()-" else _WIDE_LETTER for letter in longest)
    return min(22 + int(letters), _WIDEST_NAME)


def _height(rows: int, in_view: int) -> Any:
    """A longer grid ends on half a row, which shows that it scrolls."""
    return "content" if rows <= in_view else _HEADER_HEIGHT + int(_ROW_HEIGHT * (in_view - 0.5))
