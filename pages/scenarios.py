"""Both mixes in money: the range of futures, past crises, and the user's own shocks."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from core.charts import grids, lines, spread
from core.covariance import average_correlation
from core.models import MOST_YEARS
from core.replay import split_covariances
from core.simulation import end_value_shares
from data import CASH
from study import projection, replays, sentences, what_ifs, words
from study.analysis import Analysis
from study.changes import with_scenario
from study.measures import MEASURES, Measure
from study.model import MOST_PATHS, MOST_SCENARIOS, MOST_SEED, RANGES
from ui import controls, editor, frame, show, state, views


def futures(analysis: Analysis) -> None:
    plan, colours = analysis.study.projection, analysis.look.colours(analysis.targets)
    top = st.container()
    plan_controls(analysis)
    with st.container():
        runs = projection.futures(analysis)
        with top:
            show.answer(projection.future(analysis, runs))
            show.paired_figures(projection.future_figures(analysis, runs))
        title = f"Value in {projection.money_kind(analysis)}"
        show.chart(spread.fan({mix: run.percentiles for mix, run in runs.items()}, colours, title, plan.goal))
    show.note(
        projection.FAN,
        projection.future_assumptions(analysis, runs),
    )
    show.warning(projection.short_history(analysis, runs[analysis.mixes[0]]))
    controls.fold("End values, and the cost of assuming a bell curve", "more futures", partial(end_values, analysis))


def end_values(analysis: Analysis) -> None:
    runs, years = projection.futures(analysis), words.count(analysis.study.projection.years, "year")
    shares = end_value_shares({mix: run.final_values for mix, run in runs.items()})
    title = f"Value in {projection.money_kind(analysis)} after {years}"
    show.chart(spread.end_values(shares, analysis.look.colours(runs), title))
    show.note("The best 2% of futures lie beyond the right edge.")
    losses = projection.model_losses(analysis)
    show.text(projection.bell_curve_cost(analysis, losses))
    show.table(losses, "One year's gain or loss", {key: show.in_money(key) for key in losses})


def plan_controls(analysis: Analysis) -> None:
    years, flow, goal = st.columns(3, gap="medium")
    controls.setting(years.slider, "Years ahead", "projection.years", min_value=1, max_value=MOST_YEARS)
    with flow:
        help_text = "Type a negative amount to withdraw. It rises with inflation."
        controls.amount("Paid in (+) or out (−) a year", "projection.cash_flow", help=help_text)
    with goal:
        controls.amount("Goal", "projection.goal", step=10_000.0, help="The sum you hope to end with. 0 is no goal.")
    controls.fold(
        "Model and assumptions: mean, σ, correlation, inflation, fee", "model", partial(assumptions, analysis)
    )


def assumptions(analysis: Analysis) -> None:
    plan = analysis.study.projection
    controls.setting(
        st.radio,
        "Model",
        "projection.method",
        options=list(projection.MODELS),
        format_func=projection.MODELS.get,
        captions=list(projection.MODEL_HELP.values()),
    )

    def save(field: str, mix: str, value: float | None) -> None:
        table = getattr(state.study().projection, field)
        state.change("projection", **{field: editor.applied(table, {mix: value})})

    with st.container(horizontal=True):
        for mix in analysis.mixes:
            for field, label, limits in (("means", "average", RANGES["mean"]), ("sigmas", "σ", RANGES["sigma"])):
                value, key = getattr(plan, field).get(mix), f"{field}:{mix}"
                options = {"placeholder": "From history", "width": 190}
                controls.percent_input(
                    f"{mix} {label}, % a year", key, value, partial(save, field, mix), limits, **options
                )
    controls.stress("projection")
    with st.container(horizontal=True):
        controls.rate("Inflation, % a year", "projection.inflation", width=190)
        controls.rate("Fee, % a year", "fee", width=190)
        paths = {"min_value": 100, "max_value": MOST_PATHS, "step": 1000, "width": 190}
        controls.setting(st.number_input, "Futures", "projection.paths", help="More are steadier, and slower.", **paths)
        seeds = {"min_value": 0, "max_value": MOST_SEED, "width": 190}
        controls.setting(
            st.number_input, "Seed", "projection.seed", help="The same seed gives the same futures.", **seeds
        )
    controls.setting(st.toggle, "Show today's money", "projection.todays_money", help="Takes inflation out.")
    help_text = "The history only estimates the average. Each future then gets its own error in it."
    controls.setting(
        st.toggle, "Widen the fan for doubt about the average", "projection.uncertain_mean", help=help_text
    )


def crises(analysis: Analysis) -> None:
    known = replays.episodes(analysis)
    top = st.container()
    usual = next((name for name in known if "2008" in name), None)
    picker, dates = st.columns(2, gap="medium")
    with picker:
        name = controls.choose("Replay", "crisis", [*known, replays.OWN_DATES], usual)
    if name == replays.OWN_DATES:
        with dates, st.container(horizontal=True, wrap=False):
            controls.date_range("own_start", "own_end", fill=False)
    episode = known.get(name) or replays.own_episode(analysis)
    with st.container(), show.explained():
        if episode is None or episode.problem:
            raise ValueError(episode.problem if episode else "Pick the first and the last date to replay.")
        with top:
            show.answer(replays.replayed(analysis, episode))
        replayed(analysis, episode)
    if not (table := replays.episode_table(analysis, list(known.values()))).empty:
        show.heading("Every stretch that this data covers")
        show.table(table, "Stretch", {mix: show.in_money(mix) for mix in analysis.mixes}, download="crises")


def replayed(analysis: Analysis, episode: replays.Episode) -> None:
    colours = analysis.look.colours(analysis.mixes)
    show.paired_figures(replays.episode_figures(analysis, episode))
    show.warning(*replays.episode_notes(analysis, episode))
    left, right = st.columns(2, gap="medium")
    with left:
        show.heading("The fall and the way back")
        path = replays.episode_path(analysis, episode)
        show.chart(
            lines.lines(
                path, colours, "Value", "money", shaded=[replace(episode.stretch, first=path.index[0])], zero=False
            )
        )
    with right:
        show.heading("Which holdings did the damage")
        damage = replays.episode_damage(analysis, episode)
        show.chart(grids.bars(damage.head(10), colours, "Gain or loss", "money"))
        show.note(sentences.few_of(10, len(damage), "the worst first"))
    show.note(f"Each mix starts at its target weights. Rebalancing: {analysis.study.rebalance}. No fee is taken.")
    title = "Correlations then, and at other times"
    controls.fold(title, "crisis correlations", partial(crisis_correlations, analysis, episode))


def crisis_correlations(analysis: Analysis, episode: replays.Episode) -> None:
    absent = [CASH, *(estimate.asset for estimate in episode.estimates)]
    assets = [asset for asset in analysis.held if asset not in absent][:8]
    if len(assets) < 2:
        raise ValueError("Comparing correlations needs two holdings that have real returns for these dates.")
    inside, outside = split_covariances(analysis.share_dates(assets), episode.stretch)
    during, usually = (words.number(average_correlation(matrix)) for matrix in (inside, outside))
    show.text(f"The largest holdings' average correlation was {during} in this stretch, and {usually} at other times.")
    left, right = st.columns(2)
    with left:
        show.heading("In this stretch")
        order = views.correlations(inside)
    with right:
        show.heading("At other times")
        views.correlations(outside, order)


def what_if(analysis: Analysis) -> None:
    scenario = analysis.study.what_if
    show.answer(what_ifs.shocked(analysis))
    left, right = st.columns(2, gap="medium")
    with left:
        show.heading("A sudden move", "Type a move for any asset. The others follow as they usually have.")
        moves = what_ifs.moves(analysis, scenario)
        rows = pd.DataFrame({"typed": pd.Series(scenario.shocks, dtype=float), "result": moves})
        editor.edit(
            "shocks",
            rows.loc[analysis.leading(moves.index, len(moves))].rename_axis("Asset"),
            {
                "typed": editor.Column("Your move, %", RANGES["shock"], "Clear a cell to let the asset follow."),
                "result": editor.Column("Result, %"),
            },
            lambda edits: state.change("what_if", shocks=editor.applied(scenario.shocks, edits.get("typed", {}))),
        )
    with right:
        show.heading("A rougher market", "This changes σ and the bad year. It does not change the sudden move.")
        controls.stress("what_if")
        show.printed(what_ifs.before_and_after(analysis))
    show.heading("A bad year (1 in 20) in rougher markets")
    show.chart(grids.stress_map(what_ifs.stress_cells(analysis, controls.which_mix(analysis.mixes))))
    kept_scenarios(analysis)


def kept_scenarios(analysis: Analysis) -> None:
    kept = analysis.study.scenarios
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.setting(st.text_input, "Name this scenario", "what_if.name", max_chars=60, width=280)
        full = len(kept) >= MOST_SCENARIOS
        st.button(
            "Replace the kept one"
            if analysis.study.what_if.name in [scenario.name for scenario in kept]
            else "Keep it to compare",
            on_click=lambda: state.set_study(with_scenario(state.study(), state.study().what_if.name)),
            disabled=full,
            help=f"A study holds {MOST_SCENARIOS} scenarios. Remove one first." if full else None,
        )
    if not kept:
        return
    columns: dict[str, Measure] = {}
    for mix in analysis.mixes:
        columns[f"{mix} shock"] = show.in_money(f"{mix} move")
        columns[f"{mix} sigma_annual"] = Measure(f"{mix} σ", "percent", "σ a year in the rougher market.")
        columns[f"{mix} bad_year"] = show.in_money(f"{mix} bad year", MEASURES["bad_year"].help)
    rows = what_ifs.scenario_table(analysis)
    show.table(rows[list(columns)], "Scenario", columns, download="scenarios")
    show.note(*(f"{name}: {assumed}." for name, assumed in rows["Assumes"].items()))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        by_name = {scenario.name: scenario for scenario in kept}
        chosen = by_name[controls.choose("Kept scenario", "kept", list(by_name), width=280)]
        st.button("Open", on_click=state.change, kwargs={"what_if": chosen})
        st.button("Remove", on_click=state.change, kwargs={"scenarios": tuple(s for s in kept if s is not chosen)})


def body(analysis: Analysis) -> None:
    frame.caveats(analysis)
    controls.tabs(
        "scenarios",
        {
            "Where might I end up?": partial(futures, analysis),
            "What if it happens again?": partial(crises, analysis),
            "What if …?": partial(what_if, analysis),
        },
    )


frame.page("Scenarios", body)
