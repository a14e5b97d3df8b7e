"""The two ways in which a plan can bend: guardrails on the spending, and a glide path for the mix."""

from dataclasses import replace

import streamlit as st

from ...analysis import Lab, record
from ...study.plan import Glide
from ...text import guardrails as say
from .. import controls, fields, show, state, tables

_USUAL_GLIDE = 10  # years


def guardrails(lab: Lab) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.setting(st.toggle, "Use guardrails", "projection.guardrails.on")
        if not lab.study.projection.guardrails.on:
            return
        help_text = "How far what the portfolio can afford may lie from what is spent, before anything changes."
        fields.rate("Act at a gap of, %", "projection.guardrails.gap", help=help_text, width=160)
        fields.rate("Cut or raise by, %", "projection.guardrails.step", width=140)
        fields.rate("Floor, % of the start", "projection.guardrails.floor", width=150)
        mixes = list(record.shares(lab))
        mix = controls.switch(
            "Mix", "mix of rails", mixes, record.proposal(lab), label_visibility="collapsed", format_func=show.literal
        )
    show.text(say.rule(lab, mix))
    show.text(say.effect(lab, mix))
    left, right = st.columns(2, gap="medium")
    with left:
        show.chart(say.chart(lab, mix))
    with right:
        tables.printed(say.table(lab, mix))
        show.note(say.key(lab))


def _glide_to(mix: str | None) -> None:
    plan = state.study().projection
    now, retirement = plan.age or 0, plan.retire_in if plan.age is None else plan.retire_at
    fresh = Glide("", "", now, retirement if retirement > now else now + _USUAL_GLIDE)
    state.change("projection", glide=replace(plan.glide if plan.glide.last else fresh, last=mix) if mix else Glide())


def glide(lab: Lab) -> None:
    plan, mixes = lab.study.projection, list(lab.study.mix_names)
    first, last = (mix if mix in mixes else None for mix in (plan.glide.first or lab.study.first, plan.glide.last))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if last:
            controls.bound(
                st.selectbox,
                "From",
                "glide from",
                first,
                lambda mix: state.change("projection.glide", first=mix),
                options=mixes,
                width=200,
            )
        options = {"options": mixes, "index": None, "placeholder": "No glide path", "width": 200}
        controls.bound(st.selectbox, "Glide to", "glide to", last, _glide_to, **options)
        if last:
            unit = "in, years" if plan.age is None else "at age"
            fields.whole(f"Starts {unit}", "projection.glide.start", width=120)
            fields.whole(f"Ends {unit}", "projection.glide.end", width=120)
    show.note("It stands beside the mixes above. To glide to another mix, add that on Portfolio mix.")
