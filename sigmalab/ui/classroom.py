"""The classroom's choices, which a link may have brought, and the controls that show them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlencode

import streamlit as st

from core.charts.base import Chart
from core.charts.projecting import projected

from ..study import lessons
from ..study.lessons import Lessons
from ..text.arithmetic import Step
from ..text.lessons import damaged_link
from . import controls, copying, show, state, tabs

_SHELVED = "lessons"  # one of the views that are kept for a reload
_MOST_SHELVED = 200_000  # letters
_SPARE = 200  # letters of an address, for its host and for keys that are added later
_PROJECTOR_STYLE = Path(__file__).with_name("projector.css").read_text("utf-8")


def chosen() -> Lessons:
    found: Lessons = st.session_state["lessons"]
    return found


def open_link() -> None:
    """The address is read once, on arrival. From then on it follows the lessons, so that a reload finds them."""
    query = {key: st.query_params.get_all(key) for key in st.query_params}
    if "lessons" not in st.session_state:
        st.session_state["lessons"], damaged = lessons.from_query(query, state.view().get(_SHELVED) or Lessons())
        show.warning(damaged_link(damaged) if damaged else "")
    others = {key: values for key, values in query.items() if key not in lessons.KEYS}
    ours, all_fit = lessons.to_address(chosen(), lessons.MOST_LETTERS - len(urlencode(others, True)) - _SPARE)
    # Each new address is a step for the Back button, so one that already says the same is left alone.
    if lessons.from_query(query) != lessons.from_query(parse_qs(urlencode(ours, True), keep_blank_values=True)):
        st.query_params.from_dict(others | ours)
    _shelve(is_needed=not all_fit)


def _shelve(*, is_needed: bool) -> None:
    """What is too long for the address waits beside the study."""
    state.view()[_SHELVED] = chosen() if len(repr(chosen())) <= _MOST_SHELVED else None
    if is_needed:
        st.session_state["is kept"] = True
    state.keep()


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


def projector() -> None:
    """The switch, and the style that it turns on."""
    control(st.toggle, "Projector", "projector")
    if chosen().projector:
        # Streamlit would keep a bare style outside the fragment, where switching off could not remove it.
        st.html(f'<div class="projecting"><style>{_PROJECTOR_STYLE}</style></div>')


def chart(drawn: Chart) -> None:
    show.chart(projected(drawn) if chosen().projector else drawn)


def working(steps: list[Step]) -> None:
    """The style sheets set it in columns, or in a box that scrolls."""
    with st.container(key="working"):
        show.steps(steps)


@contextmanager
def row() -> Iterator[None]:
    """A lesson's controls side by side, and then its link."""
    with st.container(horizontal=True, vertical_alignment="center"):
        yield
        query = lessons.to_query(chosen(), tabs.last("classroom"))
        if len(query) <= lessons.MOST_LETTERS:
            copying.button("Copy link", f"?{query}", "lesson")
        else:
            show.note("This problem is too long for a link.")
