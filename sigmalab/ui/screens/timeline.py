"""The controls for what is paid in and out, and when."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ...study.model import Study
from ...study.plan import AMOUNT, MOST_SUMS, OLDEST, Sum, with_age
from .. import controls, state

_USUAL_PENSION_AGE = 67


def _with_age(study: Study, age: int | None) -> Study:
    return replace(study, projection=with_age(study.projection, age))


def fields() -> None:
    age = state.study().projection.age
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        field = partial(st.number_input, value=None, min_value=0, max_value=OLDEST, placeholder="Optional", width=90)
        help_text = "With an age, the plan is told in ages. Without one, in years from now."
        controls.bound(field, "Age now", "projection.age", age, partial(state.apply, _with_age), help=help_text)
        help_text = "A year's saving, until retirement. A negative amount withdraws. It rises with inflation."
        controls.amount("Paid in (+) or out (−) a year", "projection.cash_flow", help=help_text, width=220)
        whole = partial(controls.number, st.number_input, width=115)
        if age is None:
            whole("Retire in, years", "projection.retire_in", help="Saving stops then, and spending starts.")
        else:
            whole("Retire at age", "projection.retire_at", help="Saving stops then, and spending starts.")
        help_text = "From retirement on, in today's money. Any pension below pays for part of it."
        controls.amount("Then spend a year", "projection.spending", help=help_text, width=180)
        whole(*(("Years ahead", "projection.years") if age is None else ("Plan until age", "projection.until_age")))
        help_text = "The sum you hope to end with. 0 is no goal."
        controls.amount("Goal", "projection.goal", step=10_000.0, help=help_text, width=130)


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

    study = state.study()
    if study.projection.age is None:
        starts, ends = "In, years" if one.once else "Starts in, years", "Ends in, years"
    else:
        starts, ends = "At age" if one.once else "From age", "Until age"
    times = {"min_value": -OLDEST, "max_value": 2 * OLDEST, "width": 110}
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        field(st.text_input, "What", "name", max_chars=60, width=160)
        label = f"In (+) or out (−){'' if one.once else ' a year'}, {study.currency}"
        limits = {"min_value": AMOUNT[0], "max_value": AMOUNT[1]}
        field(st.number_input, label, "amount", step=1000.0, format="%.0f", width=190, **limits)
        field(st.number_input, starts, "start", **times)
        if not one.once:
            field(partial(st.number_input, value=None), ends, "end", placeholder="The end", **times)
        field(st.checkbox, "Rises with prices", "indexed", help="If so, the amount is in today's money.")
        st.button("Remove", key=f"remove sum:{place}", on_click=_remove, args=[place], type="tertiary")


def _sums() -> None:
    sums = state.study().projection.sums
    for place, one in enumerate(sums):
        _row(place, one)
    with st.container(horizontal=True):
        full = len(sums) >= MOST_SUMS
        st.button("Add a pension or yearly sum", on_click=_add, args=[False], disabled=full)
        st.button("Add a one-off sum", on_click=_add, args=[True], disabled=full)


def other_sums() -> None:
    controls.fold("Pensions and one-off sums", "other sums", _sums)
