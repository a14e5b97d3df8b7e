"""A broker's holdings: which have a history, and what to do about the others."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from data import CASH
from study import words
from study.analysis import Analysis
from study.changes import series_for, with_positions, without_history
from study.model import Positions

from . import controls, loading, show, state

LEAVE_OUT = "(leave it out)"


def _decide(**fields: Any) -> None:
    study = state.study()
    assert study.positions
    state.set_study(with_positions(study, replace(study.positions, **fields)))


def _stand_in(positions: Positions, symbol: str, choice: str | None) -> None:
    stand_ins = {held: series for held, series in positions.stand_ins.items() if held != symbol}
    left_out = tuple(held for held in positions.left_out if held != symbol)
    if choice == LEAVE_OUT:
        left_out += (symbol,)
    elif choice:
        stand_ins[symbol] = choice
    _decide(stand_ins=stand_ins, left_out=left_out)


def holdings(analysis: Analysis) -> None:
    study, positions = analysis.study, analysis.study.positions
    if positions is None:
        return
    waiting, series = without_history(study, left_out=False), series_for(study)
    worth = f", worth {analysis.money(positions.value)}" if positions.value else ""
    status = f"{len(waiting)} still without a history" if waiting else "now the Current mix"
    title = show.literal(f"Your {words.count(len(positions.weights), 'holding')}{worth}: {status}")
    with st.expander(title, expanded=bool(waiting)):
        with st.container(horizontal=True):
            if st.button("Fetch their prices", type="primary" if waiting else "secondary"):
                loading.load_tickers([symbol for symbol in positions.weights if symbol != CASH], study.currency)
                st.rerun()
            if waiting:
                rest = {"left_out": (*positions.left_out, *waiting)}
                share = words.percent(sum(waiting.values()), 0)
                st.button(f"Leave those out ({share} of the money)", on_click=_decide, kwargs=rest)
            st.button("Forget this file", on_click=state.change, kwargs={"positions": None}, type="tertiary")
        unmatched = [symbol for symbol, found in series.items() if found is None or symbol in positions.stand_ins]
        if unmatched:
            show.note("Or let a loaded series stand in for a holding, which needs no network.")
        with st.container(horizontal=True):
            for symbol in sorted(unmatched, key=lambda symbol: -positions.weights[symbol]):
                controls.bound(
                    partial(st.selectbox, index=None),
                    show.literal(f"{symbol}, {words.percent(positions.weights[symbol], 1)} of the money"),
                    f"stand-in:{symbol}",
                    series[symbol] or (LEAVE_OUT if symbol in positions.left_out else None),
                    partial(_stand_in, positions, symbol),
                    options=list(dict.fromkeys([LEAVE_OUT, *study.history.returns.columns, CASH])),
                    placeholder="Choose a stand-in",
                    width=200,
                )
        show.note(*positions.notes)
