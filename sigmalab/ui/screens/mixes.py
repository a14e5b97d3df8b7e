"""Adding, copying, renaming and removing mixes, the benchmark, and the user's models."""

from dataclasses import replace
from functools import partial

import streamlit as st

from ...analysis import Lab
from ...study import mixes
from ...study.model import PROPOSED, SIXTY_FORTY, Study
from ...study.portfolios import WELL_KNOWN
from .. import controls, loading, show, state
from .sources import portfolio_box

_AUTOMATIC, _NONE, _OWN = "Automatic", "No benchmark", " (your model)"


def toolbar(lab: Lab) -> None:
    study = lab.study
    box, target, known, edit = st.columns([9, 4, 6, 4], vertical_alignment="bottom", gap="xsmall")
    with target:
        choices = list(dict.fromkeys([_AUTOMATIC, *study.own_names, PROPOSED, loading.NEW_MIX]))
        help_text = "Automatic makes a what-if the proposal, and sets a whole portfolio beside the others."
        mix = controls.choose("In the mix", "target", choices, help=help_text)
    with box:
        example = "add 10% gold, or VTI 60, BND 40"
        portfolio_box("add", "Try a what-if or a mix", example, None if mix == _AUTOMATIC else mix)
    with known:
        picker = partial(st.selectbox, index=None, placeholder="A well-known portfolio")
        names = [*(model.name + _OWN for model in study.models), *WELL_KNOWN]
        controls.bound(picker, "Compare with", "known", None, _add_known, options=names)
    with edit:
        editing = st.popover("Edit mixes", key="edit mixes", on_change="rerun", width="stretch")
    if editing.open:
        with editing:
            _editing(study)


def _add_known(label: str | None) -> None:
    offered = {model.name + _OWN: model for model in state.study().models}
    offered |= {name: portfolio.mix for name, portfolio in WELL_KNOWN.items()}
    if label in offered:
        state.later(loading.add_portfolio, offered[label])


def _rename(old: str, new: str) -> None:
    state.apply(mixes.renamed, old, new)
    state.view()["edited mix"] = " ".join(new.split())


def _keep(name: str) -> None:
    state.apply(mixes.kept_as_model, name)
    if any(model.name == name for model in state.study().models):
        state.tell(f"{name} is kept as a model, under Compare with. It stays for your next client.")


def _with_benchmark(study: Study, choice: str) -> Study:
    if choice in study.own_names:
        return replace(study, marked=choice)
    return replace(study, marked="", yardstick=None if choice == _NONE else study.yardstick or SIXTY_FORTY)


def _editing(study: Study) -> None:
    name = controls.choose("Mix", "edited mix", study.own_names, study.proposal)
    controls.bound(st.text_input, "Its name", "mix name", name, partial(_rename, name), max_chars=40)
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Copy", on_click=state.apply, args=[mixes.copied, name])
        st.button("Remove", on_click=state.apply, args=[mixes.without_mix, name], disabled=name == study.first)
        st.button("Keep as a model", on_click=_keep, args=[name], help="To use again, with any client.")
    usual = (study.yardstick or SIXTY_FORTY).name
    controls.bound(
        st.selectbox,
        "Benchmark",
        "benchmark",
        study.marked or (usual if study.yardstick and study.benchmark else _NONE),
        partial(state.apply, _with_benchmark),
        options=list(dict.fromkeys([*[usual] * study.is_dated, *study.own_names, _NONE])),
        help="What the others are measured against. 60/40 is US stocks and US Treasuries.",
    )
    for at, model in enumerate(study.models):
        label = show.literal(f"Delete the model {model.name}")
        st.button(
            label, key=f"model:{at}", on_click=state.apply, args=[mixes.without_model, model.name], type="tertiary"
        )
