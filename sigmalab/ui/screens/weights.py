"""The table in which the mixes are typed, and the comparison beside it."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from ...analysis import Lab, record, weights
from ...study.mixes import by_series, rescaled, with_mix
from ...study.model import PROPOSED, WEIGHT, Study
from ...text import doubts, figures, mixes
from ...text.measures import MEASURES
from ...text.phrases import money, symbol
from .. import controls, editor, show, state


def _edited(study: Study, edits: editor.Edits) -> Study:
    for mix, cells in edits.items():
        # The first edit to Proposed starts it from a copy of the first mix.
        before = by_series(study, mix if mix in study.mix_names else study.first)
        study = with_mix(study, mix, editor.applied(before, cells))
    return study


def _as_the_value(study: Study, total: float) -> Study:
    return replace(rescaled(study, study.first, total), value=total * study.value)


def table(lab: Lab) -> None:
    study, typed = lab.study, weights.typed(lab)
    in_money = controls.switch("Type in", "units", ["Percent", "Money"], label_visibility="collapsed") == "Money"
    rows = pd.DataFrame(typed if study.proposal else typed | {PROPOSED: typed[study.first]})
    unit, scale, digits = (symbol(lab).strip(), study.value, 0) if in_money else ("%", 100.0, 1)
    help_text = "A negative number is a short position. CASH earns the risk-free rate."
    columns = {mix: editor.Column(f"{mix}, {unit}", WEIGHT, help_text, scale, digits) for mix in rows}
    editor.edit("weights", rows.rename_axis("Holding"), columns, lambda edits: state.apply(_edited, edits))
    show.note(
        "Click a cell to type.",
        mixes.totals(lab, in_money=in_money),
        "" if study.proposal else "Proposed follows Current until you change it.",
        mixes.two_kinds_of_cash(lab),
    )
    show.cautions(mixes.uneven_totals(lab))
    total = weights.totals(lab)[study.first]
    if in_money and weights.is_usable(total) and not weights.is_whole(total):
        label = show.literal(f"Make {money(lab, total * study.value)} the portfolio value")
        st.button(label, on_click=state.apply, args=[_as_the_value, total])


def comparison(lab: Lab) -> None:
    cells = figures.comparison(lab)
    show.printed(figures.labelled(cells))
    show.note(
        figures.certainty(lab, lab.study.first),
        figures.beyond_noise(lab),
        figures.basis(lab),
        *(doubts.smoothing(lab, mix) for mix in record.mixes(lab)),
    )
    meanings = (f"- **{MEASURES[key].label}.** {figures.meaning(lab, key)}" for key in cells.index)
    st.caption("What these mean", help="\n".join(meanings), width="content")
