"""The holdings panel: the history that each holding was matched to, and what to do about the others."""

from functools import partial

import streamlit as st

from ...analysis import Lab
from ...study import holdings
from ...study.model import Holding, Study
from ...text import formats
from ...text import holdings as say
from .. import controls, loading, show, state, tables

LEAVE_OUT = "(leave it out)"
_MOST_ASKED = 12


def is_waiting(study: Study) -> bool:
    return any(not (one.series or one.left_out) for one in study.holdings)


def panel(lab: Lab) -> None:
    study = lab.study
    show.heading(say.status(lab))
    show.warning(*say.problems(study))
    _stand_ins(study)
    _buttons(study)
    tables.of_figures(say.table(study), "Holding", download="holdings")
    _correction(study)
    show.note(*(study.statement.notes if study.statement else ()))


def _choose(symbol: str, choice: str | None) -> None:
    if choice == LEAVE_OUT:
        state.later(loading.leave_out, symbol)
    elif choice:
        state.later(loading.stand_in, symbol, choice)


def _stand_in(study: Study, holding: Holding, label: str, key: str) -> None:
    controls.bound(
        partial(st.selectbox, index=None),
        show.literal(label),
        f"{key}:{holding.symbol}",
        LEAVE_OUT if holding.left_out else holding.series if holding.stand_in else None,
        partial(_choose, holding.symbol),
        options=list(dict.fromkeys([LEAVE_OUT, *holdings.series_names(study)])),
        placeholder="Choose, or type a ticker",
        accept_new_options=True,
        width=220,
    )


def _stand_ins(study: Study) -> None:
    """Those that wait come first, then the largest."""
    sizes = holdings.sizes(study)
    unmatched = [one for one in study.holdings if one.series is None or one.stand_in]
    unmatched.sort(key=lambda one: (bool(one.series or one.left_out), -abs(sizes.get(one.symbol, 0.0))))
    if unmatched:
        show.text("These have no prices of their own. A reference class or any ticker can stand in.")
        with st.container(horizontal=True):
            for holding in unmatched[:_MOST_ASKED]:
                _stand_in(study, holding, say.stand_in_label(holding, sizes.get(holding.symbol, 0.0)), "stand-in")


def _buttons(study: Study) -> None:
    waiting = [one.symbol for one in study.holdings if not (one.series or one.left_out)]
    with st.container(horizontal=True):
        if any(one.guessed for one in study.holdings):
            st.button("These stand-ins are fair", on_click=state.apply, args=[holdings.with_guesses_confirmed])
        if any(one.ticker and (one.guessed or one.symbol in waiting) for one in study.holdings):
            st.button("Fetch their prices again", on_click=state.later, args=[loading.fetch_missing])
        if waiting:
            share = formats.percent(sum(holdings.waiting(study, study.first).values()), 0)
            st.button(
                f"Leave those out ({share} of the money)", on_click=state.later, args=[loading.leave_out, *waiting]
            )


def _correction(study: Study) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        symbol = controls.choose("Correct a match", "holding", [one.symbol for one in study.holdings], width=220)
        holding = study.holding(symbol)
        field = partial(st.text_input, help="As Yahoo Finance spells it, such as VOD.L.", width=160)
        correct = partial(state.later, loading.correct_ticker, symbol)
        controls.bound(field, "Its ticker", f"ticker:{symbol}", holding.ticker, correct)
        _stand_in(study, holding, "Or a stand-in", "other stand-in")
