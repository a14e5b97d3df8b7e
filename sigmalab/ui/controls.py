"""Controls that show a value kept elsewhere and report changes, so that none holds a stale or forgotten choice."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from ..study.parts import changed, value_at
from ..text import names
from . import places, state
from .show import explained, literal

Option = TypeVar("Option")
# After a moment, since the charts above it take their height once they are drawn.
_SCROLL = "<script>setTimeout(() => document.querySelector('.st-key-KEY')?.scrollIntoView(), 600)</script>"


def bound(
    widget: Callable[..., Any], label: str, key: str, value: Any, save: Callable[[Any], Any], **options: Any
) -> None:
    """`labels`, a mapping from each option to its words, may stand in place of `options` and `format_func`."""
    key, labels = f"control:{key}", options.pop("labels", None)
    options |= {"options": list(labels), "format_func": labels.get} if labels else {}
    if "options" in options and state.names():
        options.setdefault("format_func", partial(_named, state.names()))
    # The browser is told the value only if it may not have it, so that a quick second edit is not overwritten.
    describe = options.get("format_func", str)
    setup = (
        st.session_state.get("page"),
        [describe(option) for option in options.get("options", ())],
        options.get("min_value"),
        options.get("max_value"),
    )
    setups = st.session_state.setdefault("setups", {})  # one entry, since most widgets copy the whole state
    if setups.get(key) != setup or key not in st.session_state or st.session_state[key] != value:
        st.session_state[key], setups[key] = value, setup
    widget(label, key=key, on_change=lambda: save(st.session_state[key]), persist_state="session", **options)


def _named(by_code: names.Names, option: object) -> str:
    return names.in_text(str(option), by_code)


def setting(widget: Callable[..., Any], label: str, path: str, **options: Any) -> None:
    bound(widget, label, path, value_at(state.study(), path), partial(state.apply, changed, path), **options)


def viewed(widget: Callable[..., Any], label: str, key: str, default: Any, **options: Any) -> Any:
    """A control whose value is a choice of view. One that is no longer on offer gives way to the default."""
    value = state.view().get(key, default)
    if "options" in options and isinstance(value, list):
        value = [item for item in value if item in options["options"]] or (value and default)
    elif "options" in options and value is not None and value not in options["options"]:
        value = default
    bound(widget, label, key, value, lambda chosen: state.view().update({key: chosen}), **options)
    return value


def choose(label: str, key: str, options: Sequence[Option], default: Option | None = None, **more: Any) -> Option:
    chosen: Option = viewed(
        st.selectbox, label, key, options[0] if default is None else default, options=options, **more
    )
    return chosen


def switch(label: str, key: str, options: Sequence[Option], default: Option | None = None, **more: Any) -> Option:
    """A few short options side by side. With only one, there is nothing to draw."""
    if len(options) == 1:
        return options[0]
    first = options[0] if default is None else default
    chosen: Option = viewed(st.segmented_control, label, key, first, options=options, required=True, wrap=True, **more)
    return chosen


def which_mix(mixes: list[str]) -> str:
    return switch("Mix", "mix", mixes, label_visibility="collapsed", format_func=literal)


def fold(title: str, key: str, section: Callable[[], None]) -> None:
    """Folded away, it does no work. A new title closes it, and an address that names its key opens it."""
    if is_asked_for := places.is_asked_for(key):
        st.session_state[key] = True
    drawn = st.expander(title, key=key, on_change="rerun")
    if drawn.open:
        with drawn:
            with explained():
                section()
            if is_asked_for:
                st.html(_SCROLL.replace("KEY", key), unsafe_allow_javascript=True)
