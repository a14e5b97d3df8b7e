"""Bringing samples, files, pasted tables and tickers into the study. A failure leaves it as it was."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

import data
from data import InputError
from data.wording import listed

from ..study.holdings import waiting, with_statement
from ..study.model import Source, Study
from ..study.samples import FOLDER, SAMPLES, sample_history
from ..study.saved import looks_like_study, open_study
from ..study.sources import sample_source, ticker_source, with_history
from . import state


@dataclass(frozen=True)
class Part:
    """One source of the data. A file's bytes are kept in memory, so that a guess about it can be corrected."""

    source: Source
    history: data.History
    content: bytes | None = None
    corrections: dict[str, Any] = field(default_factory=dict)


def parts() -> list[Part]:
    if "parts" not in st.session_state:
        study = state.study()
        st.session_state["parts"] = [Part(study.source, study.history)]
    kept: list[Part] = st.session_state["parts"]
    return kept


def content_of(part: Part) -> bytes | None:
    sample = SAMPLES.get(part.source.sample)
    return (FOLDER / sample.file).read_bytes() if sample else part.content


@contextmanager
def _reported(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        state.tell(f"{name}: {error}", problem=True)


def earlier_study() -> Study | None:
    """The study as it was before other data last came in."""
    return st.session_state["earlier"][0] if "earlier" in st.session_state else None


def _swap(study: Study, chosen: list[Part]) -> None:
    if study.source != state.study().source:
        st.session_state["earlier"] = state.study(), parts()
    state.set_study(study)
    st.session_state["parts"] = chosen


def go_back() -> None:
    _swap(*st.session_state["earlier"])


def _use(chosen: list[Part]) -> None:
    if len(chosen) == 1:
        history, source = chosen[0].history, chosen[0].source
    else:
        history = data.combine([part.history for part in chosen])
        credits = dict.fromkeys(part.source.credit for part in chosen if part.source.credit)
        currency = max(part.source.currency for part in chosen)  # at most one part is tickers
        source = Source(listed(part.source.label for part in chosen), " ".join(credits), currency=currency)
    _swap(with_history(state.study(), history, source), chosen)


def _bring(new: list[Part]) -> None:
    labels = [part.source.label for part in new]
    adding = state.view().get("adding", False)
    # A file brought again takes the place of its earlier self.
    kept = [part for part in parts() if part.source.label not in labels] if adding else []
    _use([*kept, *new])


def load_sample(key: str) -> None:
    with _reported(SAMPLES[key].title):
        _bring([Part(sample_source(key), sample_history(key))])


def load_files(files: list[tuple[str, bytes]]) -> None:
    """Each file may be a history, a broker's positions or a saved study."""
    histories, holdings = [], []
    for name, content in files:
        with _reported(name):
            if looks_like_study(name, content):
                opened = open_study(content)
                _swap(opened, [Part(opened.source, opened.history)])
                state.tell(f"Opened the saved study {name}.")
                continue
            try:
                histories.append(Part(Source(name), data.read_history(content, name=name), content))
            except data.HoldingsFileError:
                holdings.append((name, data.read_holdings(content)))
    if histories:
        with _reported(listed(part.source.label for part in histories)):
            _bring(histories)
    for name, found in holdings[:1]:
        with _reported(name):
            state.set_study(with_statement(state.study(), found))
    for name, _ in holdings[1:]:
        state.tell(f"{name} was not used: only one holdings file can be the Current mix.", problem=True)


def load_tickers(tickers: list[str], currency: str, *, beside_holdings: bool = False) -> None:
    """With `beside_holdings`, data that a holdings file rests on is kept, as if the user had asked to add."""
    study = state.study()
    in_use = beside_holdings and study.statement and not waiting(study)
    kept = parts() if in_use or state.view().get("adding") else []
    # One fetch holds them all, so that they share a currency and a link can carry them.
    tickers = list(dict.fromkeys([*(ticker for part in kept for ticker in part.source.tickers), *tickers]))
    with _reported("Tickers"):
        fetched = Part(ticker_source(tickers, currency), state.fetch(tickers, currency))
        _use([*(part for part in kept if not part.source.tickers), fetched])


def correct(at: int, **settled: Any) -> None:
    """Reads a file again with some of `read_history`'s arguments settled."""
    part, content = parts()[at], content_of(parts()[at])
    assert content is not None
    corrections = part.corrections | settled
    if corrections.get("kind") == "prices":
        corrections.pop("percent", None)
    with _reported(part.source.label):
        history = data.read_history(content, name=part.source.label, **corrections)
        changed = Part(replace(part.source, sample=""), history, content, corrections)
        _use([*parts()[:at], changed, *parts()[at + 1 :]])


def remove(at: int) -> None:
    with _reported(parts()[at].source.label):
        _use([*parts()[:at], *parts()[at + 1 :]])
