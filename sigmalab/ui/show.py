"""Putting sentences, figures and charts on a page. All text given here is shown literally."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import streamlit as st

from core.charts.base import Chart
from data import InputError

from ..analysis import Lab
from ..text import names
from ..text.caution import Caution, FetchMarket, Fix, Place, UpdatePrices
from ..text.measures import MEASURES, Paired
from ..text.phrases import look, symbol
from . import loading, places, state

_MARKUP = re.compile(r"[\\`*_{}\[\]()#+!|<>~$&=]|^-|(?<=^\d)\.(?= )")
# Backslashes do not stop these from turning into links, icons or arrows, but an unseen character does.
_PATTERNS = re.compile(r"(:(?=[^\s\d])|@|www(?=\.)|-(?=[->])|<(?=[-=])|[>~](?==))", re.IGNORECASE)
# A browser would end a line between the − and the $, and a loss would read as a gain.
_SIGN = re.compile(r"−(?=[^\s\d])")
_BETWEEN_MIXES = " · "
_JOBS = {UpdatePrices: loading.update_prices, FetchMarket: loading.fetch_market}


def named(text: object) -> str:
    """With each ISIN or CUSIP as its holding's name."""
    return names.in_text(str(text), state.names())


def literal(text: str) -> str:
    """Text that Markdown will leave alone."""
    joined = _SIGN.sub("−\u2060", " ".join(named(text).split()))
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
    st.markdown(f"### {literal(title)}", help=help, anchors=False)


def warning(*sentences: str) -> None:
    if any(sentences):
        st.warning(literal(" ".join(sentences)))


def cautions(found: Sequence[Caution], say: Callable[[str], None] = warning) -> None:
    """Each warning, beside the button that mends it."""
    for caution in found:
        if not (caution.fix or caution.place):
            say(caution.text)
            continue
        with st.container(horizontal=True, vertical_alignment="center", key=f"caution-{hash(caution.text)}"):
            say(caution.text)
            for fix in filter(None, (caution.fix, caution.other_fix)):
                action = (state.apply, fix.change) if isinstance(fix, Fix) else (state.later, _JOBS[type(fix)])
                st.button(
                    literal(fix.label),
                    key=f"fix:{hash((caution.text, fix.label))}",
                    on_click=action[0],
                    args=action[1:],
                )
            if caution.place:
                link(caution.place)


def link(place: Place) -> None:
    places.link(replace(place, label=literal(place.label)), icon=":material/arrow_forward:", icon_position="right")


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
    """A card for each figure of the first mix, with the others' beneath."""

    def card(paired: Paired) -> tuple[str, str, str, str]:
        (_, value), *others = paired.values.items()
        return paired.label, value, paired.help, _BETWEEN_MIXES.join(f"{mix}: {other}" for mix, other in others)

    first, *others = cards[0].values
    figures(*map(card, cards), of=first if others else "")


def chart(drawn: Chart, **options: Any) -> Any:
    drawn = names.in_chart(drawn, state.names())
    spec = drawn.spec(look(state.lab())) | {"datasets": {name: _arrow(rows) for name, rows in drawn.tables.items()}}
    return st.vega_lite_chart(spec=spec, width="stretch", alt=drawn.description, **options)


def _arrow(columns: pd.DataFrame | Mapping[str, Any]) -> pa.Table:
    """Streamlit's own way from pandas also describes the index and every type, which takes most of its time."""
    return pa.table({str(name): pa.array(np.asarray(cells), from_pandas=True) for name, cells in columns.items()})


def steps(working: Sequence[tuple[str, list[str]]]) -> None:
    st.markdown(
        "\n\n".join(
            f"**{number}\\. {title}**\n\n" + "\n\n".join(f"$$\n{formula}\n$$" for formula in formulas)
            for number, (title, formulas) in enumerate(working, 1)
        )
    )
