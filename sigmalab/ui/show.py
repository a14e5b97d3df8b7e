"""Putting sentences, figures, charts and tables on a page. All text given here is shown literally."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import streamlit as st

from core.charts.base import Chart
from data import InputError

from ..analysis import Lab
from ..exports.table_csv import to_csv
from ..text import formats
from ..text.caution import Caution, Fix
from ..text.measures import MEASURES, Measure, Paired
from ..text.phrases import look, symbol
from . import loading, state

_MARKUP = re.compile(r"[\\`*_{}\[\]()#+!|<>~$&=]|^-|(?<=^\d)\.(?= )")
# Backslashes do not stop these from turning into links, icons or arrows, but an unseen character does.
_PATTERNS = re.compile(r"(:(?=[^\s\d])|@|www(?=\.)|-(?=[->])|<(?=[-=])|[>~](?==))", re.IGNORECASE)
# A browser would end a line between the − and the $, and a loss would read as a gain.
_SIGN = re.compile(r"−(?=[^\s\d])")
_BETWEEN_MIXES = " · "
_ROWS_IN_VIEW = 20
ROW_HEIGHT, _HEADER_HEIGHT = 30, 35  # pixels
_NARROW_LETTER, _WIDE_LETTER, _WIDEST_NAME = 5.6, 7.6, 300


def literal(text: str) -> str:
    """Text that Markdown will leave alone."""
    joined = _SIGN.sub("−\u2060", " ".join(text.split()))
    return _MARKUP.sub(r"\\\g<0>", _PATTERNS.sub("\\1\u2060", joined))


def answer(text: str) -> None:
    st.markdown(f"## {literal(text)}", anchors=False)


def text(*sentences: str) -> None:
    if any(sentences):
        st.markdown(literal(" ".join(sentences)))


def note(*sentences: str) -> None:
    if any(sentences):
        st.caption(literal(" ".join(sentences)))


def heading(title: str, help: str | None = None) -> None:
    st.markdown(f"**{literal(title)}**", help=help)


def warning(*sentences: str) -> None:
    if any(sentences):
        st.warning(literal(" ".join(sentences)))


def cautions(found: Sequence[Caution], say: Callable[[str], None] = warning) -> None:
    """Each warning, beside the button that mends it."""
    for caution in found:
        if caution.fix is None:
            say(caution.text)
            continue
        with st.container(horizontal=True, vertical_alignment="center", key=f"caution-{hash(caution.text)}"):
            say(caution.text)
            label, key = literal(caution.fix.label), f"fix:{hash(caution.text)}"
            if isinstance(caution.fix, Fix):
                st.button(label, key=key, on_click=state.apply, args=[caution.fix.change])
            else:
                st.button(label, key=key, on_click=state.later, args=[loading.update_prices])


@contextmanager
def explained() -> Iterator[None]:
    """Shows why a figure cannot be had, and carries on."""
    try:
        yield
    except InputError as reason:
        st.info(literal(str(reason)))


@contextmanager
def progress(lab: Lab, text: str) -> Iterator[None]:
    """A bar for slow work that reports how far it has come."""
    bar, before = st.progress(0.0, text), lab.progress
    lab.progress = partial(bar.progress, text=text)
    try:
        yield
    finally:
        lab.progress = before
        bar.empty()


def _unbroken(line: str) -> str:
    """A line of several mixes wraps between them, so that no name is parted from its figure."""
    if _BETWEEN_MIXES not in line:
        return literal(line)
    parts = (literal(part).replace(" ", "\u00a0").replace("-", "-\u2060") for part in line.split(_BETWEEN_MIXES))
    return _BETWEEN_MIXES.join(parts)


def figures(*cards: tuple[str, str, str] | tuple[str, str, str, str], of: str = "") -> None:
    """Each card is a label, a value, a help text and perhaps a line beneath. `of` says whose the values are."""
    with st.container(horizontal=True, gap="xsmall"):
        for label, value, help_text, *beneath in cards:
            st.metric(
                literal(label),
                literal(value) + (f" :small[{literal(of)}]" if of else ""),
                _unbroken(*beneath) or None if beneath else None,
                "off",
                help=literal(help_text),
                border=True,
                delta_arrow="off",
            )


def card(key: str, value: float, beneath: str = "") -> tuple[str, str, str, str]:
    measure, lab = MEASURES[key], state.lab()
    reason = f"Undefined: {measure.undefined}" if math.isnan(value) else beneath
    return measure.title(lab.study.frequency), measure.text(value, symbol(lab)), measure.help, reason


def paired_figures(cards: Sequence[Paired]) -> None:
    """Cards for the first of each pair, with the other beneath."""
    first, *others = cards[0].values

    def beneath(card: Paired) -> str:
        return _BETWEEN_MIXES.join(f"{other}: {card.values[other]}" for other in others)

    figures(*((card.label, card.values[first], card.help, beneath(card)) for card in cards), of=first if others else "")


def chart(drawn: Chart, **options: Any) -> Any:
    spec = drawn.spec(look(state.lab())) | {"datasets": {name: _arrow(rows) for name, rows in drawn.tables.items()}}
    return st.vega_lite_chart(spec=spec, width="stretch", alt=drawn.description, **options)


def _arrow(columns: pd.DataFrame | Mapping[str, Any]) -> pa.Table:
    """Streamlit's own way from pandas also describes the index and every type, which takes most of its time."""
    return pa.table({str(name): pa.array(np.asarray(cells), from_pandas=True) for name, cells in columns.items()})


