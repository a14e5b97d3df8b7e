"""The controls for what is paid in and out, and when."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ...study.plan import AMOUNT, MOST_SUMS, OLDEST, Sum, with_age
from .. import controls, fields, state

_USUAL_PENSION_AGE = 67


def _set_age(age: int | None) -> None:
    plan = state.study().projection
    if age is None and plan.age is not None:
        state.view()["plan with age"] = plan
    state.change(projection=with_age(plan, age, state.view().get("plan with age")))


def payments() -> None:
    age = state.study().projection.age
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        help_text = "With an age, the plan is told in ages. Without one, in years from now."
        options = {"placeholder": "Optional", "width": 90, "help": help_text}
        fields.typed("Age now", "projection.age", "whole", age, _set_age, (0, OLDEST), **options)
        help_text = "A year's saving, until retirement. A negative amount withdraws. It rises with inflation."
        fields.amount("Paid in (+) or out (−) a year", "projection.cash_flow", help=help_text, width=220)
        label, path = ("Retire in, years", "retire_in") if age is None else ("Retire at age", "retire_at")
        fields.whole(label, f"projection.{path}", help="Saving stops then, and spending starts.", width=115)
        help_text = "From retirement on, in today's money and before tax. Any pension below pays for part of it."
        fields.amount("Then spend a year", "projection.spending", help=help_text, width=180)
        label, path = ("Years ahead", "years") if age is None else ("Plan until age", "until_age")
        fields.whole(label, f"projection.{path}", width=95)
        fields.amount("Goal", "projection.goal", help="The sum you hope to end with. 0 is no goal.", width=115)
        help_text = "The share of futures in which what you can spend must last."
        fields.rate("How sure, %", "projection.confidence", help=help_text, width=110)


def _set(place: int, field: str, value: Any) -> None:
    sums = list(state.study().projection.sums)
    if place < len(sums):
        sums[place] = replace(sums[place], **{field: value})
        state.change("projection", sums=sums)


def _remove(place: int) -> None:
    sums = state.study().projection.sums
    state.change("projection", sums=sums[:place] + sums[place + 1 :])


def _add(once: bool) -> None:
    plan = state.study().projection
    start = plan.retire_in if plan.age is None else max(plan.age, plan.retire_at if once else _USUAL_PENSION_AGE)
    state.change("projection", sums=(*plan.sums, Sum("One-off sum" if once else "Pension", start=start, once=once)))


def _row(place: int, one: Sum) -> None:
    def field(widget: Any, label: str, name: str, **options: Any) -> None:
        controls.bound(widget, label, f"sum:{place}:{name}", getattr(one, name), partial(_set, place, name), **options)

    def number(label: str, name: str, unit: str, limits: fields.Limits, **options: Any) -> None:
        save = partial(_set, place, name)
        fields.typed(label, f"sum:{place}:{name}", unit, getattr(one, name), save, limits, **options)

    study = state.study()
    if study.projection.age is None:
        starts, ends = "In, years" if one.once else "Starts in, years", "Ends in, years"
    else:
        starts, ends = "At age" if one.once else "From age", "Until age"
    times = -OLDEST, 2 * OLDEST
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        field(st.text_input, "What", "name", max_chars=60, width=160)
        label = f"In (+) or out (−){'' if one.once else ' a year'}, {study.currency}"
        number(label, "amount", "money", AMOUNT, width=190)
        number(starts, "start", "whole", times, width=110)
        if not one.once:
            number(ends, "end", "whole", times, placeholder="The end", width=110)
        field(st.checkbox, "Rises with prices", "indexed", help="If so, the amount is in today's money.")
        st.button("Remove", key=f"remove sum:{place}", on_click=_remove, args=[place], type="tertiary")


def other_sums() -> None:
    sums = state.study().projection.sums
    for place, one in enumerate(sums):
        _row(place, one)
    with st.container(horizontal=True):
        full = len(sums) >= MOST_SUMS
        st.button("Add a pension or yearly sum", on_click=_add, args=[False], disabled=full)
        st.button("Add a one-off sum", on_click=_add, args=[True], disabled=full)
