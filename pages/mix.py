"""Current against Proposed: where the risk is, whether it can be borne, and what to change."""

import math
from functools import partial
from itertools import starmap

import pandas as pd
import streamlit as st

from core.charts import grids, scatter
from core.charts.base import CURRENT, PROPOSED
from core.covariance import pair_working
from core.portfolio import REBALANCINGS
from core.tolerance import RiskLimit
from data import CASH
from study import cautions, formulas, proposals, sentences, words
from study.analysis import Analysis
from study.measures import MEASURES
from study.model import RANGES
from ui import controls, editor, frame, show, state, views, weights

LIMITS = {"sigma": "σ a year", "loss": "Loss in a bad year"}


def comparison(analysis: Analysis) -> None:
    show.printed(analysis.comparison.rename(lambda key: MEASURES[key].label))
    show.note(
        sentences.certainty(analysis, CURRENT),
        sentences.beyond_noise(analysis),
        cautions.basis(analysis),
        *(cautions.smoothing(analysis, mix) for mix in analysis.mixes),
    )
    meanings = (f"- **{MEASURES[key].label}.** {analysis.meaning(key)}" for key in analysis.comparison.index)
    st.caption("What these mean", help="\n".join(meanings), width="content")


def starting_points(analysis: Analysis) -> None:
    def start_from(name: str) -> None:
        try:
            weights.propose(proposals.Outlook(state.analysis()).starting_point(name))
        except ValueError as error:
            state.tell(f"{name}: {error}", problem=True)

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        show.heading("Propose")
        for name, meaning in proposals.STARTING_POINTS.items():
            st.button(name, on_click=start_from, args=[name], help=meaning)
        with st.popover("More"):
            help_text = "The most that one holding may take in a suggested mix. Cash has no cap."
            controls.rate("Cap for each holding, %", "cap", step=5.0, help=help_text)
            st.button("Start again from Current", on_click=state.change, kwargs={"proposed": {}})
    show.note(*proposals.Outlook(analysis).notes())


def risk_sources(analysis: Analysis) -> None:
    mix = controls.which_mix(analysis.mixes)
    sources = analysis.sources(mix)
    show.text(sentences.risk_source(analysis, mix))
    show.figures(
        ("Average of the σs", words.percent(sources.average_sigma), "σ a year if the holdings all moved as one."),
        ("Saved by diversifying", words.points(sources.diversification), "What their different movements take away."),
        (f"True σ of {mix}", words.percent(sources.sigma), "σ a year at the target weights: √(wᵀΣw)."),
    )
    shares = analysis.money_and_risk(mix)
    show.chart(grids.money_and_risk(shares, mix))
    show.note(sentences.few_of(len(shares), len(sources.table), "those with the most risk"))
    rows = sources.table.rename(columns={"sigma": "sigma_annual"})
    show.table(rows[["weight", "risk_share", "sigma_annual", "one_more_point"]], "Holding", download="risk-shares")
    controls.fold("Show the working", "mix working", lambda: show.steps(formulas.mix_steps(sources)))


def tolerance(analysis: Analysis) -> None:
    limit = analysis.study.limit
    with st.container(horizontal=True):
        kind = limit.kind if limit else state.view().get("limit kind", "sigma")

        def set_limit(kind: str, amount: float | None) -> None:
            state.view()["limit kind"] = kind
            state.change(limit=None if amount is None else RiskLimit(kind, amount))

        controls.bound(
            st.segmented_control,
            "State the limit as",
            "limit kind",
            kind,
            lambda chosen: set_limit(chosen, limit.amount if limit else None),
            options=list(LIMITS),
            format_func=LIMITS.get,
            required=True,
            help="A bad year is the worst 1 in 20.",
        )
        amount = limit.amount if limit else None
        options = {"step": 1.0, "placeholder": "For example 8", "width": 220}
        controls.percent_input(
            "The most you could bear, %", "limit", amount, partial(set_limit, kind), (0, 1), **options
        )
    if limit is None:
        show.note("Type a limit to see whether each mix is inside it.")
        return
    show.text(sentences.verdict(analysis, limit))
    if proposals.risks(analysis, limit)[CURRENT][1]:
        return
    offer = proposals.nearest_offer(analysis, limit)
    if offer.weights is None:
        show.text("No mix of these assets is inside this limit, not even with cash.")
        return
    show.text(
        "No mix of these assets is inside it without cash." if offer.needs_cash else "",
        f"The nearest mix to Current that is inside moves {words.percent(offer.moved, 0)} of the money, to",
        f"{sentences.holdings(offer.weights)}.",
    )
    st.button("Make it the proposal", type="primary", on_click=weights.propose, args=[offer.weights])


