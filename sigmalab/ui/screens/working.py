"""For those who want to check: how σ is worked out, and the table of every figure."""

from functools import partial

import pandas as pd
import streamlit as st

from ...analysis import Lab, record, shape
from ...study.model import Study
from ...study.parts import limits_of
from ...text import basis, experts, figures, formulas
from ...text.measures import Measure
from ...text.shape import weighted_sigma
from .. import controls, editor, fields, show, state, tables

_BY_AGE, _OWN_WEIGHTS = "Recent periods count more", "My own weights"
_DEVIATIONS = {
    "return": Measure("Return", "percent"),
    "deviation": Measure("Deviation", "percent", "The return less the mean."),
    "squared": Measure("Squared, %²", "squared", "The deviation times itself.", digits=4),
}


def tab(lab: Lab, name: str) -> None:
    steps = shape.working(lab, name)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        show.steps(formulas.sigma_steps(steps))
    with right:
        tables.of_figures(steps.table, steps.table.index.name or "Date", _DEVIATIONS, download="deviations")
    controls.fold("Weighted σ: some returns count more", "weighted", partial(_weighted, lab, name))


def _weighted(lab: Lab, name: str) -> None:
    own = controls.switch("Weights", "weighting", [_BY_AGE, _OWN_WEIGHTS]) == _OWN_WEIGHTS
    left, right = st.columns(2, gap="medium")
    with left:
        if own:
            _own_weights(lab, name)
        else:
            help_text = "A return this many years old counts half as much as the latest."
            fields.number("Half-life, years", "half_life", help=help_text)
    with right:
        show.figures(weighted_sigma(lab, name, own=own))
    counts = shape.observation_weights(lab, name, own=own)
    show.steps(formulas.weighted_steps(record.series(lab, name), counts, record.of(lab, name).pace))


def _own_weights(lab: Lab, name: str) -> None:
    returns = record.series(lab, name)
    rows = pd.DataFrame({"Return": returns, "Weight": shape.observation_weights(lab, name, own=True)})
    rows.index = pd.Index(shape.row_labels(rows.index), name=returns.index.name or "Date")
    limits = limits_of(Study, "observation_weights")
    weight = editor.Column("Weight", limits, "Type or paste. 0 ignores it.", scale=1, digits=4)

    def save(edits: editor.Edits) -> None:
        state.change(observation_weights=editor.applied(state.study().observation_weights, edits.get("Weight", {})))

    editor.edit("observations", rows, {"Return": editor.Column("Return, %", digits=2), "Weight": weight}, save)


def every_figure(lab: Lab) -> None:
    rows, measures = experts.table(lab), experts.measures(lab)
    titles = {key: measure.title(lab.study.frequency) for key, measure in measures.items()}
    box = partial(st.selectbox, index=None, placeholder="Sort by", label_visibility="collapsed", width=260)
    if order := controls.viewed(box, "Sort by", "sorted by", None, options=list(titles), format_func=titles.get):
        rows = rows.sort_values(order, ascending=False)
    tables.of_figures(rows, "Name", measures, download="statistics")
    show.note(experts.key(lab), figures.luck(lab, record.own_mixes(lab)), basis.unlike(lab))
    meanings = pd.DataFrame({"Meaning": [measure.help for measure in measures.values()]}, list(titles.values()))
    controls.fold("What these mean", "meanings", partial(tables.printed, meanings, "Figure", words=["Meaning"]))
