"""What has happened since the last report."""

import streamlit as st

from ...analysis import Lab, record, review
from ...study import mixes
from ...text import review as say
from ...text.caution import Place
from .. import show, state, tables

_MOST_ROWS = 4


def _propose_the_target() -> None:
    if (target := review.target(state.lab())) is not None:
        state.apply(mixes.with_proposal, target, say.TARGET)


def panel(lab: Lab, past: review.Review) -> None:
    said, gaps = st.columns([3, 2], gap="medium")
    with said, st.container(gap="xsmall"):
        show.text(*say.sentences(lab, past))
        show.note(say.key(lab, past))
    with gaps, st.container(gap="xsmall"):
        tables.printed(say.table(lab, _MOST_ROWS), "Furthest off")
        if record.proposal(lab):
            show.link(Place("See all the trades", "mix", "trades"))
        elif review.follows_prices(lab):
            st.button("Propose going back to it", on_click=_propose_the_target, type="tertiary")
