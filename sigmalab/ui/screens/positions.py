"""A broker's holdings: which have a history, and what to do about the others."""

from functools import partial

import streamlit as st

from data import CASH

from ...analysis import Lab
from ...study.holdings import decided, waiting, without_statement
from ...study.model import Holding
from ...text import formats
from ...text import holdings as say
from .. import controls, loading, show, state

LEAVE_OUT = "(leave it out)"


def _stand_in(symbol: str, choice: str | None) -> None:
    series = None if choice == LEAVE_OUT else choice
    state.apply(decided, Holding(symbol, series, stand_in=bool(series), left_out=choice == LEAVE_OUT))


def holdings(lab: Lab) -> None:
    study, statement = lab.study, lab.study.statement
    if statement is None:
        return
    undecided = waiting(study)
    with st.expander(show.literal(say.status(lab)), expanded=bool(undecided)):
        with st.container(horizontal=True):
            if st.button("Fetch their prices", type="primary" if undecided else "secondary"):
                loading.load_tickers([symbol for symbol in statement.weights if symbol != CASH], study.currency)
                st.rerun()
            if undecided:
                rest = [Holding(symbol, left_out=True) for symbol in undecided]
                share = formats.percent(sum(undecided.values()), 0)
                st.button(f"Leave those out ({share} of the money)", on_click=state.apply, args=[decided, *rest])
            st.button("Forget this file", on_click=state.apply, args=[without_statement], type="tertiary")
        unmatched = [holding for holding in study.holdings if holding.series is None or holding.stand_in]
        if unmatched:
            show.note("Or let a loaded series stand in for a holding, which needs no network.")
        with st.container(horizontal=True):
            for holding in sorted(unmatched, key=lambda holding: -statement.weights[holding.symbol]):
                share = formats.percent(statement.weights[holding.symbol], 1)
                controls.bound(
                    partial(st.selectbox, index=None),
                    show.literal(f"{holding.symbol}, {share} of the money"),
                    f"stand-in:{holding.symbol}",
                    LEAVE_OUT if holding.left_out else holding.series,
                    partial(_stand_in, holding.symbol),
                    options=list(dict.fromkeys([LEAVE_OUT, *study.history.returns.columns, CASH])),
                    placeholder="Choose a stand-in",
                    width=200,
                )
        show.note(*statement.notes)
