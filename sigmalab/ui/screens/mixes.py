"""Adding, copying, renaming and removing mixes, the benchmark, and the user's models."""

from dataclasses import replace
from functools import partial

import streamlit as st

from ...analysis import Lab
from ...study import mixes
from ...study.model import SIXTY_FORTY, Mix, Study
from ...study.portfolios import WELL_KNOWN
from ...text.trades import more_or_less
from .. import controls, loading, show, state
from .sources import portfolio_box

_NO_PROPOSAL, _NONE, _OWN = "No proposal", "No benchmark", " (your model)"


def toolbar(lab: Lab) -> None:
    study = lab.study
    box, proposal, known, edit = st.columns([9, 5, 6, 4], vertical_alignment="bottom", gap="xsmall")
    with box:
        portfolio_box("add", "Try a what-if or a mix", "add 10% gold, or VTI 60, BND 40")
    with proposal:
        others = [name for name in _offered(study) if name.removesuffix(_OWN) not in study.own_names]
        choices, help_text = [_NO_PROPOSAL, *study.own_names[1:], *others], "The trades and the report lead to it."
        chosen = study.proposal or _NO_PROPOSAL
        controls.bound(st.selectbox, "The proposal", "proposal", chosen, _propose, options=choices, help=help_text)
    with known:
        picker = partial(st.selectbox, index=None, placeholder="A well-known portfolio")
        controls.bound(picker, "Compare with", "known", None, _add_known, options=list(_offered(study)))
    with edit:
        editing = st.popover("Edit mixes", key="edit mixes", on_change="rerun", width="stretch")
    if editing.open:
        with editing:
            _editing(study)
    with st.container():
        _more_or_less(study)


def _more_or_less(study: Study) -> None:
    """Nothing changes until it is answered."""
    if (typed := loading.uneven()) is None:
        return
    question, keeping = more_or_less(study, typed.total)
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        show.text(question)
        st.button(keeping, on_click=state.later, args=[loading.settle_uneven, True])
        st.button("Rescale it", on_click=state.later, args=[loading.settle_uneven, False])
        st.button("Cancel", on_click=loading.dismiss, args=["uneven"], type="tertiary")


def _offered(study: Study) -> dict[str, Mix]:
    return {model.name + _OWN: model for model in study.models} | {name: one.mix for name, one in WELL_KNOWN.items()}


def _propose(choice: str) -> None:
    study = state.study()
    if choice in (*study.own_names, _NO_PROPOSAL):
        state.change(advised=choice if choice in study.own_names else "")
    elif choice in _offered(study):
        state.later(loading.add_portfolio, _offered(study)[choice], proposed=True)


def _add_known(label: str | None) -> None:
    if mix := _offered(state.study()).get(label or ""):
        state.later(loading.add_portfolio, mix)


def _rename(old: str, new: str) -> None:
    state.apply(mixes.renamed, old, new)
    state.view()["edited mix"] = " ".join(new.split())


def _keep(name: str) -> None:
    state.apply(mixes.kept_as_model, name)
    if any(model.name == name for model in state.study().models):
        state.tell(f"{name} is kept as a model, under Compare with. Each new study gets it too.")


def _with_benchmark(study: Study, choice: str) -> Study:
    study = mixes.pinned(study)
    if choice in study.own_names:
        return replace(study, marked=choice)
    return replace(study, marked="", yardstick=None if choice == _NONE else study.yardstick or SIXTY_FORTY)


def _editing(study: Study) -> None:
    name = controls.choose("Mix", "edited mix", study.own_names, study.proposal)
    controls.bound(st.text_input, "Its name", "mix name", name, partial(_rename, name), max_chars=40)
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Copy", on_click=state.apply, args=[mixes.copied, name])
        st.button("Remove", on_click=state.later, args=[loading.remove_mix, name], disabled=name == study.first)
        st.button("Keep as a model", on_click=_keep, args=[name], help="To use again, in any study.")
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
