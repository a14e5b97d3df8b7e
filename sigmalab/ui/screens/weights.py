"""The table in which the mixes are typed, and the frontier beside it."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from ...analysis import Lab, record
from ...analysis.basis import weights
from ...study.mixes import rescaled, with_typed_weights
from ...study.model import MOST_MIXES, PROPOSED, WEIGHT, Study
from ...text import mixes
from ...text.phrases import money, symbol
from .. import controls, editor, show, state
from . import proposals
from .changes import MOST_SIDE_BY_SIDE

_PERCENT, _MONEY = "Percent", "Money"
_ROWS_IN_VIEW = 18


def _edited(study: Study, edits: editor.Edits) -> Study:
    for mix, cells in edits.items():
        study = with_typed_weights(study, mix, cells)
    return study


def _rows(study: Study) -> pd.DataFrame:
    """What any mix holds, in the order it came. Until there is a proposal, a column waits for one."""
    tables = {mix.name: mix.weights for mix in study.mixes}
    if study.proposal is None and len(tables) < MOST_MIXES:
        tables.setdefault(PROPOSED, tables[study.first])
    held = list(dict.fromkeys(symbol for table in tables.values() for symbol in table))
    return pd.DataFrame({mix: [table.get(symbol, 0.0) for symbol in held] for mix, table in tables.items()}, held)


def _as_the_value(study: Study, total: float) -> Study:
    return replace(rescaled(study, study.first, total), value=total * study.value)


def tab(lab: Lab) -> None:
    is_crowded = len(lab.study.own_names) > MOST_SIDE_BY_SIDE
    left, right = (st.container(), st.container()) if is_crowded else st.columns([4, 5], gap="medium")
    with left:
        _table(lab)
    with right, show.explained():
        if record.mixes(lab):
            proposals.frontier(lab)


def _table(lab: Lab) -> None:
    study, top = lab.study, st.container()
    in_money = controls.switch("Type in", "units", [_PERCENT, _MONEY], label_visibility="collapsed") == _MONEY
    rows = _rows(study)
    unit, scale, digits = (symbol(lab).strip(), study.value, 0) if in_money else ("%", 100.0, 1)
    currency = study.currency if in_money else ""
    help_text = "A negative number is a short position. CASH earns the risk-free rate."
    columns = {mix: editor.Column(f"{mix}, {unit}", WEIGHT, help_text, scale, digits, currency) for mix in rows}
    with top:
        save = partial(state.apply, _edited)
        editor.edit("weights", rows.rename_axis("Holding"), columns, save, rows_in_view=_ROWS_IN_VIEW)
    show.note(
        "Click a cell to type.",
        mixes.totals(lab, in_money=in_money),
        "" if rows.shape[1] == len(study.mixes) else "Proposed follows the first mix until you change it.",
        mixes.two_kinds_of_cash(lab),
    )
    total = weights.totals(lab)[study.first]
    if in_money and weights.is_usable(total) and not weights.is_whole(total):
        label = show.literal(f"Make {money(lab, total * study.value)} the portfolio value")
        st.button(label, on_click=state.apply, args=[_as_the_value, total])
