"""The user's own shocks and rougher markets, and the scenarios kept to compare."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from ...analysis import Lab, record, what_ifs
from ...analysis.findings import RISE_IN_RATES
from ...study.assumptions import MOST_SCENARIOS, Scenario, with_scenario
from ...study.parts import limits_of
from ...text import what_ifs as say
from ...text.measures import MEASURES, Measure
from .. import controls, editor, fields, places, show, state, tables

_WHAT_IF = "assumptions.what_if"


def tab(lab: Lab) -> None:
    if places.is_asked_for("rates"):
        _open(RISE_IN_RATES)
        st.rerun()
    typed, scenario = lab.study.assumptions.what_if, what_ifs.in_hand(lab)
    show.answer(say.answer(lab))
    show.cautions(say.contradictions(lab))
    left, right = st.columns(2, gap="medium")
    with left:
        if what_ifs.knows_rates(lab) or typed.rates:  # or it could not be cleared
            help_text = "The change in the 10-year Treasury yield. Type 1 for a rise from 4% to 5%."
            fields.rate("Interest rates rise by, points", f"{_WHAT_IF}.rates", help=help_text, width=240)
        _shocks(lab, typed, scenario)
        example = "This is an example, until you type your own. " * typed.is_blank
        show.note(f"{example}Type a move for a market or an asset, and the others follow as they usually have.")
    with right:
        _outcome(lab, scenario)
        if not typed.is_blank:
            st.button("Clear the shock", on_click=state.change, args=["assumptions"], kwargs={"what_if": Scenario()})
    controls.fold("A rougher market: larger swings, and more alike", "rougher", partial(_rougher, lab))
    _keep(lab)
    if lab.study.assumptions.scenarios:
        _kept(lab)


def _open(scenario: Scenario) -> None:
    """The what-if that it replaces is kept."""
    assumed = state.study().assumptions
    unnamed = [replace(one, name="") for one in (*assumed.scenarios, scenario, Scenario())]
    if replace(assumed.what_if, name="") not in unnamed:
        _store(replacing=False)
        if state.study().assumptions.scenarios == assumed.scenarios:  # there was no room, which has been said
            return
        state.tell(f"Your last what-if is kept below, as {state.study().assumptions.scenarios[-1].name}.")
    state.change("assumptions", what_if=scenario)


@show.explained()
def _outcome(lab: Lab, scenario: Scenario) -> None:
    if what_ifs.applied_shocks(lab, scenario):
        show.paired_figures(say.cards(lab))
        show.heading("What each holding would gain or lose")
        show.chart(say.damage_chart(lab))
        show.note(say.of_bonds(lab))


def _shocks(lab: Lab, typed: Scenario, scenario: Scenario) -> None:
    moves = what_ifs.moves(lab, scenario)
    rows = pd.DataFrame({"typed": pd.Series(dict(typed.shocks), dtype=float), "result": moves})
    gone = [name for name in typed.shocks if name not in moves]  # they keep a row, in which to be cleared
    column = editor.Column("Your move, %", limits_of(Scenario, "shocks"), "Clear a cell to let the asset follow.")
    editor.edit(
        "shocks",
        rows.loc[[*gone, *moves.index]].rename_axis("Market or asset"),
        {"typed": column, "result": editor.Column("Result, %")},
        lambda edits: state.change(_WHAT_IF, shocks=editor.applied(typed.shocks, edits.get("typed", {}))),
        rows_in_view=12,
    )


def _rougher(lab: Lab) -> None:
    show.text("This changes σ and the bad year. It does not change a sudden move.")
    fields.stress(_WHAT_IF)
    tables.printed(say.before_and_after(lab).T)
    show.heading("A bad year (1 in 20) in rougher markets")
    show.chart(say.stress_map(lab, controls.which_mix(record.mixes(lab))))
    show.note("" if lab.study.assumptions.what_if.correlation else say.no_stress(lab, 1.0))


def _store(*, replacing: bool | None = None) -> None:
    """With `replacing` unsaid, a name in use is asked about first."""
    assumed, scenario = state.study().assumptions, what_ifs.in_hand(state.lab())
    is_taken = scenario.name.strip() in (one.name for one in assumed.scenarios)
    state.view()["name in use"] = scenario.name if is_taken and replacing is None else None
    if not state.view()["name in use"]:
        state.apply(
            lambda study: replace(study, assumptions=with_scenario(assumed, scenario, replacing=bool(replacing)))
        )


def _keep(lab: Lab) -> None:
    assumed = lab.study.assumptions
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.setting(st.text_input, "Name this scenario", f"{_WHAT_IF}.name", max_chars=60, width=280)
        if state.view().get("name in use") != assumed.what_if.name:
            st.button("Keep it to compare", on_click=_store)
            return
        show.warning(f"A scenario called {assumed.what_if.name} is kept already.")
        st.button("Replace it", on_click=partial(_store, replacing=True))
        st.button(
            "Keep both", on_click=partial(_store, replacing=False), disabled=len(assumed.scenarios) >= MOST_SCENARIOS
        )


def _kept(lab: Lab) -> None:
    columns: dict[str, Measure] = {}
    for mix in record.mixes(lab):
        columns[f"{mix} shock"] = Measure(f"{mix} move", "estimate")
        columns[f"{mix} sigma_annual"] = Measure(f"{mix} σ", "percent", "σ a year in the rougher market.")
        columns[f"{mix} bad_year"] = Measure(f"{mix} bad year", "estimate", MEASURES["bad_year"].help)
    tables.of_figures(say.scenario_table(lab), "Scenario", columns, download="scenarios")
    show.note(*say.scenario_notes(lab))
    kept = {scenario.name: scenario for scenario in lab.study.assumptions.scenarios}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = kept.pop(controls.choose("Kept scenario", "kept", list(kept), width=280))
        st.button("Open", on_click=_open, args=[chosen])
        st.button("Remove", on_click=state.change, args=["assumptions"], kwargs={"scenarios": list(kept.values())})
