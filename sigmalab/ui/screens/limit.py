"""The risk limit: whether each mix is inside it, and the nearest that is."""

from functools import partial
from typing import Any

import streamlit as st

from core.portfolio.limit import RiskLimit

from ...analysis import Lab
from ...analysis.limit import nearest_offer, risks
from ...study.mixes import with_proposal
from ...study.model import Study
from ...text import limit as say
from .. import controls, fields, show, state

_FIELDS = {
    "money": ("The most you could bear to lose in a bad year", "For example 60k"),
    "loss": ("The most you could bear to lose in a bad year, %", "For example 15"),
    "sigma": ("The highest σ you could bear, % a year", "For example 8"),
}


def _set_limit(kind: str, amount: float | None) -> None:
    state.view()["limit kind"] = kind
    limit = None if amount is None or kind == "money" else RiskLimit(kind, amount)
    state.change("assumptions", limit=limit, most_loss=amount if kind == "money" else None)


def _amount(study: Study, kind: str) -> float | None:
    """The limit in these terms. One on σ says nothing of a loss, nor the other way round."""
    limit, money = study.limit, study.assumptions.most_loss
    if limit is None or (limit.kind == "sigma") != (kind == "sigma"):
        return None
    return (limit.amount * study.value if money is None else money) if kind == "money" else round(limit.amount, 4)


def _limit_controls(study: Study) -> None:
    usual = study.assumptions.limit.kind if study.assumptions.limit else "money"
    options: dict[str, Any] = {"format_func": say.KINDS.get, "label_visibility": "collapsed"}
    field = st.container()
    kind = controls.switch("State the limit as", "limit kind", list(say.KINDS), usual, **options)
    label, example = _FIELDS[kind]
    unit, limits = ("money", (0.0, study.value)) if kind == "money" else ("percent", (0.0, 1.0))
    with field:
        save = partial(_set_limit, kind)
        fields.typed(label, "limit", unit, _amount(study, kind), save, limits, placeholder=example)


def tab(lab: Lab) -> None:
    limit = lab.study.limit
    left, right = st.columns(2, gap="medium")
    with left:
        show.text(say.verdict(lab, limit) if limit else say.question(lab))
        _limit_controls(lab.study)
        if limit and not risks(lab, limit)[lab.study.first][1]:
            _offer(lab, limit)
    with right:
        show.chart(say.chart(lab))


def _offer(lab: Lab, limit: RiskLimit) -> None:
    offer = nearest_offer(lab, limit)
    show.text(say.offered(lab, offer))
    if offer.weights is not None:
        propose = partial(state.apply, with_proposal, offer.weights, suggested=True)
        st.button("Make it the proposal", type="primary", on_click=propose)