def trade_list(analysis: Analysis) -> None:
    if analysis.trades.empty:
        raise ValueError("There is nothing to trade until Proposed differs from Current. Edit it, or press a button.")
    show.text(sentences.trading(analysis))
    rows = analysis.trades.assign(Action=list(starmap(sentences.action, analysis.trades["trade"].items())))
    columns = {"trade": show.in_money("Trade"), "current": show.in_money("Now"), "proposed": show.in_money("After")}
    show.table(rows[["Action", *columns]], "Holding", columns, download="trades")


def frontier(analysis: Analysis) -> None:
    outlook = proposals.Outlook(analysis)
    curve, mixes = outlook.curve(), outlook.frontier.weights
    key = f"frontier:{hash(analysis.mix_key)}"  # a new mix forgets the last click, so that it can be made again

    def picked() -> None:
        for chosen in st.session_state[key].selection.get(scatter.PICK, []):
            weights.propose(mixes.iloc[int(chosen["point"])])

    show.text("The grey curve is the most return for each level of risk. Click a point on it to make it the proposal.")
    points = outlook.points()
    show.chart(scatter.risk_return(points, analysis.look, curve), key=key, on_select=picked)
    if PROPOSED in analysis.mixes:
        show.text(f"Proposed is {sentences.holdings(analysis.weights[PROPOSED])}.")
    show.note(
        "Past averages are poor forecasts, and the curve leans hard on them. You can type your own below.",
        sentences.few_of(len(points) - len(analysis.mixes), len(outlook.assets)),
    )
    controls.fold("Your own expected returns and σs", "own views", partial(expectations, analysis, outlook))


def expectations(analysis: Analysis, outlook: proposals.Outlook) -> None:
    study = analysis.study
    typed = {"expected_means": study.expected_means, "expected_sigmas": study.expected_sigmas}
    rows = outlook.past.loc[outlook.assets].assign(
        **{key: pd.Series(table, dtype=float) for key, table in typed.items()}
    )
    columns = {
        "mean": editor.Column("Past average, % a year"),
        "expected_means": editor.Column("Your average", RANGES["mean"], "Leave blank to keep the past's."),
        "sigma": editor.Column("Past σ, % a year"),
        "expected_sigmas": editor.Column("Your σ", RANGES["sigma"], "Leave blank to keep the past's."),
    }
    editor.edit(
        "expectations",
        rows.rename_axis("Asset"),
        columns,
        lambda edits: state.change(**{key: editor.applied(typed[key], cells) for key, cells in edits.items()}),
    )


def correlations(analysis: Analysis) -> None:
    assets = [asset for asset in analysis.covariance.index if asset != CASH]
    if len(assets) < 2:
        raise ValueError("A correlation needs two assets with returns on the same dates. Add one in the sidebar.")
    shown = analysis.leading(assets, 16)
    show.text("At 1, two assets move as one; at 0 they are unrelated; below 0 they offset each other.")
    views.correlations(analysis.covariance.loc[shown, shown])
    show.note("Assets that move together stand side by side.", sentences.few_of(len(shown), len(assets)))
    left, right = st.columns(2, gap="medium")
    with left:
        first = controls.choose("One asset", "first", assets, shown[0])
        rest = [asset for asset in assets if asset != first]
        second = controls.choose("Against", "second", rest, next(asset for asset in shown if asset != first))
        pair = pair_working(analysis.shared[[first, second]])
        if math.isnan(pair.correlation):
            show.note("One of these never moved, so they have no correlation.")
        else:
            show.steps(formulas.correlation_steps(pair))
    with right:
        show.chart(scatter.pair(analysis.shared[[first, second]]))


def through_history(analysis: Analysis) -> None:
    with st.container(horizontal=True):
        controls.setting(
            st.segmented_control,
            "Rebalance",
            "rebalance",
            options=list(REBALANCINGS),
            format_func=str.capitalize,
            required=True,
            help="How often the weights are put back to their targets. In between they drift.",
        )
        controls.rate("Fee, % a year", "fee", width=180, help="Taken from growth, drawdowns and the projection.")
    views.growth_and_drawdown(analysis, analysis.mixes)
    show.note(sentences.drift(analysis))


def body(analysis: Analysis) -> None:
    with show.explained():
        show.answer(sentences.differences(analysis))
    frame.caveats(analysis, with_totals=False)
    typed, compared = st.columns([4, 5], gap="medium")
    with typed:
        weights.table(analysis)
    if analysis.mixes:
        with compared:
            comparison(analysis)
        with st.container(), show.explained():
            starting_points(analysis)
        controls.tabs(
            "mix",
            {
                "Where risk comes from": partial(risk_sources, analysis),
                "Risk limit": partial(tolerance, analysis),
                "Trades": partial(trade_list, analysis),
                "Frontier": partial(frontier, analysis),
                "Correlations": partial(correlations, analysis),
                "Through history": partial(through_history, analysis),
            },
        )


frame.page("Portfolio mix", body)