def printed(cells: pd.DataFrame) -> None:
    """A small table of figures that are already text."""
    rows = [[literal(cell) for cell in row] for row in [("Name", *cells.columns), *cells.itertuples()]]
    rows.insert(1, [":--", *["--:"] * cells.shape[1]])
    st.markdown("\n".join(f"|{'|'.join(row)}|" for row in rows), width="stretch")


def steps(working: Sequence[tuple[str, list[str]]]) -> None:
    st.markdown(
        "\n\n".join(
            f"**{number}\\. {title}**\n\n" + "\n\n".join(f"$$\n{formula}\n$$" for formula in formulas)
            for number, (title, formulas) in enumerate(working, 1)
        )
    )


_SCALES = {"percent": 100, "points": 100, "squared": 1e4}


def name_width(names: pd.Index) -> int:
    """A grid sizes a column by its usual cell, and would cut the one long name."""
    longest = max(map(str, [names.name or "", *names]), key=len)
    letters = sum(_NARROW_LETTER if letter.islower() or letter in " ()-" else _WIDE_LETTER for letter in longest)
    return min(22 + int(letters), _WIDEST_NAME)


def grid_height(rows: int, in_view: int) -> Any:
    """A longer grid ends on half a row, which shows that it scrolls."""
    return "content" if rows <= in_view else _HEADER_HEIGHT + int(ROW_HEIGHT * (in_view - 0.5))


def table(rows: pd.DataFrame, first: str, measures: Mapping[str, Measure] | None = None, *, download: str = "") -> None:
    """A sortable table. A column is described by `measures`, or is a known measure, or is text."""
    lab = state.lab()
    known = {**MEASURES, **(measures or {})}
    described = {key: known[key] for key in rows if key in known}
    titles = {key: measure.title(lab.study.frequency) for key, measure in described.items()}
    shown = {titles.get(key, key): column.to_numpy() for key, column in rows.items()}
    on_screen = {first: rows.index, **shown}
    for key, measure in described.items():
        cells = shown[titles[key]] = rows[key].to_numpy() * _SCALES.get(measure.unit, 1)
        # What rounds to nothing would print as -0.0.
        on_screen[titles[key]] = np.where(np.abs(cells) < 0.5 / 10**measure.digits, 0, cells)
    columns: dict[str, Any] = {
        titles[key]: st.column_config.NumberColumn(
            help=measure.help or None, format=_format(measure), alignment="right"
        )
        for key, measure in described.items()
    }
    if "Name" in rows:
        columns.setdefault("Name", st.column_config.Column(width=name_width(pd.Index(rows["Name"]))))
    columns[first] = st.column_config.Column(pinned=len(columns) > 6, width=name_width(rows.index.rename(first)))
    if isinstance(rows.index, pd.DatetimeIndex):
        columns[first] = st.column_config.DateColumn(format="D MMM YYYY" if lab.study.frequency > 1 else "YYYY")
    st.dataframe(
        _arrow(on_screen),
        column_config=columns,
        hide_index=True,
        placeholder=formats.DASH,
        height=grid_height(len(rows), _ROWS_IN_VIEW),
        row_height=ROW_HEIGHT,
        width="stretch" if rows.shape[1] > 5 else "content",
    )
    reasons = [
        f"{titles[key]}, where {measure.undefined}"
        for key, measure in described.items()
        if measure.undefined and pd.isna(shown[titles[key]]).any()
    ]
    note(f"A dash is an undefined figure: {'; '.join(reasons)}." if reasons else "")
    if download:
        units = {titles[key]: f"{titles[key]}, %" for key, measure in described.items() if measure.unit == "percent"}
        st.download_button(
            "Download as CSV",
            lambda: to_csv(pd.DataFrame(shown, rows.index.rename(first)).rename(columns=units)),
            f"{download}.csv",
            "text/csv",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )


def _format(measure: Measure) -> str:
    return {
        "percent": f"%.{measure.digits}f%%",
        "points": f"%+.{measure.digits}f pts",
        "money": "%,.0f",
        "count": "%,d",
    }.get(measure.unit, f"%,.{measure.digits}f")


def in_money(label: str, help_text: str = "") -> Measure:
    return Measure(f"{label}, {symbol(state.lab()).strip()}", "money", help_text)
