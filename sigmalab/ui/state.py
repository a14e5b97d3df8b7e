"""One visitor's study in progress. It is the only truth: controls show it and write to it."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

import data
from data import InputError

from ..analysis import Lab
from ..study import link
from ..study.model import Study
from ..study.samples import DEFAULT
from ..study.sources import sample_study


def study() -> Study:
    if "study" not in st.session_state:
        st.session_state["study"] = _first_study()
    current: Study = st.session_state["study"]
    return current


def _first_study() -> Study:
    query = {key: st.query_params.get_all(key) for key in st.query_params if key in link.KEYS}
    if query:
        try:
            return link.from_query(query, fetch)
        except InputError as error:
            tell(f"This link could not be opened, so the usual sample is shown. {error}", problem=True)
    return sample_study(DEFAULT)


def fetch(tickers: list[str], currency: str) -> data.History:
    bar = st.progress(0.0, "Fetching prices")
    try:
        return data.fetch_history(
            tickers,
            currency=currency,
            progress=lambda done, total: bar.progress(done / total, f"Fetched {done} of {total}"),
        )
    finally:
        bar.empty()


def set_study(changed: Study) -> None:
    st.session_state["study"] = changed
    view()["study"] = changed


def study_for_downloads() -> Callable[[], Study]:
    """A way to the latest study from a download's own thread, which cannot see the session."""
    choices = view()
    choices["study"] = study()

    def latest() -> Study:
        time.sleep(0.3)  # the click that asks for a download may also be what sends a half-typed field
        found: Study = choices["study"]
        return found

    return latest


def apply(change: Callable[..., Study], /, *arguments: Any, **options: Any) -> None:
    """Replaces the study by `change(study, ...)`. A change that is refused leaves it as it was."""
    try:
        set_study(change(study(), *arguments, **options))
    except InputError as error:
        tell(f"That change was not made: {error}", problem=True)


def change(part: str = "", /, **fields: Any) -> None:
    """Sets fields of the study, or of a part such as "projection" or "assumptions.what_if"."""
    apply(_changed, part.split(".") if part else [], fields)


def _changed(owner: Any, path: list[str], fields: dict[str, Any]) -> Any:
    return replace(owner, **({path[0]: _changed(getattr(owner, path[0]), path[1:], fields)} if path else fields))


def lab() -> Lab:
    kept: Lab | None = st.session_state.get("lab")
    if kept is None or kept.study is not study():
        kept = st.session_state["lab"] = Lab(study(), kept)
    return kept


def view() -> dict[str, Any]:
    """Choices that change what is looked at, not the figures. They outlive a page switch, but are not saved."""
    choices: dict[str, Any] = st.session_state.setdefault("view", {})
    return choices


def tell(text: str, *, problem: bool = False) -> None:
    """Leaves a message for the top of the next screen."""
    st.session_state.setdefault("messages", []).append((text, problem))


def take_messages() -> list[tuple[str, bool]]:
    messages: list[tuple[str, bool]] = st.session_state.pop("messages", [])
    return messages
