"""Bringing samples, files, pasted tables and tickers into the study. A failure leaves it as it was."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

import data
from exports.saved_study import looks_like_study, open_study
from study import words
from study.changes import sample_source, with_history, with_holdings
from study.link import ticker_source
from study.model import Source
from study.samples import FOLDER, SAMPLES, sample_history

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
    except ValueError as error:
        state.tell(f"{name}: {error}", problem=True)


def _use(chosen: list[Part]) -> None:
    if len(chosen) == 1:
        history, source = chosen[0].history, chosen[0].source
    else:
        history = data.combine([part.history for part in chosen])
        credits = dict.fromkeys(part.source.credit for part in chosen if part.source.credit)
        source = Source(words.listed(part.source.label for part in chosen), " ".join(credits))
    state.set_study(with_history(state.study(), history, source))
    st.session_state["parts"] = chosen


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
                state.set_study(open_study(content))
                st.session_state.pop("parts", None)
                state.tell(f"Opened the saved study {name}.")
                continue
            try:
                histories.append(Part(Source(name), data.read_history(content, name=name), content))
            except data.HoldingsFileError:
                holdings.append((name, data.read_holdings(content)))
    if histories:
        with _reported(words.listed(part.source.label for part in histories)):
            _bring(histories)
    for name, found in holdings[:1]:
        with _reported(name):
            state.set_study(with_holdings(state.study(), found))
    for name, _ in holdings[1:]:
        state.tell(f"{name} was not used: only one holdings file can be the Current mix.", problem=True)


def load_tickers(tickers: list[str], currency: str) -> None:
    with _reported("Tickers"):
        earlier = [part for part in parts() if part.source.tickers] if state.view().get("adding") else []
        # One fetch holds them all, so that they share a currency and a link can carry them.
        tickers = list(dict.fromkeys([*(ticker for part in earlier for ticker in part.source.tickers), *tickers]))
        fetched = Part(ticker_source(tickers, currency), state.fetch(tickers, currency))
        _use([*(part for part in parts() if state.view().get("adding") and not part.source.tickers), fetched])
        state.change(currency=currency)


def correct(at: int, argument: str, value: Any) -> None:
    """Reads a file again with one of `read_history`'s arguments settled."""
    part, content = parts()[at], content_of(parts()[at])
    assert content is not None
    corrections = part.corrections | {argument: value}
    if corrections.get("kind") == "prices":
        corrections.pop("percent", None)
    with _reported(part.source.label):
        history = data.read_history(content, name=part.source.label, **corrections)
        changed = Part(replace(part.source, sample=""), history, content, corrections)
        _use([*parts()[:at], changed, *parts()[at + 1 :]])


def remove(at: int) -> None:
    with _reported(parts()[at].source.label):
        _use([*parts()[:at], *parts()[at + 1 :]])
