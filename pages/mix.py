"""The mixes side by side: where the risk is, whether it can be borne, and what to change."""

from functools import partial

import streamlit as st

from sigmalab.analysis import Lab, record
from sigmalab.text.figures import differences
from sigmalab.ui import controls, frame, show
from sigmalab.ui.screens import backtest, limit, mixes, proposals, risk, trades, weights


def body(lab: Lab) -> None:
    with show.explained():
        show.answer(differences(lab))
    frame.caveats(lab, with_totals=False)
    mixes.toolbar(lab)
    if len(lab.study.own_names) > weights.MOST_SIDE_BY_SIDE:
        drawn, typed, compared = st.container(), st.container(), st.container()
    else:
        typed, compared = st.columns([4, 5], gap="medium")
        drawn = compared
    with typed:
        weights.table(lab)
    if record.mixes(lab):
        with drawn:
            weights.chart(lab)
        with compared:
            weights.comparison(lab)
        with typed, st.container(), show.explained():
            proposals.suggestions(lab)
        tabs = {
            "Where risk comes from": partial(risk.sources, lab),
            "Risk limit": partial(limit.tab, lab),
            "Trades": partial(trades.tab, lab),
            "Frontier": partial(proposals.frontier, lab),
            "Correlations": partial(risk.correlations, lab),
            "Through history": partial(backtest.tab, lab),
        }
        controls.tabs("mix", tabs)


frame.page("Portfolio mix", body)
