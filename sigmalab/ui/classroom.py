"""The classroom's choices, which a link may have brought, and the controls that show them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import streamlit as st

from ..study import lessons
from ..study.lessons import Lessons
from ..text.lessons import damaged_link
from . import controls, show, sliders, tabs


def chosen() -> Lessons:
    found: Lessons = st.session_state["lessons"]
    return found


def open_link() -> None:
    """A link is read once, on arrival."""
    if "lessons" not in st.session_state:
        query = {key: st.query_params.get_all(key) for key in st.query_params}
        st.session_state["lessons"], damaged = lessons.from_query(query)
        show.warning(damaged_link(damaged) if damaged else "")


def keep(changed: Lessons) -> None:
    st.session_state["lessons"] = changed


def change(**fields: Any) -> None:
    keep(replace(chosen(), **fields))


def control(widget: Callable[..., Any], label: str, key: str, **options: Any) -> None:
    value = getattr(chosen(), key)
    controls.bound(widget, label, f"lesson {key}", value, lambda new: change(**{key: new}), **options)


def switch(label: str, key: str, names: dict[Any, str], **options: Any) -> None:
    options |= {"options": list(names), "format_func": names.get}
    control(st.segmented_control, label, key, required=True, wrap=True, **options)


@contextmanager
def row() -> Iterator[None]:
    """A lesson's controls side by side, and then its link."""
    with st.container(horizontal=True, vertical_alignment="center"):
        yield
        query = lessons.to_query(chosen(), int(tabs.last("classroom")))
        if len(query) <= lessons.MOST_LETTERS:
            sliders.copy_link(query)
        else:
            show.note("This problem is too long for a link.")
