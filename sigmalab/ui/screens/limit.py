"""The risk limit: whether each mix is inside it, and the nearest that is."""

from functools import partial

import streamlit as st

from core.portfolio.limit import RiskLimit

from ...analysis import Lab
from ...analysis.limit import nearest_offer, risks
from ...study.mixes import with_proposal
from ...text import limit as say
from .. import controls, show, state


def _set_limit(kind: str, amount: float | None) -> None:
    state.view()["limit kind"] = kind
    state.change("assumptions", limit=None if amount is None else RiskLimit(kind, amount))


def _limit_controls(limit: RiskLimit | None) -> None:
    kind = limit.kind if limit else state.view().get("limit kind", "sigma")
    amount = limit.amount if limit else None
    with st.container(horizontal=True):
        switch = partial(st.segmented_control, required=True, help="A bad year is the worst 1 in 20.")
        save_kind = partial(_set_limit, amount=amount)
        controls.bound(switch, "State the limit as", "limit kind", kind, save_kind, labels=say.KINDS)
        options = {"step": 1.0, "placeholder": "For example 8", "width": 220}
        save = partial(_set_limit, kind)
        controls.percent_input("The most you could bear, %", "limit", amount, save, (0, 1), **options)


def tab(lab: Lab) -> None:
    limit = lab.study.assumptions.limit
    show.text(say.verdict(lab, limit) if limit else say.question(lab))
    _limit_controls(limit)
    if limit and not risks(lab, limit)[lab.study.first][1]:
        _offer(lab, limit)
    show.printed(say.ladder(lab, limit))


def _offer(lab: Lab, limit: RiskLimit) -> None:
    offer = nearest_offer(lab, limit)
    show.text(say.offered(lab, offer))
    if offer.weights is not None:
        st.button("Make it the proposal", type="primary", on_click=state.apply, args=[with_proposal, offer.weights])
