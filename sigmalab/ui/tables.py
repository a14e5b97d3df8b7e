"""The one style of table. It is plain HTML, so its text wraps, a screen reader reads it, and it draws at once."""

from collections.abc import Callable, Collection, Mapping
from html import escape

import pandas as pd
import streamlit as st

from ..exports.table_csv import to_csv
from ..text import formats
from ..text.measures import MEASURES, Measure
from ..text.phrases import symbol
from . import show, state

_MOST_ROWS, _MOST_IN_VIEW = 300, 20
_LISTENER = """export default ({ setTriggerValue }) => {
  const pressed = ({ target }) => target.matches(".table [data-key]") && setTriggerValue("key", target.dataset.key);
  document.addEventListener("click", pressed);
  return () => document.removeEventListener("click", pressed);
}"""
_SCALES = {"percent": 100, "points": 100, "squared": 1e4}


def printed(
    cells: pd.DataFrame,
    first: str = "",
    meanings: Mapping[str, str] | None = None,
    *,
    words: Collection[str] = (),
    keys: Mapping[str, str] | None = None,
) -> None:
    """Cells that are text already. `meanings` explain the titles of rows or columns, and `words` are no figures.

    A row whose title is in `keys` has it as a button, for `on_choice`.
    """
    sides, said = [' class="words"' * (name in words) for name in cells], meanings or {}
    # Beside a column of names, a code is there to be looked up.
    label = str if "Name" in cells or keys else show.named

    def title(text: str, scope: str, side: str = ' class="words"') -> str:
        meaning = f' title="{escape(said[text])}"' if said.get(text) else ""
        key = (keys or {}).get(text) if scope == "row" else None
        content = f'<button data-key="{escape(key)}">{escape(text)}</button>' if key else escape(text)
        return f'<th scope="{scope}"{side}{meaning}>{content}</th>'

    def row(name: object, *texts: str) -> str:
        others = (f"<td{side}>{escape(text)}</td>" for text, side in zip(texts, sides, strict=True))
        return f"<tr>{title(label(name), 'row')}{''.join(others)}</tr>"

    corner = title(first, "col") if first else "<td></td>"
    head = "".join(title(str(name), "col", side) for name, side in zip(cells, sides, strict=True))
    body = "".join(row(*one) for one in cells.fillna("").astype(str).itertuples())
    about = escape(f"Table: {', '.join(map(str, filter(None, [first, *cells.columns[:4]])))}")
    st.html(
        f'<div class="table{" long" * (len(cells) > _MOST_IN_VIEW)}" tabindex="0" role="group" aria-label="{about}">'
        f"<table><thead><tr>{corner}{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )


def on_choice(chosen: Callable[[str], None]) -> None:
    """Reports the key of any row's button that is pressed."""
    listener = st.components.v2.component("row_buttons", js=_LISTENER)
    listener(key="row", on_key_change=lambda: chosen(str(st.session_state["row"].get("key"))), height=0)


def of_figures(
    rows: pd.DataFrame, first: str, measures: Mapping[str, Measure] | None = None, *, download: str = ""
) -> None:
    """A column is described by `measures`, or is a known measure, or is text."""
    lab, known = state.lab(), {**MEASURES, **(measures or {})}
    periods, sign, shown = lab.study.frequency, symbol(lab), rows.head(_MOST_ROWS)
    described = {key: known[key] for key in rows if key in known}
    titles = {key: measure.title(periods) for key, measure in described.items()}
    texts = {key: [measure.text(value, sign) for value in shown[key]] for key, measure in described.items()}
    cells = shown.assign(**texts).rename(columns=titles)
    if isinstance(rows.index, pd.DatetimeIndex):
        cells = cells.rename(lambda day: formats.when(day, periods))
    meanings = {titles[key]: measure.help for key, measure in described.items()}
    printed(cells, first, meanings, words=[key for key in rows if key not in (*described, "Shares")])
    reasons = [
        f"{titles[key]}, where {one.undefined}" for key, one in described.items() if one.undefined and rows[key].hasnans
    ]
    show.note(
        f"These are the first {_MOST_ROWS} of {len(rows):,} rows." if len(rows) > _MOST_ROWS else "",
        f"A dash is an undefined figure: {'; '.join(reasons)}." if reasons else "",
    )
    if download:
        _download(rows.rename_axis(first), described, titles, sign.strip(), download)


def _download(rows: pd.DataFrame, measures: dict[str, Measure], titles: dict[str, str], sign: str, name: str) -> None:
    units = {"percent": ", %", "money": f", {sign}", "estimate": f", {sign}"}

    def content() -> bytes:
        scaled = rows.assign(**{key: rows[key] * _SCALES.get(one.unit, 1) for key, one in measures.items()})
        return to_csv(
            scaled.rename(columns={key: titles[key] + units.get(one.unit, "") for key, one in measures.items()})
        )

    icon = ":material/download:"
    st.download_button(
        "Download as CSV", content, f"{name}.csv", "text/csv", on_click="ignore", type="tertiary", icon=icon
    )
