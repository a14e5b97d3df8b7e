"""Where a mix's risk comes from, and which assets move together."""

import math
from functools import partial

import streamlit as st

from core.charts import scatter

from ...analysis import Lab, record, risk
from ...text import basis as say_basis
from ...text import formulas
from ...text import risk as say
from ...text.funds import held_twice
from ...text.phrases import few_of
from .. import controls, show, tables, views
from . import funds

_MOST_MAPPED = 16


def tab(lab: Lab) -> None:
    lab = funds.with_profiles(lab)
    mix = controls.which_mix(list(record.shares(lab)))
    by_holding, by_market = st.columns(2, gap="medium")
    with by_holding:
        show.heading("By holding")
        show.text(say.main_source(lab, mix), held_twice(lab, mix))
        show.chart(say.chart(lab, mix))
        show.note(say.chart_note(lab, mix))
    with by_market, show.explained():
        show.heading("What you really own", say.BY_MARKET_HELP)
        show.text(say.by_market(lab, mix))
        show.chart(say.by_market_chart(lab))
    controls.fold("Correlations: what moves together", "correlations", partial(_correlations, lab))
    controls.fold("Every holding, and the working", "mix working", partial(_working, lab, mix))


def _working(lab: Lab, mix: str) -> None:
    found = risk.sources(lab, mix)
    rows = found.table.rename(columns={"sigma": "sigma_annual"})
    columns = ["weight", "risk_share", "sigma_annual", "one_more_point"]
    tables.of_figures(rows[columns], "Holding", download="risk-shares")
    show.text(say.diversification(lab, mix))
    show.steps(formulas.mix_steps(found))


def _correlations(lab: Lab) -> None:
    assets = risk.correlated_assets(lab)
    shown = record.leading(lab, assets, _MOST_MAPPED)
    show.text("At 1, two assets move as one; at 0 they are unrelated; below 0 they offset each other.")
    views.correlations(record.covariance(lab).loc[shown, shown])
    show.note(
        "Assets that move together stand side by side.",
        few_of(len(shown), len(assets)),
        say.estimated_correlations(lab, shown),
        say_basis.compared(lab),
    )
    left, right = st.columns(2, gap="medium")
    with left:
        first = controls.choose("One asset", "first", assets, shown[0])
        rest = [asset for asset in assets if asset != first]
        second = controls.choose("Against", "second", rest, next(asset for asset in shown if asset != first))
        pair = risk.pair(lab, first, second)
        if math.isnan(pair.correlation):
            show.note("One of these never moved, so they have no correlation.")
        else:
            show.steps(formulas.correlation_steps(pair))
    with right:
        show.chart(scatter.pair(record.assets(lab).returns[[first, second]]))
