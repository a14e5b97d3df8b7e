"""An editable table of numbers that takes them as people type them: 15%, 12,5 or $50,000."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from data import InputError

from ..study.parts import Table
from ..text import formats
from . import show, state

Edits = dict[str, dict[str, float | None]]  # column, then row label, then the new value; None is a cleared cell


@dataclass(frozen=True)
class Column:
    """A value is shown times `scale`. Without `limits` it cannot be edited."""

    label: str
    limits: tuple[float, float] | None = None
    help: str | None = None
    scale: float = 100.0
    digits: int = 1

    def text(self, value: float) -> str:
        if math.isnan(value):
            return ""
        text = formats.number(value * self.scale, self.digits)
        return text.rstrip("0").rstrip(".") if self.digits and self.limits else text

    def value(self, text: str | None) -> float | None:
        if not (text or "").strip():
            return None
        value = formats.typed_number(text or "") / self.scale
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
    names = st.column_config.TextColumn(rows.index.name, disabled=True, width=show.name_width(rows.index))
    # Streamlit keeps each table's callback for good. This way only the latest one's rows stay in memory.
    state.view()[f"on edit:{key}"] = changed
    st.data_editor(
        pd.DataFrame({name: list(map(column.text, rows[name])) for name, column in columns.items()}, rows.index),
        key=widget_key(),
        column_config={"_index": names, **config},
        on_change=lambda: state.view()[f"on edit:{key}"](),
        height=show.grid_height(len(rows), rows_in_view),
        placeholder="",
        row_height=show.ROW_HEIGHT,
    )


def _same(kept: float, typed: float | None) -> bool:
    return math.isnan(kept) if typed is None else math.isclose(kept, typed, abs_tol=1e-12)


def applied(table: Table, cells: dict[str, float | None]) -> dict[str, float]:
    """`table` with the typed cells put in, and the cleared ones removed."""
    return {name: value for name, value in {**table, **cells}.items() if value is not None}
