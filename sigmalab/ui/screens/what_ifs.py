"""The user's own shocks and rougher markets, and the scenarios kept to compare."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from ...analysis import Lab, record, what_ifs
from ...study.assumptions import MOST_SCENARIOS, Scenario, with_scenario
from ...study.parts import limits_of
from ...text import what_ifs as say
from ...text.measures import MEASURES, Measure
from .. import controls, editor, show, state

_WHAT_IF = "assumptions.what_if"


def tab(lab: Lab) -> None:
    show.answer(say.answer(lab))
    left, right = st.columns(2, gap="medium")
    with left:
        show.heading(
            "A sudden move", "Type a move for a whole market or for one asset. The others follow as they usually have."
        )
        if what_ifs.knows_rates(lab) or lab.study.assumptions.what_if.rates:  # or it could not be cleared
            help_text = "The change in the 10-year Treasury yield. Type 1 for a rise from 4% to 5%."
            controls.rate("Interest rates rise by, points", f"{_WHAT_IF}.rates", step=0.5, help=help_text, width=240)
        _shocks(lab)
    with right:
        show.heading("A rougher market", "This changes σ and the bad year. It does not change the sudden move.")
        controls.stress(_WHAT_IF)
        show.printed(say.before_and_after(lab).T)
    show.heading("A bad year (1 in 20) in rougher markets")
    show.chart(say.stress_map(lab, controls.which_mix(record.mixes(lab))))
    show.note("" if lab.study.assumptions.what_if.correlation else say.no_stress(lab, 1.0))
    _keep(lab)
    if lab.study.assumptions.scenarios:
        _kept(lab)


def _shocks(lab: Lab) -> None:
    scenario = lab.study.assumptions.what_if
    moves = what_ifs.moves(lab, scenario)
    rows = pd.DataFrame({"typed": pd.Series(dict(scenario.shocks), dtype=float), "result": moves})
    typed = editor.Column("Your move, %", limits_of(Scenario, "shocks"), "Clear a cell to let the asset follow.")
    editor.edit(
        "shocks",
        rows.loc[what_ifs.movable(lab)].rename_axis("Market or asset"),
        {"typed": typed, "result": editor.Column("Result, %")},
        lambda edits: state.change(_WHAT_IF, shocks=editor.applied(scenario.shocks, edits.get("typed", {}))),
    )


def _keep(lab: Lab) -> None:
    assumed = lab.study.assumptions
    names = [scenario.name for scenario in assumed.scenarios]
    full = len(names) >= MOST_SCENARIOS
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.setting(st.text_input, "Name this scenario", f"{_WHAT_IF}.name", max_chars=60, width=280)
        st.button(
            "Replace the kept one" if assumed.what_if.name in names else "Keep it to compare",
            on_click=state.apply,
            args=[lambda study: replace(study, assumptions=with_scenario(study.assumptions))],
            disabled=full,
            help=f"A study holds {MOST_SCENARIOS} scenarios. Remove one first." if full else None,
        )


def _kept(lab: Lab) -> None:
    columns: dict[str, Measure] = {}
    for mix in record.mixes(lab):
        columns[f"{mix} shock"] = show.in_money(f"{mix} move")
        columns[f"{mix} sigma_annual"] = Measure(f"{mix} σ", "percent", "σ a year in the rougher market.")
        columns[f"{mix} bad_year"] = show.in_money(f"{mix} bad year", MEASURES["bad_year"].help)
    show.table(say.scenario_table(lab), "Scenario", columns, download="scenarios")
    show.note(*say.scenario_notes(lab))
    kept = {scenario.name: scenario for scenario in lab.study.assumptions.scenarios}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = kept.pop(controls.choose("Kept scenario", "kept", list(kept), width=280))
        st.button("Open", on_click=state.change, args=["assumptions"], kwargs={"what_if": chosen})
        st.button("Remove", on_click=state.change, args=["assumptions"], kwargs={"scenarios": list(kept.values())})
