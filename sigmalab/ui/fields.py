"""Fields for the study's numbers and dates. Numbers are text, so that 60k, $60,000 and 4,5% are all understood."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from data import InputError
from data.wording import period_name

from ..study import amounts
from ..study.parts import changed, limits_of, value_at
from ..text import formats
from . import controls, state

Limits = tuple[float, float]
Save = Callable[[Any], Any]


def _plain(value: float) -> str:
    return f"{value:.10g}"


def _whole(text: str) -> int:
    if (value := amounts.number(text)) % 1:
        raise InputError(f"{text.strip()} is not a whole number.")
    return int(value)


# How each unit is written, and how it is read.
_UNITS: dict[str, tuple[Callable[[float], str], Callable[[str], float]]] = {
    "money": (lambda value: formats.number(value, 0), lambda text: amounts.money(text, state.study().currency)),
    "percent": (lambda value: _plain(100 * value), lambda text: amounts.number(text) / 100),
    "whole": (_plain, _whole),
    "number": (_plain, amounts.number),
}


def typed(label: str, key: str, unit: str, value: float | None, save: Save, limits: Limits, **options: Any) -> None:
    """With a placeholder it can be left blank. What is refused is named, and the study's value comes back."""
    write, read = _UNITS[unit]

    def number_in(text: str) -> float | None:
        if not text.strip() and "placeholder" in options:
            return None
        number = read(text.strip() or "0")
        if not limits[0] <= number <= limits[1]:
            bound = f"at least {write(limits[0])}" if number < limits[0] else f"at most {write(limits[1])}"
            raise InputError(f"It must be {bound}, and {text.strip() or 'a blank'} is not.")
        return number

    def entered(text: str) -> None:
        try:
            save(number_in(text))
        except InputError as reason:
            state.tell(f"“{label}” was not changed. {reason}", problem=True)

    controls.bound(st.text_input, label, key, "" if value is None else write(value), entered, **options)


def _limits(path: str) -> Limits:
    part, _, name = path.rpartition(".")
    return limits_of(value_at(state.study(), part), name)


def _of_study(unit: str, label: str, path: str, **options: Any) -> None:
    save = partial(state.apply, changed, path)
    typed(label, path, unit, value_at(state.study(), path), save, _limits(path), **options)


rate, whole, number = (partial(_of_study, unit) for unit in ("percent", "whole", "number"))


def amount(label: str, path: str, **options: Any) -> None:
    _of_study("money", f"{label}, {state.study().currency}", path, **options)


def _slider(widget: Callable[..., Any], label: str, path: str, **options: Any) -> None:
    low, high = _limits(path)
    controls.setting(widget, label, path, min_value=low, max_value=high, **options)


def stress(part: str) -> None:
    """The two sliders that make markets wilder and more alike."""
    left, right = st.columns(2, gap="medium")
    help_text = "1 is the history as it was. In a crisis σ often doubles."
    _slider(left.slider, "Multiply every σ by", f"{part}.volatility", step=0.25, format="%.2f×", help=help_text)
    label, help_text = "Pull correlations toward 1", "At 100% everything moves as one, and diversification is gone."
    _slider(right.slider, label, f"{part}.correlation", step=0.05, format="percent", help=help_text)


def date_range(start: str, end: str, *, fill: bool) -> None:
    """Two fields of the study, within the data's dates. With `fill`, an unset one shows the data's own end."""
    study = state.study()
    ends: list[Any] = [*study.extent, *filter(None, (value_at(study, start), value_at(study, end)))]
    first, last = min(ends), max(ends)

    def save(path: str, chosen: Any) -> None:
        state.apply(changed, path, chosen and min(max(chosen, first), last))

    for label, path, edge in (("From", start, first), ("To", end, last)):
        key = f"{path}:{first}:{last}"
        value: Any = value_at(study, path) or (edge if fill else None)
        if isinstance(first, date):
            # 1 January is a natural thing to type, even if the first return is dated the 31st.
            bounds: dict[str, Any] = {"min_value": date(first.year, 1, 1), "max_value": date(last.year, 12, 31)}
            widget = partial(st.date_input, format="YYYY-MM-DD", **bounds, **({} if fill else {"value": None}))
            controls.bound(widget, label, key, value, partial(save, path))
        else:
            label = f"{label} {period_name(study.history.periods_per_year)}"
            typed(label, key, "whole", value, partial(save, path), (first, last), placeholder="")
