"""The table in which Current and Proposed are typed, and the one way to adopt a proposal."""

import pandas as pd
import streamlit as st

from core.charts.base import CURRENT
from study import cautions, words
from study.analysis import Analysis
from study.changes import as_table
from study.model import RANGES

from . import controls, editor, frame, show, state


def propose(weights: pd.Series) -> None:
    state.change(proposed=as_table(weights))


def table(analysis: Analysis) -> None:
    study = analysis.study
    in_money = controls.switch("Type in", "units", ["Percent", "Money"], label_visibility="collapsed") == "Money"

    def save(edits: editor.Edits) -> None:
        for mix, cells in edits.items():
            # The first edit to Proposed starts it from a copy of Current.
            before = getattr(state.study(), mix.lower()) or state.study().current
            state.change(**{mix.lower(): as_table(editor.applied(before, cells))})

    unit, scale, digits = (analysis.look.symbol.strip(), study.value, 0) if in_money else ("%", 100.0, 1)
    help_text = "A negative number is a short position. CASH earns the risk-free rate."
    columns = {
        mix: editor.Column(f"{mix}, {unit}", RANGES["weight"], help_text, scale, digits) for mix in analysis.typed
    }
    editor.edit("weights", pd.DataFrame(analysis.typed).rename_axis("Holding"), columns, save)
    sums = (
        f"{mix} {analysis.money(total * scale) if in_money else words.share(total)}"
        for mix, total in analysis.totals.items()
    )
    show.note(
        f"Click a cell to type. Totals: {', '.join(sums)}.",
        "" if study.proposed else "Proposed follows Current until you change it.",
        cautions.two_kinds_of_cash(analysis),
    )
    frame.totals(analysis)
    total = analysis.totals[CURRENT]
    if in_money and abs(total - 1) >= 5e-5 and total >= 0.01:
        adopted = {"value": total * study.value, "current": as_table(analysis.typed[CURRENT] / total)}
        label = show.literal(f"Make {analysis.money(total * study.value)} the portfolio value")
        st.button(label, on_click=state.change, kwargs=adopted)
