"""Controls that show a value kept elsewhere and report changes, so that none holds a stale or forgotten choice."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import partial, reduce
from typing import Any, TypeVar

import streamlit as st

from data.wording import period_name

from ..study.parts import limits_of
from . import state
from .show import explained, literal

Option = TypeVar("Option")


def bound(
    widget: Callable[..., Any], label: str, key: str, value: Any, save: Callable[[Any], Any], **options: Any
) -> None:
    """`labels`, a mapping from each option to its words, may stand in place of `options` and `format_func`."""
    key, labels = f"control:{key}", options.pop("labels", None)
    options |= {"options": list(labels), "format_func": labels.get} if labels else {}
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


def _owner(path: str) -> tuple[Any, str]:
    """The part of the study that a path such as "fee" or "projection.years" leads to, and the field's name."""
    *parts, name = path.split(".")
    return reduce(getattr, parts, state.study()), name


def _field(path: str) -> tuple[Any, Callable[[Any], None]]:
    """The value at the path, and the way to change it."""
    part, _, name = path.rpartition(".")
    return getattr(*_owner(path)), lambda value: state.change(part, **{name: value})


def setting(widget: Callable[..., Any], label: str, path: str, **options: Any) -> None:
    bound(widget, label, path, *_field(path), **options)


def percent_input(
    label: str, key: str, value: float | None, save: Callable[[Any], Any], limits: tuple[float, float], **options: Any
) -> None:
    """Shows a fraction as percent. With a placeholder, it can be left blank."""
    bound(
        partial(st.number_input, value=None) if "placeholder" in options else st.number_input,
        label,
        key,
        None if value is None else round(100 * value, 8),
        lambda typed: save(None if typed is None else typed / 100),
        **{"min_value": 100.0 * limits[0], "max_value": 100.0 * limits[1], "step": 0.25, "format": "%g", **options},
    )


def rate(label: str, path: str, **options: Any) -> None:
    percent_input(label, path, *_field(path), limits_of(*_owner(path)), **options)


def amount(label: str, path: str, **options: Any) -> None:
    label = f"{label}, {state.study().currency}"
    number(st.number_input, label, path, format="%.0f", **{"step": 1000.0, **options})


def number(widget: Callable[..., Any], label: str, path: str, **options: Any) -> None:
    """A number input or a slider, within the field's own limits."""
    low, high = limits_of(*_owner(path))
    setting(widget, label, path, min_value=low, max_value=high, **options)


def stress(part: str) -> None:
    """The two sliders that make markets wilder and more alike."""
    left, right = st.columns(2, gap="medium")
    help_text = "1 is the history as it was. In a crisis σ often doubles."
    number(left.slider, "Multiply every σ by", f"{part}.volatility", step=0.25, format="%.2f×", help=help_text)
    label, help_text = "Pull correlations toward 1", "At 100% everything moves as one, and diversification is gone."
    number(right.slider, label, f"{part}.correlation", step=0.05, format="percent", help=help_text)


def date_range(start: str, end: str, *, fill: bool) -> None:
    """Two fields of the study, within the data's dates. With `fill`, an unset one shows the data's own end."""
    study = state.study()
    ends = [*study.extent, *filter(None, (_field(start)[0], _field(end)[0]))]
    first, last = min(ends), max(ends)
    widget: Callable[..., Any]
    if isinstance(first, date) and isinstance(last, date):
        # 1 January is a natural thing to type, even if the first return is dated the 31st.
        bounds: dict[str, Any] = {"min_value": date(first.year, 1, 1), "max_value": date(last.year, 12, 31)}
        widget, unit = partial(st.date_input, format="YYYY-MM-DD", **bounds), ""
    else:
        widget = partial(st.number_input, step=1, min_value=first, max_value=last)
        unit = period_name(study.history.periods_per_year)

    def save(path: str, chosen: Any) -> None:
        _field(path)[1](chosen and min(max(chosen, first), last))

    for label, path, edge in (("From", start, first), ("To", end, last)):
        value = _field(path)[0]
        field, shown = widget if fill else partial(widget, value=None), edge if value is None and fill else value
        bound(field, f"{label} {unit}".strip(), f"{path}:{first}:{last}", shown, partial(save, path))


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


def tabs(key: str, sections: Mapping[str, Callable[[], None]]) -> None:
    """Only the open tab does any work, and it is still the open one after a page switch.

    One control styled as tabs, because the browser renders every part of `st.tabs` again at each step of a run.
    """
    titles = dict(enumerate(sections, 1))
    linked = {str(number): title for number, title in titles.items()}.get(st.query_params.get("tab", ""))
    before = last_tab(key)
    title = switch("Section", f"tab:{key}", list(sections), titles.get(before, linked), label_visibility="collapsed")
    opened = state.view()[f"tabs:{key}"] = list(sections).index(title) + 1
    # Each tab has its own slot, so that the one just left is cleared before a slow one starts.
    slots = [st.container() if number == opened else st.empty() for number in range(1, max(before, opened) + 1)]
    with slots[opened - 1], explained():
        sections[title]()


def last_tab(key: str) -> int:
    """Counted from 1; 0 if the page has not been opened."""
    return int(state.view().get(f"tabs:{key}", 0))


def fold(title: str, key: str, section: Callable[[], None]) -> None:
    """Folded away, it does no work. A new title closes it."""
    drawn = st.expander(title, key=key, on_change="rerun")
    if drawn.open:
        with drawn, explained():
            section()
