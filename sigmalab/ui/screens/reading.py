"""The account of what was read, and the ways to correct it. No readable table is a dead end."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

import data
from data.transactions import MEANINGS

from ...analysis import Lab
from ...study import ledgers
from ...study.desk import Loaded, Upload
from ...study.files import with_options
from ...text import sources as say
from ...text.measures import Measure
from .. import controls, loading, show, state, tables

_SHOWN_WARNINGS, _MOST_WORDS = 2, 24
_KINDS = {"holdings": "Holdings", "history": "Prices or returns"}
_SIZES = {"value": "Money", "shares": "Shares", "weight": "Weights"}


def open_questions(lab: Lab) -> None:
    """Guesses and warnings stand above the figures that rest on them."""
    if upload := loading.unread():
        with st.container(border=True), show.explained():
            show.heading(f"Show us how to read {upload.name}")
            _pointing(upload, "unread")
            st.button("Leave it", on_click=loading.dismiss, args=["unread"], type="tertiary")
    for at, part in enumerate(state.desk().loaded):
        if part.history.guesses and part.upload:
            with st.container(border=True):
                show.text(f"{part.source.label} does not settle everything. Please check these guesses.")
                _questions(at, part, list(part.history.guesses))
                settled = {argument: getattr(part.history, argument) for argument in part.history.guesses}
                st.button("That is right", key=f"right:{at}", on_click=_settle, args=[at], kwargs=settled)
    _transactions(lab)
    warnings = say.data_warnings(lab)
    show.cautions(warnings[:_SHOWN_WARNINGS])
    if rest := warnings[_SHOWN_WARNINGS:]:
        controls.fold(f"{len(rest)} more about the data", "warnings", partial(show.cautions, rest))


def _transactions(lab: Lab) -> None:
    """What their reader could not settle, and what the user has said so far."""
    lists, account = [one for one in state.desk().statements if one.kind == "transactions"], lab.study.account
    if not (account and lists):
        return
    settled, guess = ledgers.meanings_in(lists), account.guessed_day_first
    day_first = lists[0].options.get("day_first", guess)

    def questions() -> None:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for word in sorted({*account.unknown, *settled})[:_MOST_WORDS]:
                label = show.literal(f"“{word}” means" if word else "A row with no word means")
                ask = partial(st.selectbox, index=None, placeholder="Not understood", width=240)
                save = partial(state.later, loading.settle_word, word)
                controls.bound(ask, label, f"word:{word}", settled.get(word), save, labels=MEANINGS)
            if day_first is not None:
                _, label, answers = say.QUESTIONS["day_first"]
                controls.bound(st.selectbox, label, "day first", day_first, _settle_order, labels=answers, width=200)
            if guess is not None:
                st.button("That order is right", on_click=_settle_order, args=[guess])

    if account.unknown or guess is not None:
        with st.container(border=True):
            show.text("The transactions do not settle everything. Please say what is meant.")
            questions()
    elif settled or day_first is not None:
        controls.fold("What you said of the transactions", "words", questions)


def _settle_order(day_first: bool) -> None:
    state.later(partial(loading.settle_transactions, day_first=day_first))


def _settle(at: int, **settled: Any) -> None:
    if upload := state.desk().loaded[at].upload:
        state.later(loading.read_again, with_options(upload, **settled))


def _answer(at: int, argument: str, value: Any) -> None:
    _settle(at, **{argument: value})


def _questions(at: int, part: Loaded, arguments: list[str]) -> None:
    with st.container(horizontal=True):
        for argument in arguments:
            _, label, answers = say.QUESTIONS[argument]
            value = getattr(part.history, argument)
            answers = {value: str(value), **answers} if value not in answers else answers
            asked = f"{label} (a guess)" if argument in part.history.guesses else label
            save = partial(_answer, at, argument)
            controls.bound(st.selectbox, asked, f"{argument}:{at}", value, save, labels=answers, width=200)


def _pointing(upload: Upload, key: str) -> None:
    """The user says what the file is, which table holds it, and what its columns are."""
    previews = data.preview(upload.content)
    key = f"{key}:{hash(upload.content)}"
    with st.container(horizontal=True):
        kind = controls.switch("It lists", f"kind:{key}", list(_KINDS), upload.kind, format_func=_KINDS.get)
        labels = [say.table_label(table.place) for table in previews]
        options = range(len(previews))
        shown = previews[controls.choose("Table", f"table:{key}", options, format_func=labels.__getitem__, width=420)]
    names = say.column_labels(shown)
    tables.printed(shown.cells.set_axis(names, axis=1), "Row", words=names)
    key, columns = f"{key}:{shown.place.sheet}:{shown.place.table}", list(range(len(names)))

    def column(label: str) -> Any:
        ask = partial(st.selectbox, index=None, placeholder="Work it out", format_func=names.__getitem__, width=220)
        return controls.viewed(ask, label, f"{label}:{key}", None, options=columns)

    chosen: dict[str, Any] = {"sheet": shown.place.sheet or None, "table": shown.place.table}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if kind == "holdings":
            symbol, size = column("Symbols or names"), column("Sizes")
            unit = controls.choose("The sizes are", f"unit:{key}", list(_SIZES), format_func=_SIZES.get, width=140)
            pointed = {role: at for role, at in (("symbol", symbol), (unit, size)) if at is not None}
            # Left to itself, the reader adds up the tables of several accounts.
            chosen |= {"columns": pointed} if pointed else {"table": None}
        else:
            chosen["date_column"] = column("Dates")
            ask = partial(st.multiselect, placeholder="Work them out", format_func=names.__getitem__, width=320)
            values = controls.viewed(ask, "Prices or returns", f"values:{key}", [], options=columns)
            chosen["value_columns"] = tuple(values) or None
        # The button must not hold the file's bytes, since Streamlit keeps its callback.
        state.view()[f"pointed:{key}"] = (kind, chosen)
        st.button(
            "Read it this way",
            key=f"read:{key}",
            type="primary",
            on_click=_read_pointed,
            args=[hash((upload.name, upload.content)), key],
        )


def _read_pointed(file: int, key: str) -> None:
    desk, (kind, options) = state.desk(), state.view()[f"pointed:{key}"]
    uploads = [loading.unread(), *(part.upload for part in desk.loaded), *desk.statements]
    if upload := next((one for one in uploads if one and hash((one.name, one.content)) == file), None):
        state.later(loading.read_again, replace(upload, kind=kind, options=options))


def what_was_read(lab: Lab) -> None:
    if mends := say.mends(lab):
        controls.fold(say.mends_made(len(mends)), "mends", partial(show.cautions, mends, show.text))
    controls.fold("What was read", "read", partial(_sources, lab))


def _sources(lab: Lab) -> None:
    desk = state.desk()
    for at, part in enumerate(desk.loaded):
        read = part.history
        show.text(say.contents(part.source.label, read))
        show.note(part.source.credit)
        if part.upload:
            applies = {"percent": read.kind == "returns", "day_first": read.day_first is not None}
            _questions(at, part, [one for one in say.QUESTIONS if applies.get(one, True) and one not in read.guesses])
            _another_way(part.upload, f"file {at}")
        if len(desk.loaded) > 1:
            icon = ":material/close:"
            st.button("Remove", key=f"remove:{at}", on_click=state.later, args=[loading.remove, at], icon=icon)
    for at, upload in enumerate(desk.statements):
        if upload.content and upload.kind == "holdings":
            _another_way(upload, f"statement {at}")
    _details(lab)


def _another_way(upload: Upload, key: str) -> None:
    title = show.literal(f"Read {upload.name} another way: its sheet, table or columns")
    controls.fold(title, key, partial(_pointing, upload, key))


def _details(lab: Lab) -> None:
    gaps = Measure("Gaps", "count", "Dates between its first and last return on which it has none.")
    tables.of_figures(say.coverage(lab), "Series", {"gaps": gaps})
    if notes := lab.study.history.notes:
        st.markdown("\n".join(f"- {show.literal(note)}" for note in notes))
