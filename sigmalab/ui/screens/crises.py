"""Past crises, replayed with each mix."""

from dataclasses import replace
from functools import partial

import streamlit as st

from core.charts import lines
from data import InputError

from ...analysis import Lab, record, replays, report
from ...text import replays as say
from ...text.figures import own_pair
from ...text.measures import Measure
from ...text.phrases import look
from .. import controls, fields, show, tables, views

_MOST_WITH_BOTH = 2  # with more mixes, two columns for each would pass a laptop's width


def tab(lab: Lab) -> None:
    known = replays.episodes(lab)
    top, picker = st.columns([5, 2], gap="medium")
    with picker:
        name = controls.choose("Replay", "crisis", [*known, replays.OWN_DATES], report.worst(lab))
        if name == replays.OWN_DATES:
            fields.date_range("assumptions.own_start", "assumptions.own_end", fill=False)
    episode = known.get(name) or replays.own_episode(lab)
    with st.container(), show.explained():
        if episode is None or episode.problem:
            raise InputError(episode.problem if episode else "Pick the first and the last date to replay.")
        with top:
            show.answer(say.answer(lab, episode))
        _replayed(lab, episode)
    if any(episode.replays for episode in known.values()):
        _every_stretch(lab, report.stretches(lab))


def _every_stretch(lab: Lab, episodes: list[replays.Episode]) -> None:
    mixes, parts = record.mixes(lab), [say.CHANGE, say.RECOVERY]
    show.heading("Every crisis")
    if len(mixes) > _MOST_WITH_BOTH:
        parts = [controls.switch("Show", "crisis figure", parts, label_visibility="collapsed")]
    in_money = {mix: Measure(mix, "estimate") for mix in mixes if say.CHANGE in parts}
    tables.of_figures(say.table(lab, episodes, parts), "Stretch", in_money, download="crises")
    show.note(say.table_key(lab, episodes))


def _replayed(lab: Lab, episode: replays.Episode) -> None:
    colours = look(lab).colours(episode.replays)
    show.paired_figures(say.cards(lab, episode))
    show.note(say.measured_by(lab, episode))
    left, right = st.columns(2, gap="medium")
    with left:
        show.heading("The fall and the way back")
        path = replays.path(lab, episode)
        band = replace(episode.stretch, first=path.index[0])
        show.chart(
            lines.lines(
                path, colours, "Value", "money", shaded=[band], zero=False, estimated=replays.estimated(episode)
            )
        )
    with right, show.explained():
        show.heading("Which holdings did the damage")
        show.chart(say.by_holding(lab, replays.damage(lab, episode).filter(own_pair(lab))))
    show.note(*say.notes(lab, episode), say.method(lab))
    controls.fold("Correlations then, and at other times", "crisis correlations", partial(_correlations, lab, episode))


def _correlations(lab: Lab, episode: replays.Episode) -> None:
    inside, outside = replays.covariances(lab, episode)
    show.text(say.correlations(inside, outside))
    left, right = st.columns(2)
    with left:
        show.heading("In this stretch")
        order = views.correlations(inside)
    with right:
        show.heading("At other times")
        views.correlations(outside, order)
