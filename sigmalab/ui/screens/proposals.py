"""Ways to a proposal: the suggested mixes and the frontier."""

from functools import partial

import pandas as pd
import streamlit as st

from core.charts import scatter
from data import InputError

from ...analysis import Lab, proposals, record
from ...study.assumptions import MEAN, SIGMA
from ...study.mixes import with_proposal
from ...text import proposals as say
from ...text.phrases import few_of, look
from .. import controls, editor, fields, show, state


def _suggest(key: str) -> None:
    try:
        state.apply(with_proposal, proposals.suggestion(state.lab(), key), suggested=key != "equal")
    except InputError as error:
        state.tell(f"{say.SUGGESTIONS[key][0]}: {error}", problem=True)


def suggestions(lab: Lab) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        show.text("Suggest a mix:")
        for key, (name, _) in say.SUGGESTIONS.items():
            st.button(name, on_click=_suggest, args=[key], help=say.meaning(key))
        with st.popover("Cap"):
            help_text = "The most that one holding may take in a suggested mix. Cash has no cap."
            fields.rate("Cap for each holding, %", "assumptions.cap", help=help_text)
    show.note(say.hindsight(lab), *say.notes(lab))


def frontier(lab: Lab) -> None:
    mixes, points = proposals.frontier(lab).weights, proposals.points(lab)
    key = f"frontier:{hash(lab.study.mixes)}"  # a new mix forgets the last click, so that it can be made again

    def picked() -> None:
        for chosen in st.session_state[key].selection.get(scatter.PICK, []):
            weights = proposals.as_holdings(state.lab(), mixes.iloc[int(chosen["point"])])
            state.apply(with_proposal, weights, suggested=True)

    show.text("The grey curve is the most return for each level of risk. Click a point on it to make it the proposal.")
    show.chart(scatter.risk_return(points, look(lab), say.curve(lab)), key=key, on_select=picked)
    show.note(
        say.UNCERTAIN,
        few_of(record.MOST_CHARTED, len(proposals.expected(lab).assets)),
    )
    controls.fold("Your own expected returns and σs", "own views", partial(_expectations, lab))


def _expectations(lab: Lab) -> None:
    own = lab.study.assumptions
    typed = {"expected_means": own.expected_means, "expected_sigmas": own.expected_sigmas}
    rows = proposals.past(lab).loc[proposals.expected(lab).assets]
    rows = rows.assign(**{key: pd.Series(dict(table), dtype=float) for key, table in typed.items()})
    columns = {
        "mean": editor.Column("Past average, % a year"),
        "usual": editor.Column("Assumed"),
        "expected_means": editor.Column("Your average", MEAN, "Leave blank to keep the assumed one."),
        "sigma": editor.Column("Past σ, % a year"),
        "expected_sigmas": editor.Column("Your σ", SIGMA, "Leave blank to keep the past's."),
    }

    def save(edits: editor.Edits) -> None:
        state.change("assumptions", **{key: editor.applied(typed[key], cells) for key, cells in edits.items()})

    editor.edit("expectations", rows.rename_axis("Asset"), columns, save)
